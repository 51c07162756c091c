"""A worker's mailbox, through which its strategies exchange messages with the other workers.

Messages have topics, to which strategies subscribe. `parallel/` carries them between processes, so
no strategy knows about those.
"""

from collections import defaultdict, deque
from functools import partial
from typing import Any, NamedTuple

from clp_cli.solver.search.division import Coordinator, Division, Report, Status

LEADER = 0
#: As an address, every worker but the sender.
EVERYONE = -1
#: By strategy, the worker that runs it. Others join in only if it deserves more time than that
#: worker has. The strategies that are not named run on every worker, with different seeds.
OWNERS = {
    "branch and bound": LEADER,
    "backtracking": LEADER,
    "cores": LEADER,
    "symmetry": LEADER,
    "lattice": LEADER,
    "learning": LEADER + 1,
}


class Message(NamedTuple):
    sender: int
    address: int
    topic: str
    content: Any


class Mailbox:
    """Serves one program. A restart numbers the variables anew, and so gets a new mailbox."""

    def __init__(self, number: int) -> None:
        self.number = number
        self.outbox: list[Message] = []
        #: By topic. Only the leader has any.
        self.coordinators: dict[str, Coordinator] = {}
        self._divisions: dict[str, Division] = {}
        self._inboxes: dict[str, list[deque[Any]]] = defaultdict(list)

    @property
    def is_leader(self) -> bool:
        return self.number == LEADER

    def subscribe(self, topic: str, most: int | None) -> "deque[Any]":
        """A queue that will hold the latest `most` messages on a topic, or all if that is None."""
        self._inboxes[topic].append(deque(maxlen=most))
        return self._inboxes[topic][-1]

    def send(self, topic: str, content: object, address: int = EVERYONE) -> None:
        message = Message(self.number, address, topic, content)
        if address == self.number:
            self.deliver(message)
        else:
            self.outbox.append(message)

    def deliver(self, message: Message) -> None:
        sender, _, topic, content = message
        if isinstance(content, Report):
            self.coordinator(topic).receive(sender, content)
        elif isinstance(content, Status):
            self.division(topic).receive(content)
        else:
            for inbox in self._inboxes[topic]:
                inbox.append(content)

    def division(self, topic: str) -> Division:
        if topic not in self._divisions:
            self._divisions[topic] = Division(partial(self.send, topic, address=LEADER))
        return self._divisions[topic]

    def coordinator(self, topic: str) -> Coordinator:
        if topic not in self.coordinators:
            self.coordinators[topic] = Coordinator(
                lambda worker, status: self.send(topic, status, worker)
            )
        return self.coordinators[topic]

    def close(self) -> None:
        """Breaks the reference cycles that would keep its messages in memory."""
        self.coordinators.clear()
        self._divisions.clear()

    def renew(self, topic: str) -> None:
        """The leader starts a tree again, for everyone."""
        self.coordinators[topic] = self.coordinator(topic).renewed()
        self.division(topic).receive(Status(self.coordinators[topic].round))
