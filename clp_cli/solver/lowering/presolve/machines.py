"""Finds machines written as big-M rows: sets of tasks of which each two come in either order.

The rows stay. The engine also gets the rules that reason on a whole machine.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from clp_cli.engine.loader import Loader
from clp_cli.solver.control import Control
from clp_cli.solver.lowering.program import Program, Row

_FEWEST_TASKS = 4
_MOST_TASKS = 200
#: Keeps any sum of a machine's durations and times within the engine's integers.
_LATEST = 10**15


class Order(NamedTuple):
    """When the 0/1 view is true, one variable is at least `gap` above another."""

    view: int
    gap: int


class Machines(NamedTuple):
    #: By the earlier and the later start variable.
    orders: dict[tuple[int, int], Order]
    #: For each machine, the duration of each start variable's task.
    machines: list[dict[int, int]]
    #: If the machines and plain precedences are the whole program, those as (earlier, later, gap).
    precedences: list[tuple[int, int, int]] | None

    def scope(self) -> Iterable[int]:
        ends = (variable for arc in self.precedences or () for variable in arc[:2])
        starts = (start for start, _ in self.orders)
        return {*ends, *starts, *(order.view >> 1 for order in self.orders.values())}

    def post(self, loader: Loader) -> None:
        from clp_cli.solver.lowering.constraints.cumulative import post_machine

        for durations in self.machines:
            pairs = ((earlier, later) for later in durations for earlier in durations)
            views = [self.orders[pair].view if pair in self.orders else -1 for pair in pairs]
            post_machine(loader, durations, views)


def whole_shop(program: Program) -> Machines | None:
    """The machines, if the program is nothing but they and precedences."""
    found = (part for part in program.extensions if isinstance(part, Machines))
    return next((part for part in found if part.precedences is not None), None)


def find_machines(program: Program, control: Control) -> None:
    if max(program.upper, default=0) - min(program.lower, default=0) < 2:
        return
    matrix = program.matrix
    lengths = list(map(matrix.length, range(matrix.count)))
    if lengths.count(3) + sum(len(row.terms) == 3 for row in program.rows) < _FEWEST_TASKS:
        return
    short = (Row.of(matrix, row) for row, length in enumerate(lengths) if length <= 3)
    arcs: dict[int, dict[tuple[int, int], int]] = defaultdict(dict)
    precedences, has_others = [], max(lengths, default=0) > 3
    for place, row in enumerate(chain(short, program.rows)):
        if place % 1024 == 0:
            control.poll()
        found = list(_arcs(program, row)) if 2 <= len(row.terms) <= 3 else []
        has_others |= len(row.terms) >= 2 and not found
        for view, earlier, later, gap in found:
            if view < 0:
                precedences.append((earlier, later, gap))
            else:
                arcs[view][earlier, later] = max(gap, arcs[view].get((earlier, later), gap))
    orders = {
        (earlier, later): Order(view, gap)
        for view, own in arcs.items()
        for (earlier, later), gap in own.items()
        if 0 < gap <= _LATEST and 0 < arcs.get(view ^ 1, {}).get((later, earlier), 0) <= _LATEST
    }
    machines = list(_cliques(orders, control))
    if any(len(durations) >= _FEWEST_TASKS for durations in machines):
        is_alone = not (program.disequalities or program.distinct or program.extensions)
        is_whole = is_alone and len(orders) == len(arcs) and not has_others
        program.add_extension(Machines(orders, machines, precedences if is_whole else None))


def _arcs(program: Program, row: Row) -> Iterator[tuple[int, int, int, int]]:
    """What each side of a row says of a difference, as (view or -1, earlier, later, gap)."""
    lower, upper = program.lower, program.upper
    switches = [v for v in row.terms if lower[v] == 0 and upper[v] == 1]
    times = sorted((c, v) for v, c in row.terms.items() if v not in switches)
    if [c for c, _ in times] != [-1, 1] or any(
        max(upper[v], -lower[v]) > _LATEST for _, v in times
    ):
        return
    (_, minus), (_, plus) = times
    sides = [(1, row.high, plus, minus)] * row.has_high + [
        (-1, -row.low, minus, plus)
    ] * row.has_low
    for sign, rhs, earlier, later in sides:
        weight = sign * row.terms[switches[0]] if switches else 0
        view = 2 * switches[0] + (weight < 0) if switches else -1
        yield view, earlier, later, max(weight, 0) - rhs


def _cliques(orders: dict[tuple[int, int], Order], control: Control) -> Iterator[dict[int, int]]:
    """Covers the pairs greedily. A task lasts for the least gap that it leaves to any other."""
    rivals: dict[int, set[int]] = defaultdict(set)
    for earlier, later in orders:
        rivals[earlier].add(later)
    covered: dict[int, set[int]] = defaultdict(set)
    for first, second in orders:
        if second in covered[first]:
            continue
        control.poll()
        members, candidates = [first, second], rivals[first] & rivals[second]
        while len(members) < _MOST_TASKS and (fresh := candidates - covered[first]):
            members.append(min(fresh))
            candidates &= rivals[members[-1]]
        for member in members:
            covered[member].update(members)
        yield {a: min(orders[a, b].gap for b in members if b != a) for a in members}
