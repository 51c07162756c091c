"""What Windows does differently with signals, pipes, sockets, devices and open files."""

import errno
import os
import re
import signal
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

IS_WINDOWS = sys.platform == "win32"
#: Each ends a run with its best solution. SIGBREAK is Windows' Ctrl-Break.
STOP_SIGNALS: tuple[signal.Signals, ...] = tuple(
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)
)

#: NUL is in every folder. A pipe is known by its name, since asking about it would connect to it.
_WINDOWS_DEVICE = r"(?i)(.*[\\/])?nul:?|con:?|conout\$|[\\/]{2}\.[\\/]pipe[\\/].+"
#: Windows gives either for a file that is open elsewhere: access denied, sharing violation.
_IN_USE_ERRORS = (5, 32)


def hold_stop_signals() -> None:
    """They wait for `stop_signals_released`. Windows cannot hold a signal."""
    if not IS_WINDOWS:
        signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)


@contextmanager
def stop_signals_released() -> Iterator[None]:
    """One that was held is delivered on entry."""
    if IS_WINDOWS:
        yield
        return
    held = signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, held)


def die_of(number: int, exit_code: int) -> None:
    """On Windows a signal's default action is to exit with 3, which would mean "infeasible"."""
    if IS_WINDOWS:
        os._exit(exit_code)
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)


def passing_socket(descriptor: int) -> dict[str, Any]:
    """The arguments of `Popen` that let the child have a socket, under the same number."""
    if sys.platform == "win32":
        import subprocess

        os.set_handle_inheritable(descriptor, True)
        handles = {"handle_list": [descriptor]}
        return {"startupinfo": subprocess.STARTUPINFO(lpAttributeList=handles)}
    return {"pass_fds": [descriptor]}


def is_closed_pipe(error: OSError, descriptor: int) -> bool:
    """Windows reports EINVAL, as it does for many faults of a real file."""
    if IS_WINDOWS and error.errno == errno.EINVAL:
        return stat.S_ISFIFO(os.fstat(descriptor).st_mode)
    return isinstance(error, BrokenPipeError)


def is_named_device(path: str) -> bool:
    """Whether it is one of Windows' devices, which are no files to inspect or to replace."""
    return IS_WINDOWS and re.fullmatch(_WINDOWS_DEVICE, path) is not None


def are_one_file(path: str, other: str | int) -> bool:
    """The other is a path or a descriptor. False if either is not there."""
    try:
        first, second = os.stat(path), os.stat(other)
    except (OSError, ValueError):
        return False
    # Windows gives the number 0 to every device and pipe, and to the files of some drives.
    return first.st_ino != 0 and os.path.samestat(first, second)


def check_replaceable(path: str) -> None:
    """Windows will not rename a file that another program has open, even to its own name."""
    if IS_WINDOWS and os.path.isfile(path):
        os.rename(path, path)


def is_in_use(error: OSError) -> bool:
    return getattr(error, "winerror", None) in _IN_USE_ERRORS
