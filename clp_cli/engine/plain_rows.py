"""Takes a model's constraints straight to a matrix, where they need no scaling or splitting."""

from __future__ import annotations

from collections.abc import Sequence
from typing import final

from clp_cli.engine.arithmetic import INFINITY, MAGNITUDE_LIMIT, ceil_div, floor_div, gcd
from clp_cli.engine.arrays import Floats, Ints, ints
from clp_cli.engine.matrix import Matrix


@final
class PlainRows:
    _matrix: Matrix
    #: By variable, the largest size of its values, and the latest attempt that it was in.
    _reaches: Floats
    _seen_in: Ints
    _attempt: int

    def __init__(self, matrix: Matrix, reaches: Floats) -> None:
        self._matrix = matrix
        self._reaches = reaches
        self._seen_in = ints(len(reaches), 0)
        self._attempt = 0

    def add(
        self, variables: Sequence[int], coefficients: Sequence[object], relation: str, rhs: object
    ) -> bool:
        """False, with nothing added, unless all is whole and small and no variable recurs."""
        matrix = self._matrix
        has_low: bool = relation == ">=" or relation == "="
        has_high: bool = relation == "<=" or relation == "="
        if not (has_low or has_high) or type(rhs) is not int or abs(rhs) > MAGNITUDE_LIMIT >> 1:
            return False
        side: int = rhs
        divisor = self._add_terms(variables, coefficients)
        if divisor == 0 or (has_low and has_high and side % divisor != 0):
            matrix.drop_open_row()
            return False
        if divisor > 1:
            for term in range(matrix.starts.items[matrix.count], matrix.coefficients.size):
                matrix.coefficients.items[term] //= divisor
        matrix.end_row(
            ceil_div(side, divisor) if has_low else -INFINITY,
            floor_div(side, divisor) if has_high else INFINITY,
        )
        return True

    def _add_terms(self, variables: Sequence[int], coefficients: Sequence[object]) -> int:
        """Returns their greatest common divisor, or 0 if they are not plain."""
        self._attempt += 1
        divisor = 0
        size = 0.0
        for place in range(len(variables)):
            variable: int = variables[place]
            given = coefficients[place]
            if type(given) is not int or not -MAGNITUDE_LIMIT < given < MAGNITUDE_LIMIT:
                return 0
            coefficient: int = given
            if coefficient == 0 or self._seen_in[variable] == self._attempt:
                return 0
            self._seen_in[variable] = self._attempt
            self._matrix.add_term(variable, coefficient)
            size += abs(coefficient) * self._reaches[variable]
            if divisor != 1:
                divisor = gcd(divisor, max(coefficient, -coefficient))
        return 0 if size > 0.499 * MAGNITUDE_LIMIT else divisor
