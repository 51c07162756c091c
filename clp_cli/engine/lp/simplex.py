"""A bounded dual simplex with steepest-edge pricing (Forrest and Goldfarb, 1992; Koberstein, 2005).

It minimises `costs . x` subject to `A x + s = 0`. Every variable, slacks included, has two finite
bounds, so any basis is dual feasible once each nonbasic variable sits at the bound that its reduced
cost favours. That is why there is no first phase, and why any basis serves as a warm start.

A pivot touches only nonzeros. A column that is basic or fixed is not priced, and its reduced cost
is worked out again when it is next needed. So is that of a column which `sifting.py` makes dormant.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Floats, Ints, Stack, floats, ints
from clp_cli.engine.lp.basic_values import BasicValues
from clp_cli.engine.lp.checkpoint import Checkpoint
from clp_cli.engine.lp.factor import Factor
from clp_cli.engine.lp.pricing import Pricing
from clp_cli.engine.lp.ratio_test import DUAL_TOLERANCE, RatioTest
from clp_cli.engine.lp.sifting import Sifting
from clp_cli.engine.lp.sparse import Vectors
from clp_cli.engine.lp.work_vector import WorkVector

# How a solve ends.
OPTIMAL: Final = 0
#: `multipliers` then holds the combination of rows that shows it.
INFEASIBLE: Final = 1
CUT_OFF: Final = 2
UNFINISHED: Final = 3

NO_CUTOFF: Final = 1e300

_SMALLEST_RATE: Final = 1e-8
#: A reduced cost of the wrong sign is taken for zero up to this size.
_COST_NOISE: Final = 1e-8


@final
class Simplex:
    """Variables are the columns, and then one slack per row."""

    column_count: int
    row_count: int
    work: int
    #: The cost of the current point, which bounds the optimum from below.
    objective: float
    columns: Vectors
    multipliers: Floats
    #: By row.
    basis: Ints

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

    _basic: BasicValues
    _factor: Factor
    _pricing: Pricing
    _ratio_test: RatioTest
    _sifting: Sifting
    _checkpoint: Checkpoint
    _structurals: Stack
    _inverse_row: WorkVector
    _pivot_column: WorkVector
    _edge: WorkVector
    _duals: WorkVector
    #: What moving nonbasic variables has added to the rows, not yet taken up by the basic ones.
    _shift: WorkVector
    _is_stale: bool

    def __init__(self, rows: Vectors, column_count: int) -> None:
        """Starts from the basis of slacks. Set the costs and bounds, then call `refactor`."""
        count = column_count + rows.count
        self.column_count = column_count
        self.row_count = rows.count
        self.work = 0
        self.objective = 0.0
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
        for row in range(rows.count):
            self.basis[row] = column_count + row
            self.places[column_count + row] = row
        self._basic = BasicValues(rows.count)
        self._factor = Factor(rows.count)
        self._pricing = Pricing(self.columns, rows.count)
        self._ratio_test = RatioTest(count)
        self._sifting = Sifting(column_count, rows.count)
        self._checkpoint = Checkpoint()
        self._structurals = Stack()
        self._inverse_row = WorkVector(rows.count)
        self._pivot_column = WorkVector(rows.count)
        self._edge = WorkVector(rows.count)
        self._duals = WorkVector(rows.count)
        self._shift = WorkVector(rows.count)
        self._is_stale = True

    def value(self, variable: int) -> float:
        place = self.places[variable]
        return self._values[variable] if place < 0 else self._basic.values[place]

    def inherit(self, variable: int, old: Simplex, twin: int) -> None:
        """Before the first `refactor`, copies a variable's status from another simplex."""
        place = old.places[twin]
        self.places[variable] = -1 if place < 0 else 0
        self._moves[variable] = old._moves[twin]
        self._kept_weights[variable] = 1.0 if place < 0 else old._basic.weights[place]

    def set_bounds(self, variable: int, lower: float, upper: float) -> None:
        self.lower[variable] = lower
        self.upper[variable] = upper
        place = self.places[variable]
        if self._is_stale:
            return
        if place >= 0:
            self._basic.place(place, self._basic.values[place], lower, upper)
            return
        if variable < self.column_count:
            if not self._pricing.is_priced[variable]:
                self._price_column(variable)
            self.work += self._pricing.set_priced(variable, self._is_worth_pricing(variable))
        self._seat(variable)

    def _is_worth_pricing(self, column: int) -> bool:
        width = self.upper[column] - self.lower[column]
        return width > 0.0 and self._sifting.keeps_awake(self.reduced_costs[column], width)

    def _is_dormant(self, column: int) -> bool:
        return self._moves[column] != 0.0 and not self._pricing.is_priced[column]

    def _wake(self, direction: float) -> int:
        """Brings in the dormant columns that are at the wrong bound, and returns how many.

        With a direction, it also brings in those that could move the leaving row that way.
        """
        columns = self.columns
        count = 0
        for column in range(self.column_count):
            if not self._is_dormant(column):
                continue
            self._price_column(column)
            self.work += 1 + ((columns.starts[column + 1] - columns.starts[column]) >> 1)
            is_due = self.reduced_costs[column] * self._moves[column] < -_COST_NOISE
            if direction != 0.0:
                rate = 0.0
                for place in range(columns.starts[column], columns.starts[column + 1]):
                    rate += columns.values[place] * self._inverse_row.values[columns.indices[place]]
                is_due = is_due or direction * rate * self._moves[column] > _SMALLEST_RATE
            if is_due:
                self.work += self._pricing.set_priced(column, True)
                self._seat(column)
                count += 1
        return count

    def _sift(self, misplaced: int) -> None:
        """With every reduced cost up to date, lets all but the cheapest columns lie dormant."""
        self._sifting.adapt(misplaced)
        self._sifting.keep_cheapest(self.reduced_costs, self._moves)
        for column in range(self.column_count):
            if self._moves[column] != 0.0:
                self.work += self._pricing.set_priced(column, self._is_worth_pricing(column))

    def _price_column(self, column: int) -> None:
        """A slack's reduced cost is its row's multiplier, and is always up to date."""
        columns = self.columns
        cost = self.costs[column]
        for place in range(columns.starts[column], columns.starts[column + 1]):
            slack = self.column_count + columns.indices[place]
            cost += columns.values[place] * (self.reduced_costs[slack] - self.costs[slack])
        self.reduced_costs[column] = cost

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

    def _add_column(self, variable: int, factor: float, target: WorkVector) -> None:
        columns = self.columns
        if variable >= self.column_count:
            target.add(variable - self.column_count, factor)
            return
        self.work += columns.starts[variable + 1] - columns.starts[variable]
        for place in range(columns.starts[variable], columns.starts[variable + 1]):
            target.add(columns.indices[place], factor * columns.values[place])

    def _absorb_shift(self) -> None:
        if self._shift.count > 0:
            self._factor.solve(self._shift, False)
            self._basic.subtract(1.0, self._shift)
            self.work += self._shift.count
            self._shift.clear()

    def refactor(self) -> None:
        """Factorises the variables whose place is not -1, and recomputes all that follows."""
        count = self.column_count + self.row_count
        self._structurals.size = 0
        for variable in range(count):
            place = self.places[variable]
            if self._factor.cost > 0:
                self._kept_weights[variable] = 1.0 if place < 0 else self._basic.weights[place]
            if place >= 0 and variable < self.column_count:
                self._structurals.push(variable)
            elif variable >= self.column_count:
                self.basis[variable - self.column_count] = -1 if place < 0 else variable
            self.places[variable] = -1
        self._factor.factorise(self.columns, self._structurals, self.basis)
        for row in range(self.row_count):
            variable = self.basis[row]
            self.places[variable] = row
            self._basic.weights[row] = self._kept_weights[variable]
        self._is_stale = False
        self._reprice()

    def _reprice(self) -> None:
        """Recomputes the reduced costs and the point."""
        pricing = self._pricing
        count = self.column_count + self.row_count
        sifts = self._sifting.pays()
        if not sifts:
            self._sifting.wake_all()
        for column in range(self.column_count):
            is_free = self.places[column] < 0 and self.lower[column] < self.upper[column]
            if not (sifts and is_free):
                self.work += pricing.set_priced(column, is_free)
        self._solve_duals(self.costs)
        self.work += pricing.combine(self._duals)
        self.reduced_costs[:] = self.costs
        for index in range(pricing.count):
            self.reduced_costs[pricing.variables[index]] += pricing.rates[index]
        self._shift.clear()
        misplaced = 0
        for variable in range(count - 1, -1, -1):
            if self.places[variable] >= 0:
                self.reduced_costs[variable] = 0.0
                self._moves[variable] = 0.0
                continue
            is_free = self.lower[variable] < self.upper[variable]
            if variable < self.column_count and is_free and not pricing.is_priced[variable]:
                self._price_column(variable)
                misplaced += self.reduced_costs[variable] * self._moves[variable] < -_COST_NOISE
            self._values[variable] = 0.0
            self._seat(variable)
        if sifts:
            self._sift(misplaced)
        self._factor.solve(self._shift, False)
        for row in range(self.row_count):
            variable = self.basis[row]
            value = -self._shift.values[row]
            self._basic.place(row, value, self.lower[variable], self.upper[variable])
        self._shift.clear()
        self.objective = 0.0
        for variable in range(count):
            self.objective += self.costs[variable] * self.value(variable)
        self.work += 5 * count

    def _solve_duals(self, costs: Floats) -> None:
        duals = self._duals
        duals.clear()
        for row in range(self.row_count):
            if costs[self.basis[row]] != 0.0:
                duals.add(row, -costs[self.basis[row]])
        self._factor.solve_transposed(duals, False)
        self.work += self.row_count

    def find_duals(self, costs: Floats) -> None:
        """Sets `multipliers` to the combination of rows that cancels the basic costs."""
        self._solve_duals(costs)
        self.multipliers[:] = self._duals.values

    def find_row(self, row: int) -> None:
        """Sets `multipliers` to the combination of rows that isolates a row's basic variable."""
        self._solve_row(row)
        self.multipliers[:] = self._inverse_row.values

    def _solve_row(self, row: int) -> None:
        self._inverse_row.clear()
        self._inverse_row.add(row, 1.0)
        self._factor.solve_transposed(self._inverse_row, True)

    def solve(self, most_iterations: int, work_limit: int, cutoff: float) -> int:
        """Pivots until the point is feasible, or its cost passes `cutoff`, or a limit is met."""
        status = UNFINISHED
        factor = self._factor
        for _ in range(most_iterations):
            if factor.is_trial:
                if self._is_stale:
                    break
            elif self._is_stale or self._is_worn():
                self.refactor()
            self._absorb_shift()
            status = CUT_OFF if self.objective > cutoff else self._iterate()
            self.work += factor.work
            factor.work = 0
            is_solved = status == OPTIMAL or status == CUT_OFF
            if is_solved and self._has_dormant() and self._wake(0.0) > 0:
                status = UNFINISHED
            if status != UNFINISHED or self.work >= work_limit:
                break
        return status

    def _has_dormant(self) -> bool:
        """Whether any column is dormant. A trial of strong branching ignores those."""
        return self._sifting.has_dormant() and not self._factor.is_trial

    def fresh_cost(self) -> int:
        """About what `refactor` takes."""
        size = self.column_count + self.row_count
        return self._factor.cost + (self.columns.size >> 2) + 6 * size

    def _is_worn(self) -> bool:
        """Whether the updates have cost as much as starting afresh would."""
        factor = self._factor
        fresh = self.fresh_cost()
        return factor.update_count >= factor.most_updates or factor.overhead > 2 * fresh + 5000

    def is_feasible(self) -> bool:
        """Whether the point has stayed as it was, and is within the bounds."""
        return not self._is_stale and self._shift.count == 0 and self._basic.steepest() < 0

    def _iterate(self) -> int:
        basic = self._basic
        self.work += 30 + (basic.listed_count >> 1)
        row = basic.steepest()
        if row < 0:
            return OPTIMAL
        is_above = basic.values[row] > basic.upper[row]
        target = basic.upper[row] if is_above else basic.lower[row]
        direction = 1.0 if is_above else -1.0
        self._solve_row(row)
        self.work += self._pricing.combine(self._inverse_row)
        entering = self._choose_entering(direction, abs(basic.values[row] - target))
        if entering < 0:
            if self._has_dormant() and self._wake(direction) > 0:
                return UNFINISHED
            for other in range(self.row_count):
                self.multipliers[other] = -direction * self._inverse_row.values[other]
            return INFEASIBLE
        column = self._pivot_column
        column.clear()
        self._add_column(entering, 1.0, column)
        self._factor.solve(column, True)
        rate = direction * self._moves[entering] * self._ratio_test.rates[entering]
        is_doubtful = abs(column.values[row] - rate) > 1e-6 * abs(rate)
        is_fresh = self._factor.update_count == 0 and not self._factor.is_trial
        if not is_doubtful or (is_fresh and abs(column.values[row]) > 1e-11):
            self._update_weights(row)
            self._pivot(row, entering, target, direction)
        self._is_stale = is_doubtful
        return UNFINISHED

    def _choose_entering(self, direction: float, violation: float) -> int:
        pricing = self._pricing
        test = self._ratio_test
        count = 0
        # No step can pass a variable that would mend the row all by itself.
        longest = 1e100
        for index in range(pricing.count):
            variable = pricing.variables[index]
            move = self._moves[variable]
            rate = direction * move * pricing.rates[index]
            cost = self.reduced_costs[variable] * move
            if (rate > _SMALLEST_RATE) & (cost <= longest * rate):
                cost = max(cost, 0.0)
                reach = rate * (self.upper[variable] - self.lower[variable])
                if reach >= violation:
                    longest = min(longest, (cost + DUAL_TOLERANCE) / rate)
                test.variables[count] = variable
                test.rates[variable] = rate
                test.costs[variable] = cost
                test.reaches[variable] = reach
                count += 1
        test.count = count
        entering = test.choose(violation)
        self.work += (pricing.count >> 1) + 2 * count + test.work
        return entering

    def _update_weights(self, row: int) -> None:
        inverse_row = self._inverse_row
        weight = 0.0
        for place in range(inverse_row.count):
            entry = inverse_row.values[inverse_row.indices[place]]
            weight += entry * entry
        self._edge.copy_from(inverse_row)
        self._factor.solve(self._edge, False)
        self._basic.update_weights(row, weight, self._pivot_column, self._edge)
        self.work += inverse_row.count + self._pivot_column.count

    def _pivot(self, row: int, entering: int, target: float, direction: float) -> None:
        test = self._ratio_test
        basic = self._basic
        pricing = self._pricing
        column = self._pivot_column
        leaving = self.basis[row]
        for place in range(test.flip_count):
            variable = test.variables[place]
            self._note_move(variable)
            self._moves[variable] = -self._moves[variable]
            is_low = self._moves[variable] > 0.0
            self._move_to(variable, self.lower[variable] if is_low else self.upper[variable])
        self._absorb_shift()
        self._note_move(entering)
        self._note_move(leaving)
        step = (basic.values[row] - target) / column.values[row]
        basic.subtract(step, column)
        basic.place(row, self._values[entering] + step, self.lower[entering], self.upper[entering])
        cost = test.costs[entering] * self._moves[entering]
        self.objective += step * cost
        dual_step = direction * test.costs[entering] / test.rates[entering]
        if dual_step != 0.0:
            for index in range(pricing.count):
                self.reduced_costs[pricing.variables[index]] -= dual_step * pricing.rates[index]
        self.reduced_costs[entering] = 0.0
        self.reduced_costs[leaving] = -dual_step
        self._values[leaving] = target
        is_free = self.lower[leaving] < self.upper[leaving]
        self._moves[leaving] = -direction if is_free else 0.0
        self._moves[entering] = 0.0
        self.places[leaving] = -1
        self.places[entering] = row
        self.basis[row] = entering
        # A trial only ever adds to the priced columns, which leaves it nothing to undo.
        if entering < self.column_count and not self._factor.is_trial:
            self.work += pricing.set_priced(entering, False)
        if leaving < self.column_count and is_free:
            self.work += pricing.set_priced(leaving, True)
        self._factor.update(row, column)
        self.work += column.count + (pricing.count >> 2)

    def _note_move(self, variable: int) -> None:
        if self._factor.is_trial:
            self._checkpoint.note_move(
                variable, self.places[variable], self._values[variable], self._moves[variable]
            )

    def write_basis(self, store: Vectors, start: int) -> None:
        """By row: its basic variable, whether its slack is at the upper bound, and its weight."""
        for row in range(self.row_count):
            is_upper = self._moves[self.column_count + row] < 0.0
            store.indices[start + row] = 2 * self.basis[row] + is_upper
            store.values[start + row] = self._basic.weights[row]
        self.work += self.row_count >> 1

    def read_basis(self, store: Vectors, start: int) -> None:
        for row in range(self.row_count):
            self.places[self.basis[row]] = -1
        for row in range(self.row_count):
            self.basis[row] = store.indices[start + row] >> 1
            self.places[self.basis[row]] = row
            self._moves[self.column_count + row] = -1.0 if store.indices[start + row] & 1 else 1.0
            self._basic.weights[row] = store.values[start + row]
        self._is_stale = True

    def save(self) -> None:
        """Remembers a solved state, so that trial bounds on basic variables can be taken back."""
        if self._is_stale:
            self.refactor()
        self._checkpoint.save(self._basic, self.reduced_costs, self.objective)
        self._factor.is_trial = True

    def restore(self) -> None:
        """Returns to the saved state. The caller puts `lower` and `upper` back."""
        self._checkpoint.undo_moves(self.basis, self.places, self._values, self._moves)
        self._checkpoint.restore(self._basic, self.reduced_costs)
        self.objective = self._checkpoint.objective
        self._shift.clear()
        self._factor.undo_trial()
        self._is_stale = False
        self.work += (self.column_count >> 3) + self.row_count

    def release(self) -> None:
        self._factor.is_trial = False
