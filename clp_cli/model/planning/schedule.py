"""A schedule for a project, what it is worth, and the exact check of one against the other."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from clp_cli.base.numerals import Number
from clp_cli.model.planning.project import Activity, Mode, Project, Resource


class Schedule(NamedTuple):
    starts: Sequence[int]
    #: For each activity, the position of its mode.
    modes: Sequence[int]
    #: For each activity, the position of the alternative that meets each need of that mode.
    choices: Sequence[Sequence[int]]


class Placement(NamedTuple):
    """What a schedule says of one activity."""

    activity: Activity
    mode: Mode
    start: int
    finish: int
    #: How much of each resource it holds. Two needs may fall on one resource.
    held: dict[int, int]

    @property
    def tardiness(self) -> int:
        due = self.activity.due
        return max(0, self.finish - due.date) if due else 0


def placements(project: Project, schedule: Schedule) -> list[Placement]:
    placed = []
    for activity, start, position, choices in zip(project.activities, *schedule, strict=True):
        mode = activity.modes[position]
        held: dict[int, int] = {}
        for demand, choice in zip(mode.demands, choices, strict=True):
            resource, quantity = demand.alternatives[choice]
            held[resource] = held.get(resource, 0) + quantity
        placed.append(Placement(activity, mode, start, start + mode.duration, held))
    return placed


def finishes(project: Project, schedule: Schedule) -> list[int]:
    triples = zip(project.activities, schedule.starts, schedule.modes, strict=True)
    return [start + activity.modes[mode].duration for activity, start, mode in triples]


def makespan(project: Project, schedule: Schedule) -> int:
    """The latest finish."""
    return max(finishes(project, schedule))


def weighted_tardiness(project: Project, schedule: Schedule) -> Number:
    placed = placements(project, schedule)
    return sum(it.tardiness * it.activity.due.weight for it in placed if it.activity.due)


def holders(placed: Sequence[Placement]) -> dict[int, list[Placement]]:
    """By resource, those that take some of it for some time."""
    found = defaultdict(list)
    for placement in placed:
        for resource, quantity in placement.held.items():
            if quantity and placement.start < placement.finish:
                found[resource].append(placement)
    return found


def changeovers(
    resource: Resource, users: Sequence[Placement]
) -> Iterator[tuple[Placement, Placement, int]]:
    """Each two neighbours on the resource that need time between them, and how much."""
    if resource.setups:
        for earlier, later in pairwise(sorted(users, key=lambda user: user.start)):
            families = earlier.activity.family, later.activity.family
            if duration := resource.setups.durations.get(families):
                yield earlier, later, duration


def violations(project: Project, schedule: Schedule) -> Iterator[str]:
    """Says what the schedule breaks. It works from the project as written, not from its model."""
    placed = placements(project, schedule)
    ends = [{"S": placement.start, "F": placement.finish} for placement in placed]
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
    for index, users in holders(placed).items():
        resource = project.resources[index]
        if (overload := _first_overload(resource, index, users)) is not None:
            yield f"{resource.name} is over its capacity at time {overload}"
        for earlier, later, duration in changeovers(resource, users):
            if later.start - earlier.finish < duration:
                names = f"from {earlier.activity.name} to {later.activity.name}"
                yield f"{resource.name} has no time to change over {names}"


def _first_overload(resource: Resource, index: int, users: Sequence[Placement]) -> int | None:
    changes = Counter[int]()
    for user in users:
        changes[user.start] -= user.held[index]
        changes[user.finish] += user.held[index]
    for start, finish, capacity, _ in resource.calendar:
        changes[start] += capacity - resource.capacity
        changes[finish] -= capacity - resource.capacity
    free = resource.capacity
    for time in sorted(changes):
        free += changes[time]
        if free < 0:
            return time
    return None
