"""HiGHS, with no optimality gap."""

import sys

import highspy

from benchmarks.peers import FINISHED, STOPPED
from benchmarks.peers.translation import mixed_integer_form
from benchmarks.reading import read_problem


def main(path: str, _task: str, seconds: str) -> None:
    problem = read_problem(path)
    bounds, rows = mixed_integer_form(problem)
    costs = [0.0] * len(bounds)
    for variable, coefficient in problem.objective:
        costs[variable] = float(-coefficient if problem.sense == "MAX" else coefficient)
    starts = [0]
    for terms, _, _ in rows:
        starts.append(starts[-1] + len(terms))

    program = highspy.HighsLp()
    program.num_col_, program.num_row_ = len(bounds), len(rows)
    program.col_cost_ = costs
    program.col_lower_ = [lower for lower, _ in bounds]
    program.col_upper_ = [upper for _, upper in bounds]
    program.row_lower_ = [least for _, least, _ in rows]
    program.row_upper_ = [most for _, _, most in rows]
    program.integrality_ = [highspy.HighsVarType.kInteger] * len(bounds)
    program.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    program.a_matrix_.start_ = starts
    program.a_matrix_.index_ = [variable for terms, _, _ in rows for variable, _ in terms]
    program.a_matrix_.value_ = [weight for terms, _, _ in rows for _, weight in terms]

    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("time_limit", float(seconds))
    solver.passModel(program)
    solver.run()
    if solver.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
        print(*map(round, solver.getSolution().col_value[: len(problem.names)]))
    proofs = (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    print(FINISHED if solver.getModelStatus() in proofs else STOPPED)


if __name__ == "__main__":
    main(*sys.argv[1:])
