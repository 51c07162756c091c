"""Lifted cover cuts from knapsack rows (Gu, Nemhauser and Savelsbergh, 1998)."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Floats, Ints, floats, ints, sort_by_key
from clp_cli.engine.cuts.pool import CutPool

#: The largest left-hand side that lifting keeps track of.
_TABLE_SIZE: Final = 400
_NEAR: Final = 1e-6

# An item's part in the cut.
_OUTSIDE: Final = 0
#: In the cover, and taken as 1 until it is lifted down.
_HELD: Final = 1
_LIFTED: Final = 2


@final
class CoverCuts:
    """Items are a row's two-valued views, counted from their lower bounds."""

    _pool: CutPool
    _count: int
    _views: Ints
    _weights: Ints
    _values: Floats
    _parts: Ints
    _profits: Ints
    _order: Ints
    _keys: Floats
    #: The least weight of lifted items whose profit is at least the index, up to `_top`.
    _table: Ints
    _top: int

    def __init__(self, pool: CutPool) -> None:
        count = pool.trail.variable_count
        self._pool = pool
        self._count = 0
        self._views = ints(count, 0)
        self._weights = ints(count, 0)
        self._values = floats(count, 0.0)
        self._parts = ints(count, 0)
        self._profits = ints(count, 0)
        self._order = ints(count, 0)
        self._keys = floats(count, 0.0)
        self._table = ints(_TABLE_SIZE + 1, 0)
        self._top = 0

    def separate(self, row_count: int) -> None:
        rows = self._pool.problem.rows
        for row in range(row_count):
            if rows.highs.items[row] < INFINITY:
                self._separate_side(row, 1, rows.highs.items[row])
            if rows.lows.items[row] > -INFINITY:
                self._separate_side(row, -1, -rows.lows.items[row])

    def _separate_side(self, row: int, sign: int, capacity: int) -> None:
        pool = self._pool
        rows = pool.problem.rows
        trail = pool.trail
        count = 0
        has_fraction = False
        is_uniform = True
        for term in range(rows.starts.items[row], rows.starts.items[row + 1]):
            coefficient = sign * rows.coefficients.items[term]
            view = 2 * rows.variables.items[term] + (coefficient < 0)
            capacity -= abs(coefficient) * trail.root[view]
            if trail.root[view] + trail.root[view ^ 1] == -1:
                value = pool.point[view] - trail.root[view]
                self._views[count] = view
                self._weights[count] = abs(coefficient)
                self._values[count] = value
                has_fraction = has_fraction or _NEAR < value < 1.0 - _NEAR
                is_uniform = is_uniform and self._weights[count] == self._weights[0]
                count += 1
        self._count = count
        trail.work += 3 * (rows.starts.items[row + 1] - rows.starts.items[row])
        if has_fraction and not is_uniform and capacity >= 0:
            for variant in range(3):
                if self._find_cover(capacity, variant):
                    self._lift(capacity)

    def _find_cover(self, capacity: int, variant: int) -> bool:
        """Fills past the capacity with items that the LP uses, then drops those not needed."""
        used = 0
        for item in range(self._count):
            self._parts[item] = _OUTSIDE
            self._profits[item] = 0
            if self._values[item] > _NEAR:
                self._order[used] = item
                used += 1
                self._keys[item] = 1.0 - self._values[item]
                if variant == 1:
                    self._keys[item] /= self._weights[item]
                elif variant == 2:
                    self._keys[item] = -self._values[item] * self._weights[item]
        sort_by_key(self._order, used, self._keys)
        self._pool.trail.work += self._count + 10 * used
        excess = -capacity
        size = 0
        while size < used and excess <= 0:
            excess += self._weights[self._order[size]]
            size += 1
        if excess <= 0:
            return False
        for rank in range(size - 1, -1, -1):
            item = self._order[rank]
            if self._values[item] > 1.0 - _NEAR:
                self._parts[item] = _HELD
            elif self._weights[item] < excess:
                excess -= self._weights[item]
            else:
                self._parts[item] = _LIFTED
        for item in range(self._count):
            self._order[item] = item
            self._keys[item] = -self._values[item] - 1e-9 * self._weights[item] / (capacity + 1.0)
        sort_by_key(self._order, self._count, self._keys)
        self._pool.trail.work += 12 * self._count
        return True

    def _lift(self, capacity: int) -> None:
        self._top = 0
        for item in range(self._count):
            if self._parts[item] == _HELD:
                capacity -= self._weights[item]
            elif self._parts[item] == _LIFTED and not self._include(item, 1):
                return
        if capacity < 0 or self._top == 0:
            return
        rhs = self._best_within(capacity)
        for rank in range(self._count):
            item = self._order[rank]
            is_due = self._parts[item] == _OUTSIDE and self._values[item] > _NEAR
            if is_due and not self._lift_up(item, capacity, rhs):
                return
        for rank in range(self._count):
            item = self._order[rank]
            if self._parts[item] == _HELD:
                capacity += self._weights[item]
                profit = self._best_within(capacity) - rhs
                rhs += profit
                if not self._include(item, profit):
                    return
        for rank in range(self._count):
            item = self._order[rank]
            # Nothing within the capacity is worth more than `rhs`, so the table can end there.
            self._top = min(self._top, rhs)
            if self._parts[item] == _OUTSIDE and not self._lift_up(item, capacity, rhs):
                return
        for item in range(self._count):
            if self._profits[item] > 0:
                self._pool.add_term(self._views[item], self._profits[item])
                rhs += self._profits[item] * self._pool.trail.root[self._views[item]]
        self._pool.end_cut(rhs)

    def _lift_up(self, item: int, capacity: int, rhs: int) -> bool:
        """An item that does not fit is left outside."""
        room = capacity - self._weights[item]
        return room < 0 or self._include(item, rhs - self._best_within(room))

    def _best_within(self, capacity: int) -> int:
        profit = self._top
        while self._table[profit] > capacity:
            profit -= 1
        return profit

    def _include(self, item: int, profit: int) -> bool:
        """Gives an item its coefficient. False means that the numbers have grown too large."""
        self._parts[item] = _LIFTED
        self._profits[item] = profit
        if profit == 0:
            return True
        if (
            self._top + profit > _TABLE_SIZE
            or abs(self._pool.trail.root[self._views[item]]) > 1000000
        ):
            return False
        for total in range(self._top + profit, 0, -1):
            weight = self._table[max(total - profit, 0)] + self._weights[item]
            self._table[total] = weight if total > self._top else min(self._table[total], weight)
        self._top += profit
        self._pool.trail.work += self._top
        return True
