"""PyJobShop on a plan with due dates, on CP-SAT with one worker.

`python -m benchmarks.scheduling.pyjobshop_peer STEM SECONDS` prints each activity's start and mode,
then whether it finished. The seconds are CP-SAT's alone, so building the model is free.
"""

import sys
from itertools import permutations

from pyjobshop import Model, SolveStatus

from benchmarks.peers import FINISHED, STOPPED
from benchmarks.scheduling.plans import Plan


def main(stem: str, seconds: str) -> None:
    plan, model = Plan(stem), Model()
    resources = {
        name: model.add_machine(plan.time_off[name])
        if capacity == 1
        else model.add_renewable(capacity, plan.time_off[name])
        for name, capacity in plan.capacities.items()
    }
    jobs = {name: model.add_job(weight, due_date=due) for name, (due, weight) in plan.dues.items()}
    # Its own limit on a time is 2^42, which is far more than any plan needs.
    horizon = max((end for periods in plan.time_off.values() for _, end in periods), default=0)
    horizon += sum(max(way.duration for way in ways.values()) for ways in plan.modes.values())
    horizon += len(plan.modes) * max(plan.setups.values(), default=0)
    tasks = {name: model.add_task(jobs.get(name), latest_end=horizon) for name in plan.modes}
    modes = []
    for name, ways in plan.modes.items():
        for mode, (duration, needs) in ways.items():
            demands = [amount * (plan.capacities[need] > 1) for need, amount in needs.items()]
            model.add_mode(tasks[name], [resources[need] for need in needs], duration, demands)
            modes.append(mode)
    for before, after in plan.links:
        model.add_end_before_start(tasks[before], tasks[after])
    for machine, resource in resources.items():
        users = [
            name
            for name, ways in plan.modes.items()
            if any(machine in w.needs for w in ways.values())
        ]
        for one, other in permutations(users, 2):
            if setup := plan.setups.get((machine, plan.families[one], plan.families[other])):
                model.add_setup_time(resource, tasks[one], tasks[other], setup)
    model.set_objective(weight_total_tardiness=1)
    # Alone, one worker has no neighbourhood search, and its schedules are several times as late.
    result = model.solve(
        time_limit=float(seconds), display=False, num_workers=1, interleave_search=True
    )
    for name, task in zip(tasks, result.best.tasks, strict=False):
        print(f"{name},{task.start},{modes[task.mode]}")
    print(FINISHED if result.status == SolveStatus.OPTIMAL else STOPPED)


if __name__ == "__main__":
    main(*sys.argv[1:])
