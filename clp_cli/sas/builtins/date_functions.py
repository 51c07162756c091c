"""The functions on dates, times and datetimes."""

import calendar
from collections.abc import Callable
from datetime import date, datetime

from clp_cli.base.dates import SAS_EPOCH
from clp_cli.sas.builtins.dates import DAY, from_parts, to_date
from clp_cli.sas.builtins.function import Function, on_integers, strict
from clp_cli.sas.builtins.intervals import intervals_between, intervals_on
from clp_cli.sas.builtins.values import Unsupported

_WEEK_NUMBERINGS = {"U": "%U", "V": "%V", "W": "%W"}


def _now() -> float:
    return (datetime.now() - SAS_EPOCH).total_seconds()


def _of_date(part: Callable[[date], float]) -> Function:
    return strict(lambda days: part(to_date(days)))


def _seconds(days: float, hours: float, minutes: float, seconds: float) -> float:
    return days * DAY + hours * 3600 + minutes * 60 + seconds


def _week(days: float, numbering: str = "") -> int:
    if (code := _WEEK_NUMBERINGS.get(numbering.strip().upper() or "U")) is None:
        raise Unsupported("The second argument of WEEK is 'U', 'V' or 'W'.")
    return int(to_date(days).strftime(code))


def _from_julian(number: int) -> float:
    year, day = divmod(number, 1000)
    first = from_parts(year, 1, 1)
    if not 1 <= day <= from_parts(year, 12, 31) - first + 1:
        raise ValueError(number)
    return first + day - 1


def _nth_weekday(week: int, weekday: int, month: int, year: int) -> float:
    """The fifth is the last, even in a month that has only four."""
    if not (1 <= week <= 5 and 1 <= weekday <= 7):
        raise ValueError(week, weekday)
    first = from_parts(year, month, 1)
    opening, length = calendar.monthrange(to_date(first).year, month)
    days = range((weekday - 2 - opening) % 7, length, 7)
    return first + days[min(week, len(days)) - 1]


FUNCTIONS = {
    "DATE": Function("", lambda: _now() // DAY),
    "DATEJUL": on_integers(_from_julian, "n"),
    "DATEPART": strict(lambda seconds: seconds // DAY),
    "DATETIME": Function("", _now),
    "DAY": _of_date(lambda day: day.day),
    "DHMS": strict(_seconds, "nnnn"),
    "HMS": strict(lambda *parts: _seconds(0, *parts), "nnn"),
    "HOUR": strict(lambda seconds: seconds % DAY // 3600),
    "INTCK": strict(intervals_between, "cnn|c"),
    "INTNX": strict(intervals_on, "cnn|c"),
    "JULDATE7": _of_date(lambda day: int(day.strftime("%Y%j"))),
    "MDY": on_integers(lambda month, day, year: from_parts(year, month, day), "nnn"),
    "MINUTE": strict(lambda seconds: seconds % 3600 // 60),
    "MONTH": _of_date(lambda day: day.month),
    "NWKDOM": on_integers(_nth_weekday, "nnnn"),
    "QTR": _of_date(lambda day: (day.month + 2) // 3),
    "SECOND": strict(lambda seconds: seconds % 60),
    "TIME": Function("", lambda: _now() % DAY),
    "TIMEPART": strict(lambda seconds: seconds % DAY),
    "TODAY": Function("", lambda: _now() // DAY),
    "WEEK": strict(_week, "n|c"),
    "WEEKDAY": _of_date(lambda day: day.isoweekday() % 7 + 1),
    "YEAR": _of_date(lambda day: day.year),
    "YYQ": on_integers(lambda year, quarter: from_parts(year, 3 * quarter - 2, 1)),
}
