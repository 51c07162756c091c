"""Models whose domains are too wide to step through must be settled with little work."""

import itertools
import random

import pytest

from clp_cli.model import (
    AllDifferent,
    Cardinality,
    Cumulative,
    Element,
    Lexicographic,
    Linear,
    Model,
    Objective,
    Operand,
    Reified,
    Task,
    Variable,
)
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.interface import Monitor, Settings, Verdict
from clp_cli.solver.lowering.passes import Lowering
from clp_cli.solver.unbounded.horizon import within_horizon
from tests.solver.harness import optimal, run, seeds
from tests.solver.unbounded import wide_models

LITTLE = 10**8


def assert_optimum(model, best, **settings):
    outcome, heard = run(model, work_limit=LITTLE, **settings)
    assert (outcome.verdict, heard.warnings) == (Verdict.OPTIMAL, []), model
    assert model.objective.value(heard.found[0]) == best, model


def test_remainder_systems():
    for seed in seeds(20):
        model, least = wide_models.remainder_system(seed)
        assert_optimum(model, least)
        outcome, heard = run(model._replace(objective=None), max_solutions=3, work_limit=LITTLE)
        assert outcome.verdict is Verdict.ENOUGH or heard.warnings, model


@pytest.mark.parametrize("count", [3, 6, 10])
def test_equality_knapsacks(count):
    for seed in seeds(2):
        model = wide_models.frobenius_knapsack(seed, count, 100_000)
        outcome, heard = run(model, work_limit=LITTLE)
        assert (outcome.verdict, heard.warnings) == (Verdict.INFEASIBLE, []), model
        (row,) = model.constraints
        above = model._replace(constraints=[row._replace(rhs=row.rhs + 1)])
        assert run(above, work_limit=LITTLE)[0].verdict is Verdict.ENOUGH, model
        assert run(above, max_solutions=20, work_limit=LITTLE)[0].verdict is not Verdict.STOPPED
        assert_optimum(*wide_models.priced_knapsack(seed, count, 100_000))


def test_a_market_split_is_listed_whole():
    model, planted = wide_models.market_split(1, 4)
    outcome, heard = run(model, max_solutions=None, work_limit=2 * LITTLE)
    assert outcome.verdict is Verdict.EXHAUSTED
    assert tuple(planted) in heard.found


@pytest.mark.parametrize("disabled", [(), ("horizon",), ("horizon", "branch and bound")])
def test_big_m_rows(disabled):
    for seed in seeds(12):
        model, best = wide_models.ordered_tasks(seed, 4 + seed % 3)
        outcome, heard = run(model, work_limit=LITTLE, disabled=frozenset(disabled))
        assert (outcome.verdict, heard.improvements[-1]) == (Verdict.OPTIMAL, best), model
        assert disabled or not heard.warnings


def timed_constraint(rng):
    """Over three times, and a fourth variable from 0 to 1."""
    first, second = rng.sample(range(3), 2)
    relation, number = rng.choice(("<=", "<", "<>", "=", ">=")), rng.randint(-3, 3)
    row = rng.choice(
        (
            Linear((first, second), (1, -1), relation, number),
            Linear((first, second, 3), (2, -2, 3), relation, number),
            Linear((first, 3), (rng.choice((1, -2)), 2), relation, number),
        )
    )
    operands = [Operand(time, rng.randint(-1, 1)) for time in range(3)]
    tasks = [Task(start, Operand(None, rng.randint(1, 3)), None) for start in operands]
    others = (
        Reified(3, row),
        AllDifferent([*operands, Operand(None, number)]),
        Cardinality(range(3), [(number, 0, 0), (number + 1, 0, 1)], 1),
        Lexicographic((first, 3), (second, first), True),
        Element(3, [operands[first], Operand(None, number)], second),
        Cumulative(tasks, Operand(None, rng.randint(1, 2))),
    )
    return row if rng.random() < 0.5 else rng.choice(others)


def test_a_horizon_keeps_a_best_solution():
    narrowed_count = 0
    for seed in range(110):
        rng = random.Random(seed)
        bounds = [rng.choice(((0, None), (2, 10**9), (None, -1), (None, None))) for _ in range(3)]
        variables = [*(Variable("", *pair) for pair in bounds), Variable("", 0, 1)]
        # Brute force cannot follow an objective up to the far bound.
        costs = [rng.choice((0, 0, 1, 0 if v.upper == 10**9 else -1)) for v in variables]
        objective = Objective(range(4), costs)
        model = Model(
            variables, [timed_constraint(rng) for _ in range(rng.randint(1, 4))], objective
        )
        try:
            narrowed = within_horizon(Lowering(model, Control(Settings(), Monitor())), objective)
        except Infeasible:
            continue
        if narrowed is None or narrowed.domains.unbounded():
            continue
        narrowed_count += 1
        ranges = [list(filter(variable.admits, range(-11, 12))) for variable in variables]
        points = itertools.product(*ranges)
        best = optimal(model, [p for p in points if all(c.holds(p) for c in model.constraints)])
        spans = list(zip(narrowed.domains.lower, narrowed.domains.upper, strict=True))
        assert not best or any(
            all(low <= value <= high for value, (low, high) in zip(point, spans, strict=True))
            for point in best
        ), model
    assert narrowed_count > 25


def test_a_bound_that_rests_on_the_working_limit_says_so():
    split, _ = wide_models.market_split(2, 6)
    count = len(split.variables)
    rows = [
        Linear((*row.variables, count), (*row.coefficients, 1), ">=", row.rhs)
        for row in split.constraints
    ]
    rows += [row._replace(relation="<=") for row in split.constraints]
    model = Model([*split.variables, Variable("short")], rows, Objective((count,), (1,)))
    outcome, heard = run(model, work_limit=3 * 10**6)
    assert (outcome.verdict, outcome.best_bound, heard.warnings) == (Verdict.STOPPED, 0, [])
    idle = [*model.variables, Variable("idle")]
    loose = model._replace(
        variables=idle, constraints=[*rows, Linear((count + 1, 0, count), (1, -1, -2), ">=", 0)]
    )
    outcome, heard = run(loose, work_limit=3 * 10**6)
    assert outcome.best_bound == 0
    assert heard.warnings[0].startswith("This bound holds for values up to 1e+09")
