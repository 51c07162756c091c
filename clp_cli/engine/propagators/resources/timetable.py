"""Keeps each task off the times at which the compulsory parts of others leave it no room.

Reasons speak of a single point in time, which makes them general (Schutt, Feydy, Stuckey and
Wallace, 2011). A task that would need many such steps to cross an obstacle gets one reason for
the whole stretch instead, so the cost does not grow with the time unit.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.core import Engine
from clp_cli.engine.propagators.base import Propagator
from clp_cli.engine.propagators.resources.compulsory import CompulsoryProfile
from clp_cli.engine.propagators.resources.tasks import Tasks
from clp_cli.engine.trail import UNEXPLAINED

_MOST_POINTS: Final = 4


@final
class Timetable(Propagator):
    """The tasks come in order of falling demand, which keeps reasons short."""

    _forward: Tasks
    _backward: Tasks
    _capacity_view: int
    _capacity_offset: int
    _profile: CompulsoryProfile
    _is_fresh: bool

    def __init__(
        self, engine: Engine, tasks: Tasks, capacity_view: int, capacity_offset: int
    ) -> None:
        Propagator.__init__(self, engine.trail, 1)
        self._take(tasks)
        self._is_fresh = True
        self._capacity_view = capacity_view
        self._capacity_offset = capacity_offset
        engine.add(self)
        tasks.watch(engine, self)
        engine.watch(capacity_view ^ 1, self, -1)

    def _take(self, tasks: Tasks) -> None:
        self._forward = tasks
        self._backward = tasks.mirrored()
        self._profile = CompulsoryProfile(tasks.count)

    def propagate(self) -> bool:
        trail = self.trail
        tasks = self._forward
        profile = self._profile
        tasks.load()
        profile.build(tasks)
        capacity = self._capacity_offset - trail.lower[self._capacity_view ^ 1]
        height = min(profile.heights[profile.peak], capacity + 1)
        if height > self._capacity_offset + trail.lower[self._capacity_view]:
            point = profile.times[profile.peak]
            point += (profile.times[profile.peak + 1] - point) >> 1
            self._blame(tasks, -1, point, point + 1, height, trail.size)
            if not trail.push_explained(self._capacity_view, height - self._capacity_offset):
                return False
        elif self._is_fresh and trail.level == 0:
            # What is fixed has just been checked. In a neighbourhood that is nearly everything.
            # A push would spoil that, since the capacity's variable may also belong to a task.
            self._is_fresh = False
            self._take(tasks.unsettled())
            return self.propagate()
        if not self._sweep(tasks, 0, capacity):
            return False
        profile.reverse()
        self._backward.load()
        return self._sweep(self._backward, 1, capacity)

    def _sweep(self, tasks: Tasks, side: int, capacity: int) -> bool:
        spare = capacity - self._profile.heights[self._profile.peak]
        for task in range(tasks.count):
            if tasks.demands[task] <= spare:
                continue
            if tasks.loads[task] > 0:
                is_open = tasks.earliest_starts[task] < tasks.latest_starts[task]
                if is_open and not self._delay(tasks, side, task, capacity - tasks.demands[task]):
                    return False
            elif side == 0 and not tasks.is_absent(task) and not self._exclude(task, capacity):
                return False
        return True

    def _delay(self, tasks: Tasks, side: int, task: int, room: int) -> bool:
        """Looks only before the task's own compulsory part. The next run sees the rest."""
        profile = self._profile
        start = tasks.earliest_starts[task]
        end = tasks.earliest_ends[task]
        latest = tasks.latest_starts[task]
        duration = tasks.durations[task]
        step = profile.step_at(start)
        self.trail.work += 8
        while profile.times[step] < min(end, latest) and start < end:
            if profile.heights[step] <= room:
                step += 1
                continue
            right = min(profile.times[step + 1], latest + 1)
            start = min(right, end)
            if duration > 0 and (right - start) // _MOST_POINTS >= duration:
                start = right
            if not self._push(
                tasks, 2 * task + side, max(profile.times[step], tasks.earliest_starts[task]), start
            ):
                return False
            end = tasks.earliest_end(task)
            step += start == right
        return True

    def _push(self, tasks: Tasks, subject: int, left: int, start: int) -> bool:
        """Starts a task no sooner than `start`, because there is no room in [left, start)."""
        trail = self.trail
        view = tasks.start_view(subject >> 1)
        bound = start - tasks.start_offset(subject >> 1)
        trail.work += 6
        if trail.level == 0 or not trail.explaining:
            return trail.push(view, bound, UNEXPLAINED, 0)
        trail.stored.push_pair(subject, left)
        return trail.push(view, bound, self.index, trail.stored.size - 2)

    def explain(self, detail: int, view: int, bound: int, position: int) -> None:
        subject = self.trail.stored.items[detail]
        tasks = self._backward if subject & 1 else self._forward
        task = subject >> 1
        right = max(bound + tasks.start_offset(task), self.trail.stored.items[detail + 1] + 1)
        left = min(right, tasks.earliest_end_at(task, position)) - 1
        tasks.because_ends_from(task, left + 1)
        tasks.because_present(task)
        if right > left + 1:
            tasks.because_lasts(task, 1)
        self._blame_for(tasks, task, left, right, position)

    def _blame_for(self, tasks: Tasks, task: int, left: int, right: int, position: int) -> None:
        """Explains why the task cannot run at any time in [left, right)."""
        trail = self.trail
        most = trail.lower_at(self._capacity_view ^ 1, position)
        trail.because(self._capacity_view ^ 1, most)
        demand = tasks.demand_at(task, position)
        tasks.because_needs(task, demand)
        self._blame(tasks, task, left, right, self._capacity_offset - most - demand + 1, position)

    def _blame(
        self, tasks: Tasks, spared: int, left: int, right: int, height: int, position: int
    ) -> None:
        """Explains why tasks other than one hold at least `height` throughout [left, right)."""
        count = 0
        task = 0
        while height > 0:
            amount = tasks.load_over(task, left, right, position) if task != spared else 0
            if amount > 0:
                tasks.because_starts_by(task, left)
                tasks.because_ends_from(task, right)
                tasks.because_needs(task, min(amount, height))
                tasks.because_present(task)
                height -= amount
                count += 1
            task += 1
        self.trail.work += 3 * task + 8 * count

    def _exclude(self, task: int, capacity: int) -> bool:
        """Rules out an optional task that fits nowhere."""
        tasks = self._forward
        if tasks.durations[task] == 0 or self._fits(task, capacity, False):
            return True
        self._fits(task, capacity, True)
        tasks.because_starts_from(task, tasks.earliest_starts[task])
        tasks.because_starts_by(task, tasks.latest_starts[task])
        tasks.because_lasts(task, tasks.durations[task])
        return tasks.push_absent(task)

    def _fits(self, task: int, capacity: int, explains: bool) -> bool:
        tasks = self._forward
        profile = self._profile
        start = tasks.earliest_starts[task]
        latest = tasks.latest_starts[task]
        step = profile.step_at(start)
        while start <= latest and profile.times[step] < start + tasks.durations[task]:
            if profile.heights[step] + tasks.demands[task] > capacity:
                right = min(profile.times[step + 1], max(latest, profile.times[step]) + 1)
                if explains:
                    left = min(right, start + tasks.durations[task]) - 1
                    self._blame_for(tasks, task, left, right, self.trail.size)
                start = right
            step += 1
            self.trail.work += 3
        return start <= latest
