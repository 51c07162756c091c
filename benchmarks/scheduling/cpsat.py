"""CP-SAT on a project, with interval variables and one worker.

`python -m benchmarks.scheduling.cpsat STEM SECONDS shortest|first` prints each activity's start,
then whether it finished.
"""

import sys

from ortools.sat.python import cp_model

from benchmarks.peers import FINISHED, STOPPED
from benchmarks.scheduling.projects import read_project


def main(stem: str, seconds: str, task: str) -> None:
    durations, successors, needs, capacities = read_project(stem)
    horizon = sum(durations.values())
    model = cp_model.CpModel()
    starts = {name: model.new_int_var(0, horizon, "") for name in durations}
    makespan = model.new_int_var(0, horizon, "")
    intervals = {}
    for name, duration in durations.items():
        intervals[name] = model.new_fixed_size_interval_var(starts[name], duration, "")
        for later in [starts[other] for other in successors[name]] or [makespan]:
            model.add(starts[name] + duration <= later)
    for resource, capacity in capacities.items():
        users = {name: needs[name][resource] for name in durations if resource in needs[name]}
        held = [intervals[name] for name in users]
        if capacity == 1 and set(users.values()) == {1}:
            model.add_no_overlap(held)
        else:
            model.add_cumulative(held, list(users.values()), capacity)
    if task == "shortest":
        model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = float(seconds)
    status = solver.solve(model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        print("\n".join(f"{name},{solver.value(start)}" for name, start in starts.items()))
    print(FINISHED if status in (cp_model.OPTIMAL, cp_model.INFEASIBLE) else STOPPED)


if __name__ == "__main__":
    main(*sys.argv[1:])
