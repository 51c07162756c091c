"""Core-guided search, and local search on a model's own constraints."""

import random

import pytest

from clp_cli.engine.arithmetic import Random
from clp_cli.model import AllDifferent, Cardinality, Element, Linear, Model, Operand, Variable
from clp_cli.model.check import violations
from clp_cli.solver import techniques
from clp_cli.solver.control import Infeasible
from clp_cli.solver.interface import Verdict
from clp_cli.solver.search.local_model import LocalModel, Unsuitable
from clp_cli.solver.search.strategies.cores import CoreGuidedSearch, suits_cores
from clp_cli.solver.search.strategies.forecast import BoundForecast
from clp_cli.solver.search.strategies.local_search import LocalSearch
from tests.fuzz.cores import global_model
from tests.solver.harness import assert_strategy_decides, brute_force, run, seeds, state_of
from tests.solver.logic_models import LOGIC_MODELS, penalty_model
from tests.solver.random_models import knapsack_model, medium_model, small_model


def has_cores(model):
    try:
        return suits_cores(state_of(model))
    except Infeasible:
        return False


@pytest.mark.usefixtures("short_slices")
@pytest.mark.parametrize("make", [penalty_model, knapsack_model])
def test_cores_alone_prove_the_optimum(make):
    models = list(filter(has_cores, map(make, seeds(300))))
    assert models
    for model in models:
        assert assert_strategy_decides(model, lambda state: CoreGuidedSearch(state, 0))


def test_cores_agree_with_the_other_strategies_on_larger_models():
    decided = 0
    for model in filter(has_cores, map(medium_model, seeds(60))):
        state = state_of(model)
        cores = CoreGuidedSearch(state, 0)
        while not (state.is_settled or cores.is_retired) and cores.work < 3_000_000:
            cores.work += cores.advance(100_000)
        best = run(model, tolerance=0, disabled=frozenset({"cores"}))[1].improvements[-1:]
        if state.is_settled:
            decided += 1
            assert best == ([state.goal.scale.value(state.best_cost)] if state.best else [])
        elif best:
            assert state.least_cost() <= state.goal.scale.cost(best[0])
    assert decided or len(seeds(60)) < 60


def test_a_climb_is_forecast_to_end_only_while_the_bound_rises():
    climb = BoundForecast(0)
    for doubling in range(1, 9):
        climb.note(2**doubling, 10 * doubling, 89)
    rising = climb.work_left
    climb.note(2**11, 80, 89)
    assert rising < 2**12 < climb.work_left == float("inf")


def local_search_on(model, seed):
    local = LocalModel(model, lambda steps: None)
    list(local.translate())
    if local.left_out:
        raise Unsuitable
    return local.start(Random(seed))


@pytest.mark.parametrize(
    "make", [*LOGIC_MODELS, small_model, lambda seed: global_model(random.Random(seed))]
)
def test_local_search_sees_no_excess_only_in_a_solution(make):
    feasible = found = 0
    for seed in seeds(200):
        model = make(seed)
        try:
            network, search = local_search_on(model, seed)
        except Unsuitable:
            continue
        feasible += bool(brute_force(model))
        if search.run(100_000):
            found += 1
            assert not violations(model, list(network.values)[: len(model.variables)]), model
    assert found >= 0.9 * feasible > 0


def car_line(cars):
    """Every third car at the most has each option, and a third of the cars have each."""
    variables = [Variable("class", 1, 3)] * cars + [Variable("fitted", 0, 1)] * (2 * cars)
    constraints = [Cardinality(range(cars), [(kind, cars // 3, cars // 3) for kind in (1, 2, 3)])]
    for option in (1, 2):
        entries = [Operand(None, int(kind == option)) for kind in (1, 2, 3)]
        constraints += [Element(car, entries, option * cars + car) for car in range(cars)]
        windows = (range(option * cars + at, option * cars + at + 3) for at in range(cars - 2))
        constraints += [Linear(window, (1, 1, 1), "<=", 1) for window in windows]
    return Model(variables, constraints)


def queens(size):
    lines = ([Operand(row, slope * row) for row in range(size)] for slope in (0, 1, -1))
    return Model([Variable("queen", 1, size)] * size, list(map(AllDifferent, lines)))


@pytest.mark.usefixtures("short_slices")
@pytest.mark.parametrize("model", [car_line(12), queens(20)])
@pytest.mark.parametrize("preprocess", [True, False])
def test_local_search_alone_hands_the_engine_a_solution(model, preprocess):
    state = state_of(model, preprocess=preprocess)
    search = LocalSearch(state, 0, model)
    while not search.is_retired and state.best is None:
        search.advance(10_000)
    assert not violations(model, state.program.model_values(state.best))


@pytest.mark.usefixtures("short_slices")
def test_local_search_proves_nothing():
    disabled = techniques.ALL - {"local search"}
    assert run(queens(3), disabled=disabled)[0].verdict is Verdict.INFEASIBLE
