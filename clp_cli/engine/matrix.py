"""Two-sided integer rows in compressed form."""

from __future__ import annotations

from typing import final

from clp_cli.engine.arithmetic import INFINITY, MAGNITUDE_LIMIT
from clp_cli.engine.arrays import Floats, Ints, Stack


@final
class Matrix:
    """Row r is `lows[r] <= sum <= highs[r]` over the terms from `starts[r]` to `starts[r + 1]`.

    A missing side is plus or minus INFINITY. No variable is in a row twice.
    """

    count: int
    starts: Stack
    variables: Stack
    coefficients: Stack
    lows: Stack
    highs: Stack

    def __init__(self) -> None:
        self.count = 0
        self.starts = Stack()
        self.starts.push(0)
        self.variables = Stack()
        self.coefficients = Stack()
        self.lows = Stack()
        self.highs = Stack()

    def add_term(self, variable: int, coefficient: int) -> None:
        self.variables.push(variable)
        self.coefficients.push(coefficient)

    def end_row(self, low: int, high: int) -> None:
        self.starts.push(self.variables.size)
        self.lows.push(low)
        self.highs.push(high)
        self.count += 1

    def add_row(self, terms: dict[int, int], low: int, high: int) -> None:
        for variable, coefficient in terms.items():
            self.add_term(variable, coefficient)
        self.end_row(low, high)

    def add_row_within(self, terms: dict[int, int], low: int, high: int, reaches: Floats) -> bool:
        """Adds the row unless its terms, at their variables' reach, could be too large."""
        size = 0.0
        variable: int
        for variable, coefficient in terms.items():
            if not -MAGNITUDE_LIMIT < coefficient < MAGNITUDE_LIMIT:
                self.drop_open_row()
                return False
            fitting: int = coefficient
            self.add_term(variable, fitting)
            size += abs(fitting) * reaches[variable]
        if size > 0.499 * MAGNITUDE_LIMIT:
            self.drop_open_row()
            return False
        self.end_row(low, high)
        return True

    def drop_open_row(self) -> None:
        self.variables.size = self.starts.items[self.count]
        self.coefficients.size = self.variables.size

    def terms(self, row: int) -> dict[int, int]:
        span = range(self.starts.items[row], self.starts.items[row + 1])
        return {self.variables.items[term]: self.coefficients.items[term] for term in span}

    def holds(self, values: Ints) -> bool:
        """For values within the variables' bounds."""
        for row in range(self.count):
            activity = 0
            for term in range(self.starts.items[row], self.starts.items[row + 1]):
                activity += self.coefficients.items[term] * values[self.variables.items[term]]
            if not self.lows.items[row] <= activity <= self.highs.items[row]:
                return False
        return True

    def narrow_rows(self, count: int, longest: int) -> list[int]:
        """Among the first so many, the short equalities, and the short rows that nearly are.

        The list is empty unless one of them has a coefficient other than 1 or -1.
        """
        found = []
        is_weighted = False
        for row in range(count):
            is_range = self.lows.items[row] != -INFINITY and self.highs.items[row] != INFINITY
            if is_range and self.length(row) <= longest:
                largest = 0
                for term in range(self.starts.items[row], self.starts.items[row + 1]):
                    largest = max(largest, abs(self.coefficients.items[term]))
                if self.highs.items[row] - self.lows.items[row] <= (largest - 1) >> 1:
                    found.append(row)
                    is_weighted = is_weighted or largest > 1
        return found if is_weighted else []

    def copy_rows(self, source: Matrix, start: int, end: int) -> None:
        for row in range(start, end):
            self.copy_row(source, row)

    def copy_row(self, source: Matrix, row: int) -> None:
        for term in range(source.starts.items[row], source.starts.items[row + 1]):
            self.add_term(source.variables.items[term], source.coefficients.items[term])
        self.end_row(source.lows.items[row], source.highs.items[row])

    def length(self, row: int) -> int:
        return self.starts.items[row + 1] - self.starts.items[row]
