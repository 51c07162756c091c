"""Propagators that only strengthen others, and so may sit out when they find nothing."""

from __future__ import annotations

from typing import Final

from clp_cli.engine.propagators.base import PRIORITY_COUNT, Propagator
from clp_cli.engine.trail import Trail

_LONGEST_REST: Final = 200


class Redundant(Propagator):
    """Each fruitless run lengthens the rest before the next, and a fruitful one cuts it short."""

    #: How many fruitless runs in a row cost nothing. It is also what a fruitful one earns.
    _patience: int
    _misses: int
    _rest: int

    def __init__(self, trail: Trail, patience: int) -> None:
        Propagator.__init__(self, trail, PRIORITY_COUNT - 1)
        self._patience = patience
        self._misses = -20 * patience
        self._rest = 0

    def prune(self) -> bool:
        """Does the work of `propagate`."""
        raise NotImplementedError

    def propagate(self) -> bool:
        trail = self.trail
        if self._rest > 0 and trail.level > 0:
            self._rest -= 1
            return True
        size = trail.size
        holds = self.prune()
        if holds and trail.size == size:
            self._misses = min(self._misses + 1, _LONGEST_REST)
            self._rest = self._misses
        else:
            self._misses = max(self._misses - self._patience, -20 * self._patience)
        return holds
