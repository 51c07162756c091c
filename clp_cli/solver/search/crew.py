"""What a strategy sees of the other workers that search the same program."""

from collections import defaultdict, deque
from functools import partial
from typing import Any, NamedTuple

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Stack
from clp_cli.engine.search.depth_first import Search
from clp_cli.solver.lowering.program import copy_of, to_ints
from clp_cli.solver.search.division import Division, Ledger, Parcel, Report, Status

LEADER = 0
#: As an address, every worker but the sender.
EVERYONE = -1
#: The limits on a clause that is passed on.
_MOST_GLUE = 8
_LONGEST_LEMMA = 60
#: A strategy that seldom runs reads only the latest letters of clauses.
_MOST_UNREAD = 100


class Letter(NamedTuple):
    sender: int
    address: int
    topic: str
    content: Any


class Crew:
    """A restart makes a new program, with other numbers for its variables, and so a new crew."""

    def __init__(self, number: int) -> None:
        self.number = number
        self.outbox: list[Letter] = []
        #: By topic. Only the leader has any.
        self.ledgers: dict[str, Ledger] = {}
        self._divisions: dict[str, Division] = {}
        self._inboxes: dict[str, deque[Any]] = defaultdict(lambda: deque(maxlen=0))

    @property
    def is_leader(self) -> bool:
        return self.number == LEADER

    def subscribe(self, topic: str, most: int | None) -> "deque[Any]":
        """Where the latest so many letters on a topic will be."""
        self._inboxes[topic] = deque(maxlen=most)
        return self._inboxes[topic]

    def post(self, topic: str, content: object, address: int = EVERYONE) -> None:
        letter = Letter(self.number, address, topic, content)
        if address == self.number:
            self.deliver(letter)
        else:
            self.outbox.append(letter)

    def deliver(self, letter: Letter) -> None:
        sender, _, topic, content = letter
        if isinstance(content, Report):
            self.ledger(topic).hear(sender, content)
        elif isinstance(content, Status):
            self.division(topic).hear(content)
        else:
            self._inboxes[topic].append(content)

    def division(self, topic: str) -> Division:
        if topic not in self._divisions:
            self._divisions[topic] = Division(partial(self.post, topic, address=LEADER))
        return self._divisions[topic]

    def ledger(self, topic: str) -> Ledger:
        if topic not in self.ledgers:
            self.ledgers[topic] = Ledger(lambda worker, status: self.post(topic, status, worker))
        return self.ledgers[topic]

    def divided_search(self, topic: str) -> "DividedSearch":
        return DividedSearch(self.division(topic))

    def lemma_trade(self, topic: str) -> "LemmaTrade":
        return LemmaTrade(self, topic)

    def renew(self, topic: str) -> None:
        """The leader starts a tree again, for everyone."""
        self.ledgers[topic] = self.ledger(topic).renewed()
        self.division(topic).hear(Status(self.ledgers[topic].round))


class DividedSearch:
    """Takes a depth-first search from parcel to parcel."""

    def __init__(self, division: Division) -> None:
        self._division = division
        #: The share of the whole tree in this worker's earlier parcels, less what it gave away.
        self._closed = 0.0
        self._given = 0.0

    @property
    def progress(self) -> float:
        return self._division.status.progress

    def resume(self, search: Search) -> bool:
        """Returns whether the search has a parcel to work on."""
        if self._division.parcel is None and (parcel := self._division.take()):
            search.start(to_ints(parcel.cube))
        return self._division.parcel is not None

    def pause(self, search: Search) -> None:
        """Reports how far the search has come, and gives up a part if one is wanted."""
        division, cube = self._division, Stack()
        assert division.parcel is not None
        size = division.parcel.size
        if search.is_exhausted():
            self._closed, self._given = self._closed + size - self._given, 0.0
            division.finish(self._closed)
            return
        share = size * search.split_off(cube) if division.status.is_wanted else 0.0
        self._given += share
        given = Parcel(cube.to_list(), size=share) if cube.size else None
        progress = self._closed + size * search.progress()
        division.report(progress, -INFINITY, given, search.committed_path())


class LemmaTrade:
    """Passes clauses between searches whose engines have the same variables and solutions."""

    def __init__(self, crew: Crew, topic: str) -> None:
        self._crew = crew
        self._topic = topic
        self._inbox = crew.subscribe(topic, _MOST_UNREAD)

    def tell(self, atoms: list[int]) -> None:
        self._crew.post(self._topic, to_ints([1, len(atoms), *atoms]))

    def exchange(self, search: Search) -> None:
        lemmas = search.lemmas
        lemmas.most_glue, lemmas.longest = _MOST_GLUE, _LONGEST_LEMMA
        if lemmas.outgoing.size:
            self._crew.post(self._topic, copy_of(lemmas.outgoing))
            lemmas.outgoing.size = 0
        while self._inbox:
            lemmas.incoming.extend(self._inbox.popleft())
