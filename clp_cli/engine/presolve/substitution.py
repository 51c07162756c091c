"""Eliminates variables that an equality defines."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Stack
from clp_cli.engine.presolve.working import ELIMINATED, FROZEN, Working

#: A little under half the engine's limit.
_ROOM: Final = 1e18
#: Up to this size the LP can still prove bounds on an objective.
_OBJECTIVE_ROOM: Final = 1e15
#: A substitution copies its row into the objective. A long one would blunt the objective's bounds.
_LONGEST_COSTLY_ROW: Final = 50
#: How many entries a substitution may add, beyond those that it removes.
_MOST_FILL: Final = 2
_LARGEST_FACTOR: Final = 1000


@final
class Substitution:
    #: The definition to put in: (column, coefficient) pairs.
    terms: Stack
    _working: Working
    _objective_size: float
    _cost_count: int

    def __init__(self, working: Working) -> None:
        self.terms = Stack()
        self._working = working
        self._objective_size = 0.0
        self._cost_count = 0
        self._weigh_objective()

    def _weigh_objective(self) -> None:
        working = self._working
        for column in range(len(working.costs)):
            if working.costs[column] != 0 and working.width(column) > 0:
                self._objective_size += abs(working.costs[column]) * working.reach(column)
                self._cost_count += 1

    def merge_aliases(self, work_limit: int) -> None:
        """Replaces x wherever `x = y + c` or `x = -y + c`. Solutions correspond one to one."""
        working = self._working
        for row in range(working.row_count):
            if working.row_lengths[row] != 2 or working.lows[row] != working.highs[row]:
                continue
            if working.work > work_limit or working.is_infeasible:
                return
            working.measure(row)
            kept = working.rows.pool[working.rows.start[row]]
            gone = working.rows.pool[working.rows.start[row] + 1]
            if self._stays_rather(
                working.entry_columns.items[gone], working.entry_columns.items[kept]
            ):
                kept, gone = gone, kept
            column = working.entry_columns.items[gone]
            other = working.entry_columns.items[kept]
            role = working.roles[column]
            is_unit = (
                abs(working.coefficients.items[kept]) == abs(working.coefficients.items[gone]) == 1
            )
            if is_unit and role != FROZEN and self._solve_for(gone):
                working.roles[other] = max(working.roles[other], role)

    def _stays_rather(self, column: int, other: int) -> bool:
        """Of two aliases a frozen one stays, or else the earlier, which is no auxiliary."""
        is_frozen = self._working.roles[column] == FROZEN
        return is_frozen if is_frozen != (self._working.roles[other] == FROZEN) else column < other

    def eliminate(self, work_limit: int, only_slacks: bool) -> None:
        """Solves equalities for a variable with a coefficient of 1 or -1, where little fills in."""
        working = self._working
        for row in range(working.row_count):
            if working.lows[row] != working.highs[row] or working.row_lengths[row] < 2:
                continue
            if working.work > work_limit or working.is_infeasible:
                return
            working.measure(row)
            best = -1
            best_fill = _MOST_FILL + 1
            best_width = 0
            for place in range(working.rows.start[row], working.rows.end[row]):
                entry = working.rows.pool[place]
                column = working.entry_columns.items[entry]
                is_slack = working.column_lengths[column] == 1
                if abs(working.coefficients.items[entry]) != 1 or is_slack != only_slacks:
                    continue
                fill = self._fill(row, column)
                if fill < best_fill or (fill == best_fill and working.width(column) > best_width):
                    best = entry
                    best_fill = fill
                    best_width = working.width(column)
            if best_fill <= _MOST_FILL:
                self._solve_for(best)

    def _fill(self, row: int, column: int) -> int:
        """How many entries eliminating the variable would add. Over the limit if it must stay."""
        working = self._working
        length = working.row_lengths[row]
        others = working.column_lengths[column] - 1
        is_blunting = working.costs[column] != 0 and self._cost_count > 1
        if not working.is_open(column) or (is_blunting and length > _LONGEST_COSTLY_ROW):
            return _MOST_FILL + 2
        # The row goes too if the others' bounds keep the variable within its own.
        is_implied = working.mosts[row] - working.leasts[row] <= 2 * working.width(column)
        if others > 0 and length > 2 and not is_implied:
            return _MOST_FILL + 2
        return others * (length - 2) - (length if is_implied or length == 2 else 1)

    def _solve_for(self, pivot: int) -> bool:
        """The row stays, as the range that the variable's bounds allow the other terms."""
        working = self._working
        row = working.entry_rows.items[pivot]
        column = working.entry_columns.items[pivot]
        sign = working.coefficients.items[pivot]
        self.terms.size = 0
        for place in range(working.rows.start[row], working.rows.end[row]):
            entry = working.rows.pool[place]
            if entry != pivot:
                self.terms.push_pair(
                    working.entry_columns.items[entry], -sign * working.coefficients.items[entry]
                )
        constant = sign * working.lows[row]
        if not self.fits(column, constant):
            return False
        view = working.view_of(pivot, 1)
        working.lows[row] += working.bounds[view ^ 1]
        working.highs[row] -= working.bounds[view]
        working.remove_entry(pivot)
        working.mark(row)
        self.substitute(column, constant)
        return True

    def _definition_size(self, constant: int) -> float:
        size = abs(float(constant))
        for term in range(0, self.terms.size, 2):
            size += abs(self.terms.items[term + 1]) * self._working.reach(self.terms.items[term])
        return size

    def fits(self, column: int, constant: int) -> bool:
        """Whether the numbers stay small enough with `terms` plus the constant put in."""
        working = self._working
        size = self._definition_size(constant)
        factor = 0
        for term in range(1, self.terms.size, 2):
            factor = max(factor, abs(self.terms.items[term]))
        if factor > _LARGEST_FACTOR and working.column_lengths[column] > 1:
            return False
        cost = abs(working.costs[column])
        growth = cost * (size - working.reach(column))
        if cost * size > _ROOM or (
            growth > 0.0 and self._objective_size + growth > _OBJECTIVE_ROOM
        ):
            return False
        for place in range(working.columns.start[column], working.columns.end[column]):
            entry = working.columns.pool[place]
            row = working.entry_rows.items[entry]
            if working.sizes[row] + abs(working.coefficients.items[entry]) * size > _ROOM:
                return False
        return True

    def substitute(self, column: int, constant: int) -> None:
        """Replaces the variable by `terms` plus the constant. The caller sees to its bounds."""
        working = self._working
        terms = self.terms
        size = self._definition_size(constant)
        for place in range(working.columns.start[column], working.columns.end[column]):
            entry = working.columns.pool[place]
            factor = working.coefficients.items[entry]
            if factor == 0:
                continue
            row = working.entry_rows.items[entry]
            working.remove_entry(entry)
            working.take_constant(row, factor * constant)
            working.sizes[row] += abs(factor) * size
            for term in range(0, terms.size, 2):
                self._add_term(row, terms.items[term], factor * terms.items[term + 1])
            working.mark(row)
        cost = working.costs[column]
        if cost != 0:
            working.costs[column] = 0
            working.offsets.push_pair(cost, constant)
            self._objective_size += abs(cost) * (size - working.reach(column))
            for term in range(0, terms.size, 2):
                working.costs[terms.items[term]] += cost * terms.items[term + 1]
        working.postsolve.define(column, terms, constant)
        working.roles[column] = ELIMINATED
        working.bounds[2 * column] = 0
        working.bounds[2 * column + 1] = 0
        working.changes += 1

    def _add_term(self, row: int, column: int, coefficient: int) -> None:
        working = self._working
        rows = working.rows
        columns = working.columns
        is_by_row = rows.end[row] - rows.start[row] < columns.end[column] - columns.start[column]
        lists = rows if is_by_row else columns
        key = row if is_by_row else column
        working.work += 10 + lists.end[key] - lists.start[key]
        for place in range(lists.start[key], lists.end[key]):
            entry = lists.pool[place]
            old = working.coefficients.items[entry]
            is_here = (
                working.entry_rows.items[entry] == row
                and working.entry_columns.items[entry] == column
            )
            if is_here and old != 0:
                if old + coefficient == 0:
                    working.remove_entry(entry)
                else:
                    working.coefficients.items[entry] = old + coefficient
                return
        working.add_entry(row, column, coefficient)
