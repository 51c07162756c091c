"""Runs the portfolio on several workers, which share solutions, facts and messages.

Only the leader decides on a restart. The others presolve with its facts, and so get its program.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from clp_cli.base.deadline import Stopped
from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Ints, catch_up
from clp_cli.engine.matrix import Matrix
from clp_cli.solver.search.mailbox import LEADER, OWNERS, Mailbox, Message
from clp_cli.solver.search.parallel import routing
from clp_cli.solver.search.parallel.links import Link, wait_briefly
from clp_cli.solver.search.parallel.processes import started_workers
from clp_cli.solver.search.parallel.time_shares import time_shares
from clp_cli.solver.search.portfolio import Portfolio, StrategyChoice
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.base import Strategy

_CLAIMS = "shares"
#: A worker tells the others the shares of the strategies that it owns once in so many turns.
_TURNS_PER_CLAIM = 4


class _Update(NamedTuple):
    """What a worker has learned. Its facts assume its best solution, which is read first."""

    best: list[int] | None
    fewest_steps: int
    is_settled: bool
    #: How many restarts made the program that the rest is about.
    restarts: int
    facts: dict[int, int]
    messages: list[Message]


class _Restart(NamedTuple):
    facts: Ints
    relations: Matrix


class Worker(Portfolio):
    """One worker. The leader has a link to each of the others, and they have one to it."""

    def __init__(
        self, state: State, choose: StrategyChoice, number: int, links: dict[int, Link]
    ) -> None:
        self._links = links
        self._restarts = -1
        self._mailbox = Mailbox(number)
        self._sent_best: dict[int, list[int] | None] = dict.fromkeys(links, state.best)
        super().__init__(state, choose, number)

    def begin(self, state: State) -> None:
        self._mailbox.close()
        self._restarts += 1
        self._sent_facts = state.program.view_bounds()
        self._mailbox = state.mailbox = Mailbox(self.worker)
        self._claims = self._mailbox.subscribe(_CLAIMS, None)
        #: By name, the shares of strategies as their owners last gave them.
        self._claimed: dict[str, float] = {}
        self._turns = 0
        super().begin(state)

    def shares(self) -> dict[Strategy, float]:
        """This worker's part of the shares that the owners gave, or its own if any are missing."""
        shares = super().shares()
        own = {it.name: share for it, share in shares.items() if OWNERS.get(it.name) == self.worker}
        self._turns += 1
        if self._turns % _TURNS_PER_CLAIM == 1:
            self._mailbox.send(_CLAIMS, (self.worker, own))
        while self._claims:
            owner, claims = self._claims.popleft()
            self._claimed |= {
                name: claims.get(name, 0.0) for name in OWNERS if OWNERS[name] == owner
            }
        workers = self.state.control.settings.threads
        if not self._claimed or (self._mailbox.is_leader and len(self._links) + 1 < workers):
            return shares
        named = {it: it.name or str(place) for place, it in enumerate(shares)}
        agreed = {name: self._claimed.get(name) or shares[it] for it, name in named.items()}
        times = time_shares(agreed, self.worker, workers)
        return {strategy: times[name] for strategy, name in named.items()}

    def is_restart_due(self) -> bool:
        return self._mailbox.is_leader and super().is_restart_due()

    def restart(self, facts: Ints, relations: Matrix) -> bool:
        if self._mailbox.is_leader:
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
                if isinstance(message, _Update):
                    self._take(worker, message)
                else:
                    self.restart(*message)
        routing.drop_lost_workers(self._links, self._mailbox, self.state.control.monitor)
        for coordinator in self._mailbox.coordinators.values():
            self.current.is_settled |= coordinator.is_done
            if self.current.goal:
                self.current.raise_low(coordinator.floor)
        self.current.announce_bound()
        self._send()

    def close_mailbox(self) -> None:
        self._mailbox.close()
        self.state.mailbox = None

    def take_last_solutions(self) -> None:
        """Takes the solutions that came during the last turn."""
        for link in self._links.values():
            for update in link.receive():
                if update.best is not None:
                    self.state.offer(update.best)

    def _take(self, worker: int, update: _Update) -> None:
        state = self.state
        if update.best is not None and state.offer(update.best):
            self._sent_best[worker] = state.best
        if state.best is not None:
            state.fewest_steps = min(state.fewest_steps, update.fewest_steps)
        state.is_settled |= update.is_settled
        if update.restarts == self._restarts:
            for view, bound in update.facts.items():
                self.current.add_fact(view, bound)
            routing.deliver(update.messages, self._mailbox)

    def _send(self) -> None:
        state, current = self.state, self.current
        facts = catch_up(self._sent_facts, current.facts)
        fewest = INFINITY if state.best is None else state.fewest_steps
        for worker, link in self._links.items():
            best = None if state.best is self._sent_best[worker] else state.best
            self._sent_best[worker] = state.best
            messages = routing.messages_for(worker, self._mailbox)
            if best is not None or facts or messages or state.is_settled:
                link.send(_Update(best, fewest, state.is_settled, self._restarts, facts, messages))
        self._mailbox.outbox.clear()


def work_together(state: State, choose: StrategyChoice, between: Callable[[], None]) -> None:
    with started_workers(state.control, partial(_run_worker, state, choose)) as links:
        leader = Worker(state, choose, LEADER, links)
        try:
            leader.run(between)
        except Stopped:
            leader.take_last_solutions()
            raise
        finally:
            leader.close_mailbox()


def _run_worker(state: State, choose: StrategyChoice, number: int, link: Link) -> None:
    member = Worker(state, choose, number, {LEADER: link})
    member.run()
    member.exchange()
    # The leader would take a worker that ends first for a lost one.
    while not state.control.monitor.should_stop():
        wait_briefly()
