"""Machines written as big-M rows are recognised, and lose no solution by it."""

from itertools import combinations
from random import Random

from clp_cli.model import Linear, Model, Objective, Variable
from clp_cli.solver.control import Control
from clp_cli.solver.interface import Monitor, Settings
from clp_cli.solver.lowering.passes import Lowering
from clp_cli.solver.lowering.presolve.machines import Machines
from tests.solver.harness import run, seeds


def shop(rng, count, machines, horizon, *, is_irregular):
    """An irregular shop has set-up times, missing pairs, and M that may be too small."""
    durations = [rng.randint(1, 3) for _ in range(count)]
    variables = [Variable(f"s{k}", rng.randint(-1, 1), horizon) for k in range(count)]
    variables.append(Variable("last", 0, horizon + 3))
    rows = [Linear((count, k), (1, -1), ">=", durations[k]) for k in range(count)]
    rows += [
        Linear((k + 1, k), (1, -1), ">=", durations[k])
        for k in range(count - 1)
        if rng.random() < 0.3
    ]
    for a, b in combinations(range(count), 2):
        if (b - a) % machines or (is_irregular and rng.random() < 0.05):
            continue
        a, b = rng.sample((a, b), 2)
        big = horizon + rng.randint(-3 * is_irregular, 3) + 5
        first, second = (durations[k] + (is_irregular and rng.random() < 0.2) for k in (a, b))
        switch = len(variables)
        variables.append(Variable(f"y{switch}", 0, 1))
        rows.append(Linear((a, b, switch), (1, -1, big), "<=", big - first))
        rows.append(Linear((a, b, switch), (1, -1, big), ">=", second))
    return Model(variables, rows, Objective([count], [1]))


def machines_in(model):
    program, _ = Lowering(model, Control(Settings(), Monitor())).lower(0, keeps_solutions=False)
    found = [part for part in program.extensions if isinstance(part, Machines)]
    is_whole = any(part.precedences is not None for part in found)
    return [sorted(machine) for part in found for machine in part.machines], is_whole


def test_each_machine_is_found():
    model = shop(Random(1), 10, 2, 40, is_irregular=False)
    machines, whole = machines_in(model)
    assert sorted(machines) == [[0, 2, 4, 6, 8], [1, 3, 5, 7, 9]] and whole
    budget = Linear((0, 1, 2, 3), (1, 2, 3, 4), "<=", 150)
    assert machines_in(model._replace(constraints=[*model.constraints, budget])) == (
        machines,
        False,
    )


def test_whole_solution_sets_are_those_of_the_rows_alone():
    feasible = 0
    for seed in seeds(80):
        rng = Random(seed)
        model = shop(rng, rng.randint(4, 5), 1, rng.randint(5, 8), is_irregular=seed % 2)
        model = model._replace(objective=None)
        expected = sorted(run(model, max_solutions=None, preprocess=False)[1].found)
        assert sorted(run(model, max_solutions=None)[1].found) == expected, model
        feasible += bool(expected)
    assert feasible >= len(seeds(80)) // 4


def test_the_optimum_is_that_of_the_rows_alone():
    for seed in seeds(60):
        rng = Random(seed)
        model = shop(rng, rng.randint(8, 11), 2, rng.randint(9, 30), is_irregular=seed % 2)
        found = [run(model, preprocess=preprocess)[1].found for preprocess in (True, False)]
        ours, plain = ([model.objective.value(values) for values in each] for each in found)
        assert ours == plain, model


def test_a_busy_machine_is_proven_without_trying_its_orders():
    model = shop(Random(2), 25, 1, 100, is_irregular=False)
    assert run(model, work_limit=10**8)[0].verdict.name == "OPTIMAL"
