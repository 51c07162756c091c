"""The CP-SAT oracle is only worth trusting if it agrees with brute force."""

import itertools
import random
from fractions import Fraction

import pytest

from clp_cli.model import Cumulative, Linear, Model, Objective, Operand, Reified, Task
from clp_cli.model.check import violations
from clp_cli.model.constraints.linear import COMPARISONS
from tests.oracles.random_globals import MAKERS, small_variables


def linear(rng, variables):
    chosen = rng.choices(range(len(variables)), k=rng.randint(0, 3))
    coefficients = [Fraction(rng.randint(-6, 6), rng.randint(1, 3)) for _ in chosen]
    return Linear(chosen, coefficients, rng.choice(list(COMPARISONS)), rng.randint(-2, 2))


def reified(rng, variables):
    return Reified(rng.randrange(len(variables)), linear(rng, variables))


def cumulative(rng, variables):
    def operand():
        return Operand(rng.choice([None, *range(len(variables))]), rng.randint(0, 2))

    tasks = []
    for _ in range(rng.randint(1, 3)):
        parts = [operand() for _ in range(4)]
        parts[rng.randrange(3)] = None
        tasks.append(Task(*parts, presence=rng.choice((None, None, 0))))
    return Cumulative(tasks, operand())


@pytest.mark.parametrize("maker", [linear, reified, cumulative, *MAKERS])
def test_oracle_matches_brute_force(maker):
    cpsat = pytest.importorskip("tests.oracles.cpsat")
    for seed in range(25):
        rng = random.Random(seed)
        variables = small_variables(rng, 4)
        objective = Objective([0, 1], [Fraction(1, 2), -1], seed % 2 == 0, 3)
        model = Model(variables, [maker(rng, variables)], objective if seed % 3 == 0 else None)
        box = itertools.product(*(range(v.lower, v.upper + 1) for v in variables))
        expected = [values for values in box if not violations(model, values)]
        if model.objective and expected:
            best = (max if objective.maximize else min)(map(objective.value, expected))
            expected = [values for values in expected if objective.value(values) == best]
            assert cpsat.optimum(model) == best, model
        assert cpsat.all_solutions(model) == expected, model
