"""The basis as sparse factors L and U, with a product-form update for each later pivot.

A basic variable's place in the basis is the row that it was pivoted on, so solves work in place.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Floats, Ints, Stack, floats
from clp_cli.engine.lp.elimination import Elimination
from clp_cli.engine.lp.sparse import Vectors

#: Smaller values are noise, and count as zero.
TINY: Final = 1e-13


@final
class Factor:
    work: int
    #: Pivots since the last factorisation. Each has a vector in `updates`.
    updates: Vectors
    #: What the last factorisation cost, and what the updates have added to solves since.
    cost: int
    overhead: int
    _size: int
    _update_rows: Stack
    _elimination: Elimination
    _nucleus: Vectors
    _lower: Vectors
    _lower_rows: Stack
    #: The rows that hold a structural variable, in the order of pivoting, and those variables.
    _order: Stack
    _chosen: Stack
    _upper_rows: Vectors
    #: By place in `_order`; and the same entries by row, for the rows that hold their slack too.
    _upper_columns: Vectors
    _upper_by_row: Vectors
    _scratch: Vectors
    _inverse_pivots: Floats
    _slack_rows: Stack

    def __init__(self, size: int) -> None:
        self.work = 0
        self.updates = Vectors()
        self.cost = 0
        self.overhead = 0
        self._size = size
        self._update_rows = Stack()
        self._elimination = Elimination(size)
        self._nucleus = Vectors()
        self._lower = Vectors()
        self._lower_rows = Stack()
        self._order = Stack()
        self._chosen = Stack()
        self._upper_rows = Vectors()
        self._upper_columns = Vectors()
        self._upper_by_row = Vectors()
        self._scratch = Vectors()
        self._inverse_pivots = floats(size, 1.0)
        self._slack_rows = Stack()

    def factorise(self, columns: Vectors, structurals: Stack, basis: Ints) -> None:
        """Completes a basis. On entry `basis[row]` is the row's slack, or -1 if that is not basic.

        The structural columns fill the other rows. Any that are dependent stay out, and a row left
        over gets its slack, which is numbered `columns.count + row`.
        """
        while not self._try_factorise(columns, structurals, basis):
            for row in range(self._size):
                if basis[row] < 0:
                    basis[row] = columns.count + row
            structurals.size = 0
            for rank in range(self._order.size):
                structurals.push(basis[self._order.items[rank]])
                basis[self._order.items[rank]] = -1
        self.updates.truncate(0)
        self._update_rows.size = 0
        self.overhead = 0
        self.cost = self._elimination.work + 3 * self._upper_columns.size + 6 * self._size + 100
        self.work += self.cost

    def _try_factorise(self, columns: Vectors, structurals: Stack, basis: Ints) -> bool:
        nucleus = self._nucleus
        nucleus.truncate(0)
        structurals.size = min(structurals.size, self._size)
        for index in range(structurals.size):
            variable = structurals.items[index]
            for place in range(columns.starts[variable], columns.starts[variable + 1]):
                if basis[columns.indices[place]] < 0:
                    nucleus.add(columns.indices[place], columns.values[place])
            nucleus.end_vector()
        self._slack_rows.size = 0
        for row in range(self._size):
            if basis[row] >= 0:
                self._slack_rows.push(row)
        elimination = self._elimination
        elimination.load(nucleus)
        self._lower.truncate(0)
        self._upper_rows.truncate(0)
        self._lower_rows.size = 0
        self._order.size = 0
        self._chosen.size = 0
        while elimination.step(self._lower, self._upper_rows):
            self._upper_rows.end_vector()
            if self._lower.size > self._lower.starts[self._lower.count]:
                self._lower.end_vector()
                self._lower_rows.push(elimination.row)
            self._order.push(elimination.row)
            self._chosen.push(elimination.column)
            self._inverse_pivots[elimination.row] = 1.0 / elimination.pivot
            basis[elimination.row] = structurals.items[elimination.column]
        if self._order.size + self._slack_rows.size < self._size:
            return False
        self._arrange_upper(columns, structurals, basis)
        return True

    def _arrange_upper(self, columns: Vectors, structurals: Stack, basis: Ints) -> None:
        scratch = self._scratch
        upper = self._upper_columns
        scratch.transpose(self._upper_rows, structurals.size)
        upper.truncate(0)
        for rank in range(self._order.size):
            column = self._chosen.items[rank]
            for place in range(scratch.starts[column], scratch.starts[column + 1]):
                upper.add(self._order.items[scratch.indices[place]], scratch.values[place])
            variable = structurals.items[column]
            for place in range(columns.starts[variable], columns.starts[variable + 1]):
                if basis[columns.indices[place]] >= columns.count:
                    upper.add(columns.indices[place], columns.values[place])
            upper.end_vector()
        by_row = self._upper_by_row
        by_row.transpose(upper, self._size)
        for place in range(by_row.size):
            by_row.indices[place] = self._order.items[by_row.indices[place]]

    def solve(self, vector: Floats) -> None:
        """Multiplies the vector by the inverse of the basis."""
        lower = self._lower
        upper = self._upper_columns
        updates = self.updates
        work = lower.count + upper.count + updates.count
        for index in range(lower.count):
            value = vector[self._lower_rows.items[index]]
            if abs(value) > TINY:
                work += lower.starts[index + 1] - lower.starts[index]
                for place in range(lower.starts[index], lower.starts[index + 1]):
                    vector[lower.indices[place]] -= value * lower.values[place]
        for rank in range(upper.count - 1, -1, -1):
            row = self._order.items[rank]
            value = vector[row]
            if abs(value) > TINY:
                value *= self._inverse_pivots[row]
                vector[row] = value
                work += upper.starts[rank + 1] - upper.starts[rank]
                for place in range(upper.starts[rank], upper.starts[rank + 1]):
                    vector[upper.indices[place]] -= value * upper.values[place]
        for index in range(updates.count):
            value = vector[self._update_rows.items[index]]
            if abs(value) > TINY:
                work += updates.starts[index + 1] - updates.starts[index]
                for place in range(updates.starts[index], updates.starts[index + 1]):
                    vector[updates.indices[place]] -= value * updates.values[place]
        self.work += work >> 1

    def solve_transposed(self, vector: Floats) -> None:
        lower = self._lower
        upper = self._upper_by_row
        work = self._size + lower.size + self.updates.size
        for index in range(self.updates.count - 1, -1, -1):
            vector[self._update_rows.items[index]] -= _dot(self.updates, index, vector)
        slack_count = self._slack_rows.size
        for rank in range(self._size):
            row = (
                self._slack_rows.items[rank]
                if rank < slack_count
                else self._order.items[rank - slack_count]
            )
            value = vector[row]
            if abs(value) > TINY:
                if rank >= slack_count:
                    value *= self._inverse_pivots[row]
                    vector[row] = value
                work += upper.starts[row + 1] - upper.starts[row]
                for place in range(upper.starts[row], upper.starts[row + 1]):
                    vector[upper.indices[place]] -= value * upper.values[place]
        for index in range(lower.count - 1, -1, -1):
            vector[self._lower_rows.items[index]] -= _dot(lower, index, vector)
        self.work += work >> 1

    def update(self, row: int, column: Floats) -> None:
        """Puts a variable, whose solved column is given, in a row's place."""
        updates = self.updates
        updates.reserve(self._size)
        inverse = 1.0 / column[row]
        size = updates.size
        column[row] -= 1.0
        for index in range(self._size):
            updates.indices[size] = index
            updates.values[size] = column[index] * inverse
            size += abs(column[index]) > TINY
        updates.size = size
        updates.end_vector()
        self._update_rows.size = updates.count - 1
        self._update_rows.push(row)
        self.overhead += updates.size + 2 * updates.count
        self.work += self._size >> 1


def _dot(vectors: Vectors, index: int, dense: Floats) -> float:
    """Two sums run side by side, so that neither waits for the other's additions."""
    even = 0.0
    odd = 0.0
    place = vectors.starts[index]
    end = vectors.starts[index + 1]
    while place + 1 < end:
        even += vectors.values[place] * dense[vectors.indices[place]]
        odd += vectors.values[place + 1] * dense[vectors.indices[place + 1]]
        place += 2
    if place < end:
        even += vectors.values[place] * dense[vectors.indices[place]]
    return even + odd
