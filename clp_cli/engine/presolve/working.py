"""Rows that can be edited: each entry is listed under its row and under its column.

An entry whose coefficient is 0 is dead, and is skipped. No row's terms ever add up to more than
half the engine's limit, so activities and their differences need no checks.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Floats, Ints, Lists, Stack, floats, ints
from clp_cli.engine.matrix import Matrix
from clp_cli.engine.presolve.postsolve import Postsolve

# What may be done to a column. Its bounds may always be tightened by what the rows imply.
FREE: Final = 0
#: Something else constrains it, which can follow it to another variable plus a constant.
MOVABLE: Final = 1
FROZEN: Final = 2
ELIMINATED: Final = 3


@final
class Working:
    work: int
    is_infeasible: bool
    #: How many reductions have been made.
    changes: int
    postsolve: Postsolve

    #: By view, its lower bound.
    bounds: Ints
    # By column.
    costs: Ints
    roles: Ints
    columns: Lists
    column_lengths: Ints
    #: Pairs of a cost and a value, whose products have left the objective.
    offsets: Stack

    # By row. One that is dropped has no entries, and no sides.
    row_count: int
    lows: Ints
    highs: Ints
    rows: Lists
    row_lengths: Ints
    #: Bounds on its activity as `measure` last found them, and on the size of its terms.
    leasts: Ints
    mosts: Ints
    sizes: Floats
    #: The rows that have changed since they were last tightened.
    dirty: Stack
    is_dirty: Ints

    # By entry.
    entry_rows: Stack
    entry_columns: Stack
    coefficients: Stack

    def __init__(self, matrix: Matrix, row_count: int, bounds: Ints, costs: Ints) -> None:
        """Takes the first rows of a matrix, less their fixed terms and any that always holds."""
        count = len(costs)
        self.work = 4 * count
        self.is_infeasible = False
        self.changes = 0
        self.postsolve = Postsolve(count)
        self.bounds = ints(2 * count, 0)
        self.bounds[:] = bounds
        self.costs = ints(count, 0)
        self.costs[:] = costs
        self.roles = ints(count, FREE)
        self.columns = Lists(count)
        self.column_lengths = ints(count, 0)
        self.offsets = Stack()
        self.row_count = 0
        self.lows = ints(row_count, 0)
        self.highs = ints(row_count, 0)
        self.rows = Lists(row_count)
        self.row_lengths = ints(row_count, 0)
        self.leasts = ints(row_count, 0)
        self.mosts = ints(row_count, 0)
        self.sizes = floats(row_count, 0.0)
        self.dirty = Stack()
        self.is_dirty = ints(row_count, 0)
        self.entry_rows = Stack()
        self.entry_columns = Stack()
        self.coefficients = Stack()
        self._load(matrix, row_count)

    def _load(self, matrix: Matrix, row_count: int) -> None:
        for row in range(row_count):
            self._load_row(matrix, row)
        self.rows.reserve(self.row_lengths)
        for entry in range(self.coefficients.size):
            self.column_lengths[self.entry_columns.items[entry]] += 1
        self.columns.reserve(self.column_lengths)
        for entry in range(self.coefficients.size):
            self.rows.add(self.entry_rows.items[entry], entry)
            self.columns.add(self.entry_columns.items[entry], entry)
        for row in range(self.row_count):
            self.measure(row)
            self.mark(row)
        self.work += matrix.starts.items[row_count] + 8 * self.coefficients.size

    def _load_row(self, matrix: Matrix, source: int) -> None:
        row = self.row_count
        first = self.coefficients.size
        constant = 0
        least = 0
        most = 0
        for term in range(matrix.starts.items[source], matrix.starts.items[source + 1]):
            column = matrix.variables.items[term]
            coefficient = matrix.coefficients.items[term]
            at_lower = coefficient * self.bounds[2 * column]
            at_upper = -coefficient * self.bounds[2 * column + 1]
            if at_lower == at_upper:
                constant += at_lower
            else:
                least += min(at_lower, at_upper)
                most += max(at_lower, at_upper)
                self.entry_rows.push(row)
                self.entry_columns.push(column)
                self.coefficients.push(coefficient)
        self.lows[row] = matrix.lows.items[source]
        self.highs[row] = matrix.highs.items[source]
        self.take_constant(row, constant)
        if self.lows[row] > min(most, self.highs[row]) or self.highs[row] < least:
            self.is_infeasible = True
        elif self.lows[row] > least or self.highs[row] < most:
            self.row_lengths[row] = self.coefficients.size - first
            self.row_count += 1
            return
        self.entry_rows.size = first
        self.entry_columns.size = first
        self.coefficients.size = first

    def width(self, column: int) -> int:
        return -self.bounds[2 * column] - self.bounds[2 * column + 1]

    def reach(self, column: int) -> float:
        return max(1.0, -float(min(self.bounds[2 * column], self.bounds[2 * column + 1])))

    def is_open(self, column: int) -> bool:
        """Whether it is unfixed, and only the rows and the objective have a say in it."""
        return self.roles[column] == FREE and self.width(column) > 0

    def view_of(self, entry: int, sign: int) -> int:
        """The view whose coefficient in `sign` times the row is positive."""
        return 2 * self.entry_columns.items[entry] + (sign * self.coefficients.items[entry] < 0)

    def need(self, row: int, sign: int) -> int:
        """By how much `sign` times the row must rise from its least. Not above 0 if it need not."""
        if sign > 0:
            return -1 if self.lows[row] == -INFINITY else self.lows[row] - self.leasts[row]
        return -1 if self.highs[row] == INFINITY else self.mosts[row] - self.highs[row]

    def room(self, row: int, sign: int) -> int:
        """By how much `sign` times the row may fall from its most, or INFINITY."""
        if sign > 0:
            return INFINITY if self.lows[row] == -INFINITY else self.mosts[row] - self.lows[row]
        return INFINITY if self.highs[row] == INFINITY else self.highs[row] - self.leasts[row]

    def measure(self, row: int) -> None:
        """Also takes the dead entries off the row's list."""
        rows = self.rows
        kept = rows.start[row]
        least = 0
        most = 0
        size = 0.0
        for place in range(rows.start[row], rows.end[row]):
            entry = rows.pool[place]
            coefficient = self.coefficients.items[entry]
            if coefficient != 0:
                rows.pool[kept] = entry
                kept += 1
                column = self.entry_columns.items[entry]
                at_lower = coefficient * self.bounds[2 * column]
                at_upper = -coefficient * self.bounds[2 * column + 1]
                least += min(at_lower, at_upper)
                most += max(at_lower, at_upper)
                size += max(abs(at_lower), abs(at_upper), abs(coefficient))
        self.work += 3 + 2 * (rows.end[row] - rows.start[row])
        rows.end[row] = kept
        self.leasts[row] = least
        self.mosts[row] = most
        self.sizes[row] = size

    def measure_all(self) -> None:
        for row in range(self.row_count):
            if self.row_lengths[row] > 0:
                self.measure(row)
        columns = self.columns
        for column in range(len(self.costs)):
            if columns.end[column] - columns.start[column] > self.column_lengths[column]:
                kept = columns.start[column]
                for place in range(columns.start[column], columns.end[column]):
                    columns.pool[kept] = columns.pool[place]
                    kept += self.coefficients.items[columns.pool[place]] != 0
                columns.end[column] = kept
        self.work += len(self.costs)

    def mark(self, row: int) -> None:
        if not self.is_dirty[row]:
            self.is_dirty[row] = 1
            self.dirty.push(row)

    def raise_bound(self, view: int, bound: int) -> None:
        rise = bound - self.bounds[view]
        if rise <= 0:
            return
        if bound + self.bounds[view ^ 1] > 0:
            self.is_infeasible = True
            return
        self.bounds[view] = bound
        # A bound that only creeps is left to the search.
        if rise >= self.width(view >> 1) >> 4:
            self.changes += 1
            columns = self.columns
            self.work += columns.end[view >> 1] - columns.start[view >> 1]
            for place in range(columns.start[view >> 1], columns.end[view >> 1]):
                if self.coefficients.items[columns.pool[place]] != 0:
                    self.mark(self.entry_rows.items[columns.pool[place]])

    def take_constant(self, row: int, constant: int) -> None:
        """Moves a constant term of the row to its sides."""
        if self.lows[row] != -INFINITY:
            self.lows[row] -= constant
        if self.highs[row] != INFINITY:
            self.highs[row] -= constant

    def add_entry(self, row: int, column: int, coefficient: int) -> None:
        self.rows.add(row, self.coefficients.size)
        self.columns.add(column, self.coefficients.size)
        self.entry_rows.push(row)
        self.entry_columns.push(column)
        self.coefficients.push(coefficient)
        self.row_lengths[row] += 1
        self.column_lengths[column] += 1

    def remove_entry(self, entry: int) -> None:
        if self.coefficients.items[entry] != 0:
            self.coefficients.items[entry] = 0
            self.row_lengths[self.entry_rows.items[entry]] -= 1
            self.column_lengths[self.entry_columns.items[entry]] -= 1

    def drop_row(self, row: int) -> None:
        for place in range(self.rows.start[row], self.rows.end[row]):
            self.remove_entry(self.rows.pool[place])
        self.rows.end[row] = self.rows.start[row]
        self.lows[row] = -INFINITY
        self.highs[row] = INFINITY
        self.changes += 1

    def drop_side(self, row: int, sign: int) -> None:
        if sign > 0:
            self.lows[row] = -INFINITY
        else:
            self.highs[row] = INFINITY
        if self.lows[row] == -INFINITY and self.highs[row] == INFINITY:
            self.drop_row(row)

    def export(self, compacts: bool) -> Matrix:
        """The rows that are left. With `compacts`, the unfixed columns are numbered afresh.

        Each then counts from its bound that is nearest zero, which keeps the LP's numbers small.
        """
        postsolve = self.postsolve
        numbers = ints(len(self.costs), -1)
        for column in range(len(self.costs)):
            shift = max(self.bounds[2 * column], min(-self.bounds[2 * column + 1], 0))
            postsolve.values[column] = shift if compacts else 0
            if not compacts or self.width(column) > 0:
                numbers[column] = postsolve.kept.size
                postsolve.kept.push(column)
                postsolve.shifts.push(postsolve.values[column])
            if self.costs[column] != 0 and postsolve.values[column] != 0:
                self.offsets.push_pair(self.costs[column], shift)
        matrix = Matrix()
        for row in range(self.row_count):
            constant = 0
            for place in range(self.rows.start[row], self.rows.end[row]):
                entry = self.rows.pool[place]
                column = self.entry_columns.items[entry]
                constant += self.coefficients.items[entry] * postsolve.values[column]
                if numbers[column] >= 0 and self.coefficients.items[entry] != 0:
                    matrix.add_term(numbers[column], self.coefficients.items[entry])
            if self.lows[row] != -INFINITY or self.highs[row] != INFINITY:
                self.take_constant(row, constant)
                matrix.end_row(self.lows[row], self.highs[row])
            else:
                matrix.drop_open_row()
        self.work += 3 * (matrix.variables.size + len(self.costs))
        return matrix

    def kept_bounds(self, side: int) -> list[int]:
        """After `export`, each reduced variable's lower bound, or with `side` 1 its upper one."""
        kept = self.postsolve.kept
        shifts = self.postsolve.shifts
        sign = 1 - 2 * side
        return [
            sign * self.bounds[2 * kept.items[at] + side] - shifts.items[at]
            for at in range(kept.size)
        ]

    def kept_costs(self) -> dict[int, int]:
        kept = self.postsolve.kept
        return {
            at: self.costs[kept.items[at]]
            for at in range(kept.size)
            if self.costs[kept.items[at]] != 0
        }
