"""The process around the command: what is set up before it, and how it ends."""

import atexit
import gc
import os
import sys
from contextlib import suppress

from clp_cli.base.platforms import hold_stop_signals

#: A model is many small tuples that never form cycles, so collecting often only costs time.
_ALLOCATIONS_PER_COLLECTION = 50_000


def main() -> None:
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    # pyreadstat loads NumPy, whose idle threads would take memory for every core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.unraisablehook = _report_unraisable
    # They wait until `command.signals` can end the run with a status line.
    hold_stop_signals()
    for descriptor in (0, 1, 2):
        # Some job runners hand over non-blocking pipes, on which a pause would look like the end.
        with suppress(AttributeError, OSError):
            os.set_blocking(descriptor, True)
    with suppress(AttributeError):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]

    from clp_cli.command.cli import run_command

    _leave(run_command(sys.argv[1:], own_process=True))


def _report_unraisable(event: "sys.UnraisableHookArgs") -> None:
    """Clean-up code that runs out of memory, or is stopped, adds nothing to the run's report."""
    if isinstance(event.exc_value, Exception) and not isinstance(event.exc_value, MemoryError):
        sys.__unraisablehook__(event)


def _leave(code: int) -> None:
    """Skips taking every module apart, which is a tenth of a small run. All output is flushed."""
    if sys.getprofile() or sys.gettrace():
        sys.exit(code)
    atexit._run_exitfuncs()
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError, OSError):
            stream.flush()
    os._exit(code)


if __name__ == "__main__":
    main()
