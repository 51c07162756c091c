"""Measures how fast each of several rivals has lately improved the objective, for its work.

The portfolio gives more time to such strategies, and the LNS to such neighbourhoods.
"""

from collections.abc import Hashable

#: Gains and their work fade by half while the work in all grows by this share.
_HALF_LIFE = 0.15
_LEAST_WORK = 1_000_000
#: Recent gains of this share of the gap earn the whole reward.
_FULL_REWARD_GAIN = 0.05


class Gains:
    def __init__(self) -> None:
        self._work = 0
        self._recent_gain: dict[Hashable, float] = {}
        self._recent_work: dict[Hashable, float] = {}

    def record(self, rival: Hashable, work: int, gain: int, gap: int) -> None:
        """A gain counts as the share that it closed of the gap, of which `gap` is left."""
        closed = gain / (gain + max(gap, 1))
        self._work += work
        fading = 0.5 ** (work / (_LEAST_WORK + _HALF_LIFE * self._work))
        for account, amount in ((self._recent_gain, closed), (self._recent_work, work)):
            for key in account:
                account[key] *= fading
            account[rival] = account.get(rival, 0.0) + amount

    def rewards(self) -> dict[Hashable, float]:
        """Up to 1 for the best gain for its work, and less as all gains become slight."""
        total = sum(self._recent_gain.values())
        if total < 1e-6:
            return {}
        floor = 0.05 * sum(self._recent_work.values())
        rates = {r: gain / (self._recent_work[r] + floor) for r, gain in self._recent_gain.items()}
        weight = min(1.0, total / _FULL_REWARD_GAIN) / max(rates.values())
        return {rival: rate * weight for rival, rate in rates.items()}
