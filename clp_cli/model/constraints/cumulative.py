"""CUMULATIVE: running tasks never need over `capacity`.

No duration, demand or capacity is negative.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

from clp_cli.model.base import Operand, Origin, Values, variables_among
from clp_cli.model.constraints import Copy
from clp_cli.model.constraints.task import ResourceConstraint, Task
from clp_cli.model.notation import Notation


class _Fields(NamedTuple):
    tasks: Sequence[Task]
    capacity: Operand = Operand(None, 1)
    origin: Origin = Origin()


class Cumulative(_Fields, ResourceConstraint):
    def scope(self) -> Sequence[int]:
        return (*super().scope(), *variables_among([self.capacity]))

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

    def renumbered(self, new: Mapping[int, int]) -> Self:
        return super().renumbered(new)._replace(capacity=self.capacity.renumbered(new))

    def on_copies(self, copy: Copy) -> Self:
        is_plain = self.capacity.variable is None and self.capacity.offset >= 0
        capacity = self.capacity if is_plain else Operand(copy(self.capacity, 0))
        return super().on_copies(copy)._replace(capacity=capacity)

    def text(self, notation: Notation) -> str:
        capacity = notation.operand(self.capacity)
        return f"cumulative ({self.tasks_text(notation)} capacity={capacity})"

    def violation(self, values: Values, notation: Notation) -> str:
        for position, task in enumerate(self.tasks):
            name, demand = self.task_name(position, notation), task.demand.value(values)
            presence = 1 if task.presence is None else values[task.presence]
            if task.span(values) is None:
                parts = {"start": task.start, "duration": task.duration, "end": task.end}
                given = (f"{word} {time.value(values)}" for word, time in parts.items() if time)
                return f"task {name} cannot have {' and '.join(given)}"
            if demand < 0 or presence not in (0, 1):
                return f"task {name} has demand {demand} and presence {presence}"
        capacity = self.capacity.value(values)
        for time, _, load, running in self.profile(values):
            if load > capacity:
                excess = self.overload_text(time, load, running, notation)
                return f"{excess} and the capacity is {capacity}"
        return f"the capacity is {capacity}"
