"""What becomes of a step that did not run: it is skipped, or it fails and may end the job."""

import re

from clp_cli.base.errors import ClpError, StatementError
from clp_cli.sas.builtins.values import Refusal
from clp_cli.sas.data.libraries import ANNOTATES, NeverMade, Unavailable, Undrawn
from clp_cli.sas.limits import MAX_ERRORS
from clp_cli.sas.session import Session
from clp_cli.sas.skipped_steps import Unmade
from clp_cli.sas.steps import any_has
from clp_cli.sas.syntax.splitter import Statement

#: Jobs often use these only to report, so one that asks for what we lack is skipped.
_SKIPPABLE = ("APPEND", "DATASETS", "MEANS", "SQL", "SUMMARY")
_LACKING = (NeverMade, Refusal, StatementError, Unavailable)
_WRITES_FILE = re.compile(r"\bfile\b(?!\s+(?:log|print)\b)(?!\s*=)", re.I)
_SETS_MACRO_VARIABLE = re.compile(r"\bsymputx?\b", re.I)


def set_aside(
    procedure: str, statements: list[Statement], error: ClpError, session: Session
) -> tuple[Unmade, bool]:
    """Reports the error, and marks what the step would have made.

    Returns the reader that did the marking, and whether the job can go on.
    """
    first, fate, goes_on = statements[0], "failed", True
    draws = isinstance(error, Undrawn) and procedure in ("DATA", "SORT", *_SKIPPABLE)
    if draws and not any_has(statements, _WRITES_FILE):
        fate = ANNOTATES
        session.note_once(f"{first.place}: This step {ANNOTATES}.")
    elif procedure in _SKIPPABLE and isinstance(error, _LACKING):
        fate = "was skipped"
        alone = procedure == "SQL" and first.keyword not in ("PROC", "RESET")
        session.warn_once(
            f"{error}\n{'This statement of ' if alone else ''}PROC {procedure} is skipped."
        )
    else:
        if first.code.name not in str(error):
            error = type(error)(f"{error}\nThe step starts at {first.place}.")
        session.fail(error)
        ends = session.ends_at_error or len(session.errors) >= MAX_ERRORS
        goes_on = not ends and not _leaves_stale(procedure, statements)
        statements = statements if procedure in _SKIPPABLE else [first]
    what = "the DATA step" if procedure == "DATA" else f"PROC {procedure}"
    unmade = Unmade(procedure, f"{what} ({first.place}), which {fate}", session)
    for statement in statements:
        unmade.read(statement)
    if (procedure, fate) == ("SQL", "failed"):
        session.symbols.globals["SQLRC"] = "8"
    return unmade, goes_on


def _leaves_stale(procedure: str, statements: list[Statement]) -> bool:
    """After such a step fails, nothing tells which macro variables or files are stale."""
    if procedure == "DATA":
        return any_has(statements, _WRITES_FILE) or any_has(statements, _SETS_MACRO_VARIABLE)
    return procedure == "EXPORT"
