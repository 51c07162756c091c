"""Activities, precedences and resources as plain numbers. Time counts from the earliest start.

Every solution of the model gives a schedule of its network, so a bound on the one holds for both.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from copy import copy
from functools import cached_property
from heapq import merge
from operator import add
from typing import NamedTuple, Self

from clp_cli.solver.lowering.constraints.changeovers import SetupTable
from clp_cli.solver.scheduling.paths import components, depth_first_order, lengthen

#: The longest schedule, in time units, and the greatest weighted tardiness that the solver takes.
LONGEST = 10**15
COSTLIEST = 10**16
_LARGEST_QUANTITY = 10**12
#: Stands for a deadline, or an end, that does not exist. No sum of a model's numbers comes near it.
NEVER = 1 << 2000

Poll = Callable[[], None]


class Demand(NamedTuple):
    """An activity holds one of some alternatives."""

    activity: int
    #: By alternative, the resource and the quantity.
    uses: list[tuple[int, int]]
    #: By alternative, its 0/1 variable or -1, and the activity's family on that resource.
    selectors: list[int]
    families: list[int]


class Mode(NamedTuple):
    duration: int
    demands: range
    #: Its 0/1 variable, or -1.
    selector: int


class Arc(NamedTuple):
    """Joins two starts, or a finish where the duration varies."""

    tail: int
    head: int
    from_finish: bool = False
    to_finish: bool = False


class Break(NamedTuple):
    """A span of time in which a resource has only this capacity."""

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
    #: By demand, the position of its alternative.
    choices: Sequence[int]


class Network:
    """Where a duration varies, the bounds and gaps of starts are those that hold in every mode."""

    def __init__(self, modes_of: list[range], modes: list[Mode], demands: list[Demand]) -> None:
        """Modes and demands are numbered through the whole network. `settle` must come last."""
        self.count = count = len(modes_of)
        self.modes_of, self.modes, self.demands = modes_of, modes, demands
        lengths = [[modes[mode].duration for mode in own] for own in modes_of]
        #: In the shortest mode, and in the longest.
        self.durations, self.longest = list(map(min, lengths)), list(map(max, lengths))
        #: By resource. Those with one calendar share one list of breaks.
        self.capacities: list[int] = []
        self.breaks: list[list[Break]] = []
        #: For the resources on which some changeover can take time.
        self.setups: dict[int, SetupTable] = {}
        #: The range of each start, and of each finish.
        self.earliest, self.latest = [0] * count, [NEVER] * count
        self.earliest_finish, self.latest_finish = [0] * count, [NEVER] * count
        #: The least distance that each must span.
        self.arcs: dict[Arc, int] = {}
        self.counts_tardiness = False
        #: By activity, each due date that counts, and its weight.
        self.dues: dict[int, tuple[int, int]] = {}
        #: No schedule ends later than this. The deadlines that merely follow from it are left out.
        self.finish = NEVER
        #: A schedule that ends by this time also keeps the rules that `within` dropped.
        self.holds_until = NEVER

    def add_arc(self, arc: Arc, gap: int) -> None:
        tail, head, from_finish, to_finish = arc
        if from_finish and not self.varies(tail):
            gap, arc = gap + self.durations[tail], arc._replace(from_finish=False)
        if to_finish and not self.varies(head):
            gap, arc = gap - self.durations[head], arc._replace(to_finish=False)
        if tail != head or self._widest(arc, gap) > 0:
            self.arcs[arc] = max(gap, self.arcs.get(arc, gap))

    def limit(self, activity: int, is_finish: bool, least: int, most: int) -> None:
        if is_finish:
            self.earliest_finish[activity] = max(self.earliest_finish[activity], least)
            self.latest_finish[activity] = min(self.latest_finish[activity], most)
            least, most = least - self.longest[activity], _less(most, self.durations[activity])
        self.earliest[activity] = max(self.earliest[activity], least)
        self.latest[activity] = min(self.latest[activity], most)

    def _widest(self, arc: Arc, gap: int) -> int:
        """The most that an arc can ask of the two starts."""
        gap += self.longest[arc.tail] if arc.from_finish else 0
        return gap - self.durations[arc.head] if arc.to_finish else gap

    def trace_paths(self, poll: Poll) -> list[int]:
        """Returns the activity that holds up each, or -1. Raises `PositiveCycle`."""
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
        poll()
        self.order = depth_first_order(self.leaving)
        parents = lengthen(self.earliest, self.leaving, self.order, poll)
        #: The longest way from each start to the end of the project.
        self.tails = list(self.durations)
        lengthen(self.tails, self.entering, self.order[::-1], poll)
        self.components = components(self.entering, self.order)
        return parents

    def settle(self, poll: Poll) -> None:
        """Once the paths are traced, finds the deadline that all activities have in common."""
        self.latest = self.pulled_back(self.latest, poll)
        self.finish = max(map(min, map(add, self.latest, self.longest), self.latest_finish))
        self.finish = min(self.finish, NEVER)
        self._drop_deadlines(self.finish)

    def _drop_deadlines(self, time: int) -> None:
        """Those that every schedule keeps if it ends by the time."""
        pairs = zip(self.latest, self.tails, strict=True)
        self.latest = [NEVER if latest + tail >= time else latest for latest, tail in pairs]
        self.latest_finish = [NEVER if it >= time else it for it in self.latest_finish]

    @cached_property
    def serial_length(self) -> int:
        """How long the activities take one after the other, with the longest waits between."""
        spans = list(self.longest)
        slowest = {resource: max(table.durations) for resource, table in self.setups.items()}
        for activity, uses, *_ in self.demands if slowest else ():
            setup = max(slowest.get(resource, 0) for resource, _ in uses)
            spans[activity] = max(spans[activity], self.longest[activity] + setup)
        for arc, gap in self.arcs.items():
            spans[arc.tail] = max(spans[arc.tail], self._widest(arc, gap))
        return sum(spans)

    @property
    def last_release(self) -> int:
        return max([*self.earliest, *map(int.__sub__, self.earliest_finish, self.durations)])

    def horizon(self, *, skips_far_breaks: bool = True) -> int:
        """If there is a schedule at all, a best one is over by then, if earlier is never worse.

        After the last date, any time at which nothing runs or waits can be cut out. A break that
        starts only after the horizon of the dates before it is never reached.
        """
        last, length = self.last_release, self.serial_length
        for start, finish, _ in merge(*{id(it): it for it in self.breaks}.values()):
            if last + length >= self.finish or (skips_far_breaks and start >= last + length):
                break
            last = max(last, start if finish == NEVER else finish)
        return min(last + length, self.finish)

    def excess(self) -> str:
        """Which of its numbers, if any, are too large for the heuristics' integers."""
        horizon = self.horizon()
        if max(horizon, *(gap for gap in self.arcs.values()), *self.longest) > LONGEST:
            return (
                f"The project's durations, lags or dates add up to more than {LONGEST:.0e} time "
                "units, which is the limit. Use a coarser unit."
            )
        if sum(weight * max(1, horizon - date) for date, weight in self.dues.values()) > COSTLIEST:
            return (
                f"Counted in its smallest step, the weighted tardiness could pass {COSTLIEST:.0e}, "
                "which is the limit. Round the weights, or use a coarser unit of time."
            )
        if any(amount > _LARGEST_QUANTITY for it in self.demands for _, amount in it.uses):
            return (
                f"An activity needs more than {_LARGEST_QUANTITY:.0e} of a resource, which is the "
                "limit. Use larger units."
            )
        return ""

    def within(self, time: int, poll: Poll) -> Self:
        """Without the rules that cannot bind in a schedule that ends by the time."""
        arcs = {
            arc: gap
            for arc, gap in self.arcs.items()
            if time - self.durations[arc.tail] + self._widest(arc, gap) > self.earliest[arc.head]
        }
        view = self.with_arcs(arcs, poll)
        view._drop_deadlines(time)
        near = {id(own): own[: bisect_left(own, (time,))] for own in self.breaks}
        view.breaks = [near[id(own)] for own in self.breaks]
        is_same = view.latest == self.latest and view.latest_finish == self.latest_finish
        if is_same and len(arcs) == len(self.arcs) and _count(view.breaks) == _count(self.breaks):
            return self
        view.holds_until = min(time, self.holds_until)
        return view

    def with_arcs(self, arcs: dict[Arc, int], poll: Poll) -> Self:
        """A copy that has only some of the arcs."""
        view = copy(self)
        if len(arcs) < len(self.arcs):
            view.arcs = arcs
            vars(view).pop("rests", None)
            view.trace_paths(poll)
        return view

    def pulled_back(self, latest: Sequence[int], poll: Poll) -> list[int]:
        """Latest starts, with what the precedences make of them."""
        negated = [-time for time in latest]
        if min(latest) < NEVER:
            lengthen(negated, self.entering, self.order[::-1], poll)
        return [NEVER if -value > NEVER // 2 else -value for value in negated]

    def timely_starts(self, poll: Poll, cost: int = 0) -> list[int]:
        """The latest starts that miss no deadline, and make no due date cost more than that."""
        latest = list(self.latest)
        for activity, (date, weight) in self.dues.items():
            limit = date + cost // weight - self.durations[activity]
            latest[activity] = min(latest[activity], limit)
        return self.pulled_back(latest, poll) if self.dues else latest

    @cached_property
    def rests(self) -> list[int]:
        """The longest way from each finish to the end of the project."""
        rests = [max(0, tail - most) for tail, most in zip(self.tails, self.longest, strict=True)]
        for (tail, head, from_finish, to_finish), gap in self.arcs.items():
            if from_finish and not to_finish:
                rests[tail] = max(rests[tail], gap + self.tails[head])
        return rests

    def leading_arcs(self) -> set[tuple[int, int]]:
        """Those that form no cycle, so that their tails can be placed before their heads."""
        places = {activity: place for place, activity in enumerate(self.order)}
        # No cycle is positive, so one without a negative gap has only gaps of 0.
        return {
            (tail, head)
            for (tail, head), gap in self.gaps.items()
            if self.components[tail] != self.components[head]
            or (gap, places[head] - places[tail]) > (0, 0)
        }

    def varies(self, activity: int) -> bool:
        return self.durations[activity] < self.longest[activity]

    @property
    def is_classic(self) -> bool:
        """Whether only the makespan counts, and no calendar or changeover stands in its way."""
        return not (self.counts_tardiness or self.setups or any(self.breaks))

    def plan(self, starts: Sequence[int], modes: Sequence[int], choices: Sequence[int]) -> Plan:
        finishes = list(map(add, starts, (self.modes[mode].duration for mode in modes)))
        costs = (weight * max(0, finishes[at] - date) for at, (date, weight) in self.dues.items())
        makespan = max(finishes)
        cost = sum(costs) if self.counts_tardiness else makespan
        return Plan(cost, makespan, starts, modes, choices)

    def admits(self, plan: Plan) -> bool:
        """Whether a plan that keeps the network's own rules also keeps those left out of it."""
        return plan.makespan <= min(self.finish, self.holds_until)


def _less(time: int, amount: int) -> int:
    return time if time == NEVER else time - amount


def _count(breaks: Sequence[Sequence[Break]]) -> int:
    return sum(map(len, breaks))
