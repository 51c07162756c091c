"""Builds a schedule in one pass: each activity in turn goes to the first time with room for it.

The turns follow given keys (the serial scheme), or go to whatever can start soonest and only then
by key (the parallel scheme), which packs wide projects better (Kolisch, 1996).
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Floats, Ints, Stack, floats, ints
from clp_cli.engine.scheduling.instance import ARC, Instance
from clp_cli.engine.scheduling.profiles import Profiles

_UNPLACED: Final = -(1 << 62)
#: Placements allowed per activity, on average, before a tangle of maximum lags is given up.
_PATIENCE: Final = 30
_WORK_PER_POLL: Final = 2_000_000


@final
class SerialScheduler:
    # The last schedule built. A need's choice is a position among its alternatives, and the next
    # build keeps it unless another alternative allows an earlier start.
    starts: Ints
    choices: Ints
    finish: int
    #: The most by which an activity misses its latest start.
    lateness: int
    is_parallel: bool
    profiles: Profiles
    _instance: Instance
    _should_stop: Callable[[], bool]
    _next_poll: int
    _floors: Ints
    _waiting: Ints
    _keys: Floats
    #: In the parallel scheme, a time before which a ready activity has no room; otherwise 0.
    _times: Ints
    _ready: Ints
    _ready_count: int
    _displaced: Stack

    def __init__(self, instance: Instance, should_stop: Callable[[], bool]) -> None:
        self.starts = ints(instance.count, 0)
        self.choices = ints(instance.need_count(), 0)
        self.finish = 0
        self.lateness = 0
        self.is_parallel = False
        self._keys = floats(0, 0.0)
        self._times = ints(instance.count, 0)
        self.profiles = Profiles(instance.capacities, instance.user_counts)
        self._instance = instance
        self._should_stop = should_stop
        self._next_poll = _WORK_PER_POLL
        self._floors = ints(instance.count, 0)
        self._waiting = ints(instance.count, 0)
        self._ready = ints(instance.count, 0)
        self._ready_count = 0
        self._displaced = Stack()

    def build(self, keys: Floats, origin: int) -> bool:
        """Takes ready activities in order of their keys, starting none before `origin`."""
        instance = self._instance
        self._keys = keys
        self._begin(origin)
        leaving = instance.leaving
        placements = _PATIENCE * instance.count + 100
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
            if self.profiles.work >= self._next_poll:
                self._next_poll = self.profiles.work + _WORK_PER_POLL
                if self._should_stop():
                    return False
        self.finish = -INFINITY
        self.lateness = 0
        for activity in range(instance.count):
            self.finish = max(self.finish, self.starts[activity] + instance.durations[activity])
            self.lateness = max(self.lateness, self.starts[activity] - instance.latest[activity])
        return True

    def _begin(self, origin: int) -> None:
        instance = self._instance
        entering = instance.entering
        self.profiles.clear()
        self._ready_count = 0
        self._displaced.size = 0
        for activity in range(instance.count):
            self.starts[activity] = _UNPLACED
            self._floors[activity] = max(origin, instance.earliest[activity])
            waiting = 0
            for arc in range(entering.start[activity], entering.end[activity], ARC):
                waiting += entering.pool[arc + 2]
            self._waiting[activity] = waiting
            if waiting == 0:
                self._add_ready(activity)

    def _place(self, activity: int) -> bool:
        """Also lifts out each placed activity that the new start forces to be later."""
        instance = self._instance
        time = self._first_room(activity, self._floors[activity])
        if instance.is_entangled[activity]:
            while not self._hold_one_by_one(activity, time):
                time = self._next_change(activity, time)
                if time == INFINITY:
                    return False
        else:
            self._hold(activity, time, instance.needs.end[activity], 1)
        self.starts[activity] = time
        leaving = instance.leaving
        self.profiles.work += 40 + leaving.end[activity] - leaving.start[activity]
        for arc in range(leaving.start[activity], leaving.end[activity], ARC):
            head = leaving.pool[arc]
            self._floors[head] = max(self._floors[head], time + leaving.pool[arc + 1])
            if _UNPLACED < self.starts[head] < self._floors[head]:
                self._hold(head, self.starts[head], instance.needs.end[head], -1)
                self.starts[head] = _UNPLACED
                self._displaced.push(head)
        return True

    def _first_room(self, activity: int, time: int) -> int:
        """Goes round the needs until all of them agree on a time."""
        needs = self._instance.needs
        count = needs.end[activity] - needs.start[activity]
        place = needs.start[activity]
        agreed = 0
        while agreed < count:
            room = self._choose(needs.pool[place], time, self._instance.durations[activity])
            agreed = agreed + 1 if room == time else 1
            time = room
            place = place + 1 if place + 1 < needs.end[activity] else needs.start[activity]
        return time

    def _choose(self, need: int, time: int, duration: int) -> int:
        """Picks the alternative that is free first, and returns when that is."""
        uses = self._instance.uses
        first = self._instance.first_use.items[need]
        end = self._instance.first_use.items[need + 1]
        use = first + 2 * self.choices[need]
        best = INFINITY
        for _ in range(first, end, 2):
            room = self.profiles.earliest(uses.items[use], time, duration, uses.items[use + 1])
            if room < best:
                best = room
                self.choices[need] = (use - first) >> 1
                if room == time:
                    break
            use = use + 2 if use + 2 < end else first
        return best

    def _hold(self, activity: int, time: int, end: int, sign: int) -> None:
        """Takes, or gives back, what was chosen for the needs that are listed before `end`."""
        instance = self._instance
        for place in range(instance.needs.start[activity], end):
            self._hold_need(instance.needs.pool[place], time, instance.durations[activity], sign)

    def _hold_need(self, need: int, time: int, duration: int, sign: int) -> None:
        uses = self._instance.uses
        use = self._instance.first_use.items[need] + 2 * self.choices[need]
        self.profiles.take(uses.items[use], time, duration, sign * uses.items[use + 1])

    def _hold_one_by_one(self, activity: int, time: int) -> bool:
        needs = self._instance.needs
        duration = self._instance.durations[activity]
        for place in range(needs.start[activity], needs.end[activity]):
            if self._choose(needs.pool[place], time, duration) != time:
                self._hold(activity, time, place, -1)
                return False
            self._hold_need(needs.pool[place], time, duration, 1)
        return True

    def _next_change(self, activity: int, time: int) -> int:
        instance = self._instance
        change = INFINITY
        for place in range(instance.needs.start[activity], instance.needs.end[activity]):
            need = instance.needs.pool[place]
            for use in range(instance.first_use.items[need], instance.first_use.items[need + 1], 2):
                change = min(change, self.profiles.next_change(instance.uses.items[use], time))
        return change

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
            room = self._first_room(first, max(self._times[first], self._floors[first]))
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
            self.profiles.work += 2
        self._ready[place] = activity
