"""Looks at one row at a time: drops sides that always hold, and tightens the rest."""

from __future__ import annotations

from typing import Final

from clp_cli.engine.arithmetic import INFINITY, ceil_div, floor_div, gcd, modular_inverse, modulo
from clp_cli.engine.presolve.working import Working

_LARGEST_MODULUS: Final = 1 << 31


def tighten(working: Working, work_limit: int) -> None:
    """Visits the rows that have changed, in the order in which they did."""
    dirty = working.dirty
    head = 0
    while head < dirty.size and working.work < work_limit and not working.is_infeasible:
        row = dirty.items[head]
        head += 1
        working.is_dirty[row] = 0
        _tighten_row(working, row)
    for place in range(head, dirty.size):
        dirty.items[place - head] = dirty.items[place]
    dirty.size -= head


def _tighten_row(working: Working, row: int) -> None:
    _simplify(working, row)
    working.measure(row)
    low = working.lows[row]
    high = working.highs[row]
    if low > min(high, working.mosts[row]) or high < working.leasts[row]:
        working.is_infeasible = True
        return
    if low != high or working.row_lengths[row] == 0:
        for sign in range(-1, 2, 2):
            if working.need(row, sign) <= 0 and working.room(row, sign) != INFINITY:
                working.drop_side(row, sign)
    changes = working.changes
    for sign in range(-1, 2, 2):
        if working.room(row, sign) != INFINITY:
            _tighten_bounds(working, row, sign)
    if low == high and working.row_lengths[row] == 2:
        _align_pair(working, row)
    is_one_sided = working.lows[row] == -INFINITY or working.highs[row] == INFINITY
    if is_one_sided and working.changes == changes and working.row_lengths[row] > 1:
        working.measure(row)
        _tighten_coefficients(working, row, 1 if working.highs[row] == INFINITY else -1)


def _simplify(working: Working, row: int) -> None:
    """Moves fixed terms to the sides, and divides by the common factor."""
    rows = working.rows
    divisor = 0
    for place in range(rows.start[row], rows.end[row]):
        entry = rows.pool[place]
        column = working.entry_columns.items[entry]
        coefficient = working.coefficients.items[entry]
        if working.width(column) == 0:
            working.take_constant(row, coefficient * working.bounds[2 * column])
            working.remove_entry(entry)
        elif divisor != 1:
            divisor = gcd(abs(coefficient), divisor)
    working.work += 2 * (rows.end[row] - rows.start[row])
    if divisor > 1:
        for place in range(rows.start[row], rows.end[row]):
            entry = rows.pool[place]
            working.coefficients.items[entry] = floor_div(
                working.coefficients.items[entry], divisor
            )
        if working.lows[row] != -INFINITY:
            working.lows[row] = ceil_div(working.lows[row], divisor)
        if working.highs[row] != INFINITY:
            working.highs[row] = floor_div(working.highs[row], divisor)


def _tighten_bounds(working: Working, row: int, sign: int) -> None:
    working.measure(row)
    room = working.room(row, sign)
    if room < 0:
        working.is_infeasible = True
        return
    for place in range(working.rows.start[row], working.rows.end[row]):
        entry = working.rows.pool[place]
        size = abs(working.coefficients.items[entry])
        if size * working.width(working.entry_columns.items[entry]) > room:
            view = working.view_of(entry, sign)
            working.raise_bound(view, -working.bounds[view ^ 1] - room // size)


def _align_pair(working: Working, row: int) -> None:
    """In `a x + b y = c`, each variable has a residue modulo the other's coefficient."""
    for side in range(2):
        entry = working.rows.pool[working.rows.start[row] + side]
        other = working.rows.pool[working.rows.start[row] + 1 - side]
        modulus = abs(working.coefficients.items[other])
        if not 1 < modulus <= _LARGEST_MODULUS:
            continue
        inverse = modular_inverse(working.coefficients.items[entry], modulus)
        residue = modulo(working.lows[row], modulus) * inverse % modulus
        view = 2 * working.entry_columns.items[entry]
        for end in range(2):
            bound = working.bounds[view + end]
            working.raise_bound(
                view + end, bound + modulo(residue * (1 - 2 * end) - bound, modulus)
            )


def _tighten_coefficients(working: Working, row: int, sign: int) -> None:
    """For a row with one side, which `sign` times it must reach.

    A term that meets the need by a single step need be no larger than that. And if any one step
    back fits the room but no two do, the row says just that.
    """
    need = working.need(row, sign)
    room = working.room(row, sign)
    rows = working.rows
    smallest = INFINITY
    second = INFINITY
    largest = 0
    is_binary = True
    for place in range(rows.start[row], rows.end[row]):
        size = abs(working.coefficients.items[rows.pool[place]])
        second = min(second, max(smallest, size))
        smallest = min(smallest, size)
        largest = max(largest, size)
        is_binary = is_binary and working.width(working.entry_columns.items[rows.pool[place]]) == 1
    is_clique = is_binary and 1 < largest <= room < smallest + second
    if need <= 0 or not (is_clique or largest > need):
        return
    side = 0
    for place in range(rows.start[row], rows.end[row]):
        entry = rows.pool[place]
        view = working.view_of(entry, sign)
        size = 1 if is_clique else min(abs(working.coefficients.items[entry]), need)
        working.coefficients.items[entry] = size if working.coefficients.items[entry] > 0 else -size
        side += size * working.bounds[view]
    side += working.row_lengths[row] - 1 if is_clique else need
    if sign > 0:
        working.lows[row] = side
    else:
        working.highs[row] = -side
    working.changes += 1
    working.mark(row)
