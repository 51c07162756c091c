"""Lets runs that overlap share one file as their start and their output.

A run reads the file again just before it replaces it, and holds a lock from then until it is done.
So the file ends with the best solution of any run, whichever finishes last.
"""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import cast

from clp_cli.base.errors import ClpError
from clp_cli.base.numerals import format_number
from clp_cli.base.text import printable
from clp_cli.inputs.solutions import PartialValues
from clp_cli.model import Number, Values
from clp_cli.model.check import first_violation
from clp_cli.options import Options
from clp_cli.procedure.context import Context
from clp_cli.procedure.delivery import open_sink, replaces_start
from clp_cli.procedure.monitor import RunMonitor
from clp_cli.procedure.problem import Problem, SolverFault
from clp_cli.procedure.stale import is_stream, stamp
from clp_cli.procedure.start import read_earlier
from clp_cli.solver.interface import Outcome, Verdict
from clp_cli.tables.sink import Sink
from clp_cli.tables.table import ReadOptions

#: A run holds the lock only to read and write one file. After this long, the waiter goes on.
_LONGEST_WAIT_SECONDS = 10.0
_RETRY_SECONDS = 0.005


class SharedStart:
    def __init__(self, options: Options, context: Context) -> None:
        """Comes before the start is read, so that no later change to the file goes unseen."""
        self._options, self._context = options, context
        self._path = str(options.start)
        self._stamp = stamp(self._path)
        self._loaded: Problem | None = None
        self._is_schedule = False

    def attach(self, loaded: Problem, *, is_schedule: bool) -> None:
        """Takes the problem that knows how to read the file."""
        self._loaded, self._is_schedule = loaded, is_schedule

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keeps other runs from replacing the file. The system frees a dead run's lock."""
        descriptor, last_try = None, time.monotonic() + _LONGEST_WAIT_SECONDS
        # Some network drives have no locks, which is no reason to lose the solution.
        with suppress(OSError):
            while (descriptor := _try_lock(os.path.realpath(self._path))) is None:
                if time.monotonic() > last_try:
                    break
                time.sleep(_RETRY_SECONDS)
        try:
            yield
        finally:
            if descriptor is not None:
                os.close(descriptor)

    def settle(
        self,
        problem: Problem,
        sinks: list[Sink],
        monitor: RunMonitor,
        outcome: Outcome | Exception,
        tolerance: Number,
    ) -> Outcome | Exception:
        """Takes the file's sink out of `sinks`, unless this run has the better solution.

        Another run's better solution becomes this run's answer, so that all outputs agree.
        """
        log, ours = self._context.log, monitor.objective
        shared = [replaces_start(it.destination, self._options) for it in problem.datasets]
        rival = self._better_in_file(ours) if any(shared) else None
        if rival is not None:
            value, row = rival
            news = (
                f"Another run has meanwhile written a better solution to {printable(self._path)}, "
                f"with the objective {format_number(value)}, which is kept"
            )
            if None in row:
                log.warning(f"{news}. The status line and any other output show this run's own.")
            else:
                log.note(f"{news} and is this run's answer.")
                self._rewrite(problem, sinks, cast(Values, row))
                monitor.count, monitor.objective = 1, value
                if isinstance(outcome, Outcome) and outcome.verdict is not Verdict.STOPPED:
                    is_near = ours is not None and max(ours - value, value - ours) <= tolerance
                    fault = SolverFault.refuted_by("Another run's solution")
                    outcome = Outcome(Verdict.OPTIMAL) if is_near else fault
        elif any(shared) and not monitor.count:
            log.note("There is no solution to write, so the start is left as it was.")
        for position, is_shared in enumerate(shared):
            if is_shared and (rival is not None or not monitor.count):
                sinks[position].discard()
                sinks[position] = Sink()
        return outcome

    def _rewrite(self, problem: Problem, sinks: list[Sink], values: Values) -> None:
        """Begins each data set anew with this solution, unless it has been printed already."""
        output = self._context.output
        for position, dataset in enumerate(problem.datasets):
            destination = dataset.destination
            path = destination.path if isinstance(destination, Sink) else destination
            records = dataset.records([values], 1)
            if not output.format or (path is not None and not is_stream(path)):
                sinks[position].discard()
                sinks[position] = open_sink(destination, output)
                sinks[position].start(dataset.columns)
                sinks[position].write(records)

    def _better_in_file(self, ours: Number | None) -> tuple[Number, PartialValues] | None:
        """The file's best row and its value, if it beats ours and is not known to break the model.

        A row may lack values, as a SCHEDTIME= data set lacks the choices of resources. The deadline
        does not apply, since giving up here would lose that row.
        """
        problem, context = self._loaded, Context.silent()
        if not problem or not problem.model.objective or stamp(self._path) == self._stamp:
            return None
        model, objective = problem.model, problem.model.objective
        try:
            table = read_earlier(self._path, context, is_schedule=self._is_schedule)
            rows = list(problem.read_starts(table, ReadOptions())) if table else []
        except ClpError:
            return None
        valued = [
            (objective.value(cast(Values, row)), row)
            for row in rows
            if all(row[variable] is not None for variable in objective.variables)
        ]
        sign = -1 if objective.maximize else 1
        for value, row in sorted(valued, key=lambda pair: sign * pair[0]):
            if ours is not None and sign * value >= sign * ours:
                break
            if None in row or first_violation(model, [cast(Values, row)]) is None:
                return value, row
        return None


def _try_lock(path: str) -> int | None:
    """The descriptor that holds the lock, or None if another run has it."""
    if sys.platform == "win32":
        try:
            return os.open(f"{path}.lock", os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
        except (FileExistsError, PermissionError):
            return None
    import fcntl

    # The folder is locked, because the file may not exist yet and is replaced by renaming.
    descriptor = os.open(os.path.dirname(path), os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        os.close(descriptor)
        if isinstance(error, BlockingIOError):
            return None
        raise
    return descriptor
