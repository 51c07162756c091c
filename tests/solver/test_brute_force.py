import random

import pytest

from clp_cli.solver import techniques
from clp_cli.solver.interface import VARIABLE_SELECTIONS
from tests.solver.harness import (
    assert_explanations_hold,
    assert_finds_one_of,
    assert_lists,
    assert_matches_brute_force,
    brute_force,
    optimal,
    run,
    seeds,
)
from tests.solver.random_models import small_model


@pytest.mark.parametrize("block", range(4))
def test_solution_sets_and_optima(block):
    for seed in seeds(600):
        assert_matches_brute_force(small_model(10_000 * block + seed))


@pytest.mark.parametrize("technique", sorted(techniques.ALL))
def test_each_technique_alone(technique):
    needed = {"branch and bound"} if technique in (*techniques.CUTS, "diving") else set()
    disabled = techniques.ALL - {technique} - needed
    for seed in seeds(120):
        model = small_model(f"{technique}{seed}", most_points=300)
        expected = optimal(model, brute_force(model))
        assert_finds_one_of(model, expected, disabled=disabled)
        assert_lists(model, expected, disabled=disabled)


def test_explanations():
    rng = random.Random(1)
    models = (small_model(seed, 200)._replace(objective=None) for seed in seeds(500))
    assert sum(assert_explanations_hold(model, rng) for model in models) > 0


@pytest.mark.parametrize("selection", VARIABLE_SELECTIONS)
def test_named_selections_lose_nothing(selection):
    for seed in seeds(60):
        model = small_model(f"{selection}{seed}")
        expected = optimal(model, brute_force(model))
        assert_finds_one_of(model, expected, variable_selection=selection)
        assert_lists(model, expected, variable_selection=selection)


@pytest.mark.parametrize("value", ["min", "max"])
def test_fifo_is_lexicographic(value):
    for seed in seeds(200):
        model = small_model(f"{value}{seed}")._replace(objective=None)
        expected = sorted(brute_force(model), reverse=value == "max")
        named = {"variable_selection": "fifo", "value_selection": value}
        assert run(model, max_solutions=None, **named)[1].found == expected, model
        assert run(model, **named)[1].found == expected[:1], model
