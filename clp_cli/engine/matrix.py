"""Two-sided integer rows in compressed form."""

from __future__ import annotations

from typing import final

from clp_cli.engine.arrays import Stack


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

    def copy_row(self, source: Matrix, row: int) -> None:
        for term in range(source.starts.items[row], source.starts.items[row + 1]):
            self.add_term(source.variables.items[term], source.coefficients.items[term])
        self.end_row(source.lows.items[row], source.highs.items[row])

    def length(self, row: int) -> int:
        return self.starts.items[row + 1] - self.starts.items[row]
