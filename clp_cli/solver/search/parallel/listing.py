"""Workers divide the walk that lists solutions. The leader alone writes them."""

from collections.abc import Generator, Sequence
from contextlib import closing
from functools import partial

from clp_cli.model import Model, Values
from clp_cli.solver.interface import Preparation
from clp_cli.solver.search.mailbox import LEADER, Mailbox
from clp_cli.solver.search.parallel import routing
from clp_cli.solver.search.parallel.links import Link, wait_briefly
from clp_cli.solver.search.parallel.processes import started_workers
from clp_cli.solver.search.portfolio import SLICE
from clp_cli.solver.search.shared_search import DividedSearch
from clp_cli.solver.search.state import State
from clp_cli.solver.search.walks import PlainWalk

_TOPIC = "listing"
#: With more batches than this to write, the leader all but stops its own walk.
_BACKLOG = 4


class Lister:
    """One worker. It sends a batch with its report, so a lost worker repeats and loses nothing."""

    def __init__(
        self,
        walk: PlainWalk,
        state: State,
        number: int,
        links: dict[int, Link],
        prepare: Preparation = list,
    ) -> None:
        """The leader's walk is under way, and all that it has left is the first subtree."""
        self._walk = walk
        self._monitor = state.control.monitor
        self._links = links
        self._prepare = prepare
        self.mailbox = Mailbox(number)
        self._divided = DividedSearch(self.mailbox.division(_TOPIC))
        if self.mailbox.is_leader:
            self.mailbox.division(_TOPIC).take()

    @property
    def is_done(self) -> bool:
        return self.mailbox.coordinator(_TOPIC).is_done

    def take_turn(self) -> list[Sequence[Values]]:
        """Returns the batches that it has found or been sent."""
        batches: list[Sequence[Values]] = []
        for link in self._links.values():
            for sent, messages in link.receive():
                batches += sent
                routing.deliver(messages, self.mailbox)
        routing.drop_lost_workers(self._links, self.mailbox, self._monitor)
        if self._divided.resume(self._walk.search):
            # With a backlog to write, it walks just far enough to have a part to give away.
            batch = self._walk.advance(SLICE // 50 if len(batches) > _BACKLOG else SLICE, SLICE)
            batches += [self._prepare(batch)] if batch else []
            self._divided.pause(self._walk.search)
        elif not batches:
            wait_briefly()
        for worker, link in self._links.items():
            if messages := routing.messages_for(worker, self.mailbox):
                link.send(([] if self.mailbox.is_leader else batches, messages))
        self.mailbox.outbox.clear()
        return batches


def list_together(
    walk: PlainWalk, state: State, model: Model
) -> Generator[Sequence[Values], None, None]:
    """The solutions that the walk has yet to meet, in batches."""
    task = partial(_run_worker, state, model, state.control.monitor.preparation())
    with started_workers(state.control, task) as links:
        leader = Lister(walk, state, LEADER, links)
        with closing(leader.mailbox):
            while not leader.is_done:
                state.control.poll()
                yield from leader.take_turn()


def _run_worker(state: State, model: Model, prepare: Preparation, number: int, link: Link) -> None:
    lister = Lister(PlainWalk(state, model), state, number, {LEADER: link}, prepare)
    while link.is_open:
        lister.take_turn()
