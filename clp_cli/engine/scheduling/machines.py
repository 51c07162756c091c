"""The activities on each machine that has time off or changeovers, in order of time."""

from __future__ import annotations

from typing import final

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.scheduling.instance import BREAK, Instance


@final
class Machines:
    """A changeover needs only a gap between its two neighbours, so it may lie in time off."""

    work: int
    #: By resource, whether it is one of these.
    is_machine: Ints
    _instance: Instance
    #: A machine's places are `first[resource]` to `last[resource]`. Both of those are sentinels.
    _first: Ints
    _last: Ints
    _starts: Ints
    _ends: Ints
    _families: Ints
    #: By resource, the time off that was looked at last. The next look is seldom far from it.
    _fingers: Ints

    def __init__(self, instance: Instance) -> None:
        count = len(instance.capacities)
        self.work = 0
        self.is_machine = ints(count, 0)
        self._instance = instance
        self._first = ints(count, 0)
        self._last = ints(count, 0)
        self._fingers = ints(count, 0)
        size = 0
        for resource in range(count):
            self._fingers[resource] = instance.breaks.start[resource]
            has_time_off = instance.breaks.end[resource] > instance.breaks.start[resource]
            self.is_machine[resource] = instance.capacities[resource] == 1 and (
                has_time_off or instance.family_counts[resource] > 1
            )
            self._first[resource] = size
            size += 2 + self.is_machine[resource] * instance.user_counts[resource]
        self._starts = ints(size, -INFINITY)
        self._ends = ints(size, -INFINITY)
        self._families = ints(size, 0)
        self.clear()

    def clear(self) -> None:
        for resource in range(len(self._first)):
            self._last[resource] = self._first[resource] + 1
            self._put(self._last[resource], INFINITY, INFINITY, 0)

    def _put(self, place: int, start: int, end: int, family: int) -> None:
        self._starts[place] = start
        self._ends[place] = end
        self._families[place] = family

    def _setup(self, resource: int, earlier: int, later: int) -> int:
        setups = self._instance.setups
        size = self._instance.family_counts[resource]
        return setups.pool[setups.start[resource] + size * earlier + later]

    def earliest(self, resource: int, time: int, duration: int, family: int) -> int:
        """The first start, from `time` on, that leaves time to change over on both sides."""
        place = self._last[resource]
        while self._ends[place - 1] > time:
            place -= 1
        self.work += 10 + self._last[resource] - place
        while True:
            start = max(time, self._ends[place - 1])
            if start + duration <= self._starts[place]:
                ready = self._setup(resource, self._families[place - 1], family)
                start = max(time, self._ends[place - 1] + ready)
                start = self._clear_of_time_off(resource, start, duration)
                end = start + duration + self._setup(resource, family, self._families[place])
                if end <= self._starts[place]:
                    return start
            place += 1

    def _clear_of_time_off(self, resource: int, time: int, duration: int) -> int:
        spans = self._instance.breaks
        at = self._fingers[resource]
        while at > spans.start[resource] and spans.pool[at - BREAK + 1] > time:
            at -= BREAK
        while at < spans.end[resource] and spans.pool[at] < time + duration:
            time = max(time, spans.pool[at + 1])
            at += BREAK
        self.work += abs(at - self._fingers[resource])
        self._fingers[resource] = at
        return time

    def take(self, resource: int, time: int, duration: int, family: int) -> None:
        self._last[resource] += 1
        place = self._last[resource]
        while self._starts[place - 1] > time:
            self._put(
                place, self._starts[place - 1], self._ends[place - 1], self._families[place - 1]
            )
            place -= 1
        self._put(place, time, time + duration, family)
        self.work += 6 + self._last[resource] - place

    def give_back(self, resource: int, time: int) -> None:
        last = self._last[resource]
        first = last - 1
        while self._starts[first] != time:
            first -= 1
        for place in range(first, last):
            self._put(
                place, self._starts[place + 1], self._ends[place + 1], self._families[place + 1]
            )
        self._last[resource] -= 1
        self.work += 4 + last - first

    def has_time_for_changeovers(self) -> bool:
        """Giving a place back makes two others neighbours, and they may need longer."""
        for resource in range(len(self._first)):
            for place in range(self._first[resource] + 2, self._last[resource]):
                needed = self._setup(resource, self._families[place - 1], self._families[place])
                if self._ends[place - 1] + needed > self._starts[place]:
                    return False
        return True
