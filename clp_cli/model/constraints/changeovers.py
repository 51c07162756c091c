"""Changeovers: the tasks run one at a time, and each waits for its changeover from the last."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from clp_cli.model.base import Origin, Values
from clp_cli.model.constraints import Comparisons
from clp_cli.model.constraints.task import ResourceConstraint, Task
from clp_cli.model.notation import Notation


class _Fields(NamedTuple):
    tasks: Sequence[Task]
    families: Sequence[str | None]
    #: By the earlier and the later family. A pair that is left out takes no time.
    durations: Mapping[tuple[str | None, str | None], int]
    origin: Origin = Origin()


class Changeovers(_Fields, ResourceConstraint):
    def shortages(self, values: Values) -> Iterator[tuple[int, int, int, int]]:
        """The positions of two neighbours, the time between them, and the longer time needed."""
        for (_, end, one), (start, _, other) in pairwise(sorted(self.running(values))):
            needed = self.durations.get((self.families[one], self.families[other]), 0)
            if start - end < needed:
                yield one, other, start - end, needed

    def holds(self, values: Values) -> bool:
        return self.are_presences(values) and not any(self.shortages(values))

    def comparisons(self) -> Comparisons:
        times, lengths, _ = super().comparisons()
        pause = max(self.durations.values(), default=0)
        return Comparisons(times, [it._replace(offset=it.offset + pause) for it in lengths])

    def text(self, notation: Notation) -> str:
        families = notation.listed(family or "." for family in self.families)
        return f"changeovers ({self.tasks_text(notation)} family={families})"

    def violation(self, values: Values, notation: Notation) -> str:
        if not self.are_presences(values):
            return super().violation(values, notation)
        starts = [self.task_name(position, notation) for position in range(len(self.tasks))]
        return "; ".join(
            f"{starts[other]} is {gap} after the end of the task at {starts[one]}, but the "
            f"changeover from {self.families[one]} to {self.families[other]} takes {needed}"
            if needed
            else f"the tasks at {starts[one]} and {starts[other]} overlap"
            for one, other, gap, needed in self.shortages(values)
        )
