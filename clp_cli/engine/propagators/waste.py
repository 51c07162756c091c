"""Fails a partial packing that leaves too much room in pieces too small to use."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.propagators.base import PRIORITY_COUNT, Propagator
from clp_cli.engine.propagators.holes import Holes

#: Sums per word, which keeps every word positive, and the words that sums are tracked in.
_BITS: Final = 62
_WORDS: Final = 16
#: The detail of a failure by subset sums. Any other is a size.
_BY_SUMS: Final = 0


@final
class Waste(Propagator):
    """For each size, the loose items at least that large must fit the bins with that much room.

    That is Korf's (2002) bound on wasted space. Where bins are small, each room is also cut down to
    a sum that loose items can make, after Shaw (2004). Both only strengthen the rows of PACK.
    """

    _holes: Holes
    #: Distinct items by descending size, which is positive.
    _items: Ints
    _sizes: Ints
    _loads: Ints
    _first_bin: int
    #: By bin, and the bins by descending room.
    _rooms: Ints
    _bins: Ints
    #: Bit `s` says that some of the loose items add up to `s`.
    _sums: Ints

    def __init__(self, engine: Engine, items: Ints, sizes: Ints, loads: Ints, first: int) -> None:
        Propagator.__init__(self, engine.trail, PRIORITY_COUNT - 1)
        self._holes = Holes(engine)
        self._items = items
        self._sizes = sizes
        self._loads = loads
        self._first_bin = first
        self._rooms = ints(len(loads), 0)
        self._bins = ints(len(loads), 0)
        self._sums = ints(_WORDS, 0)
        self.is_costly = True
        engine.add(self)
        for place in range(len(loads)):
            self._bins[place] = place
            self._holes.watch_bounds(loads[place], self, -1)

    def _measure_rooms(self) -> None:
        trail = self.trail
        for place in range(len(self._loads)):
            self._rooms[place] = trail.upper(self._loads[place])
        for item in range(len(self._items)):
            if trail.is_fixed(self._items[item]):
                self._rooms[trail.lower[self._items[item]] - self._first_bin] -= self._sizes[item]

    def _sort_bins(self) -> None:
        bins = self._bins
        for index in range(1, len(bins)):
            moved = bins[index]
            place = index
            while place > 0 and self._rooms[bins[place - 1]] < self._rooms[moved]:
                bins[place] = bins[place - 1]
                place -= 1
            bins[place] = moved

    def propagate(self) -> bool:
        trail = self.trail
        self._measure_rooms()
        self._sort_bins()
        trail.work += 3 * len(self._items) + 4 * len(self._bins)
        spare = 0
        opened = 0
        for item in range(len(self._items)):
            if trail.is_fixed(self._items[item]):
                continue
            size = self._sizes[item]
            while opened < len(self._bins) and self._rooms[self._bins[opened]] >= size:
                spare += self._rooms[self._bins[opened]]
                opened += 1
            spare -= size
            if spare < 0:
                return trail.push(trail.zero, 1, self.index, size)
        return spare >= self._unfillable(opened) or trail.push(trail.zero, 1, self.index, _BY_SUMS)

    def _unfillable(self, count: int) -> int:
        """How much of the roomiest `count` bins is beyond any sum of loose items that fits."""
        if count == 0 or self._rooms[self._bins[0]] >= _BITS * _WORDS:
            return 0
        self._add_up_loose_items(self._rooms[self._bins[0]] // _BITS + 1)
        total = 0
        for index in range(count):
            room = self._rooms[self._bins[index]]
            while (self._sums[room // _BITS] >> (room % _BITS)) & 1 == 0:
                room -= 1
                total += 1
        self.trail.work += 3 * count + total
        return total

    def _add_up_loose_items(self, word_count: int) -> None:
        one: int = 1
        for word in range(word_count):
            self._sums[word] = word == 0
        self.trail.work += word_count * len(self._items)
        for item in range(len(self._items)):
            if self.trail.is_fixed(self._items[item]):
                continue
            jump = self._sizes[item] // _BITS
            shift = self._sizes[item] % _BITS
            staying = (one << (_BITS - shift)) - 1
            for word in range(word_count - 1, jump - 1, -1):
                moved = (self._sums[word - jump] & staying) << shift
                if word > jump:
                    moved |= self._sums[word - jump - 1] >> (_BITS - shift)
                self._sums[word] |= moved

    def explain(self, detail: int, view: int, bound: int, position: int) -> None:
        """A large item in a bin that still has room counts the same wherever it is."""
        trail = self.trail
        self._measure_rooms()
        for item in range(len(self._items)):
            member = self._items[item]
            if trail.is_fixed(member):
                room = self._rooms[trail.lower[member] - self._first_bin]
                if detail == _BY_SUMS or room < detail or self._sizes[item] < detail:
                    self._holes.because_fixed(member, position)
        for place in range(len(self._loads)):
            negated_load = self._loads[place] ^ 1
            leeway = 0 if detail == _BY_SUMS else max(0, detail - 1 - self._rooms[place])
            trail.because(negated_load, trail.lower[negated_load] - leeway)
