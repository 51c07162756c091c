import random
from array import array
from fractions import Fraction

from clp_cli.engine.matrix import Matrix
from clp_cli.engine.plain_rows import PlainRows
from clp_cli.model import Linear
from clp_cli.solver.lowering.program import Row
from clp_cli.solver.lowering.scaling import integer_row


def test_a_row_is_taken_as_scaling_would_give_it_or_not_at_all():
    rng = random.Random(1)
    numbers = (1, -1, 2, -4, 6, 6, 12, 0, Fraction(3, 2), 2**40, -(2**60), 2**64)
    matrix, reaches = Matrix(), array("d", [1, 1, 5, 100, 1e9, 1e17])
    plain = PlainRows(matrix, reaches)
    for _ in range(3000):
        variables = rng.choices(range(6), k=rng.randint(0, 3))
        relation = rng.choice(("<=", ">=", "=", "<", "<>"))
        linear = Linear(
            variables, rng.choices(numbers, k=len(variables)), relation, rng.choice(numbers)
        )
        before = matrix.count, matrix.variables.size
        if plain.add(*linear[:4]):
            taken, expected = Row.of(matrix, matrix.count - 1), integer_row(linear)
            assert (taken.terms, taken.low, taken.high) == (
                expected.terms,
                expected.low,
                expected.high,
            )
            assert sum(abs(c) * reaches[v] for v, c in taken.terms.items()) < 2**60
        else:
            assert (matrix.count, matrix.variables.size) == before
    assert matrix.count > 200
