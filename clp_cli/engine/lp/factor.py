"""The basis as sparse factors L and U, kept up to date by Forrest and Tomlin's (1972) method.

A basic variable's place in the basis is the row that it was pivoted on, so solves work in place.
Each factor is held both by columns and by rows, so that no solve has to look at every entry.
"""

from __future__ import annotations

from typing import final

from clp_cli.engine.arithmetic import floor_of
from clp_cli.engine.arrays import Floats, Ints, Stack, floats, ints
from clp_cli.engine.lp.elimination import Elimination
from clp_cli.engine.lp.etas import Etas
from clp_cli.engine.lp.sparse import Vectors
from clp_cli.engine.lp.triangle import Triangle
from clp_cli.engine.lp.work_vector import WorkVector


@final
class Factor:
    work: int
    #: Pivots since the last factorisation, and the most that there is room for.
    update_count: int
    most_updates: int
    #: What the last factorisation cost, and what the updates have added to solves since.
    cost: int
    overhead: int
    #: While set, pivots leave L and U alone and go into a product form that `undo_trial` drops.
    is_trial: bool

    _size: int
    _lower_columns: Triangle
    _lower_rows: Triangle
    _upper_columns: Triangle
    _upper_rows: Triangle
    #: The row operations that took each replaced row out of U.
    _row_etas: Etas
    _trial_etas: Etas
    _first_size: int
    #: What the next update needs: the entering column before U, and the leaving row after it.
    _spike: Vectors
    _leaving_row: Vectors

    # What the elimination leaves.
    _elimination: Elimination
    _nucleus: Vectors
    _lower: Vectors
    _lower_pivots: Stack
    _upper: Vectors
    _inverse_pivots: Floats
    #: The rows that hold a structural variable, in the order of pivoting, and those variables.
    _order: Stack
    _chosen: Stack
    _slack_rows: Stack
    _counts: Ints

    def __init__(self, size: int) -> None:
        self.work = 0
        self.update_count = 0
        self.most_updates = min(200 + size // 20, 2000)
        self.cost = 0
        self.overhead = 0
        self.is_trial = False
        self._size = size
        self._lower_columns = Triangle(size, 0)
        self._lower_rows = Triangle(size, 0)
        self._upper_columns = Triangle(size, self.most_updates)
        self._upper_rows = Triangle(size, self.most_updates)
        self._row_etas = Etas()
        self._trial_etas = Etas()
        self._first_size = 0
        self._spike = Vectors()
        self._leaving_row = Vectors()
        self._elimination = Elimination(size)
        self._nucleus = Vectors()
        self._lower = Vectors()
        self._lower_pivots = Stack()
        self._upper = Vectors()
        self._inverse_pivots = floats(size, 1.0)
        self._order = Stack()
        self._chosen = Stack()
        self._slack_rows = Stack()
        self._counts = ints(size, 0)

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
        self._arrange_lower()
        self._arrange_upper(columns, structurals, basis)
        self._row_etas.clear()
        self._trial_etas.clear()
        self.update_count = 0
        self.overhead = 0
        self._first_size = self._upper_columns.size
        self.cost = (
            100
            + self._elimination.work
            + 6 * (self._lower.size + self._first_size)
            + 10 * self._size
        )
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
        self._upper.truncate(0)
        self._lower_pivots.size = 0
        self._order.size = 0
        self._chosen.size = 0
        while elimination.step(self._lower, self._upper):
            self._upper.end_vector()
            if self._lower.size > self._lower.starts[self._lower.count]:
                self._lower.end_vector()
                self._lower_pivots.push(elimination.row)
            self._order.push(elimination.row)
            self._chosen.push(elimination.column)
            self._inverse_pivots[elimination.row] = 1.0 / elimination.pivot
            basis[elimination.row] = structurals.items[elimination.column]
        return self._order.size + self._slack_rows.size == self._size

    def _arrange_lower(self) -> None:
        lower = self._lower
        columns = self._lower_columns
        rows = self._lower_rows
        columns.clear(0)
        rows.clear(0)
        for place in range(lower.size):
            self._counts[lower.indices[place]] += 1
        for rank in range(self._order.size - 1, -1, -1):
            row = self._order.items[rank]
            if self._counts[row] > 0:
                rows.rank_last(row)
                rows.make_room(row, self._counts[row])
                self._counts[row] = 0
        for step in range(lower.count):
            row = self._lower_pivots.items[step]
            columns.rank_last(row)
            columns.make_room(row, lower.starts[step + 1] - lower.starts[step])
            for place in range(lower.starts[step], lower.starts[step + 1]):
                columns.append(row, lower.indices[place], lower.values[place])
                rows.append(lower.indices[place], row, lower.values[place])

    def _arrange_upper(self, columns: Vectors, structurals: Stack, basis: Ints) -> None:
        by_column = self._nucleus
        by_column.transpose(self._upper, structurals.size)
        upper = self._upper_columns
        upper.clear(self.most_updates)
        for rank in range(self._order.size - 1, -1, -1):
            row = self._order.items[rank]
            column = self._chosen.items[rank]
            variable = structurals.items[column]
            room = by_column.starts[column + 1] - by_column.starts[column]
            upper.rank_last(row)
            upper.make_room(row, room + columns.starts[variable + 1] - columns.starts[variable])
            upper.inverse_pivots[row] = self._inverse_pivots[row]
            for place in range(by_column.starts[column], by_column.starts[column + 1]):
                upper.append(
                    row, self._order.items[by_column.indices[place]], by_column.values[place]
                )
            for place in range(columns.starts[variable], columns.starts[variable + 1]):
                if basis[columns.indices[place]] >= columns.count:
                    upper.append(row, columns.indices[place], columns.values[place])
            for place in range(upper.starts[row], upper.ends[row]):
                self._counts[upper.indices[place]] += 1
        self._transpose_upper()

    def _transpose_upper(self) -> None:
        upper = self._upper_columns
        rows = self._upper_rows
        rows.clear(0)
        slack_count = self._slack_rows.size
        for rank in range(self._size):
            is_slack = rank < slack_count
            row = (
                self._slack_rows.items[rank] if is_slack else self._order.items[rank - slack_count]
            )
            rows.rank_last(row)
            rows.inverse_pivots[row] = upper.inverse_pivots[row]
            if self._counts[row] > 0:
                rows.make_room(row, self._counts[row] + 2)
                self._counts[row] = 0
            for place in range(upper.starts[row], upper.ends[row]):
                rows.append(upper.indices[place], row, upper.values[place])

    def solve(self, vector: WorkVector, is_entering: bool) -> None:
        """Multiplies the vector by the inverse of the basis."""
        vector.choose_manner()
        work = self._lower_columns.solve(vector) + self._row_etas.gather(vector, False)
        if is_entering and not self.is_trial:
            work += _pack(vector, self._spike)
        work += self._upper_columns.solve(vector) + self._trial_etas.scatter(vector, False)
        self.work += 20 + work + vector.tidy()

    def solve_transposed(self, vector: WorkVector, is_leaving: bool) -> None:
        vector.choose_manner()
        work = self._trial_etas.gather(vector, True) + self._upper_rows.solve(vector)
        if is_leaving and not self.is_trial:
            work += _pack(vector, self._leaving_row)
        work += self._row_etas.scatter(vector, True) + self._lower_rows.solve(vector)
        self.work += 20 + work + vector.tidy()

    def update(self, row: int, column: WorkVector) -> None:
        """Puts the variable last solved as entering in place of the row last solved as leaving."""
        if self.is_trial:
            self._update_trial(row, column)
            return
        columns = self._upper_columns
        rows = self._upper_rows
        for place in range(columns.starts[row], columns.ends[row]):
            self.work += rows.remove(columns.indices[place], row)
        for place in range(rows.starts[row], rows.ends[row]):
            self.work += columns.remove(rows.indices[place], row)
        columns.ends[row] = columns.starts[row]
        rows.ends[row] = rows.starts[row]
        spike = self._spike
        columns.make_room(row, spike.size)
        for place in range(spike.size):
            if spike.indices[place] != row:
                columns.append(row, spike.indices[place], spike.values[place])
                rows.append(spike.indices[place], row, spike.values[place])
        pivot = 1.0 / columns.inverse_pivots[row]
        leaving = self._leaving_row
        for place in range(leaving.size):
            if leaving.indices[place] != row:
                self._row_etas.vectors.add(leaving.indices[place], -pivot * leaving.values[place])
        self._row_etas.end(row)
        columns.inverse_pivots[row] = 1.0 / (pivot * column.values[row])
        rows.inverse_pivots[row] = columns.inverse_pivots[row]
        columns.rank_first(row)
        rows.rank_last(row)
        self.update_count += 1
        self.work += 3 * spike.size + leaving.size
        growth = (columns.size - self._first_size) * min(1.0, 0.05 + 3.0 * column.density)
        self.overhead += self._row_etas.vectors.size + 3 * self.update_count + floor_of(growth)

    def _update_trial(self, row: int, column: WorkVector) -> None:
        inverse = 1.0 / column.values[row]
        vectors = self._trial_etas.vectors
        for place in range(column.count):
            index = column.indices[place]
            vectors.add(index, (column.values[index] - (index == row)) * inverse)
        self._trial_etas.end(row)
        self.work += column.count

    def undo_trial(self) -> None:
        self._trial_etas.clear()


def _pack(vector: WorkVector, target: Vectors) -> int:
    work = vector.relist()
    target.truncate(0)
    target.reserve(vector.count)
    for place in range(vector.count):
        target.indices[place] = vector.indices[place]
        target.values[place] = vector.values[vector.indices[place]]
    target.size = vector.count
    return work + (vector.count >> 1)
