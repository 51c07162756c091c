"""A linear sum that must differ from a constant."""

from __future__ import annotations

from typing import final

from clp_cli.engine.arithmetic import floor_div
from clp_cli.engine.arrays import Ints
from clp_cli.engine.propagators.base import Propagator
from clp_cli.engine.propagators.values import Values


@final
class Disequality(Propagator):
    """Once one variable is left, removes its forbidden value, or steps its bound past it."""

    _values: Values
    _views: Ints
    #: All positive.
    _coefficients: Ints
    _rhs: int

    def __init__(self, values: Values, views: Ints, coefficients: Ints, rhs: int) -> None:
        Propagator.__init__(self, values.trail, 0)
        self._values = values
        self._views = views
        self._coefficients = coefficients
        self._rhs = rhs

    def propagate(self) -> bool:
        trail = self.trail
        rest = self._rhs
        free = -1
        for term in range(len(self._views)):
            view = self._views[term]
            trail.work += 2
            if trail.lower[view] + trail.lower[view ^ 1] == 0:
                rest -= self._coefficients[term] * trail.lower[view]
            elif free >= 0:
                return True
            else:
                free = term
        if free < 0:
            return rest != 0 or trail.push(trail.zero, 1, self.index, free)
        view = self._views[free]
        value = floor_div(rest, self._coefficients[free])
        if value * self._coefficients[free] != rest or not self._values.may_take(view, value):
            return True
        if self._values.is_encoded(view >> 1):
            return trail.push(2 * self._values.variable_for(view, value) + 1, 0, self.index, free)
        if value == trail.lower[view]:
            return trail.push(view, value + 1, self.index, free)
        return value != trail.upper(view) or trail.push(view ^ 1, 1 - value, self.index, free)

    def explain(self, detail: int, view: int, bound: int, position: int) -> None:
        trail = self.trail
        for term in range(len(self._views)):
            other = self._views[term]
            if term == detail:
                if other >> 1 == view >> 1:
                    trail.because(view, trail.lower_at(view, position))
                continue
            if self._values.is_encoded(other >> 1):
                taken = 2 * self._values.variable_for(other, trail.lower[other])
                if trail.lower_at(taken, position) == 1:
                    trail.because(taken, 1)
                    continue
            trail.because(other, trail.lower[other])
            trail.because(other ^ 1, trail.lower[other ^ 1])
