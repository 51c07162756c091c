"""Mixed-integer rounding of sums of rows, which gives Gomory's cuts too (Marchand, Wolsey, 2001).

The sum is an exact equation over non-negative integers: variables counted from their nearer bound,
and the rows' slacks. Its multipliers may come from floating point; any integers would be valid.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import floor_div, floor_of, gcd, nearest, square_root
from clp_cli.engine.arrays import Floats, Ints, Stack, floats, ints, sort_by_key
from clp_cli.engine.cuts.pool import LEAST_EFFICACY, CutPool
from clp_cli.engine.lp.linear_program import LinearProgram
from clp_cli.engine.trail import Trail

#: The most steps into which a rounded coefficient's unit is divided.
_RESOLUTION: Final = 840
#: Sums stay under this, so that they can be multiplied by the resolution.
_ROOM: Final = 1e15
_MOST_ROWS_ADDED: Final = 8
_MOST_DIVISORS: Final = 8


@final
class RoundingCuts:
    _pool: CutPool
    _problem: LinearProgram
    _trail: Trail
    #: The rows to add up, as pairs of a row and its multiplier.
    _recipe: Stack
    _plain_recipe: Stack
    # The row to add next, the variable that it cancels, and that variable's coefficient so far.
    _next_row: int
    _next_variable: int
    _next_sum: int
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
    #: By variable, its tightest row of the form `x <= M y` or `x >= m y`, or -1.
    _switches: Ints

    def __init__(self, pool: CutPool) -> None:
        size = pool.trail.variable_count + pool.problem.rows.count
        self._pool = pool
        self._problem = pool.problem
        self._trail = pool.trail
        self._recipe = Stack()
        self._plain_recipe = Stack()
        self._sums = ints(pool.trail.variable_count, 0)
        self._touched = Stack()
        self._count = 0
        self._rhs = 0
        self._items = ints(size, 0)
        self._coefficients = ints(size, 0)
        self._values = floats(size, 0.0)
        self._widths = floats(size, 0.0)
        self._divisors = Stack()
        self._switches = ints(pool.trail.variable_count, -1)

    def separate_rows(self, work_limit: int) -> None:
        """Rounds each tight row or cut, alone and with others added to cancel general integers."""
        self._find_switches()
        for row in range(self._problem.rows.count):
            if self._trail.work > work_limit or not self._is_tight(row):
                continue
            self._recipe.size = 0
            self._recipe.push_pair(row, 1 if self._problem.is_near_high(row) else -1)
            for _ in range(_MOST_ROWS_ADDED + 1):
                if not self._add_up():
                    break
                self._choose_cancellation()
                _copy(self._recipe, self._plain_recipe)
                is_sound = not self._bring_in_switches(row) or self._add_up()
                if is_sound and self._round_by_best_divisor():
                    break
                _copy(self._plain_recipe, self._recipe)
                if not self._cancel():
                    break

    def halve_sum(self, rows: Stack) -> None:
        """Rounds half of the sum of the rows, each on its nearer side."""
        self._recipe.size = 0
        for index in range(rows.size):
            row = rows.items[index]
            self._recipe.push_pair(row, 1 if self._problem.is_near_high(row) else -1)
        if self._add_up() and self._efficacy(2) > LEAST_EFFICACY:
            self._write_cut(2)

    def _is_tight(self, row: int) -> bool:
        return self._problem.slack(row) < 1e-6

    def _find_switches(self) -> None:
        rows = self._problem.rows
        for row in range(self._problem.rows.count):
            if rows.length(row) != 2:
                continue
            for side in range(2):
                term = rows.starts.items[row] + side
                variable = rows.variables.items[term]
                is_switch = abs(rows.coefficients.items[term + 1 - 2 * side]) > 1
                if is_switch and abs(rows.coefficients.items[term]) == 1:
                    known = self._switches[variable]
                    if known < 0 or self._problem.slack(row) < self._problem.slack(known):
                        self._switches[variable] = row

    def _bring_in_switches(self, first_row: int) -> bool:
        """Counts a variable from its switch's row, `x <= M y`, where that is nearer than a bound.

        Rounding then gives flow covers.
        """
        has_changed = False
        for index in range(self._count):
            view = self._items[index]
            row = self._switches[view >> 1] if view >= 0 else -1
            if row < 0 or row == first_row:
                continue
            distance = self._values[index] + (1e-6 if view & 1 else -1e-6)
            if self._problem.slack(row) < distance:
                ours = -self._coefficients[index] if view & 1 else self._coefficients[index]
                self._add_to_recipe(row, -ours * self._coefficient(row, view >> 1))
                has_changed = True
        return has_changed

    def _coefficient(self, row: int, variable: int) -> int:
        rows = self._problem.rows
        term = rows.starts.items[row]
        while rows.variables.items[term] != variable:
            term += 1
        return rows.coefficients.items[term]

    def _add_to_recipe(self, row: int, factor: int) -> None:
        place = self._place_in_recipe(row)
        if place == self._recipe.size:
            self._recipe.push_pair(row, 0)
        self._recipe.items[place + 1] += factor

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
        """Sets the rows and multipliers that give a multiple of a tableau row, and returns that."""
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
        self._trail.work += 6 * problem.rows.count + simplex.columns.size // 4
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

    def _add_up(self) -> bool:
        """Adds up the rows of `_recipe`. False means that the numbers are too large."""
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
        is_high = self._problem.is_near_high(row)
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

    def _choose_cancellation(self) -> None:
        """Finds a tight row for the general integer that is farthest from its bounds and switch."""
        problem = self._problem
        columns = problem.simplex.columns
        self._next_row = -1
        farthest = 0.0
        for index in range(self._count):
            view = self._items[index]
            if view < 0 or self._widths[index] <= 1.0 or self._values[index] < 1e-3:
                continue
            switch = self._switches[view >> 1]
            distance = self._values[index]
            if switch >= 0:
                distance = min(distance, self._problem.slack(switch) + 1e-3 * distance)
            column = problem.columns[view >> 1]
            for place in range(columns.starts[column], columns.starts[column + 1]):
                row = columns.indices[place]
                score = distance * (1.0 + 1e-3 / problem.rows.length(row))
                if score <= farthest or row == switch:
                    continue
                if self._is_tight(row) and self._place_in_recipe(row) == self._recipe.size:
                    farthest = score
                    self._next_row = row
                    self._next_variable = view >> 1
                    self._next_sum = (
                        -self._coefficients[index] if view & 1 else self._coefficients[index]
                    )

    def _cancel(self) -> bool:
        if self._next_row < 0:
            return False
        theirs = self._coefficient(self._next_row, self._next_variable)
        common = gcd(abs(self._next_sum), abs(theirs))
        if abs(theirs) // common > 1000:
            return False
        for index in range(1, self._recipe.size, 2):
            self._recipe.items[index] *= abs(theirs) // common
        factor = floor_div(-self._next_sum if theirs > 0 else self._next_sum, common)
        self._recipe.push_pair(self._next_row, factor)
        return True

    def _place_in_recipe(self, row: int) -> int:
        index = 0
        while index < self._recipe.size and self._recipe.items[index] != row:
            index += 2
        self._trail.work += index >> 1
        return index

    def _round_by_best_divisor(self) -> bool:
        divisors = self._divisors
        divisors.size = 0
        for index in range(self._count):
            size = abs(self._coefficients[index])
            is_new = size > 1 and (divisors.size == 0 or divisors.items[divisors.size - 1] != size)
            if self._values[index] > 1e-6 and is_new and divisors.size < _MOST_DIVISORS:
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


def _copy(source: Stack, target: Stack) -> None:
    target.size = 0
    for index in range(source.size):
        target.push(source.items[index])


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
