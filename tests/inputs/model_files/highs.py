"""A program, since highspy cannot share a process with OR-Tools.

For each MPS file, it prints the model that HiGHS reads, and has HiGHS write it in both formats.
"""

import json
import sys

import highspy


def described(path):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    assert solver.readModel(path) != highspy.HighsStatus.kError, path
    lp = solver.getLp()
    names, matrix = lp.col_names_, lp.a_matrix_
    terms = [{} for _ in range(lp.num_row_)]
    for column, name in enumerate(names):
        for entry in range(matrix.start_[column], matrix.start_[column + 1]):
            terms[matrix.index_[entry]][name] = matrix.value_[entry]
    model = {
        "bounds": list(zip(names, lp.col_lower_, lp.col_upper_, strict=True)),
        "rows": list(zip(terms, lp.row_lower_, lp.row_upper_, strict=True)),
        "costs": dict(zip(names, map(float, lp.col_cost_), strict=True)),
        "constant": lp.offset_,
        "maximize": lp.sense_ == highspy.ObjSense.kMaximize,
    }
    solver.writeModel(f"{path}.again.mps")
    solver.writeModel(f"{path}.again.lp")
    return model


if __name__ == "__main__":
    print(json.dumps(list(map(described, sys.argv[1:]))))
