"""Seeded small models with the structures that become clauses, channels and cores."""

import itertools
import random

from clp_cli.model import (
    AllDifferent,
    Element,
    Extensional,
    Linear,
    Model,
    Objective,
    Operand,
    Reified,
    Variable,
)


def _with_objective(rng, variables, constraints):
    costs = [rng.choice((0, 1, 1, 2, 5, -1, -3)) for _ in variables]
    objective = Objective(range(len(variables)), costs, rng.random() < 0.3)
    return Model(variables, constraints, objective if rng.random() < 0.6 else None)


def _variable(rng, widest):
    lower = rng.choice((0, 0, 1, -1, -2))
    return Variable("x", lower, lower + rng.randint(0, widest))


def indexed_model(seed):
    """An ELEMENT whose selector is worked out from one or two of the variables."""
    rng = random.Random(seed)
    variables = [_variable(rng, 2) for _ in range(4)]
    digits = rng.sample(range(4), rng.randint(1, 2))
    strides = [rng.choice((1, -1)) * size for size in rng.choice(((1, 3), (1, 2), (2, 1), (3, 1)))]
    terms = list(zip(digits, strides, strict=False))
    least = sum(min(c * variables[v].lower, c * variables[v].upper) for v, c in terms)
    sign = rng.choice((1, -1))
    weights = [sign, *(-sign * c for _, c in terms)]
    constraints = [Linear((4, *digits), weights, "=", sign * (rng.randint(0, 2) - least))]
    variables.append(Variable("place", rng.randint(0, 2), rng.randint(4, 7)))
    entries = [
        Operand(rng.choice((0, 1, 2, 3, 3, None)), rng.choice((0, 0, 0, 1, -1)))
        for _ in range(rng.randint(3, 7))
    ]
    constraints.append(Element(4, entries, rng.randrange(5)))
    if rng.random() < 0.4:
        constraints.append(AllDifferent([Operand(each) for each in rng.sample(range(4), 2)]))
    return _with_objective(rng, variables, constraints)


def tables_model(seed):
    """Tables that forbid a few boxes of values, on domains with holes."""
    rng = random.Random(seed)
    variables = [_variable(rng, rng.choice((1, 1, 3))) for _ in range(5)]
    domains = [range(each.lower, each.upper + 1) for each in variables]
    tables = []
    for _ in range(rng.randint(1, 4)):
        scope = rng.sample(range(5), rng.randint(1, 4))
        rows = set(itertools.product(*(domains[each] for each in scope)))
        for _ in range(rng.randint(1, 3)):
            sides = (rng.sample(domains[it], rng.randint(1, len(domains[it]))) for it in scope)
            rows = rows - set(itertools.product(*sides)) or rows
        tables.append(Extensional(scope, frozenset(rows)))
    return _with_objective(rng, variables, tables)


def penalty_model(seed):
    """Costs that clash in overlapping sets, so that cores share variables and nest."""
    rng = random.Random(seed)
    variables = [Variable("x", 0, 1) for _ in range(rng.randint(3, 6))]
    variables += [_variable(rng, 4), _variable(rng, 2)]
    count, rows = len(variables), []
    for _ in range(rng.randint(3, 12)):
        chosen = rng.sample(range(count), rng.randint(2, 3))
        least = sum(variables[each].lower for each in chosen)
        rows.append(Linear(chosen, [1] * len(chosen), ">=", least + rng.choice((1, 1, 1, 2))))
    if rng.random() < 0.5:
        rows.append(Reified(0, Linear((count - 2,), (1,), rng.choice(("<=", "=", "<>")), 1)))
    costs = [rng.choice((1, 1, 2, 3, 7, 100, -1)) for _ in variables]
    return Model(variables, rows, Objective(range(count), costs))


LOGIC_MODELS = (indexed_model, tables_model, penalty_model)
