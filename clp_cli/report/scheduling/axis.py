"""The time axis of a Gantt chart, in numbers or in dates."""

from datetime import datetime, timedelta
from itertools import chain, count

from clp_cli.base.dates import MONTHS
from clp_cli.model.planning.clock import Clock

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
#: Round steps, in each unit of time. The last is a week, and its multiples come after it.
_STEPS = {
    "minute": (1, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 10_080),
    "hour": (1, 2, 3, 6, 12, 24, 48, 168),
    "day": (1, 2, 7),
    "weekday": (1, 5),
}


class Axis:
    def __init__(self, start: int, finish: int, clock: Clock | None) -> None:
        self.start = start
        self.finish = finish
        self.clock = clock
        self._shows_years = clock and clock.moment(finish) - clock.moment(start) > timedelta(300)

    @property
    def span(self) -> int:
        return max(1, self.finish - self.start)

    @property
    def label_width(self) -> int:
        """The most letters in a label."""
        return len("30 Mar 06:00") if self.clock else len(str(self.finish))

    def ticks(self, most: int) -> range:
        """Round times: 1, 2 or 5 times a power of ten, or parts and multiples of a week."""
        *short, unit = _STEPS[self.clock.interval] if self.clock else (1,)
        long = (unit * factor * 10**power for power in count() for factor in (1, 2, 5))
        step = next(step for step in chain(short, long) if step * most >= self.span)
        anchor = _monday(self.clock) if self.clock else 0
        return range(self.start + (anchor - self.start) % step, self.finish + 1, step)

    def label(self, time: int) -> str:
        if self.clock is None:
            return str(time)
        moment = self.clock.moment(time)
        day = f"{moment.day} {MONTHS[moment.month - 1][:3]}"
        if moment.hour or moment.minute:
            return f"{day} {moment:%H:%M}"
        if self._shows_years:
            return f"{day} {moment.year}"
        return f"{_WEEKDAYS[moment.weekday()]} {day}"


def _monday(clock: Clock) -> int:
    """The time of the Monday on which the first week begins, from which ticks are counted."""
    start = clock.start
    midnight = datetime(start.year, start.month, start.day) - timedelta(start.weekday())
    minute = start.minute if clock.interval == "hour" else 0
    return clock.time_of(midnight.replace(minute=minute)) or 0
