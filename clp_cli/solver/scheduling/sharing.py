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
#: After the others' head start, and if the gap is this wide, a heuristic with stamina claims one
#: more share for each further trial that they have. The most leaves them about a tenth of the time,
#: since a unit of the engine's work takes several times as long.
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
        stamina = self._improver.stamina
        return max(share, self._doubt() * self._improver.promise(stamina)) if stamina else share

    def _doubt(self) -> float:
        """That a proof will come. It grows as the others work, and the faster the wider the gap."""
        state = self.state
        gap = (state.high - state.low) / max(1, state.high) if state.best else _WIDE_GAP
        trials = (state.control.work - self.work - self._improver.head_start) / _TRIAL
        return min(_MOST_SHARE, trials * min(max(gap / _WIDE_GAP, 0.25), 1) ** 2)
