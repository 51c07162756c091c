"""What a strategy sees of the other workers that search the same program."""

from collections import defaultdict, deque
from functools import partial
from typing import Any, NamedTuple

from clp_cli.solver.search.division import Division, Ledger, Report, Status

LEADER = 0
#: As an address, every worker but the sender.
EVERYONE = -1
#: By strategy, the worker that runs it for as long as it has the time. The strategies that are not
#: named lose nothing by running everywhere, with different seeds.
HOMES = {
    "branch and bound": LEADER,
    "backtracking": LEADER,
    "cores": LEADER,
    "symmetry": LEADER,
    "lattice": LEADER,
    "learning": LEADER + 1,
}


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
        self._inboxes: dict[str, list[deque[Any]]] = defaultdict(list)

    @property
    def is_leader(self) -> bool:
        return self.number == LEADER

    def subscribe(self, topic: str, most: int | None) -> "deque[Any]":
        """Where the latest so many letters on a topic will be."""
        self._inboxes[topic].append(deque(maxlen=most))
        return self._inboxes[topic][-1]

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
            for inbox in self._inboxes[topic]:
                inbox.append(content)

    def division(self, topic: str) -> Division:
        if topic not in self._divisions:
            self._divisions[topic] = Division(partial(self.post, topic, address=LEADER))
        return self._divisions[topic]

    def ledger(self, topic: str) -> Ledger:
        if topic not in self.ledgers:
            self.ledgers[topic] = Ledger(lambda worker, status: self.post(topic, status, worker))
        return self.ledgers[topic]

    def close(self) -> None:
        """The ledgers and divisions refer back to it, which would keep all its mail in memory."""
        self.ledgers.clear()
        self._divisions.clear()

    def renew(self, topic: str) -> None:
        """The leader starts a tree again, for everyone."""
        self.ledgers[topic] = self.ledger(topic).renewed()
        self.division(topic).hear(Status(self.ledgers[topic].round))
