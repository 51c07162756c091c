"""Points out rows whose decimals may be rounded, when a model turns out to have no solution."""

from fractions import Fraction
from functools import cache
from itertools import chain

from clp_cli.base.numerals import decimal_places
from clp_cli.base.text import listed
from clp_cli.model import Linear, Model, Reified
from clp_cli.report.log import Log
from clp_cli.report.status import Result

#: A number looks rounded if it has the decimal places and the digits of one of these pairs. Cbc
#: writes five places, and PuLP twelve digits.
_LONG = ((5, 5), (3, 10))


def note_rounded_rows(model: Model, result: Result, log: Log) -> None:
    """Other solvers let a row be missed by about 1e-6, and so may solve the same model."""
    if result.solution_status != "INFEASIBLE":
        return
    is_long = cache(_is_long)
    parts = (part.row if isinstance(part, Reified) else part for part in model.requirements())
    rows = [
        row
        for row in parts
        if isinstance(row, Linear)
        if any(type(it) is Fraction and is_long(it) for it in chain(row.coefficients, [row.rhs]))
    ]
    if not rows:
        return
    # An equality is the most likely to be missed.
    rows.sort(key=lambda row: row.relation != "=")
    names = dict.fromkeys(row.origin.name or str(row.origin) for row in rows)
    log.note(
        f"A row of long decimals may be rounded: {listed(list(names), 4)}. clp takes them as "
        "exact, so a solution that misses by very little does not count. If they are rounded, give "
        "the row that much room: move a limit out, and write an equality as two limits."
    )


def _is_long(value: Fraction) -> bool:
    places = decimal_places(value) or 0
    digits = abs(value) * 10**places
    return any(places >= fewest and digits >= 10 ** (least - 1) for fewest, least in _LONG)
