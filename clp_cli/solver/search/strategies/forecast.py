"""Forecasts how much work a search has left, so that the portfolio can favour the nearest end."""

import math
from collections import deque

#: Less work than this says nothing yet.
_FIRST_CHECK = 500_000
#: How far the forecast of the total may move, while the work doubles, and still be trusted.
_MOST_DRIFT = 1.5
#: A rising bound often stalls, so its forecast is multiplied by this.
_CAUTION = 8


class Forecast:
    """Trusts the share of the tree that is done only while it grows in step with the work."""

    def __init__(self) -> None:
        self.work_left = math.inf
        self._start = 0
        self._checked_work = 0
        self._checked_total = math.inf
        self._is_steady = False

    def reset(self, work: int) -> None:
        """A new tree starts."""
        self.work_left = self._checked_total = math.inf
        self._start, self._checked_work, self._is_steady = work, 0, False

    def observe(self, work: int, progress: float) -> None:
        work -= self._start
        total = work / progress if progress > 0 else math.inf
        if work >= max(2 * self._checked_work, _FIRST_CHECK):
            self._is_steady = total < _MOST_DRIFT * self._checked_total < math.inf
            self._checked_work, self._checked_total = work, total
        is_trusted = self._is_steady and total < _MOST_DRIFT * self._checked_total
        self.work_left = total - work if is_trusted else math.inf


class BoundForecast(Forecast):
    """For a bound that rises about as much with each doubling of the work."""

    def __init__(self, bound: int) -> None:
        super().__init__()
        #: The work at which the bound rose, and to what, since a quarter of the work so far.
        self._rises = deque([(0, bound)])
        self.recent_rise = 0

    def note(self, work: int, bound: int, target: int) -> None:
        rises = self._rises
        if bound > rises[-1][1]:
            rises.append((work, bound))
        while len(rises) > 1 and 4 * rises[1][0] <= work:
            rises.popleft()
        gain = self.recent_rise = bound - rises[0][1]
        doublings = 2 * (target + 1 - bound) / gain if gain > 0 else math.inf
        self.work_left = _CAUTION * work * (2.0**doublings - 1) if doublings < 100 else math.inf
