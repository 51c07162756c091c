"""Simplifies a program before any engine is built. Every step is exact.

No variable is renumbered: a fixed or eliminated one stays behind with a single value.
"""

from collections.abc import Callable

from clp_cli.solver.control import Control
from clp_cli.solver.lowering.presolve import cliques, columns, machines, rows, substitution
from clp_cli.solver.lowering.program import Program

#: Returns whether it changed something that another step could build on.
Step = Callable[[Program, Control], bool]

_MOST_ROUNDS = 4

_KEEPING: dict[str, Step] = {
    "tightening": rows.tighten,
    "parallel rows": rows.merge_parallel,
    "aliases": substitution.merge_aliases,
}
#: These keep an optimal solution, but not every solution, nor a variable for each of the model's.
_DROPPING: dict[str, Step] = {
    "dual fixing": columns.fix_by_direction,
    "slack columns": substitution.eliminate_slacks,
}


def presolve(program: Program, control: Control, *, keeps_solutions: bool) -> None:
    # First, while each disequality still has the two variables that it was written with.
    if control.uses("distinct cliques"):
        cliques.find_distinct_groups(program, control)
    if control.uses("machines"):
        machines.find_machines(program, control)
    steps = _KEEPING if keeps_solutions else _KEEPING | _DROPPING
    for _ in range(_MOST_ROUNDS):
        changes = [step(program, control) for name, step in steps.items() if control.uses(name)]
        if not any(changes):
            break
    if control.uses("dominated rows"):
        rows.drop_dominated(program, control)
    if not keeps_solutions and control.uses("dominated columns"):
        columns.fix_dominated(program, control)
