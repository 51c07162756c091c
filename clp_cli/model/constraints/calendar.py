"""A resource's calendar: during each period, the tasks never need over its capacity."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from clp_cli.model.base import Break, Operand, Origin, Values
from clp_cli.model.constraints import Comparisons, Constraint
from clp_cli.model.constraints.task import ResourceConstraint, Task
from clp_cli.model.notation import LONG_LIST, Notation


class _Fields(NamedTuple):
    tasks: Sequence[Task]
    #: In order of time, and no two overlap. Resources with the same calendar share this object.
    periods: Sequence[Break]
    origin: Origin = Origin()


class Calendar(_Fields, ResourceConstraint):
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

    def _overloads(self, values: Values) -> Iterator[tuple[int, int, int, set[int]]]:
        """Each overloaded period's position, its first such time, and the load and tasks then."""
        last = -1
        for start, end, load, running in self.profile(values):
            for position in self.touched(start, end) if load else ():
                if load > self.periods[position].capacity and position != last:
                    last = position
                    yield position, self.periods[position].within(start, end)[0], load, running

    def holds(self, values: Values) -> bool:
        return self.are_presences(values) and not any(self._overloads(values))

    def comparisons(self) -> Comparisons:
        times, lengths, _ = super().comparisons()
        ends = [time for period in (*self.periods[:1], *self.periods[-1:]) for time in period[:2]]
        return Comparisons([*times, *(Operand(None, it) for it in ends if it is not None)], lengths)

    def text(self, notation: Notation) -> str:
        spans = " ".join(
            f"{word}={number}"
            for period in self.periods
            for word, number in zip(("from", "to", "capacity"), period, strict=False)
            if number is not None
        )
        return f"calendar ({spans} {self.tasks_text(notation)}".rstrip() + ")"

    def broken_parts(self, values: Values) -> Iterator[Constraint]:
        """Each period alone. Of many tasks, it keeps those that overload it."""
        if not self.are_presences(values):
            yield self
        for position, _, _, running in self._overloads(values):
            kept = sorted(running) if len(self.tasks) > LONG_LIST else range(len(self.tasks))
            yield self.member(position)._replace(tasks=[self.tasks[it] for it in kept])

    def violation(self, values: Values, notation: Notation) -> str:
        for position, time, load, running in self._overloads(values):
            excess = self.overload_text(time, load, running, notation)
            return f"{excess} and the capacity is {self.periods[position].capacity}"
        return super().violation(values, notation)
