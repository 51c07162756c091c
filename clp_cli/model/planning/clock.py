"""The way between a schedule's times and real dates."""

from datetime import datetime, timedelta
from typing import NamedTuple

_DAY = timedelta(days=1)
_STEPS = {"minute": _DAY / 1440, "hour": _DAY / 24, "day": _DAY, "weekday": _DAY}


class Clock(NamedTuple):
    """Time 0 is `start`. There are no time zones, so every day has 24 hours."""

    start: datetime
    #: "minute", "hour", "day" or "weekday".
    interval: str

    @property
    def step(self) -> timedelta:
        return _STEPS[self.interval]

    @property
    def counts_days(self) -> bool:
        return self.step == _DAY

    def time_of(self, moment: datetime) -> int | None:
        """None between two steps. To weekdays, a whole weekend is the start of Monday."""
        steps, rest = divmod(moment - self.start, self.step)
        if rest:
            return None
        return _weekdays(moment) - _weekdays(self.start) if self.interval == "weekday" else steps

    def has_date(self, time: int) -> bool:
        """Whether it lies in the years 1 to 9999."""
        try:
            self.moment(time)
        except OverflowError:
            return False
        return True

    def moment(self, time: int) -> datetime:
        if self.interval != "weekday":
            return self.start + time * self.step
        weeks, days = divmod(_weekdays(self.start) + time, 5)
        return datetime.min + (7 * weeks + days) * _DAY

    def text(self, time: int) -> str:
        """The number itself if it has no date."""
        if not self.has_date(time):
            return str(time)
        moment = self.moment(time)
        return moment.date().isoformat() if self.counts_days else moment.isoformat(" ", "minutes")


def _weekdays(moment: datetime) -> int:
    """How many have gone by since the first day of the year 1, which was a Monday."""
    weeks, days = divmod(moment.toordinal() - 1, 7)
    return 5 * weeks + min(days, 5)
