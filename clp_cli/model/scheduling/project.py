"""A project to be scheduled, a schedule for it, and the exact check of one against the other."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from clp_cli.model.base import Origin

#: The first letter says which end of the activity is meant, the rest how it compares with the date.
ALIGNMENT_TYPES = ("SEQ", "SGE", "SLE", "FEQ", "FGE", "FLE")
#: The letters are the ends of the predecessor and of the successor. A final E makes the lag exact.
LAG_TYPES = ("FS", "SS", "FF", "SF", "FSE", "SSE", "FFE", "SFE")


class Resource(NamedTuple):
    name: str
    capacity: int = 1
    origin: Origin = Origin()


class Use(NamedTuple):
    resource: int
    quantity: int = 1


class Need(NamedTuple):
    """Exactly one of the alternatives is held from the activity's start to its finish."""

    alternatives: tuple[Use, ...]
    origin: Origin = Origin()


class Alignment(NamedTuple):
    kind: str
    date: int
    origin: Origin = Origin()


class Activity(NamedTuple):
    name: str
    duration: int = 0
    needs: tuple[Need, ...] = ()
    alignments: tuple[Alignment, ...] = ()
    #: Smaller is more urgent, and None is the least urgent. It only guides the search.
    priority: int | None = None
    origin: Origin = Origin()


class Link(NamedTuple):
    """One end of `before`, plus the lag, comes no later than one end of `after`."""

    before: int
    after: int
    kind: str = "FS"
    lag: int = 0
    origin: Origin = Origin()

    @property
    def is_exact(self) -> bool:
        return self.kind.endswith("E")


class Limit(NamedTuple):
    time: int
    origin: Origin = Origin()


class Project(NamedTuple):
    """Activities and resources are named by their positions."""

    activities: Sequence[Activity]
    resources: Sequence[Resource] = ()
    links: Sequence[Link] = ()
    #: No activity starts before `start`, or finishes after `finish`.
    start: Limit = Limit(0)
    finish: Limit | None = None

    def start_gap(self, link: Link) -> int:
        """The link, restated as the distance from one start to the other."""
        gap = link.lag
        if link.kind[0] == "F":
            gap += self.activities[link.before].duration
        if link.kind[1] == "F":
            gap -= self.activities[link.after].duration
        return gap


class Schedule(NamedTuple):
    starts: Sequence[int]
    #: For each activity, the position of the alternative that meets each of its needs.
    choices: Sequence[Sequence[int]]


def makespan(project: Project, schedule: Schedule) -> int:
    """The latest finish."""
    pairs = zip(schedule.starts, project.activities, strict=True)
    return max(start + activity.duration for start, activity in pairs)


def holdings(activity: Activity, choices: Sequence[int]) -> dict[int, int]:
    """How much of each resource the activity holds. Two needs may fall on one resource."""
    held: dict[int, int] = {}
    for need, choice in zip(activity.needs, choices, strict=True):
        resource, quantity = need.alternatives[choice]
        held[resource] = held.get(resource, 0) + quantity
    return held


def violations(project: Project, schedule: Schedule) -> Iterator[str]:
    """Says what the schedule breaks. It works from the project as written, not from its model."""
    ends = [
        {"S": start, "F": start + activity.duration}
        for start, activity in zip(schedule.starts, project.activities, strict=True)
    ]
    for activity, end in zip(project.activities, ends, strict=True):
        if end["S"] < project.start.time:
            yield f"{activity.name} starts before the schedule does"
        if project.finish and end["F"] > project.finish.time:
            yield f"{activity.name} finishes after the schedule does"
        for kind, date, _ in activity.alignments:
            time = end[kind[0]]
            if not {"EQ": time == date, "GE": time >= date, "LE": time <= date}[kind[1:]]:
                yield f"{activity.name} breaks {kind}={date}"
    for link in project.links:
        slack = ends[link.after][link.kind[1]] - ends[link.before][link.kind[0]] - link.lag
        if slack < 0 or (slack and link.is_exact):
            before, after = project.activities[link.before], project.activities[link.after]
            yield f"the {link.kind} link from {before.name} to {after.name} is broken"
    changes: dict[int, Counter[int]] = defaultdict(Counter)
    for activity, end, choices in zip(project.activities, ends, schedule.choices, strict=True):
        for resource, quantity in holdings(activity, choices).items():
            changes[resource][end["S"]] += quantity
            changes[resource][end["F"]] -= quantity
    for resource, change in changes.items():
        name, capacity, _ = project.resources[resource]
        load = 0
        for time in sorted(change):
            load += change[time]
            if load > capacity:
                yield f"{name} is over its capacity at time {time}"
                break
