"""How a run ended: the terms of the `_ORCLP_` line, and the exit code."""

from errno import ENOMEM
from typing import NamedTuple

from clp_cli.base.deadline import Deadline
from clp_cli.base.errors import ClpError
from clp_cli.base.numerals import format_number
from clp_cli.model import Number

EXIT_SOLVED = 0
EXIT_ERROR = 1
EXIT_USAGE = 2
EXIT_INFEASIBLE = 3
EXIT_LIMIT = 4
EXIT_SIGNAL_BASE = 128


class Result(NamedTuple):
    """A term of None is left out of the status line."""

    status: str = "OK"
    solution_status: str | None = None
    solutions_found: int | None = None
    objective: Number | None = None
    best_bound: Number | None = None
    min_makespan: int | None = None
    solution_time: float | None = None
    #: The signal that stopped the run, or 0.
    signal: int = 0
    #: Takes the place of the exit code that the terms imply.
    forced_exit_code: int | None = None
    #: Further macro variables, as (name, text), each printed on a line before the status line.
    macro_variables: tuple[tuple[str, str], ...] = ()
    #: Further members of the JSON document, as (key, lists, dicts, text and exact numbers).
    details: tuple[tuple[str, object], ...] = ()

    def terms(self) -> dict[str, str | Number | float]:
        terms: dict[str, str | Number | float | None] = {
            "STATUS": self.status,
            "SOLUTION_STATUS": self.solution_status,
            "SOLUTIONS_FOUND": self.solutions_found,
            "OBJECTIVE": self.objective,
            "BEST_BOUND": self.best_bound,
            "MIN_MAKESPAN": self.min_makespan,
            "SOLUTION_TIME": None if self.solution_time is None else round(self.solution_time, 2),
        }
        return {name: value for name, value in terms.items() if value is not None}

    def text(self) -> str:
        """The value of the `_ORCLP_` macro variable."""
        return " ".join(f"{name}={_spelled(value)}" for name, value in self.terms().items())

    def lines(self) -> list[str]:
        """Each macro variable's line. The status line is the last."""
        return [
            f"{name} {text}" for name, text in (*self.macro_variables, ("_ORCLP_", self.text()))
        ]

    @property
    def exit_code(self) -> int:
        if self.forced_exit_code is not None:
            return self.forced_exit_code
        if self.status != "OK":
            return EXIT_ERROR
        if self.signal:
            return EXIT_SIGNAL_BASE + self.signal
        if self.solution_status == "INFEASIBLE":
            return EXIT_INFEASIBLE
        return EXIT_LIMIT if self.solutions_found == 0 else EXIT_SOLVED


def stopped_early(deadline: Deadline) -> Result:
    """The result of a run that its time limit or a signal ended before it had a solution."""
    ending = "ABORT" if deadline.signal else "TIME_LIMIT_REACHED"
    return Result("OK", ending, 0, solution_time=deadline.elapsed(), signal=deadline.signal)


def failure(error: BaseException) -> tuple[Result, str]:
    """The result that an exception stands for, and the message for the log."""
    if isinstance(error, ClpError):
        return Result(error.status), str(error)
    if _is_out_of_memory(error):
        return Result("MEMORY_ERROR"), "The run ran out of memory."
    return Result("ERROR"), (
        f"Internal error ({type(error).__name__}: {error}). This is a fault in clp: please "
        "report it with the input. CLP_TRACEBACK=1 shows where it happened."
    )


def _is_out_of_memory(error: BaseException) -> bool:
    if isinstance(error, ImportError):
        return "failed to map segment" in str(error)
    if isinstance(error, SystemError):
        # CPython loses a MemoryError if it also has no room to unwind the frames that it passes.
        return str(error).endswith(("without exception set", "without setting an exception"))
    return isinstance(error, MemoryError) or getattr(error, "errno", 0) == ENOMEM


def _spelled(value: str | Number | float) -> str:
    if isinstance(value, str):
        return value
    return f"{value:.2f}" if isinstance(value, float) else format_number(value)
