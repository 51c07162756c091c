"""Finds machines written as big-M rows: sets of tasks of which each two come in either order.

The rows stay. The engine also gets the rules that reason on a whole machine.
"""

from collections.abc import Iterable
from typing import NamedTuple

from clp_cli.engine.loader import Loader
from clp_cli.solver.control import Control
from clp_cli.solver.lowering.presolve.differences import LATEST, Differences, cliques
from clp_cli.solver.lowering.program import Program
from clp_cli.solver.lowering.views import negation, variable_of

_FEWEST_TASKS = 4


class Order(NamedTuple):
    """When the 0/1 view is true, one variable is at least `gap` above another."""

    view: int
    gap: int


class Machines(NamedTuple):
    #: By the earlier and the later start variable.
    orders: dict[tuple[int, int], Order]
    #: For each machine, the duration of each start variable's task.
    machines: list[dict[int, int]]
    #: If the machines and plain precedences are the whole program, those as (earlier, later, gap).
    precedences: list[tuple[int, int, int]] | None

    def scope(self) -> Iterable[int]:
        ends = (variable for arc in self.precedences or () for variable in arc[:2])
        starts = (start for start, _ in self.orders)
        return {*ends, *starts, *(variable_of(order.view) for order in self.orders.values())}

    def post(self, loader: Loader) -> None:
        from clp_cli.solver.lowering.constraints.cumulative import post_machine

        for durations in self.machines:
            pairs = ((earlier, later) for later in durations for earlier in durations)
            views = [self.orders[pair].view if pair in self.orders else -1 for pair in pairs]
            post_machine(loader, durations, views)


def machines_in(program: Program) -> Machines | None:
    return next((part for part in program.extensions if isinstance(part, Machines)), None)


def find_machines(program: Program, control: Control, differences: Differences) -> None:
    arcs, precedences, has_others, _ = differences
    orders = {
        (earlier, later): Order(view, gap)
        for view, own in arcs.items()
        for (earlier, later), gap in own.items()
        if 0 < gap <= LATEST and 0 < arcs.get(negation(view), {}).get((later, earlier), 0) <= LATEST
    }
    # A task lasts for the least gap that it leaves to any other.
    machines = [
        {a: min(orders[a, b].gap for b in members if b != a) for a in members}
        for members in cliques(orders, control)
    ]
    if any(len(durations) >= _FEWEST_TASKS for durations in machines):
        is_alone = not (program.disequalities or program.distinct or program.extensions)
        is_whole = is_alone and len(orders) == len(arcs) and not has_others
        program.add_extension(Machines(orders, machines, precedences if is_whole else None))
