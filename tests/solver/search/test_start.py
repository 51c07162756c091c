import random

import pytest

from clp_cli.model import Linear, Model, Objective, Variable
from tests.solver.harness import assert_finds_one_of, assert_lists, brute_force, optimal, run, seeds
from tests.solver.random_models import knapsack_model, small_model


@pytest.mark.usefixtures("short_slices")
@pytest.mark.parametrize("make", [small_model, knapsack_model])
def test_no_start_changes_the_verdict_or_the_solutions(make):
    rng = random.Random(1)
    for model in map(make, seeds(200)):
        solutions = brute_force(model)
        near = rng.choice(solutions or [[0] * len(model.variables)])
        odd = [rng.choice((value, value, None, value + 1, -(10**30))) for value in near]
        for start in (list(near), odd):
            assert_finds_one_of(model, optimal(model, solutions), start=start)
            assert_lists(model, optimal(model, solutions), start=start)


def assignment(size):
    cells = range(size * size)
    lines = [cells[at * size : (at + 1) * size] for at in range(size)]
    rows = [
        Linear(g, [1] * size, "=", 1) for g in (*lines, *(cells[at::size] for at in range(size)))
    ]
    return Model([Variable(f"x{cell}", 0, 1) for cell in cells], rows)


def shuffled_start(size):
    places = random.Random(2).sample(range(size), size)
    return [int(places[cell // size] == cell % size) for cell in range(size * size)]


def test_a_start_that_holds_is_the_first_solution():
    start = shuffled_start(8)
    costs = random.Random(3).choices(range(100), k=len(start))
    model = assignment(8)._replace(objective=Objective(range(len(costs)), costs))
    improvements = run(model, start=start)[1].improvements
    assert improvements[0] == model.objective.value(start) > improvements[-1]


@pytest.mark.parametrize("flaw", ["partial", "infeasible"])
def test_a_flawed_start_is_followed_as_far_as_it_holds(flaw):
    model, start = assignment(8), shuffled_start(8)
    ones = [cell for cell, value in enumerate(start) if value]
    if flaw == "partial":
        start = [1 if cell in ones[2:] else None for cell in range(len(start))]
    else:
        model.constraints.append(Linear([ones[0]], [1], "=", 0))
    (found,) = run(model, start=start)[1].found
    assert sum(found[cell] for cell in ones) >= 6
    (unguided,) = run(model)[1].found
    assert sum(unguided[cell] for cell in ones) < 4
