"""Mixed-integer rounding of sums of rows, which gives Gomory's cuts too (Marchand, Wolsey, 2001).

The sum is an exact equation over non-negative integers: variables counted from their nearer bound,
and the rows' slacks. Its multipliers may come from floating point; any integers would be valid.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import floor_div, floor_of, gcd, nearest, square_root
from clp_cli.engine.arrays import Floats, Ints, Stack, floats, ints, sort_by_key
from clp_cli.engine.cuts.pool import LEAST_EFFICACY, CutPool
from clp_cli.engine.lp.problem import Problem
from clp_cli.engine.trail import Trail

#: The most steps into which a rounded coefficient's unit is divided.
_RESOLUTION: Final = 840
#: Sums stay under this, so that they can be multiplied by the resolution.
_ROOM: Final = 1e15
_MOST_ROWS_ADDED: Final = 5
_MOST_DIVISORS: Final = 8


@final
class RoundingCuts:
    _pool: CutPool
    _problem: Problem
    _trail: Trail
    #: The rows to add up, as pairs of a row and its multiplier.
    _recipe: Stack
    _sums: Ints
    _touched: Stack
    # The equation. An item is a view, or -1 - (2 * row + 1) for the slack above a row's low side
    # and -1 - 2 * row for the slack under its high side.
    _count: int
    _rhs: int
    _items: Ints
    _coefficients: Ints
    _values: Floats
    _widths: Floats
    _divisors: Stack

    def __init__(self, pool: CutPool) -> None:
        size = pool.trail.variable_count + pool.problem.rows.count
        self._pool = pool
        self._problem = pool.problem
        self._trail = pool.trail
        self._recipe = Stack()
        self._sums = ints(pool.trail.variable_count, 0)
        self._touched = Stack()
        self._count = 0
        self._rhs = 0
        self._items = ints(size, 0)
        self._coefficients = ints(size, 0)
        self._values = floats(size, 0.0)
        self._widths = floats(size, 0.0)
        self._divisors = Stack()

    def separate_rows(self, row_count: int, work_limit: int) -> None:
        """Rounds each binding row, alone and with others added to cancel its general integers."""
        for row in range(row_count):
            if self._trail.work > work_limit or not self._problem.is_binding(row):
                continue
            self._recipe.size = 0
            self._recipe.push_pair(row, 1 if self._is_near_high(row) else -1)
            while self._add_up() and not self._round_by_best_divisor():
                if self._recipe.size > 2 * _MOST_ROWS_ADDED or not self._cancel_one(row_count):
                    break

    def separate_tableau(self, most: int, work_limit: int) -> None:
        """Rounds the rows of the tableau whose variables are most fractional."""
        problem = self._problem
        order = ints(problem.rows.count, 0)
        keys = floats(problem.rows.count, 0.0)
        count = 0
        for row in range(problem.rows.count):
            column = problem.simplex.basis[row]
            if column < problem.variables.size and abs(problem.value(column)) < _ROOM:
                keys[row] = abs(problem.value(column) - floor_of(problem.value(column)) - 0.5)
                order[count] = row
                count += keys[row] < 0.49
        sort_by_key(order, count, keys)
        for rank in range(min(count, most)):
            if self._trail.work > work_limit:
                break
            divisor = self._follow_tableau(order[rank])
            if divisor > 1 and self._add_up():
                self._snap(divisor)
                if self._efficacy(divisor) > LEAST_EFFICACY:
                    self._write_cut(divisor)

    def _follow_tableau(self, place: int) -> int:
        """Writes the recipe of a tableau row, and returns the multiple of it that this is."""
        problem = self._problem
        simplex = problem.simplex
        simplex.find_row(place)
        unit = problem.column_scales[simplex.basis[place]]
        denominator = 1
        size = 1.0
        for row in range(problem.rows.count):
            multiplier = simplex.multipliers[row] * problem.row_scales[row] * unit
            simplex.multipliers[row] = multiplier if abs(simplex.multipliers[row]) > 1e-10 else 0.0
            size += abs(multiplier) * problem.row_sizes[row]
            if simplex.multipliers[row] != 0.0 and denominator < 100000 and abs(multiplier) < 1e6:
                denominator *= _denominator(multiplier * denominator)
        self._trail.work += 6 * problem.rows.count + simplex.rows.size // 4
        if denominator >= 100000:
            denominator = floor_of(min(1e-3 * _ROOM / size, 1e10))
        self._recipe.size = 0
        if not size * denominator < _ROOM:
            return 0
        for row in range(problem.rows.count):
            factor = nearest(simplex.multipliers[row] * denominator)
            if factor != 0:
                self._recipe.push_pair(row, factor)
        return denominator

    def _is_near_high(self, row: int) -> bool:
        rows = self._problem.rows
        activity = self._problem.activity(row)
        return rows.highs.items[row] - activity <= activity - rows.lows.items[row]

    def _add_up(self) -> bool:
        """Builds the recipe's equation. False means that its numbers are too large."""
        problem = self._problem
        rows = problem.rows
        recipe = self._recipe
        size = 0.0
        for index in range(0, recipe.size, 2):
            size += abs(recipe.items[index + 1]) * problem.row_sizes[recipe.items[index]]
        if size > _ROOM:
            return False
        self._count = 0
        self._rhs = 0
        for index in range(0, recipe.size, 2):
            row = recipe.items[index]
            factor = recipe.items[index + 1]
            for term in range(rows.starts.items[row], rows.starts.items[row + 1]):
                variable = rows.variables.items[term]
                if self._sums[variable] == 0:
                    self._touched.push(variable)
                self._sums[variable] += factor * rows.coefficients.items[term]
            self._trail.work += rows.starts.items[row + 1] - rows.starts.items[row]
            self._add_slack(row, factor)
        while self._touched.size > 0:
            variable = self._touched.pop()
            coefficient = self._sums[variable]
            self._sums[variable] = 0
            if coefficient != 0:
                size += self._add_variable(variable, coefficient, size)
        self._trail.work += 6 * self._count
        return size <= _ROOM

    def _add_slack(self, row: int, factor: int) -> None:
        rows = self._problem.rows
        is_high = self._is_near_high(row)
        side = rows.highs.items[row] if is_high else rows.lows.items[row]
        self._rhs += factor * side
        if rows.lows.items[row] != rows.highs.items[row]:
            distance = abs(side - self._problem.activity(row))
            self._add_item(
                -1 - 2 * row - (not is_high), factor if is_high else -factor, distance, _ROOM
            )

    def _add_variable(self, variable: int, coefficient: int, size: float) -> float:
        """Returns what counting it from its nearer bound adds to the size of the sum."""
        trail = self._trail
        view = 2 * variable
        if (
            self._pool.point[view] - trail.root[view]
            > self._pool.point[view + 1] - trail.root[view + 1]
        ):
            view += 1
            coefficient = -coefficient
        growth = abs(coefficient * float(trail.root[view]))
        if size + growth <= _ROOM:
            self._rhs -= coefficient * trail.root[view]
            width = -float(trail.root[view] + trail.root[view ^ 1])
            if width > 0.0:
                self._add_item(view, coefficient, self._pool.point[view] - trail.root[view], width)
        return growth

    def _add_item(self, item: int, coefficient: int, value: float, width: float) -> None:
        self._items[self._count] = item
        self._coefficients[self._count] = coefficient
        self._values[self._count] = value
        self._widths[self._count] = width
        self._count += 1

    def _cancel_one(self, row_count: int) -> bool:
        """Adds a binding row that cancels the general integer farthest from its bounds."""
        problem = self._problem
        farthest = -1
        for index in range(self._count):
            is_general = self._items[index] >= 0 and self._widths[index] > 1.0
            if is_general and self._values[index] > (
                1e-3 if farthest < 0 else self._values[farthest]
            ):
                farthest = index
        if farthest < 0:
            return False
        view = self._items[farthest]
        columns = problem.simplex.columns
        column = problem.columns[view >> 1]
        best = -1
        for place in range(columns.starts[column], columns.starts[column + 1]):
            row = columns.indices[place]
            is_usable = row < row_count and problem.is_binding(row) and not self._is_in_recipe(row)
            if is_usable and (best < 0 or problem.rows.length(row) < problem.rows.length(best)):
                best = row
        if best < 0:
            return False
        term = problem.rows.starts.items[best]
        while problem.rows.variables.items[term] != view >> 1:
            term += 1
        theirs = problem.rows.coefficients.items[term]
        ours = -self._coefficients[farthest] if view & 1 else self._coefficients[farthest]
        common = gcd(abs(ours), abs(theirs))
        if abs(theirs) // common > 1000:
            return False
        for index in range(1, self._recipe.size, 2):
            self._recipe.items[index] *= abs(theirs) // common
        self._recipe.push_pair(best, floor_div(-ours if theirs > 0 else ours, common))
        return True

    def _is_in_recipe(self, row: int) -> bool:
        index = 0
        while index < self._recipe.size and self._recipe.items[index] != row:
            index += 2
        return index < self._recipe.size

    def _round_by_best_divisor(self) -> bool:
        divisors = self._divisors
        divisors.size = 0
        for index in range(self._count):
            size = abs(self._coefficients[index])
            if self._values[index] > 1e-6 and size > 1 and divisors.size < _MOST_DIVISORS:
                divisors.push(size)
        best = 0
        best_efficacy = LEAST_EFFICACY
        first_count = divisors.size
        for index in range(first_count + 3):
            divisor = (
                divisors.items[index] if index < first_count else best >> (index - first_count + 1)
            )
            efficacy = self._efficacy(divisor) if divisor > 1 else 0.0
            if efficacy > best_efficacy:
                best = divisor
                best_efficacy = efficacy
        return best > 0 and self._write_cut(best)

    def _snap(self, divisor: int) -> None:
        """Raises coefficients that noise has left just under a multiple of the divisor."""
        for index in range(self._count):
            coefficient = self._coefficients[index]
            gap = (floor_div(coefficient - 1, divisor) + 1) * divisor - coefficient
            if gap * self._widths[index] < 1e-4 * divisor:
                self._coefficients[index] += gap
                self._rhs += gap * nearest(self._widths[index])

    def _efficacy(self, divisor: int) -> float:
        remainder = self._rhs - floor_div(self._rhs, divisor) * divisor
        if not 0.01 * divisor < remainder < 0.9999 * divisor:
            return 0.0
        violation = -float(_rounded(self._rhs, divisor, remainder))
        norm = 1e-9
        for index in range(self._count):
            rounded = float(_rounded(self._coefficients[index], divisor, remainder))
            violation += rounded * self._values[index]
            norm += rounded * rounded
        self._trail.work += 4 * self._count
        return violation / square_root(norm)

    def _write_cut(self, divisor: int) -> bool:
        pool = self._pool
        rows = self._problem.rows
        remainder = self._rhs - floor_div(self._rhs, divisor) * divisor
        rhs = _rounded(self._rhs, divisor, remainder)
        size = abs(float(rhs))
        for index in range(self._count):
            item = self._items[index]
            reach = (
                1.0 + abs(self._trail.root[item])
                if item >= 0
                else self._problem.row_sizes[(-1 - item) >> 1]
            )
            size += reach * abs(_rounded(self._coefficients[index], divisor, remainder))
        if size > 100.0 * _ROOM:
            return False
        for index in range(self._count):
            item = self._items[index]
            rounded = _rounded(self._coefficients[index], divisor, remainder)
            if rounded == 0:
                continue
            if item >= 0:
                pool.add_term(item, rounded)
                rhs += rounded * self._trail.root[item]
                continue
            row = (-1 - item) >> 1
            is_low = (-1 - item) & 1 == 1
            factor = rounded if is_low else -rounded
            rhs += factor * (rows.lows.items[row] if is_low else rows.highs.items[row])
            for term in range(rows.starts.items[row], rows.starts.items[row + 1]):
                pool.add_term(
                    2 * rows.variables.items[term], factor * rows.coefficients.items[term]
                )
        return pool.end_cut(rhs)


def _rounded(coefficient: int, divisor: int, remainder: int) -> int:
    """The rounding function for a right-hand side with that remainder, in whole steps.

    Rounding its value down is valid, since every item is a non-negative integer.
    """
    span = divisor - remainder
    steps = min(span, _RESOLUTION)
    quotient = floor_div(coefficient, divisor)
    beyond = coefficient - quotient * divisor - remainder
    return steps * quotient + (steps * beyond // span if beyond > 0 else 0)


def _denominator(value: float) -> int:
    """The least multiple that makes a value whole, by continued fractions, if it is small."""
    before = 0
    current = 1
    rest = value - floor_of(value)
    while abs(value * current - nearest(value * current)) > 1e-7:
        if rest < 1e-5 or current > 10000:
            return 100000
        rest = 1.0 / rest
        before, current = current, floor_of(rest) * current + before
        rest -= floor_of(rest)
    return current
