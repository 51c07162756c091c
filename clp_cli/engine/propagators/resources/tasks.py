"""The tasks on one resource, seen forward or backward in time.

Every part of a task is a view plus an offset; a constant is an offset on `trail.zero`. Backward,
a start is minus an end, so a rule that delays starts also hastens ends.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Ints, Stack, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.propagators.base import Propagator
from clp_cli.engine.trail import Trail

# A task's fields: five pairs of a view and an offset. It is present when the last is 1.
_START: Final = 0
_END: Final = 2
_DURATION: Final = 4
_DEMAND: Final = 6
_PRESENCE: Final = 8
TASK: Final = 10


def sort_again(order: Ints, keys: Ints) -> int:
    """Insertion sort, which is linear while few keys change. Returns the work done."""
    work = len(order)
    for index in range(1, len(order)):
        item = order[index]
        key = keys[item]
        place = index
        while place > 0 and keys[order[place - 1]] > key:
            order[place] = order[place - 1]
            place -= 1
        order[place] = item
        work += index - place
    return work


@final
class Tasks:
    trail: Trail
    count: int
    #: Whether no duration, demand or presence is open.
    is_plain: bool
    # Copies made by `load`. The duration and the demand of a task that may be absent are kept, but
    # its `load` is 0.
    earliest_starts: Ints
    latest_starts: Ints
    earliest_ends: Ints
    latest_ends: Ints
    durations: Ints
    demands: Ints
    loads: Ints
    _fields: Ints

    def __init__(self, trail: Trail, fields: Ints) -> None:
        """A negative view in the fields stands for `trail.zero`."""
        count = len(fields) // TASK
        self.trail = trail
        self.count = count
        self._fields = ints(len(fields), 0)
        for field in range(0, len(fields), 2):
            self._fields[field] = fields[field] if fields[field] >= 0 else trail.zero
            self._fields[field + 1] = fields[field + 1]
        self.earliest_starts = ints(count, 0)
        self.latest_starts = ints(count, 0)
        self.earliest_ends = ints(count, 0)
        self.latest_ends = ints(count, 0)
        self.durations = ints(count, 0)
        self.demands = ints(count, 0)
        self.loads = ints(count, 0)
        self.is_plain = False
        self.load()
        self.is_plain = True
        for task in range(count):
            for field in range(_DURATION, TASK, 2):
                if not trail.is_fixed(self._fields[TASK * task + field]):
                    self.is_plain = False

    def mirrored(self) -> Tasks:
        fields = ints(TASK * self.count, 0)
        fields[:] = self._fields
        for base in range(0, TASK * self.count, TASK):
            fields[base + _START] = self._fields[base + _END] ^ 1
            fields[base + _START + 1] = -self._fields[base + _END + 1]
            fields[base + _END] = self._fields[base + _START] ^ 1
            fields[base + _END + 1] = -self._fields[base + _START + 1]
        return Tasks(self.trail, fields)

    def unsettled(self) -> Tasks:
        """Without the absent tasks, and those that are fixed where no other can come."""
        self.load()
        left = INFINITY
        right = -INFINITY
        for task in range(self.count):
            if not (self._is_fixed(task) or self.is_absent(task)):
                left = min(left, self.earliest_starts[task])
                right = max(right, self.latest_ends[task])
        kept = Stack()
        for task in range(self.count):
            is_near = self.earliest_starts[task] <= right and self.latest_ends[task] >= left
            if is_near and not self.is_absent(task):
                kept.extend(self._fields[TASK * task : TASK * task + TASK])
        return Tasks(self.trail, kept.items[: kept.size])

    def _is_fixed(self, task: int) -> bool:
        for field in range(TASK * task, TASK * task + TASK, 2):
            if not self.trail.is_fixed(self._fields[field]):
                return False
        return True

    def watch(self, engine: Engine, propagator: Propagator) -> None:
        """Wakes the propagator whenever a task gets tighter or larger."""
        for base in range(0, TASK * self.count, TASK):
            for field in range(0, TASK, 2):
                view = self._fields[base + field]
                if self.trail.is_fixed(view) or (field == _END and view == self._fields[base]):
                    continue
                engine.watch(view, propagator, -1)
                if field <= _END:
                    engine.watch(view ^ 1, propagator, -1)

    def watch_absences(self, engine: Engine, propagator: Propagator) -> None:
        for field in range(_PRESENCE, TASK * self.count, TASK):
            if not self.trail.is_fixed(self._fields[field]):
                engine.watch(self._fields[field] ^ 1, propagator, -1)

    def load(self) -> None:
        trail = self.trail
        for task in range(self.count):
            base = TASK * task
            view = self._fields[base + _START]
            self.earliest_starts[task] = self._fields[base + _START + 1] + trail.lower[view]
            self.latest_starts[task] = self._fields[base + _START + 1] - trail.lower[view ^ 1]
            view = self._fields[base + _END]
            self.earliest_ends[task] = self._fields[base + _END + 1] + trail.lower[view]
            self.latest_ends[task] = self._fields[base + _END + 1] - trail.lower[view ^ 1]
        if not self.is_plain:
            for task in range(self.count):
                self.durations[task] = self._least(TASK * task + _DURATION)
                self.demands[task] = self._least(TASK * task + _DEMAND)
                self.loads[task] = self.demands[task] * self._least(TASK * task + _PRESENCE)
        trail.work += 3 * self.count

    def _least(self, field: int) -> int:
        return self.trail.lower[self._fields[field]] + self._fields[field + 1]

    def earliest_end(self, task: int) -> int:
        """As it is now, rather than as loaded."""
        return self._least(TASK * task + _END)

    def is_absent(self, task: int) -> bool:
        field = TASK * task + _PRESENCE
        return self._fields[field + 1] - self.trail.lower[self._fields[field] ^ 1] == 0

    def earliest_end_at(self, task: int, position: int) -> int:
        return self._least_at(TASK * task + _END, position)

    def _least_at(self, field: int, position: int) -> int:
        return self.trail.lower_at(self._fields[field], position) + self._fields[field + 1]

    def demand_at(self, task: int, position: int) -> int:
        return self._least_at(TASK * task + _DEMAND, position)

    def load_over(self, task: int, left: int, right: int, position: int) -> int:
        """What the task surely held throughout [left, right) before the entry at `position`."""
        trail = self.trail
        base = TASK * task
        start = self._fields[base + _START] ^ 1
        end = self._fields[base + _END]
        least_start = self._fields[base + _START + 1] - left
        least_end = right - self._fields[base + _END + 1]
        if trail.lower[start] < least_start or trail.lower[end] < least_end:
            return 0
        if (
            trail.lower_at(start, position) < least_start
            or trail.lower_at(end, position) < least_end
        ):
            return 0
        if self.is_plain:
            return self.loads[task]
        return self.demand_at(task, position) * self._least_at(base + _PRESENCE, position)

    def _because(self, field: int, least: int) -> None:
        self.trail.because(self._fields[field], least - self._fields[field + 1])

    def _because_at_most(self, field: int, most: int) -> None:
        self.trail.because(self._fields[field] ^ 1, self._fields[field + 1] - most)

    def because_starts_from(self, task: int, time: int) -> None:
        self._because(TASK * task + _START, time)

    def because_starts_by(self, task: int, time: int) -> None:
        self._because_at_most(TASK * task + _START, time)

    def because_ends_from(self, task: int, time: int) -> None:
        self._because(TASK * task + _END, time)

    def because_ends_by(self, task: int, time: int) -> None:
        self._because_at_most(TASK * task + _END, time)

    def because_lasts(self, task: int, duration: int) -> None:
        if not self.is_plain:
            self._because(TASK * task + _DURATION, duration)

    def because_needs(self, task: int, demand: int) -> None:
        if not self.is_plain:
            self._because(TASK * task + _DEMAND, demand)

    def because_present(self, task: int) -> None:
        if not self.is_plain:
            self._because(TASK * task + _PRESENCE, 1)

    def because_absent(self, task: int) -> None:
        self._because_at_most(TASK * task + _PRESENCE, 0)

    def start_view(self, task: int) -> int:
        return self._fields[TASK * task + _START]

    def start_offset(self, task: int) -> int:
        return self._fields[TASK * task + _START + 1]

    # Each of these pushes with the reason that has been written.

    def push_start(self, task: int, time: int) -> bool:
        return self.trail.push_explained(self.start_view(task), time - self.start_offset(task))

    def push_end_by(self, task: int, time: int) -> bool:
        return self._push_at_most(TASK * task + _END, time)

    def push_absent(self, task: int) -> bool:
        return self._push_at_most(TASK * task + _PRESENCE, 0)

    def _push_at_most(self, field: int, most: int) -> bool:
        return self.trail.push_explained(self._fields[field] ^ 1, self._fields[field + 1] - most)
