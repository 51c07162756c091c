"""Puts a quest on the engine, where complete searches and heuristics take turns."""

from collections.abc import Sequence
from functools import partial

from clp_cli.engine.scheduling.placement import PlacementBrancher
from clp_cli.engine.search.depth_first import Search
from clp_cli.model import project_search
from clp_cli.solver.portfolio import take_turns
from clp_cli.solver.scheduling.formulation import Formulation
from clp_cli.solver.scheduling.heuristics import Breeding
from clp_cli.solver.scheduling.network import LONGEST
from clp_cli.solver.scheduling.quest import Improver, Quest
from clp_cli.solver.scheduling.resources import Rules
from clp_cli.solver.scheduling.searches import (
    Complete,
    Improving,
    Limited,
    dead_end_limits,
    learning_search,
    placing_search,
)
from clp_cli.solver.state import State
from clp_cli.solver.strategies.base import Strategy

#: Beyond about this many activities a proof is unlikely, and windows pay.
_PROVABLE = 300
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


def prove(quest: Quest, improvers: Sequence[Improver], strategy: project_search.Strategy) -> None:
    """Returns once the quest's answer is final: the best plan, any plan, or none."""
    network, control = quest.network, quest.control
    horizon = network.horizon if network.finish is None else min(network.finish, network.horizon)
    if strategy.places_activities and network.finish is not None:
        horizon = min(network.finish, LONGEST)
    if quest.answer is not None:
        horizon = quest.answer.makespan
    formulation = Formulation(
        network, horizon, quest.least if quest.minimize else None, rules_of(strategy), control
    )
    state = formulation.state
    if quest.answer is not None:
        state.offer(formulation.values(quest.answer))
    searches: list[Search] = []

    def build(seed: int) -> Search:
        searches.append(search_for(formulation, quest, strategy, seed))
        return searches[-1]

    def recruit(state: State, worker: int) -> list[Strategy]:
        seed = control.settings.seed + 1000 * worker
        weight = min(1.0, (_PROVABLE / network.count) ** 2) * 1.0
        helpers = list(improvers)
        if network.count >= _FEWEST_FOR_WINDOWS and any(isinstance(h, Breeding) for h in helpers):
            from clp_cli.solver.scheduling.windows import WindowSearch

            helpers.append(WindowSearch(quest, seed))
        team: list[Strategy] = [Improving(formulation, helper, 0.03) for helper in helpers]
        if strategy.may_give_up:
            return [
                Limited(formulation, build(seed), *dead_end_limits(formulation, strategy)),
                *team,
            ]
        return [*team, Complete(formulation, partial(build, seed), weight)]

    def collect() -> None:
        if state.best is not None and (
            quest.answer is None or state.best_cost < quest.answer.makespan
        ):
            quest.offer(formulation.plan(state.best))

    try:
        take_turns(state, recruit(state, 0), collect)
    finally:
        collect()
        if state.goal:
            quest.least = max(quest.least, state.least_cost())
        for search in searches:
            if isinstance(search.brancher, PlacementBrancher):
                control.max_depth = search.brancher.most_placed
