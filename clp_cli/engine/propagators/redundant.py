"""Propagators that only strengthen others, and so may sit out when they find nothing."""

from __future__ import annotations

from typing import Final

from clp_cli.engine.propagators.base import PRIORITY_COUNT, Propagator
from clp_cli.engine.trail import Trail

_LONGEST_REST: Final = 200
#: Runs that it is given at the start, and the most that it can save up.
_MOST_CREDIT: Final = 50


class Redundant(Propagator):
    """Skips runs while it finds nothing: each run costs credit, and each result earns some.

    Below the root it runs only for a search that learns. Plain backtracking gets through the nodes
    that it would save in less time than it takes to save them.
    """

    #: The runs that it earns by narrowing a domain, and by finding a conflict.
    _push_reward: int
    _conflict_reward: int
    _debt: int
    _rest: int

    def __init__(self, trail: Trail, push_reward: int, conflict_reward: int) -> None:
        Propagator.__init__(self, trail, PRIORITY_COUNT - 1)
        self._push_reward = push_reward
        self._conflict_reward = conflict_reward
        self._debt = -_MOST_CREDIT
        self._rest = 0

    def prune(self) -> bool:
        """Does the work of `propagate`."""
        raise NotImplementedError

    def propagate(self) -> bool:
        trail = self.trail
        if trail.level > 0 and (self._rest > 0 or not trail.explaining):
            self._rest -= trail.explaining
            return True
        size = trail.size
        holds = self.prune()
        reward = self._push_reward if trail.size > size else 0
        debt = self._debt + 1 - (reward if holds else self._conflict_reward)
        self._debt = max(-_MOST_CREDIT, min(debt, _LONGEST_REST))
        self._rest = self._debt if holds else 0
        return holds
