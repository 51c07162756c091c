"""INTCK and INTNX, and their intervals, such as MONTH, DTWEEK.2 and HOUR8.7."""

import math
import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from clp_cli.sas.builtins.dates import DAY, EPOCH, to_date
from clp_cli.sas.builtins.values import Unsupported

#: Each is so many of a unit.
_INTERVALS = {
    "SECOND": (1, "SECOND"), "MINUTE": (1, "MINUTE"), "HOUR": (1, "HOUR"), "DAY": (1, "DAY"),
    "WEEKDAY": (1, "WEEKDAY"), "WEEK": (7, "DAY"), "MONTH": (1, "MONTH"), "QTR": (3, "MONTH"),
    "SEMIYEAR": (6, "MONTH"), "YEAR": (12, "MONTH"),
}  # fmt: skip
_SECONDS = {"SECOND": 1, "MINUTE": 60, "HOUR": 3600}
_NAME = re.compile(r"(DT)?([A-Z]+?)S?([1-9][0-9]{0,5})?(?:\.([1-9][0-9]{0,5})?)?")
#: Day 0 is a Friday, and a week starts on Sunday.
_FIRST_SUNDAY = -5


class _Interval(NamedTuple):
    unit: str
    size: int
    #: The number of the unit at which interval 0 starts.
    origin: int
    #: What divides a value to give days, or else hours, minutes or seconds.
    scale: int

    def number(self, value: float) -> int:
        """Of the interval that holds a value."""
        return (self._units(value) - self.origin) // self.size

    def start(self, number: int) -> int:
        return self._first_of(number * self.size + self.origin) * self.scale

    def moved(self, value: float, count: int) -> float:
        """As far into its month, day or hour as the value is, or the month's last day."""
        units, (whole, rest) = self._units(value), divmod(value, self.scale)
        later = units + count * self.size
        place = self._first_of(later) + whole - self._first_of(units)
        return min(place, self._first_of(later + 1) - 1) * self.scale + rest

    def _units(self, value: float) -> int:
        whole = math.floor(value / self.scale)
        if self.unit == "MONTH":
            day = to_date(whole)
            return (day.year - EPOCH.year) * 12 + day.month - 1
        if self.unit == "WEEKDAY":
            # A weekend belongs to the Friday before it.
            return (whole + 4) // 7 * 5 + min((whole + 4) % 7, 4)
        return whole

    def _first_of(self, units: int) -> int:
        if self.unit == "MONTH":
            return (date(EPOCH.year + units // 12, units % 12 + 1, 1) - EPOCH).days
        return units // 5 * 7 + units % 5 - 4 if self.unit == "WEEKDAY" else units


@lru_cache(maxsize=64)
def _interval(written: str) -> _Interval:
    parts = _NAME.fullmatch(written := written.strip().upper())
    if (
        not parts
        or parts[2] not in _INTERVALS
        or (parts[2] == "WEEKDAY" and any(parts.group(3, 4)))
    ):
        raise Unsupported(
            f"The interval {written} is not supported. Those that are: {', '.join(_INTERVALS)}."
        )
    size, unit = _INTERVALS[parts[2]]
    size, shift = size * int(parts[3] or 1), int(parts[4] or 1) - 1
    if shift >= size:
        raise Unsupported(f"The interval {written} is shifted by its whole length or more.")
    origin = shift + (_FIRST_SUNDAY if parts[2] == "WEEK" else 0)
    return _Interval(unit, size, origin, _SECONDS.get(unit, DAY if parts[1] else 1))


def _choice(written: str, words: tuple[str, ...], function: str) -> str:
    """The first letter of the word that is meant. The first word is the default."""
    written = written.strip().upper()
    for word in words:
        if word.startswith(written):
            return word[0]
    raise Unsupported(f"The last argument of {function} is one of {', '.join(words)}.")


def intervals_between(name: str, start: float, end: float, method: str = "") -> int:
    interval = _interval(name)
    if _choice(method, ("DISCRETE", "CONTINUOUS"), "INTCK") == "D":
        return interval.number(end) - interval.number(start)
    count = interval.number(end) - interval.number(start)
    if count > 0 and interval.moved(start, count) > end:
        return count - 1
    return count + 1 if count < 0 and interval.moved(start, count) < end else count


def intervals_on(name: str, value: float, count: float, alignment: str = "") -> float:
    interval = _interval(name)
    place = _choice(alignment, ("BEGINNING", "MIDDLE", "END", "SAMEDAY"), "INTNX")
    if place == "S":
        return interval.moved(value, int(count))
    number = interval.number(value) + int(count)
    first, last = interval.start(number), interval.start(number + 1) - 1
    return {"B": first, "M": (first + last) // 2, "E": last}[place]
