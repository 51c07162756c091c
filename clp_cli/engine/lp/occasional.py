"""Runs the LP inside a search only as often as it pays."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.lp.relaxation import Relaxation
from clp_cli.engine.propagators.base import Propagator

#: The share of the work that the LP gets even if it never finds a conflict.
_LEAST_SHARE: Final = 0.03


@final
class OccasionalRelaxation(Propagator):
    _relaxation: Relaxation
    #: A running share of the calls that found a conflict. From a tenth on, no call is skipped.
    _yield: float
    #: The trail's work before which calls are skipped.
    _resumes_at: int

    def __init__(self, relaxation: Relaxation) -> None:
        Propagator.__init__(self, relaxation.trail, 0)
        self._relaxation = relaxation
        self._yield = 0.2
        self._resumes_at = 0

    def propagate(self) -> bool:
        trail = self.trail
        if trail.work < self._resumes_at:
            return True
        start = trail.work
        holds = self._relaxation.propagate()
        self._yield += 0.005 * ((not holds) - self._yield)
        share = _LEAST_SHARE + 100.0 * self._yield * self._yield
        if share < 1.0:
            self._resumes_at = start + int((trail.work - start) / share)
        return holds
