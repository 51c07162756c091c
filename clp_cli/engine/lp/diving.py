"""Dives: follows the LP's point down one path, rounding as it goes."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import Random, floor_of, nearest
from clp_cli.engine.arrays import Floats, Ints, Stack, floats, ints, sort_by_key
from clp_cli.engine.lp.relaxation import INTEGRALITY, Relaxation
from clp_cli.engine.lp.simplex import OPTIMAL, UNFINISHED
from clp_cli.engine.search.branching import Brancher

# How a dive picks its next variable and direction.
NEAREST: Final = 0
UPWARD: Final = 1
GUIDED: Final = 2
CHEAPEST_PER_ROW: Final = 3

#: After so many turns, the dive goes on without an LP that does not finish.
_MOST_WAITS: Final = 100


@final
class DivingBrancher(Brancher):
    """Rounds the LP's point one variable at a time. `phases` holds the best solution, if any."""

    rule: int
    random: Random
    _relaxation: Relaxation
    #: Decides what the LP does not.
    _fallback: Brancher
    _cursor: int
    #: For how many decisions in a row the LP has been unfinished.
    _waits: int
    #: The share of the fractional variables that is rounded between two solves.
    stride: float
    #: The roundings still to make, the next one last, as pairs of a view and a bound.
    _pending: Stack
    _order: Ints
    _keys: Floats
    _atoms: Stack

    def __init__(self, relaxation: Relaxation, fallback: Brancher, random: Random) -> None:
        Brancher.__init__(self, relaxation.engine)
        self.rule = NEAREST
        self.random = random
        self._relaxation = relaxation
        self._fallback = fallback
        self._cursor = 0
        self._waits = 0
        self.stride = 0.0
        self._pending = Stack()
        self._order = ints(relaxation.trail.variable_count, 0)
        self._keys = floats(relaxation.trail.variable_count, 0.0)
        self._atoms = Stack()

    def pick(self) -> bool:
        was_walking = self.is_foregone
        self.is_foregone = False
        self.is_auxiliary = False
        if self._pending.size > 0 and self._take_pending():
            return True
        self._waits = self._waits + 1 if self._relaxation.status == UNFINISHED else 0
        if 0 < self._waits <= _MOST_WAITS:
            self._pass()
            return True
        if self._relaxation.status == OPTIMAL:
            if not was_walking:
                self._plan_roundings()
            if self._take_pending() or self._fix_one():
                return True
        if not self._fallback.pick():
            return False
        self.view = self._fallback.view
        self.bound = self._fallback.bound
        self.is_auxiliary = self._fallback.is_auxiliary
        return True

    def _take_pending(self) -> bool:
        """Decides the next rounding. The LP runs after the last, even if that is already true."""
        trail = self.trail
        pending = self._pending
        while pending.size > 0:
            self.bound = pending.pop()
            self.view = pending.pop()
            if trail.lower[self.view] < self.bound <= trail.upper(self.view):
                self.is_foregone = pending.size > 0
                return True
            if pending.size == 0:
                self._pass()
                return True
        return False

    def _pass(self) -> None:
        """An empty decision, after which the LP runs."""
        self.view = self.trail.zero
        self.bound = 0

    def _plan_roundings(self) -> None:
        problem = self._relaxation.problem
        trail = self.trail
        count = 0
        best = 0
        self._atoms.size = 0
        for row in range(problem.rows.count):
            column = problem.simplex.basis[row]
            if column >= problem.variables.size:
                continue
            variable = problem.variables.items[column]
            value = problem.value(column)
            if not trail.lower[2 * variable] < value < -trail.lower[2 * variable + 1]:
                continue
            floor = floor_of(value)
            fraction = value - floor
            if not INTEGRALITY < fraction < 1.0 - INTEGRALITY:
                continue
            is_up = fraction > 0.5
            is_wide = trail.root[2 * variable] + trail.root[2 * variable + 1] < -1
            if self.rule == GUIDED:
                is_up = self.phases[variable] > floor
            elif self.rule == UPWARD:
                is_up = is_up or not is_wide
            elif self.rule == CHEAPEST_PER_ROW:
                is_up = problem.objective[variable] >= 0
            cost = (1.0 - fraction if is_up else fraction) + 0.05 * self.random.fraction()
            if self.rule == CHEAPEST_PER_ROW:
                columns = problem.simplex.columns
                rows = 1.0 + columns.starts[column + 1] - columns.starts[column]
                cost *= (abs(problem.objective[variable]) + 0.1) / rows
            if is_wide:
                cost *= 100.0
            self._atoms.push_pair(2 * variable + (not is_up), floor + 1 if is_up else -floor)
            self._order[count] = count
            self._keys[count] = cost
            best = count if cost < self._keys[best] else best
            count += 1
        taken = min(count, 1 + floor_of(self.stride * count))
        if taken > 1:
            sort_by_key(self._order, count, self._keys)
        elif taken == 1:
            self._order[0] = best
        for rank in range(taken - 1, -1, -1):
            atom = 2 * self._order[rank]
            self._pending.push_pair(self._atoms.items[atom], self._atoms.items[atom + 1])
        trail.work += 2 * problem.rows.count + 10 * count

    def _fix_one(self) -> bool:
        """Fixes one variable at its value in the LP's point, which is integral."""
        problem = self._relaxation.problem
        count = problem.variables.size
        for _ in range(count):
            self._cursor = self._cursor + 1 if self._cursor + 1 < count else 0
            variable = problem.variables.items[self._cursor]
            self.trail.work += 2
            if not self.trail.is_fixed(2 * variable):
                value = nearest(problem.value(self._cursor))
                self.aim(variable, value)
                self.is_foregone = (
                    self.trail.lower[2 * variable] <= value <= self.trail.upper(2 * variable)
                )
                return True
        return False

    def note_conflict(self, atoms: Stack) -> None:
        self._fallback.note_conflict(atoms)

    def note_backtrack(self, level: int) -> None:
        self._pending.size = 0
        self._fallback.note_backtrack(level)
