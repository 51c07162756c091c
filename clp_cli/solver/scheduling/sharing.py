"""Lets a scheduling heuristic take turns, and trade solutions, with the engine's searches."""

from typing import Protocol

from clp_cli.model import Values
from clp_cli.solver.scheduling.network import Network, Plan
from clp_cli.solver.scheduling.search_state import Improver
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.base import Strategy

#: Work per activity that a heuristic may spend in vain before its share falls.
_PATIENCE = 40_000
#: What it takes to pass a plan to the engine, and how long a heuristic then keeps to itself.
_WORK_PER_VIEW = 200
_OFFER_PAUSE = 2000
#: With a gap this wide, a persistent heuristic claims one more share for each trial that the others
#: have had. Its work takes a fifth of the time of the engine's, so the most leaves them a tenth.
_WIDE_GAP = 0.06
_TRIAL = 6_000_000
_MOST_SHARE = 45.0


class Translation(Protocol):
    """Between a network's plans and a program's solutions."""

    network: Network
    state: State

    def plan(self, values: Values) -> Plan: ...

    def values(self, plan: Plan) -> list[int] | None: ...


class HeuristicStrategy(Strategy):
    def __init__(self, translation: Translation, improver: Improver, least_share: float) -> None:
        super().__init__(translation.state)
        self._translation = translation
        self._improver = improver
        self._least_share = max(least_share, improver.least_share)
        self._solutions_seen = 0
        self._offered: Plan | None = None
        self._next_offer = 0

    def advance(self, work: int) -> int:
        state, shared = self.state, self._improver.shared
        if state.best is not None and state.solution_count != self._solutions_seen:
            plan = self._translation.plan(state.best)
            shared.offer(plan)
            if shared.answer is not None and shared.answer.cost == plan.cost:
                self._offered = shared.answer
        done = self._improver.advance(work)
        is_due = shared.is_over or self._improver.work >= self._next_offer
        if shared.answer is not None and shared.answer is not self._offered and is_due:
            self._offered = shared.answer
            if (values := self._translation.values(shared.answer)) is not None:
                state.offer(values)
            done += _WORK_PER_VIEW * len(state.facts)
            self._next_offer = self._improver.work + _OFFER_PAUSE * len(state.facts)
        self._solutions_seen = state.solution_count
        return done

    def share(self) -> float:
        patience = _PATIENCE * self._translation.network.count
        share = max(self._least_share, self._improver.promise(patience))
        return max(share, self._despair()) if self._improver.is_persistent else share

    def _despair(self) -> float:
        """Grows as the other searches work on, and the faster the wider the gap that they leave."""
        state = self.state
        gap = min((state.high - state.low) / max(1, state.high), _WIDE_GAP) if state.best else 0.0
        return min(_MOST_SHARE, (state.control.work - self.work) / _TRIAL * (gap / _WIDE_GAP) ** 2)
