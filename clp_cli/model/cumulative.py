"""Tasks that share a resource."""

from bisect import bisect_left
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
    #: In a project, where the activity asks for the resource.
    origin: Origin = Origin()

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


class Break(NamedTuple):
    """Over [start, finish) a resource has only this capacity. None is no end."""

    start: int | None
    finish: int | None
    capacity: int
    #: The row of the calendar. It is empty for the usual capacity between periods of overtime.
    origin: Origin = Origin()

    def within(self, start: int, finish: int) -> tuple[int, int]:
        """The part of [start, finish) that it covers."""
        return (
            start if self.start is None else max(start, self.start),
            finish if self.finish is None else min(finish, self.finish),
        )


class Calendar(NamedTuple):
    """During each period, the tasks never need over its capacity.

    Here and in `Changeovers`, a task has a start, and a duration and a demand that are constants.
    """

    tasks: Sequence[Task]
    #: In order of time, and no two overlap. Resources with the same calendar share this object.
    periods: Sequence[Break]
    origin: Origin = Origin()

    def scope(self) -> Sequence[int]:
        return Cumulative(self.tasks).scope()

    def touched(self, start: int, finish: int) -> range:
        """The positions of the periods that overlap [start, finish)."""
        periods = self.periods
        first = bisect_left(periods, True, key=lambda it: it.finish is None or it.finish > start)
        end = bisect_left(periods, True, key=lambda it: it.start is not None and it.start >= finish)
        return range(first, end)

    def member(self, position: int) -> "Calendar":
        """One period alone, named after both the resource and the period."""
        period = self.periods[position]
        place, name = period.origin
        origin = Origin(place, f"{self.origin.name}, {name}") if name else self.origin
        return Calendar(self.tasks, [period._replace(origin=Origin())], origin)

    def overloads(self, values: Values) -> Iterator[tuple[int, int, int]]:
        """The position of each period that is overloaded, when it first is, and the load then."""
        changes: dict[int, int] = defaultdict(int)
        for start, end, position in _running(self.tasks, values):
            changes[start] += self.tasks[position].demand.offset
            changes[end] -= self.tasks[position].demand.offset
        load, last = 0, -1
        for start, finish in pairwise(sorted(changes)):
            load += changes[start]
            for position in self.touched(start, finish) if load else ():
                if load > self.periods[position].capacity and position != last:
                    last = position
                    yield position, self.periods[position].within(start, finish)[0], load

    def running_at(self, time: int, values: Values) -> list[Task]:
        spans = _running(self.tasks, values)
        return [self.tasks[position] for start, end, position in spans if start <= time < end]

    def holds(self, values: Values) -> bool:
        return _are_presences(self.tasks, values) and not any(self.overloads(values))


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
