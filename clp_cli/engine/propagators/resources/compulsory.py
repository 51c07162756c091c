"""The load on a resource wherever the tasks go: each covers [latest start, earliest end)."""

from __future__ import annotations

from typing import final

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Ints, floats, ints, sort_by_key
from clp_cli.engine.propagators.resources.tasks import Tasks, sort_again


def _sort(order: Ints, times: Ints) -> None:
    keys = floats(len(times), 0.0)
    for task in range(len(times)):
        keys[task] = times[task]
    sort_by_key(order, len(order), keys)


@final
class CompulsoryProfile:
    """Step `k` of `count` covers [times[k], times[k + 1]), under one and the same set of tasks."""

    count: int
    times: Ints
    heights: Ints
    #: A step of the greatest height.
    peak: int
    _by_start: Ints
    _by_end: Ints

    def __init__(self, task_count: int) -> None:
        self.count = 0
        self.times = ints(2 * task_count + 2, 0)
        self.heights = ints(2 * task_count + 2, 0)
        self.peak = 0
        self._by_start = ints(task_count, 0)
        self._by_end = ints(task_count, 0)
        for task in range(task_count):
            self._by_start[task] = task
            self._by_end[task] = task

    def build(self, tasks: Tasks) -> None:
        if self.count == 0:
            # Insertion sort would take quadratic time on the first, unsorted, order.
            _sort(self._by_start, tasks.latest_starts)
            _sort(self._by_end, tasks.earliest_ends)
        work = sort_again(self._by_start, tasks.latest_starts)
        tasks.trail.work += 2 * (work + sort_again(self._by_end, tasks.earliest_ends))
        self.times[0] = -INFINITY
        self.heights[0] = 0
        self.peak = 0
        step = 0
        opened = 0
        for index in range(tasks.count):
            closing = self._by_end[index]
            end = tasks.earliest_ends[closing]
            if tasks.latest_starts[closing] >= end or tasks.loads[closing] == 0:
                continue
            while opened < tasks.count and tasks.latest_starts[self._by_start[opened]] < end:
                task = self._by_start[opened]
                opened += 1
                if tasks.latest_starts[task] < tasks.earliest_ends[task] and tasks.loads[task] > 0:
                    step = self._change(step, tasks.latest_starts[task], tasks.loads[task])
                    if self.heights[step] > self.heights[self.peak]:
                        self.peak = step
            step = self._change(step, end, -tasks.loads[closing])
        self.count = step + 1
        self.times[self.count] = INFINITY

    def _change(self, step: int, time: int, rise: int) -> int:
        if time > self.times[step]:
            step += 1
            self.times[step] = time
            self.heights[step] = self.heights[step - 1]
        self.heights[step] += rise
        return step

    def reverse(self) -> None:
        """Turns time around."""
        count = self.count
        for step in range(count // 2 + 1):
            time = self.times[step]
            self.times[step] = -self.times[count - step]
            self.times[count - step] = -time
        for step in range(count // 2):
            height = self.heights[step]
            self.heights[step] = self.heights[count - 1 - step]
            self.heights[count - 1 - step] = height
        self.peak = count - 1 - self.peak

    def step_at(self, time: int) -> int:
        low = 0
        size = self.count
        while size > 1:
            half = size >> 1
            low += half * (self.times[low + half] <= time)
            size -= half
        return low
