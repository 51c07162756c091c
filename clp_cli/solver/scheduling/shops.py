"""Lends the scheduling heuristics to a program that is a shop written as big-M rows."""

from clp_cli.base.errors import DataError
from clp_cli.model import Values
from clp_cli.model.planning.project import (
    Activity,
    Alignment,
    Alternative,
    Demand,
    Limit,
    Link,
    Mode,
    Project,
    Resource,
)
from clp_cli.solver.lowering.presolve.machines import Machines
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.scheduling.demands import Impossible
from clp_cli.solver.scheduling.heuristics import first_schedule
from clp_cli.solver.scheduling.network import Network, Plan
from clp_cli.solver.scheduling.search_state import SearchState
from clp_cli.solver.scheduling.sharing import HeuristicStrategy
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.base import Strategy

_LEAST_SHARE = 0.05


def shop_strategies(state: State, shop: Machines, seed: int) -> list[Strategy]:
    """None, unless the objective is to minimise a time that comes after every task."""
    if state.goal is None or state.goal.is_auxiliary or state.goal.view & 1:
        return []
    try:
        translation = _Translation(state, shop)
    except (Impossible, DataError):
        return []
    network = translation.network
    ends = [a for a in range(network.count) if network.tails[a] == network.durations[a]]
    last = [translation.times[a] for a in ends if not network.leaving[a]]
    if last != [state.goal.view >> 1] or not translation.is_exact:
        return []
    shared = SearchState(network, state.control, 0, minimize=True)
    return [
        HeuristicStrategy(translation, improver, _LEAST_SHARE)
        for improver in first_schedule(shared, seed)
    ]


class _Translation:
    """Each time variable is an activity, and each machine a resource."""

    def __init__(self, state: State, shop: Machines) -> None:
        self.state = state
        self._shop = shop
        program, arcs = state.program, shop.precedences or ()
        self.times = sorted({*(v for arc in arcs for v in arc[:2]), *(v for v, _ in shop.orders)})
        self._places = {variable: place for place, variable in enumerate(self.times)}
        durations = dict.fromkeys(self.times, 0)
        needs: dict[int, list[Demand]] = {variable: [] for variable in self.times}
        for resource, machine in enumerate(shop.machines):
            durations.update(machine)
            for variable in machine:
                needs[variable].append(Demand((Alternative(resource),)))
        #: Whether every gap between two tasks is just the duration of the first.
        self.is_exact = all(order.gap == durations[pair[0]] for pair, order in shop.orders.items())
        activities = [
            Activity(
                "", (Mode(durations[v], tuple(needs[v])),), (Alignment("SGE", program.lower[v]),)
            )
            for v in self.times
        ]
        links = [
            Link(self._places[tail], self._places[head], "SS", gap) for tail, head, gap in arcs
        ]
        start = Limit(min(program.lower[variable] for variable in self.times))
        project = Project(activities, [Resource("")] * len(shop.machines), links, start)
        self.network = Network(project, 1, state.control.poll)

    def plan(self, values: Values) -> Plan:
        starts = [values[variable] - self.network.time(0) for variable in self.times]
        return self.network.plan(starts, range(len(starts)), [0] * len(self.network.demands))

    def values(self, plan: Plan) -> list[int] | None:
        """None if an upper bound, or an M that is too small, rules the plan out."""
        program = self.state.program
        values = list(program.lower)
        for variable, start in zip(self.times, plan.starts, strict=True):
            values[variable] = self.network.time(start)
        for (earlier, later), (view, _) in self._shop.orders.items():
            if values[earlier] < values[later]:
                values[view >> 1] = 1 - (view & 1)
        bounds = zip(program.lower, values, program.upper, strict=True)
        is_inside = all(low <= value <= high for low, value, high in bounds)
        return values if is_inside and program.matrix.holds(to_ints(values)) else None
