"""Lets strategies take turns on one thread, by counted work, until nothing is left to seek."""

from collections.abc import Callable

from clp_cli.model import Model
from clp_cli.solver.state import State
from clp_cli.solver.strategies.base import Strategy
from clp_cli.solver.strategies.searching import Backtracking, Learning, Named, Sampling, SasOrder

#: Chooses the strategies for a state. Its second argument is the worker's number, from 0.
Recruiter = Callable[[State, int], list[Strategy]]

#: About two milliseconds, which is also how often the monitor is asked.
SLICE = 1_000_000


def default_recruiter(model: Model) -> Recruiter:
    def recruit(state: State, worker: int) -> list[Strategy]:
        control = state.control
        if control.has_named_branching:
            return [Named(state, model)]
        seed = control.settings.seed + 1000 * worker
        from clp_cli.solver.strategies.improving import Improving
        from clp_cli.solver.strategies.jumping import Jumping, is_linear
        from clp_cli.solver.strategies.relaxing import Relaxing

        relaxing = Relaxing(state, seed)
        strategies: list[Strategy] = [Learning(state, seed), relaxing, Backtracking(state, seed)]
        strategies = [s for s in strategies if control.uses(s.name)] or strategies[:1]
        if is_linear(state.program) and control.uses(Jumping.name):
            strategies.append(Jumping(state, seed))
        if state.goal and control.uses(Improving.name):
            strategies.append(Improving(state, seed, relaxing if relaxing in strategies else None))
        if state.goal is None and control.uses("backtracking"):
            strategies.append(Sampling(state, seed))
        if state.goal is None and control.uses(SasOrder.name):
            strategies.insert(0, SasOrder(state))
        return strategies

    return recruit


def take_turns(state: State, strategies: list[Strategy], between: Callable[[], None]) -> None:
    """Gives each slice to the strategy that has had least for its share (stride scheduling)."""
    passes = dict.fromkeys(strategies, 0.0)
    work = max(SLICE, 10 * len(state.facts))
    while not state.is_settled:
        strategy = min(passes, key=passes.__getitem__)
        done = strategy.advance(work)
        strategy.work += done
        passes[strategy] += max(done, 1000) / strategy.share()
        if strategy.is_retired:
            del passes[strategy]
        state.control.work += done
        between()
        if not state.is_settled:
            state.announce_bound()
            state.control.poll()
