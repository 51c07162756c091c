"""A bounded dual simplex with steepest-edge pricing (Forrest and Goldfarb, 1992; Koberstein, 2005).

It minimises `costs . x` subject to `A x + s = 0`. Every variable, slacks included, has two finite
bounds, so any basis is dual feasible once each nonbasic variable sits at the bound that its reduced
cost favours. That is why there is no first phase, and why any basis serves as a warm start.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Floats, Ints, Stack, floats, ints
from clp_cli.engine.lp.factor import TINY, Factor
from clp_cli.engine.lp.ratio_test import RatioTest
from clp_cli.engine.lp.sparse import Vectors

# How a solve ends.
OPTIMAL: Final = 0
#: `multipliers` then holds the combination of rows that shows it.
INFEASIBLE: Final = 1
CUT_OFF: Final = 2
UNFINISHED: Final = 3

NO_CUTOFF: Final = 1e300
_PRIMAL_TOLERANCE: Final = 1e-7
_SMALLEST_RATE: Final = 1e-8
#: A reduced cost of the wrong sign is taken for zero up to this size.
_COST_NOISE: Final = 1e-8


@final
class Simplex:
    """Variables are the columns, and then one slack per row."""

    column_count: int
    row_count: int
    work: int
    iterations: int
    #: The cost of the current point, which bounds the optimum from below.
    objective: float
    rows: Vectors
    columns: Vectors
    multipliers: Floats

    # By variable.
    costs: Floats
    lower: Floats
    upper: Floats
    reduced_costs: Floats
    #: The row in which it is basic, or -1.
    places: Ints
    #: The value of a nonbasic variable.
    _values: Floats
    #: The way that a nonbasic variable can move: 1, -1, or 0 if it is fixed or basic.
    _moves: Floats

    #: Carries the weights across a factorisation, which reorders the basis.
    _kept_weights: Floats

    # By row.
    basis: Ints
    _basic_values: Floats
    _weights: Floats

    _factor: Factor
    _ratio_test: RatioTest
    _structurals: Stack
    _pivot_row: Floats
    _pivot_column: Floats
    _edge: Floats
    #: What moving nonbasic variables has added to the rows, not yet taken up by the basic ones.
    _shift: Floats
    _has_shift: bool
    _is_stale: bool
    #: While set, the factors only grow, so that `restore` can cut them back.
    _is_saved: bool
    _saved: Floats
    _saved_basis: Ints
    _saved_updates: int
    _saved_overhead: int

    def __init__(self, rows: Vectors, column_count: int) -> None:
        """Starts from the basis of slacks. Set the costs and bounds, then call `refactor`."""
        count = column_count + rows.count
        self.column_count = column_count
        self.row_count = rows.count
        self.work = 0
        self.iterations = 0
        self.objective = 0.0
        self.rows = rows
        self.columns = Vectors()
        self.columns.transpose(rows, column_count)
        self.multipliers = floats(rows.count, 0.0)
        self.costs = floats(count, 0.0)
        self.lower = floats(count, 0.0)
        self.upper = floats(count, 0.0)
        self.reduced_costs = floats(count, 0.0)
        self.places = ints(count, -1)
        self._values = floats(count, 0.0)
        self._moves = floats(count, 0.0)
        self._kept_weights = floats(count, 1.0)
        self.basis = ints(rows.count, 0)
        self._basic_values = floats(rows.count, 0.0)
        self._weights = floats(rows.count, 1.0)
        for row in range(rows.count):
            self.basis[row] = column_count + row
            self.places[column_count + row] = row
        self._factor = Factor(rows.count)
        self._ratio_test = RatioTest(count)
        self._structurals = Stack()
        self._pivot_row = floats(count, 0.0)
        self._pivot_column = floats(rows.count, 0.0)
        self._edge = floats(rows.count, 0.0)
        self._shift = floats(rows.count, 0.0)
        self._has_shift = False
        self._is_stale = False
        self._is_saved = False
        self._saved = floats(3 * count + 2 * rows.count + 1, 0.0)
        self._saved_basis = ints(rows.count, 0)
        self._saved_updates = 0
        self._saved_overhead = 0

    def value(self, variable: int) -> float:
        place = self.places[variable]
        return self._values[variable] if place < 0 else self._basic_values[place]

    def inherit(self, variable: int, old: Simplex, twin: int) -> None:
        """Before the first `refactor`, takes over whether and where a twin was basic."""
        place = old.places[twin]
        self.places[variable] = -1 if place < 0 else 0
        self._moves[variable] = old._moves[twin]
        self._kept_weights[variable] = 1.0 if place < 0 else old._weights[place]

    def set_bounds(self, variable: int, lower: float, upper: float) -> None:
        self.lower[variable] = lower
        self.upper[variable] = upper
        if self.places[variable] < 0:
            self._seat(variable)

    def _seat(self, variable: int) -> None:
        """Puts a nonbasic variable at the bound that its reduced cost favours."""
        cost = self.reduced_costs[variable]
        move = self._moves[variable]
        if abs(cost) > _COST_NOISE:
            move = 1.0 if cost > 0.0 else -1.0
        elif move == 0.0:
            old = self._values[variable]
            move = 1.0 if old - self.lower[variable] <= self.upper[variable] - old else -1.0
        self._moves[variable] = move if self.lower[variable] < self.upper[variable] else 0.0
        self._move_to(variable, self.lower[variable] if move > 0.0 else self.upper[variable])

    def _move_to(self, variable: int, value: float) -> None:
        change = value - self._values[variable]
        if change != 0.0:
            self._values[variable] = value
            self.objective += change * self.reduced_costs[variable]
            self._add_column(variable, change, self._shift)
            self._has_shift = True

    def _add_column(self, variable: int, factor: float, target: Floats) -> None:
        columns = self.columns
        if variable >= self.column_count:
            target[variable - self.column_count] += factor
            return
        self.work += columns.starts[variable + 1] - columns.starts[variable]
        for place in range(columns.starts[variable], columns.starts[variable + 1]):
            target[columns.indices[place]] += factor * columns.values[place]

    def _absorb_shift(self) -> None:
        if self._has_shift:
            self._has_shift = False
            self._factor.solve(self._shift)
            for row in range(self.row_count):
                self._basic_values[row] -= self._shift[row]
                self._shift[row] = 0.0

    def refactor(self) -> None:
        """Factorises the variables whose place is not -1, and recomputes all that follows."""
        count = self.column_count + self.row_count
        self._structurals.size = 0
        for variable in range(count):
            place = self.places[variable]
            if self.iterations > 0:
                self._kept_weights[variable] = 1.0 if place < 0 else self._weights[place]
            if place >= 0 and variable < self.column_count:
                self._structurals.push(variable)
            elif variable >= self.column_count:
                self.basis[variable - self.column_count] = -1 if place < 0 else variable
            self.places[variable] = -1
        self._factor.factorise(self.columns, self._structurals, self.basis)
        for row in range(self.row_count):
            variable = self.basis[row]
            self.places[variable] = row
            self._weights[row] = self._kept_weights[variable]
            self._basic_values[row] = 0.0
            self._shift[row] = 0.0
        self.find_duals(self.costs)
        self._combine_rows(self.multipliers)
        self.objective = 0.0
        for variable in range(count):
            if self.places[variable] >= 0:
                self.reduced_costs[variable] = 0.0
                self._moves[variable] = 0.0
                continue
            self.reduced_costs[variable] = self.costs[variable] + self._pivot_row[variable]
            self._values[variable] = 0.0
            self._seat(variable)
        self._absorb_shift()
        self._is_stale = False
        self.work += 4 * count

    def find_duals(self, costs: Floats) -> None:
        """Sets `multipliers` to the combination of rows that cancels the basic costs."""
        for row in range(self.row_count):
            self.multipliers[row] = -costs[self.basis[row]]
        self._factor.solve_transposed(self.multipliers)

    def find_row(self, row: int) -> None:
        """Sets `multipliers` to the combination of rows that isolates a row's basic variable."""
        for other in range(self.row_count):
            self.multipliers[other] = 0.0
        self.multipliers[row] = 1.0
        self._factor.solve_transposed(self.multipliers)

    def _combine_rows(self, multipliers: Floats) -> None:
        rows = self.rows
        work = self.column_count >> 2
        for variable in range(self.column_count):
            self._pivot_row[variable] = 0.0
        for row in range(self.row_count):
            multiplier = multipliers[row]
            self._pivot_row[self.column_count + row] = multiplier
            if abs(multiplier) > TINY:
                work += rows.starts[row + 1] - rows.starts[row]
                for place in range(rows.starts[row], rows.starts[row + 1]):
                    self._pivot_row[rows.indices[place]] += multiplier * rows.values[place]
        self.work += work >> 1

    def solve(self, most_iterations: int, work_limit: int, cutoff: float) -> int:
        """Pivots until the point is feasible, or its cost passes `cutoff`, or a limit is met."""
        status = UNFINISHED
        factor = self._factor
        for _ in range(most_iterations):
            if self._is_stale or factor.overhead > 2 * (factor.cost + self.rows.size) + 5000:
                if not self._is_saved:
                    self.refactor()
                elif self._is_stale:
                    break
            self._absorb_shift()
            status = CUT_OFF if self.objective > cutoff else self._iterate()
            self.work += factor.work
            factor.work = 0
            if status != UNFINISHED or self.work >= work_limit:
                break
        return status

    def is_feasible(self) -> bool:
        """Whether the point has stayed as it was, and is within the bounds."""
        return not self._has_shift and self._choose_row() < 0

    def _iterate(self) -> int:
        row = self._choose_row()
        if row < 0:
            return OPTIMAL
        leaving = self.basis[row]
        is_above = self._basic_values[row] > self.upper[leaving]
        target = self.upper[leaving] if is_above else self.lower[leaving]
        direction = 1.0 if is_above else -1.0
        self.find_row(row)
        self._combine_rows(self.multipliers)
        entering = self._choose_entering(direction, abs(self._basic_values[row] - target))
        if entering < 0:
            for other in range(self.row_count):
                self.multipliers[other] *= -direction
            return INFEASIBLE
        column = self._pivot_column
        for other in range(self.row_count):
            column[other] = 0.0
        self._add_column(entering, 1.0, column)
        self._factor.solve(column)
        rate = self._pivot_row[entering]
        if abs(column[row] - rate) > 1e-6 * abs(rate):
            self._is_stale = True
            if self._factor.updates.count > 0 or abs(column[row]) < 1e-11:
                return UNFINISHED
        self._update_weights(row)
        self._pivot(row, entering, target, direction)
        return UNFINISHED

    def _choose_row(self) -> int:
        best = -1
        best_score = 0.0
        for row in range(self.row_count):
            variable = self.basis[row]
            value = self._basic_values[row]
            violation = max(self.lower[variable] - value, value - self.upper[variable])
            if (
                violation > _PRIMAL_TOLERANCE
                and violation * violation > best_score * self._weights[row]
            ):
                best = row
                best_score = violation * violation / self._weights[row]
        self.work += self.row_count
        return best

    def _choose_entering(self, direction: float, violation: float) -> int:
        test = self._ratio_test
        count = 0
        for variable in range(self.column_count + self.row_count):
            test.variables[count] = variable
            count += direction * self._pivot_row[variable] * self._moves[variable] > _SMALLEST_RATE
        for place in range(count):
            variable = test.variables[place]
            rate = abs(self._pivot_row[variable])
            test.rates[variable] = rate
            test.costs[variable] = max(self.reduced_costs[variable] * self._moves[variable], 0.0)
            test.reaches[variable] = rate * (self.upper[variable] - self.lower[variable])
        test.count = count
        entering = test.choose(violation)
        self.work += 30 + ((self.column_count + self.row_count) >> 1) + count + test.work
        return entering

    def _update_weights(self, row: int) -> None:
        column = self._pivot_column
        weight = 0.0
        for other in range(self.row_count):
            self._edge[other] = self.multipliers[other]
            weight += self.multipliers[other] * self.multipliers[other]
        self._factor.solve(self._edge)
        inverse = 1.0 / column[row]
        for other in range(self.row_count):
            ratio = column[other] * inverse
            changed = self._weights[other] + ratio * (ratio * weight - 2.0 * self._edge[other])
            self._weights[other] = max(changed, 1e-4)
        self._weights[row] = max(weight * inverse * inverse, 1e-4)

    def _pivot(self, row: int, entering: int, target: float, direction: float) -> None:
        test = self._ratio_test
        column = self._pivot_column
        for place in range(test.flip_count):
            variable = test.variables[place]
            self._moves[variable] = -self._moves[variable]
            is_low = self._moves[variable] > 0.0
            self._move_to(variable, self.lower[variable] if is_low else self.upper[variable])
        self._absorb_shift()
        step = (self._basic_values[row] - target) / column[row]
        for other in range(self.row_count):
            self._basic_values[other] -= step * column[other]
        self._basic_values[row] = self._values[entering] + step
        cost = test.costs[entering] * self._moves[entering]
        self.objective += step * cost
        dual_step = cost / self._pivot_row[entering]
        for variable in range(self.column_count + self.row_count):
            self.reduced_costs[variable] -= dual_step * self._pivot_row[variable]
        leaving = self.basis[row]
        self.reduced_costs[entering] = 0.0
        self.reduced_costs[leaving] = -dual_step
        self._values[leaving] = target
        self._moves[leaving] = -direction if self.lower[leaving] < self.upper[leaving] else 0.0
        self._moves[entering] = 0.0
        self.places[leaving] = -1
        self.places[entering] = row
        self.basis[row] = entering
        self._factor.update(row, column)
        self.iterations += 1
        self.work += 2 * self.row_count + (self.column_count >> 2)

    def save(self) -> None:
        """Remembers a solved state, so that trial bounds can be taken back by `restore`."""
        if self._is_stale or self._factor.overhead > self._factor.cost:
            self.refactor()
        count = self.column_count + self.row_count
        for variable in range(count):
            self._saved[variable] = self.reduced_costs[variable]
            self._saved[count + variable] = self._values[variable]
            self._saved[2 * count + variable] = self._moves[variable]
        for row in range(self.row_count):
            self._saved[3 * count + 2 * row] = self._basic_values[row]
            self._saved[3 * count + 2 * row + 1] = self._weights[row]
            self._saved_basis[row] = self.basis[row]
        self._saved[len(self._saved) - 1] = self.objective
        self._saved_updates = self._factor.updates.count
        self._saved_overhead = self._factor.overhead
        self._is_saved = True

    def restore(self) -> None:
        """Returns to the saved state. The caller puts the bounds back."""
        count = self.column_count + self.row_count
        for variable in range(count):
            self.reduced_costs[variable] = self._saved[variable]
            self._values[variable] = self._saved[count + variable]
            self._moves[variable] = self._saved[2 * count + variable]
            self.places[variable] = -1
        for row in range(self.row_count):
            self._basic_values[row] = self._saved[3 * count + 2 * row]
            self._weights[row] = self._saved[3 * count + 2 * row + 1]
            self.basis[row] = self._saved_basis[row]
            self.places[self.basis[row]] = row
            self._shift[row] = 0.0
        self.objective = self._saved[len(self._saved) - 1]
        self._factor.updates.truncate(self._saved_updates)
        self._factor.overhead = self._saved_overhead
        self._has_shift = False
        self._is_stale = False
        self.work += count

    def release(self) -> None:
        self._is_saved = False
