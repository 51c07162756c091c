"""Runs a costly rule less often while it finds nothing."""

from __future__ import annotations

from typing import final


@final
class Throttle:
    #: How many fruitless runs one find pays for; 0 turns the throttle off.
    _reward: int
    _credit: int
    _skipped: int

    def __init__(self, reward: int) -> None:
        self._reward = reward
        self._credit = 20 * reward
        self._skipped = 0

    def allows(self) -> bool:
        """Once in debt, the gap between runs grows with the debt."""
        self._skipped += 1
        if self._reward > 0 and self._skipped < -self._credit:
            return False
        self._skipped = 0
        return True

    def record(self, is_fruitful: bool) -> None:
        if is_fruitful:
            self._credit = min(self._credit + self._reward, 20 * self._reward)
        else:
            self._credit = max(self._credit - 1, -200)
