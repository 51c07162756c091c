"""Dates as people and programs write them, and as SAS and spreadsheets count them."""

import re
from datetime import datetime
from typing import NamedTuple

SAS_EPOCH = datetime(1960, 1, 1)
#: Right from March 1900 on.
SHEET_EPOCH = datetime(1899, 12, 30)
MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip

_YEAR = r"(?P<year>\d{4}|\d\d)"
_TIME = (
    r"(?:(?:T|:|,? +)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.0*)?)?"
    r" *(?P<half>[AP]M)?)?"
)
_LAYOUTS = (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    r"(?P<day>\d\d?)[-/ .]*(?P<month>[A-Z]{3,9})[-/ .,]*" + _YEAR,
    r"(?P<month>[A-Z]{3,9})\.? (?P<day>\d\d?),? " + _YEAR,
    r"(?P<day>\d\d?)\.(?P<month>\d\d?)\." + _YEAR,
    r"(?P<first>\d\d?)/(?P<other>\d\d?)/" + _YEAR,
    r"(?P<first>\d\d?)-(?P<other>\d\d?)-(?P<year>\d{4})",
)


class Readings(NamedTuple):
    """What a text means to those who put the day first, and the month. None is no date."""

    day_first: datetime | None
    month_first: datetime | None


def read_date(text: str) -> Readings:
    """A year of two digits lies in this century."""
    for layout in _LAYOUTS:
        if match := re.fullmatch(layout + _TIME, text.strip(), re.IGNORECASE | re.ASCII):
            fields = match.groupdict()
            if "day" in fields:
                moment = _moment(fields, fields["day"], fields["month"])
                return Readings(moment, moment)
            first, other = fields["first"], fields["other"]
            return Readings(_moment(fields, first, other), _moment(fields, other, first))
    return Readings(None, None)


def certain_date(text: str) -> datetime:
    """Raises ValueError, with the end of a sentence about the text, unless it has one meaning."""
    meanings = sorted(set(filter(None, read_date(text))))
    if not meanings:
        raise ValueError("is not a date such as 2027-03-01 or 2027-03-01 06:00")
    if len(meanings) > 1:
        raise ValueError(f"may mean {meanings[0].date()} or {meanings[1].date()}; write it so")
    return meanings[0]


def _moment(fields: dict[str, str], day: str, month: str) -> datetime | None:
    year = int(fields["year"]) + (2000 if len(fields["year"]) == 2 else 0)
    hour, minute, second = (int(fields[name] or 0) for name in ("hour", "minute", "second"))
    if fields["half"]:
        if hour > 12:
            return None
        hour = hour % 12 + (12 if fields["half"].upper() == "PM" else 0)
    named = (at for at, name in enumerate(MONTHS, 1) if name.startswith(month.title()))
    number = int(month) if month.isdigit() else next(named, 0)
    try:
        return datetime(year, number, int(day), hour, minute, second)
    except ValueError:
        return None
