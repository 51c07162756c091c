"""What is free of each resource over time, as step functions, whatever the time unit."""

from __future__ import annotations

from typing import final

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.scheduling.instance import BREAK, Instance


@final
class Profiles:
    work: int
    _instance: Instance
    #: A resource's steps are `first[resource]` to `last[resource]`, which begins at infinity.
    _first: Ints
    _last: Ints
    _times: Ints
    _free: Ints

    def __init__(self, instance: Instance) -> None:
        count = len(instance.capacities)
        self.work = 0
        self._instance = instance
        self._first = ints(count, 0)
        self._last = ints(count, 0)
        size = 0
        for resource in range(count):
            self._first[resource] = size
            size += 2 * instance.user_counts[resource] + 4
            size += instance.breaks.end[resource] - instance.breaks.start[resource]
        self._times = ints(size, 0)
        self._free = ints(size, 0)
        self.clear()

    def clear(self) -> None:
        """Leaves only the calendars."""
        spans = self._instance.breaks
        for resource in range(len(self._first)):
            step = self._first[resource]
            self._last[resource] = step + 1
            self._times[step] = -INFINITY
            self._times[step + 1] = INFINITY
            capacity = self._instance.capacities[resource]
            self._free[step] = capacity
            self._free[step + 1] = -1
            for at in range(spans.start[resource], spans.end[resource], BREAK):
                start = spans.pool[at]
                self.take(
                    resource, start, spans.pool[at + 1] - start, capacity - spans.pool[at + 2]
                )

    def _step_at(self, resource: int, time: int) -> int:
        """Searches from the end in growing strides, since most activities go near it."""
        high = self._last[resource]
        low = high - 1
        stride = 1
        while self._times[low] > time:
            high = low
            low = max(self._first[resource], low - stride)
            stride *= 2
        while high - low > 1:
            middle = (low + high) >> 1
            if self._times[middle] <= time:
                low = middle
            else:
                high = middle
        return low

    def earliest(self, resource: int, time: int, duration: int, quantity: int) -> int:
        """The first start, from `time` on, with room. The quantity is within the capacity."""
        first = self._step_at(resource, time)
        step = first
        while self._times[step] < time + duration:
            if self._free[step] < quantity:
                time = self._times[step + 1]
            step += 1
        self.work += 10 + step - first
        return time

    def free_until(self, resource: int, time: int, quantity: int) -> int:
        """When the resource, from `time` on, first has less than so much free."""
        step = self._step_at(resource, time)
        while self._free[step] >= quantity:
            step += 1
        return max(time, self._times[step])

    def next_change(self, resource: int, time: int) -> int:
        return self._times[self._step_at(resource, time) + 1]

    def take(self, resource: int, time: int, duration: int, quantity: int) -> None:
        """A negative quantity is given back."""
        first = self._split(resource, self._step_at(resource, time), time)
        step = first
        while self._times[step + 1] <= time + duration:
            step += 1
        end = self._split(resource, step, time + duration)
        for step in range(first, end):
            self._free[step] -= quantity
        self._join(resource, end)
        self._join(resource, first)
        self.work += 20 + self._last[resource] - first

    def _split(self, resource: int, step: int, time: int) -> int:
        """Makes a step begin at a time inside `step`, and returns it."""
        if self._times[step] == time:
            return step
        self._last[resource] += 1
        for place in range(self._last[resource], step, -1):
            self._times[place] = self._times[place - 1]
            self._free[place] = self._free[place - 1]
        self._times[step + 1] = time
        return step + 1

    def _join(self, resource: int, step: int) -> None:
        if self._free[step] == self._free[step - 1]:
            for place in range(step, self._last[resource]):
                self._times[place] = self._times[place + 1]
                self._free[place] = self._free[place + 1]
            self._last[resource] -= 1
