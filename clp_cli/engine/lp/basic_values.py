"""The values of the basic variables, and the choice of the one that is to leave the basis."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Floats, Ints, floats, ints
from clp_cli.engine.lp.work_vector import WorkVector

_PRIMAL_TOLERANCE: Final = 1e-7
_LEAST_WEIGHT: Final = 1e-4


@final
class BasicValues:
    # By row.
    values: Floats
    lower: Floats
    upper: Floats
    #: The squared norm of the row of the basis's inverse (Forrest and Goldfarb, 1992).
    weights: Floats
    #: The square of how far the value is outside its bounds.
    _violations: Floats
    _is_listed: Ints

    #: Every violated row, and some that no longer are.
    _listed: Ints
    listed_count: int

    def __init__(self, count: int) -> None:
        self.values = floats(count, 0.0)
        self.lower = floats(count, 0.0)
        self.upper = floats(count, 0.0)
        self.weights = floats(count, 1.0)
        self._violations = floats(count, 0.0)
        self._is_listed = ints(count, 0)
        self._listed = ints(count + 1, 0)
        self.listed_count = 0

    def copy_from(self, source: BasicValues) -> None:
        self.values[:] = source.values
        self.lower[:] = source.lower
        self.upper[:] = source.upper
        self.weights[:] = source.weights
        self._violations[:] = source._violations
        self._is_listed[:] = source._is_listed
        self._listed[:] = source._listed
        self.listed_count = source.listed_count

    def place(self, row: int, value: float, lower: float, upper: float) -> None:
        self.lower[row] = lower
        self.upper[row] = upper
        self._set(row, value)

    def _set(self, row: int, value: float) -> None:
        self.values[row] = value
        violation = max(self.lower[row] - value, value - self.upper[row])
        if violation > _PRIMAL_TOLERANCE:
            self._violations[row] = violation * violation
            if not self._is_listed[row]:
                self._is_listed[row] = 1
                self._listed[self.listed_count] = row
                self.listed_count += 1
        else:
            self._violations[row] = 0.0

    def subtract(self, step: float, column: WorkVector) -> None:
        for place in range(column.count):
            row = column.indices[place]
            self._set(row, self.values[row] - step * column.values[row])

    def steepest(self) -> int:
        """The row with the largest violation for its weight, or -1."""
        best = -1
        best_score = 0.0
        kept = 0
        for place in range(self.listed_count):
            row = self._listed[place]
            violation = self._violations[row]
            self._listed[kept] = row
            self._is_listed[row] = violation > 0.0
            kept += violation > 0.0
            if violation > best_score * self.weights[row]:
                best = row
                best_score = violation / self.weights[row]
        self.listed_count = kept
        return best

    def update_weights(self, row: int, weight: float, column: WorkVector, edge: WorkVector) -> None:
        """`edge` is the solve of the leaving row of the inverse, whose weight is given."""
        inverse = 1.0 / column.values[row]
        for place in range(column.count):
            other = column.indices[place]
            ratio = column.values[other] * inverse
            changed = self.weights[other] + ratio * (ratio * weight - 2.0 * edge.values[other])
            self.weights[other] = max(changed, _LEAST_WEIGHT)
        self.weights[row] = max(weight * inverse * inverse, _LEAST_WEIGHT)
