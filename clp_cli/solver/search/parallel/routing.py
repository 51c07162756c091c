"""Carries messages between the workers' mailboxes. They all pass through the leader."""

from collections.abc import Sequence

from clp_cli.solver.interface import Monitor
from clp_cli.solver.search.mailbox import EVERYONE, Mailbox, Message
from clp_cli.solver.search.parallel.links import Link


def messages_for(worker: int, mailbox: Mailbox) -> list[Message]:
    """What must go down the link to a worker."""
    return [
        message
        for message in mailbox.outbox
        if not mailbox.is_leader
        or (message.sender != worker and message.address in (worker, EVERYONE))
    ]


def deliver(messages: Sequence[Message], mailbox: Mailbox) -> None:
    for message in messages:
        mailbox.deliver(message)
        if mailbox.is_leader and message.address == EVERYONE:
            mailbox.outbox.append(message)


def drop_lost_workers(links: dict[int, Link], mailbox: Mailbox, monitor: Monitor) -> None:
    for worker in [worker for worker, link in links.items() if not link.is_open]:
        del links[worker]
        for coordinator in mailbox.coordinators.values():
            coordinator.reclaim(worker)
        if not monitor.should_stop():
            monitor.mishap("A worker ended early. The others take over its part.")
