"""Neighbourhood search for schedules: frees a window, a resource or a job, and solves again.

It searches the whole program, so it keeps every rule, whether or not the network knows it. The rest
of the schedule keeps its order (Godard, Laborie and Nuijten, 2005). Or else it keeps its times,
which leaves the engine so little to do that it serves a project of any size.
"""

from array import array
from collections.abc import Iterator, Sequence
from functools import cached_property
from heapq import heappop, heappush
from itertools import islice

from clp_cli.engine.arithmetic import INFINITY, Random
from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.loader import Loader
from clp_cli.engine.scheduling.serial import SerialScheduler
from clp_cli.engine.scheduling.window import pin_starts
from clp_cli.engine.search.depth_first import PAUSED, SOLVED
from clp_cli.solver.lowering.constraints.task_orders import order_table
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.lowering.views import view_of
from clp_cli.solver.scheduling.heuristic import Heuristic, Incumbent, confine
from clp_cli.solver.scheduling.network import Plan
from clp_cli.solver.scheduling.tree_search import learning_search
from clp_cli.solver.search.gains import Gains

#: The work that the search of one neighbourhood gets: for each activity, and at most.
_WORK_PER_ACTIVITY = 50_000
_MOST_WORK = 4_000_000
#: What setting one up counts as, for each activity and for each variable.
_SETUP_PER_ACTIVITY = 500
_SETUP_PER_VARIABLE = 200
#: How many activities are freed: at first, and at least.
_FIRST_SIZE = 25.0
_LEAST_SIZE = 6.0
#: Beyond the first of these counts of activities, it takes long merely to time those that keep
#: their order. Beyond the second, that takes much memory and has not been seen to pay.
_FEW_ACTIVITIES, _MANY_ACTIVITIES = 150, 1000
#: What is added to the share of the method that improves the objective fastest.
_REWARD = 8.0

WINDOW, RESOURCE, JOB, FIXED_WINDOW = range(4)


class _Method:
    """A way of choosing neighbourhoods. They grow while they get solved, and shrink while not."""

    def __init__(self, way: int, share: float) -> None:
        self.way = way
        self.share = share
        self.size = _FIRST_SIZE
        #: Its work so far, divided by its share at the time. The method with the least goes next.
        self.debt = 0.0 if share == 1 else _MOST_WORK / share


class ScheduleNeighbourhoods(Heuristic):
    name = "schedule neighbourhoods"

    def __init__(self, incumbent: Incumbent, seed: int, others: Sequence[Heuristic] = ()) -> None:
        super().__init__(incumbent, seed)
        self._others = others
        self._structure = incumbent.schedule.structure
        self._variables = to_ints(variable for variable, _ in self._structure.starts)
        self._random = Random(seed)
        self._gains = Gains()
        share = min(1.0, _FEW_ACTIVITIES / self.network.count) ** 2
        self._methods = [_Method(FIXED_WINDOW, 1.0)]
        if self.network.count <= _MANY_ACTIVITIES:
            self._methods += [_Method(way, share) for way in (WINDOW, RESOURCE, JOB)]
        self._seen = self._done = 0

    @property
    def _is_waiting(self) -> bool:
        """It needs an engine of its own, which is not worth building while others gain."""
        if self.incumbent.was_refused or not self._others or self._seen:
            return self.state.best is None
        is_young = self.state.control.work < self.head_start or self.state.best is None
        return is_young or any(it.long_idle_work and it.is_gaining for it in self._others)

    def share(self) -> float:
        return self.least_share if self._is_waiting else super().share()

    def improve(self, work: int) -> int:
        state = self.state
        if state.best is None or state.goal is None or self._is_waiting:
            self._work_at_success = self.work + work
            return work
        self._done, gain = 0, state.gain
        if self._seen != state.solution_count:
            self._take_best(state.best)
        method = min(self._methods, key=lambda it: it.debt)
        size = min(int(method.size), self.network.count)
        if method.way == FIXED_WINDOW:
            is_finished = self._keep_times(size)
        else:
            is_finished = self._keep_order(set(islice(self._candidates(method.way, size), size)))
        method.size *= 1.05 if is_finished else 0.95
        method.size = min(max(method.size, _LEAST_SIZE), self.network.count)
        self._gains.record(method, self._done, state.gain - gain, state.high - state.low)
        method.debt += self._done / (method.share + _REWARD * self._gains.rewards().get(method, 0))
        return self._done

    def _take_best(self, best: list[int]) -> None:
        network, incumbent = self.network, self.incumbent
        self._seen = self.state.solution_count
        self._values = to_ints(best)
        self._plan = plan = self._structure.plan(self.state.program.model_values(best))
        if incumbent.schedule.is_whole and (packed := incumbent.retimed(plan)):
            incumbent.offer(packed)
            if packed.cost <= plan.cost and (packed.modes, packed.choices) == plan[3:]:
                self._plan = plan = packed
        self._durations = [network.modes[mode].duration for mode in plan.modes]
        self._by_start = sorted(network.order, key=plan.starts.__getitem__)
        #: By resource, the activities that hold it in order of time, and their quantities.
        self._holders: list[list[tuple[int, int]]] = [[] for _ in network.capacities]
        for activity in self._by_start:
            for demand in network.modes[plan.modes[activity]].demands:
                resource, quantity = network.demands[demand].uses[plan.choices[demand]]
                self._holders[resource].append((activity, quantity))
        self._ranks_by_end = ints(network.count, 0)
        ends = list(map(int.__add__, plan.starts, self._durations))
        for rank, activity in enumerate(sorted(network.order, key=ends.__getitem__)):
            self._ranks_by_end[activity] = rank
        self._early_values = self._with_starts(plan.starts)
        late = self._packed_right(plan)
        self._late_values = self._with_starts(late) if late else None
        self._done += 4 * _SETUP_PER_ACTIVITY * network.count

    def _with_starts(self, starts: Sequence[int]) -> Ints:
        values = self._values[:]
        for (variable, lead), start in zip(self._structure.starts, starts, strict=True):
            values[variable] = start + lead
        return values

    @cached_property
    def _backward(self) -> SerialScheduler:
        scheduler = SerialScheduler(self.incumbent.schedule.instance.mirrored(), lambda: False)
        scheduler.bookings.picks_choices = False
        return scheduler

    def _packed_right(self, plan: Plan) -> list[int] | None:
        """The latest starts in the plan's order, if it is the makespan that must fall."""
        if self.network.counts_tardiness or not self._structure.weight:
            return None
        built = self._backward.bookings
        built.modes[:], built.choices[:] = to_ints(plan.modes), to_ints(plan.choices)
        ends = array("d", (-a - b for a, b in zip(plan.starts, self._durations, strict=True)))
        if not self._backward.build(ends, -plan.makespan) or self._backward.lateness:
            return list(plan.starts)
        return [
            -start - length for start, length in zip(built.starts, self._durations, strict=True)
        ]

    def _candidates(self, way: int, size: int) -> Iterator[int]:
        """The activities to free, in order. One may come twice."""
        network, random = self.network, self._random
        first = min(max(0, random.below(network.count + size) - size), network.count - size)
        while way == RESOURCE and any(self._holders):
            holders = self._holders[random.below(len(self._holders))]
            skipped = first * max(0, len(holders) - size // 2) // max(1, network.count - size)
            yield from (activity for activity, _ in holders[skipped : skipped + size // 2 + 1])
        while way == JOB:
            job = {activity := random.below(network.count)}
            for arcs in (network.leaving, network.entering):
                link = activity
                while arcs[link] and len(job) < size:
                    link = arcs[link][random.below(len(arcs[link]))][0]
                    if link in job:
                        break
                    job.add(link)
            yield from sorted(job)
        yield from self._by_start[first:]

    def _bounds_keeping_choices(self, free: set[int]) -> Ints:
        network, plan, bounds = self.network, self._plan, self.state.facts[:]
        for activity in range(network.count if self._structure.selectors else 0):
            if activity not in free:
                mode = network.modes[plan.modes[activity]]
                chosen = (network.demands[it].selectors[plan.choices[it]] for it in mode.demands)
                for selector in (mode.selector, *chosen):
                    if selector >= 0:
                        confine(bounds, selector, 1, 1)
        return bounds

    def _keep_order(self, free: set[int]) -> bool:
        starts, bounds = self._structure.starts, self._bounds_keeping_choices(free)
        is_free, phases = ints(len(self._values), 0), self._values[:]
        for activity in free:
            is_free[starts[activity][0]] = 1
        order_table(self.state.program).keep(self._values, is_free, bounds)
        engine = self.state.builder.engine(bounds, is_brief=True)
        loader = Loader(engine)
        for earlier, later in self._chains(free):
            (tail, tail_lead), (head, head_lead) = starts[earlier], starts[later]
            if tail != head:
                gap = self._durations[earlier] + head_lead - tail_lead
                loader.add_arc(view_of(tail), view_of(head), gap, engine.trail.zero, 0)
        for variable in self._structure.points if self._structure.weight else ():
            phases[variable] = -INFINITY
        return self._search(engine, phases) != PAUSED

    def _chains(self, free: set[int]) -> Iterator[tuple[int, int]]:
        """Pairs of which one hands a resource on to the other (Policella and others, 2004)."""
        starts = self._plan.starts
        for holders, capacity in zip(self._holders, self.network.capacities, strict=True):
            # When each part of the capacity is given back, by which activity, and how much it is.
            parts = [(-1, -1, capacity)]
            for activity, quantity in holders:
                wanted = 0 if activity in free else quantity
                while wanted > 0:
                    time, giver, amount = heappop(parts)
                    if giver >= 0:
                        yield giver, activity
                    if (wanted := wanted - amount) < 0:
                        heappush(parts, (time, giver, -wanted))
                if quantity and activity not in free:
                    finish = starts[activity] + self._durations[activity]
                    heappush(parts, (finish, activity, quantity))

    def _keep_times(self, size: int) -> bool:
        """What comes before a window stays where it is, and what comes after it moves as a block.

        For a makespan the block is packed to the right, and each success moves it further left.
        """
        network, plan, ranks = self.network, self._plan, self._ranks_by_end
        later = min(max(0, self._random.below(network.count) - size // 2), network.count - size)
        cutoff = network.count - later
        free = [activity for activity in self._by_start if ranks[activity] < cutoff][-size:]
        reach = max(network.longest[activity] for activity in free)
        first_later = next((it for it in self._by_start if ranks[it] >= cutoff), free[0])
        left = min(plan.starts[free[0]], plan.starts[first_later]) - reach
        right = max(plan.starts[it] + self._durations[it] for it in free) + reach
        moves, shift = later and self._late_values is not None, 1
        while True:
            bounds, phases = self._bounds_keeping_choices(set(free)), self._early_values[:]
            given = bounds[:]
            late = self._late_values if moves else None
            pin_starts(
                bounds, self._variables, ranks, cutoff, phases, late or phases, shift if late else 0
            )
            for activity in free:
                variable, lead = self._structure.starts[activity]
                for view in (view_of(variable), view_of(variable, -1)):
                    bounds[view] = given[view]
                confine(bounds, variable, left + lead, right + lead - network.durations[activity])
            count = self.state.solution_count
            result = self._search(self.state.builder.engine(bounds, is_brief=True), phases)
            if self.state.solution_count == count or not moves:
                return result != PAUSED or shift > 1
            shift *= 2

    def _search(self, engine: Engine, phases: Ints) -> int:
        state, count = self.state, self.network.count
        assert state.goal is not None
        result, limit = SOLVED, engine.trail.work + min(_WORK_PER_ACTIVITY * count, _MOST_WORK)
        if not engine.is_infeasible:
            seed = 1 + self._random.below(1 << 20)
            search = learning_search(state, self.incumbent.schedule, engine, seed)
            phases[state.goal.variable] = -INFINITY
            search.brancher.set_phases(phases)
            search.restart_unit = 50
            while not engine.is_infeasible and (result := search.run(limit)) == SOLVED:
                state.offer_from(engine, engine.trail.values())
                search.start(ints(0, 0))
        self._done += (
            engine.trail.work + _SETUP_PER_ACTIVITY * count + _SETUP_PER_VARIABLE * len(phases)
        )
        return result
