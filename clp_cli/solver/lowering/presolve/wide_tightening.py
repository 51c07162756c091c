"""Tightens the rows that are too wide for the compiled presolve, which often makes them fit."""

import math

from clp_cli.solver.control import Infeasible
from clp_cli.solver.lowering.program import OPEN, Program, Row
from clp_cli.solver.lowering.scaling import residues


def tighten_wide_rows(program: Program) -> bool:
    """Returns whether a domain shrank by a good part."""
    has_fixed = False
    kept = []
    for given in program.rows:
        program.tick(5 * len(given.terms))
        row = Row(dict(given.terms), given.low, given.high, given.origin)
        reach = _simplify(program, row)
        if reach is None:
            continue
        kept.append(row)
        least, most, widest = reach
        if widest > min(row.high - least, most - row.low):
            has_fixed |= _tighten_bounds(program, row, least, most)
            for variable, residue, modulus in residues(row):
                lower, upper = program.lower[variable], program.upper[variable]
                lower += (residue - lower) % modulus
                program.restrict(variable, lower, upper - (upper - residue) % modulus)
        elif not row.has_low and widest > most - row.high:
            row.high -= _clip_coefficients(program, row, 1, most - row.high)
        elif not row.has_high and widest > row.low - least:
            row.low += _clip_coefficients(program, row, -1, row.low - least)
    program.rows = kept
    return has_fixed


def _simplify(program: Program, row: Row) -> tuple[int, int, int] | None:
    """The least and most sum, and the widest term, of the tidied row; None if it always holds."""
    lower, upper = program.lower, program.upper
    least = total = widest = 0
    fixed = []
    for variable, coefficient in row.terms.items():
        span = coefficient * (upper[variable] - lower[variable])
        if span > 0:
            least += coefficient * lower[variable]
        elif span:
            least += coefficient * upper[variable]
            span = -span
        else:
            fixed.append(variable)
        total += span
        if span > widest:
            widest = span
    if fixed:
        constant = sum(row.terms.pop(variable) * lower[variable] for variable in fixed)
        row.low -= constant
        row.high -= constant
    divisor = math.gcd(*row.terms.values())
    if divisor > 1:
        row.terms = {variable: c // divisor for variable, c in row.terms.items()}
        row.low, row.high = -(-row.low // divisor), row.high // divisor
        least, total, widest = least // divisor, total // divisor, widest // divisor
    most = least + total
    if row.low > row.high or row.low > most or row.high < least:
        raise Infeasible
    if row.low <= least and row.high >= most:
        return None
    if row.low != row.high:
        row.low = row.low if row.low > least else -OPEN
        row.high = row.high if row.high < most else OPEN
    return least, most, widest


def _tighten_bounds(program: Program, row: Row, least: int, most: int) -> bool:
    """Returns whether a domain shrank by a good part."""
    has_shrunk = False
    rise, fall = row.high - least, most - row.low
    for variable, coefficient in row.terms.items():
        lower, upper = program.lower[variable], program.upper[variable]
        up, down = (rise, fall) if coefficient > 0 else (fall, rise)
        span = abs(coefficient) * (upper - lower)
        new_lower = upper - down // abs(coefficient) if span > down else lower
        new_upper = lower + up // abs(coefficient) if span > up else upper
        program.restrict(variable, new_lower, new_upper)
        has_shrunk |= 2 * (new_upper - new_lower) <= upper - lower
    return has_shrunk


def _clip_coefficients(program: Program, row: Row, sign: int, excess: int) -> int:
    """Lowers coefficients of `sign * row <= rhs`, which the sum can exceed by `excess`.

    One step back from its worst bound, a term with a coefficient of `excess` or more satisfies the
    row alone, so `excess` serves as well. Returns how far the right-hand side falls.
    """
    fall = 0
    for variable, coefficient in row.terms.items():
        if abs(coefficient) > excess:
            clipped = excess if coefficient > 0 else -excess
            worst = (program.upper if sign * coefficient > 0 else program.lower)[variable]
            fall += sign * (coefficient - clipped) * worst
            row.terms[variable] = clipped
    return fall
