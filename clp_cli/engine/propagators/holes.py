"""Removes single values, and names their absence in reasons, in domains with holes or without."""

from __future__ import annotations

from typing import final

from clp_cli.engine.arrays import Lists
from clp_cli.engine.core import Engine
from clp_cli.engine.propagators.base import Propagator
from clp_cli.engine.propagators.values import Values
from clp_cli.engine.trail import Trail


@final
class Holes:
    """A `position` asks about the time just before that entry of the trail."""

    #: It keeps these and not the engine, which would make a cycle that only the collector frees.
    _watchers: Lists
    _trail: Trail
    _values: Values

    def __init__(self, engine: Engine) -> None:
        self._watchers = engine.watchers
        self._trail = engine.trail
        self._values = engine.values

    def watch_bounds(self, view: int, propagator: Propagator, tag: int) -> None:
        if not self._trail.is_fixed(view):
            self._watchers.add_pair(view, propagator.index, tag)
            self._watchers.add_pair(view ^ 1, propagator.index, tag)

    def watch_domain(self, view: int, propagator: Propagator, tag: int) -> None:
        self.watch_bounds(view, propagator, tag)
        if self._values.is_encoded(view >> 1) and not self._trail.is_fixed(view):
            for value in range(self._trail.lower[view], self._trail.upper(view) + 1):
                if self._values.may_take(view, value):
                    self._watchers.add_pair(self._absence(view, value), propagator.index, tag)

    def _absence(self, view: int, value: int) -> int:
        """The view that reaches 0 when an encoded variable loses the value."""
        return 2 * self._values.variable_for(view, value) + 1

    def remove(self, view: int, value: int, source: int, detail: int) -> bool:
        """Makes a hole, or else steps a bound past the value. Inside a wide domain it stays."""
        trail = self._trail
        if value < trail.lower[view] or value > -trail.lower[view ^ 1]:
            return True
        if self._values.is_encoded(view >> 1):
            return trail.push(self._absence(view, value), 0, source, detail)
        if value == trail.lower[view]:
            return trail.push(view, value + 1, source, detail)
        return value != -trail.lower[view ^ 1] or trail.push(view ^ 1, 1 - value, source, detail)

    def begin_removal_reason(self, subject: int, view: int, bound: int) -> int:
        """Starts to explain an atom that `remove` pushed for `subject`, and returns the value.

        The caller goes on to say why the subject cannot take that value.
        """
        if view >> 1 == subject >> 1:
            self._trail.because(view, bound - 1)
            return bound - 1 if view == subject else 1 - bound
        value = (view >> 1) - self._values.origins[subject >> 1]
        return -value if subject & 1 else value

    def lacked(self, view: int, value: int, position: int) -> bool:
        trail = self._trail
        if value < trail.lower_at(view, position) or -value < trail.lower_at(view ^ 1, position):
            return True
        return self._had_hole(view, value, position)

    def _had_hole(self, view: int, value: int, position: int) -> bool:
        if not self._values.is_encoded(view >> 1):
            return False
        return self._trail.lower_at(self._absence(view, value), position) == 0

    def because_lacked(self, view: int, value: int, position: int) -> None:
        trail = self._trail
        if value < trail.root[view] or -value < trail.root[view ^ 1]:
            return
        if self._had_hole(view, value, position):
            trail.because(self._absence(view, value), 0)
        elif value < trail.lower_at(view, position):
            trail.because(view, value + 1)
        else:
            trail.because(view ^ 1, 1 - value)

    def was_fixed(self, view: int, position: int) -> bool:
        return self._trail.lower_at(view, position) + self._trail.lower_at(view ^ 1, position) == 0

    def because_fixed(self, view: int, position: int) -> None:
        trail = self._trail
        value = trail.lower[view]
        if self._values.is_encoded(view >> 1):
            taken = self._absence(view, value) ^ 1
            if trail.lower_at(taken, position) == 1:
                trail.because(taken, 1)
                return
        trail.because(view, value)
        trail.because(view ^ 1, -value)
