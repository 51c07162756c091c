"""What the steps of one program share."""

from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Protocol

from clp_cli.base.errors import ClpError
from clp_cli.options import Options
from clp_cli.procedure.context import Context
from clp_cli.report.status import Result
from clp_cli.sas.builtins.formats import Labels
from clp_cli.sas.builtins.function import Function
from clp_cli.sas.builtins.values import Number
from clp_cli.sas.data.datasets import DataSet
from clp_cli.sas.data.files import Files
from clp_cli.sas.data.libraries import Libraries
from clp_cli.sas.data.symbols import Symbols

NO_SHELL = "a program cannot run shell commands"
#: One message of a kind helps; thousands from a loop hide the rest of the log.
_MOST_WARNINGS = 100


class Aborted(ClpError):
    """The program asked to end with an error."""


class JobFunctions(Protocol):
    """The functions that look at the running job, and the state that they keep."""

    functions: dict[str, Function]

    def start_step(self) -> None: ...

    def seed(self, seed: Number) -> None: ...

    def sysget(self, name: str) -> str: ...


class Session:
    def __init__(
        self,
        context: Context,
        flags: Options,
        folder: Path,
        assignments: Mapping[str, str],
        redirections: Mapping[str, str],
        make_environment: Callable[["Session"], JobFunctions],
    ) -> None:
        self.context = context
        self.log = context.log
        self.flags = flags
        #: The values of --set.
        self.assignments = {name.upper(): value for name, value in assignments.items()}
        self.symbols = Symbols()
        self.files = Files(folder, flags, lambda: self.context)
        self.libraries = Libraries(self.files, self.symbols, self.warn_once, redirections)
        #: The formats from PROC FORMAT; for one that was not made, what became of its step.
        self.formats: dict[str, Labels | str] = {}
        #: From OPTIONS: MINOPERATOR, MINDELIMITER=, ERRORABEND, and the names and values of SET=.
        self.in_operator = False
        self.in_delimiter = " "
        self.ends_at_error = False
        self.variables: dict[str, str] = {}
        self.steps_run = 0
        self.errors: list[Result] = []
        #: The data sets that PROC CLP printed, until something else is printed.
        self.just_shown: list[DataSet] = []
        #: Whether a data set has been printed since the last status line.
        self.printed = False
        self._said: set[str] = set()
        self._warnings = 0
        self._make_environment = make_environment

    @cached_property
    def environment(self) -> JobFunctions:
        return self._make_environment(self)

    def poll(self) -> None:
        self.context.deadline.poll()

    def fail(self, error: ClpError) -> None:
        self.log.error(error)
        self.errors.append(Result(error.status))
        self.symbols.globals.update(SYSERR="1012", SYSCC="1012")

    def note_once(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            self.log.note(message)

    def warn_once(self, message: str) -> None:
        if message not in self._said and self._warnings < _MOST_WARNINGS:
            self._said.add(message)
            self._warnings += 1
            if self._warnings == _MOST_WARNINGS:
                message += "\nThis step's further warnings are left out."
            self.log.warning(message)

    def step_ended(self) -> None:
        self.steps_run += 1
        self._warnings = 0


def warn_of_unused_flags(session: Session) -> None:
    """For a job that ran to its end."""
    unused = [
        "--set " + name if name in session.assignments else "--sysparm"
        for name in sorted(session.symbols.unread)
    ]
    unused += [f"--libname {name}" for name in sorted(session.libraries.unused_redirections)]
    for flag in unused:
        session.log.warning(f"{flag} changes nothing, since the program never used it.")
