"""Turns a signal to stop into the deadline's flag, and ends a process that cannot act on it."""

import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import FrameType

from clp_cli.base.deadline import Deadline
from clp_cli.base.platforms import STOP_SIGNALS, die_of, stop_signals_released
from clp_cli.report.status import EXIT_SIGNAL_BASE

#: `timeout` and shells may deliver one request twice; only a later one means "give up".
_INSISTENCE_SECONDS = 1.0
#: After a signal the main thread is looked at this often. If so many looks in a row find it in the
#: same write, the process ends.
_POLL_SECONDS = 0.05
_STALLED_GLANCES = 8
_WRITING_MODULES = ("clp_cli.report.stdout", "clp_cli.report.log", "clp_cli.tables.write.atomic")


class _Watch:
    def __init__(self, deadline: Deadline) -> None:
        self.is_over = threading.Event()
        self._deadline = deadline
        self._thread = threading.get_ident()
        self._first_time = 0.0

    def on_signal(self, number: int, frame: FrameType | None) -> None:
        if not self._deadline.signal:
            self._deadline.interrupt(number)
            self._first_time = time.monotonic()
            with suppress(RuntimeError):
                threading.Thread(target=self._end_if_stalled, daemon=True).start()
        elif time.monotonic() - self._first_time > _INSISTENCE_SECONDS:
            die_of(number, EXIT_SIGNAL_BASE + number)

    def _end_if_stalled(self) -> None:
        """A write to a pipe that nobody reads never returns, and so never sees the flag."""
        last, glances = None, 0
        while not self.is_over.wait(_POLL_SECONDS):
            frame = sys._current_frames().get(self._thread)
            is_writing = frame is not None and frame.f_globals.get("__name__") in _WRITING_MODULES
            last, glances = frame, glances + 1 if is_writing and frame is last else 1
            if glances >= _STALLED_GLANCES:
                os._exit(EXIT_SIGNAL_BASE + self._deadline.signal)


@contextmanager
def watching(deadline: Deadline) -> Iterator[None]:
    watch = _Watch(deadline)
    previous = {number: signal.signal(number, watch.on_signal) for number in STOP_SIGNALS}
    try:
        with stop_signals_released():
            yield
    finally:
        watch.is_over.set()
        for number, handler in previous.items():
            signal.signal(number, handler)
