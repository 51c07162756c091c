"""Grows at-most-one rows into larger cliques, which tightens the LP, and drops those absorbed."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Ints, Stack, ints
from clp_cli.engine.presolve.working import Working

_LONGEST_GROWN: Final = 100


@final
class CliqueMerging:
    _working: Working
    #: By row, the multiple of it in which at most one view is above its lower bound; or 0.
    _signs: Ints
    #: The views that exclude every member so far.
    _candidates: Stack
    #: By view, the latest visit that found it excluded.
    _visits: Ints
    _visit: int
    #: By row, how many members of the grown clique it has.
    _hits: Ints
    _touched: Stack

    def __init__(self, working: Working) -> None:
        self._working = working
        self._signs = ints(working.row_count, 0)
        self._candidates = Stack()
        self._visits = ints(len(working.bounds), 0)
        self._visit = 0
        self._hits = ints(working.row_count, 0)
        self._touched = Stack()

    def merge(self, work_limit: int) -> None:
        working = self._working
        working.measure_all()
        for row in range(working.row_count):
            if working.row_lengths[row] > 1 and self._is_of_literals(row):
                self._signs[row] = 1 if working.room(row, -1) == 1 else -(working.room(row, 1) == 1)
        for row in range(working.row_count):
            if working.work > work_limit:
                return
            is_short = 1 < working.row_lengths[row] <= _LONGEST_GROWN
            if is_short and self._is_plain_clique(row) and self._grow(row):
                self._absorb(row)

    def _is_of_literals(self, row: int) -> bool:
        working = self._working
        for place in range(working.rows.start[row], working.rows.end[row]):
            entry = working.rows.pool[place]
            column = working.entry_columns.items[entry]
            if abs(working.coefficients.items[entry]) != 1 or working.width(column) != 1:
                return False
        return working.sizes[row] < 1e12

    def _is_plain_clique(self, row: int) -> bool:
        return self._signs[row] != 0 and self._working.room(row, self._signs[row]) == INFINITY

    def _grow(self, row: int) -> bool:
        working = self._working
        sign = self._signs[row]
        length = working.row_lengths[row]
        rarest = -1
        for place in range(working.rows.start[row], working.rows.end[row]):
            view = working.view_of(working.rows.pool[place], sign)
            if (
                rarest < 0
                or working.column_lengths[view >> 1] < working.column_lengths[rarest >> 1]
            ):
                rarest = view
        self._candidates.size = 0
        self._find_rivals(rarest, True)
        for offset in range(length):
            view = working.view_of(working.rows.pool[working.rows.start[row] + offset], sign)
            if view != rarest and self._candidates.size > 0:
                self._keep_rivals_of(view)
        while self._candidates.size > 0:
            view = self._candidates.items[0]
            working.add_entry(row, view >> 1, -sign if view & 1 else sign)
            working.take_constant(row, -sign * working.bounds[view])
            self._keep_rivals_of(view)
        return working.row_lengths[row] > length

    def _find_rivals(self, view: int, are_candidates: bool) -> None:
        working = self._working
        rows = working.rows
        self._visit += 1
        for index in range(working.columns.start[view >> 1], working.columns.end[view >> 1]):
            entry = working.columns.pool[index]
            row = working.entry_rows.items[entry]
            sign = self._signs[row]
            working.work += 2
            if (
                sign == 0
                or working.coefficients.items[entry] == 0
                or working.view_of(entry, sign) != view
            ):
                continue
            working.work += rows.end[row] - rows.start[row]
            for place in range(rows.start[row], rows.end[row]):
                rival = working.view_of(rows.pool[place], sign)
                if rival != view and self._visits[rival] != self._visit:
                    self._visits[rival] = self._visit
                    if are_candidates:
                        self._candidates.push(rival)

    def _keep_rivals_of(self, view: int) -> None:
        self._find_rivals(view, False)
        candidates = self._candidates
        kept = 0
        for place in range(candidates.size):
            candidates.items[kept] = candidates.items[place]
            kept += self._visits[candidates.items[place]] == self._visit
        candidates.size = kept

    def _absorb(self, row: int) -> None:
        working = self._working
        for place in range(working.rows.start[row], working.rows.end[row]):
            view = working.view_of(working.rows.pool[place], self._signs[row])
            working.work += 2 * working.column_lengths[view >> 1]
            for index in range(working.columns.start[view >> 1], working.columns.end[view >> 1]):
                entry = working.columns.pool[index]
                other = working.entry_rows.items[entry]
                if (
                    working.coefficients.items[entry] != 0
                    and working.view_of(entry, self._signs[other]) == view
                ):
                    self._hits[other] += 1
                    self._touched.push(other)
        while self._touched.size > 0:
            other = self._touched.pop()
            is_inside = self._hits[other] == working.row_lengths[other] > 0
            if is_inside and other != row and self._is_plain_clique(other):
                working.drop_row(other)
            self._hits[other] = 0
        working.changes += 1
        working.mark(row)
