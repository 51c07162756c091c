"""Neighbourhood search for large projects: solves one window of time again, on the engine.

What comes before the window stays where it is. What comes after is packed to the right and then
moves as one block, by a single variable, so a small problem shortens the whole schedule.
That takes a network with no modes, calendars, changeovers or due dates.
"""

from array import array
from collections.abc import Sequence

from clp_cli.engine.arithmetic import Random
from clp_cli.engine.arrays import ints
from clp_cli.engine.scheduling.serial import SerialScheduler
from clp_cli.engine.search.activity import ActivityBrancher
from clp_cli.engine.search.depth_first import PAUSED, SOLVED, Search
from clp_cli.model import Operand, Origin
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.lowering.constraints.cumulative import Rules, add_resource
from clp_cli.solver.lowering.constraints.task_orders import ONE, Interval, Orders, interval_at
from clp_cli.solver.lowering.program import OPEN, Program, to_ints
from clp_cli.solver.scheduling.formulation import add_choice, chosen
from clp_cli.solver.scheduling.network import Network, Plan
from clp_cli.solver.scheduling.search_state import Improver, SearchState
from clp_cli.solver.search.building import Builder

_WINDOW_WORK = 4_000_000
#: What the Python that sets a window up costs, in the engine's units of work.
_WORK_PER_ACTIVITY = 1000
_WORK_PER_JOB = 10_000
_WORK_PER_VARIABLE = 3000
_SMALLEST = 8
_MOST_PAIRS = 2000
_ORIGIN = Origin(name="the project")


class WindowSearch(Improver):
    """The window grows while its problems get solved, and shrinks while they do not."""

    def __init__(self, shared: SearchState, seed: int) -> None:
        super().__init__(shared, seed)
        stop = shared.control.monitor.should_stop
        self._forward = SerialScheduler(shared.instance, stop)
        self._backward = SerialScheduler(shared.instance.mirrored(), stop)
        self._random = Random(seed)
        self._size = 25.0
        self._current: Plan | None = None
        self._packed: Plan | None = None

    def improve(self, work: int) -> int:
        shared, network = self.shared, self.shared.network
        before = self._work()
        if shared.best is None:
            return work
        if (
            self._current is None
            or self._packed is None
            or shared.best.makespan < self._current.makespan
        ):
            self._settle(shared.best)
        assert self._current is not None and self._packed is not None
        size = min(int(self._size), network.count)
        later = min(max(0, self._random.below(network.count) - size // 2), network.count - size)
        done = _WORK_PER_ACTIVITY * network.count
        try:
            window = _Window(network, self._current, self._packed, size, later)
            plan, is_solved, spent = window.solve(shared.control, self._random)
        except Infeasible:
            plan, is_solved, spent = None, True, 0
        self._size = min(max(_SMALLEST, self._size * (1.05 if is_solved else 0.95)), network.count)
        if plan is not None:
            self._settle(plan)
            shared.offer(self._current)
        return done + spent + self._work() - before

    def _work(self) -> int:
        return self._forward.bookings.work() + self._backward.bookings.work()

    def _settle(self, plan: Plan) -> None:
        """Makes the plan, packed to the left, the current one, and packs that to the right."""
        network, forward, backward = self.shared.network, self._forward, self._backward
        forward.bookings.choices[:] = to_ints(plan.choices)
        is_built = forward.build(array("d", plan.starts), 0)
        if is_built and forward.lateness == 0 and forward.finish <= plan.makespan:
            plan = network.plan(
                list(forward.bookings.starts), plan.modes, list(forward.bookings.choices)
            )
        self._current = self._packed = plan
        backward.bookings.choices[:] = to_ints(plan.choices)
        ends = map(int.__add__, plan.starts, network.durations)
        if (
            backward.build(array("d", (-end for end in ends)), -plan.makespan)
            and not backward.lateness
        ):
            starts = [-end for end in map(int.__add__, backward.bookings.starts, network.durations)]
            self._packed = plan._replace(starts=starts, choices=list(backward.bookings.choices))


class _Window:
    """Frees `size` activities, of which `later` others finish after all. Raises `Infeasible`."""

    def __init__(self, network: Network, plan: Plan, packed: Plan, size: int, later: int) -> None:
        self._network = network
        ends = list(map(int.__add__, plan.starts, network.durations))
        by_end = sorted(network.order, key=ends.__getitem__)
        self._block = set(by_end[network.count - later :])
        rest = sorted(by_end[: network.count - later], key=plan.starts.__getitem__)
        free = rest[-size:]
        self._starts = list(plan.starts)
        for activity in self._block:
            self._starts[activity] = packed.starts[activity]
        self._choices = [
            (packed if demand.activity in self._block else plan).choices[index]
            for index, demand in enumerate(network.demands)
        ]
        reach = max(network.durations[activity] for activity in free)
        left = max(0, min(self._starts[a] for a in (free[0], *self._block)) - reach)
        right = min(plan.makespan, ends[by_end[-later - 1]] + reach)
        fixed_end = max((ends[activity] for activity in rest[:-size]), default=0)
        self._program = program = Program([], [])
        #: Minus the time that is saved.
        self._shift = program.new_variable(max(-reach, fixed_end - plan.makespan), 0)
        self._variables = {
            a: program.new_variable(
                max(left, network.earliest[a]), min(right - network.durations[a], network.latest[a])
            )
            for a in free
        }
        for activity in free:
            self._add_arc(
                self._place(activity),
                Operand(self._shift, plan.makespan),
                network.durations[activity],
            )
        self._add_precedences()
        self._selectors: dict[int, int] = {}
        self._add_resources(left, right + reach)

    def _place(self, activity: int) -> Operand:
        if activity in self._variables:
            return Operand(self._variables[activity])
        return Operand(self._shift if activity in self._block else None, self._starts[activity])

    def _add_arc(self, tail: Operand, head: Operand, gap: int) -> None:
        least = gap + tail.offset - head.offset
        if tail.variable is None and head.variable is not None:
            self._program.restrict(head.variable, least, OPEN)
        elif head.variable is None and tail.variable is not None:
            self._program.restrict(tail.variable, -OPEN, -least)
        elif head.variable is not None and tail.variable is not None:
            self._program.add_row({head.variable: 1, tail.variable: -1}, least, OPEN, _ORIGIN)

    def _add_precedences(self) -> None:
        network, block, free = self._network, self._block, self._variables
        for (tail, head), gap in network.gaps.items():
            if tail in free or head in free or (tail in block) != (head in block):
                self._add_arc(self._place(tail), self._place(head), gap)
        slacks = (network.earliest[activity] - self._starts[activity] for activity in block)
        self._program.restrict(self._shift, max(slacks, default=-OPEN), 0)

    def _add_resources(self, left: int, right: int) -> None:
        """Outside [left, right) only the block, or only what is fixed, can be running."""
        network, starts = self._network, self._starts
        users: list[list[Interval]] = [[] for _ in network.capacities]
        for index, (activity, uses, _) in enumerate(network.demands):
            duration = network.durations[activity]
            if activity in self._variables:
                first = self._selectors[index] = add_choice(self._program, len(uses))
                for choice, (resource, quantity) in enumerate(uses):
                    presence = ONE if first < 0 else Operand(first + choice)
                    users[resource].append(
                        interval_at(self._place(activity), duration, quantity, presence)
                    )
            elif left - duration < starts[activity] < right:
                resource, quantity = uses[self._choices[index]]
                users[resource].append(interval_at(self._place(activity), duration, quantity, ONE))
        Orders.of(self._program).allowance = _MOST_PAIRS
        self._job_count = sum(map(len, users))
        for intervals, capacity in zip(users, network.capacities, strict=True):
            add_resource(self._program, intervals, Operand(None, capacity), Rules(), _ORIGIN)

    def solve(self, control: Control, random: Random) -> tuple[Plan | None, bool, int]:
        """The best plan found, whether none is better, and the work done."""
        program = self._program
        engine = Builder(program, control).engine()
        brancher = ActivityBrancher(engine, ints(len(program.lower), 0))
        for activity, variable in self._variables.items():
            brancher.phases[variable] = self._starts[activity]
        for index, first in self._selectors.items():
            if first >= 0:
                brancher.phases[first + self._choices[index]] = 1
        brancher.phases[self._shift] = program.lower[self._shift]
        brancher.shuffle(random)
        search = Search(engine, brancher)
        search.restart_unit = 50
        values, result, most = None, SOLVED, -1
        while result == SOLVED:
            search.start(to_ints([2 * self._shift + 1, -most]))
            result = search.run(_WINDOW_WORK)
            if result == SOLVED:
                values = engine.trail.values()
                most = values[self._shift] - 1
        plan = None if values is None else self._plan(values)
        setting_up = _WORK_PER_JOB * self._job_count + _WORK_PER_VARIABLE * len(program.lower)
        return plan, result != PAUSED, engine.trail.work + setting_up

    def _plan(self, values: Sequence[int]) -> Plan:
        starts = [self._place(activity).value(values) for activity in range(self._network.count)]
        for index, first in self._selectors.items():
            self._choices[index] = chosen(values, first)
        return self._network.plan(starts, range(len(starts)), self._choices)
