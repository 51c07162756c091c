"""Columns of dates, for the formats that hold a date as a number."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta

from clp_cli.base.dates import SAS_EPOCH
from clp_cli.tables.table import Cell, Column

_DAY, _SECOND = timedelta(days=1), timedelta(seconds=1)
_SAS_FORMATS = {"date": "DATE9.", "datetime": "DATETIME19."}
_COUNTS_SECONDS = r"DATETIME|DATEAMPM|MDYAMPM|NLDATM|EURDFDT|DT[A-Z]|(E|B|IS)8601D[NTXZ]"
_COUNTS_DAYS = (
    r"DATE|DDMMYY|MMDDYY|YYMM|MMYY|MONYY|YYMON|JULIAN|WEEKDAT|WORDDAT|NLDATE|EURDF|(E|B|IS)8601DA"
)


def holds_dates(column: Column) -> bool:
    return column.kind in _SAS_FORMATS


def sas_unit(column: Column) -> timedelta | None:
    """What the column's numbers count since 1960, if its format shows them as dates."""
    if re.match(_COUNTS_SECONDS, column.format, re.IGNORECASE):
        return _SECOND
    return _DAY if re.match(_COUNTS_DAYS, column.format, re.IGNORECASE) else None


def sas_column(column: Column) -> Column:
    if not holds_dates(column):
        return column
    return column._replace(kind="number", format=_SAS_FORMATS[column.kind])


def sas_record(columns: Sequence[Column], record: Sequence[Cell]) -> list[Cell]:
    return [
        (datetime.fromisoformat(cell) - SAS_EPOCH) // (_DAY if column.kind == "date" else _SECOND)
        if isinstance(cell, str) and holds_dates(column)
        else cell
        for column, cell in zip(columns, record, strict=True)
    ]
