"""A sparse triangular matrix, whose solves touch little more than the result's nonzeros.

Each row of the basis may have a *line* of entries, a pivot and a rank. A solve takes the lines in
order of rank: it divides the line's value by the pivot, and subtracts that multiple of the entries,
which all belong to later ranks or to none. A bit for each rank finds the lines that are due, which
serves for hypersparse solves (Hall and McKinnon, 2005) without a symbolic pass.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Floats, Ints, floats, grown, grown_floats, ints
from clp_cli.engine.lp.work_vector import CANCELLED, TINY, WorkVector

#: Times a single bit of a 32-bit word, it has a different pattern on top for each.
_DE_BRUIJN: Final = 0x077CB531


@final
class Triangle:
    # By row.
    starts: Ints
    ends: Ints
    inverse_pivots: Floats
    _limits: Ints
    #: -1 for a line that has no entries and a pivot of 1.
    _ranks: Ints

    indices: Ints
    values: Floats
    #: How much of the two pools is taken.
    size: int

    #: By rank from `_first` up to `_end`, its row, or -1 if that has moved on.
    _rows: Ints
    _first: int
    _end: int
    _due: Ints
    _bit_places: Ints

    def __init__(self, count: int, spare_ranks: int) -> None:
        self.starts = ints(count, 0)
        self.ends = ints(count, 0)
        self.inverse_pivots = floats(count, 1.0)
        self._limits = ints(count, 0)
        self._ranks = ints(count, -1)
        self.indices = ints(64, 0)
        self.values = floats(64, 0.0)
        self.size = 0
        self._rows = ints(count + spare_ranks, -1)
        self._first = 0
        self._end = 0
        self._due = ints((count + spare_ranks) // 32 + 1, 0)
        self._bit_places = ints(32, 0)
        for place in range(32):
            self._bit_places[(_DE_BRUIJN << place >> 27) & 31] = place

    def clear(self, first_rank: int) -> None:
        for rank in range(self._first, self._end):
            row = self._rows[rank]
            if row >= 0:
                self.starts[row] = 0
                self.ends[row] = 0
                self._limits[row] = 0
                self.inverse_pivots[row] = 1.0
                self._ranks[row] = -1
        self.size = 0
        self._first = first_rank
        self._end = first_rank

    def rank_last(self, row: int) -> None:
        self._rank(row, self._end)
        self._end += 1

    def rank_first(self, row: int) -> None:
        self._first -= 1
        self._rank(row, self._first)

    def _rank(self, row: int, rank: int) -> None:
        if self._ranks[row] >= 0:
            self._rows[self._ranks[row]] = -1
        self._ranks[row] = rank
        self._rows[rank] = row

    def make_room(self, row: int, room: int) -> None:
        """Moves a line to the end of the pools, with room for so many entries in all."""
        if self.size + room > len(self.indices):
            self.indices = grown(self.indices, self.size + room)
            self.values = grown_floats(self.values, self.size + room)
        length = self.ends[row] - self.starts[row]
        for offset in range(length):
            self.indices[self.size + offset] = self.indices[self.starts[row] + offset]
            self.values[self.size + offset] = self.values[self.starts[row] + offset]
        self.starts[row] = self.size
        self.ends[row] = self.size + length
        self.size += room
        self._limits[row] = self.size

    def append(self, row: int, index: int, value: float) -> None:
        if self.ends[row] == self._limits[row]:
            self.make_room(row, 2 * (self.ends[row] - self.starts[row]) + 4)
        place = self.ends[row]
        self.indices[place] = index
        self.values[place] = value
        self.ends[row] = place + 1

    def remove(self, row: int, index: int) -> int:
        """Returns the work done."""
        last = self.ends[row] - 1
        place = last
        while self.indices[place] != index:
            place -= 1
        self.indices[place] = self.indices[last]
        self.values[place] = self.values[last]
        self.ends[row] = last
        return 2 + ((last - place) >> 2)

    def solve(self, vector: WorkVector) -> int:
        """Returns the work done."""
        return self._solve_listed(vector) if vector.is_listed else self._solve_plain(vector)

    def _solve_plain(self, vector: WorkVector) -> int:
        work = self._end - self._first
        for rank in range(self._first, self._end):
            row = self._rows[rank]
            if row < 0 or abs(vector.values[row]) <= TINY:
                continue
            value = vector.values[row] * self.inverse_pivots[row]
            vector.values[row] = value
            work += 4 + self.ends[row] - self.starts[row]
            for place in range(self.starts[row], self.ends[row]):
                vector.values[self.indices[place]] -= value * self.values[place]
        return work >> 1

    def _solve_listed(self, vector: WorkVector) -> int:
        count = vector.count
        work = count + ((self._end - self._first) >> 7)
        for place in range(count):
            self._mark(vector.indices[place])
        for word in range(self._first >> 5, (self._end + 31) >> 5):
            while self._due[word] != 0:
                bit = self._due[word] & -self._due[word]
                self._due[word] ^= bit
                row = self._rows[32 * word + self._bit_places[(bit * _DE_BRUIJN >> 27) & 31]]
                if abs(vector.values[row]) <= TINY:
                    continue
                value = vector.values[row] * self.inverse_pivots[row]
                vector.values[row] = value
                work += 4 + self.ends[row] - self.starts[row]
                for place in range(self.starts[row], self.ends[row]):
                    index = self.indices[place]
                    old = vector.values[index]
                    if old == 0.0:
                        vector.indices[count] = index
                        count += 1
                        self._mark(index)
                    new = old - value * self.values[place]
                    vector.values[index] = new if new != 0.0 else CANCELLED
        vector.count = count
        return work

    def _mark(self, row: int) -> None:
        rank = self._ranks[row]
        if rank >= 0:
            bit: int = 1
            self._due[rank >> 5] |= bit << (rank & 31)
