"""Posts constraints to an engine at the root, giving each row to the propagator that suits it."""

from __future__ import annotations

from typing import final

from clp_cli.engine.arithmetic import INFINITY, floor_div, truth
from clp_cli.engine.arrays import Floats, Ints, Stack, floats, ints, sort_by_key
from clp_cli.engine.core import Engine
from clp_cli.engine.matrix import Matrix
from clp_cli.engine.propagators.disequality import Disequality
from clp_cli.engine.trail import FACT, Trail


@final
class Loader:
    engine: Engine
    trail: Trail
    #: Whether rows may become clauses, at-most-one groups and arcs.
    recognises: bool
    #: Whether the search will be too short for rules that only add strength to pay.
    is_brief: bool
    #: By direction of time, forward first: whether a rule runs at every node, paying or not.
    finds_edges: Ints
    finds_not_last: Ints
    #: The clause that `add_atoms` posts, as pairs.
    atoms: Stack
    # The side of a row being posted: unfixed views with positive coefficients.
    _views: Ints
    _coefficients: Ints
    _order: Ints
    _keys: Floats
    _items: Stack

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.trail = engine.trail
        self.recognises = True
        self.is_brief = False
        self.finds_edges = ints(2, 0)
        self.finds_not_last = ints(2, 0)
        self.atoms = Stack()
        count = engine.trail.variable_count
        self._views = ints(count, 0)
        self._coefficients = ints(count, 0)
        self._order = ints(count, 0)
        self._keys = floats(count, 0.0)
        self._items = Stack()

    def _require(self, holds: bool) -> None:
        if not holds:
            self.engine.is_infeasible = True

    def add_bounds(self, bounds: Ints) -> None:
        """Raises each view to a lower bound. It must come before any constraint."""
        for view in range(len(bounds)):
            if bounds[view] > self.trail.lower[view]:
                self._require(self.trail.push(view, bounds[view], FACT, 0))
        self.trail.forget_root_entries()

    def reserve(self, matrix: Matrix) -> None:
        """Makes room for the long weighted rows, which are most of a large engine's memory."""
        sizes = ints(len(self.trail.lower), 0)
        total = 0
        for row in range(matrix.count):
            start = matrix.starts.items[row]
            end = matrix.starts.items[row + 1]
            if (
                end - start <= 3
                or matrix.coefficients.items[start] == matrix.coefficients.items[start + 1] == 1
            ):
                continue
            has_high = matrix.highs.items[row] < INFINITY
            has_low = matrix.lows.items[row] > -INFINITY
            total += (end - start) * (has_high + has_low)
            for term in range(start, end):
                view = 2 * matrix.variables.items[term] + (matrix.coefficients.items[term] < 0)
                sizes[view] += 2 * has_high
                sizes[view ^ 1] += 2 * has_low
        self.engine.rows.reserve(sizes, total + total // 16)

    def add_rows(self, matrix: Matrix, start: int, end: int) -> None:
        for row in range(start, end):
            if matrix.highs.items[row] < INFINITY:
                self._add_side(matrix, row, 1, matrix.highs.items[row])
            if matrix.lows.items[row] > -INFINITY:
                self._add_side(matrix, row, -1, -matrix.lows.items[row])

    def _add_side(self, matrix: Matrix, row: int, sign: int, rhs: int) -> None:
        trail = self.trail
        count = 0
        slack = rhs
        total_span = 0
        all_boolean = True
        trail.work += 20 + 6 * (matrix.starts.items[row + 1] - matrix.starts.items[row])
        for term in range(matrix.starts.items[row], matrix.starts.items[row + 1]):
            coefficient: int = sign * matrix.coefficients.items[term]
            view = 2 * matrix.variables.items[term] + (coefficient < 0)
            coefficient = abs(coefficient)
            slack -= coefficient * trail.lower[view]
            span = coefficient * (-trail.lower[view ^ 1] - trail.lower[view])
            if span == 0:
                rhs -= coefficient * trail.lower[view]
                continue
            self._views[count] = view
            self._coefficients[count] = coefficient
            self._order[count] = count
            self._keys[count] = -float(span)
            all_boolean = all_boolean and self._is_boolean(view)
            total_span += span
            count += 1
        self._require(slack >= 0)
        if slack < 0 or total_span <= slack:
            return
        if count == 1:
            self._require(
                trail.push(self._views[0] ^ 1, -floor_div(rhs, self._coefficients[0]), FACT, 0)
            )
            return
        sort_by_key(self._order, count, self._keys)
        if self.recognises:
            if all_boolean and self._add_as_boolean(count, slack, total_span):
                return
            if self._add_as_implications(count, slack, total_span):
                return
            if count <= 3 and self._add_as_arc(count, rhs, total_span - slack):
                return
        self._items.size = 0
        for rank in range(count):
            term = self._order[rank]
            self._items.push_pair(self._views[term], self._coefficients[term])
        self.engine.rows.add(self._items, rhs, self.engine.head)

    def _is_boolean(self, view: int) -> bool:
        return self.trail.lower[view & -2] == 0 and self.trail.lower[view | 1] == -1

    def _add_as_boolean(self, count: int, slack: int, total: int) -> bool:
        smallest = INFINITY
        second = INFINITY
        largest = 0
        for term in range(count):
            second = min(second, max(smallest, self._coefficients[term]))
            smallest = min(smallest, self._coefficients[term])
            largest = max(largest, self._coefficients[term])
        self._items.size = 0
        if largest <= slack < smallest + second:
            for term in range(count):
                self._items.push(self._views[term])
            self.engine.at_most_ones.add(self._items)
            return True
        if total - smallest <= slack:
            for term in range(count):
                self._items.push_pair(self._views[term] ^ 1, truth(self._views[term] ^ 1))
            self.engine.clauses.add(self._items, 0)
            return True
        return False

    def _add_as_implications(self, count: int, slack: int, total: int) -> bool:
        """Recognises a 0/1 term that alone bounds one other term, or that fixes all the others."""
        trail = self.trail
        switch = self._order[0]
        if count == 2 and not self._is_boolean(self._views[switch]):
            switch = self._order[1]
        view = self._views[switch]
        left = slack - self._coefficients[switch]
        if not self._is_boolean(view) or left < 0 or total - self._coefficients[switch] > slack:
            return False
        for term in range(count):
            if count > 2 and self._coefficients[term] <= left and term != switch:
                return False
        for term in range(count):
            if term != switch:
                other = self._views[term]
                most = trail.lower[other] + left // self._coefficients[term]
                self.atoms.size = 0
                self.atoms.push_pair(view ^ 1, truth(view ^ 1))
                self.atoms.push_pair(other ^ 1, -most)
                self.add_atoms()
        return True

    def _add_as_arc(self, count: int, rhs: int, excess: int) -> bool:
        """Recognises a difference of two views, alone or switched off by a big-M term."""
        condition = self.trail.zero
        needed = 0
        switch = count
        for term in range(count):
            if (
                count == 3
                and self._is_boolean(self._views[term])
                and self._coefficients[term] >= excess
            ):
                switch = term
        first = 1 if switch == 0 else 0
        second = 2 if switch <= 1 else 1
        if switch == 3 or self._coefficients[first] != self._coefficients[second]:
            return False
        if switch < count:
            condition = self._views[switch]
            needed = truth(condition)
            rhs -= self._coefficients[switch] * needed
        gap = -floor_div(rhs, self._coefficients[first])
        self.add_arc(self._views[first], self._views[second] ^ 1, gap, condition, needed)
        return True

    def add_arc(self, tail: int, head: int, gap: int, condition: int, bound: int) -> None:
        """(condition >= bound) implies head >= tail + gap. `(trail.zero, 0)` is always true."""
        if self.trail.upper(condition) >= bound:
            self._require(self.engine.precedences.add(tail, head, gap, condition, bound))

    def add_clause(self, atoms: list[int]) -> None:
        """One of the atoms, given as view, bound, view, bound and so on, must hold."""
        item: int
        self.atoms.size = 0
        for item in atoms:
            self.atoms.push(item)
        self.add_atoms()

    def add_ternary(self, first: int, second: int, third: int) -> None:
        """One of three 0/1 views must be true. `trail.zero` is false, and its opposite true."""
        self.atoms.size = 0
        self.atoms.push_pair(first, truth(first))
        self.atoms.push_pair(second, truth(second))
        self.atoms.push_pair(third, truth(third))
        self.add_atoms()

    def add_atoms(self) -> None:
        trail = self.trail
        atoms = self.atoms
        trail.work += 4 * atoms.size
        weakest = self._items
        weakest.size = 0
        for index in range(0, atoms.size, 2):
            view = atoms.items[index]
            bound = atoms.items[index + 1]
            if trail.lower[view] >= bound:
                return
            if trail.upper(view) < bound:
                continue
            place = 0
            while place < weakest.size and weakest.items[place] != view:
                place += 2
            if place == weakest.size:
                weakest.push_pair(view, bound)
            weakest.items[place + 1] = min(weakest.items[place + 1], bound)
        if weakest.size > 2:
            self.engine.clauses.add(weakest, 0)
        else:
            self._require(
                weakest.size == 2 and trail.push(weakest.items[0], weakest.items[1], FACT, 0)
            )

    def add_encoding(self, owner: int, least: int, count: int, first: int, is_lazy: bool) -> None:
        self._require(self.engine.values.encode(owner, least, count, first, is_lazy))

    def add_distinct(self, views: Ints, offsets: Ints, covers: bool) -> None:
        """Views of encoded variables, plus offsets, differ: each value goes to at most one.

        With `covers`, and no more values than views, each value also goes to at least one.
        """
        trail = self.trail
        values = self.engine.values
        takers: dict[int, Stack] = {}
        for index in range(len(views)):
            view = views[index]
            for value in range(trail.lower[view], trail.upper(view) + 1):
                if values.may_take(view, value):
                    group: Stack | None = takers.get(value + offsets[index])
                    if group is None:
                        group = takers[value + offsets[index]] = Stack()
                    group.push(2 * values.variable_for(view, value))
            trail.work += 30 * (trail.upper(view) - trail.lower[view])
        self._require(len(takers) >= len(views))
        for group in takers.values():
            self._add_exclusive(group)
            if covers and len(takers) == len(views):
                self.atoms.size = 0
                for index in range(group.size):
                    self.atoms.push_pair(group.items[index], 1)
                self.add_atoms()

    def _add_exclusive(self, views: Stack) -> None:
        """At most one of some 0/1 variables, which may be fixed or repeated, is 1."""
        trail = self.trail
        unfixed = self._items
        unfixed.size = 0
        taken = -1
        for index in range(views.size):
            if trail.lower[views.items[index]] == 1:
                taken = index
        for index in range(views.size):
            view = views.items[index]
            is_repeat = self._keys[view >> 1] > 0
            self._keys[view >> 1] = 1.0
            if is_repeat or (taken >= 0 and index != taken):
                self._require(trail.push(view ^ 1, 0, FACT, 0))
            elif not trail.is_fixed(view):
                unfixed.push(view)
        for index in range(views.size):
            self._keys[views.items[index] >> 1] = 0.0
        if unfixed.size > 1:
            self.engine.at_most_ones.add(unfixed)

    def add_disequality(self, views: Ints, coefficients: Ints, rhs: int) -> None:
        propagator = Disequality(self.engine.values, views, coefficients, rhs)
        self.engine.add(propagator)
        for term in range(len(views)):
            self.engine.watch(views[term], propagator, -1)
            self.engine.watch(views[term] ^ 1, propagator, -1)
