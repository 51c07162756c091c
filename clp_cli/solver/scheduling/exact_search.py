"""Puts a network on the engine, where complete searches and heuristics take turns."""

from collections.abc import Sequence
from functools import partial

from clp_cli.engine.scheduling.placement import PlacementBrancher
from clp_cli.engine.search.depth_first import Search
from clp_cli.model import Number, Values
from clp_cli.model.planning import search_options
from clp_cli.solver.control import SubsolveMonitor
from clp_cli.solver.lowering.constraints.cumulative import Rules
from clp_cli.solver.scheduling.formulation import Formulation
from clp_cli.solver.scheduling.heuristics import Breeding, first_schedule
from clp_cli.solver.scheduling.network import LONGEST
from clp_cli.solver.scheduling.search_state import Improver, SearchState
from clp_cli.solver.scheduling.sharing import HeuristicStrategy
from clp_cli.solver.scheduling.tree_search import (
    Complete,
    Limited,
    dead_end_limits,
    learning_search,
    placing_search,
)
from clp_cli.solver.search.dispatch import run_portfolio
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.base import Strategy

#: Beyond about this many activities a proof is unlikely, and windows pay.
_PROVABLE = 300
#: The same with calendars, changeovers or due dates.
_PROVABLE_TIMED = 80
#: The claim of a heuristic that has long found nothing.
_LEAST_SHARE = 0.03
_FEWEST_FOR_WINDOWS = 80


def rules_of(strategy: search_options.SearchOptions) -> Rules:
    sides = (strategy.edge_finder in ("LAST", "BOTH"), strategy.edge_finder in ("FIRST", "BOTH"))
    return Rules(sides, (strategy.not_last, strategy.not_first))


def search_for(
    formulation: Formulation, shared: SearchState, strategy: search_options.SearchOptions, seed: int
) -> Search:
    if strategy.places_activities:
        return placing_search(formulation, shared, strategy, seed)
    return learning_search(formulation, shared.best, seed)


class _Update(SubsolveMonitor):
    """Takes the engine's solutions to the shared state, and the rest to the user in their units."""

    def __init__(self, shared: SearchState, formulation: Formulation) -> None:
        super().__init__(shared.control.monitor)
        self._shared = shared
        self._formulation = formulation

    def improved(self, objective: Number, values: Values) -> None:
        self._shared.offer(self._formulation.plan(values))

    def bounded(self, bound: Number) -> None:
        self.parent.bounded(self._shared.network.value(int(bound)))

    def probing(self, target: Number) -> None:
        self.parent.probing(self._shared.network.value(int(target)))


class ExactSearch:
    def __init__(
        self,
        shared: SearchState,
        improvers: Sequence[Improver],
        strategy: search_options.SearchOptions,
    ) -> None:
        self._shared = shared
        self._improvers = improvers
        self._strategy = strategy
        least = shared.least if shared.minimize else None
        self._formulation = Formulation(
            shared.network, self._horizon(), rules_of(strategy), shared.control, least=least
        )
        self._search: Search | None = None

    def __getstate__(self) -> dict[str, object]:
        """Another worker starts heuristics of its own."""
        return vars(self) | {"_improvers": ()}

    def _horizon(self) -> int:
        network, answer = self._shared.network, self._shared.answer
        if network.counts_tardiness:
            horizon = max(network.horizon, answer.makespan if answer else 0)
            return horizon if network.finish is None else min(horizon, network.finish)
        if answer is not None:
            return answer.makespan
        if network.finish is None:
            return network.horizon
        # Latest starts guide the placing of activities, so they must be the user's own.
        return min(network.finish, LONGEST if self._strategy.places_activities else network.horizon)

    def run(self) -> None:
        """Returns once the answer is final: the best plan, any plan, or none."""
        shared, formulation = self._shared, self._formulation
        state, control = formulation.state, shared.control
        control.monitor = _Update(shared, formulation)
        if shared.answer is not None:
            state.offer(formulation.values(shared.answer))
        is_steered = self._strategy.places_activities or self._strategy.may_give_up
        try:
            run_portfolio(state, self._choose_strategies, is_steered=is_steered)
        finally:
            if state.best is not None:
                shared.offer(formulation.plan(state.best))
            if state.goal:
                shared.least = max(shared.least, state.least_cost())
            if self._search and isinstance(self._search.brancher, PlacementBrancher):
                control.max_depth = self._search.brancher.most_placed

    def _build(self, seed: int) -> Search:
        self._search = search_for(self._formulation, self._shared, self._strategy, seed)
        return self._search

    def _choose_strategies(self, state: State, worker: int) -> list[Strategy]:
        shared, formulation, improvers = self._shared, self._formulation, list(self._improvers)
        seed, count = state.control.settings.seed + 1000 * worker, shared.network.count
        if worker > 0:
            improvers = first_schedule(shared, seed)
        is_plain = shared.network.is_timeless and len(shared.network.modes) == count
        has_breeding = any(isinstance(each, Breeding) for each in improvers)
        if count >= _FEWEST_FOR_WINDOWS and is_plain and has_breeding:
            from clp_cli.solver.scheduling.window_lns import WindowSearch

            improvers.append(WindowSearch(shared, seed))
        team: list[Strategy] = [
            HeuristicStrategy(formulation, improver, _LEAST_SHARE) for improver in improvers
        ]
        if self._strategy.may_give_up:
            limits = dead_end_limits(formulation, self._strategy)
            return [Limited(formulation, self._build(seed), *limits), *team]
        weight = min(
            1.0, ((_PROVABLE if shared.network.is_timeless else _PROVABLE_TIMED) / count) ** 2
        )
        complete = Complete(formulation, partial(self._build, seed), weight)
        if state.mailbox:
            from clp_cli.solver.search.shared_search import ClauseExchange

            complete.clause_sharing.append(ClauseExchange(state.mailbox, complete.name))
        return [complete, *team]
