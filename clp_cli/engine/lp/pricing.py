"""Forms a row of the tableau, over just the columns that could enter the basis."""

from __future__ import annotations

from typing import final

from clp_cli.engine.arrays import Floats, Ints, floats, ints
from clp_cli.engine.lp.sparse import Vectors
from clp_cli.engine.lp.work_vector import CANCELLED, TINY, WorkVector


@final
class Pricing:
    """A copy of the matrix by rows, each with the entries of the *priced* columns first."""

    #: By column.
    is_priced: Ints
    #: The result: variables, slacks included, with their nonzero entries.
    count: int
    variables: Ints
    rates: Floats

    _columns: Vectors
    _rows: Vectors
    _ends: Ints
    #: Where each entry of `_columns` is in `_rows`, and the other way round.
    _row_places: Ints
    _column_places: Ints
    _sums: Floats

    def __init__(self, columns: Vectors, row_count: int) -> None:
        """No column is priced at first."""
        self.is_priced = ints(columns.count, 0)
        self.count = 0
        self.variables = ints(columns.count + row_count + 1, 0)
        self.rates = floats(columns.count + row_count + 1, 0.0)
        self._columns = columns
        self._rows = Vectors()
        self._rows.transpose(columns, row_count)
        self._ends = ints(row_count, 0)
        self._row_places = ints(columns.size, 0)
        self._column_places = ints(columns.size, 0)
        self._sums = floats(columns.count, 0.0)
        self._link()

    def _link(self) -> None:
        rows = self._rows
        for row in range(rows.count):
            self._ends[row] = rows.starts[row]
        for entry in range(self._columns.size):
            row = self._columns.indices[entry]
            self._row_places[entry] = self._ends[row]
            self._column_places[self._ends[row]] = entry
            self._ends[row] += 1
        for row in range(rows.count):
            self._ends[row] = rows.starts[row]

    def set_priced(self, column: int, is_priced: bool) -> int:
        """Returns the work done."""
        if self.is_priced[column] == is_priced:
            return 0
        self.is_priced[column] = is_priced
        columns = self._columns
        rows = self._rows
        for entry in range(columns.starts[column], columns.starts[column + 1]):
            row = columns.indices[entry]
            border = self._ends[row] if is_priced else self._ends[row] - 1
            self._ends[row] = border + is_priced
            place = self._row_places[entry]
            other = self._column_places[border]
            rows.indices[place] = rows.indices[border]
            rows.values[place] = rows.values[border]
            self._column_places[place] = other
            self._row_places[other] = place
            rows.indices[border] = column
            rows.values[border] = columns.values[entry]
            self._column_places[border] = entry
            self._row_places[entry] = border
        return 3 * (columns.starts[column + 1] - columns.starts[column])

    def combine(self, multipliers: WorkVector) -> int:
        """Adds up the rows. Returns the work done."""
        length = 0
        for index in range(multipliers.count):
            row = multipliers.indices[index]
            length += self._ends[row] - self._rows.starts[row]
        is_wide = 3 * length > self._columns.count
        count = self._combine_wide(multipliers) if is_wide else self._combine_narrow(multipliers)
        for index in range(multipliers.count):
            row = multipliers.indices[index]
            self.variables[count] = self._columns.count + row
            self.rates[count] = multipliers.values[row]
            count += 1
        self.count = count
        sums = (length + self._columns.count) >> 2 if is_wide else length
        return sums + 2 * multipliers.count

    def _combine_wide(self, multipliers: WorkVector) -> int:
        rows = self._rows
        for index in range(multipliers.count):
            row = multipliers.indices[index]
            multiplier = multipliers.values[row]
            for place in range(rows.starts[row], self._ends[row]):
                self._sums[rows.indices[place]] += multiplier * rows.values[place]
        count = 0
        for column in range(self._columns.count):
            total = self._sums[column]
            self._sums[column] = 0.0
            self.variables[count] = column
            self.rates[count] = total
            count += abs(total) > TINY
        return count

    def _combine_narrow(self, multipliers: WorkVector) -> int:
        rows = self._rows
        count = 0
        for index in range(multipliers.count):
            row = multipliers.indices[index]
            multiplier = multipliers.values[row]
            for place in range(rows.starts[row], self._ends[row]):
                column = rows.indices[place]
                old = self._sums[column]
                self.variables[count] = column
                count += old == 0.0
                new = old + multiplier * rows.values[place]
                self._sums[column] = new if new != 0.0 else CANCELLED
        for index in range(count):
            column = self.variables[index]
            self.rates[index] = self._sums[column]
            self._sums[column] = 0.0
        return count
