"""Numbers for the formats that store doubles."""

from fractions import Fraction

from clp_cli.base.errors import FileError
from clp_cli.base.numerals import LARGEST_EXACT_DOUBLE, format_number
from clp_cli.base.text import printable, quoted
from clp_cli.tables.table import Column


def as_double(value: int | Fraction | float, column: Column, path: str) -> float:
    """Refuses a number whose whole part would change."""
    if isinstance(value, float) or -LARGEST_EXACT_DOUBLE <= value <= LARGEST_EXACT_DOUBLE:
        return float(value)
    raise FileError(
        f"Cannot write {printable(path)}: the value {quoted(format_number(value))} of "
        f"{column.name} is past 2^53, where this format starts to round. Write .csv or .json."
    )
