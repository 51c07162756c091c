"""Components, restarts and narrowing: searches that go on in a program derived from the first."""

import random
from fractions import Fraction

import pytest

from clp_cli.engine import is_compiled
from clp_cli.model import Linear, Model, Objective, Variable
from clp_cli.solver.interface import Verdict
from clp_cli.solver.search import narrowing, portfolio
from clp_cli.solver.search.choice import general_strategies
from clp_cli.solver.search.strategies.components import Components
from tests.solver.harness import (
    assert_finds_one_of,
    assert_strategy_decides,
    brute_force,
    optimal,
    run,
    seeds,
)
from tests.solver.random_models import knapsack_model, separable_model, symmetric_model


@pytest.mark.usefixtures("short_slices")
def test_components_alone_match_brute_force():
    decided = []
    for model in map(separable_model, seeds(400)):

        def choose(part, seed, model=model):
            return general_strategies(part, model, seed)

        decided.append(assert_strategy_decides(model, lambda state: Components(state, 0, choose)))
    assert sum(decided) > len(decided) / 2


@pytest.mark.skipif(not is_compiled(), reason="too slow when interpreted")
def test_independent_knapsacks_cost_their_sum_and_not_their_product():
    rng = random.Random(1)
    variables, rows, values, best = [], [], [], 0
    for _ in range(40):
        weights = [rng.randint(20, 99) for _ in range(18)]
        own = range(len(variables), len(variables) + len(weights))
        variables += [Variable(f"x{place}", 0, 1) for place in own]
        values += [weight + rng.randint(5, 15) for weight in weights]
        rows.append(Linear(own, weights, "<=", sum(weights) // 2))
        by_room = [0] * (rows[-1].rhs + 1)
        for weight, value in zip(weights, values[own.start :], strict=True):
            by_room[weight:] = map(max, by_room[weight:], [v + value for v in by_room[:-weight]])
        best += by_room[-1]
    model = Model(variables, rows, Objective(range(len(values)), values, maximize=True))
    outcome, heard = run(model, tolerance=0, work_limit=300_000_000)
    assert (outcome.verdict, heard.improvements[-1]) == (Verdict.OPTIMAL, best)
    assert min(heard.bounds) == best


@pytest.mark.usefixtures("short_slices")
@pytest.mark.parametrize("make", [knapsack_model, separable_model, symmetric_model])
def test_a_restart_at_any_moment_loses_nothing(make, monkeypatch):
    rng, restarts = random.Random(1), []

    def is_due(self):
        restarts.append(self.current.program.is_linear and rng.random() < 0.3)
        return restarts[-1]

    monkeypatch.setattr(portfolio, "_FIRST_RESTART", 100)
    monkeypatch.setattr(portfolio.Portfolio, "is_restart_due", is_due)
    for model in map(make, seeds(200)):
        assert_finds_one_of(model, optimal(model, brute_force(model)), preprocess=False)
        assert_finds_one_of(model, optimal(model, brute_force(model)))
    assert any(restarts)


def priced_cover(seed):
    """Unbounded amounts with long fractional prices meet demands. No best amount is above 6."""
    rng = random.Random(seed)
    count = 3
    rows = [
        Linear(range(count), [rng.randint(5, 20) for _ in range(count)], ">=", rng.randint(15, 30))
        for _ in range(2)
    ]
    prices = [Fraction(rng.randint(10**14, 10**15), 10**13) for _ in range(count)]
    variables = [Variable(f"x{place}", 0, None) for place in range(count)]
    return Model(variables, rows, Objective(range(count), prices))


@pytest.mark.usefixtures("short_slices")
def test_narrowing_by_the_best_solution_keeps_the_optimum(monkeypatch):
    raised = []
    monkeypatch.setattr(narrowing, "_FIRST_CHECK", 0)
    initialise = narrowing.Narrowed.__init__
    monkeypatch.setattr(
        narrowing.Narrowed, "__init__", lambda *arguments: raised.append(initialise(*arguments))
    )
    for model in map(priced_cover, seeds(60)):
        boxed = model._replace(variables=[v._replace(upper=6) for v in model.variables])
        assert_finds_one_of(model, optimal(model, brute_force(boxed)))
    assert raised


@pytest.mark.skipif(not is_compiled(), reason="too slow when interpreted")
@pytest.mark.parametrize("upper", [None, 40])
def test_the_bound_of_a_fractional_objective_is_at_least_the_lps(upper):
    """Each price is its column times the duals, and more for half of them, which fixes the LP."""
    rng = random.Random(3)
    count = 60
    columns = [[rng.randint(100, 999) for _ in range(25)] for _ in range(count)]
    duals = [Fraction(rng.randint(10**9, 10**10), 10**12) for _ in columns[0]]
    point = [Fraction(rng.randint(100, 999), 100) * (place < 25) for place in range(count)]
    prices = [
        sum(map(Fraction.__mul__, duals, column)) + Fraction(place >= 25, 1000)
        for place, column in enumerate(columns)
    ]
    rows = [Linear(range(count), weights, ">=", 0) for weights in zip(*columns, strict=True)]
    rows = [row._replace(rhs=row.activity(point)) for row in rows]
    variables = [Variable(f"x{place}", 0, upper) for place in range(count)]
    model = Model(variables, rows, Objective(range(count), prices))
    outcome, heard = run(model, work_limit=60_000_000)
    assert outcome.verdict is Verdict.STOPPED and not heard.warnings
    relaxed = model.objective.value(point)
    assert relaxed * (1 - Fraction(1, 10**6)) <= outcome.best_bound <= heard.improvements[-1]
