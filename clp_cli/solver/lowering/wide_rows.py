"""Makes every row fit the engine's integers, without rounding anything.

A row that is too wide is written in a large base, as in long addition: the low digits of its
coefficients go into a row that defines a carry, and the high digits and the carry replace it.
"""

from clp_cli.engine.arithmetic import MAGNITUDE_LIMIT
from clp_cli.model import Origin
from clp_cli.solver.control import Infeasible
from clp_cli.solver.lowering.program import OPEN, Program, Row, Terms, negated
from clp_cli.solver.lowering.scaling import too_large

#: Half of the engine's limit goes to the terms, and half to a right-hand side within their reach.
WIDEST_SUM = MAGNITUDE_LIMIT // 2
_LARGEST_BASE = 1 << 30


def magnitude(program: Program, terms: Terms) -> int:
    lower, upper = program.lower, program.upper
    return sum(abs(c) * max(upper[v], -lower[v], 1) for v, c in terms.items())


def fit_rows(program: Program) -> None:
    reach = max(1, max(program.upper, default=0), -min(program.lower, default=0))
    most_weight = WIDEST_SUM // reach

    def fits(terms: Terms) -> bool:
        program.tick(1 + len(terms) // 8)
        is_light = sum(map(abs, terms.values())) <= most_weight
        return is_light or magnitude(program, terms) <= WIDEST_SUM

    program.relaxation_rows = [row for row in program.relaxation_rows if fits(row.terms)]
    disequalities, program.disequalities = program.disequalities, []
    for disequality in disequalities:
        if fits(disequality.terms) and abs(disequality.rhs) <= WIDEST_SUM:
            program.disequalities.append(disequality)
        else:
            equal = program.sum_equals(disequality.terms, disequality.rhs, disequality.origin)
            program.restrict(equal, 0, 0)
    program.flatten()
    rows, program.rows = program.rows, []
    for row in rows:
        if magnitude(program, row.terms) <= WIDEST_SUM:
            program.rows.append(row)
        else:
            program.has_carries = True
            _split(program, row)
    program.flatten(all_fit=True)


def _split(program: Program, row: Row) -> None:
    least, most = program.extent(row.terms)
    if row.low > min(row.high, most) or row.high < least:
        raise Infeasible
    if row.low == row.high:
        _add_digits(program, row.terms, row.high, row.origin, is_equality=True)
        return
    if row.high < most:
        _add_digits(program, row.terms, row.high, row.origin, is_equality=False)
    if row.low > least:
        _add_digits(program, negated(row.terms), -row.low, row.origin, is_equality=False)


def _add_digits(
    program: Program, terms: Terms, rhs: int, origin: Origin, *, is_equality: bool
) -> None:
    """Adds `terms <= rhs`, or `terms = rhs`, as rows that each fit."""
    while magnitude(program, terms) > WIDEST_SUM:
        base = min(
            _LARGEST_BASE, WIDEST_SUM // (2 * magnitude(program, dict.fromkeys(terms, 1)) + 4)
        )
        if base < 4:
            raise too_large(origin)
        base = 1 << (base.bit_length() - 1)
        high_digits = {v: digit for v, c in terms.items() if (digit := (c + base // 2) // base)}
        low_digits = {v: d for v, c in terms.items() if (d := c - base * high_digits.get(v, 0))}
        rhs, low_rhs = divmod(rhs, base)
        # The carry is (low digits - low_rhs) / base, rounded up; an equality leaves no remainder.
        least, most = program.extent(low_digits)
        carry = program.new_variable(-((low_rhs - least) // base), -((low_rhs - most) // base))
        low = low_rhs if is_equality else low_rhs - base + 1
        program.add_row({**low_digits, carry: -base}, low, low_rhs, origin)
        terms = {**high_digits, carry: 1}
    program.add_row(terms, rhs if is_equality else -OPEN, rhs, origin)
