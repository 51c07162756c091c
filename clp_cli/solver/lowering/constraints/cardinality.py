"""GCC: a row per limited value, with a matching to reason about several values at once."""

from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from clp_cli.engine.loader import Loader
from clp_cli.engine.propagators.matching import Matching
from clp_cli.model import Cardinality, Extensional, Linear
from clp_cli.solver.control import Infeasible
from clp_cli.solver.lowering.constraints import extensional
from clp_cli.solver.lowering.constraints.all_different import ValueLimits
from clp_cli.solver.lowering.constraints.counting import (
    WIDEST_FOR_HOLES,
    give_holes,
    weight_taking,
    width,
)
from clp_cli.solver.lowering.program import WIDEST_ENCODED, Affine, Program
from clp_cli.solver.lowering.views import view_of

#: By value, the least and the most variables that may take it.
Limits = dict[int, tuple[int, int]]

#: A matching is worth trying from this many limited values on.
_FEWEST_MATCHED = 3
#: From this many on, the counts also get a row for their total, at a variable per value.
_FEWEST_TOTALLED = 3


def _limits(constraint: Cardinality) -> tuple[Limits, int]:
    """The limits on the listed values, and how often an unlisted value can still be taken."""
    size = len(constraint.variables)
    limits: Limits = {}
    for value, least, most in constraint.counts:
        old_least, old_most = limits.get(value, (0, size))
        limits[value] = (max(old_least, least), min(old_most, most))
    spare = size - sum(least for least, _ in limits.values())
    others = spare if constraint.others_most is None else min(spare, constraint.others_most)
    if spare < 0 or any(least > most for least, most in limits.values()):
        raise Infeasible
    return limits, max(0, others)


def implied_rows(constraint: Cardinality) -> list[Linear]:
    """Bounds, when only the listed values can be taken."""
    limits, others = _limits(constraint)
    if others > 0:
        return []
    least, most = min(limits, default=1), max(limits, default=0)
    return [
        Linear((variable,), (sign,), "<=", bound, constraint.origin)
        for variable in constraint.variables
        for sign, bound in ((1, most), (-1, -least))
    ]


class _Assignment(NamedTuple):
    variables: Sequence[int]
    least_value: int
    #: By value, from the least on.
    limits: Sequence[tuple[int, int]]

    def scope(self) -> Iterable[int]:
        return self.variables

    def post(self, loader: Loader) -> None:
        views = array("q", map(view_of, self.variables))
        leasts, mosts = (array("q", side) for side in zip(*self.limits, strict=True))
        Matching(loader.engine, views, array("q", [-self.least_value]) * len(views), leasts, mosts)


def lower(program: Program, constraint: Cardinality) -> None:
    variables, origin = constraint.variables, constraint.origin
    limits, others = _limits(constraint)
    if not variables:
        return
    if others == 0:
        for variable in variables:
            program.restrict(variable, min(limits, default=1), max(limits, default=0))
    least_value = min(program.lower[variable] for variable in variables)
    span = 1 + max(program.upper[variable] for variable in variables) - least_value
    weights = Counter(variables)
    is_narrow = span <= min(
        WIDEST_ENCODED, max(WIDEST_FOR_HOLES, 8 * len(limits), 2 * len(weights))
    )
    if is_narrow:
        for variable in weights:
            if width(program, variable) > 1:
                give_holes(program, variable, origin)
        values = range(least_value, least_value + span)
        counted = _tightened(limits, values, others, len(variables))
    else:
        counted = {value: sides for value, sides in limits.items() if sides[0] > 0}
        _limit_wide(program, constraint, limits, others)
    limited = _add_rows(program, constraint, counted, is_complete=is_narrow)
    has_holes = all(each in program.encodings or program.is_fixed(each) for each in weights)
    if is_narrow and has_holes and limited >= _FEWEST_MATCHED:
        program.add_extension(_Assignment(variables, least_value, list(counted.values())))


def _add_rows(
    program: Program, constraint: Cardinality, limits: Limits, *, is_complete: bool
) -> int:
    """Returns how many values got a row. `is_complete` says that no other value can be taken."""
    size, origin = len(constraint.variables), constraint.origin
    weights = Counter(constraint.variables).items()
    spare = size - sum(least for least, _ in limits.values())
    # Without a row of its own, a value still cannot take what the others' rows need.
    limited = {
        value: (least, most)
        for value, (least, most) in limits.items()
        if least or most < spare or not most
    }
    # Where several counts can vary, they get variables, so that one's excess limits the rest.
    has_total = sum(least < most for least, most in limited.values()) >= _FEWEST_TOTALLED
    counts = []
    for value, (least, most) in limited.items():
        terms, constant = weight_taking(program, weights, value, origin)
        if has_total:
            counts.append(program.new_variable(least, most))
            program.add_row(terms | {counts[-1]: -1}, -constant, -constant, origin)
        else:
            program.add_row(terms, least - constant, most - constant, origin)
    if has_total:
        least_total = size if is_complete and len(limited) == len(limits) else 0
        program.add_row(dict.fromkeys(counts, 1), least_total, size, origin)
    return len(limited)


def _tightened(limits: Limits, values: range, others: int, size: int) -> Limits:
    """Limits on each of the values that can be taken, given that the counts add up to `size`."""
    if any(least > 0 and value not in values for value, (least, _) in limits.items()):
        raise Infeasible
    given = {value: limits.get(value, (0, others)) for value in values}
    spare = size - sum(least for least, _ in given.values())
    surplus = sum(most for _, most in given.values()) - size
    if surplus < 0:
        raise Infeasible
    return {
        value: (max(least, most - surplus), min(most, least + spare))
        for value, (least, most) in given.items()
    }


def _limit_wide(program: Program, constraint: Cardinality, limits: Limits, others: int) -> None:
    variables = constraint.variables
    for variable, weight in Counter(variables).items():
        # Stepping its bound past one unlisted value at a time would never end.
        if weight > others:
            allowed = frozenset((value,) for value, (_, most) in limits.items() if most >= weight)
            extensional.lower(program, Extensional((variable,), allowed, constraint.origin))
    least = min(program.lower[variable] for variable in variables)
    greatest = max(program.upper[variable] for variable in variables)
    mosts = {value: most for value, (_, most) in limits.items() if least <= value <= greatest}
    members = [Affine(variable) for variable in variables]
    program.add_extension(ValueLimits(members, mosts, others or len(variables)))
    if max([others, *mosts.values()]) == 1:
        program.distinct.append(members)
