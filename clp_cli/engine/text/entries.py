"""The entries of a matrix, which an MPS file gives by column and a model needs by row."""

from __future__ import annotations

from typing import Any, final

from clp_cli.engine.arrays import Ints, Stack, ints


@final
class Entries:
    #: By entry.
    rows: Stack
    numerals: Stack
    #: By column, its first entry.
    starts: Stack

    def __init__(self) -> None:
        self.rows = Stack()
        self.numerals = Stack()
        self.starts = Stack()

    def transpose(self, is_kept: Ints, starts: Ints, columns: Ints, numerals: Ints) -> None:
        """Fills the arrays row by row, without the entries whose numeral has a 0 in `is_kept`.

        `starts` must hold a 0 for each row, and one more.
        """
        for entry in range(self.rows.size):
            starts[self.rows.items[entry] + 1] += is_kept[self.numerals.items[entry]]
        ends = ints(len(starts), 0)
        for row in range(1, len(starts)):
            starts[row] += starts[row - 1]
            ends[row] = starts[row]
        column: int = -1
        for entry in range(self.rows.size):
            while column + 1 < self.starts.size and self.starts.items[column + 1] <= entry:
                column += 1
            if is_kept[self.numerals.items[entry]] != 0:
                place = ends[self.rows.items[entry]]
                ends[self.rows.items[entry]] = place + 1
                columns[place] = column
                numerals[place] = self.numerals.items[entry]


def meanings_of(numerals: Ints, start: int, end: int, meanings: list[Any]) -> tuple[Any, ...]:
    found = []
    for entry in range(start, end):
        found.append(meanings[numerals[entry]])
    return tuple(found)
