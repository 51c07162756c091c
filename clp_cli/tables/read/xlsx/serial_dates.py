"""Dates in a workbook: numbers of days, which only their format tells from other numbers."""

import re
from datetime import datetime, timedelta
from enum import Enum, auto

from clp_cli.base.dates import SHEET_EPOCH

EPOCH_1904 = datetime(1904, 1, 1)
_MILLISECONDS_PER_DAY = 86_400_000
#: The 1900 system counts a 29 February 1900, so the days before this number are one off.
_FALSE_LEAP_DAY = 60
#: Quoted or escaped text, padding, and a colour, locale or condition in brackets.
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?!(?:h+|m+|s+)\])[^\]]*\]', re.IGNORECASE)


class Shown(Enum):
    #: A date, a time of day, or both.
    MOMENT = auto()
    #: A length of time, as in `[h]:mm`.
    LENGTH = auto()


#: By number, the formats that a workbook need not spell out. East Asian and Thai ones are included.
BUILT_IN_FORMATS = {
    str(number): Shown.LENGTH if number == 46 else Shown.MOMENT
    for number in (*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59), *range(71, 82))
}


def shown_by(code: str) -> Shown | None:
    """What a format makes of a positive number. None is a plain number."""
    letters = _LITERAL.sub("", code).partition(";")[0]
    if not re.search("[ymdhs]", letters, re.IGNORECASE):
        return None
    return Shown.LENGTH if "[" in letters else Shown.MOMENT


def date_text(days: float, shown: Shown, epoch: datetime) -> str:
    """To the nearest millisecond, since a part of a day is seldom exact."""
    try:
        whole, part = divmod(days, 1)
        length = timedelta(days=whole, milliseconds=round(part * _MILLISECONDS_PER_DAY))
        if shown is Shown.LENGTH:
            return str(length)
        if length.days == 0:
            return str((epoch + length).time())
        if epoch == SHEET_EPOCH and 0 < days < _FALSE_LEAP_DAY:
            length += timedelta(days=1)
        return str(epoch + length).removesuffix(" 00:00:00")
    except (OverflowError, ValueError):
        return "#VALUE!"
