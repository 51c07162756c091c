"""A network as a program for the engine."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from clp_cli.model import Objective, Operand, Origin, Values
from clp_cli.solver.control import Control
from clp_cli.solver.lowering.constraints.changeovers import add_changeovers
from clp_cli.solver.lowering.constraints.cumulative import Pool, Rules, add_resource
from clp_cli.solver.lowering.constraints.task_orders import ONE, Interval, Orders, interval_at
from clp_cli.solver.lowering.objective import Goal, Scale
from clp_cli.solver.lowering.program import OPEN, Program, Terms
from clp_cli.solver.lowering.scaling import too_large
from clp_cli.solver.scheduling.bounds import implied_loads
from clp_cli.solver.scheduling.network import COSTLIEST, Network, Plan
from clp_cli.solver.search.state import State

_ORIGIN = Origin(name="the project")


class Formulation:
    """The variables are the starts, the choices, the finishes, the objective's, and the orders.

    Raises `Infeasible` if the horizon is too short for the precedences.
    """

    def __init__(
        self,
        network: Network,
        horizon: int,
        rules: Rules,
        control: Control,
        *,
        least: int | None = None,
        most: int | None = None,
    ) -> None:
        """With `least`, a proven bound on the cost, that is minimised. `most` limits tardiness."""
        self.network = network
        self.program = program = Program([], [], control.tick)
        for earliest, latest, tail in zip(
            network.earliest, network.latest, network.tails, strict=True
        ):
            program.new_variable(earliest, min(latest, horizon - tail))
        #: The variables that are times, or follow from them.
        self.times = list(range(network.count))
        #: By mode, its variable; by demand, that of its first alternative. -1 is for no choice.
        self.mode_selectors: list[int] = []
        self.selectors: list[int] = []
        #: The variables that say whether an activity takes at least so long.
        self._lengths: dict[int, tuple[int, int]] = {}
        self._finishes = [self._add_modes(activity, horizon) for activity in range(network.count)]
        for (tail, head, from_finish, to_finish), gap in network.arcs.items():
            earlier = self._finishes[tail] if from_finish else Operand(tail)
            self._add_arc(earlier, self._finishes[head] if to_finish else Operand(head), gap)
        self._last: int | None = None
        #: By activity, the variables for whether it is late, and by how much.
        self._tardiness: dict[int, tuple[int, int]] = {}
        if network.counts_tardiness:
            program.objective = self._add_tardiness(most)
        elif least is not None:
            program.objective = {self._add_makespan(least, horizon): 1}
        program.model_size = len(program.lower)
        self._add_resources(horizon, rules, control)
        #: Whether every resource is a machine, so that times follow from choices and orders.
        self.is_ordered = not any(
            isinstance(part, Pool) and not part.is_implied for part in program.extensions
        )
        self.state = State(program, None if least is None else _goal(program), control)

    def _add_modes(self, activity: int, horizon: int) -> Operand:
        """Returns the activity's finish."""
        network, program = self.network, self.program
        modes = network.modes_of[activity]
        first = add_choice(program, len(modes))
        for position, mode in enumerate(modes):
            self.mode_selectors.append(-1 if first < 0 else first + position)
            for demand in network.modes[mode].demands:
                count = len(network.demands[demand].uses)
                self.selectors.append(add_choice(program, count, self.mode_selectors[mode]))
        if not network.varies(activity):
            return Operand(activity, network.durations[activity])
        durations = sorted({network.modes[mode].duration for mode in modes})
        finish = program.new_variable(
            max(program.lower[activity] + durations[0], network.earliest_finish[activity]),
            min(program.upper[activity] + durations[-1], network.latest_finish[activity], horizon),
        )
        self.times.append(finish)
        program.add_row({finish: 1, activity: -1}, durations[0], durations[-1], _ORIGIN)
        # Unlike a sum of weighted selectors, these arcs act as soon as the short modes are out.
        for shorter, duration in pairwise(durations):
            lasts = program.new_boolean()
            self._lengths[lasts] = activity, duration
            quick = [self.mode_selectors[m] for m in modes if network.modes[m].duration < duration]
            slow = [self.mode_selectors[m] for m in modes if network.modes[m].duration >= duration]
            program.add_row(dict.fromkeys([lasts, *quick], 1), 1, 1, _ORIGIN)
            program.add_row({**dict.fromkeys(slow, 1), lasts: -1}, 0, 0, _ORIGIN)
            program.add_implication(lasts, 1, {activity: 1, finish: -1}, -duration, _ORIGIN)
            program.add_implication(lasts, 0, {finish: 1, activity: -1}, shorter, _ORIGIN)
        return Operand(finish)

    def _add_arc(self, earlier: Operand, later: Operand, gap: int) -> None:
        assert earlier.variable is not None and later.variable is not None
        terms = {later.variable: 1, earlier.variable: -1}
        self.program.add_row(terms, gap + earlier.offset - later.offset, OPEN, _ORIGIN)

    def _add_makespan(self, least: int, horizon: int) -> int:
        network = self.network
        self._last = last = self.program.new_variable(least, horizon)
        for activity, finish in enumerate(self._finishes):
            if network.tails[activity] == network.durations[activity] or network.varies(activity):
                self._add_arc(finish, Operand(last), 0)
        return last

    def _add_tardiness(self, most: int | None) -> Terms:
        """Each is exact, and no mere bound, so that a schedule is just one solution."""
        program, costs = self.program, {}
        for activity, (due, weight) in self.network.dues.items():
            finish, offset = self._finishes[activity]
            assert finish is not None
            due -= offset
            upper = max(0, program.upper[finish] - due)
            is_late = program.new_boolean()
            late = program.new_variable(
                max(0, program.lower[finish] - due),
                upper if most is None else min(upper, most // weight),
            )
            program.add_row({late: 1, finish: -1}, -due, OPEN, _ORIGIN)
            program.add_implication(is_late, 1, {late: 1, finish: -1}, -due, _ORIGIN)
            program.add_equivalence(is_late, {late: -1}, -1, _ORIGIN)
            self._tardiness[activity] = is_late, late
            self.times.append(late)
            costs[late] = weight
        if program.extent(costs)[1] > 10 * COSTLIEST:
            raise too_large(Origin(name="the tardiness"))
        if most is not None and costs:
            program.add_row(dict(costs), -OPEN, most, _ORIGIN)
        return costs

    def _add_resources(self, horizon: int, rules: Rules, control: Control) -> None:
        network, program = self.network, self.program
        users: list[list[Interval]] = [[] for _ in network.capacities]
        for mode, whole in zip(network.modes, self.mode_selectors, strict=True):
            for demand in mode.demands:
                (activity, uses, _), first = network.demands[demand], self.selectors[demand]
                for choice, (resource, quantity) in enumerate(uses):
                    selector = whole if first < 0 else first + choice
                    presence = ONE if selector < 0 else Operand(selector)
                    interval = interval_at(Operand(activity), mode.duration, quantity, presence)
                    users[resource] += [interval] if quantity else []
        for resource, (intervals, peak) in enumerate(zip(users, network.capacities, strict=True)):
            control.poll()
            # What a calendar takes away is held by tasks that cannot move.
            fixed = [
                interval_at(
                    Operand(None, start), min(finish, horizon) - start, peak - capacity, ONE
                )
                for start, finish, capacity in network.shortfalls[resource]
                if start < horizon
            ]
            # A machine's own tasks are ordered in pairs, and the timetable keeps them off those.
            is_machine = bool(fixed) and peak == 1
            if is_machine:
                Orders.of(program).separate(program, intervals, [1] * len(intervals), 1)
            capacity = Operand(None, peak)
            add_resource(
                program, intervals + fixed, capacity, rules, _ORIGIN, is_implied=is_machine
            )
            if table := network.setups.get(resource):
                activities = network.project.activities
                families = [
                    activities[interval.start.variable or 0].family for interval in intervals
                ]
                add_changeovers(program, intervals, families, table)
        # Which mode, or member of a pool, is taken is no matter to whether there is enough.
        for total, quantities, *_ in implied_loads(network):
            control.poll()
            intervals = [
                interval_at(Operand(a), network.durations[a], q, ONE) for a, q in quantities.items()
            ]
            add_resource(program, intervals, Operand(None, total), rules, _ORIGIN, is_implied=True)

    def values(self, plan: Plan) -> list[int]:
        network = self.network
        values = [*plan.starts, *[0] * (len(self.program.lower) - len(plan.starts))]
        durations = [network.modes[mode].duration for mode in plan.modes]
        for activity, mode in enumerate(plan.modes):
            if self.mode_selectors[mode] >= 0:
                values[self.mode_selectors[mode]] = 1
            for demand in network.modes[mode].demands:
                if self.selectors[demand] >= 0:
                    values[self.selectors[demand] + plan.choices[demand]] = 1
            finish, offset = self._finishes[activity]
            values[finish or 0] = plan.starts[activity] + durations[activity] - offset
        for variable, (activity, duration) in self._lengths.items():
            values[variable] = int(durations[activity] >= duration)
        for activity, (is_late, late) in self._tardiness.items():
            values[late] = max(
                0, self._finishes[activity].value(values) - network.dues[activity][0]
            )
            values[is_late] = int(values[late] > 0)
        if self._last is not None:
            values[self._last] = plan.makespan
        for variable, value in Orders.of(self.program).settled(values):
            values[variable] = value
        return values

    def plan(self, values: Values) -> Plan:
        network = self.network
        modes = [it[chosen(values, self.mode_selectors[it.start])] for it in network.modes_of]
        choices = [0] * len(network.demands)
        for mode in modes:
            for demand in network.modes[mode].demands:
                choices[demand] = chosen(values, self.selectors[demand])
        return network.plan(values[: network.count], modes, choices)


def add_choice(program: Program, count: int, condition: int = -1) -> int:
    """The first of `count` new 0/1 variables of which one is 1, or -1 if there is no choice.

    If the condition is a variable, and that is 0, none of them is 1.
    """
    if count == 1:
        return -1
    terms = {program.new_boolean(): 1 for _ in range(count)}
    first, total = next(iter(terms)), int(condition < 0)
    program.add_row(terms if total else {**terms, condition: -1}, total, total, _ORIGIN)
    return first


def chosen(values: Sequence[int], first: int) -> int:
    return 0 if first < 0 else values.index(1, first) - first


def _goal(program: Program) -> Goal:
    """Its value is the network's cost."""
    terms = program.objective
    objective = Objective(list(terms), list(terms.values()), origin=_ORIGIN)
    return Goal(program, Scale(Fraction(1), 0, objective), is_exact=True)
