"""Runs one DATA step or small procedure. A bare PROC CLP step imports none of their modules."""

import re
from importlib import import_module

from clp_cli.sas.data.libraries import Undrawn
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.origins import Code, DataLines
from clp_cli.sas.syntax.splitter import Statement
from clp_cli.sas.syntax.tokens import Cursor

#: The module with each one's `run_NAME(cursor, session)`.
PROCEDURES = {
    "APPEND": "appending",
    "DATASETS": "deleting",
    "EXPORT": "exporting",
    "FORMAT": "formats",
    "IMPORT": "importing",
    "MEANS": "means",
    "PRINT": "printing",
    "SORT": "sorting",
    "SUMMARY": "means",
    "TRANSPOSE": "transposing",
}
#: What the macro processor leaves of a call to one of SAS's annotate macros.
_ANNOTATION = re.compile(r" %[A-Z0-9]+;$")
#: A call of the DATA Step Graphics Interface. No array's subscript looks like these arguments.
_DRAWING = re.compile(
    r"""\b(?:(?:ginit|gterm)\s*\(\s*\)|(?:gask|gdraw|gprint|graph|gset)\s*\(\s*'')""", re.I
)
_STRING = re.compile(r"""(?:'[^']*'|"[^"]*")""")


def code_of(statements: list[Statement]) -> Code:
    return Code([piece for statement in statements for piece in statement.pieces])


def run_step(
    procedure: str, statements: list[Statement], data_lines: DataLines | None, session: Session
) -> None:
    """`procedure` is "DATA" for a DATA step. Raises `Undrawn` for one that draws."""
    if procedure != "DATA":
        module = import_module(f"clp_cli.sas.procs.{PROCEDURES[procedure]}")
        cursor = Cursor(code_of(statements), session.poll)
        with cursor.blaming(cursor.advance()):
            cursor.advance()
            getattr(module, f"run_{procedure.lower()}")(cursor, session)
    elif any_has(statements, _ANNOTATION) or any_has(statements, _DRAWING):
        raise Undrawn("A step that draws cannot run, so it cannot write its file.")
    else:
        from clp_cli.sas.datastep.step import DataStep

        DataStep(code_of(statements), data_lines, session).run()


def any_has(statements: list[Statement], pattern: re.Pattern[str]) -> bool:
    return any(pattern.search(_STRING.sub("''", statement.text)) for statement in statements)
