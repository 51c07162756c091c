"""Seeded random rows."""

from fractions import Fraction

from clp_cli.model import Linear

RELATIONS = ("=", "<=", ">=", "<>", "<", ">")


def random_row(generator, count, *, coefficients=(-2, -1, -1, 1, 1, 2), reach=3):
    variables = generator.choices(range(count), k=generator.randint(1, 3))
    rhs = generator.randint(-reach, reach) + generator.choice((0, 0, 0, Fraction(1, 2)))
    weights = generator.choices(coefficients, k=len(variables))
    return Linear(variables, weights, generator.choice(RELATIONS), rhs)
