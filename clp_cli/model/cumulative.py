"""Tasks that share a resource."""

from collections import defaultdict
from collections.abc import Sequence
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
