"""Limits how many members take the same value, over domains too wide for value variables."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Ints, Stack, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.propagators.base import Propagator
from clp_cli.engine.propagators.holes import Holes

_END: Final = -1
_UNLISTED: Final = -2


@final
class Occurrences(Propagator):
    """Moves bounds off values that fixed members have used up. A member is a view plus an offset.

    Fixed members are chained in a hash table of trailed cells, so that checking a bound does not
    take longer as more of them are fixed.
    """

    _holes: Holes
    _views: Ints
    _offsets: Ints
    #: Ascending values with limits of their own, those limits, and the limit on any other value.
    _special_values: Ints
    _special_limits: Ints
    _usual_limit: int
    #: The first of the cells that hold each bucket's first member, and each member's next.
    _heads: int
    _links: int
    _bucket_count: int
    _moved: Stack
    _has_moved: Ints

    def __init__(
        self, engine: Engine, views: Ints, offsets: Ints, values: Ints, limits: Ints, usual: int
    ) -> None:
        Propagator.__init__(self, engine.trail, 0)
        self._holes = Holes(engine)
        self._views = views
        self._offsets = offsets
        self._special_values = values
        self._special_limits = limits
        self._usual_limit = usual
        self._bucket_count = 2 * len(views) + 1
        self._heads = self.trail.cells.size
        for _ in range(self._bucket_count):
            self.trail.new_cell(_END)
        self._links = self.trail.cells.size
        self._moved = Stack()
        self._has_moved = ints(len(views), 1)
        engine.add(self)
        for member in range(len(views)):
            self.trail.new_cell(_UNLISTED)
            self._moved.push(member)
            self._holes.watch_bounds(views[member], self, member)

    def wake(self, tag: int, entry: int) -> bool:
        if not self._has_moved[tag]:
            self._has_moved[tag] = 1
            self._moved.push(tag)
        return True

    def _limit(self, value: int) -> int:
        start = 0
        end = len(self._special_values)
        while start < end:
            middle = (start + end) >> 1
            if self._special_values[middle] == value:
                return self._special_limits[middle]
            if self._special_values[middle] < value:
                start = middle + 1
            else:
                end = middle
        return self._usual_limit

    def _bucket(self, value: int) -> int:
        return self._heads + abs(value) % self._bucket_count

    def _value(self, member: int) -> int:
        return self.trail.lower[self._views[member]] + self._offsets[member]

    def _is_used_up(self, value: int) -> bool:
        cells = self.trail.cells
        room = self._limit(value)
        member = cells.items[self._bucket(value)]
        while member != _END:
            room -= self._value(member) == value
            member = cells.items[self._links + member]
            self.trail.work += 2
        return room <= 0

    def _remove(self, member: int, value: int) -> bool:
        return self._holes.remove(
            self._views[member], value - self._offsets[member], self.index, member
        )

    def propagate(self) -> bool:
        trail = self.trail
        while self._moved.size > 0:
            member = self._moved.pop()
            self._has_moved[member] = 0
            trail.work += 12
            if trail.cells.items[self._links + member] != _UNLISTED:
                continue
            least = self._value(member)
            most = trail.upper(self._views[member]) + self._offsets[member]
            if self._is_used_up(least):
                if not self._remove(member, least):
                    return False
            elif least == most and not self._enlist(member, least):
                return False
            if least < most and self._is_used_up(most) and not self._remove(member, most):
                return False
        return True

    def _enlist(self, member: int, value: int) -> bool:
        trail = self.trail
        bucket = self._bucket(value)
        trail.set_cell(self._links + member, trail.cells.items[bucket])
        trail.set_cell(bucket, member)
        if self._is_used_up(value):
            trail.work += 3 * len(self._views)
            for other in range(len(self._views)):
                is_open = trail.cells.items[self._links + other] == _UNLISTED
                if is_open and not self._remove(other, value):
                    return False
        return True

    def explain(self, detail: int, view: int, bound: int, position: int) -> None:
        cells = self.trail.cells
        value = self._holes.begin_removal_reason(self._views[detail], view, bound)
        value += self._offsets[detail]
        # No member takes a value that is used up, so all that have it were fixed before the push.
        member = cells.items[self._bucket(value)]
        while member != _END:
            if self._value(member) == value:
                self._holes.because_fixed(self._views[member], position)
            member = cells.items[self._links + member]
