"""Runs the command as a process whose system calls answer as Windows documents its own.

SIGUSR1 stands for Ctrl-Break. A file is open in Excel while its owner file, `~$NAME`, is there.
"""

import builtins
import errno
import io
import os
import runpy
import signal
import stat
import sys

real_open, real_stat, real_rename = open, os.stat, os.rename


class Pipe(io.FileIO):
    def write(self, data):
        try:
            return super().write(data)
        except BrokenPipeError:
            raise OSError(errno.EINVAL, "Invalid argument") from None


def located(path):
    is_null = not isinstance(path, int) and os.path.basename(path).upper() == "NUL"
    return os.devnull if is_null else path


def windows_open(path, mode="r", *arguments, **options):
    if isinstance(path, int) and mode == "wb":
        return io.BufferedWriter(Pipe(path, mode))
    return real_open(located(path), mode, *arguments, **options)


def windows_stat(path, **options):
    found = real_stat(located(path), **options)
    has_number = stat.S_ISREG(found.st_mode) or stat.S_ISDIR(found.st_mode)
    if has_number and "DRIVE_WITHOUT_NUMBERS" not in os.environ:
        return found
    return os.stat_result((found.st_mode, 0, 0, *found[3:]))


def windows_rename(source, target):
    for path, number in ((source, 32), (target, 5)):
        folder, name = os.path.split(path)
        if os.path.exists(os.path.join(folder, f"~${name}")):
            error = PermissionError(errno.EACCES, "Access is denied")
            error.winerror = number
            raise error
    real_rename(source, target)


def simulate():
    signal.SIGBREAK = signal.SIGUSR1
    signal.raise_signal = lambda number: os._exit(3)
    del signal.pthread_sigmask, os.set_blocking
    builtins.open = windows_open
    os.stat = os.fstat = windows_stat
    os.rename = os.replace = windows_rename
    sys.stdout = io.TextIOWrapper(io.BufferedWriter(Pipe(1, "wb", closefd=False)), newline="\r\n")

    from clp_cli.base import platforms

    platforms.IS_WINDOWS = True


if __name__ == "__main__":
    simulate()
    runpy.run_module("clp_cli", run_name="__main__")
