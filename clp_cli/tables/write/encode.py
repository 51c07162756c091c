"""Records as CSV and JSON text, in which users' text cannot pass for anything else."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from itertools import chain
from math import isfinite

from clp_cli.base.numerals import format_number
from clp_cli.base.text import printable
from clp_cli.tables.sink import Records
from clp_cli.tables.spelling import needs_guard
from clp_cli.tables.table import Cell, Column

#: A negative number as a format shows it, such as `-$1,500.00` or `-1:30`. It is harmless.
_SHOWN_NUMBER = r" *-[$\u20ac\u00a3\u00a5]?[.,]?[0-9][0-9.,:]*([Ee][-+]?[0-9]+)?%?"


class SpeltRecords(Sequence[Sequence[int]]):
    """Records of integers that come with their text."""

    csv: str


def all_integers(records: Records) -> bool:
    return set(map(type, chain.from_iterable(records))) <= {int}


def cell_text(cell: Cell) -> str:
    """On one line, with nothing for a missing value."""
    if isinstance(cell, str):
        return printable(cell)
    return "" if cell is None or cell != cell else format_number(cell)


def csv_lines(records: Records, delimiter: str = ",") -> str:
    if isinstance(records, SpeltRecords):
        return records.csv.replace(",", delimiter)
    if records and all_integers(records):
        line = delimiter.join(["%d"] * len(records[0])) + "\n"
        return (line * len(records)) % tuple(chain.from_iterable(records))
    spelt = lru_cache(maxsize=None, typed=True)(partial(_csv_cell, delimiter=delimiter))
    lines = (delimiter.join(map(spelt, record)) for record in records)
    # An empty line would be no row at all.
    return "".join((line or '""') + "\n" for line in lines)


def csv_header(columns: Sequence[Column], delimiter: str = ",") -> str:
    return csv_lines([[column.name for column in columns]], delimiter) if columns else ""


def _csv_cell(cell: Cell, delimiter: str) -> str:
    if isinstance(cell, str) and cell.isalnum():
        return cell
    text = cell_text(cell)
    if not isinstance(cell, str):
        return text
    if needs_guard(text) and not re.fullmatch(_SHOWN_NUMBER, text):
        text = "'" + text
    # A semicolon parts cells in some spreadsheets; and only a status line starts with _ORCLP.
    if any(mark in text for mark in (delimiter, '"', ";")) or text.lstrip().startswith("_ORCLP"):
        return '"' + text.replace('"', '""') + '"'
    return text


def json_objects(columns: Sequence[Column], records: Records) -> str:
    """An object per record, with commas between them."""
    keys = [json_text(column.name).replace("%", "%%") for column in columns]
    template = "{" + ", ".join(f"{key}: %s" for key in keys) + "}"
    cells = tuple(chain.from_iterable(records))
    values = cells if all_integers(records) else tuple(map(json_text, cells))
    return ", ".join([template] * len(records)) % values


def json_text(value: object) -> str:
    """Unlike `json.dumps`, this spells a fraction as an exact decimal."""
    import json

    if isinstance(value, Mapping):
        members = (f"{json.dumps(str(key))}: {json_text(item)}" for key, item in value.items())
        return "{" + ", ".join(members) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(json_text, value)) + "]"
    if isinstance(value, Fraction | float):
        return format_number(value) if isinstance(value, Fraction) or isfinite(value) else "null"
    return json.dumps(value)
