"""Connections between workers. They never block, so two busy ends cannot wait for each other.

Threads are no substitute: each hand-over of the interpreter stalls the search while cores are busy.
"""

import pickle
import socket
import struct
import time
from contextlib import suppress
from typing import Any, Protocol

from clp_cli.solver.search.parallel.packing import pack

_LENGTH = struct.Struct("Q")
_CHUNK = 1 << 20
#: The most bytes that wait for a slow reader, where the writer can afford to wait.
_MOST_UNSENT = 1 << 20


class Link(Protocol):
    """One end of a connection, which keeps messages whole and in order."""

    #: False once the other end is gone.
    is_open: bool

    def send(self, message: object) -> None: ...

    def receive(self) -> list[Any]:
        """The messages that have come."""


def wait_briefly() -> None:
    """For a worker that has nothing to do until a message comes."""
    time.sleep(0.0005)


class SocketLink:
    def __init__(self, channel: socket.socket, *, may_wait: bool) -> None:
        channel.setblocking(False)
        self.is_open = True
        self._channel = channel
        self._may_wait = may_wait
        self._outgoing = bytearray()
        self._incoming = bytearray()

    def send(self, message: object) -> None:
        frame = pack(message)
        self._outgoing += _LENGTH.pack(len(frame)) + frame
        self._flush()
        while self._may_wait and len(self._outgoing) > _MOST_UNSENT and self.is_open:
            wait_briefly()
            self.pump()

    def _flush(self) -> None:
        with suppress(OSError):
            while self._outgoing:
                del self._outgoing[: self._channel.send(self._outgoing)]

    def pump(self) -> None:
        """Moves what bytes it can, both ways."""
        self._flush()
        for _ in range(4):
            try:
                chunk = self._channel.recv(_CHUNK)
            except BlockingIOError:
                return
            except OSError:
                chunk = b""
            self.is_open = bool(chunk)
            self._incoming += chunk

    def receive(self) -> list[Any]:
        self.pump()
        data, messages = self._incoming, []
        while len(data) >= _LENGTH.size:
            end = _LENGTH.size + _LENGTH.unpack_from(data)[0]
            if len(data) < end:
                break
            messages.append(pickle.loads(data[_LENGTH.size : end]))
            del data[:end]
        return messages
