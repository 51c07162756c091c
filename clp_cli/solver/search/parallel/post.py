"""Carries a crew's letters between workers. They all pass through the leader."""

from collections.abc import Sequence

from clp_cli.solver.interface import Monitor
from clp_cli.solver.search.crew import EVERYONE, Crew, Letter
from clp_cli.solver.search.parallel.links import Link


def letters_for(worker: int, crew: Crew) -> list[Letter]:
    """What must go down the link to a worker."""
    return [
        letter
        for letter in crew.outbox
        if not crew.is_leader or (letter.sender != worker and letter.address in (worker, EVERYONE))
    ]


def deliver(letters: Sequence[Letter], crew: Crew) -> None:
    for letter in letters:
        crew.deliver(letter)
        if crew.is_leader and letter.address == EVERYONE:
            crew.outbox.append(letter)


def write_off_lost(links: dict[int, Link], crew: Crew, monitor: Monitor) -> None:
    for worker in [worker for worker, link in links.items() if not link.is_open]:
        del links[worker]
        for ledger in crew.ledgers.values():
            ledger.reclaim(worker)
        if not monitor.should_stop():
            monitor.mishap("A worker ended early. The others take over its part.")
