"""REIFY, as a pair of implications, or for small equations as clauses on value variables."""

from collections.abc import Iterable
from typing import NamedTuple

from clp_cli.engine.loader import Loader
from clp_cli.engine.propagators.value_clauses import post_pairing
from clp_cli.model import Linear, Origin, Reified
from clp_cli.solver.lowering.constraints.counting import WIDEST_FOR_HOLES, give_literals, width
from clp_cli.solver.lowering.program import (
    OPEN,
    Affine,
    Disequality,
    Program,
    Terms,
    negated,
    summed,
)
from clp_cli.solver.lowering.scaling import integer_row
from clp_cli.solver.lowering.views import negation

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
        if 1 < width(program, variable) <= WIDEST_FOR_HOLES:
            return program.equals(variable, sign * value, origin)
    least, most = program.extent(terms)
    if not least <= value <= most:
        return program.new_variable(0, 0)
    if value in (least, most):
        equal, sign = program.new_boolean(), 1 if value == least else -1
        program.add_equivalence(equal, terms if sign > 0 else negated(terms), sign * value, origin)
        return equal
    is_pair = len(terms) == 2 and all(
        abs(sign) == 1 and width(program, variable) <= _WIDEST_PAIRED
        for variable, sign in terms.items()
    )
    if is_pair and most - least == 2 and not any(map(program.is_fixed, terms)):
        return _odd_one(program, terms, least, origin)
    if not (is_pair and all(give_literals(program, variable, origin) for variable in terms)):
        return program.sum_equals(terms, value, origin)
    equal = program.new_boolean()
    first, second = (Affine(variable, sign) for variable, sign in terms.items())
    program.add_extension(_Pairing(equal, first.view, negation(second.view), value))
    if program.objective:
        program.add_implication(equal, 1, terms, value, origin)
        program.add_implication(equal, 1, negated(terms), -value, origin)
    return equal


def _odd_one(program: Program, terms: Terms, least: int, origin: Origin) -> int:
    """A 0/1 variable that says just one of two two-valued terms is raised: their exclusive or."""
    odd = program.new_boolean()
    (first, sign), (second, other_sign) = terms.items()
    lean = sum(program.extent({first: sign, second: -other_sign})) // 2
    program.add_row(terms | {odd: -1}, least, OPEN, origin)
    program.add_row(terms | {odd: 1}, -OPEN, least + 2, origin)
    program.add_row({first: sign, second: -other_sign, odd: -1}, -OPEN, lean, origin)
    program.add_row({first: sign, second: -other_sign, odd: 1}, lean, OPEN, origin)
    return odd
