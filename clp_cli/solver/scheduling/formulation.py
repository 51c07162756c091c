"""A network as a program for the engine."""

from collections.abc import Sequence

from clp_cli.model import Objective, Operand, Origin, Values
from clp_cli.solver.control import Control
from clp_cli.solver.lowering.constraints.cumulative import Pool, Rules, add_resource
from clp_cli.solver.lowering.constraints.task_orders import ONE, Job, Orders, job_at
from clp_cli.solver.lowering.objective import Goal, integer_objective
from clp_cli.solver.lowering.program import OPEN, Program
from clp_cli.solver.scheduling.bounds import pooled_loads
from clp_cli.solver.scheduling.network import Network, Plan
from clp_cli.solver.search.state import State

_ORIGIN = Origin(name="the project")


class Formulation:
    """The variables are the starts, the choices, the makespan if it is minimised, and the orders.

    Raises `Infeasible` if the horizon is too short for the precedences.
    """

    def __init__(
        self, network: Network, horizon: int, least: int | None, rules: Rules, control: Control
    ) -> None:
        """With `least`, a proven bound on the makespan, that is minimised."""
        self.network = network
        self.program = program = Program([], [], control.tick)
        for earliest, latest, tail in zip(
            network.earliest, network.latest, network.tails, strict=True
        ):
            program.new_variable(earliest, min(latest, horizon - tail))
        #: By demand, the variable of its first alternative, or -1 if it has only one.
        self.selectors = [add_choice(program, len(demand.uses)) for demand in network.demands]
        for (tail, head), gap in network.gaps.items():
            program.add_row({head: 1, tail: -1}, gap, OPEN, _ORIGIN)
        self._last = None if least is None else self._add_makespan(least, horizon)
        program.model_size = len(program.lower)
        self._add_resources(rules, control)
        #: Whether every resource is a machine, so that times follow from choices and orders.
        self.is_ordered = not any(
            isinstance(part, Pool) and not part.is_implied for part in program.extensions
        )
        self.state = State(
            program, None if self._last is None else goal_of(program, self._last), control
        )

    def _add_makespan(self, least: int, horizon: int) -> int:
        network = self.network
        last = self.program.new_variable(least, horizon)
        for activity, duration in enumerate(network.durations):
            if network.tails[activity] == duration:
                self.program.add_row({last: 1, activity: -1}, duration, OPEN, _ORIGIN)
        return last

    def _add_resources(self, rules: Rules, control: Control) -> None:
        network = self.network
        users: list[list[Job]] = [[] for _ in network.capacities]
        for (activity, uses, _), first in zip(network.demands, self.selectors, strict=True):
            for choice, (resource, quantity) in enumerate(uses):
                presence = ONE if first < 0 else Operand(first + choice)
                users[resource].append(self._job(activity, quantity, presence))
        for jobs, capacity in zip(users, network.capacities, strict=True):
            control.poll()
            add_resource(self.program, jobs, Operand(None, capacity), rules, _ORIGIN)
        # Which member of a pool is taken is no matter to whether the pool is large enough.
        for capacity, quantities in pooled_loads(network):
            control.poll()
            jobs = [self._job(activity, quantity, ONE) for activity, quantity in quantities.items()]
            add_resource(
                self.program, jobs, Operand(None, capacity), rules, _ORIGIN, is_implied=True
            )

    def _job(self, activity: int, quantity: int, presence: Operand) -> Job:
        return job_at(Operand(activity), self.network.durations[activity], quantity, presence)

    def values(self, plan: Plan) -> list[int]:
        values = [*plan.starts, *[0] * (len(self.program.lower) - len(plan.starts))]
        for first, choice in zip(self.selectors, plan.choices, strict=True):
            if first >= 0:
                values[first + choice] = 1
        if self._last is not None:
            values[self._last] = plan.makespan
        for variable, value in Orders.of(self.program).settled(values):
            values[variable] = value
        return values

    def plan(self, values: Values) -> Plan:
        choices = [chosen(values, first) for first in self.selectors]
        return self.network.plan(values[: self.network.count], choices)


def add_choice(program: Program, count: int) -> int:
    """The first of `count` new 0/1 variables of which one is 1, or -1 if there is no choice."""
    if count == 1:
        return -1
    variables = [program.new_boolean() for _ in range(count)]
    program.add_row(dict.fromkeys(variables, 1), 1, 1, _ORIGIN)
    return variables[0]


def chosen(values: Sequence[int], first: int) -> int:
    return 0 if first < 0 else values.index(1, first) - first


def goal_of(program: Program, variable: int) -> Goal:
    program.objective, scale = integer_objective(Objective([variable], [1], origin=_ORIGIN))
    return Goal(program, scale)
