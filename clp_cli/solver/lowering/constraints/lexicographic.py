"""LEXICO: a propagator, or on wide domains a chain of conditional rows."""

from array import array
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from clp_cli.engine.loader import Loader
from clp_cli.engine.propagators.lexicographic import Lexicographic as LexicographicPropagator
from clp_cli.model import Lexicographic, Linear, Origin
from clp_cli.solver.lowering.constraints.counting import width
from clp_cli.solver.lowering.partition import Partition
from clp_cli.solver.lowering.program import OPEN, WIDEST_ENCODED, Program


def deciding_pairs(constraint: Lexicographic) -> list[tuple[int, int]]:
    """The places that can decide the order: not those whose sides earlier ties make equal."""
    tied = Partition()
    return [
        pair for pair in zip(constraint.left, constraint.right, strict=True) if tied.join(*pair)
    ]


def implied_rows(constraint: Lexicographic) -> list[Linear]:
    pairs = deciding_pairs(constraint)
    rhs = -1 if constraint.strict and len(pairs) <= 1 else 0
    first = pairs[0] if pairs else ()
    return [Linear(first, (1, -1)[: len(first)], "<=", rhs, constraint.origin)]


class Order(NamedTuple):
    pairs: Sequence[tuple[int, int]]
    is_strict: bool

    def scope(self) -> Iterable[int]:
        return (variable for pair in self.pairs for variable in pair)

    def post(self, loader: Loader) -> None:
        left, right = (array("q", [2 * pair[side] for pair in self.pairs]) for side in (0, 1))
        LexicographicPropagator(loader.engine, left, right, self.is_strict)


def lower(program: Program, constraint: Lexicographic) -> None:
    pairs, origin = deciding_pairs(constraint), constraint.origin
    if len(pairs) <= 1:
        terms = {pairs[0][0]: 1, pairs[0][1]: -1} if pairs else {}
        program.add_row(terms, -OPEN, -int(constraint.strict), origin)
    elif any(width(program, variable) > WIDEST_ENCODED for pair in pairs for variable in pair):
        _chain(program, pairs, constraint.strict, origin)
    else:
        program.add_extension(Order(pairs, constraint.strict))
        program.add_relaxation_row({pairs[0][0]: 1, pairs[0][1]: -1}, -OPEN, 0, origin)


def _chain(program: Program, pairs: list[tuple[int, int]], is_strict: bool, origin: Origin) -> None:
    """These rows become arcs, whose cycles are refuted at once instead of crossing the domains."""
    is_tied = program.new_variable(1, 1)
    for left, right in pairs:
        is_less, stays_tied = program.new_boolean(), program.new_boolean()
        program.add_row({is_tied: -1, is_less: 1, stays_tied: 1}, 0, 0, origin)
        program.add_implication(is_tied, 1, {left: 1, right: -1}, 0, origin)
        program.add_implication(is_less, 1, {left: 1, right: -1}, -1, origin)
        program.add_implication(stays_tied, 1, {left: -1, right: 1}, 0, origin)
        is_tied = stays_tied
    if is_strict:
        program.restrict(is_tied, 0, 0)
