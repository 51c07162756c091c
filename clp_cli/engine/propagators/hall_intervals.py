"""Bounds consistency for members that must differ (López-Ortiz, Quimper, Tromp and van Beek, 2003).

An interval is *full* when it holds the whole domains of as many members as it has values, and then
no other member can start inside it.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.propagators.redundant import Redundant

_PUSH_REWARD: Final = 6
_CONFLICT_REWARD: Final = 20


@final
class HallIntervals(Redundant):
    """Raises lower bounds only. A second one, on negated views and offsets, lowers upper bounds."""

    _views: Ints
    _offsets: Ints
    #: By member, its least value and one more than its greatest, and their places in `_points`.
    _starts: Ints
    _ends: Ints
    _start_ranks: Ints
    _end_ranks: Ints
    #: The members in those two orders, which change little from one run to the next.
    _by_start: Ints
    _by_end: Ints
    #: The distinct starts and ends, ascending, between two sentinels.
    _points: Ints
    #: By point, the free values just before it.
    _room: Ints
    #: By point, forests that lead upward past points with no room, and past full intervals.
    _room_links: Ints
    _full_links: Ints

    def __init__(self, engine: Engine, views: Ints, offsets: Ints) -> None:
        Redundant.__init__(self, engine.trail, _PUSH_REWARD, _CONFLICT_REWARD)
        count = len(views)
        self._views = views
        self._offsets = offsets
        self._starts = ints(count, 0)
        self._ends = ints(count, 0)
        self._start_ranks = ints(count, 0)
        self._end_ranks = ints(count, 0)
        self._by_start = ints(count, 0)
        self._by_end = ints(count, 0)
        self._points = ints(2 * count + 2, 0)
        self._room = ints(2 * count + 2, 0)
        self._room_links = ints(2 * count + 2, 0)
        self._full_links = ints(2 * count + 2, 0)
        self.is_costly = True
        engine.add(self)
        for member in range(count):
            self._by_start[member] = member
            self._by_end[member] = member
            engine.watch(views[member], self, -1)
            engine.watch(views[member] ^ 1, self, -1)

    def _sort(self, order: Ints, keys: Ints) -> None:
        moves = 0
        for index in range(1, len(order)):
            member = order[index]
            place = index
            while place > 0 and keys[order[place - 1]] > keys[member]:
                order[place] = order[place - 1]
                place -= 1
            order[place] = member
            moves += index - place
        self.trail.work += moves

    def _rank(self) -> int:
        """Merges the starts and ends into `_points`, and returns the place of the last sentinel."""
        count = len(self._views)
        for member in range(count):
            view = self._views[member]
            self._starts[member] = self.trail.lower[view] + self._offsets[member]
            self._ends[member] = 1 - self.trail.lower[view ^ 1] + self._offsets[member]
        self._sort(self._by_start, self._starts)
        self._sort(self._by_end, self._ends)
        last = 0
        self._points[0] = self._starts[self._by_start[0]] - 2
        started = 0
        for index in range(count):
            ending = self._by_end[index]
            while started < count and self._starts[self._by_start[started]] < self._ends[ending]:
                starting = self._by_start[started]
                last += self._starts[starting] != self._points[last]
                self._points[last] = self._starts[starting]
                self._start_ranks[starting] = last
                started += 1
            last += self._ends[ending] != self._points[last]
            self._points[last] = self._ends[ending]
            self._end_ranks[ending] = last
        self._points[last + 1] = self._points[last] + 2
        return last + 1

    def prune(self) -> bool:
        self.trail.work += 12 * len(self._views)
        for point in range(1, self._rank() + 1):
            self._room_links[point] = point - 1
            self._full_links[point] = point - 1
            self._room[point] = self._points[point] - self._points[point - 1]
        for index in range(len(self._views)):
            member = self._by_end[index]
            start = self._start_ranks[member]
            end = self._end_ranks[member]
            free = self._next_room(start + 1)
            run_start = self._room_links[free]
            self._room[free] -= 1
            if self._room[free] == 0:
                self._room_links[free] = free + 1
                free = self._next_room(free + 1)
                self._room_links[free] = run_start
            point = start + 1
            while point != free:
                following = self._room_links[point]
                self._room_links[point] = free
                point = following
            spare = self._room[free] - (self._points[free] - self._points[end])
            if spare < 0:
                return self._raise(member, self._points[end])
            if self._full_links[start] > start and not self._raise(member, self._past_full(start)):
                return False
            if spare == 0:
                self._link_full(self._full_links[end], run_start - 1, end)
                self._full_links[end] = run_start - 1
        return True

    def _next_room(self, point: int) -> int:
        while self._room_links[point] > point:
            point = self._room_links[point]
        return point

    def _past_full(self, start: int) -> int:
        end = start
        while self._full_links[end] > end:
            end = self._full_links[end]
        self._link_full(start, end, end)
        return self._points[end]

    def _link_full(self, point: int, stop: int, target: int) -> None:
        while point != stop:
            following = self._full_links[point]
            self._full_links[point] = target
            point = following

    def _raise(self, member: int, end: int) -> bool:
        """The explanation may be asked for a weaker bound, so the interval's end is kept for it."""
        trail = self.trail
        detail = trail.stored.size
        if trail.level > 0:
            trail.stored.push_pair(member, end)
        return trail.push(self._views[member], end - self._offsets[member], self.index, detail)

    def explain(self, detail: int, view: int, bound: int, position: int) -> None:
        """Names the shortest full interval with that end that the member started in."""
        trail = self.trail
        subject = trail.stored.items[detail]
        end = trail.stored.items[detail + 1]
        count = len(self._views)
        trail.work += 10 * count
        for member in range(count):
            other = self._views[member]
            ends_inside = self._offsets[member] - trail.lower_at(other ^ 1, position) < end
            least = trail.lower_at(other, position) + self._offsets[member]
            self._starts[member] = least if ends_inside and member != subject else -INFINITY
        self._sort(self._by_start, self._starts)
        start = trail.lower_at(view, position) + self._offsets[subject]
        first = count
        while count - first < end - start or first == count:
            first -= 1
            start = min(start, self._starts[self._by_start[first]])
        trail.because(view, start - self._offsets[subject])
        for index in range(first, count):
            member = self._by_start[index]
            trail.because(self._views[member], start - self._offsets[member])
            trail.because(self._views[member] ^ 1, self._offsets[member] + 1 - end)
