"""REIFY, as a pair of implications."""

from clp_cli.model import Linear, Reified
from clp_cli.solver.program import Disequality, Program, Terms, negated, summed
from clp_cli.solver.scaling import integer_row

#: Up to this width, `x = value` is read off a value variable, so that its falsity is a hole.
_WIDEST_FOR_HOLES = 256


def implied_rows(constraint: Reified) -> list[Linear]:
    control, origin = (constraint.control,), constraint.origin
    return [Linear(control, (1,), ">=", 0, origin), Linear(control, (1,), "<=", 1, origin)]


def lower(program: Program, constraint: Reified) -> None:
    control, origin = constraint.control, constraint.origin
    program.restrict(control, 0, 1)
    row = integer_row(constraint.row._replace(origin=origin))
    if isinstance(row, Disequality):
        equal = _equality(program, row.terms, row.rhs, constraint)
        program.add_row(summed([(control, 1), (equal, 1)]), 1, 1, origin)
    elif row.low > row.high:
        program.restrict(control, 0, 0)
    elif row.low == row.high:
        equal = _equality(program, row.terms, row.low, constraint)
        program.add_row(summed([(control, 1), (equal, -1)]), 0, 0, origin)
    elif row.has_high:
        program.add_equivalence(control, row.terms, row.high, origin)
    elif row.has_low:
        program.add_equivalence(control, negated(row.terms), -row.low, origin)
    else:
        program.restrict(control, 1, 1)


def _equality(program: Program, terms: Terms, value: int, constraint: Reified) -> int:
    if len(terms) == 1:
        ((variable, sign),) = terms.items()
        if program.upper[variable] - program.lower[variable] <= _WIDEST_FOR_HOLES:
            return program.equals(variable, sign * value, constraint.origin)
    return program.sum_equals(terms, value, constraint.origin)
