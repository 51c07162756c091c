"""Reductions that hold because some optimal solution obeys them, read from each column's locks.

A row *locks* a view against falling if the row needs the view's term to be large.
"""

from __future__ import annotations

from typing import Final

from clp_cli.engine.arithmetic import INFINITY, ceil_div
from clp_cli.engine.arrays import Stack
from clp_cli.engine.presolve.substitution import Substitution
from clp_cli.engine.presolve.working import Working

#: A bound beyond this may be the working limit, which is no value to report without a reason.
_FAR: Final = 1000000


def _cost(working: Working, view: int) -> int:
    return -working.costs[view >> 1] if view & 1 else working.costs[view >> 1]


def _sign_for(working: Working, entry: int, view: int) -> int:
    """The multiple of the entry's row in which the view's coefficient is positive."""
    return 1 if working.view_of(entry, 1) == view else -1


def bound_by_need(working: Working) -> None:
    """Lowers the upper bound of a view that gains nothing by rising to what its locks need."""
    working.measure_all()
    columns = working.columns
    for view in range(len(working.bounds)):
        column = view >> 1
        if not working.is_open(column) or _cost(working, view) < 0:
            continue
        width = working.width(column)
        rise = 0
        place = columns.start[column]
        while place < columns.end[column] and rise < width:
            entry = columns.pool[place]
            place += 1
            need = working.need(working.entry_rows.items[entry], _sign_for(working, entry, view))
            if need > 0:
                rise = max(rise, ceil_div(need, abs(working.coefficients.items[entry])))
        working.work += 3 * (place - columns.start[column])
        most = working.bounds[view] + min(rise, width)
        if most < -_FAR and working.costs[column] == 0:
            most = 0
        working.raise_bound(view ^ 1, -most)


def tie_to_switches(working: Working, substitution: Substitution, work_limit: int) -> None:
    """Lets a view follow a switch, if their row is its only lock.

    With the switch up the row holds anyway, so the view may as well be at its least. With the
    switch down the row forces it to its most.
    """
    followers = Stack()
    for row in range(working.row_count):
        is_one_sided = (working.lows[row] == -INFINITY) != (working.highs[row] == INFINITY)
        if not is_one_sided or working.work > work_limit:
            continue
        sign = 1 if working.highs[row] == INFINITY else -1
        working.measure(row)
        switch = _find_switch(working, row, sign)
        if switch < 0:
            continue
        room = working.room(row, sign) - abs(working.coefficients.items[switch])
        for place in range(working.rows.start[row], working.rows.end[row]):
            entry = working.rows.pool[place]
            view = working.view_of(entry, sign)
            is_forced = entry != switch and abs(working.coefficients.items[entry]) > room
            if is_forced and _is_only_lock(working, row, view):
                followers.push(view)
        switch_view = working.view_of(switch, sign)
        while followers.size > 0:
            _tie(working, substitution, followers.pop(), switch_view)


def _find_switch(working: Working, row: int, sign: int) -> int:
    """An entry with two values, the higher of which meets the row's need; or -1."""
    need = working.need(row, sign)
    best = -1
    for place in range(working.rows.start[row], working.rows.end[row]):
        entry = working.rows.pool[place]
        column = working.entry_columns.items[entry]
        is_switch = working.width(column) == 1 and 0 < need <= abs(
            working.coefficients.items[entry]
        )
        if is_switch and (
            best < 0 or not _is_only_lock(working, row, working.view_of(entry, sign))
        ):
            best = entry
    return best


def _is_only_lock(working: Working, row: int, view: int) -> bool:
    if not working.is_open(view >> 1) or _cost(working, view) < 0:
        return False
    for place in range(working.columns.start[view >> 1], working.columns.end[view >> 1]):
        entry = working.columns.pool[place]
        other = working.entry_rows.items[entry]
        working.work += 2
        is_other = other != row and working.coefficients.items[entry] != 0
        if is_other and working.room(other, _sign_for(working, entry, view)) != INFINITY:
            return False
    return True


def _tie(working: Working, substitution: Substitution, view: int, switch: int) -> None:
    """Puts in: view = its most - its width * (switch - the switch's least)."""
    width = working.width(view >> 1)
    if width * working.reach(switch >> 1) > 1e17:
        return
    sign = -1 if view & 1 else 1
    constant = sign * (width * working.bounds[switch] - working.bounds[view ^ 1])
    substitution.terms.size = 0
    substitution.terms.push_pair(switch >> 1, sign * width if switch & 1 else -sign * width)
    if substitution.fits(view >> 1, constant):
        substitution.substitute(view >> 1, constant)
