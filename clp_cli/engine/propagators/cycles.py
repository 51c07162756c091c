"""Adds up the rows and arcs around which a bound creeps, so that the creeping variables cancel.

The sum either cannot hold, or takes the bound at once to where it was heading. This is conflict
analysis on inequalities rather than clauses (Jovanovic and de Moura, 2013), kept to one cycle.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import floor_div, gcd
from clp_cli.engine.arrays import Ints, Stack, ints
from clp_cli.engine.propagators.linear import LinearRows
from clp_cli.engine.propagators.precedences import Precedences
from clp_cli.engine.trail import Trail

#: The most that the sum's terms and side may add up to. It is a little under the engine's limit.
_ROOM: Final = 2e18
#: A view that has risen this often in a round is taken to be on the cycle.
_ON_CYCLE: Final = 3
_MOST_WORK: Final = 100000
_REST: Final = 1000000
#: A push is worth making if it goes this many times as far as the last step did.
_LEAP: Final = 100


@final
class Cycles:
    _trail: Trail
    _rows: LinearRows
    _arcs: Precedences
    #: The sum is `coefficients . variables <= rhs`, over the listed variables.
    _coefficients: Ints
    _variables: Stack
    _rhs: int
    #: The row or arc being added, as (view, coefficient) pairs.
    _terms: Stack
    _resumes_at: int

    def __init__(self, rows: LinearRows, arcs: Precedences) -> None:
        self._trail = rows.trail
        self._rows = rows
        self._arcs = arcs
        self._coefficients = ints(rows.trail.variable_count + 1, 0)
        self._variables = Stack()
        self._rhs = 0
        self._terms = Stack()
        self._resumes_at = 0

    def cut_short(self, entry: int) -> bool:
        """Traces a creeping entry back. False means a conflict; it may also push the view."""
        trail = self._trail
        view = trail.views[entry]
        step = trail.bounds[entry] - trail.old_bounds[entry]
        start = trail.work
        if start < self._resumes_at:
            return True
        limit = start + _MOST_WORK
        holds = True
        self._rhs = 0
        while entry >= 0 and trail.work < limit and self._resolve(entry):
            slack = self._slack()
            if slack < 0:
                self._blame(-1)
                holds = trail.fail()
                break
            weight = self._weight(view ^ 1)
            if weight > 0:
                bound = trail.upper(view) - slack // weight
                if floor_div(bound - trail.lower[view], _LEAP) >= step:
                    self._blame(view >> 1)
                    holds = trail.push_explained(view, bound)
                    break
            entry = self._cause(entry, view >> 1)
        trail.reason.size = 0
        if trail.work >= limit:
            # Many joined cycles are left to the LP. It pauses, or each of their views would try
            # again.
            self._resumes_at = trail.work + _REST
        while self._variables.size > 0:
            self._coefficients[self._variables.pop()] = 0
        return holds

    def _view_of(self, variable: int) -> int:
        return 2 * variable + (self._coefficients[variable] < 0)

    def _weight(self, view: int) -> int:
        coefficient = self._coefficients[view >> 1]
        return -coefficient if view & 1 else coefficient

    def _is_linear(self, entry: int) -> bool:
        source = self._trail.sources[entry]
        is_arc = source == self._arcs.index and self._trail.details[entry] >= 0
        return is_arc or source == self._rows.index

    def _cause(self, position: int, spared: int) -> int:
        """The latest creeping entry before `position` that the sum's least value rests on."""
        trail = self._trail
        latest = -1
        for index in range(self._variables.size):
            variable = self._variables.items[index]
            entry = trail.latest[self._view_of(variable)]
            while entry >= position:
                entry = trail.previous[entry]
                trail.work += 1
            is_creeping = entry >= trail.round_start and trail.repeats[entry] >= _ON_CYCLE
            if is_creeping and variable != spared and self._is_linear(entry):
                latest = max(latest, entry)
        return latest

    def _resolve(self, entry: int) -> bool:
        """Adds the multiple of an entry's reason that cancels its view, if the numbers allow."""
        trail = self._trail
        terms = self._terms
        if not self._is_linear(entry):
            return False
        terms.size = 0
        if trail.sources[entry] == self._rows.index:
            rhs = self._rows.spell(trail.details[entry], terms)
        else:
            rhs = self._arcs.spell(trail.details[entry], terms)
        own = 1
        size = abs(float(rhs))
        for term in range(0, terms.size, 2):
            size += terms.items[term + 1] * self._reach(terms.items[term] >> 1)
            if terms.items[term] == trail.views[entry] ^ 1:
                own = terms.items[term + 1]
        other = max(self._weight(trail.views[entry]), 1)
        common = gcd(own, other)
        own //= common
        other //= common
        if other * size + own * self._size() > _ROOM:
            return False
        for index in range(self._variables.size):
            self._coefficients[self._variables.items[index]] *= own
        self._rhs = own * self._rhs + other * rhs
        for term in range(0, terms.size, 2):
            view = terms.items[term]
            if self._coefficients[view >> 1] == 0:
                self._variables.push(view >> 1)
            change = other * terms.items[term + 1]
            self._coefficients[view >> 1] += -change if view & 1 else change
        self._simplify()
        trail.work += 10 + terms.size + 8 * self._variables.size
        return True

    def _simplify(self) -> None:
        """Drops what cancelled, and divides by the common factor, rounding the side down."""
        variables = self._variables
        kept = 0
        divisor = 0
        for index in range(variables.size):
            variable = variables.items[index]
            if self._coefficients[variable] != 0:
                variables.items[kept] = variable
                kept += 1
                divisor = gcd(abs(self._coefficients[variable]), divisor)
        variables.size = kept
        if divisor > 1:
            self._rhs = floor_div(self._rhs, divisor)
            for index in range(kept):
                variable = variables.items[index]
                self._coefficients[variable] = floor_div(self._coefficients[variable], divisor)

    def _reach(self, variable: int) -> float:
        """Late facts can take the root's bounds past the trail's, so both count."""
        trail = self._trail
        view = 2 * variable
        lowest = min(
            trail.lower[view], trail.root[view], trail.lower[view + 1], trail.root[view + 1]
        )
        return 1.0 + abs(lowest)

    def _size(self) -> float:
        size = abs(float(self._rhs))
        for index in range(self._variables.size):
            variable = self._variables.items[index]
            size += abs(self._coefficients[variable]) * self._reach(variable)
        return size

    def _slack(self) -> int:
        slack = self._rhs
        for index in range(self._variables.size):
            view = self._view_of(self._variables.items[index])
            slack -= self._weight(view) * self._trail.lower[view]
        return slack

    def _blame(self, spared: int) -> None:
        for index in range(self._variables.size):
            view = self._view_of(self._variables.items[index])
            if view >> 1 != spared:
                self._trail.because(view, self._trail.lower[view])
