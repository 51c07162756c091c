"""Timetable edge finding (Vilim, 2011): a window of time can only take so much work.

The sweep finds a window that looks too full. The reason is then worked out afresh from each task's
least overlap with that window (Schutt, Feydy and Stuckey, 2013), which can only be more.
"""

from __future__ import annotations

from typing import final

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.propagators.base import Propagator
from clp_cli.engine.propagators.resources.compulsory import CompulsoryProfile
from clp_cli.engine.propagators.resources.tasks import Tasks, sort_again
from clp_cli.engine.propagators.resources.throttle import Throttle


@final
class EnergyWindows(Propagator):
    """Delays starts. Whoever posts it has checked that no energy overflows."""

    _tasks: Tasks
    _capacity_view: int
    _capacity_offset: int
    _throttle: Throttle
    _profile: CompulsoryProfile
    _by_start: Ints
    #: By step, the compulsory energy before it. By task, the same before its earliest start.
    _before_step: Ints
    _before_start: Ints
    #: By task, its energy outside its compulsory part.
    _free: Ints

    def __init__(
        self, engine: Engine, tasks: Tasks, capacity_view: int, capacity_offset: int, reward: int
    ) -> None:
        Propagator.__init__(self, engine.trail, 2)
        self._tasks = tasks
        self._capacity_view = capacity_view
        self._capacity_offset = capacity_offset
        self._throttle = Throttle(reward)
        self._profile = CompulsoryProfile(tasks.count)
        self._by_start = ints(tasks.count, 0)
        for task in range(tasks.count):
            self._by_start[task] = task
        self._before_step = ints(2 * tasks.count + 2, 0)
        self._before_start = ints(tasks.count, 0)
        self._free = ints(tasks.count, 0)
        engine.add(self)
        tasks.watch(engine, self)
        engine.watch(capacity_view ^ 1, self, -1)

    def propagate(self) -> bool:
        trail = self.trail
        if not self._throttle.allows(trail.level):
            return True
        tasks = self._tasks
        self._prepare()
        size = trail.size
        holds = True
        for task in range(tasks.count):
            if holds and self._free[task] > 0 and trail.size == size:
                holds = self._scan(tasks.latest_ends[task])
        self._throttle.record(not holds)
        return holds

    def _prepare(self) -> None:
        tasks = self._tasks
        profile = self._profile
        tasks.load()
        profile.build(tasks)
        self.trail.work += sort_again(self._by_start, tasks.earliest_starts) + 12 * tasks.count
        for step in range(1, profile.count - 1):
            area = profile.heights[step] * (profile.times[step + 1] - profile.times[step])
            self._before_step[step + 1] = self._before_step[step] + area
        for task in range(tasks.count):
            self._before_start[task] = self._compulsory_before(tasks.earliest_starts[task])
            compulsory = max(0, tasks.earliest_ends[task] - tasks.latest_starts[task])
            self._free[task] = tasks.loads[task] * max(0, tasks.durations[task] - compulsory)

    def _compulsory_before(self, time: int) -> int:
        profile = self._profile
        step = profile.step_at(time)
        if step == 0:
            return 0
        return self._before_step[step] + profile.heights[step] * (time - profile.times[step])

    def _scan(self, right: int) -> bool:
        """Tries the windows that end at `right`, from the shortest on."""
        tasks = self._tasks
        capacity = self._capacity_offset - self.trail.lower[self._capacity_view ^ 1]
        energy = self._compulsory_before(right)
        # Of the tasks that may end after the window, the one that would add most by starting early.
        greedy = -1
        extra = 0
        self.trail.work += 4 * tasks.count
        for index in range(tasks.count - 1, -1, -1):
            task = self._by_start[index]
            left = tasks.earliest_starts[task]
            if left >= right or self._free[task] == 0:
                continue
            if tasks.latest_ends[task] <= right:
                energy += self._free[task]
            else:
                end = min(right, tasks.earliest_ends[task], tasks.latest_starts[task])
                if tasks.loads[task] * (end - left) > extra:
                    extra = tasks.loads[task] * (end - left)
                    greedy = task
            spare = capacity * (right - left) - energy + self._before_start[task]
            if spare < extra:
                return self._conclude(left, right, capacity, greedy if spare >= 0 else -1)
        return True

    def _overlap(self, task: int, left: int, right: int) -> int:
        tasks = self._tasks
        overlap = min(tasks.earliest_ends[task] - left, right - tasks.latest_starts[task])
        return max(0, min(overlap, tasks.durations[task], right - left))

    def _conclude(self, left: int, right: int, capacity: int, delayed: int) -> bool:
        """Fails if the window overflows, or else moves one task as far out of it as it must go."""
        tasks = self._tasks
        spare = capacity * (right - left)
        for task in range(tasks.count):
            if task != delayed:
                spare -= tasks.loads[task] * self._overlap(task, left, right)
        self.trail.work += 16 * tasks.count
        slack = -1 - spare
        allowed = INFINITY
        if spare >= 0:
            if delayed < 0:
                return True
            allowed = spare // tasks.loads[delayed]
            earliest = min(tasks.earliest_ends[delayed], right) - left
            if (
                allowed >= min(earliest, tasks.durations[delayed])
                or right - allowed <= tasks.earliest_starts[delayed]
            ):
                return True
            slack = (allowed + 1) * tasks.loads[delayed] - 1 - spare
        self.trail.because(self._capacity_view ^ 1, self._capacity_offset - capacity)
        for task in range(tasks.count - 1, -1, -1):
            overlap = self._overlap(task, left, right)
            if task == delayed or tasks.loads[task] * overlap == 0:
                continue
            if tasks.loads[task] * overlap <= slack:
                slack -= tasks.loads[task] * overlap
            else:
                tasks.because_starts_by(task, right - overlap)
                self._because_reaches(task, left, overlap)
        if spare < 0:
            return self.trail.fail()
        self._because_reaches(delayed, left, allowed + 1)
        return tasks.push_start(delayed, right - allowed)

    def _because_reaches(self, task: int, left: int, overlap: int) -> None:
        tasks = self._tasks
        tasks.because_ends_from(task, left + overlap)
        tasks.because_lasts(task, overlap)
        tasks.because_needs(task, tasks.demands[task])
        tasks.because_present(task)
