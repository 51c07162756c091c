"""Groups of distinct values, whether written as ALLDIFF or found among disequalities."""

import heapq
from array import array
from itertools import combinations

from clp_cli.engine.loader import Loader
from clp_cli.model import AllDifferent, Linear, Origin
from clp_cli.solver.control import Infeasible
from clp_cli.solver.program import Affine, Disequality, Program, summed

#: The most memberships of value variables in groups. Past it, pairs get a propagator each.
_MOST_MEMBERSHIPS = 4_000_000
_LARGEST_OFFSET = 1 << 60


def implied_rows(constraint: AllDifferent) -> list[Linear]:
    return []


def lower(program: Program, constraint: AllDifferent) -> None:
    program.distinct.append(
        [
            Affine(program.new_variable(0, 0) if variable is None else variable, 1, offset)
            for variable, offset in constraint.operands
        ]
    )


def prepare(program: Program) -> None:
    """After presolve, gives value variables to the groups that can have them."""
    groups, program.distinct = sorted(program.distinct, key=len, reverse=True), []
    room = _MOST_MEMBERSHIPS
    for group in groups:
        spans = [program.span(member) for member in group]
        if len(set(group)) < len(group) or not _fits(spans):
            raise Infeasible
        size = sum(most - least + 1 for least, most in spans)
        is_small = size <= room and all(abs(member.offset) < _LARGEST_OFFSET for member in group)
        if is_small and all(_encode(program, member.variable) for member in group):
            room -= size
            program.distinct.append(group)
            continue
        for first, second in combinations(group, 2):
            terms = summed([(first.variable, first.sign), (second.variable, -second.sign)])
            program.disequalities.append(Disequality(terms, second.offset - first.offset, Origin()))
    for disequality in program.disequalities:
        for variable in disequality.terms:
            if program.upper[variable] - program.lower[variable] > 1:
                _encode(program, variable)


def _encode(program: Program, variable: int) -> bool:
    if variable not in program.encodings and program.can_encode(variable):
        program.encode(variable, is_private=True)
    return variable in program.encodings


def _fits(spans: list[tuple[int, int]]) -> bool:
    """Whether intervals can take distinct values: give each value to the one that ends first."""
    waiting = sorted(spans, reverse=True)
    ends: list[int] = []
    value = 0
    while waiting or ends:
        if not ends:
            value = waiting[-1][0]
        while waiting and waiting[-1][0] <= value:
            heapq.heappush(ends, waiting.pop()[1])
        if heapq.heappop(ends) < value:
            return False
        value += 1
    return True


def post(loader: Loader, group: list[Affine], *, is_lean: bool) -> None:
    """A lean engine keeps value variables lazily, so it cannot ask for each value to be taken."""
    views = array("q", [member.view for member in group])
    offsets = array("q", [member.offset for member in group])
    loader.add_distinct(views, offsets, not is_lean)
