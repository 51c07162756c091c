"""Forecasts how much work a tree search has left."""

import math

#: Less work than this says nothing yet.
_FIRST_CHECK = 500_000
#: How far the forecast of the total may move, while the work doubles, and still be trusted.
_MOST_DRIFT = 1.5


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
