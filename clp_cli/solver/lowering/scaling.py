"""From exact rational rows to integer ones."""

import math
from collections.abc import Sequence
from fractions import Fraction

from clp_cli.base.errors import DataError
from clp_cli.model import Linear, Number, Origin
from clp_cli.solver.lowering.program import OPEN, Disequality, Row, Terms, summed

#: Far beyond any real number, and far below a missing side.
_LARGEST = 1 << 1200


def too_large(origin: Origin) -> DataError:
    return DataError(
        f"{origin or 'a constraint'}: its numbers, times the bounds of its variables, are too large"
        " for the solver's 64-bit integers. Tighten the bounds or use larger units."
    )


def integer_terms(
    variables: Sequence[int], coefficients: Sequence[Number], origin: Origin
) -> tuple[Terms, int]:
    """The terms times the least multiplier that makes them whole, and that multiplier."""
    scale = 1
    if set(map(type, coefficients)) - {int}:
        scale = math.lcm(*(coefficient.denominator for coefficient in coefficients))
        coefficients = [c.numerator * (scale // c.denominator) for c in coefficients]
    whole: Sequence[int] = coefficients  # type: ignore[assignment]
    terms = dict(zip(variables, whole, strict=True))
    if len(terms) < len(variables) or 0 in whole:
        terms = summed(zip(variables, whole, strict=True))
    if terms and max(map(abs, whole)) > _LARGEST:
        raise too_large(origin)
    return terms, scale


def integer_row(linear: Linear) -> Row | Disequality:
    """The same constraint over integers. Strict relations become weak ones."""
    terms, scale = integer_terms(linear.variables, linear.coefficients, linear.origin)
    rhs: Number = linear.rhs * scale
    divisor = math.gcd(*terms.values())
    if divisor > 1:
        terms = {variable: coefficient // divisor for variable, coefficient in terms.items()}
        rhs = Fraction(rhs, divisor)
    if not -_LARGEST < rhs < _LARGEST:
        raise too_large(linear.origin)
    floor, ceiling = math.floor(rhs), math.ceil(rhs)
    match linear.relation:
        case "<=":
            low, high = -OPEN, floor
        case ">=":
            low, high = ceiling, OPEN
        case "=":
            low, high = ceiling, floor
        case "<":
            low, high = -OPEN, ceiling - 1
        case ">":
            low, high = floor + 1, OPEN
        case _:
            if floor == ceiling:
                return Disequality(terms, floor, linear.origin)
            low, high = -OPEN, OPEN
    return Row(terms, low, high, linear.origin)


def residues(row: Row) -> list[tuple[int, int, int]]:
    """For `a x + b y = c`, each variable with the residue and modulus that its values must have."""
    if row.low != row.high or len(row.terms) != 2 or math.gcd(*row.terms.values()) != 1:
        return []
    pairs = list(row.terms.items())
    return [
        (variable, row.low * pow(coefficient, -1, abs(other)) % abs(other), abs(other))
        for (variable, coefficient), (_, other) in (pairs, pairs[::-1])
        if abs(other) > 1
    ]
