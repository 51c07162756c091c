"""Makes SIGINT, SIGTERM and the time limit reach a run wherever it is."""

import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from clp_cli.deadline import Deadline

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)
#: `timeout` and shells may deliver one request twice; only a later one means "give up".
_INSISTENCE_SECONDS = 1.0
#: The timer repeats, since a library may swallow the exception that it raises.
_TIMER_INTERVAL = 0.05


@contextmanager
def watching(deadline: Deadline) -> Iterator[None]:
    first_signal = 0.0

    def on_signal(number: int, _: object) -> None:
        nonlocal first_signal
        if deadline.signal and time.monotonic() - first_signal > _INSISTENCE_SECONDS:
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)
        first_signal = first_signal or time.monotonic()
        deadline.interrupt(number)

    previous: dict[int, Any] = {
        number: signal.signal(number, on_signal) for number in _STOP_SIGNALS
    }
    # The process starts with both blocked; one that came meanwhile is delivered now.
    can_block = hasattr(signal, "pthread_sigmask")
    blocked = signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS) if can_block else set()
    timer = None
    if deadline.seconds is not None and hasattr(signal, "setitimer"):
        timer, alarm = (
            (signal.ITIMER_PROF, signal.SIGPROF)
            if deadline.cpu
            else (signal.ITIMER_REAL, signal.SIGALRM)
        )
        previous[alarm] = signal.signal(alarm, lambda *_: deadline.interrupt())
        signal.setitimer(timer, max(deadline.seconds - deadline.elapsed(), 1e-3), _TIMER_INTERVAL)
    try:
        yield
    finally:
        if can_block:
            signal.pthread_sigmask(signal.SIG_SETMASK, blocked)
        if timer is not None:
            signal.setitimer(timer, 0)
        for number, handler in previous.items():
            signal.signal(number, handler)
