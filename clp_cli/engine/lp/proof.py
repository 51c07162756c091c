"""Exact inequalities from floating-point multipliers.

Any multiples of the rows add up to a valid inequality, provided that each sign picks a side that
the row has. The simplex's multipliers are rounded to integers and the rows are added exactly, so
its errors can make the inequality weak, but never false.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY, nearest
from clp_cli.engine.arrays import Floats, Ints, Stack, floats, ints, sort_by_key
from clp_cli.engine.lp.linear_program import LinearProgram
from clp_cli.engine.trail import Trail

#: A little under 2**60, which leaves room for the rounding in the estimates of size.
_ROOM: Final = 1e18


@final
class Proof:
    """The inequality `sum of coefficient * view <= rhs`, with positive coefficients."""

    #: Pairs of a view and its coefficient.
    terms: Stack
    rhs: int
    #: The right-hand side less the least sum that the trail's bounds allow.
    slack: int
    #: The multiple of the objective in it.
    weight: int
    _trail: Trail
    _sums: Ints
    _order: Ints
    _keys: Floats

    def __init__(self, trail: Trail) -> None:
        self.terms = Stack()
        self.rhs = 0
        self.slack = 0
        self.weight = 0
        self._trail = trail
        self._sums = ints(trail.variable_count, 0)
        self._order = ints(trail.variable_count, 0)
        self._keys = floats(trail.variable_count, 0.0)

    def derive(self, problem: LinearProgram, goal: int) -> bool:
        """Adds up the rows by the simplex's multipliers, with `objective <= goal` unless goal < 0.

        False means that the numbers are too large for a useful sum.
        """
        multipliers = problem.simplex.multipliers
        unit = 1.0 if goal < 0 else 1.0 / problem.cost_scale
        size = 1e-6 if goal < 0 else problem.objective_size
        for row in range(problem.rows.count):
            size += abs(multipliers[row]) * problem.row_scales[row] * unit * problem.row_sizes[row]
        # Rounding to the nearest integer at most doubles a multiplier.
        scale = 0.25 * _ROOM / size
        for _ in range(3):
            # Written so that a scale that is not a number fails too.
            if not scale >= (1e-100 if goal < 0 else 1.0):
                return False
            self.weight = 0 if goal < 0 else nearest(scale)
            self._add_up(problem, goal, scale if goal < 0 else unit * self.weight)
            size = self._magnitude()
            if size < _ROOM:
                self.slack = self.rhs
                for term in range(0, self.terms.size, 2):
                    self.slack -= (
                        self.terms.items[term + 1] * self._trail.lower[self.terms.items[term]]
                    )
                return True
            scale *= 0.25 * _ROOM / size
        return False

    def _add_up(self, problem: LinearProgram, goal: int, scale: float) -> None:
        rows = problem.rows
        self.rhs = -self.weight * problem.constant
        work = rows.count + 3 * problem.variables.size
        for row in range(rows.count):
            multiplier = problem.simplex.multipliers[row]
            if abs(multiplier) < 1e-12:
                continue
            factor = nearest(multiplier * problem.row_scales[row] * scale)
            side = rows.highs.items[row] if factor > 0 else rows.lows.items[row]
            if factor == 0 or abs(side) == INFINITY:
                continue
            self.rhs += factor * side
            work += (rows.starts.items[row + 1] - rows.starts.items[row]) >> 1
            for term in range(rows.starts.items[row], rows.starts.items[row + 1]):
                self._sums[rows.variables.items[term]] += factor * rows.coefficients.items[term]
        self._trail.work += work
        self.terms.size = 0
        if goal >= 0:
            self._sums[goal >> 1] += self.weight if goal & 1 else -self.weight
        for column in range(problem.variables.size):
            variable = problem.variables.items[column]
            self._take(variable, self._sums[variable] + self.weight * problem.objective[variable])
        if goal >= 0:
            self._take(goal >> 1, self._sums[goal >> 1])

    def _take(self, variable: int, coefficient: int) -> None:
        self._sums[variable] = 0
        if coefficient != 0:
            self.terms.push_pair(2 * variable + (coefficient < 0), abs(coefficient))

    def _magnitude(self) -> float:
        """Bounds the partial sums at any lower bounds between the root's and the current ones."""
        trail = self._trail
        size = abs(float(self.rhs))
        for term in range(0, self.terms.size, 2):
            view = self.terms.items[term]
            reach = max(abs(trail.lower[view]), abs(trail.root[view]))
            size += self.terms.items[term + 1] * (1.0 + reach)
        return size

    def allowed_rise(self, term: int) -> int:
        """How far a term's view may rise above its lower bound, or -1 if that is no limit."""
        view = self.terms.items[term]
        coefficient = self.terms.items[term + 1]
        width = -self._trail.lower[view ^ 1] - self._trail.lower[view]
        if coefficient * float(width) < 0.999 * self.slack or width == 0:
            return -1
        rise = self.slack // coefficient
        return rise if rise < width else -1

    def store(self, target: Stack) -> None:
        """Appends its end, its right-hand side and its terms, the likeliest to be dropped last.

        A term that is at its root bound and is not pushed joins the right-hand side.
        """
        trail = self._trail
        count = 0
        rhs = self.rhs
        for term in range(0, self.terms.size, 2):
            view = self.terms.items[term]
            rise = trail.lower[view] - trail.root[view]
            if rise <= 0 and (self.slack < 0 or self.allowed_rise(term) < 0):
                rhs -= self.terms.items[term + 1] * trail.lower[view]
                continue
            self._order[count] = term >> 1
            self._keys[term >> 1] = -self.terms.items[term + 1] * float(rise)
            count += 1
        if self.slack < 0:
            sort_by_key(self._order, count, self._keys)
        target.push_pair(target.size + 2 + 2 * count, rhs)
        for rank in range(count):
            term = 2 * self._order[rank]
            target.push_pair(self.terms.items[term], self.terms.items[term + 1])
        trail.work += self.terms.size + (10 if self.slack < 0 else 2) * count
