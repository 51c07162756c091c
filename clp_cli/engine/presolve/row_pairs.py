"""Compares rows with each other: joins parallel ones, and drops a side that another row implies."""

from __future__ import annotations

from typing import Final

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Ints, Stack, ints
from clp_cli.engine.presolve.working import Working

_PRIME: Final = (1 << 31) - 1
#: A row is compared with its neighbours only if that takes no more steps than this for each term.
_MOST_STEPS: Final = 200
#: Comparing ends after this work and a twentieth of the budget, unless it has found something.
_LEAST_TRIAL: Final = 1_000_000


def merge_parallel(working: Working) -> None:
    size = 4 * working.row_count + 1
    table = ints(size, -1)
    hashes = ints(working.row_count, 0)
    signs = ints(working.row_count, 0)
    scattered = ints(len(working.costs), 0)
    for row in range(working.row_count):
        if working.row_lengths[row] < 2:
            continue
        working.measure(row)
        signs[row] = _leading_sign(working, row)
        hashes[row] = _hash(working, row, signs[row])
        slot = hashes[row] % size
        while table[slot] >= 0:
            twin = table[slot]
            sign = signs[row] * signs[twin]
            if hashes[twin] == hashes[row] and _is_multiple(working, row, sign, twin, scattered):
                _join(working, row, sign, twin)
                break
            slot = (slot + 1) % size
        if table[slot] < 0:
            table[slot] = row


def _leading_sign(working: Working, row: int) -> int:
    first = INFINITY
    for place in range(working.rows.start[row], working.rows.end[row]):
        first = min(first, working.view_of(working.rows.pool[place], 1))
    return -1 if first & 1 else 1


def _hash(working: Working, row: int, sign: int) -> int:
    """It does not depend on the order of the terms."""
    total = 0
    for place in range(working.rows.start[row], working.rows.end[row]):
        entry = working.rows.pool[place]
        column = (working.entry_columns.items[entry] * 48271 + 11) & _PRIME
        total += (column * column >> 15 & _PRIME) * (
            sign * working.coefficients.items[entry] & 0xFFFFF
        ) & _PRIME
    return total


def _is_multiple(working: Working, row: int, sign: int, twin: int, scattered: Ints) -> bool:
    rows = working.rows
    is_same = working.row_lengths[row] == working.row_lengths[twin]
    for place in range(rows.start[twin], rows.end[twin]):
        entry = rows.pool[place]
        scattered[working.entry_columns.items[entry]] = sign * working.coefficients.items[entry]
    for place in range(rows.start[row], rows.end[row]):
        entry = rows.pool[place]
        if scattered[working.entry_columns.items[entry]] != working.coefficients.items[entry]:
            is_same = False
    for place in range(rows.start[twin], rows.end[twin]):
        scattered[working.entry_columns.items[rows.pool[place]]] = 0
    return is_same


def _join(working: Working, row: int, sign: int, twin: int) -> None:
    working.lows[twin] = max(
        working.lows[twin], working.lows[row] if sign > 0 else -working.highs[row]
    )
    working.highs[twin] = min(
        working.highs[twin], working.highs[row] if sign > 0 else -working.lows[row]
    )
    if working.lows[twin] > working.highs[twin]:
        working.is_infeasible = True
    working.drop_row(row)
    working.mark(twin)


def drop_dominated(working: Working, work_limit: int) -> None:
    """Drops each side of a row that another row implies.

    The *overlap* is the most that their shared terms can add to both. The other row forces all of
    it but its own room, and the side is dropped if that meets its need.
    """
    working.measure_all()
    #: By twice the other row, plus 1 for the terms whose signs differ.
    overlaps = ints(2 * working.row_count, 0)
    touched = Stack()
    changes = working.changes
    trial_limit = working.work + _LEAST_TRIAL + (work_limit - working.work) // 20
    for row in range(working.row_count):
        if working.work > (trial_limit if working.changes == changes else work_limit):
            return
        if working.lows[row] != working.highs[row] and _is_cheap(working, row):
            _add_overlaps(working, row, overlaps, touched)
        while touched.size > 0:
            key = touched.pop()
            for sign in range(-1, 2, 2):
                room = working.room(key >> 1, -sign if key & 1 else sign)
                if 0 < working.need(row, sign) <= overlaps[key] - room:
                    working.drop_side(row, sign)
            overlaps[key] = 0


def _is_cheap(working: Working, row: int) -> bool:
    steps = 0
    for place in range(working.rows.start[row], working.rows.end[row]):
        steps += working.column_lengths[working.entry_columns.items[working.rows.pool[place]]]
    return steps <= _MOST_STEPS * working.row_lengths[row]


def _add_overlaps(working: Working, row: int, overlaps: Ints, touched: Stack) -> None:
    columns = working.columns
    for place in range(working.rows.start[row], working.rows.end[row]):
        own = working.coefficients.items[working.rows.pool[place]]
        column = working.entry_columns.items[working.rows.pool[place]]
        width = working.width(column)
        working.work += 4 * (columns.end[column] - columns.start[column])
        for index in range(columns.start[column], columns.end[column]):
            entry = columns.pool[index]
            theirs = working.coefficients.items[entry]
            key = 2 * working.entry_rows.items[entry] + ((own < 0) != (theirs < 0))
            if key >> 1 != row and theirs != 0 and width > 0:
                if overlaps[key] == 0:
                    touched.push(key)
                overlaps[key] += min(abs(own), abs(theirs)) * width
