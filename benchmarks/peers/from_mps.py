"""The peers on an MPS file, which each reads itself. A fourth argument names the peer.

Start-up and reading count towards the limit, as they do for `clp`.
"""

import os
import sys
import threading
import time
from collections.abc import Iterable
from typing import Any

from benchmarks.peers import FINISHED, STOPPED

#: HiGHS can overrun by many seconds. This long after the limit, its best solution is taken as is.
_PATIENCE = 1.0


def _left(seconds: float) -> float:
    return max(0.01, seconds - time.process_time())


def _leave(values: Iterable[float] | None, is_proven: bool) -> None:
    line = "" if values is None else " ".join(str(round(value)) for value in values) + "\n"
    print(line + (FINISHED if is_proven else STOPPED), flush=True)
    os._exit(0)


def _highs(path: str, seconds: float) -> None:
    import highspy

    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("mip_rel_gap", 0.0)
    if solver.readModel(path) == highspy.HighsStatus.kError:
        sys.exit("HiGHS cannot read the file")
    best: list[Any] = [None]

    def keep(event: Any) -> None:
        best[0] = event.data_out.mip_solution.copy()

    solver.cbMipImprovingSolution.subscribe(keep)
    solver.setOptionValue("time_limit", _left(seconds))
    timer = threading.Timer(_left(seconds) + _PATIENCE, lambda: _leave(best[0], False))
    timer.start()
    solver.run()
    timer.cancel()
    is_found = solver.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    proofs = (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    _leave(solver.getSolution().col_value if is_found else None, solver.getModelStatus() in proofs)


def _scip(path: str, seconds: float) -> None:
    from pyscipopt import Model

    solver = Model()
    solver.hideOutput()
    solver.readProblem(path)
    # SCIP lists its variables by type, but numbers them as it reads them.
    columns = sorted(solver.getVars(), key=lambda variable: variable.getIndex())
    solver.setParam("limits/time", _left(seconds))
    solver.optimize()
    best = solver.getBestSol() if solver.getNSols() else None
    values = None if best is None else [solver.getSolVal(best, column) for column in columns]
    _leave(values, solver.getStatus() in ("optimal", "infeasible"))


def _cpsat(path: str, seconds: float, linearization: str = "", workers: str = "1") -> None:
    from ortools.linear_solver.python import model_builder_helper as helper

    from benchmarks.mps import mps_text

    model, solver = helper.ModelBuilderHelper(), helper.ModelSolverHelper("sat")
    if not model.import_from_mps_string(mps_text(path)):
        sys.exit("OR-Tools cannot read the file")
    solver.set_solver_specific_parameters(
        f"num_workers:{workers} absolute_gap_limit:1e-6 linearization_level:{linearization or 1}"
    )
    solver.set_time_limit_in_seconds(_left(seconds))
    solver.solve(model)
    proofs = (helper.SolveStatus.OPTIMAL, helper.SolveStatus.INFEASIBLE)
    _leave(solver.variable_values() if solver.has_solution() else None, solver.status() in proofs)


def main(path: str, _task: str, seconds: str, peer: str, *arguments: str) -> None:
    {"highs": _highs, "scip": _scip, "cpsat": _cpsat}[peer](path, float(seconds), *arguments)


if __name__ == "__main__":
    main(*sys.argv[1:])
