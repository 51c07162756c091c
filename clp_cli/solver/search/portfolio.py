"""Lets strategies take turns on one thread, by counted work, until the search is complete.

No one strategy suits all models, so time goes to those that make progress on this one.
"""

from collections.abc import Callable
from contextlib import closing
from operator import add

from clp_cli.engine.arrays import Ints
from clp_cli.engine.matrix import Matrix
from clp_cli.model import Model
from clp_cli.solver.control import Infeasible
from clp_cli.solver.search.gains import Gains
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.base import Strategy
from clp_cli.solver.search.subproblem import Restart

#: Chooses the strategies for a state. Its second argument is the worker's number, from 0.
StrategyChoice = Callable[[State, int], list[Strategy]]
#: The same for any model, which comes first.
ModelStrategyChoice = Callable[[Model, State, int], list[Strategy]]

#: The work of one turn: about three milliseconds, which is also how often the monitor is asked.
SLICE = 1_000_000
#: The strategy that is forecast to finish first gets this many times the share of all the others.
_FAVOURITE_FACTOR = 4.0
#: What is added to the share of the strategy that improves the objective fastest.
_REWARD = 8.0
#: A forecast counts if it is within this many times the work so far.
_WITHIN_REACH = 50
#: The work before the first look at whether to restart, and the least between two looks.
_FIRST_RESTART = 10_000_000


class Portfolio:
    """Gives each slice to the strategy that has had least for its share (stride scheduling).

    Once facts have fixed much of a program of rows alone, it starts again on what presolve leaves.
    """

    def __init__(self, state: State, choose: StrategyChoice, worker: int) -> None:
        self.state = state
        self._choose = choose
        self.worker = worker
        self._work = 0
        #: By strategy, the work that it has had beyond its share.
        self._debts: dict[Strategy, float] = {}
        self.begin(state)

    def begin(self, state: State) -> None:
        self.close()
        #: The state of the latest restart.
        self.current = state
        self._gains = Gains()
        self._next_check = self._work + _FIRST_RESTART
        # A first slice builds an engine, so on a large model the later strategies wait their turn.
        size = state.builder.matrix.variables.size + len(state.facts)
        strategies = self._choose(state, self.worker)
        self._debts = {strategy: 10.0 * size * place for place, strategy in enumerate(strategies)}

    def run(self, between: Callable[[], None] = lambda: None) -> None:
        """Calls `between` after each turn."""
        state = self.state
        with closing(self):
            while not state.is_settled:
                state.control.work += self.take_turn()
                between()
                if not state.is_settled:
                    state.control.poll()

    def close(self) -> None:
        """Frees the strategies' engines now, since a process may solve thousands of models."""
        for strategy in self._debts:
            strategy.close()

    def take_turn(self) -> int:
        """Returns the work done."""
        state = self.current
        done = 0
        if isinstance(state, Restart):
            state.pull()
        if not state.is_settled:
            strategy = self._next_strategy()
            gain = state.gain
            done = strategy.advance(max(SLICE, 20 * len(state.facts)))
            self._gains.record(strategy, done, state.gain - gain, state.high - state.low)
            strategy.work += done
            self._work += done
            self._debts[strategy] = max(done, 1000)
            if strategy.is_retired:
                del self._debts[strategy]
                strategy.close()
        if not state.is_settled and self._work >= self._next_check:
            self._next_check = self._work + _FIRST_RESTART + self._work // 20
            if self.is_restart_due() and not self.restart(state.facts, state.relations):
                self._next_check = 2 * self._work
        self.current.announce_bound()
        return done

    def _next_strategy(self) -> Strategy:
        """The one whose debt is paid off first, if each pays at the rate of its share."""
        debts, shares = self._debts, self.shares()
        first = min(debts, key=lambda strategy: debts[strategy] / shares[strategy])
        wait = debts[first] / shares[first]
        for strategy, share in shares.items():
            debts[strategy] -= wait * share
        return first

    def shares(self) -> dict[Strategy, float]:
        shares = {strategy: strategy.share() for strategy in self._debts}
        first = min(shares, key=lambda strategy: strategy.forecast.work_left)
        if first.forecast.work_left < _WITHIN_REACH * self._work:
            shares[first] = max(
                shares[first], _FAVOURITE_FACTOR * (sum(shares.values()) - shares[first])
            )
        rewards = self._gains.rewards()
        return {it: share + _REWARD * rewards.get(it, 0.0) for it, share in shares.items()}

    def is_restart_due(self) -> bool:
        state, control = self.current, self.current.control
        may_restart = control.settings.preprocess and control.uses("restarts")
        if not (may_restart and state.program.is_linear) or control.has_named_branching:
            return False
        widths = list(map(add, state.facts[0::2], state.facts[1::2]))
        left = len(widths) - widths.count(0) - state.relations.count
        share_left = left / max(state.free_count, 1)
        return all(strategy.may_restart(share_left) for strategy in self._debts)

    def restart(self, facts: Ints, relations: Matrix) -> bool:
        """Returns whether the program has changed, which depends on nothing but the arguments."""
        state = self.current
        matrix = Matrix()
        matrix.copy_rows(state.program.matrix, 0, state.given_row_count)
        matrix.copy_rows(relations, 0, relations.count)
        try:
            restart = Restart(state, facts, matrix, is_thorough=True)
        except Infeasible:
            state.is_settled = True
            return False
        # Only a smaller program is worth it. That also keeps restarts from going on for ever.
        if restart.free_count >= state.free_count:
            return False
        restart.pull()
        self.begin(restart)
        return True


def take_turns(
    state: State, choose: StrategyChoice, between: Callable[[], None] = lambda: None
) -> None:
    """Searches on one thread."""
    Portfolio(state, choose, 0).run(between)
