"""Runs a `.sas` program: gathers its statements into steps, and reports how it ended."""

import os
import re
import sys
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from contextvars import copy_context
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from clp_cli.base.deadline import Deadline, Stopped
from clp_cli.base.errors import ClpError, SemanticError, StatementError
from clp_cli.options import Options
from clp_cli.procedure.context import Context
from clp_cli.report.status import Result, stopped_early
from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.data.files import TextFile
from clp_cli.sas.data.symbols import variable_name
from clp_cli.sas.global_statements import is_global, run_global, tell_of_presentation
from clp_cli.sas.limits import MAX_NESTING, MAX_STEP_STATEMENTS
from clp_cli.sas.macro.processor import Processor
from clp_cli.sas.procs.clp import run_clp
from clp_cli.sas.session import Aborted, JobFunctions, Session, warn_of_unused_flags
from clp_cli.sas.steps import PROCEDURES, code_of, run_step
from clp_cli.sas.syntax.origins import Code, DataLines
from clp_cli.sas.syntax.splitter import Splitter, Statement

if TYPE_CHECKING:
    from clp_cli.sas.skipped_steps import Unmade
    from clp_cli.sas.sql.step import SqlStep

_PROCEDURE_NAME = re.compile(r"\s*proc\s+([^\W\d]\w*)", re.I)
#: When --maxtime ends a search, this long is left for the steps that print or export its answer.
_GRACE_SECONDS = 0.2
#: Python frames for each level of macro calls, with loops and conditions around each call.
_FRAMES_PER_LEVEL = 40
_TIME_LIMIT = "TIME_LIMIT_REACHED"


class _Finished(Exception):
    """The rest of the program is not to run."""


class _EndSas(Exception):
    """The program's own text says that it ends here."""


def _environment(session: Session) -> JobFunctions:
    """Imports the functions that look at the job only when a program calls one."""
    from clp_cli.sas.environment import Environment

    return Environment(session)


def run_job(
    path: str,
    flags: Options,
    context: Context,
    *,
    assignments: Mapping[str, str],
    sysparm: str,
    libraries: Mapping[str, str],
) -> int:
    """Prints the data sets and status lines, and returns the exit code."""
    session = Session(context, flags, Path(path).parent, assignments, libraries, _environment)
    job = _Job(session)
    recursion_limit = sys.getrecursionlimit()
    sys.setrecursionlimit(recursion_limit + MAX_NESTING * _FRAMES_PER_LEVEL)
    try:
        _define_variables(session, path, sysparm)
        # The copy keeps one job's OPTIONS statements from the next job in the same process.
        copy_context().run(job.run, Path(path))
    except _Finished:
        pass
    except Stopped:
        job.stopped()
    except ClpError as error:
        session.fail(error)
    except RecursionError:
        session.fail(SemanticError(f"{path} nests its statements or expressions too deeply."))
    finally:
        sys.setrecursionlimit(recursion_limit)
        session.files.close()
    return job.conclude()


def _define_variables(session: Session, path: str, sysparm: str) -> None:
    now = time.localtime()
    session.symbols.globals.update(
        dict.fromkeys(("SYSCC", "SYSERR", "SYSINDEX", "SYSNOBS", "SYSRC"), "0"),
        SYSDATE=time.strftime("%d%b%y", now).upper(),
        SYSDATE9=time.strftime("%d%b%Y", now).upper(),
        SYSDAY=time.strftime("%A", now),
        SYSJOBID=str(os.getpid()),
        SYSLAST="_NULL_",
        SYSMACRONAME="",
        SYSMAXLONG=str(2**53),
        SYSPARM=sysparm,
        SYSPROCESSNAME=f"Program {path}",
        SYSTIME=time.strftime("%H:%M", now),
    )
    session.symbols.unread = {*session.assignments, *(["SYSPARM"] if sysparm else [])}
    try:
        for name, value in session.assignments.items():
            session.symbols.set(variable_name(name), value)
    except Fault as fault:
        raise SemanticError(f"--set: {fault}") from None


class _Job:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._context = session.context
        self._splitter = Splitter(self)
        #: The procedure of the step that is being gathered, or "DATA", and its statements.
        self._procedure = ""
        self._statements: list[Statement] = []
        #: Reads a skipped step. Many procedures go on after RUN, so only QUIT or a step ends it.
        self._skipped: Unmade | None = None
        self._sql: SqlStep | None = None
        #: The last status line, and what takes its place if the program is stopped.
        self._shown: Result | None = None
        self._ending: Result | None = None
        self._errors = session.errors
        self._in_grace = False
        #: The first optimisation step that was skipped.
        self._unsolved = ""

    def run(self, path: Path) -> None:
        session = self._session
        with suppress(_EndSas):
            Processor(session, self._splitter).run(session.files.read_program(TextFile(path)))
            self._splitter.close()
        if self._errors:
            return
        warn_of_unused_flags(session)
        if self._shown is None:
            if self._unsolved:
                raise SemanticError(f"Nothing was solved: {self._unsolved} was skipped.")
            session.log.note("The program ran no PROC CLP step.")

    # Gathering

    def statement(self, statement: Statement) -> None:
        keyword = statement.keyword
        if keyword in ("DATA", "PROC"):
            self.end_step()
            self._begin_step(statement)
        elif keyword in ("RUN", "QUIT", "ENDSAS"):
            self._end_statement(statement)
        elif is_global(statement):
            run_global(statement, self._session)
        elif self._sql:
            self._run_sql(self._sql, statement)
        elif self._procedure:
            self._statements.append(statement)
            if len(self._statements) > MAX_STEP_STATEMENTS:
                raise Fault(
                    f"One step is past the limit of {MAX_STEP_STATEMENTS:,} statements. "
                    "Check that the loops around this line end."
                )
        elif self._skipped:
            self._skipped.read(statement)
        elif keyword.startswith("%"):
            self._session.note_once(f"{statement.place}: {keyword} is skipped.")
        else:
            message = "This statement is outside any DATA or PROC step."
            if keyword[:1].isdigit():
                message += " A line of data cannot hold the closing semicolon."
            raise statement.code.syntax_error(statement.start, message)

    def _begin_step(self, statement: Statement) -> None:
        named = _PROCEDURE_NAME.match(statement.text)
        if statement.keyword == "PROC" and not named:
            raise statement.code.syntax_error(statement.start, "PROC needs a procedure's name.")
        procedure = named[1].upper() if named else "DATA"
        if procedure in PROCEDURES or procedure == "CLP" or not named:
            self._procedure, self._statements = procedure, [statement]
            return
        if procedure == "SQL" and find_spec("_sqlite3"):
            from clp_cli.sas.sql.step import SqlStep

            self._sql = SqlStep(self._session)
            self._run_sql(self._sql, statement)
            return
        from clp_cli.sas.skipped_steps import (
            OPTIMISATION_PROCEDURES,
            PRESENTATION_PROCEDURES,
            Unmade,
        )

        session, place = self._session, statement.place
        if procedure in PRESENTATION_PROCEDURES:
            tell_of_presentation(statement, f"PROC {procedure}", session)
        else:
            hint = " Did you mean CLP?" if sorted(procedure) == sorted("CLP") else ""
            session.warn_once(f"{place}: PROC {procedure} is not supported, and is skipped.{hint}")
            if hint or procedure in OPTIMISATION_PROCEDURES:
                self._unsolved = self._unsolved or f"PROC {procedure} ({place})"
        self._skipped = Unmade(procedure, f"PROC {procedure} ({place}), which was skipped", session)
        self._skipped.read(statement)

    def _end_statement(self, statement: Statement) -> None:
        words = statement.text[:-1].upper().split()
        skipped, sql = self._skipped, self._sql
        procedure, head = self._procedure, self._statements[:1]
        if words == ["RUN", "CANCEL"]:
            self._procedure = ""
        elif len(words) > 1 and not skipped:
            raise statement.code.syntax_error(statement.start, f"{words[0]} lacks its semicolon.")
        self.end_step()
        if statement.keyword == "ENDSAS":
            raise _EndSas
        if statement.keyword == "RUN":
            # These procedures go on until QUIT or the next step.
            self._skipped, self._sql = skipped, sql
            if procedure == "DATASETS":
                self._procedure, self._statements = procedure, head

    # Running

    def end_step(self, data_lines: DataLines | None = None) -> None:
        procedure, statements, session = self._procedure, self._statements, self._session
        if data_lines and procedure != "DATA":
            message = "These data lines belong to no DATA step."
            raise StatementError(data_lines.place.locate().describe(message))
        self._procedure, self._statements, self._skipped, self._sql = "", [], None, None
        if procedure == "CLP":
            self._attempt(procedure, statements, lambda: self._solve(code_of(statements)))
        elif procedure:
            run = partial(run_step, procedure, statements, data_lines, session)
            self._attempt(procedure, statements, run)

    def _run_sql(self, sql: "SqlStep", statement: Statement) -> None:
        unmade = self._attempt("SQL", [statement], lambda: sql.run(statement.code))
        if unmade and statement.keyword in ("PROC", "RESET"):
            # An option that we lack might change what each later statement does.
            self._sql, self._skipped = None, unmade

    def _attempt(
        self, procedure: str, statements: list[Statement], run: Callable[[], None]
    ) -> "Unmade | None":
        """Runs a step, or one statement of PROC SQL. Returns what marked it if it did not run."""
        session, unmade = self._session, None
        self._splitter.restart_count()
        session.poll()
        try:
            run()
            session.symbols.globals["SYSERR"] = "0"
        except Aborted:
            raise
        except ClpError as error:
            from clp_cli.sas.outcomes import set_aside

            unmade, goes_on = set_aside(procedure, statements, error, session)
            if procedure == "CLP":
                self._show(self._errors[-1])
            if not goes_on:
                session.log.note("The rest of the program is not run.")
                raise _Finished from None
        session.step_ended()
        return unmade

    def _solve(self, code: Code) -> None:
        session = self._session
        if self._in_grace:
            raise Stopped
        if self._document_is_open:
            self._show(self._shown or Result())
        result = run_clp(code, session)
        self._show(result)
        if result.signal:
            raise _Finished
        if session.flags.verify is not None or session.flags.nosolve:
            session.log.note("Nothing was solved, so the rest of the program is not run.")
            raise _Finished
        if self._context.deadline.expired() and not self._context.deadline.signal:
            self._in_grace = True
            session.context = self._context._replace(deadline=Deadline(_GRACE_SECONDS))

    # Reporting

    def stopped(self) -> None:
        deadline = self._context.deadline
        why = "The run was interrupted" if deadline.signal else "The time limit was reached"
        self._session.log.warning(f"{why}, so the rest of the program is not run.")
        said = self._in_grace and self._shown and self._shown.solution_status == _TIME_LIMIT
        if deadline.signal or not said:
            self._ending = stopped_early(deadline)

    def conclude(self) -> int:
        """Adds a status line if the last one would disagree with the exit code."""
        result = self._ending or self._shown or Result()
        if self._errors and not result.signal:
            result = self._errors[0]
        if result != self._shown or self._document_is_open:
            self._show(result)
        return result.exit_code

    @property
    def _document_is_open(self) -> bool:
        """In JSON, what PROC PRINT printed needs a status to end its document."""
        return self._context.output.format == "json" and self._session.printed

    def _show(self, result: Result) -> None:
        self._context.output.status(result)
        self._shown, self._session.printed = result, False
        self._session.symbols.globals.update(result.macro_variables, _ORCLP_=result.text())
