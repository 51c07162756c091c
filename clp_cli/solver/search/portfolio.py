"""Lets strategies take turns on one thread, by counted work, until nothing is left to seek."""

from collections.abc import Callable
from enum import Enum

from clp_cli.model import Model
from clp_cli.solver.lowering.reformulation import hard_systems
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.base import Strategy
from clp_cli.solver.search.strategies.branch_and_bound import LpBranchAndBound
from clp_cli.solver.search.strategies.feasibility_jump import FeasibilityJumpSearch, is_linear
from clp_cli.solver.search.strategies.lns import LargeNeighbourhoodSearch
from clp_cli.solver.search.strategies.tree_search import (
    Backtracking,
    Learning,
    Named,
    Sampling,
    SasOrder,
)

#: Chooses the strategies for a state. Its second argument is the worker's number, from 0.
StrategyChoice = Callable[[State, int], list[Strategy]]
#: The same for any model, which comes first.
ModelStrategyChoice = Callable[[Model, State, int], list[Strategy]]

#: About three milliseconds, which is also how often the monitor is asked.
SLICE = 1_000_000
#: The share of the strategy that is reliably forecast to finish first, against all the others'.
_FAVOURITE = 4.0
#: A forecast counts if it is within this many times the work so far.
_WITHIN_REACH = 50


def general_strategies(state: State, model: Model, seed: int) -> list[Strategy]:
    """The portfolio for a program in which no special structure was found."""
    control = state.control
    if control.has_named_branching:
        return [Named(state, model)]
    learning, lp_search = Learning(state, seed), LpBranchAndBound(state, seed)
    searches = [learning, lp_search, Backtracking(state, seed, learning)]
    strategies = [search for search in searches if control.uses(search.name)] or [learning]
    extras: list[Strategy] = (
        [FeasibilityJumpSearch(state, seed)] if is_linear(state.program) else []
    )
    if state.goal:
        extras.append(
            LargeNeighbourhoodSearch(state, seed, lp_search if lp_search in strategies else None)
        )
    else:
        extras.append(Sampling(state, seed))
        strategies = [SasOrder(state)] * control.uses(SasOrder.name) + strategies
    if systems := hard_systems(state.program, state.given_row_count, len(state.program.lower)):
        from clp_cli.solver.search.strategies.lattice import LatticeSearch

        extras.append(LatticeSearch(state, seed, systems))
    return strategies + [extra for extra in extras if control.uses(extra.name)]


class Role(Enum):
    """By how much a worker multiplies the largest share, when a complete search holds it."""

    ALONE = 1.0
    #: Leaves the rest to others.
    LEADING = 20.0
    SUPPORTING = 0.1


def take_turns(
    state: State, strategies: list[Strategy], between: Callable[[], None], role: Role = Role.ALONE
) -> None:
    """Gives each slice to the strategy that has had least for its share (stride scheduling)."""
    # A first slice builds an engine, so on a large model the later strategies wait their turn.
    size = state.builder.matrix.variables.size + len(state.facts)
    passes = {strategy: 10.0 * size * place for place, strategy in enumerate(strategies)}
    work = max(SLICE, len(state.facts))
    while not state.is_settled:
        strategy = min(passes, key=passes.__getitem__)
        done = strategy.advance(work)
        strategy.work += done
        passes[strategy] += max(done, 1000) / _shares(state, list(passes), role)[strategy]
        if strategy.is_retired:
            del passes[strategy]
        state.control.work += done
        between()
        if not state.is_settled:
            state.announce_bound()
            state.control.poll()


def _shares(state: State, strategies: list[Strategy], role: Role) -> dict[Strategy, float]:
    shares = {strategy: strategy.share() for strategy in strategies}
    first = min(strategies, key=lambda strategy: strategy.forecast.work_left)
    if first.forecast.work_left < _WITHIN_REACH * state.control.work:
        shares[first] = max(shares[first], _FAVOURITE * (sum(shares.values()) - shares[first]))
    leader = max(strategies, key=shares.__getitem__)
    if leader.is_complete:
        shares[leader] *= role.value
    return shares
