"""Groups of distinct values, whether written as ALLDIFF or found among disequalities.

A group of small domains is an at-most-one per value. Wide ones have their bounds moved off taken
values. Both are strengthened by propagators that count values, for as long as those pay.
"""

import heapq
from array import array
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from clp_cli.engine.loader import Loader
from clp_cli.model import AllDifferent, Linear, Origin
from clp_cli.solver.control import Infeasible
from clp_cli.solver.lowering.program import OPEN, Affine, Program, summed
from clp_cli.solver.lowering.scaling import too_large
from clp_cli.solver.lowering.views import negation

_LARGEST_OFFSET = 1 << 60
#: Limits the sum of the members' domain sizes. Groups past it get no value variables.
_MOST_MEMBERSHIPS = 4_000_000
#: The same sum for one group, up to which the LP gets its assignment rows.
_MOST_RELAXED = 10_000
#: In a smaller group, counting values finds little that removing them does not.
_FEWEST_COUNTED = 5


def implied_rows(constraint: AllDifferent) -> list[Linear]:
    return []


def lower(program: Program, constraint: AllDifferent) -> None:
    program.symbols.update(constraint.scope())
    program.distinct.append(
        [
            Affine(program.new_variable(0, 0) if variable is None else variable, 1, offset)
            for variable, offset in constraint.operands
        ]
    )


class ValueLimits(NamedTuple):
    """At most `special.get(value, usual)` members take any one value."""

    members: Sequence[Affine]
    special: Mapping[int, int]
    usual: int

    def scope(self) -> Iterable[int]:
        return (member.variable for member in self.members)

    def post(self, loader: Loader) -> None:
        from clp_cli.engine.propagators.occurrences import Occurrences

        views, offsets = _arrays(self.members)
        values = array("q", sorted(self.special))
        limits = array("q", map(self.special.__getitem__, values))
        Occurrences(loader.engine, views, offsets, values, limits, self.usual)
        if self.usual == 1 and not self.special and len(views) > 2:
            _post_hall_intervals(loader, self.members)


def prepare(program: Program) -> None:
    """After presolve, gives value variables to the groups that can have them."""
    groups = [part for group in program.distinct for part in _overlapping_parts(program, group)]
    groups.sort(key=len, reverse=True)
    program.distinct = []
    for group in groups if program.objective else ():
        _relax(program, group)
    room = _MOST_MEMBERSHIPS
    for group in groups:
        size = _memberships(program, group)
        if (
            size <= room
            and all(program.can_encode(member.variable) for member in group)
            and all(_encode(program, member.variable) for member in group)
        ):
            room -= size
            program.distinct.append(group)
        else:
            program.add_extension(ValueLimits(group, {}, 1))
    for disequality in program.disequalities:
        for variable in disequality.terms:
            if program.upper[variable] - program.lower[variable] > 1:
                _encode(program, variable)


def _overlapping_parts(program: Program, group: list[Affine]) -> list[list[Affine]]:
    """Splits a group where no domain bridges a gap, and brings each part's offsets near zero."""
    spans = [program.span(member) for member in group]
    if len(set(group)) < len(group) or not _fits(spans):
        raise Infeasible
    parts: list[list[int]] = []
    reach = -OPEN
    for place in sorted(range(len(group)), key=spans.__getitem__):
        if spans[place][0] > reach:
            parts.append([])
        parts[-1].append(place)
        reach = max(reach, spans[place][1])
    shifted = []
    for part in parts:
        shift = group[part[0]].offset
        members = [
            Affine(group[at].variable, group[at].sign, group[at].offset - shift)
            for at in sorted(part)
        ]
        if any(abs(member.offset) > _LARGEST_OFFSET for member in members):
            raise too_large(Origin(name="ALLDIFF"))
        shifted += [members] if len(members) > 1 else []
    return shifted


def _memberships(program: Program, group: list[Affine]) -> int:
    return sum(program.upper[variable] - program.lower[variable] + 1 for variable, _, _ in group)


def _relax(program: Program, group: list[Affine]) -> None:
    """Gives the LP the assignment polytope, if most of the members bear on the objective."""
    from clp_cli.solver.lowering.constraints.counting import give_holes

    held = sum(each in program.objective or each in program.encodings for each, _, _ in group)
    if 2 * held <= len(group) or len(group) < 3 or _memberships(program, group) > _MOST_RELAXED:
        return
    takers: dict[int, list[int]] = {}
    for variable, sign, offset in group:
        if not program.is_fixed(variable) and not give_holes(program, variable, Origin()):
            return
        for value in range(program.lower[variable], program.upper[variable] + 1):
            flag = program.equals(variable, value, Origin())
            takers.setdefault(sign * value + offset, []).append(flag)
    for flags in takers.values():
        if len(flags) > 1:
            least = int(len(takers) == len(group))
            program.add_relaxation_row(summed((flag, 1) for flag in flags), least, 1, Origin())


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


def _arrays(group: Sequence[Affine]) -> tuple["array[int]", "array[int]"]:
    views = array("q", [member.view for member in group])
    return views, array("q", [member.offset for member in group])


def _post_hall_intervals(loader: Loader, group: Sequence[Affine]) -> None:
    from clp_cli.engine.propagators.hall_intervals import HallIntervals

    HallIntervals(loader.engine, *_arrays(group))
    mirrored = [Affine(variable, -sign, -offset) for variable, sign, offset in group]
    HallIntervals(loader.engine, *_arrays(mirrored))


def _post_matching(loader: Loader, group: Sequence[Affine]) -> None:
    """Matching pays only where there are fewer than twice as many values as members."""
    trail = loader.trail
    least = min(trail.lower[member.view] + member.offset for member in group)
    span = 1 + max(trail.upper(member.view) + member.offset for member in group) - least
    if span < 2 * len(group):
        from clp_cli.engine.propagators.matching import Matching

        views, offsets = _arrays(
            [member._replace(offset=member.offset - least) for member in group]
        )
        Matching(loader.engine, views, offsets, array("q", [0]) * span, array("q", [1]) * span)


def _reads_bounds(loader: Loader, view: int) -> bool:
    uses, arcs = loader.engine.rows.uses, loader.engine.precedences.leaving
    sides = view, negation(view)
    return any(lists.end[side] > lists.start[side] for lists in (uses, arcs) for side in sides)


def post(loader: Loader, group: list[Affine], *, is_lean: bool) -> None:
    """A lean engine keeps value variables lazily, so it cannot ask for each value to be taken."""
    views, offsets = _arrays(group)
    loader.add_distinct(views, offsets, not is_lean)
    if is_lean or len(group) < _FEWEST_COUNTED or loader.engine.is_infeasible:
        return
    if 2 * sum(_reads_bounds(loader, view) for view in views) >= len(group):
        _post_hall_intervals(loader, group)
    _post_matching(loader, group)
