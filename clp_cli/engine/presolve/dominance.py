"""Fixes a column at its lower bound when another can always take its place at no greater cost.

If the rival is at least as good in every row, some optimal solution has the column at its lower
bound or the rival at its upper one (Gamrath and others, 2015). The column can be fixed if, with the
rival up there, it cannot rise or is not needed.
"""

from __future__ import annotations

from typing import final

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.presolve.working import Working


@final
class Dominance:
    _working: Working
    #: By column, a bit for each row that a rise helps to satisfy, and for each that it strains.
    _helps: Ints
    _strains: Ints
    #: By row, the coefficient of the column under test.
    _own: Ints

    def __init__(self, working: Working) -> None:
        self._working = working
        self._helps = ints(len(working.costs), 0)
        self._strains = ints(len(working.costs), 0)
        self._own = ints(working.row_count, 0)

    def fix_dominated(self, work_limit: int) -> None:
        working = self._working
        working.measure_all()
        for entry in range(working.coefficients.size):
            coefficient = working.coefficients.items[entry]
            row = working.entry_rows.items[entry]
            bit: int = 1
            if self._is_help(row, coefficient):
                self._helps[working.entry_columns.items[entry]] |= bit << row % 61
            if self._is_help(row, -coefficient):
                self._strains[working.entry_columns.items[entry]] |= bit << row % 61
        working.work += 4 * working.coefficients.size
        for column in range(len(working.costs)):
            if working.work > work_limit:
                return
            if working.is_open(column) and working.column_lengths[column] > 0:
                self._test(column)

    def _is_help(self, row: int, coefficient: int) -> bool:
        if coefficient > 0:
            return self._working.lows[row] != -INFINITY
        return coefficient < 0 and self._working.highs[row] != INFINITY

    def _test(self, column: int) -> None:
        """Rivals come from its shortest row, of those that it helps if there are any."""
        working = self._working
        columns = working.columns
        shortest = -1
        for place in range(columns.start[column], columns.end[column]):
            row = working.entry_rows.items[columns.pool[place]]
            self._own[row] = working.coefficients.items[columns.pool[place]]
            is_eligible = self._helps[column] == 0 or self._is_help(row, self._own[row])
            if is_eligible and (
                shortest < 0 or working.row_lengths[row] < working.row_lengths[shortest]
            ):
                shortest = row
        helps = self._helps[column]
        strains = self._strains[column]
        working.work += 10 + working.row_lengths[shortest]
        for place in range(working.rows.start[shortest], working.rows.end[shortest]):
            rival = working.entry_columns.items[working.rows.pool[place]]
            if (helps & ~self._helps[rival]) | (self._strains[rival] & ~strains) != 0:
                continue
            is_cheaper = working.costs[rival] <= working.costs[column]
            if (
                is_cheaper
                and rival != column
                and working.is_open(rival)
                and self._yields(column, rival)
            ):
                working.raise_bound(2 * column + 1, -working.bounds[2 * column])
                break
        for place in range(columns.start[column], columns.end[column]):
            self._own[working.entry_rows.items[columns.pool[place]]] = 0

    def _yields(self, column: int, rival: int) -> bool:
        working = self._working
        columns = working.columns
        width = working.width(rival)
        unhelped = 0
        for place in range(columns.start[column], columns.end[column]):
            row = working.entry_rows.items[columns.pool[place]]
            unhelped += self._is_help(row, self._own[row])
        working.work += 2 * (working.column_lengths[column] + working.column_lengths[rival])
        is_excluded = False
        is_needed = working.costs[column] < 0
        for place in range(columns.start[rival], columns.end[rival]):
            row = working.entry_rows.items[columns.pool[place]]
            theirs = working.coefficients.items[columns.pool[place]]
            own = self._own[row]
            if self._is_help(row, own - theirs):
                return False
            sign = 1 if own > 0 else -1
            if self._is_help(row, own):
                unhelped -= 1
                is_needed = is_needed or sign * theirs * width < working.need(row, sign)
            if own != 0 and sign * theirs > 0:
                is_excluded = is_excluded or sign * (theirs * width + own) > working.room(
                    row, -sign
                )
        return unhelped == 0 and (is_excluded or not is_needed)
