"""Lets strategies take turns on one thread, by counted work, until nothing is left to seek."""

from collections.abc import Callable
from enum import Enum

from clp_cli.model import Model
from clp_cli.solver.presolve.machines import whole_shop
from clp_cli.solver.state import State
from clp_cli.solver.strategies.base import Strategy
from clp_cli.solver.strategies.searching import Backtracking, Learning, Named, Sampling, SasOrder

#: Chooses the strategies for a state. Its second argument is the worker's number, from 0.
Recruiter = Callable[[State, int], list[Strategy]]

#: About three milliseconds, which is also how often the monitor is asked.
SLICE = 1_000_000
#: The share of the strategy that is reliably forecast to finish first, against all the others'.
_FAVOURITE = 4.0
#: A forecast counts if it is within this many times the work so far.
_WITHIN_REACH = 50


def default_recruiter(model: Model) -> Recruiter:
    def recruit(state: State, worker: int) -> list[Strategy]:
        control = state.control
        if control.has_named_branching:
            return [Named(state, model)]
        seed = control.settings.seed + 1000 * worker
        if (shop := whole_shop(state.program)) and control.uses("learning"):
            from clp_cli.solver.scheduling.shops import shop_strategies

            if heuristics := shop_strategies(state, shop, seed):
                return [*heuristics, Learning(state, seed)]
        from clp_cli.solver.strategies.improving import Improving
        from clp_cli.solver.strategies.jumping import Jumping, is_linear
        from clp_cli.solver.strategies.relaxing import Relaxing

        learning, relaxing = Learning(state, seed), Relaxing(state, seed)
        searches = [learning, relaxing, Backtracking(state, seed, learning)]
        strategies = [search for search in searches if control.uses(search.name)] or [learning]
        extras: list[Strategy] = [Jumping(state, seed)] if is_linear(state.program) else []
        if state.goal:
            extras.append(Improving(state, seed, relaxing if relaxing in strategies else None))
        else:
            extras.append(Sampling(state, seed))
            strategies = [SasOrder(state)] * control.uses(SasOrder.name) + strategies
        return strategies + [extra for extra in extras if control.uses(extra.name)]

    return recruit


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
