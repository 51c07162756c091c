"""A task, and what the constraints on a resource's tasks have in common."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple, Self

from clp_cli.model.base import Operand, Origin, Values, variables_among
from clp_cli.model.constraints import Comparisons, Constraint, Copy
from clp_cli.model.notation import Notation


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

    def renumbered(self, new: Mapping[int, int]) -> "Task":
        start, duration, end = (time and time.renumbered(new) for time in self[:3])
        presence = Operand(self.presence).renumbered(new).variable
        return Task(start, duration, end, self.demand.renumbered(new), presence, self.origin)

    def on_copies(self, copy: Copy) -> "Task":
        """At rest it is absent. An absent task's parts must still agree, so they may rest at 0."""
        presence = copy(Operand(None, 1) if self.presence is None else Operand(self.presence), 0)
        sizes = (self.duration, self.demand)
        if not self.end and all(it and it.variable is None and it.offset >= 0 for it in sizes):
            return self._replace(presence=presence)
        start, duration, end = (time and Operand(copy(time, 0)) for time in self[:3])
        return Task(start, duration, end, Operand(copy(self.demand, 0)), presence, self.origin)


class ResourceConstraint(Constraint):
    """Except in a `Cumulative`, a task has a start, and a constant duration and demand."""

    @property
    def tasks(self) -> Sequence[Task]:
        raise NotImplementedError

    def _replace(self, *, tasks: Sequence[Task]) -> Self:
        raise NotImplementedError

    def scope(self) -> Sequence[int]:
        return [variable for task in self.tasks for variable in task.scope()]

    def renumbered(self, new: Mapping[int, int]) -> Self:
        return self._replace(tasks=[task.renumbered(new) for task in self.tasks])

    def on_copies(self, copy: Copy) -> Self:
        return self._replace(tasks=[task.on_copies(copy) for task in self.tasks])

    def comparisons(self) -> Comparisons:
        times = [time for task in self.tasks for time in (task.start, task.end) if time]
        return Comparisons(times, [task.duration for task in self.tasks if task.duration])

    def are_presences(self, values: Values) -> bool:
        return all(task.presence is None or values[task.presence] in (0, 1) for task in self.tasks)

    def running(self, values: Values) -> Iterator[tuple[int, int, int]]:
        """The start, end and position of each task that holds something for some time."""
        for position, task in enumerate(self.tasks):
            if task.demand.value(values) and (task.presence is None or values[task.presence]):
                span = task.span(values)
                if span and span[0] < span[1]:
                    yield *span, position

    def profile(self, values: Values) -> Iterator[tuple[int, int, int, set[int]]]:
        """Each step's start, end, load and running tasks. The set changes with the next step."""
        changes = defaultdict(list)
        for start, end, position in self.running(values):
            changes[start].append(position)
            changes[end].append(position)
        load, running = 0, set[int]()
        for start, end in pairwise(sorted(changes)):
            running.symmetric_difference_update(changes[start])
            for position in changes[start]:
                demand = self.tasks[position].demand.value(values)
                load += demand if position in running else -demand
            yield start, end, load, running

    def tasks_text(self, notation: Notation) -> str:
        columns = {name: [getattr(it, name) for it in self.tasks] for name in Task._fields[:4]}
        if any(task.presence is not None for task in self.tasks):
            columns["if"] = [Operand(it.presence, int(it.presence is None)) for it in self.tasks]
        return " ".join(
            f"{name}={notation.operands(it)}" for name, it in columns.items() if any(it)
        )

    def task_name(self, position: int, notation: Notation) -> str:
        start, _, end, *_ = self.tasks[position]
        anchors = [time for time in (start, end) if time and time.variable is not None]
        return notation.operand(anchors[0]) if anchors else f"#{position + 1}"

    def overload_text(
        self, time: int, load: int, running: Iterable[int], notation: Notation
    ) -> str:
        when = notation.clock.text(time) if notation.clock else f"time {time}"
        names = notation.listed(self.task_name(it, notation) for it in sorted(running))
        return f"at {when} the demand is {load} {names}"
