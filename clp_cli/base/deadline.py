"""When a run must stop: at its time limit, or because it was sent a signal."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

#: How often a wait looks at the flag.
_POLL_SECONDS = 0.02
_ITEMS_PER_POLL = 1024
#: Called every few milliseconds of work. It raises to end the run.
Poll = Callable[[], None]


def never_stop() -> None:
    """The `Poll` of a run without a deadline."""


def polling(items: Iterable[Item], poll: Poll) -> Iterator[Item]:
    """For a long loop of steps that are too quick to poll in each. It reads a batch ahead."""

    def batches(rest: Iterator[Item]) -> Iterator[list[Item]]:
        while batch := list(islice(rest, _ITEMS_PER_POLL)):
            poll()
            yield batch

    return chain.from_iterable(batches(iter(items)))


class Stopped(BaseException):
    """The run must end. Only a poll raises it, and it passes through `except Exception`."""


class Deadline:
    """A time limit on the wall clock or the CPU clock, counted from the moment it is made."""

    def __init__(
        self, seconds: float | None = None, *, cpu: bool = False, outer: "Deadline | None" = None
    ) -> None:
        self.seconds = seconds
        self.cpu = cpu
        self._clock = time.process_time if cpu else time.monotonic
        self._start = self._clock()
        self._outer = outer
        #: The stop signal's number, in a cell that all the deadlines of one command share.
        self._signal: list[int] = outer._signal if outer else [0]

    @classmethod
    def from_start_up(cls, seconds: float | None, *, cpu: bool = False) -> "Deadline":
        """Counts the interpreter's start too, which is nearly all CPU time."""
        deadline = cls(seconds, cpu=cpu)
        deadline._start -= time.process_time()
        return deadline

    def within(self, seconds: float | None, *, cpu: bool = False) -> "Deadline":
        """A further limit that starts now, and ends no later than this one."""
        return Deadline(seconds, cpu=cpu, outer=self)

    @property
    def signal(self) -> int:
        """The number of the signal that stopped the run, or 0."""
        return self._signal[0]

    def elapsed(self) -> float:
        return self._clock() - self._start

    def remaining(self) -> float | None:
        """Seconds until the nearest limit, or None if there is none."""
        own = None if self.seconds is None else self.seconds - self.elapsed()
        limits = (own, self._outer.remaining() if self._outer else None)
        return min((limit for limit in limits if limit is not None), default=None)

    def expired(self) -> bool:
        if self._signal[0] or (self.seconds is not None and self.elapsed() >= self.seconds):
            return True
        return self._outer is not None and self._outer.expired()

    def poll(self) -> None:
        """Raises `Stopped` if the run must end. Every long loop calls it."""
        if self.expired():
            raise Stopped

    def wait_for(self, task: Callable[[], Result]) -> Result:
        """Runs a task that may block, or that calls a library which never polls.

        It runs in a thread that is left behind if the run must end, so it may change nothing that
        is used afterwards.
        """
        self.poll()
        results: list[Result] = []
        failures: list[BaseException] = []

        def work() -> None:
            try:
                results.append(task())
            except BaseException as failure:
                failures.append(failure)

        worker = threading.Thread(target=work, daemon=True)
        try:
            worker.start()
        except RuntimeError:
            # The system has no thread to spare, so only the task's own polls can end it.
            return task()
        worker.join(_POLL_SECONDS)
        while worker.is_alive():
            self.poll()
            worker.join(_POLL_SECONDS)
        if failures:
            raise failures.pop()
        return results[0]

    def interrupt(self, signal: int) -> None:
        """What a signal handler calls. It only sets a flag, which the next `poll` finds."""
        self._signal[0] = self._signal[0] or signal
