"""Runs and times whole processes."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

#: Runs start in an empty folder, so this is the installed `clp` unless PYTHONPATH says otherwise.
CLP = (sys.executable, "-m", "clp_cli")
#: Containers often set these, which would charge a run for compiling Python or writing by line.
_HANDICAPS = ("PYTHONDONTWRITEBYTECODE", "PYTHONUNBUFFERED")


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    #: Negative for a process that a signal ended.
    exit_code: int
    output: str
    errors: str

    def complaint(self) -> str:
        """The last error of a failed run, or else the last thing that it said."""
        if self.exit_code == -signal.SIGKILL:
            return f"killed after {self.seconds:.0f} s"
        lines = self.errors.strip().splitlines()
        lines = [line for line in lines if line.startswith(("ERROR", "Error"))] or lines
        return lines[-1] if lines else f"exit code {self.exit_code}"


def clean_environment() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if name not in _HANDICAPS}


def run_timed(
    command: Sequence[str],
    kill_after: float,
    environment: Mapping[str, str] | None = None,
    watch: Callable[[int], None] | None = None,
) -> Run:
    """Runs `command` in an empty folder, so paths in it must be absolute.

    Output goes to files, so that no reader competes for a core. `watch` is called once with the
    process id, and the process is waited for when it returns.
    """
    with (
        tempfile.TemporaryDirectory() as folder,
        tempfile.TemporaryFile("w+", errors="replace") as output,
        tempfile.TemporaryFile("w+", errors="replace") as errors,
    ):
        start = time.perf_counter()
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=errors,
            cwd=folder,
            env={**clean_environment(), **(environment or {})},
        )

        def kill() -> None:
            with suppress(ProcessLookupError):
                os.kill(process.pid, signal.SIGKILL)

        timer = threading.Timer(kill_after, kill)
        timer.start()
        try:
            if watch:
                watch(process.pid)
            # Unlike Popen.wait with a timeout, this does not poll, and it reports CPU time.
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
        except BaseException:
            kill()
            process.wait()
            raise
        finally:
            timer.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        cpu_seconds = usage.ru_utime + usage.ru_stime
        return Run(seconds, cpu_seconds, process.returncode, output.read(), errors.read())


def status_terms(output: str) -> dict[str, str]:
    """The terms of the `_ORCLP_` line that ends the output of `clp`; empty if it is missing."""
    marker, *terms = output.rstrip().rpartition("\n")[2].split() or [""]
    return dict(term.split("=", 1) for term in terms) if marker == "_ORCLP_" else {}
