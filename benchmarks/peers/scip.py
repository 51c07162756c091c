"""SCIP, whose default is no optimality gap."""

import sys
from math import isfinite

from pyscipopt import ExprCons, Model, quicksum

from benchmarks.peers import FINISHED, STOPPED
from benchmarks.peers.translation import mixed_integer_form
from benchmarks.reading import read_problem


def _side(bound: float) -> float | None:
    return bound if isfinite(bound) else None


def main(path: str, _task: str, seconds: str) -> None:
    problem = read_problem(path)
    bounds, rows = mixed_integer_form(problem)
    solver = Model()
    solver.hideOutput()
    solver.setParam("limits/time", float(seconds))
    x = [
        solver.addVar(
            vtype="B" if (lower, upper) == (0, 1) else "I", lb=_side(lower), ub=_side(upper)
        )
        for lower, upper in bounds
    ]
    for terms, least, most in rows:
        total = quicksum(weight * x[variable] for variable, weight in terms)
        solver.addCons(ExprCons(total, lhs=_side(least), rhs=_side(most)))
    if problem.sense:
        total = quicksum(float(weight) * x[variable] for variable, weight in problem.objective)
        solver.setObjective(total, "maximize" if problem.sense == "MAX" else "minimize")
    solver.optimize()
    if solver.getNSols():
        best = solver.getBestSol()
        print(*(round(solver.getSolVal(best, variable)) for variable in x[: len(problem.names)]))
    print(FINISHED if solver.getStatus() in ("optimal", "infeasible") else STOPPED)


if __name__ == "__main__":
    main(*sys.argv[1:])
