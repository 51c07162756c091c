"""Sparse Gaussian elimination that picks pivots to limit fill (after Markowitz, 1957)."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Floats, Ints, Lists, Stack, floats, ints
from clp_cli.engine.lp.sparse import Vectors

#: A pivot must be at least this share of the largest entry in its column.
_THRESHOLD: Final = 0.1
_SMALLEST_PIVOT: Final = 1e-9


@final
class Elimination:
    """Reduces a matrix one pivot at a time, appending to the factors L and U."""

    work: int
    #: The latest pivot.
    row: int
    column: int
    pivot: float
    # The remaining matrix: values by row, with room to grow, and the pattern by column.
    _entries: Vectors
    _starts: Ints
    _ends: Ints
    _limits: Ints
    _patterns: Lists
    #: By column, its entries in rows that remain; -1 once it is done.
    _counts: Ints
    _remaining: Stack
    #: Columns that hold a singleton of their own or of a row, and so cause no fill.
    _easy: Stack
    _pivot_row: Floats
    _stamps: Ints
    _stamp: int

    def __init__(self, size: int) -> None:
        self.work = 0
        self.row = 0
        self.column = 0
        self.pivot = 0.0
        self._entries = Vectors()
        self._starts = ints(size, 0)
        self._ends = ints(size, 0)
        self._limits = ints(size, 0)
        self._patterns = Lists(size)
        self._counts = ints(size, 0)
        self._remaining = Stack()
        self._easy = Stack()
        self._pivot_row = floats(size, 0.0)
        self._stamps = ints(size, 0)
        self._stamp = 0

    def load(self, columns: Vectors) -> None:
        size = len(self._starts)
        self._entries.transpose(columns, size)
        self._patterns.clear()
        self._remaining.size = 0
        self._easy.size = 0
        for row in range(size):
            self._starts[row] = self._entries.starts[row]
            self._ends[row] = self._entries.starts[row + 1]
            self._limits[row] = self._ends[row]
            if self._ends[row] - self._starts[row] == 1:
                self._easy.push(self._entries.indices[self._starts[row]])
        for column in range(columns.count):
            count = columns.starts[column + 1] - columns.starts[column]
            self._counts[column] = count
            self._remaining.push(column)
            target = self._patterns.extend(column, count)
            for offset in range(count):
                self._patterns.pool[target + offset] = columns.indices[
                    columns.starts[column] + offset
                ]
            if count == 1:
                self._easy.push(column)
        self.work = 4 * (size + columns.size)

    def step(self, lower: Vectors, upper: Vectors) -> bool:
        """Makes one pivot, adding its multipliers to `lower` and the rest of its row to `upper`.

        False means that no column with a usable entry is left.
        """
        while self._choose_column():
            self._counts[self.column] = -1
            if self._choose_row():
                self._eliminate(lower, upper)
                return True
        return False

    def _choose_column(self) -> bool:
        while self._easy.size > 0:
            self.column = self._easy.pop()
            if self._counts[self.column] >= 0:
                return True
        remaining = self._remaining
        self.column = -1
        place = remaining.size - 1
        while place >= 0:
            column = remaining.items[place]
            if self._counts[column] < 0:
                remaining.size -= 1
                remaining.items[place] = remaining.items[remaining.size]
            elif self.column < 0 or self._counts[column] < self._counts[self.column]:
                self.column = column
                if self._counts[column] <= 2:
                    break
            place -= 1
        self.work += remaining.size - place
        return self.column >= 0

    def _find(self, row: int) -> int:
        """Where the pivot column is in a row, or -1 if the row is done."""
        for place in range(self._starts[row], self._ends[row]):
            if self._entries.indices[place] == self.column:
                return place
        return -1

    def _choose_row(self) -> bool:
        patterns = self._patterns
        largest = 0.0
        for index in range(patterns.start[self.column], patterns.end[self.column]):
            row = patterns.pool[index]
            place = self._find(row)
            if place >= 0:
                # The entry moves to the end of its row, where it is quick to find and to drop.
                self._swap(place, self._ends[row] - 1)
                largest = max(largest, abs(self._entries.values[self._ends[row] - 1]))
        self.row = -1
        shortest = len(self._starts) + 1
        for index in range(patterns.start[self.column], patterns.end[self.column]):
            row = patterns.pool[index]
            length = self._ends[row] - self._starts[row]
            if 0 < length < shortest:
                value = self._entries.values[self._ends[row] - 1]
                if abs(value) >= max(_THRESHOLD * largest, _SMALLEST_PIVOT):
                    self.row = row
                    self.pivot = value
                    shortest = length
        return self.row >= 0

    def _swap(self, first: int, second: int) -> None:
        entries = self._entries
        column = entries.indices[first]
        value = entries.values[first]
        entries.indices[first] = entries.indices[second]
        entries.values[first] = entries.values[second]
        entries.indices[second] = column
        entries.values[second] = value

    def _eliminate(self, lower: Vectors, upper: Vectors) -> None:
        entries = self._entries
        first = upper.size
        for place in range(self._starts[self.row], self._ends[self.row] - 1):
            column = entries.indices[place]
            if self._counts[column] < 0:
                continue
            upper.add(column, entries.values[place])
            self._pivot_row[column] = entries.values[place]
            self._counts[column] -= 1
        self._ends[self.row] = self._starts[self.row]
        for index in range(self._patterns.start[self.column], self._patterns.end[self.column]):
            row = self._patterns.pool[index]
            if self._ends[row] == self._starts[row]:
                continue
            self._ends[row] -= 1
            multiplier = entries.values[self._ends[row]] / self.pivot
            if multiplier != 0.0:
                lower.add(row, multiplier)
                if upper.size > first:
                    self._subtract(row, multiplier, upper, first)
            if self._ends[row] - self._starts[row] == 1:
                self._easy.push(entries.indices[self._starts[row]])
        for place in range(first, upper.size):
            self._pivot_row[upper.indices[place]] = 0.0
            if self._counts[upper.indices[place]] == 1:
                self._easy.push(upper.indices[place])
        self.work += 20

    def _subtract(self, row: int, multiplier: float, upper: Vectors, first: int) -> None:
        entries = self._entries
        self._stamp += 1
        for place in range(self._starts[row], self._ends[row]):
            column = entries.indices[place]
            entries.values[place] -= multiplier * self._pivot_row[column]
            self._stamps[column] = self._stamp
        self.work += self._ends[row] - self._starts[row] + upper.size - first
        for place in range(first, upper.size):
            column = upper.indices[place]
            if self._stamps[column] == self._stamp:
                continue
            if self._ends[row] == self._limits[row]:
                self._move(row, upper.size - place)
            entries.indices[self._ends[row]] = column
            entries.values[self._ends[row]] = -multiplier * upper.values[place]
            self._ends[row] += 1
            self._patterns.add(column, row)
            self._counts[column] += 1

    def _move(self, row: int, extra: int) -> None:
        entries = self._entries
        length = self._ends[row] - self._starts[row]
        capacity = 2 * (length + extra)
        entries.reserve(capacity)
        for offset in range(length):
            entries.indices[entries.size + offset] = entries.indices[self._starts[row] + offset]
            entries.values[entries.size + offset] = entries.values[self._starts[row] + offset]
        self._starts[row] = entries.size
        self._ends[row] = entries.size + length
        entries.size += capacity
        self._limits[row] = entries.size
