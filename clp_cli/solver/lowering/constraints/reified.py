"""REIFY, as a pair of implications, or for small equations as clauses on value variables."""

from collections.abc import Iterable
from typing import NamedTuple

from clp_cli.engine.loader import Loader
from clp_cli.engine.propagators.value_clauses import post_pairing
from clp_cli.model import Linear, Origin, Reified
from clp_cli.solver.lowering.constraints.counting import WIDEST_FOR_HOLES, give_holes, width
from clp_cli.solver.lowering.program import Affine, Disequality, Program, Terms, negated, summed
from clp_cli.solver.lowering.scaling import integer_row

#: Up to this width, `x = y` takes three clauses per value, and passes holes between the two.
_WIDEST_PAIRED = 32


class _Pairing(NamedTuple):
    """`equal` says that one view is another plus `gap`."""

    equal: int
    first: int
    second: int
    gap: int

    def scope(self) -> Iterable[int]:
        return self.equal, self.first >> 1, self.second >> 1

    def post(self, loader: Loader) -> None:
        post_pairing(loader, 2 * self.equal, self.first, self.second, self.gap)


def implied_rows(constraint: Reified) -> list[Linear]:
    control, origin = (constraint.control,), constraint.origin
    return [Linear(control, (1,), ">=", 0, origin), Linear(control, (1,), "<=", 1, origin)]


def lower(program: Program, constraint: Reified) -> None:
    control, origin = constraint.control, constraint.origin
    program.restrict(control, 0, 1)
    row = integer_row(constraint.row._replace(origin=origin))
    if isinstance(row, Disequality):
        equal = _equality(program, row.terms, row.rhs, origin)
        program.add_row(summed([(control, 1), (equal, 1)]), 1, 1, origin)
    elif row.low > row.high:
        program.restrict(control, 0, 0)
    elif row.low == row.high:
        equal = _equality(program, row.terms, row.low, origin)
        program.add_row(summed([(control, 1), (equal, -1)]), 0, 0, origin)
    elif row.has_high:
        program.add_equivalence(control, row.terms, row.high, origin)
    elif row.has_low:
        program.add_equivalence(control, negated(row.terms), -row.low, origin)
    else:
        program.restrict(control, 1, 1)


def _equality(program: Program, terms: Terms, value: int, origin: Origin) -> int:
    if len(terms) == 1:
        ((variable, sign),) = terms.items()
        if width(program, variable) <= WIDEST_FOR_HOLES:
            return program.equals(variable, sign * value, origin)
    least, most = program.extent(terms)
    if not least <= value <= most:
        return program.new_variable(0, 0)
    is_pair = len(terms) == 2 and all(
        abs(sign) == 1 and 1 < width(program, variable) <= _WIDEST_PAIRED
        for variable, sign in terms.items()
    )
    if not (is_pair and all(give_holes(program, variable, origin) for variable in terms)):
        return program.sum_equals(terms, value, origin)
    equal = program.new_boolean()
    first, second = (Affine(variable, sign) for variable, sign in terms.items())
    program.add_extension(_Pairing(equal, first.view, second.view ^ 1, value))
    if program.objective:
        program.add_implication(equal, 1, terms, value, origin)
        program.add_implication(equal, 1, negated(terms), -value, origin)
    return equal
