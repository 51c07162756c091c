"""Groups of 0/1 views of which at most one is true. A group of two is a binary clause."""

from __future__ import annotations

from typing import final

from clp_cli.engine.arithmetic import truth
from clp_cli.engine.arrays import Lists, Stack
from clp_cli.engine.propagators.values import LAZY_OWNER, Values
from clp_cli.engine.trail import BY_BOOLEAN, Trail


@final
class AtMostOnes:
    trail: Trail
    _values: Values
    members: Stack
    #: By view, where each of its groups starts and ends in `members`.
    groups: Lists

    def __init__(self, values: Values) -> None:
        trail = values.trail
        self.trail = trail
        self._values = values
        self.members = Stack()
        self.groups = Lists(len(trail.lower))

    def add(self, views: Stack) -> None:
        """Adds a group of unfixed views of distinct variables."""
        start = self.members.size
        for index in range(views.size):
            self.members.push(views.items[index])
            self.groups.add_pair(views.items[index], start, start + views.size)

    def react(self, view: int) -> bool:
        trail = self.trail
        # While loading, the rise may be the one that made this a 0/1 variable.
        if trail.lower[view] < truth(view):
            return True
        for place in range(self.groups.start[view], self.groups.end[view], 2):
            start = self.groups.pool[place]
            end = self.groups.pool[place + 1]
            trail.work += end - start
            for index in range(start, end):
                opposite = self.members.items[index] ^ 1
                if trail.lower[opposite] >= truth(opposite) or opposite ^ 1 == view:
                    continue
                if self._values.has_lazy_owners and self._is_out_of_range(opposite >> 1):
                    continue
                if not trail.push(opposite, truth(opposite), BY_BOOLEAN, view):
                    return False
        return True

    def _is_out_of_range(self, variable: int) -> bool:
        """Whether it is a lazy value variable that its owner's bounds have passed."""
        owner = self._values.owners[variable]
        if owner == variable or self._values.roles[owner] != LAZY_OWNER:
            return False
        value = variable - self._values.origins[owner]
        return (value < self.trail.lower[2 * owner]) | (-value < self.trail.lower[2 * owner + 1])
