"""A project reduced to numbers: time counts from its start, in a unit that divides its times."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import lcm
from operator import add
from typing import NamedTuple

from clp_cli.base.errors import DataError
from clp_cli.base.numerals import Number, simplest
from clp_cli.base.text import printable
from clp_cli.model.planning.project import Project, Resource
from clp_cli.model.planning.schedule import Schedule
from clp_cli.solver.lowering.constraints.changeovers import SetupTable
from clp_cli.solver.scheduling.demands import Demands, Impossible, capacities
from clp_cli.solver.scheduling.paths import (
    PositiveCycle,
    components,
    depth_first_order,
    lengthen,
)
from clp_cli.solver.scheduling.units import dates

#: The longest schedule, in time units, and the greatest weighted tardiness that the solver takes.
LONGEST = 10**15
COSTLIEST = 10**16
#: The latest start of an activity that has no deadline. Gaps cannot bring it near LONGEST.
NO_DEADLINE = 100 * LONGEST

_MOST_NAMED = 12
_TOO_LONG = (
    f"The project's durations, lags or dates add up to more than {LONGEST:.0e} time units, which "
    "is the limit. Use a coarser unit."
)


class Arc(NamedTuple):
    """Joins two starts, or a finish where the duration varies."""

    tail: int
    head: int
    from_finish: bool
    to_finish: bool


class Shortfall(NamedTuple):
    """A span of time in which a resource has less than its peak."""

    start: int
    finish: int
    capacity: int


class Plan(NamedTuple):
    """A schedule in the network's terms. The choices of modes that are not taken mean nothing."""

    #: What is minimised: the weighted tardiness if that counts, or else the makespan.
    cost: int
    makespan: int
    starts: Sequence[int]
    modes: Sequence[int]
    #: By demand.
    choices: Sequence[int]


class Network:
    """Where a duration varies, the bounds and gaps of starts are those that hold in every mode."""

    def __init__(
        self, project: Project, unit: int, poll: Callable[[], None], counts_tardiness: bool = False
    ) -> None:
        """Raises `Impossible`."""
        self.project = project
        self.unit = unit
        self.counts_tardiness = counts_tardiness
        self.count = len(project.activities)
        usable = Demands(project, unit)
        self.modes, self.modes_of, self.demands = usable.modes, usable.modes_of, usable.demands
        lengths = [[self.modes[mode].duration for mode in modes] for modes in self.modes_of]
        #: In the shortest mode, and in the longest.
        self.durations, self.longest = list(map(min, lengths)), list(map(max, lengths))
        self._add_resources(poll)
        self._add_dates()
        self._add_arcs()
        #: If there is a schedule at all, there is a best one that is over by this time.
        self.horizon = self._horizon()
        self._refuse_overflow()
        poll()
        self.order = depth_first_order(self.leaving)
        self._find_earliest(poll)
        #: The longest way from each start to the end of the project.
        self.tails = list(self.durations)
        lengthen(self.tails, self.entering, self.order[::-1], poll)
        self.latest: list[int] = self.pulled_back(self.latest, poll)
        self.components = components(self.entering, self.order)

    def _units(self, time: int) -> int:
        return (time - self.project.start.time) // self.unit

    def _add_resources(self, poll: Callable[[], None]) -> None:
        project = self.project
        #: At their peaks.
        self.capacities = capacities(project, self.demands)
        users: list[set[str | None]] = [set() for _ in project.resources]
        for activity, uses, _ in self.demands:
            for index, _ in uses:
                users[index].add(project.activities[activity].family)
        self.shortfalls: list[list[Shortfall]] = []
        #: For the resources on which some changeover can take time.
        self.setups: dict[int, SetupTable] = {}
        for index, resource in enumerate(project.resources):
            poll()
            self.shortfalls.append(list(self._shortfalls(resource, self.capacities[index])))
            if resource.setups and self.capacities[index]:
                table = SetupTable.of(resource.setups.durations, users[index], self.unit)
                self.setups.update({index: table} if table.numbers else {})

    def _shortfalls(self, resource: Resource, peak: int) -> Iterator[Shortfall]:
        for start, finish, capacity, _ in resource.breaks():
            left = 0 if start is None else max(0, self._units(start))
            right = NO_DEADLINE if finish is None else self._units(finish)
            if finish is not None and right > LONGEST:
                raise DataError(_TOO_LONG)
            if left < right and capacity < peak:
                yield Shortfall(left, right, capacity)

    def _add_dates(self) -> None:
        project, activities = self.project, self.project.activities
        #: The user's limit on the makespan.
        self.finish = self._units(project.finish.time) if project.finish else None

        def bounds(kind: str, tightest: Callable[[list[int]], int], none: int) -> list[int]:
            found = (list(map(self._units, dates(activity, kind, 0))) for activity in activities)
            return [tightest(own) if own else none for own in found]

        #: These two are by the activity's own dates alone.
        self.earliest_finish = [max(0, date) for date in bounds("FGE", max, 0)]
        self.latest_finish = bounds("FLE", min, NO_DEADLINE)
        early = zip(bounds("SGE", max, 0), self.earliest_finish, self.longest, strict=True)
        self.earliest = [max(0, start, finish - duration) for start, finish, duration in early]
        late = zip(bounds("SLE", min, NO_DEADLINE), self.latest_finish, self.durations, strict=True)
        #: The limit on the makespan is left out.
        self.latest = [min(start, end - least * (end < NO_DEADLINE)) for start, end, least in late]
        counted = activities if self.counts_tardiness else ()
        dues = {at: it.due for at, it in enumerate(counted) if it.due and it.due.weight}
        self._weight_scale = scale = lcm(*(due.weight.denominator for due in dues.values()))
        #: By activity, each due date that counts, and its weight as a whole number.
        self.dues = {at: (self._units(it.date), int(it.weight * scale)) for at, it in dues.items()}

    def _add_arcs(self) -> None:
        #: The least distance that each must span. Only a loop that can be broken is kept.
        self.arcs: dict[Arc, int] = {}
        for before, after, kind, lag, _ in self.project.links:
            self._add_arc(before, kind[0], after, kind[1], lag // self.unit)
            if kind.endswith("E"):
                self._add_arc(after, kind[1], before, kind[0], -lag // self.unit)
        #: The least distance between two starts, by tail and head. Only a fatal loop is kept.
        self.gaps: dict[tuple[int, int], int] = {}
        for (tail, head, from_finish, to_finish), gap in self.arcs.items():
            least = gap + from_finish * self.durations[tail] - to_finish * self.longest[head]
            if tail != head or least > 0:
                self.gaps[tail, head] = max(least, self.gaps.get((tail, head), least))
        self.leaving: list[list[tuple[int, int]]] = [[] for _ in range(self.count)]
        self.entering: list[list[tuple[int, int]]] = [[] for _ in range(self.count)]
        for (tail, head), gap in self.gaps.items():
            self.leaving[tail].append((head, gap))
            self.entering[head].append((tail, gap))

    def _add_arc(self, tail: int, tail_end: str, head: int, head_end: str, gap: int) -> None:
        from_finish, to_finish = tail_end == "F", head_end == "F"
        if tail == head and tail_end == head_end:
            from_finish = to_finish = False
        if from_finish and not self.varies(tail):
            gap, from_finish = gap + self.durations[tail], False
        if to_finish and not self.varies(head):
            gap, to_finish = gap - self.durations[head], False
        arc = Arc(tail, head, from_finish, to_finish)
        if tail != head or self._widest(arc, gap) > 0:
            self.arcs[arc] = max(gap, self.arcs.get(arc, gap))

    def _widest(self, arc: Arc, gap: int) -> int:
        """The most that an arc can ask of the two starts."""
        gap += arc.from_finish * self.longest[arc.tail]
        return gap - arc.to_finish * self.durations[arc.head]

    def _horizon(self) -> int:
        """After the last date, any time at which nothing runs or waits can be cut out."""
        spans = list(self.longest)
        slowest = {resource: max(table.durations) for resource, table in self.setups.items()}
        for activity, uses, _ in self.demands if slowest else ():
            setup = max(slowest.get(resource, 0) for resource, _ in uses)
            spans[activity] = max(spans[activity], self.longest[activity] + setup)
        for arc, gap in self.arcs.items():
            spans[arc.tail] = max(spans[arc.tail], self._widest(arc, gap))
        releases = map(int.__sub__, self.earliest_finish, self.durations)
        changes = (time for own in self.shortfalls for span in own[-1:] for time in span[:2])
        last = max([*self.earliest, *releases, *(time for time in changes if time != NO_DEADLINE)])
        return last + sum(spans)

    def _refuse_overflow(self) -> None:
        times = [date for date in (*self.latest, *self.latest_finish) if date != NO_DEADLINE]
        times += [*self.arcs.values(), *(date for date, _ in self.dues.values())]
        if max([self.horizon, *map(abs, times)]) > LONGEST:
            raise DataError(_TOO_LONG)
        costs = (weight * max(1, self.horizon - date) for date, weight in self.dues.values())
        if sum(costs) > COSTLIEST:
            raise DataError(
                f"Counted in its smallest step, the weighted tardiness could pass {COSTLIEST:.0e}, "
                "which is the limit. Round the weights, or use a coarser unit of time."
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
        project, activity = self.project, self.project.activities[index]
        chain = [index]
        while parents[chain[-1]] >= 0:
            chain.append(parents[chain[-1]])
        path = f" (by way of {self._chain(chain[::-1])})" if len(chain) > 1 else ""
        duration = self.durations[index] * self.unit
        limits = [*dates(activity, "SLE", -duration), *dates(activity, "FLE", 0)]
        limits += [project.finish.time] if project.finish else []
        return (
            f"{printable(activity.name)} cannot finish before "
            f"{project.when(self.time(self.earliest[index]) + duration)}{path}, but must by "
            f"{project.when(min(limits))}."
        )

    def _chain(self, nodes: Sequence[int]) -> str:
        names = [printable(self.project.activities[node].name) for node in nodes]
        if len(names) > 2 * _MOST_NAMED:
            names[_MOST_NAMED:-_MOST_NAMED] = [f"({len(names) - 2 * _MOST_NAMED:,} more)"]
        return " -> ".join(names)

    def pulled_back(self, latest: Sequence[int], poll: Callable[[], None]) -> list[int]:
        """Latest starts, with what the precedences make of them."""
        negated = [-time for time in latest]
        lengthen(negated, self.entering, self.order[::-1], poll)
        return [NO_DEADLINE if -value > NO_DEADLINE // 2 else -value for value in negated]

    def timely_starts(self, poll: Callable[[], None]) -> list[int]:
        """The latest starts that miss no deadline and no due date."""
        latest = list(self.latest)
        for activity, (date, _) in self.dues.items():
            latest[activity] = min(latest[activity], date - self.durations[activity])
        return self.pulled_back(latest, poll) if self.dues else latest

    @cached_property
    def rests(self) -> list[int]:
        """The longest way from each finish to the end of the project."""
        rests = [max(0, tail - most) for tail, most in zip(self.tails, self.longest, strict=True)]
        for (tail, head, from_finish, to_finish), gap in self.arcs.items():
            if from_finish and not to_finish:
                rests[tail] = max(rests[tail], gap + self.tails[head])
        return rests

    def varies(self, activity: int) -> bool:
        return self.durations[activity] < self.longest[activity]

    @property
    def is_timeless(self) -> bool:
        """Whether only the makespan counts, and no calendar or changeover stands in its way."""
        return not (self.counts_tardiness or self.setups or any(self.shortfalls))

    def time(self, units: int) -> int:
        return self.project.start.time + units * self.unit

    def value(self, cost: int) -> Number:
        """The objective as the user counts it."""
        if not self.counts_tardiness:
            return self.time(cost)
        return simplest(Fraction(cost * self.unit, self._weight_scale))

    def plan(self, starts: Sequence[int], modes: Sequence[int], choices: Sequence[int]) -> Plan:
        finishes = list(map(add, starts, (self.modes[mode].duration for mode in modes)))
        costs = (weight * max(0, finishes[at] - date) for at, (date, weight) in self.dues.items())
        makespan = max(finishes)
        cost = sum(costs) if self.counts_tardiness else makespan
        return Plan(cost, makespan, starts, modes, choices)

    def schedule(self, plan: Plan) -> Schedule:
        modes = [self.modes[mode] for mode in plan.modes]
        choices = [[self.demands[d].positions[plan.choices[d]] for d in m.demands] for m in modes]
        return Schedule(list(map(self.time, plan.starts)), [it.position for it in modes], choices)

    def plan_of(self, schedule: Schedule) -> Plan:
        """For a valid schedule."""
        pairs = zip(self.modes_of, schedule.modes, strict=True)
        modes = [m for own, given in pairs for m in own if self.modes[m].position == given]
        choices = [0] * len(self.demands)
        for mode, positions in zip(modes, schedule.choices, strict=True):
            for demand, position in zip(self.modes[mode].demands, positions, strict=True):
                choices[demand] = self.demands[demand].positions.index(position)
        return self.plan(list(map(self._units, schedule.starts)), modes, choices)
