"""Every worker runs the whole portfolio, and they share solutions, facts and a crew's letters.

Only the leader decides on a restart. The others presolve with its facts, and so get its program.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from clp_cli.base.deadline import Stopped
from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Ints, catch_up
from clp_cli.engine.matrix import Matrix
from clp_cli.solver.search.crew import HOMES, LEADER, Crew, Letter
from clp_cli.solver.search.parallel import post
from clp_cli.solver.search.parallel.allotment import allotted
from clp_cli.solver.search.parallel.links import Link, rest
from clp_cli.solver.search.parallel.processes import hired
from clp_cli.solver.search.portfolio import Portfolio, StrategyChoice
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.base import Strategy

_CLAIMS = "shares"
_TURNS_PER_CLAIM = 4


class _News(NamedTuple):
    """Whatever is proven holds only beside the solutions that it cuts off, so those come first."""

    best: list[int] | None
    fewest_steps: int
    is_settled: bool
    #: How many restarts made the program that the rest is about.
    restarts: int
    facts: dict[int, int]
    letters: list[Letter]


class _Restart(NamedTuple):
    facts: Ints
    relations: Matrix


class Member(Portfolio):
    """One worker. The leader has a link to each of the others, and they have one to it."""

    def __init__(
        self, state: State, choose: StrategyChoice, number: int, links: dict[int, Link]
    ) -> None:
        self._links = links
        self._restarts = -1
        self._crew = Crew(number)
        self._told_best: dict[int, list[int] | None] = dict.fromkeys(links, state.best)
        super().__init__(state, choose, number)

    def begin(self, state: State) -> None:
        self._crew.close()
        self._restarts += 1
        self._told_facts = state.program.view_bounds()
        self._crew = state.crew = Crew(self.worker)
        self._claims = self._crew.subscribe(_CLAIMS, None)
        #: By name, the shares of strategies as their homes last gave them.
        self._claimed: dict[str, float] = {}
        self._turns = 0
        super().begin(state)

    def shares(self) -> dict[Strategy, float]:
        """Until others have spoken, and once one is lost, it keeps to its own shares."""
        shares = super().shares()
        own = {it.name: share for it, share in shares.items() if HOMES.get(it.name) == self.worker}
        self._turns += 1
        if self._turns % _TURNS_PER_CLAIM == 1:
            self._crew.post(_CLAIMS, (self.worker, own))
        while self._claims:
            home, claims = self._claims.popleft()
            self._claimed |= {name: claims.get(name, 0.0) for name in HOMES if HOMES[name] == home}
        workers = self.state.control.settings.threads
        if not self._claimed or (self._crew.is_leader and len(self._links) + 1 < workers):
            return shares
        named = {it: it.name or str(place) for place, it in enumerate(shares)}
        agreed = {name: self._claimed.get(name) or shares[it] for it, name in named.items()}
        times = allotted(agreed, self.worker, workers)
        return {strategy: times[name] for strategy, name in named.items()}

    def is_restart_due(self) -> bool:
        return self._crew.is_leader and super().is_restart_due()

    def restart(self, facts: Ints, relations: Matrix) -> bool:
        if self._crew.is_leader:
            self._send()
            for link in self._links.values():
                link.send(_Restart(facts, relations))
        return super().restart(facts, relations)

    def take_turn(self) -> int:
        done = super().take_turn()
        self.exchange()
        return done

    def exchange(self) -> None:
        for worker, link in self._links.items():
            for message in link.receive():
                if isinstance(message, _News):
                    self._take(worker, message)
                else:
                    self.restart(*message)
        post.write_off_lost(self._links, self._crew, self.state.control.monitor)
        for ledger in self._crew.ledgers.values():
            self.current.is_settled |= ledger.is_done
            if self.current.goal:
                self.current.raise_low(ledger.floor)
        self.current.announce_bound()
        self._send()

    def disband(self) -> None:
        self._crew.close()
        self.state.crew = None

    def salvage(self) -> None:
        """Takes the solutions that came during the last turn."""
        for link in self._links.values():
            for news in link.receive():
                if news.best is not None:
                    self.state.offer(news.best)

    def _take(self, worker: int, news: _News) -> None:
        state = self.state
        if news.best is not None and state.offer(news.best):
            self._told_best[worker] = state.best
        if state.best is not None:
            state.fewest_steps = min(state.fewest_steps, news.fewest_steps)
        state.is_settled |= news.is_settled
        if news.restarts == self._restarts:
            for view, bound in news.facts.items():
                self.current.add_fact(view, bound)
            post.deliver(news.letters, self._crew)

    def _send(self) -> None:
        state, current = self.state, self.current
        facts = catch_up(self._told_facts, current.facts)
        fewest = INFINITY if state.best is None else state.fewest_steps
        for worker, link in self._links.items():
            best = None if state.best is self._told_best[worker] else state.best
            self._told_best[worker] = state.best
            letters = post.letters_for(worker, self._crew)
            if best is not None or facts or letters or state.is_settled:
                link.send(_News(best, fewest, state.is_settled, self._restarts, facts, letters))
        self._crew.outbox.clear()


def work_together(state: State, choose: StrategyChoice, between: Callable[[], None]) -> None:
    with hired(state.control, partial(_assist, state, choose)) as links:
        leader = Member(state, choose, LEADER, links)
        try:
            leader.run(between)
        except Stopped:
            leader.salvage()
            raise
        finally:
            leader.disband()


def _assist(state: State, choose: StrategyChoice, number: int, link: Link) -> None:
    member = Member(state, choose, number, {LEADER: link})
    member.run()
    member.exchange()
    # To end now would look like a failure.
    while not state.control.monitor.should_stop():
        rest()
