"""Starts workers and carries messages, with nothing that only some systems have.

A worker is a new interpreter, so the caller's main script is not run again. Its pipes are served
by threads, so the leader never waits for it. It ends as soon as its input closes.
"""

import os
import pickle
import struct
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from queue import Empty, Queue, SimpleQueue
from typing import IO, Any, Protocol

from clp_cli.base.platforms import STOP_SIGNALS
from clp_cli.solver.control import Control
from clp_cli.solver.search.parallel.packing import pack

_LENGTH = struct.Struct("Q")
_PIPE_SIZE = 1 << 20
#: How long a pipe's thread waits before it makes the search hand over the interpreter.
_SWITCH_SECONDS = 0.0005
#: A worker waits once the leader is this many messages behind, so a listing's memory stays level.
_MOST_UNREAD = 16
#: Kept free while workers start, for the imports and output files that come later.
_SPARE_DESCRIPTORS = 3
_BOOTSTRAP = f"""
import sys
sys.path[:] = sys.argv[1:]
import signal
for number in {[int(number) for number in STOP_SIGNALS]}:
    signal.signal(number, signal.SIG_IGN)
from {__name__} import serve
serve()
"""


class Link(Protocol):
    """One end of a connection, which keeps messages whole and in order."""

    #: False once the other end is gone and all its messages have been received.
    is_open: bool

    def send(self, message: object) -> None: ...

    def receive(self) -> list[Any]:
        """The messages that have come, without waiting."""


def _frames(pipe: IO[bytes]) -> Iterator[bytes]:
    """After each read, this thread waits for its turn with the interpreter. So reads are large."""
    data = bytearray()
    with suppress(OSError):
        while chunk := os.read(pipe.fileno(), _PIPE_SIZE):
            data += chunk
            while len(data) >= _LENGTH.size:
                end = _LENGTH.size + _LENGTH.unpack_from(data)[0]
                if len(data) < end:
                    break
                yield bytes(data[_LENGTH.size : end])
                del data[:end]


def _write(pipe: IO[bytes], frames: list[bytes]) -> None:
    pipe.write(b"".join(_LENGTH.pack(len(frame)) + frame for frame in frames))
    pipe.flush()


class _Inbox:
    def __init__(self, most: int) -> None:
        self.is_open = True
        #: An empty frame marks the end.
        self._frames: Queue[bytes] = Queue(most)

    def receive(self) -> list[Any]:
        frames = [self._frames.get() for _ in range(self._frames.qsize())]
        self.is_open &= all(frames)
        return [pickle.loads(frame) for frame in frames if frame]


class _ToWorker(_Inbox):
    def __init__(self) -> None:
        super().__init__(_MOST_UNREAD)
        package = os.path.abspath(__file__ + f"{os.sep}.." * (__name__.count(".") + 1))
        self._process = subprocess.Popen(
            [sys.executable or "python", "-c", _BOOTSTRAP, *map(str, sys.path), package],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            pipesize=_PIPE_SIZE,
        )
        self._outgoing: SimpleQueue[bytes] = SimpleQueue()
        self._threads: list[threading.Thread] = []

    def start(self) -> None:
        for work in (self._read, self._write):
            thread = threading.Thread(target=work, daemon=True)
            thread.start()
            self._threads.append(thread)

    def _read(self) -> None:
        assert self._process.stdout is not None
        for frame in _frames(self._process.stdout):
            self._frames.put(frame)
        self._frames.put(b"")

    def _write(self) -> None:
        assert self._process.stdin is not None
        with suppress(OSError):
            while all(frames := [self._outgoing.get() for _ in range(self._outgoing.qsize() or 1)]):
                _write(self._process.stdin, frames)

    def send(self, message: object) -> None:
        self._outgoing.put(pack(message))

    def close(self) -> None:
        self._process.kill()
        self._outgoing.put(b"")
        for thread in self._threads:
            while thread.is_alive():
                with suppress(Empty):
                    self._frames.get_nowait()
                thread.join(0.0002)
        with suppress(OSError), self._process:
            pass


class _ToLeader(_Inbox):
    def __init__(self) -> None:
        super().__init__(0)
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self) -> None:
        for frame in _frames(sys.stdin.buffer):
            self._frames.put(frame)
        os._exit(0)

    def first(self) -> Any:
        return pickle.loads(self._frames.get())

    def send(self, message: object) -> None:
        _write(sys.stdout.buffer, [pack(message)])


def rest() -> None:
    """For a worker that has nothing to do until a message comes."""
    time.sleep(0.0005)


@contextmanager
def hired(control: Control) -> Iterator[list[Link]]:
    """As many further workers as are wanted and the system has room for.

    Each one's first message must be a function, which it calls with its link to the leader.
    """
    links: list[Link] = []
    wanted = control.settings.threads
    with ExitStack() as workers:
        with ExitStack() as spares:
            try:
                for _ in range(_SPARE_DESCRIPTORS):
                    spares.enter_context(open(os.devnull, "rb"))
                for _ in range(1, wanted):
                    link = _ToWorker()
                    workers.callback(link.close)
                    link.start()
                    links.append(link)
            except (OSError, RuntimeError) as error:
                reason = getattr(error, "strerror", None) or error
                control.monitor.note(
                    f"The search uses {1 + len(links)} of the {wanted} workers: {reason}."
                )
        workers.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(_SWITCH_SECONDS)
        yield links


def serve() -> None:
    """A worker's whole life. Its reading thread would hold up a normal exit."""
    try:
        sys.setswitchinterval(_SWITCH_SECONDS)
        link = _ToLeader()
        link.first()(link)
    finally:
        os._exit(0)
