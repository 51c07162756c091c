"""Holes in small domains: a 0/1 variable per value, tied to its owner's bounds."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.propagators.base import Propagator
from clp_cli.engine.trail import BY_BOOLEAN, Trail

# What a variable is to this propagator.
UNRELATED: Final = 0
#: Its value variables are only made false by holes, not by bounds that pass them. That is enough
#: when nothing reads them but at-most-one groups, and is quicker.
LAZY_OWNER: Final = 1
OWNER: Final = 2
VALUE: Final = 3

_FIXED: Final = -1


def _offset_by(origin: int, view: int, value: int) -> int:
    return origin + (-value if view & 1 else value)


@final
class Values(Propagator):
    has_lazy_owners: bool
    roles: Ints
    #: For an owner, `origins[owner] + value` is the variable that says owner = value.
    origins: Ints
    #: For a value variable its owner; for any other variable, itself.
    owners: Ints

    def __init__(self, trail: Trail) -> None:
        Propagator.__init__(self, trail, 0)
        self.has_lazy_owners = False
        self.roles = ints(trail.variable_count + 1, UNRELATED)
        self.origins = ints(trail.variable_count + 1, 0)
        self.owners = ints(trail.variable_count + 1, 0)
        for variable in range(trail.variable_count + 1):
            self.owners[variable] = variable

    def encode(self, owner: int, least: int, count: int, first: int, is_lazy: bool) -> bool:
        """Lets `count` variables from `first` on stand for the owner's values from `least` on."""
        trail = self.trail
        self.roles[owner] = LAZY_OWNER if is_lazy else OWNER
        self.has_lazy_owners = self.has_lazy_owners or is_lazy
        self.origins[owner] = first - least
        for variable in range(first, first + count):
            self.roles[variable] = VALUE
            self.owners[variable] = owner
            value = variable - first + least
            is_outside = value < trail.lower[2 * owner] or value > trail.upper(2 * owner)
            if is_outside and not trail.push(2 * variable + 1, 0, self.index, 0):
                return False
            if trail.lower[2 * variable] == 1 and not self._value_taken(variable):
                return False
        return self._settle(2 * owner) and self._settle(2 * owner + 1)

    def is_encoded(self, variable: int) -> bool:
        return self.roles[variable] == OWNER or self.roles[variable] == LAZY_OWNER

    def variable_for(self, view: int, value: int) -> int:
        """The variable that says view = value, for a value that the root domain spans."""
        return _offset_by(self.origins[view >> 1], view, value)

    def may_take(self, view: int, value: int) -> bool:
        trail = self.trail
        if value < trail.lower[view] or value > -trail.lower[view ^ 1]:
            return False
        if not self.is_encoded(view >> 1):
            return True
        return trail.lower[2 * _offset_by(self.origins[view >> 1], view, value) + 1] < 0

    def domain_size(self, variable: int) -> int:
        trail = self.trail
        least = trail.lower[2 * variable]
        size = 1 - trail.lower[2 * variable + 1] - least
        if not self.is_encoded(variable):
            return size
        first = self.origins[variable] + least
        count = 0
        for flag in range(first, first + size):
            count -= trail.lower[2 * flag + 1]
        trail.work += size >> 1
        return count

    def react(self, entry: int) -> bool:
        trail = self.trail
        view = trail.views[entry]
        variable = view >> 1
        role = self.roles[variable]
        if role == VALUE:
            if view & 1 == 0:
                return self._value_taken(variable)
            owner = self.owners[variable]
            value = variable - self.origins[owner]
            if value == trail.lower[2 * owner]:
                return self._settle(2 * owner)
            return value != -trail.lower[2 * owner + 1] or self._settle(2 * owner + 1)
        if role == OWNER:
            trail.work += trail.bounds[entry] - trail.old_bounds[entry]
            for value in range(trail.old_bounds[entry], trail.bounds[entry]):
                if not trail.push(
                    2 * _offset_by(self.origins[view >> 1], view, value) + 1, 0, self.index, view
                ):
                    return False
        return self._settle(view)

    def _value_taken(self, variable: int) -> bool:
        owner = self.owners[variable]
        value = variable - self.origins[owner]
        if not self.trail.push(2 * owner, value, BY_BOOLEAN, 2 * variable):
            return False
        return self.trail.push(2 * owner + 1, -value, BY_BOOLEAN, 2 * variable)

    def _settle(self, view: int) -> bool:
        """Moves the lower bound past holes, and marks the value of a fixed variable as taken."""
        trail = self.trail
        value = trail.lower[view]
        most = -trail.lower[view ^ 1]
        while (
            value <= most
            and trail.lower[2 * _offset_by(self.origins[view >> 1], view, value) + 1] == 0
        ):
            value += 1
        if not trail.push(view, value, self.index, 0):
            return False
        return value < most or trail.push(
            2 * _offset_by(self.origins[view >> 1], view, value), 1, self.index, _FIXED
        )

    def explain(self, detail: int, view: int, bound: int, position: int) -> None:
        trail = self.trail
        variable = view >> 1
        if self.roles[variable] != VALUE:
            least = trail.lower_at(view, position)
            trail.because(view, least)
            for value in range(least, bound):
                trail.because(2 * _offset_by(self.origins[view >> 1], view, value) + 1, 0)
            return
        owner = self.owners[variable]
        value = variable - self.origins[owner]
        if detail == _FIXED:
            trail.because(2 * owner, value)
            trail.because(2 * owner + 1, -value)
        else:
            trail.because(detail, (-value if detail & 1 else value) + 1)
