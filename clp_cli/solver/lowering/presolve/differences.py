"""Reads the rows that put one variable some way above another, always or under a switch."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from clp_cli.solver.control import Control
from clp_cli.solver.lowering.program import Program, Row
from clp_cli.solver.lowering.views import view_of

#: Keeps any sum of a clique's gaps and times within the engine's integers.
LATEST = 10**15
_FEWEST_ROWS = 4
_LARGEST_CLIQUE = 200


class Differences(NamedTuple):
    #: By 0/1 view, and by the earlier and the later variable, the gap when that view is true.
    arcs: dict[int, dict[tuple[int, int], int]]
    #: Those with no switch, as (earlier, later, gap).
    precedences: list[tuple[int, int, int]]
    #: Whether there are rows of any other kind.
    has_others: bool
    #: Rows that ask for one of up to four switches, as their views.
    choices: list[list[int]]


def read_differences(program: Program, control: Control) -> Differences | None:
    """None if there can hardly be any."""
    if max(program.upper, default=0) - min(program.lower, default=0) < 2:
        return None
    matrix = program.matrix
    lengths = list(map(matrix.length, range(matrix.count)))
    if lengths.count(3) + sum(len(row.terms) == 3 for row in program.rows) < _FEWEST_ROWS:
        return None
    short = (Row.of(matrix, row) for row, length in enumerate(lengths) if length <= 4)
    arcs: dict[int, dict[tuple[int, int], int]] = defaultdict(dict)
    precedences, others, has_others = [], [], max(lengths, default=0) > 4
    for place, row in enumerate(chain(short, program.rows)):
        if place % 1024 == 0:
            control.poll()
        found = _arcs(program, row) if 2 <= len(row.terms) <= 3 else []
        if len(row.terms) >= 2 and not found:
            has_others = True
            if len(row.terms) <= 4:
                others.append(row)
        for view, earlier, later, gap in found:
            if view < 0:
                precedences.append((earlier, later, gap))
            else:
                arcs[view][earlier, later] = max(gap, arcs[view].get((earlier, later), gap))
    clauses = (views for row in (others if arcs else ()) for views in _clauses(program, row))
    choices = [views for views in clauses if all(view in arcs for view in views)]
    return Differences(arcs, precedences, has_others, choices)


def _clauses(program: Program, row: Row) -> Iterator[list[int]]:
    """The clauses that a row of 0/1 variables implies, each as views of which one must be true."""
    if all((program.lower[each], program.upper[each]) == (0, 1) for each in row.terms):
        least, most = program.extent(row.terms)
        for sign, is_missed in ((1, least < row.low), (-1, most > row.high)):
            if is_missed:
                yield [view_of(variable, sign * c) for variable, c in row.terms.items()]


def _arcs(program: Program, row: Row) -> list[tuple[int, int, int, int]]:
    """What each side of a row says of a difference, as (view or -1, earlier, later, gap)."""
    lower, upper = program.lower, program.upper
    switch = plus = minus = -1
    for variable, coefficient in row.terms.items():
        if lower[variable] == 0 and upper[variable] == 1:
            switch = variable
        elif upper[variable] > LATEST or lower[variable] < -LATEST:
            return []
        elif coefficient == 1 and plus < 0:
            plus = variable
        elif coefficient == -1 and minus < 0:
            minus = variable
        else:
            return []
    if plus < 0 or minus < 0:
        return []
    weight, found = row.terms.get(switch, 0), []
    if row.has_high:
        view = view_of(switch, weight) if weight else -1
        found.append((view, plus, minus, max(weight, 0) - row.high))
    if row.has_low:
        view = view_of(switch, -weight) if weight else -1
        found.append((view, minus, plus, max(-weight, 0) + row.low))
    return found


def cliques(pairs: Iterable[tuple[int, int]], control: Control) -> Iterator[list[int]]:
    """Covers the pairs greedily. Each must be given in both orders."""
    rivals: dict[int, set[int]] = defaultdict(set)
    listed = list(pairs)
    for first, second in listed:
        rivals[first].add(second)
    covered: dict[int, set[int]] = defaultdict(set)
    for first, second in listed:
        if second in covered[first]:
            continue
        control.poll()
        members, candidates = [first, second], rivals[first] & rivals[second]
        while len(members) < _LARGEST_CLIQUE and (fresh := candidates - covered[first]):
            members.append(min(fresh))
            candidates &= rivals[members[-1]]
        for member in members:
            covered[member].update(members)
        yield members
