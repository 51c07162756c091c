"""Chooses which variables to free around a solution, and fixes the rest."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import Random, floor_of, nearest
from clp_cli.engine.arrays import Floats, Ints, Lists, Stack, floats, ints, sort_by_key
from clp_cli.engine.matrix import Matrix

# Ways of choosing.
AT_RANDOM: Final = 0
#: Whole rows, spreading from one variable to its neighbours.
CONNECTED: Final = 1
#: Whole rows, chosen at random.
BY_ROWS: Final = 2
#: Where the solution and the LP's point differ (Danna, Rothberg and Le Pape, 2005), and then
#: where the LP's reduced costs are least.
NEAR_RELAXATION: Final = 3
#: A part of what the solution uses. What it does not use stays free, as far as the rows allow.
KEEP_SOME: Final = 4
#: As NEAR_RELAXATION, but around the rounded point, which needs no solution (Berthold, 2014).
ROUNDING: Final = 5


@final
class Neighbourhoods:
    #: By variable, whether it may be fixed. The others follow from those that are.
    is_decision: Ints
    _rows: Matrix
    _row_count: int
    _random: Random
    _uses: Lists
    _is_free: Ints
    _is_row_taken: Ints
    _frontier: Stack
    _candidates: Ints
    _keys: Floats
    _left: int

    def __init__(self, rows: Matrix, row_count: int, is_decision: Ints, random: Random) -> None:
        count = len(is_decision)
        self.is_decision = is_decision
        self._rows = rows
        self._row_count = row_count
        self._random = random
        self._uses = Lists(count)
        self._is_free = ints(count, 0)
        self._is_row_taken = ints(row_count, 0)
        self._frontier = Stack()
        self._candidates = ints(count, 0)
        self._keys = floats(count, 0.0)
        self._left = 0
        self._index_rows()

    def _index_rows(self) -> None:
        rows = self._rows
        for row in range(self._row_count):
            for term in range(rows.starts.items[row], rows.starts.items[row + 1]):
                self._uses.add(rows.variables.items[term], row)

    def fix(
        self, bounds: Ints, best: Ints, way: int, share: float, point: Floats, costs: Floats
    ) -> None:
        """Fixes decisions in `bounds`, by view, at their best values, but for about `share`."""
        count = 0
        for variable in range(len(best)):
            if way == ROUNDING:
                best[variable] = nearest(point[variable])
            least = bounds[2 * variable]
            most = -bounds[2 * variable + 1]
            is_open = least < most and least <= best[variable] <= most
            if way == KEEP_SOME and best[variable] == least:
                is_open = False
            self._is_free[variable] = 0
            self._keys[variable] = -1.0
            if is_open and self.is_decision[variable]:
                self._candidates[count] = variable
                self._keys[variable] = self._random.fraction()
                count += 1
        self._left = min(count, floor_of(share * count) + 2)
        if way == NEAR_RELAXATION or way == ROUNDING:
            for index in range(count):
                variable = self._candidates[index]
                noise = self._keys[variable]
                differs = abs(point[variable] - best[variable]) > (
                    1e-4 if way == ROUNDING else 0.05
                )
                if differs and way == ROUNDING:
                    self._free(variable)
                self._keys[variable] = (
                    noise if differs else 0.8 + (abs(costs[variable]) + 0.2) * (0.1 + noise)
                )
        if way == CONNECTED or way == BY_ROWS or (way == KEEP_SOME and self._random.below(2) == 0):
            self._free_rows(way != BY_ROWS)
        sort_by_key(self._candidates, count, self._keys)
        for index in range(count):
            variable = self._candidates[index]
            if self._left > 0:
                self._free(variable)
            elif not self._is_free[variable]:
                bounds[2 * variable] = best[variable]
                bounds[2 * variable + 1] = -best[variable]

    def _free(self, variable: int) -> None:
        if not self._is_free[variable]:
            self._is_free[variable] = 1
            self._left -= self._keys[variable] >= 0.0

    def _free_rows(self, spreads: bool) -> None:
        rows = self._rows
        frontier = self._frontier
        frontier.size = 0
        for row in range(self._row_count):
            self._is_row_taken[row] = 0
        for _ in range(self._row_count):
            if self._left <= 0:
                return
            row = self._random.below(self._row_count)
            if frontier.size > 0:
                # Mostly the oldest, so that the neighbourhood stays compact.
                place = self._random.below(self._random.below(frontier.size) + 1)
                row = frontier.items[place]
                frontier.items[place] = frontier.pop()
            self._is_row_taken[row] = 1
            if rows.length(row) > len(self._keys) // 2:
                continue
            for term in range(rows.starts.items[row], rows.starts.items[row + 1]):
                variable = rows.variables.items[term]
                if spreads and not self._is_free[variable]:
                    self._extend_frontier(variable)
                self._free(variable)

    def _extend_frontier(self, variable: int) -> None:
        for place in range(self._uses.start[variable], self._uses.end[variable]):
            row = self._uses.pool[place]
            if not self._is_row_taken[row]:
                self._is_row_taken[row] = 1
                self._frontier.push(row)
