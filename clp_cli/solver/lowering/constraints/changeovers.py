"""Lowers changeovers: to a longer arc for each order of two tasks, and a rule for neighbours."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import permutations, repeat
from typing import NamedTuple

from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.loader import Loader
from clp_cli.engine.propagators.resources.changeovers import Neighbours, least_gaps
from clp_cli.model import Changeovers, Cumulative, Linear
from clp_cli.solver.lowering.constraints import cumulative
from clp_cli.solver.lowering.constraints.task_orders import ONE, Interval, Orders, view_of
from clp_cli.solver.lowering.domains import LARGEST_BOUND
from clp_cli.solver.lowering.program import Program, to_ints
from clp_cli.solver.lowering.scaling import too_large

#: Beyond these, the tables of orders and the closure of the changeovers would take too long.
_MOST_ORDERED = 300
_MOST_FAMILIES = 300


class SetupTable(NamedTuple):
    #: From 1 on. All the families that no changeover involves are 0.
    numbers: dict[str | None, int]
    #: At `size * earlier + later`.
    durations: Ints

    @property
    def size(self) -> int:
        return len(self.numbers) + 1

    @classmethod
    def of(
        cls,
        durations: Mapping[tuple[str | None, str | None], int],
        families: Collection[str | None],
        unit: int = 1,
    ) -> "SetupTable":
        """Of the changeovers among some families. Any that is too long to count is cut down."""
        kept = [(pair, time) for pair, time in durations.items() if time]
        kept = [(pair, time) for pair, time in kept if pair[0] in families and pair[1] in families]
        named = dict.fromkeys(family for pair, _ in kept for family in pair)
        numbers = {family: number for number, family in enumerate(named, 1)}
        size = len(numbers) + 1
        table = ints(size * size, 0)
        for (earlier, later), time in kept:
            table[size * numbers[earlier] + numbers[later]] = min(time // unit, LARGEST_BOUND)
        return cls(numbers, table)


def implied_rows(constraint: Changeovers) -> list[Linear]:
    return cumulative.implied_rows(Cumulative(constraint.tasks, origin=constraint.origin))


def lower(program: Program, constraint: Changeovers) -> None:
    tasks, families, durations, origin = constraint
    if max(durations.values(), default=0) > LARGEST_BOUND:
        raise too_large(origin)
    every = zip(
        [cumulative.interval_of(program, task, origin) for task in tasks], families, strict=True
    )
    kept = [(it, family) for it, family in every if it.duration.offset and it.demand.offset]
    intervals, families = (
        [it._replace(demand=ONE) for it, _ in kept],
        [family for _, family in kept],
    )
    cumulative.add_resource(program, intervals, ONE, cumulative.Rules(), origin)
    add_changeovers(program, intervals, families, SetupTable.of(durations, set(families)))


def add_changeovers(
    program: Program,
    intervals: Sequence[Interval],
    families: Sequence[str | None],
    table: SetupTable,
) -> None:
    """For jobs of fixed, positive durations, which are already kept from overlapping."""
    numbers = to_ints(table.numbers.get(family, 0) for family in families)
    shortest = ints(table.size, LARGEST_BOUND)
    for it, number in zip(intervals, numbers, strict=True):
        shortest[number] = min(shortest[number], it.duration.offset)
    if table.size <= _MOST_FAMILIES:
        gaps = to_ints(least_gaps(table.durations, shortest))
    else:
        gaps = to_ints(map(min, table.durations, repeat(min(shortest))))
    views = Orders.of(program).tables(intervals if len(intervals) <= _MOST_ORDERED else ())
    program.add_extension(_Changeovers(intervals, numbers, table, gaps, views))


class _Changeovers(NamedTuple):
    intervals: Sequence[Interval]
    families: Ints
    table: SetupTable
    #: What must pass between two tasks, whatever comes between them.
    gaps: Ints
    #: As from `Orders.tables`, or empty.
    views: tuple[Ints, Ints]

    def scope(self) -> Iterable[int]:
        return cumulative.variables_of(self.intervals)

    def post(self, loader: Loader) -> None:
        zero, size = loader.trail.zero, self.table.size
        is_covered = len(self.views[0]) > 0
        for earlier, later, view, pair in self._orders():
            gap = self.gaps[pair]
            is_covered &= view >= 0 and gap == self.table.durations[pair]
            if view >= 0 and gap:
                gap += earlier.end.offset - later.start.offset
                tail, head = view_of(earlier.end, zero), view_of(later.start, zero)
                loader.add_arc(tail, head, gap, view, 1 - (view & 1))
        if not is_covered:
            tasks, tables = (
                cumulative.tasks_of(loader, self.intervals),
                (self.table.durations, self.gaps),
            )
            turned = [to_ints(it for row in range(size) for it in t[row::size]) for t in tables]
            Neighbours(loader.engine, tasks, self.views[0], self.families, size, *tables)
            Neighbours(loader.engine, tasks.mirrored(), self.views[1], self.families, size, *turned)

    def _orders(self) -> Iterator[tuple[Interval, Interval, int, int]]:
        """Two jobs that need a changeover, the view of that order, and the changeover's place."""
        intervals, views = self.intervals, self.views[0]
        for one, other in permutations(range(len(intervals) if views else 0), 2):
            pair = self.table.size * self.families[one] + self.families[other]
            if self.table.durations[pair] and intervals[one].start != intervals[other].start:
                yield intervals[one], intervals[other], views[len(intervals) * other + one], pair
