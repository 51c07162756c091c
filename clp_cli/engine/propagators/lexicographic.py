"""One list of variables comes before another in dictionary order (Frisch et al., 2002)."""

from __future__ import annotations

from typing import final

from clp_cli.engine.arrays import Ints
from clp_cli.engine.core import Engine
from clp_cli.engine.propagators.base import Propagator


@final
class Lexicographic(Propagator):
    """Only the first place that is not tied can be pruned. No place has one variable twice.

    A push's detail is twice its place, plus one if a tie there was ruled out by later places.
    """

    _left: Ints
    _right: Ints
    _is_strict: bool
    #: A cell: all the places before this one are tied.
    _first_open: int

    def __init__(self, engine: Engine, left: Ints, right: Ints, is_strict: bool) -> None:
        Propagator.__init__(self, engine.trail, 0)
        self._left = left
        self._right = right
        self._is_strict = is_strict
        self._first_open = engine.trail.new_cell(0)
        engine.add(self)
        for place in range(len(left)):
            engine.watch(left[place], self, -1)
            engine.watch(right[place] ^ 1, self, -1)

    def _excess(self, place: int, position: int) -> int:
        """The least by which left exceeds right at a place."""
        least = self.trail.lower_at(self._left[place], position)
        return least + self.trail.lower_at(self._right[place] ^ 1, position)

    def _next_untied(self, start: int, position: int) -> int:
        place = start
        while place < len(self._left) and self._excess(place, position) == 0:
            place += 1
        self.trail.work += 3 * (place - start + 1)
        return place

    def propagate(self) -> bool:
        trail = self.trail
        start = trail.cells.items[self._first_open]
        place = start
        while place < len(self._left) and self._excess(place, trail.size) >= 0:
            if not self._separate(place, 0):
                return False
            place += 1
        if place == len(self._left):
            return not self._is_strict or trail.push(trail.zero, 1, self.index, 2 * place)
        if place > start:
            trail.set_cell(self._first_open, place)
        later = self._next_untied(place + 1, trail.size)
        if later == len(self._left):
            return self._separate(place, 1 if self._is_strict else 0)
        return self._separate(place, 1 if self._excess(later, trail.size) > 0 else 0)

    def _separate(self, place: int, gap: int) -> bool:
        trail = self.trail
        left = self._left[place]
        right = self._right[place]
        trail.work += 6
        if not trail.push(right, trail.lower[left] + gap, self.index, 2 * place + gap):
            return False
        return trail.push(left ^ 1, trail.lower[right ^ 1] + gap, self.index, 2 * place + gap)

    def explain(self, detail: int, view: int, bound: int, position: int) -> None:
        place = detail >> 1
        gap = detail & 1
        for earlier in range(place):
            self._because_exceeds(earlier, 0, position)
        if place == len(self._left):
            return
        other = self._left[place] if view == self._right[place] else self._right[place] ^ 1
        self.trail.because(other, bound - gap)
        if gap == 1:
            last = self._next_untied(place + 1, position)
            for later in range(place + 1, min(last + 1, len(self._left))):
                self._because_exceeds(later, 1 if later == last else 0, position)

    def _because_exceeds(self, place: int, gap: int, position: int) -> None:
        negated_most = self.trail.lower_at(self._right[place] ^ 1, position)
        self.trail.because(self._right[place] ^ 1, negated_most)
        self.trail.because(self._left[place], gap - negated_most)
