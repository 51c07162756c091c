"""Arcs `head >= tail + gap` between views, each under a condition that may be always true."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import MAGNITUDE_LIMIT
from clp_cli.engine.arrays import Lists, Stack
from clp_cli.engine.propagators.base import Propagator
from clp_cli.engine.trail import Trail

# An arc's fields. Arcs come in mirrored pairs: -tail >= -head + gap follows its original.
_TAIL: Final = 0
_HEAD: Final = 1
_GAP: Final = 2
_CONDITION_VIEW: Final = 3
_CONDITION_BOUND: Final = 4
_ARC: Final = 5


@final
class Precedences(Propagator):
    #: By view, the arcs that leave it, and the arcs whose condition is on it.
    leaving: Lists
    guarded: Lists
    #: How many views have an arc leaving. No path without a cycle is longer.
    node_count: int
    _arcs: Stack

    def __init__(self, trail: Trail) -> None:
        Propagator.__init__(self, trail, 0)
        self.leaving = Lists(len(trail.lower))
        self.guarded = Lists(len(trail.lower))
        self.node_count = 0
        self._arcs = Stack()

    def add(self, tail: int, head: int, gap: int, condition: int, bound: int) -> bool:
        """Adds: (condition >= bound) implies head >= tail + gap, for two different variables."""
        arc = self._arcs.size
        self._add_half(tail, head, gap, condition, bound)
        self._add_half(head ^ 1, tail ^ 1, gap, condition, bound)
        return self._enforce(arc) and self._enforce(arc + _ARC)

    def _add_half(self, tail: int, head: int, gap: int, condition: int, bound: int) -> None:
        arc = self._arcs.size
        self._arcs.push_pair(tail, head)
        self._arcs.push(gap)
        self._arcs.push_pair(condition, bound)
        if self.leaving.start[tail] == self.leaving.end[tail]:
            self.node_count += 1
        place = self.leaving.extend(tail, 3)
        self.leaving.pool[place] = head
        self.leaving.pool[place + 1] = gap
        self.leaving.pool[place + 2] = arc
        if self.trail.lower[condition] < bound:
            self.guarded.add(condition, arc)

    def variables(self) -> list[int]:
        found = []
        for view in range(0, self.trail.zero, 2):
            arcs = self.leaving.end[view] - self.leaving.start[view]
            if arcs + self.leaving.end[view + 1] - self.leaving.start[view + 1] > 0:
                found.append(view >> 1)
        return found

    def react(self, entry: int) -> bool:
        """Enforces the arcs that the entry switches on."""
        trail = self.trail
        view = trail.views[entry]
        for place in range(self.guarded.start[view], self.guarded.end[view]):
            arc = self.guarded.pool[place]
            needed = self._arcs.items[arc + _CONDITION_BOUND]
            trail.work += 2
            if trail.old_bounds[entry] < needed <= trail.bounds[entry] and not self._enforce(arc):
                return False
        return True

    def follow(self, view: int) -> bool:
        """Enforces the arcs that leave a view."""
        trail = self.trail
        leaving = self.leaving
        least = trail.lower[view]
        trail.work += (leaving.end[view] - leaving.start[view]) >> 1
        for place in range(leaving.start[view], leaving.end[view], 3):
            is_behind = least + leaving.pool[place + 1] > trail.lower[leaving.pool[place]]
            if is_behind and not self._enforce(leaving.pool[place + 2]):
                return False
        return True

    def _enforce(self, arc: int) -> bool:
        trail = self.trail
        arcs = self._arcs
        head = arcs.items[arc + _HEAD]
        bound = trail.lower[arcs.items[arc + _TAIL]] + arcs.items[arc + _GAP]
        condition = arcs.items[arc + _CONDITION_VIEW]
        needed = arcs.items[arc + _CONDITION_BOUND]
        if trail.lower[condition] < needed:
            if bound + trail.lower[head ^ 1] <= 0:
                return True
            return trail.push(condition ^ 1, 1 - needed, self.index, -1 - arc)
        if bound <= trail.lower[head]:
            return True
        entry = trail.latest[head]
        repeats = trail.repeats[entry] if entry >= 0 else 0
        if repeats >= 3 and repeats & (repeats + 1) == 0 and self._closes_cycle(arc):
            return trail.fail()
        return trail.push(head, bound, self.index, arc)

    def _closes_cycle(self, arc: int) -> bool:
        """Follows the arcs that set each bound back from `arc`, looking for its head.

        A cycle of positive length can never hold, whatever the bounds. Its conditions are left as
        the reason.
        """
        trail = self.trail
        arcs = self._arcs
        head = arcs.items[arc + _HEAD]
        length = 0
        for _ in range(self.node_count):
            trail.work += 4
            trail.because(arcs.items[arc + _CONDITION_VIEW], arcs.items[arc + _CONDITION_BOUND])
            length += arcs.items[arc + _GAP]
            tail = arcs.items[arc + _TAIL]
            if tail == head and length > 0:
                return True
            entry = trail.latest[tail]
            if tail == head or entry < 0 or trail.levels[entry] != trail.level:
                break
            arc = trail.details[entry]
            if trail.sources[entry] != self.index or arc < 0 or abs(length) > MAGNITUDE_LIMIT:
                break
        trail.reason.size = 0
        return False

    def spell(self, arc: int, terms: Stack) -> int:
        """Appends an arc as a row, and returns its right-hand side. Its condition is a reason."""
        arcs = self._arcs
        self.trail.because(arcs.items[arc + _CONDITION_VIEW], arcs.items[arc + _CONDITION_BOUND])
        terms.push_pair(arcs.items[arc + _TAIL], 1)
        terms.push_pair(arcs.items[arc + _HEAD] ^ 1, 1)
        return -arcs.items[arc + _GAP]

    def explain(self, detail: int, view: int, bound: int, position: int) -> None:
        trail = self.trail
        arcs = self._arcs
        arc = detail if detail >= 0 else -1 - detail
        tail = arcs.items[arc + _TAIL]
        gap = arcs.items[arc + _GAP]
        if detail >= 0:
            trail.because(tail, bound - gap)
            trail.because(arcs.items[arc + _CONDITION_VIEW], arcs.items[arc + _CONDITION_BOUND])
            return
        opposite = arcs.items[arc + _HEAD] ^ 1
        least = trail.lower_at(opposite, position)
        trail.because(opposite, least)
        trail.because(tail, 1 - least - gap)
