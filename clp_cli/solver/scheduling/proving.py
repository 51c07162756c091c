"""Puts a quest on the engine, where complete searches and heuristics take turns."""

from collections.abc import Sequence
from functools import partial

from clp_cli.engine.scheduling.placement import PlacementBrancher
from clp_cli.engine.search.depth_first import Search
from clp_cli.model import Number, Values, project_search
from clp_cli.solver.control import Errand
from clp_cli.solver.portfolio import take_turns
from clp_cli.solver.scheduling.formulation import Formulation
from clp_cli.solver.scheduling.heuristics import Breeding, first_schedule
from clp_cli.solver.scheduling.network import LONGEST
from clp_cli.solver.scheduling.quest import Improver, Quest
from clp_cli.solver.scheduling.resources import Rules
from clp_cli.solver.scheduling.searches import (
    Complete,
    Limited,
    dead_end_limits,
    learning_search,
    placing_search,
)
from clp_cli.solver.scheduling.sharing import Improving
from clp_cli.solver.state import State
from clp_cli.solver.strategies.base import Strategy

#: Beyond about this many activities a proof is unlikely, and windows pay.
_PROVABLE = 300
#: The claim of a heuristic that has long found nothing.
_LEAST_SHARE = 0.03
_FEWEST_FOR_WINDOWS = 80


def rules_of(strategy: project_search.Strategy) -> Rules:
    sides = (strategy.edge_finder in ("LAST", "BOTH"), strategy.edge_finder in ("FIRST", "BOTH"))
    return Rules(sides, (strategy.not_last, strategy.not_first))


def search_for(
    formulation: Formulation, quest: Quest, strategy: project_search.Strategy, seed: int
) -> Search:
    if strategy.places_activities:
        return placing_search(formulation, quest, strategy, seed)
    return learning_search(formulation, quest.best, seed)


class _News(Errand):
    """Takes the engine's solutions to the quest, and the rest to the user in the user's units."""

    def __init__(self, quest: Quest, formulation: Formulation) -> None:
        super().__init__(quest.control.monitor)
        self._quest = quest
        self._formulation = formulation

    def improved(self, objective: Number, values: Values) -> None:
        self._quest.offer(self._formulation.plan(values))

    def bounded(self, bound: Number) -> None:
        self.parent.bounded(self._quest.network.time(int(bound)))

    def probing(self, target: Number) -> None:
        self.parent.probing(self._quest.network.time(int(target)))


class Proof:
    def __init__(
        self, quest: Quest, improvers: Sequence[Improver], strategy: project_search.Strategy
    ) -> None:
        self._quest = quest
        self._improvers = improvers
        self._strategy = strategy
        least = quest.least if quest.minimize else None
        self._formulation = Formulation(
            quest.network, self._horizon(), least, rules_of(strategy), quest.control
        )
        self._search: Search | None = None

    def _horizon(self) -> int:
        network = self._quest.network
        if self._quest.answer is not None:
            return self._quest.answer.makespan
        if network.finish is None:
            return network.horizon
        # Latest starts guide the placing of activities, so they must be the user's own.
        return min(network.finish, LONGEST if self._strategy.places_activities else network.horizon)

    def run(self) -> None:
        """Returns once the quest's answer is final: the best plan, any plan, or none."""
        quest, formulation = self._quest, self._formulation
        state, control = formulation.state, quest.control
        control.monitor = _News(quest, formulation)
        if quest.answer is not None:
            state.offer(formulation.values(quest.answer))
        is_steered = self._strategy.places_activities or self._strategy.may_give_up
        try:
            if control.settings.threads > 1 and not is_steered:
                from clp_cli.solver.parallel import work_together

                work_together(state, self._recruit)
            else:
                take_turns(state, self._recruit(state, 0), lambda: None)
        finally:
            if state.best is not None:
                quest.offer(formulation.plan(state.best))
            if state.goal:
                quest.least = max(quest.least, state.least_cost())
            if self._search and isinstance(self._search.brancher, PlacementBrancher):
                control.max_depth = self._search.brancher.most_placed

    def _build(self, seed: int) -> Search:
        self._search = search_for(self._formulation, self._quest, self._strategy, seed)
        return self._search

    def _recruit(self, state: State, worker: int) -> list[Strategy]:
        quest, formulation, improvers = self._quest, self._formulation, list(self._improvers)
        seed, count = state.control.settings.seed + 1000 * worker, quest.network.count
        if worker > 0:
            # Only the first worker speaks to the user.
            quest.on_answer = lambda plan: None
            improvers = first_schedule(quest, seed)
        if count >= _FEWEST_FOR_WINDOWS and any(isinstance(each, Breeding) for each in improvers):
            from clp_cli.solver.scheduling.windows import WindowSearch

            improvers.append(WindowSearch(quest, seed))
        floor = 1.0 if worker % 2 else _LEAST_SHARE
        team: list[Strategy] = [Improving(formulation, improver, floor) for improver in improvers]
        if self._strategy.may_give_up:
            limits = dead_end_limits(formulation, self._strategy)
            return [Limited(formulation, self._build(seed), *limits), *team]
        weight = min(1.0, (_PROVABLE / count) ** 2)
        return [Complete(formulation, partial(self._build, seed), weight), *team]
