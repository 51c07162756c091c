"""A schedule for a project, and what it says of each activity and resource."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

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
