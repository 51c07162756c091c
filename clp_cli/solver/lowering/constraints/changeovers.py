"""Lowers changeovers: to a longer arc for each order of two tasks, and a rule for neighbours."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import permutations, repeat
from typing import NamedTuple

from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.loader import Loader
from clp_cli.engine.propagators.resources.changeovers import Neighbours, least_gaps
from clp_cli.engine.propagators.resources.orders import post_arcs
from clp_cli.engine.propagators.resources.tasks import Tasks
from clp_cli.model import Changeovers
from clp_cli.solver.lowering.constraints.cumulative import fields_of, variables_of, view_or_none
from clp_cli.solver.lowering.constraints.task_orders import ONE, Interval, Orders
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
    ) -> "SetupTable":
        """Of the changeovers among some families. Any that is too long to count is cut down."""
        kept = [(pair, time) for pair, time in durations.items() if time]
        kept = [(pair, time) for pair, time in kept if pair[0] in families and pair[1] in families]
        named = dict.fromkeys(family for pair, _ in kept for family in pair)
        numbers = {family: number for number, family in enumerate(named, 1)}
        size = len(numbers) + 1
        table = ints(size * size, 0)
        for (earlier, later), time in kept:
            table[size * numbers[earlier] + numbers[later]] = min(time, LARGEST_BOUND)
        return cls(numbers, table)


def add_changeovers(program: Program, every: Sequence[Interval], constraint: Changeovers) -> None:
    """For the intervals of its tasks, which something else keeps from overlapping."""
    _, families, durations, origin = constraint
    if max(durations.values(), default=0) > LARGEST_BOUND:
        raise too_large(origin)
    kept = [at for at, it in enumerate(every) if it.duration.offset and it.demand.offset]
    intervals = [every[at]._replace(demand=ONE) for at in kept]
    table = SetupTable.of(durations, {families[at] for at in kept})
    if not table.numbers:
        return
    numbers = to_ints(table.numbers.get(families[at], 0) for at in kept)
    size, shortest = table.size, ints(table.size, LARGEST_BOUND)
    for it, number in zip(intervals, numbers, strict=True):
        shortest[number] = min(shortest[number], it.duration.offset)
    if size <= _MOST_FAMILIES:
        gaps = to_ints(least_gaps(table.durations, shortest))
    else:
        gaps = to_ints(map(min, table.durations, repeat(min(shortest))))
    views = Orders.of(program).tables(intervals if len(intervals) <= _MOST_ORDERED else ())
    arcs, is_covered = to_ints(()), len(views[0]) > 0
    for one, other in permutations(range(len(intervals) if is_covered else 0), 2):
        earlier, later = intervals[one], intervals[other]
        view, pair = views[0][len(intervals) * other + one], size * numbers[one] + numbers[other]
        if table.durations[pair] and earlier.start != later.start:
            is_covered &= view >= 0 and gaps[pair] == table.durations[pair]
            if view >= 0 and gaps[pair]:
                gap = gaps[pair] + earlier.end.offset - later.start.offset
                arcs.extend((view_or_none(earlier.end), view_or_none(later.start), gap, view))
    tables = [] if is_covered else [table.durations, gaps]
    tables += [to_ints(it for row in range(size) for it in own[row::size]) for own in tables]
    program.add_extension(_Changeovers(fields_of(intervals), numbers, size, arcs, views, tables))


class _Changeovers(NamedTuple):
    fields: Ints
    families: Ints
    family_count: int
    #: As `post_arcs` takes them: what must pass between two tasks in order, whatever is between.
    arcs: Ints
    #: As from `Orders.tables`, or empty.
    views: tuple[Ints, Ints]
    #: Unless the arcs say it all: the changeovers and those least gaps, forward and then backward.
    tables: list[Ints]

    def scope(self) -> Iterable[int]:
        return variables_of(self.fields)

    def post(self, loader: Loader) -> None:
        post_arcs(loader, self.arcs)
        tasks = Tasks(loader.trail, self.fields)
        for side, own in enumerate((tasks, tasks.mirrored()) if self.tables else ()):
            tables = self.tables[2 * side : 2 * side + 2]
            Neighbours(
                loader.engine, own, self.views[side], self.families, self.family_count, *tables
            )
