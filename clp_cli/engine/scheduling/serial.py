"""Builds a schedule in one pass: each activity in turn goes to the first time with room for it.

The turns follow given keys (the serial scheme), or go to whatever can start soonest and only then
by key (the parallel scheme), which packs wide projects better (Kolisch, 1996).
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Floats, Ints, Stack, floats, ints
from clp_cli.engine.scheduling.bookings import Bookings
from clp_cli.engine.scheduling.instance import ARC, FROM_FINISH, TO_FINISH, Instance

_UNPLACED: Final = -(1 << 62)
#: Placements allowed per activity, on average, before a tangle of maximum lags is given up.
_PLACEMENTS_EACH: Final = 30
_WORK_PER_POLL: Final = 2_000_000


@final
class SerialScheduler:
    #: The last schedule built. The next build starts from its modes and choices.
    bookings: Bookings
    finish: int
    #: The most by which an activity misses a deadline.
    lateness: int
    is_parallel: bool
    _instance: Instance
    _should_stop: Callable[[], bool]
    _next_poll: int
    #: By activity, what the arcs so far allow of its start, and of its finish.
    _floors: Ints
    _finish_floors: Ints
    _waiting: Ints
    _keys: Floats
    #: In the parallel scheme, a time before which a ready activity has no room; otherwise 0.
    _times: Ints
    _ready: Ints
    _ready_count: int
    _displaced: Stack
    _has_displaced: bool

    def __init__(self, instance: Instance, should_stop: Callable[[], bool]) -> None:
        self.bookings = Bookings(instance)
        self.finish = 0
        self.lateness = 0
        self.is_parallel = False
        self._keys = floats(0, 0.0)
        self._times = ints(instance.count, 0)
        self._instance = instance
        self._should_stop = should_stop
        self._next_poll = _WORK_PER_POLL
        self._floors = ints(instance.count, 0)
        self._finish_floors = ints(instance.count, 0)
        self._waiting = ints(instance.count, 0)
        self._ready = ints(instance.count, 0)
        self._ready_count = 0
        self._displaced = Stack()

    def build(self, keys: Floats, origin: int) -> bool:
        """Takes ready activities in order of their keys, starting none before `origin`."""
        instance = self._instance
        bookings = self.bookings
        self._keys = keys
        self._begin(origin)
        leaving = instance.leaving
        placements = _PLACEMENTS_EACH * instance.count + 100
        while self._ready_count > 0:
            activity = self._take_ready()
            self._displaced.push(activity)
            while self._displaced.size > 0:
                placements -= 1
                if placements < 0 or not self._place(self._displaced.pop()):
                    return False
            for arc in range(leaving.start[activity], leaving.end[activity], ARC):
                if leaving.pool[arc + 2]:
                    self._waiting[leaving.pool[arc]] -= 1
                    if self._waiting[leaving.pool[arc]] == 0:
                        self._add_ready(leaving.pool[arc])
            if bookings.work() >= self._next_poll:
                self._next_poll = bookings.work() + _WORK_PER_POLL
                if self._should_stop():
                    return False
        self.finish = -INFINITY
        self.lateness = 0
        for activity in range(instance.count):
            self.finish = max(self.finish, bookings.finish(activity))
            self.lateness = max(self.lateness, bookings.lateness(activity))
        return not self._has_displaced or bookings.machines.has_time_for_changeovers()

    def _begin(self, origin: int) -> None:
        instance = self._instance
        entering = instance.entering
        self.bookings.clear()
        self._ready_count = 0
        self._displaced.size = 0
        self._has_displaced = False
        self._finish_floors[:] = instance.earliest_finish
        for activity in range(instance.count):
            self.bookings.starts[activity] = _UNPLACED
            self._floors[activity] = max(origin, instance.earliest[activity])
            waiting = 0
            for arc in range(entering.start[activity], entering.end[activity], ARC):
                waiting += entering.pool[arc + 2]
            self._waiting[activity] = waiting
            if waiting == 0:
                self._add_ready(activity)

    def _place(self, activity: int) -> bool:
        """Also lifts out each placed activity that the new start forces to be later."""
        bookings = self.bookings
        if not bookings.book(activity, self._floors[activity], self._finish_floors[activity]):
            return False
        start = bookings.starts[activity]
        finish = bookings.finish(activity)
        leaving = self._instance.leaving
        bookings.profiles.work += 40 + 3 * (leaving.end[activity] - leaving.start[activity]) // ARC
        for arc in range(leaving.start[activity], leaving.end[activity], ARC):
            head = leaving.pool[arc]
            ends = leaving.pool[arc + 3]
            floor = (finish if ends & FROM_FINISH else start) + leaving.pool[arc + 1]
            if ends & TO_FINISH:
                self._finish_floors[head] = max(self._finish_floors[head], floor)
                floor -= bookings.durations[head]
            else:
                self._floors[head] = max(self._floors[head], floor)
            if _UNPLACED < bookings.starts[head] < floor:
                bookings.cancel(head)
                bookings.starts[head] = _UNPLACED
                self._displaced.push(head)
                self._has_displaced = True
        return True

    def _precedes(self, first: int, second: int) -> bool:
        if self._times[first] != self._times[second]:
            return self._times[first] < self._times[second]
        return self._keys[first] < self._keys[second]

    def _add_ready(self, activity: int) -> None:
        self._times[activity] = self._floors[activity] if self.is_parallel else 0
        place = self._ready_count
        self._ready_count += 1
        while place > 0 and self._precedes(activity, self._ready[(place - 1) >> 1]):
            self._ready[place] = self._ready[(place - 1) >> 1]
            place = (place - 1) >> 1
        self._ready[place] = activity

    def _take_ready(self) -> int:
        first = self._ready[0]
        while self.is_parallel:
            time = max(self._times[first], self._floors[first])
            room = self.bookings.first_room(first, time, self._finish_floors[first])
            if room == self._times[first]:
                self._floors[first] = room
                break
            self._times[first] = room
            self._sink(first)
            first = self._ready[0]
        self._ready_count -= 1
        self._sink(self._ready[self._ready_count])
        return first

    def _sink(self, activity: int) -> None:
        """Puts an activity in place of the heap's top."""
        place = 0
        while 2 * place + 1 < self._ready_count:
            child = 2 * place + 1
            if child + 1 < self._ready_count and self._precedes(
                self._ready[child + 1], self._ready[child]
            ):
                child += 1
            if not self._precedes(self._ready[child], activity):
                break
            self._ready[place] = self._ready[child]
            place = child
            self.bookings.profiles.work += 2
        self._ready[place] = activity
