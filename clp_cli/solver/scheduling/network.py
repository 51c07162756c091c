"""A project reduced to numbers: time counts from its start, in the coarsest unit that fits.

Rounding every start of a schedule down to that unit gives another schedule that is no longer, so
the unit changes neither whether there is one nor the shortest makespan.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, pairwise
from math import gcd
from typing import NamedTuple

from clp_cli.base.errors import DataError
from clp_cli.base.text import listed, printable
from clp_cli.model.scheduling.project import Activity, Project, Schedule
from clp_cli.solver.scheduling.paths import (
    PositiveCycle,
    components,
    depth_first_order,
    lengthen,
)

#: The longest schedule, in time units, and the largest quantity that the solver takes.
LONGEST = 10**15
LARGEST_QUANTITY = 10**12
#: The latest start of an activity that has no deadline. Gaps cannot bring it near LONGEST.
NO_DEADLINE = 100 * LONGEST

_MOST_NAMED = 12


class Impossible(Exception):
    """The project has no schedule, for the plain reason in the message."""


class Demand(NamedTuple):
    """A need, without the alternatives that exceed a capacity."""

    activity: int
    #: Resource and quantity.
    uses: list[tuple[int, int]]
    #: Where each of them stands among the need's alternatives.
    positions: list[int]


class Plan(NamedTuple):
    """A schedule in the network's terms, with one choice per demand."""

    makespan: int
    starts: Sequence[int]
    choices: Sequence[int]


class Network:
    def __init__(self, project: Project, unit: int, poll: Callable[[], None]) -> None:
        """Raises `Impossible`."""
        self.project = project
        self.unit = unit
        activities, origin = project.activities, project.start.time
        self.count = len(activities)
        self.durations = [activity.duration // unit for activity in activities]
        self.demands = list(_demands(project))
        self.capacities = _capacities(project, self.demands)
        #: The user's limit on the makespan.
        self.finish = (project.finish.time - origin) // unit if project.finish else None
        self.gaps = {pair: gap // unit for pair, gap in _gaps(project).items()}
        self.leaving: list[list[tuple[int, int]]] = [[] for _ in activities]
        self.entering: list[list[tuple[int, int]]] = [[] for _ in activities]
        for (tail, head), gap in self.gaps.items():
            self.leaving[tail].append((head, gap))
            self.entering[head].append((tail, gap))
        self.earliest = [max([0, *_dates(a, "GE", origin)]) // unit for a in activities]
        deadlines = [min(_dates(a, "LE", origin), default=None) for a in activities]
        #: By the activities' own dates; the limit on the makespan is left out.
        self.latest = [NO_DEADLINE if date is None else date // unit for date in deadlines]
        #: If there is a schedule at all, there is one that is over by this time.
        self.horizon = max(self.earliest) + sum(
            max([duration, *(gap for _, gap in arcs)])
            for duration, arcs in zip(self.durations, self.leaving, strict=True)
        )
        self._refuse_overflow()
        poll()
        self.order = depth_first_order(self.leaving)
        self._find_earliest(poll)
        #: The longest way from each start to the end of the project.
        self.tails = list(self.durations)
        lengthen(self.tails, self.entering, self.order[::-1], poll)
        negated = [-latest for latest in self.latest]
        lengthen(negated, self.entering, self.order[::-1], poll)
        self.latest = [NO_DEADLINE if -value > NO_DEADLINE // 2 else -value for value in negated]
        self.components = components(self.entering, self.order)

    def _refuse_overflow(self) -> None:
        dates = [date for date in self.latest if date != NO_DEADLINE]
        if max([self.horizon, *dates, *map(abs, self.gaps.values())]) > LONGEST:
            raise DataError(
                f"The project's durations, lags or dates add up to more than {LONGEST:.0e} time "
                "units, which is the limit. Use a coarser unit."
            )

    def _find_earliest(self, poll: Callable[[], None]) -> None:
        try:
            parents = lengthen(self.earliest, self.leaving, self.order, poll)
        except PositiveCycle as cycle:
            first = cycle.nodes.index(min(cycle.nodes))
            nodes = cycle.nodes[first:] + cycle.nodes[: first + 1]
            length = self.unit * sum(map(self.gaps.__getitem__, pairwise(nodes)))
            raise Impossible(
                f"The precedences form a cycle, {self._chain(nodes)}, in which each activity would "
                f"have to start {length} later than itself."
            ) from None
        for activity in self.order:
            latest = self.latest[activity]
            if self.finish is not None:
                latest = min(latest, self.finish - self.durations[activity])
            if self.earliest[activity] > latest:
                raise Impossible(self._too_late(activity, parents))

    def _too_late(self, index: int, parents: Sequence[int]) -> str:
        activity, finish = self.project.activities[index], self.project.finish
        chain = [index]
        while parents[chain[-1]] >= 0:
            chain.append(parents[chain[-1]])
        path = f" (by way of {self._chain(chain[::-1])})" if len(chain) > 1 else ""
        limits = list(_dates(activity, "LE", 0)) + (
            [finish.time - activity.duration] if finish else []
        )
        return (
            f"{printable(activity.name)} cannot finish before "
            f"{self.time(self.earliest[index]) + activity.duration}{path}, but must by "
            f"{min(limits) + activity.duration}."
        )

    def _chain(self, nodes: Sequence[int]) -> str:
        names = [printable(self.project.activities[node].name) for node in nodes]
        if len(names) > 2 * _MOST_NAMED:
            names[_MOST_NAMED:-_MOST_NAMED] = [f"({len(names) - 2 * _MOST_NAMED:,} more)"]
        return " -> ".join(names)

    def time(self, units: int) -> int:
        return self.project.start.time + units * self.unit

    def plan(self, starts: Sequence[int], choices: Sequence[int]) -> Plan:
        return Plan(max(map(sum, zip(starts, self.durations, strict=True))), starts, choices)

    def schedule(self, plan: Plan) -> Schedule:
        positions = (
            demand.positions[choice]
            for demand, choice in zip(self.demands, plan.choices, strict=True)
        )
        choices = [list(islice(positions, len(a.needs))) for a in self.project.activities]
        return Schedule([self.time(start) for start in plan.starts], choices)


def coarsest_unit(project: Project, *, keeps_deadlines: bool) -> int:
    """Deadlines can be rounded down, unless an activity is to be placed right at one."""
    origin = project.start.time
    times = [activity.duration for activity in project.activities]
    times += [link.lag for link in project.links]
    for activity in project.activities:
        times += [date for date in _dates(activity, "GE", origin) if date > 0]
        times += _dates(activity, "LE", origin) if keeps_deadlines else ()
    if keeps_deadlines and project.finish:
        times.append(project.finish.time - origin)
    return gcd(*times) or 1


def _dates(activity: Activity, side: str, origin: int) -> Iterator[int]:
    """The activity's bounds on one side, as start times counted from the origin."""
    for kind, date, _ in activity.alignments:
        if kind[1:] in (side, "EQ"):
            yield date - origin - (activity.duration if kind[0] == "F" else 0)


def _gaps(project: Project) -> dict[tuple[int, int], int]:
    """The least distance between two starts, by tail and head. Only a fatal loop is kept."""
    gaps: dict[tuple[int, int], int] = {}
    for link in project.links:
        gap = project.start_gap(link)
        arcs = [(link.before, link.after, gap), (link.after, link.before, -gap)]
        for tail, head, least in arcs[: 1 + link.is_exact]:
            if tail != head or least > 0:
                gaps[tail, head] = max(least, gaps.get((tail, head), least))
    return gaps


def _demands(project: Project) -> Iterator[Demand]:
    resources = project.resources
    for index, (name, duration, needs, *_) in enumerate(project.activities):
        certain = Counter[int]()
        for need in needs:
            if len(need.alternatives) == 1:
                certain[need.alternatives[0].resource] += need.alternatives[0].quantity
        for alternatives, origin in needs:
            wanted = [
                (resource, certain[resource] + (quantity if len(alternatives) > 1 else 0))
                for resource, quantity in alternatives
            ]
            positions = [
                position
                for position, (resource, quantity) in enumerate(wanted)
                if duration == 0 or quantity <= resources[resource].capacity
            ]
            if not positions:
                excesses = [
                    f"{quantity} of {resources[resource].name} (capacity "
                    f"{resources[resource].capacity})"
                    for resource, quantity in wanted
                ]
                raise Impossible(
                    f"{printable(name)} needs more than there is: "
                    f"{'any one of ' if len(wanted) > 1 else ''}{listed(excesses)}"
                    f"{f', says {origin.place}' if origin.place else ''}."
                )
            uses = [alternatives[position] for position in positions]
            yield Demand(
                index, [(r, quantity if duration else 0) for r, quantity in uses], positions
            )


def _capacities(project: Project, demands: Sequence[Demand]) -> list[int]:
    """A capacity that is far more than all its users could take is cut down to that."""
    totals = [0] * len(project.resources)
    for activity, uses, _ in demands:
        for resource, quantity in uses:
            totals[resource] += quantity
            if quantity > LARGEST_QUANTITY:
                raise DataError(
                    f"{printable(project.activities[activity].name)} needs more than "
                    f"{LARGEST_QUANTITY:.0e} of a resource, which is the limit. Use larger units."
                )
    pairs = zip(project.resources, totals, strict=True)
    return [min(resource.capacity, total) for resource, total in pairs]
