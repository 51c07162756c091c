"""Workers divide the walk that lists solutions. The leader alone writes them."""

from collections.abc import Generator, Sequence
from contextlib import closing
from functools import partial

from clp_cli.model import Model, Values
from clp_cli.solver.interface import Preparation
from clp_cli.solver.search.crew import LEADER, Crew
from clp_cli.solver.search.parallel import post
from clp_cli.solver.search.parallel.links import Link, rest
from clp_cli.solver.search.parallel.processes import hired
from clp_cli.solver.search.portfolio import SLICE
from clp_cli.solver.search.shared_search import DividedSearch
from clp_cli.solver.search.state import State
from clp_cli.solver.search.walks import PlainWalk

_TOPIC = "listing"
_BACKLOG = 4


class Lister:
    """One worker. A batch travels with the report that covers it, so neither comes alone."""

    def __init__(
        self,
        walk: PlainWalk,
        state: State,
        number: int,
        links: dict[int, Link],
        prepare: Preparation = list,
    ) -> None:
        """The leader's walk is under way, and all that it has left is the first parcel."""
        self._walk = walk
        self._monitor = state.control.monitor
        self._links = links
        self._prepare = prepare
        self.crew = Crew(number)
        self._divided = DividedSearch(self.crew.division(_TOPIC))
        if self.crew.is_leader:
            self.crew.division(_TOPIC).take()

    @property
    def is_done(self) -> bool:
        return self.crew.ledger(_TOPIC).is_done

    def take_turn(self) -> list[Sequence[Values]]:
        """Returns the batches that it has found or been sent."""
        batches: list[Sequence[Values]] = []
        for link in self._links.values():
            for sent, letters in link.receive():
                batches += sent
                post.deliver(letters, self.crew)
        post.write_off_lost(self._links, self.crew, self._monitor)
        if self._divided.resume(self._walk.search):
            # With a backlog to write, it walks just far enough to have a part to give away.
            batch = self._walk.advance(SLICE // 50 if len(batches) > _BACKLOG else SLICE, SLICE)
            batches += [self._prepare(batch)] if batch else []
            self._divided.pause(self._walk.search)
        elif not batches:
            rest()
        for worker, link in self._links.items():
            if letters := post.letters_for(worker, self.crew):
                link.send(([] if self.crew.is_leader else batches, letters))
        self.crew.outbox.clear()
        return batches


def list_together(
    walk: PlainWalk, state: State, model: Model
) -> Generator[Sequence[Values], None, None]:
    """The solutions that the walk has yet to meet, in batches."""
    task = partial(_assist, state, model, state.control.monitor.preparation())
    with hired(state.control, task) as links:
        leader = Lister(walk, state, LEADER, links)
        with closing(leader.crew):
            while not leader.is_done:
                state.control.poll()
                yield from leader.take_turn()


def _assist(state: State, model: Model, prepare: Preparation, number: int, link: Link) -> None:
    lister = Lister(PlainWalk(state, model), state, number, {LEADER: link}, prepare)
    while link.is_open:
        lister.take_turn()
