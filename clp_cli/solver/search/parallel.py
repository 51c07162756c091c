"""Differing workers in separate processes, which share solutions and proven bounds.

The calling process is worker 0 and relays news among the others. They are forked, so they start
with the lowered program, and each ends as soon as it finds its pipe closed or its parent gone.
"""

import os
import pickle
import signal
import socket
import struct
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import NamedTuple, NoReturn

from clp_cli.base.deadline import Stopped
from clp_cli.solver.interface import Monitor
from clp_cli.solver.search.portfolio import Role, StrategyChoice, take_turns
from clp_cli.solver.search.state import State

_LENGTH = struct.Struct("Q")
#: Kept free while workers start, for the imports and output files that come later.
_SPARE_DESCRIPTORS = 3


class _News(NamedTuple):
    """Bounds are only valid beside the solution that they cut off, so the two travel together."""

    best: list[int] | None
    facts: dict[int, int]
    is_settled: bool


class _Link:
    """One end of a connection. It never blocks, so two busy ends cannot wait for each other."""

    def __init__(self, state: State, channel: socket.socket) -> None:
        channel.setblocking(False)
        self.channel = channel
        self.is_open = True
        self._state = state
        self._sent_facts = state.facts[:]
        self._sent_best = state.best
        self._outgoing = bytearray()
        self._incoming = bytearray()

    def send(self) -> None:
        state = self._state
        has_news = state.best is not self._sent_best or state.facts != self._sent_facts
        if state.is_settled or (has_news and not self._outgoing):
            pairs = enumerate(zip(state.facts, self._sent_facts, strict=True))
            facts = {view: bound for view, (bound, old) in pairs if bound != old}
            best = None if state.best is self._sent_best else state.best
            message = pickle.dumps(_News(best, facts, state.is_settled))
            self._outgoing += _LENGTH.pack(len(message)) + message
            self._sent_facts, self._sent_best = state.facts[:], state.best
        with suppress(OSError):
            while self._outgoing:
                del self._outgoing[: self.channel.send(self._outgoing)]

    def send_last(self) -> None:
        self.channel.setblocking(True)
        self.send()

    def receive(self) -> None:
        while self.is_open:
            try:
                chunk = self.channel.recv(1 << 20)
            except BlockingIOError:
                break
            except OSError:
                chunk = b""
            self.is_open = bool(chunk)
            self._incoming += chunk
        while len(self._incoming) >= _LENGTH.size:
            end = _LENGTH.size + _LENGTH.unpack_from(self._incoming)[0]
            if len(self._incoming) < end:
                return
            self._take(pickle.loads(self._incoming[_LENGTH.size : end]))
            del self._incoming[:end]

    def _take(self, news: _News) -> None:
        state = self._state
        if news.best is not None and state.offer(news.best):
            self._sent_best = state.best
        for view, bound in news.facts.items():
            state.add_fact(view, bound)
        state.is_settled |= news.is_settled


class _WorkerMonitor(Monitor):
    def __init__(self, parent: int) -> None:
        self._parent = parent

    def should_stop(self) -> bool:
        return os.getppid() != self._parent


def work_together(
    state: State, choose: StrategyChoice, between: Callable[[], None] = lambda: None
) -> None:
    if not hasattr(os, "fork"):
        state.control.monitor.note("This system cannot fork, so the search uses one thread.")
        take_turns(state, choose, 0, between)
        return
    workers: dict[int, _Link] = {}

    def relay() -> None:
        for link in workers.values():
            link.receive()
        for link in workers.values():
            if link.is_open and not state.is_settled:
                link.send()
        between()

    try:
        _start_workers(state, choose, workers)
        take_turns(state, choose, 0, relay, Role.LEADING)
    finally:
        for child, link in workers.items():
            with suppress(OSError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)
            link.receive()
            link.channel.close()


def _start_workers(state: State, choose: StrategyChoice, workers: dict[int, _Link]) -> None:
    """Starts as many as the system has descriptors and processes for."""
    wanted, parent = state.control.settings.threads, os.getpid()
    with ExitStack() as spares:
        try:
            for _ in range(_SPARE_DESCRIPTORS):
                spares.enter_context(open(os.devnull, "rb"))
            for number in range(1, wanted):
                near, far = socket.socketpair()
                with ExitStack() as unused, far:
                    unused.enter_context(near)
                    child = os.fork()
                    if child == 0:
                        spares.close()
                        for channel in (near, *(link.channel for link in workers.values())):
                            channel.close()
                        _work(state, choose, number, far, parent)
                    workers[child] = _Link(state, near)
                    unused.pop_all()
        except OSError as error:
            state.control.monitor.note(
                f"The search uses {1 + len(workers)} of the {wanted} workers: {error.strerror}."
            )


def _work(
    state: State, choose: StrategyChoice, number: int, channel: socket.socket, parent: int
) -> NoReturn:
    """A worker's whole life. It ends in `_exit`, so that no clean-up of the parent runs."""
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        state.control.monitor = _WorkerMonitor(parent)
        link = _Link(state, channel)
        role = Role.SUPPORTING if number % 2 else Role.ALONE

        def exchange() -> None:
            link.receive()
            if not link.is_open:
                raise Stopped
            if not state.is_settled:
                link.send()

        take_turns(state, choose, number, exchange, role)
        link.send_last()
    finally:
        os._exit(0)
