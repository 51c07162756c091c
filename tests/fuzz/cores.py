"""The small bounded models at the heart of each case, which brute force can solve."""

import math

from clp_cli.model import Cumulative, Linear, Model, Objective, Operand, Task, Variable
from tests.oracles.random_globals import MAKERS, small_variables
from tests.solver.logic_models import LOGIC_MODELS
from tests.solver.random_models import covering_model, knapsack_model, small_model

MOST_POINTS = 200


def cumulative(rng, variables):
    def part(least, most):
        if rng.random() < 0.2:
            return Operand(rng.randrange(len(variables)))
        return Operand(None, rng.randint(least, most))

    starts = [Operand(rng.randrange(len(variables)), rng.randint(0, 1)) for _ in range(4)]
    tasks = [Task(start, part(0, 3), None, part(1, 2)) for start in starts[: rng.randint(2, 4)]]
    return Cumulative(tasks, part(1, 3))


def _objective(rng, variables):
    if rng.random() < 0.4:
        return None
    costs = [rng.choice((0, 1, 1, 2, -1, -3)) for _ in variables]
    return Objective(range(len(variables)), costs, rng.random() < 0.3)


def _difference(rng, count):
    pair = rng.sample(range(count), 2)
    return Linear(pair, (1, -1), rng.choice(("<=", "<=", "<", "<>", "=")), rng.randint(-2, 2))


def global_model(rng):
    variables = small_variables(rng, rng.randint(2, 6))
    while math.prod(v.upper - v.lower + 1 for v in variables) > MOST_POINTS:
        variables.pop()
    makers = rng.choices((*MAKERS, cumulative, cumulative), k=rng.randint(1, 2))
    constraints = [make(rng, variables) for make in makers]
    constraints += [_difference(rng, len(variables)) for _ in range(rng.randint(0, 2))]
    return Model(variables, constraints, _objective(rng, variables))


def big_m_model(rng):
    """Three times, and either-or rows between them."""
    variables = [Variable(f"s{task}", 0, 2) for task in range(3)]
    rows = [_difference(rng, 3) for _ in range(rng.randint(0, 2))]
    for pair in rng.sample([(0, 1), (0, 2), (1, 2)], rng.randint(1, 3)):
        big, switch = rng.choice((5, 1000, 10**6, 10**10)), len(variables)
        variables.append(Variable(f"y{switch}", 0, 1))
        rows.append(Linear((*pair, switch), (1, -1, big), "<=", big - rng.randint(1, 2)))
        rows.append(Linear((*pair, switch), (-1, 1, -big), "<=", -rng.randint(0, 2)))
    return Model(variables, rows, _objective(rng, variables))


def equality_model(rng):
    variables = [Variable(f"x{place}", 0, rng.randint(1, 3)) for place in range(rng.randint(2, 4))]
    point = [rng.randint(0, variable.upper) for variable in variables]
    rows = []
    for _ in range(rng.randint(1, 2)):
        size = rng.choice((9, 1000, 10**6))
        weights = [rng.choice((1, 1, -1)) * rng.randint(1, size) for _ in variables]
        row = Linear(range(len(variables)), weights, "=", 0)
        rows.append(row._replace(rhs=row.activity(point) + rng.choice((0, 0, 0, 1))))
    return Model(variables, rows, _objective(rng, variables))


def core_model(rng):
    seed = rng.randrange(10**9)
    makers = {
        lambda: small_model(seed, MOST_POINTS): 6,
        lambda: knapsack_model(seed, 2 * MOST_POINTS): 2,
        lambda: covering_model(seed): 1,
        lambda: global_model(rng): 7,
        lambda: rng.choice(LOGIC_MODELS)(seed): 5,
        lambda: big_m_model(rng): 2,
        lambda: equality_model(rng): 2,
    }
    return rng.choices(list(makers), list(makers.values()))[0]()
