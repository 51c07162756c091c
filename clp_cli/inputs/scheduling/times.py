"""Times that fall between two units, and the side to which each kind of limit rounds."""

from collections.abc import Callable
from datetime import datetime, timedelta
from fractions import Fraction
from math import ceil, floor

from clp_cli.base.numerals import Number, format_number, simplest
from clp_cli.base.text import listed
from clp_cli.model.planning.clock import Clock

_SECOND = timedelta(seconds=1)
_SATURDAY = 5


def exact_time(clock: Clock, moment: datetime, *, is_start: bool = False) -> Number:
    """Units from the start date, with their fraction.

    A weekend takes no weekday, so work that fills Friday has finished at any moment of it. But
    nothing starts then: as a start, it lies between Friday and Monday.
    """
    rest = (moment - clock.start) % clock.step
    whole = clock.time_of(moment - rest) or 0
    if clock.interval == "weekday" and moment.weekday() >= _SATURDAY:
        return whole - Fraction(1, 2) if is_start else whole
    return whole + Fraction(rest // _SECOND, clock.step // _SECOND) if rest else whole


def time_text(clock: Clock | None, time: Number) -> str:
    """As a date, if there is a clock."""
    if clock is None or not clock.has_date(floor(time)):
        return format_number(time)
    if time == floor(time):
        return clock.text(floor(time))
    moment = clock.moment(floor(time)) + round(time % 1 * (clock.step // _SECOND)) * _SECOND
    return moment.isoformat(" ", "seconds" if moment.second else "minutes")


def why_not_whole(clock: Clock | None) -> str:
    """Continues a sentence about a time that must be met exactly."""
    if clock is None:
        return "is not whole; use a finer unit"
    weekend = ", or is a start on a weekend" if clock.interval == "weekday" else ""
    return (
        f"is not a whole number of {clock.interval}s from the start date{weekend}. Move it, or "
        "give another --interval"
    )


class Rounding:
    """Makes limits whole, so that a schedule that keeps them also keeps what was written."""

    def __init__(self, clock: Clock | None) -> None:
        self._clock = clock
        self._rounded: list[str] = []

    def limit(self, time: Number, relation: str, what: str) -> int | None:
        """`relation` is GE, LE or EQ. For EQ neither side is safe, which gives None."""
        if isinstance(time := simplest(time), int):
            return time
        if relation == "EQ":
            return None
        whole = ceil(time) if relation == "GE" else floor(time)
        self._rounded.append(f"{what} to {time_text(self._clock, whole)}")
        return whole

    def report(self, note: Callable[[str], None]) -> None:
        if self._rounded:
            unit = self._clock.interval if self._clock else "unit"
            note(
                f"A limit between two {unit}s rounds to the safe side: {listed(self._rounded, 4)}."
            )
