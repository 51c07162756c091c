"""Reductions that look at rows. All of them keep the whole solution set."""

import math
from collections import defaultdict

from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.lowering.program import OPEN, Program, Row, negated
from clp_cli.solver.lowering.scaling import residues

#: Set comparisons that the search for dominated rows may make.
_DOMINANCE_BUDGET = 20_000


def tighten(program: Program, control: Control) -> bool:
    """Removes fixed variables and idle rows, and tightens bounds and coefficients."""
    has_fixed = False
    kept = []
    for place, row in enumerate(program.rows):
        if place % 32 == 0:
            control.poll()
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


def merge_parallel(program: Program, control: Control) -> bool:
    """Joins rows with the same terms, up to sign, and steps their sides past disequalities.

    Returns whether joining made an equality.
    """
    # By a hash of the terms, which takes far less memory than a frozen copy of each row.
    seen: dict[int, Row] = {}
    kept = []
    has_equality = False
    for place, row in enumerate(program.rows):
        if place % 64 == 0:
            control.poll()
        if row.terms and row.terms[min(row.terms)] < 0:
            row.terms = negated(row.terms)
            row.low, row.high = -row.high, -row.low
        twin = seen.setdefault(hash(frozenset(row.terms.items())), row)
        if twin is row or twin.terms != row.terms:
            kept.append(row)
            continue
        twin.low, twin.high = max(twin.low, row.low), min(twin.high, row.high)
        if twin.low > twin.high:
            raise Infeasible
        has_equality |= twin.low == twin.high
    program.rows = kept
    for terms, rhs, _ in program.disequalities:
        sign = -1 if terms and terms[min(terms)] < 0 else 1
        signed = terms if sign > 0 else negated(terms)
        bounded = seen.get(hash(frozenset(signed.items())))
        if bounded is not None and bounded.terms == signed:
            bounded.low += bounded.low == sign * rhs
            bounded.high -= bounded.high == sign * rhs
            if bounded.low > bounded.high:
                raise Infeasible
    return has_equality


def drop_dominated(program: Program, control: Control) -> None:
    """Among plain sums of variables that cannot be negative, drops a row implied by a part of it.

    A sum reaches a demand if a part of it does, and a part stays under a limit if the sum does.
    """
    lower = program.lower
    sums = [row for row in program.rows if set(row.terms.values()) == {1}]
    sums = [row for row in sums if min(map(lower.__getitem__, row.terms)) >= 0]
    holders: dict[int, list[Row]] = defaultdict(list)
    for row in sums:
        for variable in row.terms:
            holders[variable].append(row)
    dropped: set[Row] = set()
    budget = _DOMINANCE_BUDGET
    for part in sums:
        if budget < 0:
            break
        control.poll()
        wholes = min(map(holders.__getitem__, part.terms), key=len)
        budget -= len(wholes)
        for whole in wholes:
            if whole is part or not part.terms.keys() <= whole.terms.keys():
                continue
            if part in dropped or whole in dropped:
                continue
            if not whole.has_high and part.low >= whole.low:
                dropped.add(whole)
            elif not part.has_low and whole.high <= part.high:
                dropped.add(part)
    program.rows = [row for row in program.rows if row not in dropped]
