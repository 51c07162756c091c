"""Reasoning on sets of tasks of which no two may overlap (Baptiste, Le Pape and Nuijten, 2001).

Single pairs are left to arcs or to the timetable. The rules here take quadratic time, which at
the sizes where they matter is quicker than a tree. Reasons follow Vilim (2005), each window being
widened for as long as it stays too small.
"""

from __future__ import annotations

from typing import final

from clp_cli.engine.arithmetic import INFINITY, truth
from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.propagators.base import Propagator
from clp_cli.engine.propagators.resources.tasks import Tasks, sort_again
from clp_cli.engine.propagators.resources.throttle import Throttle


@final
class Disjunctive(Propagator):
    """One direction of time. No task's duration can be 0, and each has the demand 1."""

    _finds_not_last: bool
    _tasks: Tasks
    #: At `count * later + earlier`, a 0/1 view that is true only in that order, or -1.
    _orders: Ints
    _precedence_throttle: Throttle
    _edge_throttle: Throttle
    _by_start: Ints
    #: By rank in `_by_start`: the earliest that the window's tasks from that rank on can all end.
    _completions: Ints
    _is_member: Ints

    def __init__(
        self,
        engine: Engine,
        tasks: Tasks,
        orders: Ints,
        reward: int,
        edge_reward: int,
        finds_not_last: bool,
    ) -> None:
        Propagator.__init__(self, engine.trail, 2)
        self._finds_not_last = finds_not_last
        self._tasks = tasks
        self._orders = orders
        self._precedence_throttle = Throttle(reward)
        self._edge_throttle = Throttle(edge_reward)
        self._by_start = ints(tasks.count, 0)
        for task in range(tasks.count):
            self._by_start[task] = task
        self._completions = ints(tasks.count, 0)
        self._is_member = ints(tasks.count, 0)
        engine.add(self)
        tasks.watch(engine, self)

    def propagate(self) -> bool:
        """The cheaper rules go first, and any push ends the run."""
        trail = self.trail
        tasks = self._tasks
        follows = self._precedence_throttle.allows(trail.level)
        finds_edges = self._edge_throttle.allows(trail.level)
        if not (follows or finds_edges or self._finds_not_last):
            return True
        tasks.load()
        trail.work += sort_again(self._by_start, tasks.earliest_starts)
        size = trail.size
        holds = True
        if follows:
            for task in range(tasks.count):
                holds = holds and (tasks.loads[task] == 0 or self._follow_predecessors(task))
            self._precedence_throttle.record(not holds or trail.size > size)
        if finds_edges and holds and trail.size == size:
            for task in range(tasks.count):
                holds = holds and (
                    tasks.loads[task] == 0 or self._find_edges(tasks.latest_ends[task])
                )
            self._edge_throttle.record(not holds or trail.size > size)
        if self._finds_not_last and trail.size == size:
            for task in range(tasks.count):
                holds = holds and (tasks.loads[task] == 0 or self._check_not_last(task))
        return holds

    def _current_start(self, task: int) -> int:
        return self.trail.lower[self._tasks.start_view(task)] + self._tasks.start_offset(task)

    def _order(self, earlier: int, later: int) -> int:
        return self._orders[self._tasks.count * later + earlier]

    def _is_ordered(self, earlier: int, later: int) -> bool:
        view = self._order(earlier, later)
        return view >= 0 and self.trail.lower[view] == truth(view)

    def _follow_predecessors(self, task: int) -> bool:
        """A task starts once all those known to precede it can be over."""
        tasks = self._tasks
        trail = self.trail
        row = tasks.count * task
        end = tasks.earliest_ends[task]
        completion = -INFINITY
        first = 0
        for rank in range(tasks.count):
            other = self._by_start[rank]
            view = self._orders[row + other]
            precedes = tasks.latest_starts[other] < end or (
                view >= 0 and trail.lower[view] == truth(view)
            )
            self._is_member[other] = precedes and other != task and tasks.loads[other] > 0
            if self._is_member[other]:
                if tasks.earliest_starts[other] >= completion:
                    completion = tasks.earliest_starts[other]
                    first = rank
                completion += tasks.durations[other]
        self.trail.work += 3 * tasks.count
        if completion <= self._current_start(task):
            return True
        left = tasks.earliest_starts[self._by_start[first]]
        latest = -INFINITY
        for rank in range(first, tasks.count):
            other = self._by_start[rank]
            if self._is_member[other] and not self._is_ordered(other, task):
                latest = max(latest, tasks.latest_starts[other])
        for rank in range(first, tasks.count):
            other = self._by_start[rank]
            if not self._is_member[other]:
                continue
            self._because_runs_from(other, left)
            if self._is_ordered(other, task):
                view = self._order(other, task)
                self.trail.because(view, self.trail.lower[view])
            else:
                tasks.because_starts_by(other, latest)
        if latest > -INFINITY:
            tasks.because_ends_from(task, latest + 1)
        tasks.because_present(task)
        return tasks.push_start(task, completion)

    def _because_runs_from(self, task: int, left: int) -> None:
        self._tasks.because_starts_from(task, left)
        self._tasks.because_lasts(task, self._tasks.durations[task])
        self._tasks.because_present(task)

    def _find_edges(self, right: int) -> bool:
        """A task that cannot be done by `right`, along with those that must be, follows them."""
        tasks = self._tasks
        total = 0
        completion = -INFINITY
        for rank in range(tasks.count - 1, -1, -1):
            task = self._by_start[rank]
            if tasks.latest_ends[task] <= right and tasks.loads[task] > 0:
                total += tasks.durations[task]
                completion = max(completion, tasks.earliest_starts[task] + total)
                if completion > right:
                    self._because_window(rank, right, completion - 1, -INFINITY)
                    return self.trail.fail()
            self._completions[rank] = completion
        self.trail.work += 5 * tasks.count
        # The window that starts at rank `tightest` is the fullest of those opened so far.
        tightest = 0
        reach = -INFINITY
        for rank in range(tasks.count):
            task = self._by_start[rank]
            if total == 0:
                break
            if tasks.earliest_starts[task] + total > reach:
                if tasks.latest_ends[task] <= right and tasks.loads[task] > 0:
                    reach = tasks.earliest_starts[task] + total
                    tightest = rank
                elif tasks.earliest_starts[task] + total + tasks.durations[task] > right:
                    if not self._put_last(task, rank, right, tasks.earliest_starts[task] + total):
                        return False
                    continue
            if tasks.latest_ends[task] <= right and tasks.loads[task] > 0:
                total -= tasks.durations[task]
            elif reach + tasks.durations[task] > right and not self._put_last(
                task, tightest, right, reach
            ):
                return False
        return True

    def _put_last(self, task: int, first: int, right: int, reach: int) -> bool:
        """The window's tasks from rank `first` on fill it up to `reach`, leaving too little."""
        tasks = self._tasks
        left = tasks.earliest_starts[self._by_start[first]]
        widened = reach + tasks.durations[task] - 1
        if tasks.loads[task] == 0:
            if tasks.latest_ends[task] > widened or tasks.is_absent(task):
                return True
            self._because_window(first, right, widened, -INFINITY)
            tasks.because_starts_from(task, left)
            tasks.because_ends_by(task, widened)
            tasks.because_lasts(task, tasks.durations[task])
            return tasks.push_absent(task)
        completion = self._completions[first]
        if completion <= self._current_start(task):
            return True
        self._because_window(first, right, widened, completion)
        self._because_runs_from(task, left)
        return tasks.push_start(task, completion)

    def _because_window(self, first: int, right: int, widened: int, completion: int) -> None:
        """Cites the window's tasks, and a later start for those that make up the completion."""
        tasks = self._tasks
        left = tasks.earliest_starts[self._by_start[first]]
        for rank in range(first, tasks.count):
            task = self._by_start[rank]
            if tasks.latest_ends[task] <= right and tasks.loads[task] > 0:
                is_last_chance = rank + 1 == tasks.count or self._completions[rank + 1] < completion
                if is_last_chance and completion > -INFINITY:
                    left = tasks.earliest_starts[task]
                    completion = -INFINITY
                self._because_runs_from(task, left)
                tasks.because_ends_by(task, widened)
        self.trail.work += 10 * (tasks.count - first)

    def _check_not_last(self, task: int) -> bool:
        """A task that cannot wait for all of a set ends before the last of them starts."""
        tasks = self._tasks
        end = tasks.latest_ends[task]
        total = 0
        latest = -INFINITY
        self.trail.work += 3 * tasks.count
        for first in range(tasks.count - 1, -1, -1):
            other = self._by_start[first]
            self._is_member[other] = (
                other != task and tasks.loads[other] > 0 and tasks.latest_starts[other] < end
            )
            if not self._is_member[other]:
                continue
            total += tasks.durations[other]
            latest = max(latest, tasks.latest_starts[other])
            left = tasks.earliest_starts[other]
            if left + total > tasks.latest_starts[task]:
                for rank in range(first, tasks.count):
                    if self._is_member[self._by_start[rank]]:
                        self._because_runs_from(self._by_start[rank], left)
                        tasks.because_starts_by(self._by_start[rank], latest)
                tasks.because_starts_by(task, left + total - 1)
                tasks.because_present(task)
                return tasks.push_end_by(task, latest)
        return True
