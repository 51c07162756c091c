"""Makes SIGINT, SIGTERM and the time limit reach a run wherever it is."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from clp_cli.base.deadline import Deadline

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_POSIX = hasattr(signal, "setitimer")
#: Once a run must stop, a timer keeps saying so, since the first request may come at a bad moment.
_TICK_SECONDS = 0.05
#: `timeout` and shells may deliver one request twice; only a later one means "give up".
_INSISTENCE_TICKS = 20
#: After a signal, one write may wait this long for its reader.
_STALLED_TICKS = 8
_WRITING_MODULES = ("clp_cli.report.stdout", "clp_cli.report.log", "clp_cli.tables.write.atomic")


class _Watch:
    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self._ticks = 0
        self._write: FrameType | None = None
        self._write_ticks = 0

    def on_signal(self, number: int, frame: FrameType | None) -> None:
        if self._ticks > _INSISTENCE_TICKS:
            _die_of(number)
        if _POSIX and not self._deadline.signal:
            signal.setitimer(signal.ITIMER_REAL, _TICK_SECONDS, _TICK_SECONDS)
        self._deadline.interrupt(number, preempt=not _is_importing(frame))

    def on_tick(self, _: int, frame: FrameType | None) -> None:
        if self._deadline.signal:
            self._ticks += 1
            writing = frame is not None and frame.f_globals.get("__name__") in _WRITING_MODULES
            self._write_ticks = self._write_ticks + 1 if writing and frame is self._write else 1
            self._write = frame if writing else None
            if self._write_ticks >= _STALLED_TICKS:
                _die_of(self._deadline.signal)
        self._deadline.interrupt(preempt=not _is_importing(frame))


@contextmanager
def watching(deadline: Deadline) -> Iterator[None]:
    watch = _Watch(deadline)
    previous = {number: signal.signal(number, watch.on_signal) for number in _STOP_SIGNALS}
    if _POSIX:
        for number in (signal.SIGALRM, signal.SIGPROF):
            previous[number] = signal.signal(number, watch.on_tick)
        if deadline.seconds is not None:
            timer = signal.ITIMER_PROF if deadline.cpu else signal.ITIMER_REAL
            signal.setitimer(timer, max(deadline.seconds - deadline.elapsed(), 1e-3), _TICK_SECONDS)
        # The process starts with both blocked; one that came meanwhile is delivered now.
        blocked = signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)
    try:
        yield
    finally:
        if _POSIX:
            signal.pthread_sigmask(signal.SIG_SETMASK, blocked)
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.setitimer(signal.ITIMER_PROF, 0)
        for number, handler in previous.items():
            signal.signal(number, handler)


def _is_importing(frame: FrameType | None) -> bool:
    """A compiled library whose import is broken off cannot be imported again."""
    while frame is not None:
        if frame.f_code.co_name == "_find_and_load":
            return True
        frame = frame.f_back
    return False


def _die_of(number: int) -> None:
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
