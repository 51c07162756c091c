"""Finds the columns of an imported file that hold dates, times or datetimes."""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from functools import cache, partial
from typing import NamedTuple

from clp_cli.base.text import quoted
from clp_cli.sas.builtins import dates
from clp_cli.sas.builtins.settings import SETTINGS
from clp_cli.sas.data.datasets import DataSet, Variable, polled
from clp_cli.sas.data.table_files import NAME_COLUMNS
from clp_cli.sas.session import Session

#: Stricter than an informat, so that a code such as 1.2.10 or A12 stays text.
_DATE = (
    r"\d\d?/\d\d?/\d\d|\d\d?[-/.]\d\d?[-/.]\d{4}|\d{4}[-/.]\d\d?[-/.]\d\d?"
    r"|\d\d?[-/ ]?[A-Z]{3}[-/ ]?(?:\d\d){1,2}|[A-Z]{3}-?\d{4}"
)
_TIME = r"\d+:[0-5]\d(?::[0-5]\d(?:\.\d*)?)? *(?:[AP]M)?"
_LOOK = re.compile(rf"{_TIME}|(?:{_DATE})(?:[T: ] *{_TIME}Z?)?", re.I | re.A)
#: A layout is given up once it has failed so many more texts than it has read.
_MOST_EXCESS_FAILURES = 100
_DATETIME = "DATETIME19."
_DATE_FORMATS = {
    "mdy": "MMDDYY10.", "dmy": "DDMMYY10.", "ymd": "YYMMDD10.", "dby": "DATE9.", "by": "MONYY7.",
}  # fmt: skip


class _Reading(NamedTuple):
    format: str
    #: The value of each text that can be read in this way.
    values: dict[str, float]


def with_dates(data: DataSet, file: str, session: Session, *, is_workbook: bool) -> DataSet:
    """A workbook's dates come with the year first, and its other text stays text."""
    variables, converted = list(data.variables), {}
    for at, variable in enumerate(variables):
        if variable.is_text and variable.name.upper() not in NAME_COLUMNS:
            texts = dict.fromkeys(str(row[at]) for row in polled(data.rows, session.poll))
            texts.pop("", None)
            texts.pop(".", None)
            if reading := _column(variable.name, texts, file, session, is_workbook):
                variables[at] = Variable(variable.name, 0, variable.label, reading.format)
                converted[at] = reading.values
    if not converted:
        return data
    rows = [list(row) for row in polled(data.rows, session.poll)]
    for row in polled(rows, session.poll):
        for at, values in converted.items():
            row[at] = values.get(str(row[at]))
    return DataSet(data.name, variables, rows)


def _column(
    name: str, texts: Collection[str], file: str, session: Session, is_workbook: bool
) -> _Reading | None:
    likely = [text for text in polled(texts, session.poll) if _LOOK.fullmatch(text)]
    if not likely or 2 * len(likely) < len(texts):
        return None
    is_reserved = bool(re.fullmatch(r"_\w+_", name))
    # A project's tables would take a time's seconds for so many of their own units.
    readers = _readers(["ymd"] if is_workbook else dates.likely_orders(), times=not is_reserved)
    best = _Reading("", {})
    whole: list[_Reading] = []
    for written, read in readers:
        if whole and written == _DATETIME and whole[0].format != _DATETIME:
            break
        reading = _Reading(written, {})
        for tried, text in enumerate(polled(likely, session.poll)):
            if tried > 2 * len(reading.values) + _MOST_EXCESS_FAILURES:
                break
            with suppress(ValueError):
                reading.values[text] = read(text)
        best = max(best, reading, key=lambda it: len(it.values))
        if len(reading.values) == len(texts):
            whole.append(reading)
    if not whole:
        if 2 * len(best.values) >= len(texts):
            stray = next(text for text in texts if text not in best.values)
            session.warn_once(
                f"{file}: {quoted(stray)} is no date or time like the others in {name}, "
                "so all of them are read as text."
            )
        return None
    if early := next((it for it in likely if best.values[it] < 0 and _has_short_year(it)), ""):
        if is_reserved:
            return None  # A project's tables read such a year in this century.
        session.warn_once(
            f"{file}: {quoted(early)} is read as a date before 1960, by YEARCUTOFF="
            f"{SETTINGS.get().year_cutoff}. A later one in OPTIONS moves it on by a century."
        )
    if not SETTINGS.get().date_style and any(it.values != best.values for it in whole):
        session.warn_once(
            f"{file}: The dates in {name} are read with the month first, but might have the day "
            "first. Say which with OPTIONS DATESTYLE=MDY or DATESTYLE=DMY."
        )
    return best


def _readers(orders: list[str], *, times: bool) -> Iterator[tuple[str, Callable[[str], float]]]:
    """Each format, and what reads a text that is written so. The likelier come first."""
    if times:
        yield "TIME20.3", dates.read_time
    for order in orders:
        yield _DATE_FORMATS[order], partial(_read_date, order)
    for order in orders:
        yield _DATETIME, partial(_read_date_time, cache(partial(_read_date, order)))


def _has_short_year(text: str) -> bool:
    return not re.search(r"\d{4}", text)


def _read_date(order: str, text: str) -> float:
    # 01/02/03 starts with its year only if DATESTYLE= says so.
    if order == "ymd" and _has_short_year(text) and SETTINGS.get().date_style != order:
        raise ValueError(text)
    return dates.read_date(text, order)


def _read_date_time(read_date: Callable[[str], float], text: str) -> float:
    day, seconds = dates.split_time(text)
    return read_date(day) * dates.DAY + seconds
