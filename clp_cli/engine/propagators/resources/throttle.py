"""Runs a costly rule less often while it finds nothing."""

from __future__ import annotations

from typing import Final, final

_LONGEST_GAP: Final = 500


@final
class Throttle:
    #: How many fruitless runs one find pays for; 0 turns the throttle off.
    _reward: int
    #: Below zero, it is the number of calls to skip between runs.
    _credit: int
    _skipped: int

    def __init__(self, reward: int) -> None:
        self._reward = reward
        self._credit = 4 * reward
        self._skipped = 0

    def allows(self, level: int) -> bool:
        """At the root a rule always runs."""
        self._skipped += 1
        if level > 0 and self._reward > 0 and self._skipped < -self._credit:
            return False
        self._skipped = 0
        return True

    def record(self, is_fruitful: bool) -> None:
        debt = max(0, -self._credit)
        if is_fruitful:
            self._credit = min(self._credit + self._reward + debt // 4, 20 * self._reward)
        else:
            self._credit = max(self._credit - 1 - debt // 8, -_LONGEST_GAP)
