"""Local search over full assignments, with a weight on each row that rises while it is violated.

This is feasibility jump (Luteberget and Sartor, 2023) with sampled moves and a short tabu list.
The objective is one more row, whose side is lowered after each solution.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY, Random, ceil_div
from clp_cli.engine.arrays import Floats, Ints, Lists, Stack, floats, ints
from clp_cli.engine.matrix import Matrix

_ROWS_SAMPLED: Final = 3
_MOVES_PER_ROW: Final = 40
_NO_MOVE: Final = -1e300


@final
class FeasibilityJump:
    work: int
    values: Ints
    _rows: Matrix
    #: By view, the bounds to stay within.
    _bounds: Ints
    _random: Random
    #: By variable, pairs of a row and the coefficient there.
    _uses: Lists
    _activities: Ints
    _weights: Floats
    #: By row, one over its typical coefficient, which is also what its weight rises by.
    _units: Floats
    _violated: Stack
    _places: Ints
    #: By view, the step until which it may not rise.
    _tabu: Ints
    _step: int
    _best_variable: int
    _best_change: int
    _best_gain: float

    def __init__(self, rows: Matrix, bounds: Ints, random: Random) -> None:
        count = len(bounds) // 2
        self.work = 0
        self.values = ints(count, 0)
        self._rows = rows
        self._bounds = bounds
        self._random = random
        self._uses = Lists(count)
        self._activities = ints(rows.count, 0)
        self._weights = floats(rows.count, 0.0)
        self._units = floats(rows.count, 0.0)
        self._violated = Stack()
        self._places = ints(rows.count, -1)
        self._tabu = ints(2 * count, 0)
        self._step = 0
        self._index_rows()

    def _index_rows(self) -> None:
        rows = self._rows
        for row in range(rows.count):
            total = 1e-9
            for term in range(rows.starts.items[row], rows.starts.items[row + 1]):
                self._uses.add_pair(rows.variables.items[term], row, rows.coefficients.items[term])
                total += abs(rows.coefficients.items[term])
            self._units[row] = rows.length(row) / total
            self._weights[row] = self._units[row]
        self.work += 8 * rows.variables.size

    def pin(self, variable: int) -> None:
        """No move will change the variable."""
        self._tabu[2 * variable] = INFINITY
        self._tabu[2 * variable + 1] = INFINITY

    def start_from(self, values: Ints) -> None:
        """Moves to a point, within the bounds. It must be called after any side has changed."""
        rows = self._rows
        for variable in range(len(self.values)):
            least = self._bounds[2 * variable]
            self.values[variable] = max(
                least, min(values[variable], -self._bounds[2 * variable + 1])
            )
        for row in range(rows.count):
            activity = 0
            for term in range(rows.starts.items[row], rows.starts.items[row + 1]):
                activity += rows.coefficients.items[term] * self.values[rows.variables.items[term]]
            self._set_activity(row, activity)
        self.work += rows.variables.size + len(self.values)

    def polish(self, costs: Ints) -> None:
        """Moves each variable the cheaper way, as far as no row gets worse."""
        rows = self._rows
        uses = self._uses
        for variable in range(len(self.values)):
            if costs[variable] == 0:
                continue
            sign = -1 if costs[variable] > 0 else 1
            room = -self._bounds[2 * variable + (sign > 0)] - sign * self.values[variable]
            for place in range(uses.start[variable], uses.end[variable], 2):
                if room <= 0:
                    break
                row = uses.pool[place]
                rate = sign * uses.pool[place + 1]
                if rate > 0:
                    room = min(room, (rows.highs.items[row] - self._activities[row]) // rate)
                else:
                    room = min(room, (self._activities[row] - rows.lows.items[row]) // -rate)
                self.work += 3
            if room > 0:
                self._move(variable, sign * room)
        self.work += len(self.values)

    def run(self, work_limit: int) -> bool:
        """Returns whether `values` satisfies every row."""
        violated = self._violated
        while violated.size > 0:
            if self.work >= work_limit:
                return False
            self._step += 1
            self._best_gain = _NO_MOVE
            for _ in range(min(_ROWS_SAMPLED, violated.size)):
                self._consider_row(violated.items[self._random.below(violated.size)])
            if self._best_gain <= 0.0:
                for index in range(violated.size):
                    self._weights[violated.items[index]] += self._units[violated.items[index]]
                self.work += violated.size
            if self._best_gain > _NO_MOVE:
                self._move(self._best_variable, self._best_change)
        return True

    def _violation(self, row: int, activity: int) -> int:
        return max(0, self._rows.lows.items[row] - activity, activity - self._rows.highs.items[row])

    def _consider_row(self, row: int) -> None:
        """Weighs moves that each mend the row as far as one variable can."""
        rows = self._rows
        activity = self._activities[row]
        violation = self._violation(row, activity)
        must_fall = activity > rows.highs.items[row]
        start = rows.starts.items[row]
        length = rows.length(row)
        offset = self._random.below(max(length, 1))
        tried = 0
        self.work += 20
        for _ in range(length):
            offset = offset + 1 if offset + 1 < length else 0
            variable = rows.variables.items[start + offset]
            coefficient = rows.coefficients.items[start + offset]
            is_down = (coefficient > 0) == must_fall
            view = 2 * variable + is_down
            room = -self._bounds[view ^ 1] + (
                self.values[variable] if is_down else -self.values[variable]
            )
            self.work += 1
            if room <= 0 or self._tabu[view] > self._step:
                continue
            change = 1 if room == 1 else min(room, ceil_div(violation, abs(coefficient)))
            self._consider_move(variable, -change if is_down else change)
            tried += 1
            if tried == _MOVES_PER_ROW:
                break

    def _consider_move(self, variable: int, change: int) -> None:
        uses = self._uses
        gain = 0.0
        for place in range(uses.start[variable], uses.end[variable], 2):
            row = uses.pool[place]
            activity = self._activities[row]
            after = self._violation(row, activity + change * uses.pool[place + 1])
            gain += self._weights[row] * (self._violation(row, activity) - after)
        self.work += 4 + uses.end[variable] - uses.start[variable]
        if gain > self._best_gain:
            self._best_gain = gain
            self._best_variable = variable
            self._best_change = change

    def _move(self, variable: int, change: int) -> None:
        uses = self._uses
        self.values[variable] += change
        self._tabu[2 * variable + (change > 0)] = self._step + 3 + self._random.below(5)
        for place in range(uses.start[variable], uses.end[variable], 2):
            row = uses.pool[place]
            self._set_activity(row, self._activities[row] + change * uses.pool[place + 1])
        self.work += 2 * (uses.end[variable] - uses.start[variable])

    def _set_activity(self, row: int, activity: int) -> None:
        self._activities[row] = activity
        place = self._places[row]
        is_violated = self._violation(row, activity) > 0
        if is_violated and place < 0:
            self._places[row] = self._violated.size
            self._violated.push(row)
        elif place >= 0 and not is_violated:
            last = self._violated.pop()
            self._violated.items[place] = last
            self._places[last] = place
            self._places[row] = -1
