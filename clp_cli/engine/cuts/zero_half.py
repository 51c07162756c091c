"""Zero-half cuts: half of a sum of rows whose coefficients are even and whose side is odd.

The sums are found by Gaussian elimination modulo 2 (Koster, Zymolka and Kutschka, 2009). That only
suggests them: `RoundingCuts` derives each cut from its rows.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Floats, Ints, Stack, floats, ints, sort_by_key
from clp_cli.engine.cuts.mixed_integer_rounding import RoundingCuts
from clp_cli.engine.cuts.pool import CutPool

_BITS: Final = 62
_MOST_ROWS: Final = 1500
_TIGHT: Final = 1e-6
#: A sum gives a violated cut if its slack and the distances of its odd variables stay under 1.
_MOST_LOSS: Final = 0.95


@final
class ZeroHalfCuts:
    _pool: CutPool
    #: By variable, how far the point is from its nearer bound, and the parity of that bound.
    _distances: Floats
    _parities: Ints
    #: The variables away from their bounds, farthest first, and by variable its place there or -1.
    _columns: Stack
    _places: Ints
    #: The LP's rows that take part. Each starts a sum.
    _rows: Stack
    #: By sum, `_width` words: the columns in which it is odd, and then the rows that it holds.
    _words: Ints
    _width: int
    _is_odd: Ints
    _slacks: Floats

    def __init__(self, pool: CutPool) -> None:
        count = pool.trail.variable_count
        self._pool = pool
        self._distances = floats(count, 0.0)
        self._parities = ints(count, 0)
        self._columns = Stack()
        self._places = ints(count, -1)
        self._rows = Stack()
        self._is_odd = ints(_MOST_ROWS, 0)
        self._slacks = floats(_MOST_ROWS, 0.0)

    def separate(self, work_limit: int) -> None:
        self._measure_variables()
        self._choose_rows()
        self._write_sums()
        self._eliminate(work_limit)
        rounding = RoundingCuts(self._pool)
        members = Stack()
        for total in range(self._rows.size):
            if self._pool.trail.work > work_limit:
                return
            if self._is_odd[total] and self._loss(total) < _MOST_LOSS:
                members.size = 0
                for index in range(self._rows.size):
                    if self._has(total, self._columns.size + index):
                        members.push(self._rows.items[index])
                rounding.halve_sum(members)

    def _measure_variables(self) -> None:
        root = self._pool.trail.root
        point = self._pool.point
        order = ints(len(self._places), 0)
        keys = floats(len(self._places), 0.0)
        count = 0
        for variable in range(len(self._places)):
            view = 2 * variable
            view += point[view] - root[view] > point[view + 1] - root[view + 1]
            self._distances[variable] = point[view] - root[view]
            self._parities[variable] = root[view] & 1
            if self._distances[variable] > _TIGHT:
                keys[variable] = -self._distances[variable]
                order[count] = variable
                count += 1
        sort_by_key(order, count, keys)
        for place in range(count):
            self._columns.push(order[place])
            self._places[order[place]] = place

    def _choose_rows(self) -> None:
        """Those with the least slack, among the ones that are odd in some column."""
        problem = self._pool.problem
        rows = problem.rows
        order = ints(rows.count, 0)
        keys = floats(rows.count, 0.0)
        count = 0
        for row in range(rows.count):
            keys[row] = problem.slack(row) + 1e-7 * rows.length(row)
            if keys[row] < 0.5 and self._has_odd_column(row):
                order[count] = row
                count += 1
        sort_by_key(order, count, keys)
        for rank in range(min(count, _MOST_ROWS)):
            self._rows.push(order[rank])

    def _has_odd_column(self, row: int) -> bool:
        rows = self._pool.problem.rows
        self._pool.trail.work += rows.length(row)
        for term in range(rows.starts.items[row], rows.starts.items[row + 1]):
            if rows.coefficients.items[term] & 1 and self._places[rows.variables.items[term]] >= 0:
                return True
        return False

    def _write_sums(self) -> None:
        problem = self._pool.problem
        rows = problem.rows
        self._width = (self._columns.size + self._rows.size) // _BITS + 1
        self._words = ints(self._rows.size * self._width, 0)
        for total in range(self._rows.size):
            row = self._rows.items[total]
            side = rows.highs.items[row] if problem.is_near_high(row) else rows.lows.items[row]
            self._is_odd[total] = side & 1
            self._slacks[total] = problem.slack(row)
            self._set(total, self._columns.size + total)
            for term in range(rows.starts.items[row], rows.starts.items[row + 1]):
                variable = rows.variables.items[term]
                if rows.coefficients.items[term] & 1:
                    self._is_odd[total] ^= self._parities[variable]
                    if self._places[variable] >= 0:
                        self._set(total, self._places[variable])

    def _eliminate(self, work_limit: int) -> None:
        """Cancels each column with a tight row, in all the other sums."""
        trail = self._pool.trail
        is_used = ints(self._rows.size, 0)
        for column in range(self._columns.size):
            if trail.work > work_limit:
                return
            trail.work += self._rows.size
            pivot = 0
            while pivot < self._rows.size and (is_used[pivot] or not self._has(pivot, column)):
                pivot += 1
            if pivot == self._rows.size or self._slacks[pivot] > _TIGHT:
                continue
            is_used[pivot] = 1
            for total in range(self._rows.size):
                if total != pivot and self._has(total, column):
                    self._add(pivot, total)

    def _add(self, source: int, target: int) -> None:
        for word in range(self._width):
            self._words[target * self._width + word] ^= self._words[source * self._width + word]
        self._is_odd[target] ^= self._is_odd[source]
        self._pool.trail.work += 1 + (self._width >> 2)

    def _loss(self, total: int) -> float:
        loss = self._slacks[total]
        column = 0
        while column < self._columns.size and loss < _MOST_LOSS:
            if self._has(total, column):
                loss += self._distances[self._columns.items[column]]
            column += 1
        self._pool.trail.work += column >> 1
        return loss

    def _has(self, total: int, bit: int) -> bool:
        return self._words[total * self._width + bit // _BITS] >> bit % _BITS & 1 == 1

    def _set(self, total: int, bit: int) -> None:
        # As a bare literal, the 1 would be shifted in 32 bits once compiled.
        mask: int = 1
        self._words[total * self._width + bit // _BITS] |= mask << bit % _BITS
