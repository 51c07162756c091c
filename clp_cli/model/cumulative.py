"""Tasks that share a resource."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from clp_cli.model.base import Operand, Origin, Values, variables_among


class Task(NamedTuple):
    """Holds `demand` units over [start, end). A part left as None follows from the other two."""

    start: Operand | None
    duration: Operand | None
    end: Operand | None
    demand: Operand = Operand(None, 1)
    #: A 0/1 variable that says whether the task uses the resource; None means that it does.
    presence: int | None = None

    def scope(self) -> Sequence[int]:
        parts = [part for part in (self.start, self.duration, self.end) if part is not None]
        return variables_among([*parts, self.demand, Operand(self.presence)])

    def span(self, values: Values) -> tuple[int, int] | None:
        """Start and end, or None if the duration is negative or the three parts disagree."""
        length = 0 if self.duration is None else self.duration.value(values)
        start = None if self.start is None else self.start.value(values)
        end = None if self.end is None else self.end.value(values)
        if start is None:
            start = None if end is None else end - length
        elif end is None:
            end = start + length
        if start is None or end is None or end < start:
            return None
        return (start, end) if self.duration is None or end - start == length else None


class Cumulative(NamedTuple):
    """Running tasks never need over `capacity`. No duration, demand or capacity is negative."""

    tasks: Sequence[Task]
    capacity: Operand = Operand(None, 1)
    origin: Origin = Origin()

    def scope(self) -> Sequence[int]:
        used = [variable for task in self.tasks for variable in task.scope()]
        return (*used, *variables_among([self.capacity]))

    def holds(self, values: Values) -> bool:
        changes: dict[int, int] = defaultdict(int)
        for task in self.tasks:
            span, demand = task.span(values), task.demand.value(values)
            presence = 1 if task.presence is None else values[task.presence]
            if span is None or demand < 0 or presence not in (0, 1):
                return False
            changes[span[0]] += demand * presence
            changes[span[1]] -= demand * presence
        load = peak = 0
        for time in sorted(changes):
            load += changes[time]
            peak = max(peak, load)
        return peak <= self.capacity.value(values)


class CapacityWindow(NamedTuple):
    """Over [start, finish) the tasks never need over `capacity`. None is no end.

    Here and in `Changeovers`, a task has a start, and a duration and a demand that are constants.
    """

    tasks: Sequence[Task]
    start: int | None
    finish: int | None
    capacity: int
    origin: Origin = Origin()

    def scope(self) -> Sequence[int]:
        return Cumulative(self.tasks).scope()

    def first_overload(self, values: Values) -> tuple[int, list[int]] | None:
        """A time, and the positions of the tasks that run then."""
        running = [
            (start if self.start is None else max(start, self.start), end, position)
            for start, end, position in _running(self.tasks, values)
            if (self.start is None or end > self.start)
            and (self.finish is None or start < self.finish)
        ]
        changes: dict[int, int] = defaultdict(int)
        for start, end, position in running:
            changes[start] += self.tasks[position].demand.offset
            changes[end] -= self.tasks[position].demand.offset
        load = 0
        for time in sorted(changes):
            load += changes[time]
            if load > self.capacity:
                return time, [position for start, end, position in running if start <= time < end]
        return None

    def holds(self, values: Values) -> bool:
        return _are_presences(self.tasks, values) and self.first_overload(values) is None


class Changeovers(NamedTuple):
    """The tasks run one at a time, and each waits for its changeover from the one just before."""

    tasks: Sequence[Task]
    families: Sequence[str | None]
    #: By the earlier and the later family. A pair that is left out takes no time.
    durations: Mapping[tuple[str | None, str | None], int]
    origin: Origin = Origin()

    def scope(self) -> Sequence[int]:
        return Cumulative(self.tasks).scope()

    def shortages(self, values: Values) -> Iterator[tuple[int, int, int, int]]:
        """The positions of two neighbours, the time between them, and the longer time needed."""
        for (_, end, one), (start, _, other) in pairwise(sorted(_running(self.tasks, values))):
            needed = self.durations.get((self.families[one], self.families[other]), 0)
            if start - end < needed:
                yield one, other, start - end, needed

    def holds(self, values: Values) -> bool:
        return _are_presences(self.tasks, values) and not any(self.shortages(values))


def _are_presences(tasks: Sequence[Task], values: Values) -> bool:
    return all(task.presence is None or values[task.presence] in (0, 1) for task in tasks)


def _running(tasks: Sequence[Task], values: Values) -> Iterator[tuple[int, int, int]]:
    """The start, end and position of each task that holds something for some time."""
    for position, task in enumerate(tasks):
        if task.demand.offset and (task.presence is None or values[task.presence]):
            span = task.span(values)
            if span and span[0] < span[1]:
                yield *span, position
