"""Keeps neighbours on a machine a changeover apart.

A changeover may take longer than going by way of a third task, so two tasks that are merely in
order need only the least time that any way between them takes. The whole changeover is due once no
other task can come between them.
"""

from __future__ import annotations

from typing import final

from clp_cli.engine.arithmetic import truth
from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.propagators.base import Propagator
from clp_cli.engine.propagators.resources.tasks import Tasks, sort_again


def least_gaps(setups: Ints, shortest: Ints) -> Ints:
    """Floyd and Warshall's closure of a square table. `shortest` has each family's duration."""
    size = len(shortest)
    gaps = ints(size * size, 0)
    gaps[:] = setups
    for middle in range(size):
        for earlier in range(size):
            reached = gaps[size * earlier + middle] + shortest[middle]
            for later in range(size):
                way = reached + gaps[size * middle + later]
                gaps[size * earlier + later] = min(gaps[size * earlier + later], way)
    return gaps


@final
class Neighbours(Propagator):
    """One direction of time. Something else keeps the tasks from overlapping.

    No task is empty, and two have one start variable only if they start together.
    """

    _tasks: Tasks
    #: At `count * later + earlier`, a 0/1 view for both being present in that order, or -1. It may
    #: be empty.
    _orders: Ints
    _families: Ints
    #: At `size * earlier + later`, by family.
    _size: int
    _setups: Ints
    _gaps: Ints
    _by_start: Ints

    def __init__(
        self,
        engine: Engine,
        tasks: Tasks,
        orders: Ints,
        families: Ints,
        size: int,
        setups: Ints,
        gaps: Ints,
    ) -> None:
        Propagator.__init__(self, engine.trail, 1)
        self._tasks = tasks
        self._orders = orders
        self._families = families
        self._size = size
        self._setups = setups
        self._gaps = gaps
        self._by_start = ints(tasks.count, 0)
        for task in range(tasks.count):
            self._by_start[task] = task
        engine.add(self)
        tasks.watch(engine, self)
        tasks.watch_absences(engine, self)

    def propagate(self) -> bool:
        """Looks at each two present tasks that are next to each other by earliest start."""
        tasks = self._tasks
        tasks.load()
        self.trail.work += sort_again(self._by_start, tasks.earliest_starts) + tasks.count
        earlier = -1
        for rank in range(tasks.count):
            later = self._by_start[rank]
            if tasks.loads[later] > 0:
                if earlier >= 0 and not self._separate(earlier, later):
                    return False
                earlier = later
        return True

    def _separate(self, earlier: int, later: int) -> bool:
        tasks = self._tasks
        pair = self._size * self._families[earlier] + self._families[later]
        end = tasks.earliest_ends[earlier]
        if end + self._setups[pair] <= tasks.earliest_starts[later]:
            return True
        if tasks.start_view(earlier) == tasks.start_view(later):
            return True
        if not self._cannot_precede(later, earlier, False):
            return True
        gap = self._gaps[pair]
        if gap < self._setups[pair] and self._are_neighbours(earlier, later, False):
            gap = self._setups[pair]
            self._are_neighbours(earlier, later, True)
        elif end + gap <= tasks.earliest_starts[later]:
            return True
        self._cannot_precede(later, earlier, True)
        tasks.because_present(earlier)
        tasks.because_present(later)
        tasks.because_ends_from(earlier, end)
        return tasks.push_start(later, end + gap)

    def _are_neighbours(self, earlier: int, later: int, explains: bool) -> bool:
        tasks = self._tasks
        for task in range(tasks.count):
            self.trail.work += 4
            if task == earlier or task == later:
                continue
            if tasks.is_absent(task):
                if explains:
                    tasks.because_absent(task)
            elif not (
                self._cannot_precede(earlier, task, explains)
                or self._cannot_precede(task, later, explains)
            ):
                return False
        return True

    def _cannot_precede(self, one: int, other: int, explains: bool) -> bool:
        """Whether, if both are present, the one cannot end before the other starts."""
        tasks = self._tasks
        view = self._orders[tasks.count * other + one] if len(self._orders) > 0 else -1
        if view >= 0 and self.trail.lower[view ^ 1] == truth(view ^ 1):
            if explains:
                self.trail.because(view ^ 1, truth(view ^ 1))
            return True
        if tasks.latest_starts[other] >= tasks.earliest_ends[one]:
            return False
        if explains:
            tasks.because_starts_by(other, tasks.earliest_ends[one] - 1)
            tasks.because_ends_from(one, tasks.earliest_ends[one])
        return True
