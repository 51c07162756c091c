"""ELEMENT: clauses for a list of constants or of symbols, and a propagator for anything else."""

from array import array
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from clp_cli.engine.loader import Loader
from clp_cli.engine.propagators.element import Element as ElementPropagator
from clp_cli.engine.propagators.value_clauses import post_lookup, post_pick
from clp_cli.model import Element, Linear, Operand
from clp_cli.model.base import variables_among
from clp_cli.solver.control import Infeasible
from clp_cli.solver.lowering.channels import definitions
from clp_cli.solver.lowering.constraints.counting import (
    give_holes,
    give_literals,
    has_literals,
    width,
)
from clp_cli.solver.lowering.program import OPEN, WIDEST_ENCODED, Affine, Program, negated, summed
from clp_cli.solver.lowering.views import view_of

#: The most clauses for one ELEMENT. Variables up to this width count as symbols wherever they are.
_MOST_CLAUSES = 4000
_FEW_VALUES = 8


def implied_rows(constraint: Element) -> list[Linear]:
    selector, origin = (constraint.selector,), constraint.origin
    return [
        Linear(selector, (1,), ">=", 1, origin),
        Linear(selector, (1,), "<=", len(constraint.entries), origin),
    ]


def bounding_rows(
    constraint: Element, lower: Sequence[int | None], upper: Sequence[int | None]
) -> list[Linear]:
    """The bounds that the result lacks, where all the entries have them."""
    rows = []
    for sign, bounds in ((1, upper), (-1, lower)):
        if bounds[constraint.result] is not None:
            continue
        ends = [
            sign * (bound + offset)
            for variable, offset in constraint.entries
            if (bound := 0 if variable is None else bounds[variable]) is not None
        ]
        if ends and len(ends) == len(constraint.entries):
            rows.append(Linear((constraint.result,), (sign,), "<=", max(ends), constraint.origin))
    return rows


class _Lookup(NamedTuple):
    selector: int
    #: Ascending, and the place in the list that each came from.
    constants: "array[int]"
    places: "array[int]"
    result: int

    def scope(self) -> Iterable[int]:
        return self.selector, self.result

    def post(self, loader: Loader) -> None:
        post_lookup(loader, 2 * self.selector, self.constants, self.places, 2 * self.result)


class _Choice(NamedTuple):
    selector: int
    entries: Sequence[Operand]
    result: int

    def scope(self) -> Iterable[int]:
        return self.selector, self.result, *variables_among(self.entries)

    def post(self, loader: Loader) -> None:
        views, offsets = _arrays(loader, [Operand(None), *self.entries])
        ElementPropagator(loader.engine, 2 * self.selector, views, offsets, 2 * self.result)


class _Pick(NamedTuple):
    #: For each entry, the value variable that selects it.
    flags: Sequence[int]
    entries: Sequence[Operand]
    result: int

    def scope(self) -> Iterable[int]:
        return *self.flags, self.result, *variables_among(self.entries)

    def post(self, loader: Loader) -> None:
        flags = array("q", map(view_of, self.flags))
        post_pick(loader, flags, *_arrays(loader, self.entries), 2 * self.result)


def _arrays(loader: Loader, entries: Sequence[Operand]) -> tuple["array[int]", "array[int]"]:
    zero = loader.trail.zero
    views = array("q", [zero if variable is None else view_of(variable) for variable, _ in entries])
    return views, array("q", [offset for _, offset in entries])


def lower(program: Program, constraint: Element) -> None:
    selector, entries, result, origin = constraint
    spans = _possible_spans(program, constraint)
    if not spans:
        raise Infeasible
    program.restrict(selector, min(spans), max(spans))
    leasts, mosts = zip(*spans.values(), strict=True)
    program.restrict(result, min(leasts), max(mosts))
    if program.is_fixed(selector):
        variable, offset = entries[program.lower[selector] - 1]
        terms = summed([(result, 1)] + ([] if variable is None else [(variable, -1)]))
        program.add_row(terms, offset, offset, origin)
        return
    if _lower_as_clauses(program, constraint, spans):
        return
    if give_holes(program, selector, origin):
        least, _, first, _ = program.encodings[selector]
        flags = {place: first + place - least for place in spans}
        for place in range(min(spans), max(spans)):
            if place not in spans:
                program.restrict(first + place - least, 0, 0)
        if program.objective:
            _relax(program, constraint, {flags[place]: span for place, span in spans.items()})
        if all(entries[place - 1].variable is None for place in spans):
            places = sorted(spans, key=spans.__getitem__)
            constants = array("q", [spans[place][0] for place in places])
            program.add_extension(_Lookup(selector, constants, array("q", places), result))
            return
        if width(program, result) > WIDEST_ENCODED:
            _tie_by_rows(program, constraint, flags)
    # An entry that cannot match may have any offset, so one that fits 64 bits stands in for it.
    unmatched = Operand(None, program.upper[result] + 1)
    usable = [entry if place in spans else unmatched for place, entry in enumerate(entries, 1)]
    program.add_extension(_Choice(selector, usable, result))


def _lower_as_clauses(
    program: Program, constraint: Element, spans: dict[int, tuple[int, int]]
) -> bool:
    """Where values are only labels, bounds say little, and clauses on them learn more."""
    selector, entries, result, origin = constraint
    index, places = _index_behind(program, selector, spans)
    variables = {result, *variables_among([entries[place - 1] for place in places.values()])}
    widest = max(width(program, variable) for variable in variables)
    size = 2 * len(places) * (widest + 1)
    is_symbolic = all(
        variable in program.symbols or has_literals(program, variable) or widest <= _FEW_VALUES
        for variable in variables - {result}
    )
    if not (is_symbolic and len(variables) > 1 and size <= min(_MOST_CLAUSES, program.clause_room)):
        return False
    if not give_holes(program, index, origin):
        return False
    if not all(give_literals(program, variable, origin) for variable in sorted(variables)):
        return False
    program.clause_room -= size
    flags = {program.equals(index, value, origin): place for value, place in places.items()}
    for value in range(program.lower[index], program.upper[index] + 1):
        if value not in places:
            program.restrict(program.equals(index, value, origin), 0, 0)
    if program.objective:
        _relax(program, constraint, {flag: spans[place] for flag, place in flags.items()})
    program.add_extension(_Pick(list(flags), [entries[at - 1] for at in flags.values()], result))
    return True


def _index_behind(
    program: Program, selector: int, places: Collection[int]
) -> tuple[int, dict[int, int]]:
    """The variable that a selector is a multiple of, or itself; and the place for each value."""
    for terms, constant in definitions(program, selector):
        if len(terms) == 1:
            ((index, stride),) = terms.items()
            values = range(program.lower[index], program.upper[index] + 1)
            reached = {v: stride * v + constant for v in values if stride * v + constant in places}
            if reached:
                return index, reached
    return selector, {place: place for place in places}


def _possible_spans(program: Program, constraint: Element) -> dict[int, tuple[int, int]]:
    """By place that the selector could take, the bounds that it would put on the result."""
    selector, entries, result, _ = constraint
    floor, ceiling = program.lower[result], program.upper[result]
    spans = {}
    for place in range(
        max(1, program.lower[selector]), min(len(entries), program.upper[selector]) + 1
    ):
        variable, offset = entries[place - 1]
        least, most = (
            (offset, offset) if variable is None else program.span(Affine(variable, 1, offset))
        )
        if selector == result:
            floor = ceiling = place
        if least <= ceiling and floor <= most:
            spans[place] = (max(least, floor), min(most, ceiling))
    return spans


def _relax(program: Program, constraint: Element, spans: dict[int, tuple[int, int]]) -> None:
    """For the LP: the result lies between the selected entry's bounds. `spans` are by flag."""
    is_exact = all(least == most for least, most in spans.values())
    for side in (0,) if is_exact else (0, 1):
        base = min(span[side] for span in spans.values())
        terms = summed([(constraint.result, 1), *((f, base - s[side]) for f, s in spans.items())])
        if len(terms) > 1:
            low, high = (base, base) if is_exact else (-OPEN, base) if side else (base, OPEN)
            program.add_relaxation_row(terms, low, high, constraint.origin)


def _tie_by_rows(program: Program, constraint: Element, flags: dict[int, int]) -> None:
    """These become arcs, whose cycles are refuted at once instead of crossing a wide domain."""
    for place, flag in flags.items():
        variable, offset = constraint.entries[place - 1]
        if variable is not None:
            terms = summed([(constraint.result, 1), (variable, -1)])
            program.add_implication(flag, 1, terms, offset, constraint.origin)
            program.add_implication(flag, 1, negated(terms), -offset, constraint.origin)
