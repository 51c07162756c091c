"""Dates, which are days since 1960, and times, which are seconds: to text and back."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, timedelta

from clp_cli.base.dates import MONTHS, SAS_EPOCH
from clp_cli.sas.builtins.settings import SETTINGS
from clp_cli.sas.builtins.values import Unsupported

EPOCH = SAS_EPOCH.date()
DAY = 86_400
FIRST_YEAR = 1582
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTH_NUMBERS = {month[:3].upper(): number for number, month in enumerate(MONTHS, 1)}

#: The text for a number, a width and a count of decimals.
Writer = Callable[[float, int, int], str]


def to_date(days: float) -> date:
    day = EPOCH + timedelta(days=days // 1)
    if day.year < FIRST_YEAR:
        raise OverflowError
    return day


def from_parts(year: int, month: int, day: int) -> float:
    """A year below 100 follows YEARCUTOFF=. Raises ValueError if there is no such date."""
    if 0 <= year < 100:
        cutoff = SETTINGS.get().year_cutoff
        year = cutoff + (year - cutoff) % 100
    if year < FIRST_YEAR:
        raise ValueError(year)
    return float((date(year, month, day) - EPOCH).days)


def read_date(text: str, order: str = "dby") -> float:
    """`order` has d, y, and m for a month's number or b for its name."""
    text = text.strip()
    patterns = {"d": r"\d\d?", "m": r"\d\d?", "b": "[A-Za-z]{3}", "y": r"(?!00\d\d)\d{4}|\d\d"}
    between = r"[\W_]*" if "b" in order else r"[\W_]+"
    if text.isdigit():
        # A date that was once a number has lost the zero before its day or month.
        if len(text) in (5, 7) and order[0] != "y":
            text = f"0{text}"
        patterns |= {"d": r"\d\d", "m": r"\d\d", "y": r"(?!00)\d{4}" if text[6:] else r"\d\d"}
        between = ""
    fields = re.fullmatch(between.join(f"(?P<{f}>{patterns[f]})" for f in order), text, re.A)
    if fields is None:
        raise ValueError(text)
    month = _MONTH_NUMBERS.get(fields["b"].upper(), 0) if "b" in order else int(fields["m"])
    return from_parts(int(fields["y"]), month, int(fields["d"]) if "d" in order else 1)


def read_time(text: str) -> float:
    fields = re.fullmatch(
        r"(\d{1,9}):(\d\d?)(?::(\d\d?(?:\.\d*)?))? *([AP]M)?", text.strip(), re.I | re.A
    )
    if fields is None or (fields[4] and int(fields[1]) > 12):
        raise ValueError(text)
    hours = int(fields[1])
    if fields[4]:
        hours = hours % 12 + (12 if fields[4].upper() == "PM" else 0)
    return 3600.0 * hours + 60 * float(fields[2]) + float(fields[3] or 0)


def split_time(text: str) -> tuple[str, float]:
    """A datetime's date, and the seconds of its time, which may be left out."""
    parts = re.fullmatch(r"(.+?\d)[T: ] *(\d\d?:\d\d.*?)Z?", text.strip(), re.I | re.A)
    return (parts[1], read_time(parts[2])) if parts else (text, 0.0)


def read_date_time(text: str, order: str = "dby") -> float:
    day, seconds = split_time(text)
    return read_date(day, order) * DAY + seconds


def likely_orders() -> list[str]:
    """Those in which a date of no known layout is tried."""
    return list(
        dict.fromkeys([SETTINGS.get().date_style or "mdy", "mdy", "dmy", "ymd", "dby", "by"])
    )


def read_any_date_time(text: str) -> float:
    for order in likely_orders():
        with suppress(ValueError):
            return read_date_time(text, order)
    raise ValueError(text)


def read_any_time(text: str) -> float:
    try:
        return read_time(text)
    except ValueError:
        return read_any_date_time(text) % DAY


def write_date(days: float, width: int, decimals: int = 0) -> str:
    day = to_date(days)
    year = f"{day.year}" if width >= 9 else f"{day.year % 100:02}" if width >= 7 else ""
    parts = f"{day.day:02}", MONTHS[day.month - 1][:3].upper(), year
    return ("-" if width >= 11 else "").join(parts)


def numeric_date(order: str, mark: str) -> Writer:
    """A narrow width loses first the century, then the marks, then the last fields."""

    def write(days: float, width: int, decimals: int) -> str:
        fields = order.replace("y", "Y") if width >= 8 + 2 * len(mark) else order[: width // 2]
        between = mark if width >= 3 * len(fields) - 1 else ""
        return to_date(days).strftime(between.join(f"%{field}" for field in fields))

    return write


def write_weekday(days: float, width: int, decimals: int) -> str:
    return _WEEKDAYS[to_date(days).weekday()][:width]


def write_month(days: float, width: int, decimals: int) -> str:
    return MONTHS[to_date(days).month - 1][:width]


def write_month_and_year(days: float, width: int, decimals: int) -> str:
    return write_date(days, width + 2)[2:]


def write_year(days: float, width: int, decimals: int) -> str:
    return to_date(days).strftime("%Y" if width >= 4 else "%y")


def write_week_date(days: float, width: int, decimals: int) -> str:
    """A narrow width shortens the weekday, the month and the year, and then has no date."""
    day = to_date(days)
    weekday = _WEEKDAYS[day.weekday()][: None if width >= 23 or 9 <= width < 15 else 3]
    month = MONTHS[day.month - 1][: None if width >= 29 else 3]
    year = write_year(days, 4 if width >= 17 else 2, 0)
    return f"{weekday}, {month} {day.day}, {year}" if width >= 15 else weekday


def write_word_date(days: float, width: int, decimals: int) -> str:
    day = to_date(days)
    month = MONTHS[day.month - 1][: None if width >= 18 or 9 <= width < 12 else 3]
    return f"{month} {day.day}, {day.year}" if width >= 12 else month


def _split(amount: float, decimals: int) -> tuple[int, str]:
    """Rounded to some decimals: the whole part, and the point with its digits."""
    whole, part = divmod(math.floor(amount % 1 * 10**decimals + 0.5), 10**decimals)
    return math.floor(amount) + whole, f".{part:0{decimals}}" if decimals else ""


def write_time(seconds: float, width: int, decimals: int) -> str:
    """A narrow width loses the decimals, then the seconds, then the minutes."""
    for places in range(decimals, -1, -1):
        whole, fraction = _split(abs(seconds), places)
        hours = f"{'-' if seconds < 0 else ''}{whole // 3600}"
        minutes = f"{hours}:{whole // 60 % 60:02}"
        if len(text := f"{minutes}:{whole % 60:02}{fraction}") <= width:
            return text
    return next((it for it in (minutes, hours) if len(it) <= width), "*" * width)


def write_time_of_day(seconds: float, width: int, decimals: int) -> str:
    text = write_time(seconds % DAY, width - (seconds % DAY < 36_000), decimals)
    return text if text[:2].isdigit() else f"0{text}"


def write_iso_date_time(seconds: float, width: int, decimals: int) -> str:
    whole, fraction = _split(seconds, max(0, min(decimals, width - 20)))
    return f"{to_date(whole // DAY)}T{write_time_of_day(whole, 8, 0)}{fraction}"[:width]


def write_hours_and_minutes(seconds: float, width: int, decimals: int) -> str:
    for places in range(decimals, -1, -1):
        whole, fraction = _split(abs(seconds) / 60, places)
        text = f"{'-' if seconds < 0 else ''}{whole // 60}:{whole % 60:02}{fraction}"
        if len(text) <= width:
            return text
    raise Unsupported(f"The format HHMM{width}. is too narrow for {text}. Make it wider.")


def write_date_time(seconds: float, width: int, decimals: int) -> str:
    decimals = max(0, min(decimals, width - 17))
    whole, fraction = _split(seconds, decimals)
    day = write_date(whole // DAY, 9 if width == 9 or width >= 19 + decimals else 7)
    fields = (whole % DAY // 3600, whole // 60 % 60, whole % 60)[: (width - len(day)) // 3]
    return day + "".join(f":{field:02}" for field in fields) + fraction
