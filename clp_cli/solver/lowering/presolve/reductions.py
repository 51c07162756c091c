"""Runs the compiled reductions in rounds, each within a budget that grows with the rows."""

from collections.abc import Callable

from clp_cli.engine.presolve.cliques import CliqueMerging
from clp_cli.engine.presolve.dominance import Dominance
from clp_cli.engine.presolve.dual import bound_by_need, tie_to_switches
from clp_cli.engine.presolve.row_pairs import drop_dominated, merge_parallel
from clp_cli.engine.presolve.substitution import Substitution
from clp_cli.engine.presolve.tightening import tighten
from clp_cli.engine.presolve.working import Working
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.lowering.program import Program

#: A step takes the rows, and the work at which it must stop.
Step = Callable[[Working, int], None]
#: By technique: the step, and whether it keeps every solution, one for one.
_QUICK: dict[str, tuple[Step, bool]] = {
    "aliases": (lambda rows, limit: Substitution(rows).merge_aliases(limit), True),
    "dual fixing": (lambda rows, limit: bound_by_need(rows), False),
    "slack columns": (lambda rows, limit: Substitution(rows).eliminate(limit, True), False),
}
_SLOW: dict[str, tuple[Step, bool]] = {
    "parallel rows": (lambda rows, limit: merge_parallel(rows), True),
    "switched columns": (
        lambda rows, limit: tie_to_switches(rows, Substitution(rows), limit),
        False,
    ),
    "substitution": (lambda rows, limit: Substitution(rows).eliminate(limit, False), False),
    "dominated columns": (lambda rows, limit: Dominance(rows).fix_dominated(limit), False),
    "dominated rows": (drop_dominated, True),
    "clique merging": (lambda rows, limit: CliqueMerging(rows).merge(limit), True),
}
#: A round is followed by another if it changed one row or column in this many.
_WORTH_A_ROUND = 200
_MOST_ROUNDS = 12
#: The work of one step for each entry of the matrix: the first until the step reaches the cap, and
#: never less than the second.
_WORK_PER_ENTRY = 100
_LEAST_WORK_PER_ENTRY = 15
_WORK_CAP = 30_000_000
_LEAST_WORK = 20_000


def reduce(rows: Working, control: Control, *, keeps_solutions: bool, is_thorough: bool) -> None:
    """Unless it is thorough, only the quick steps run. Raises `Infeasible`."""
    entries = rows.coefficients.size
    budget = _LEAST_WORK + max(
        min(_WORK_PER_ENTRY * entries, _WORK_CAP), _LEAST_WORK_PER_ENTRY * entries
    )
    size = rows.row_count + len(rows.costs) - list(rows.column_lengths).count(0)

    def settle() -> None:
        if control.uses("tightening") and not rows.is_infeasible:
            tighten(rows, rows.work + budget)
        if rows.is_infeasible:
            raise Infeasible
        control.poll()

    def is_fruitful(steps: dict[str, tuple[Step, bool]]) -> bool:
        before = rows.changes
        for name, (step, is_one_for_one) in steps.items():
            if control.uses(name) and (is_one_for_one or not keeps_solutions):
                step(rows, rows.work + budget)
                settle()
        return (rows.changes - before) * _WORTH_A_ROUND > size

    settle()
    work_limit = rows.work + 5 * budget if is_thorough else 0
    for _ in range(_MOST_ROUNDS):
        if not is_fruitful(_QUICK) and (rows.work > work_limit or not is_fruitful(_SLOW)):
            break


def adopt(program: Program, rows: Working, *, compacts: bool) -> None:
    """Gives the program the reduced rows and bounds, but not the objective's terms."""
    program.matrix = rows.export(compacts)
    program.postsolve = rows.postsolve
    program.lower, program.upper = rows.kept_bounds(0), rows.kept_bounds(1)
    offsets = rows.offsets.to_list()
    program.objective_offset += sum(map(int.__mul__, offsets[0::2], offsets[1::2]))
    if compacts:
        program.model_size = len(program.lower)
