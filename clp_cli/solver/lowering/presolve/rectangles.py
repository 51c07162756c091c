"""Finds rectangles that rows keep apart: of each two, one is left of, or below, the other.

Those that a vertical line crosses must fit one above another, and likewise across. So each axis is
a cumulative resource (Aggoun and Beldiceanu, 1993), which the engine gets beside the rows.
"""

from collections import defaultdict
from collections.abc import Sequence

from clp_cli.model import Operand, Origin
from clp_cli.solver.control import Control
from clp_cli.solver.lowering.constraints.cumulative import add_resource
from clp_cli.solver.lowering.constraints.task_orders import ONE, interval_at
from clp_cli.solver.lowering.presolve.differences import LATEST, Differences, cliques
from clp_cli.solver.lowering.program import Program

_FEWEST_RECTANGLES = 4
_MOST_GROUPS = 50

#: The earlier variable, the later one, and the gap.
Arc = tuple[int, int, int]


def find_rectangles(program: Program, control: Control, differences: Differences) -> None:
    ways = [
        [(*pair, gap) for view in views for pair, gap in differences.arcs[view].items()]
        for views in differences.choices
    ]
    ways = [arcs for arcs in ways if len(arcs) <= 4 and all(0 < gap <= LATEST for *_, gap in arcs)]
    partners = _partners(ways)
    # A rectangle goes by its variable that has the lower number, and that is taken for its x.
    apart: dict[tuple[int, int], list[Arc]] = {}
    for arcs in ways:
        ends = {(start, end) for start, end, _ in arcs if start in partners and end in partners}
        names = {min(each, partners[each]) for pair in ends for each in pair}
        is_aligned = all((start < partners[start]) == (end < partners[end]) for start, end in ends)
        if len(names) == 2 and len(ends) == len(arcs) and is_aligned:
            first, second = sorted(names)
            apart[first, second] = apart[second, first] = arcs
    groups = (group for group in cliques(apart, control) if len(group) >= _FEWEST_RECTANGLES)
    for group, _ in zip(groups, range(_MOST_GROUPS), strict=False):
        sizes: dict[int, int] = {}
        for start, _, gap in (arc for a in group for b in group if a < b for arc in apart[a, b]):
            sizes[start] = min(gap, sizes.get(start, gap))
        xs = [x for x in group if x in sizes and partners[x] in sizes]
        ys = [partners[x] for x in xs]
        for along, across in ((xs, ys), (ys, xs)) if len(xs) >= _FEWEST_RECTANGLES else ():
            intervals = [
                interval_at(Operand(start), sizes[start], sizes[other], ONE)
                for start, other in zip(along, across, strict=True)
            ]
            room = _room(program, across, sizes, differences.precedences)
            count = len(program.extensions)
            add_resource(program, intervals, room, Origin(), is_implied=True)
            program.redundant += program.extensions[count:]
            del program.extensions[count:]


def _partners(ways: Sequence[Sequence[Arc]]) -> dict[int, int]:
    """Pairs each variable with the one other that comes with it in every choice of four."""
    seen_with: dict[int, set[int]] = {}
    for arcs in ways:
        variables = {variable for arc in arcs for variable in arc[:2]}
        for variable in variables if len(variables) == 4 else ():
            seen_with[variable] = seen_with.get(variable, variables) & variables
    return {
        variable: other
        for variable, others in seen_with.items()
        for other in others - {variable}
        if len(others) == 2 and seen_with[other] == others
    }


def _room(
    program: Program, starts: Sequence[int], sizes: dict[int, int], precedences: Sequence[Arc]
) -> Operand:
    """The length that they span: up to a variable beyond them all, or else to a constant."""
    bottom = min(program.lower[start] for start in starts)
    beyond: dict[int, set[int]] = defaultdict(set)
    for earlier, later, gap in precedences:
        if earlier in sizes and gap >= sizes[earlier]:
            beyond[later].add(earlier)
    top = max(program.upper[start] + sizes[start] for start in starts)
    for variable, passed in beyond.items():
        if passed.issuperset(starts) and program.lower[variable] < top:
            program.restrict(variable, bottom, program.upper[variable])
            return Operand(variable, -bottom)
    return Operand(None, top - bottom)
