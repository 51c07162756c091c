"""The statements that may stand anywhere: LIBNAME, FILENAME, OPTIONS, and presentation."""

import re
from pathlib import Path

from clp_cli.sas.session import NO_SHELL, Session
from clp_cli.sas.syntax.splitter import Statement
from clp_cli.sas.syntax.tokens import NAME, STRING, Cursor

_PRESENTATION = re.compile(
    r"(?:TITLE|FOOTNOTE|AXIS|LEGEND|PATTERN|SYMBOL)\d{0,3}|G?OPTIONS?|ODS|DM|PAGE|SKIP|RESETLINE"
    r"|SASFILE|CAS|CASLIB"
)
_OTHERS = frozenset({"FILENAME", "LIBNAME", "SYSTASK"})
_SHELL_COMMAND = re.compile(r"""\s*x\s*['"\w/\\]""", re.I)
_ROW_LIMIT = re.compile(r"\b(?:obs\s*=\s*+(?!max\b)|firstobs\s*=\s*+(?!1\b))", re.I)
_FOLDER_ENGINES = ("", "BASE", "V7", "V8", "V9", "CSV")


def is_global(statement: Statement) -> bool:
    keyword = statement.keyword
    if keyword == "X":
        return bool(_SHELL_COMMAND.match(statement.text))
    return keyword in _OTHERS or bool(_PRESENTATION.fullmatch(keyword))


def run_global(statement: Statement, session: Session) -> None:
    keyword = statement.keyword
    if keyword in ("X", "SYSTASK"):
        raise statement.code.semantic_error(statement.start, f"{keyword} is refused: {NO_SHELL}.")
    if keyword in _OTHERS:
        cursor = Cursor(statement.code, session.poll)
        with cursor.blaming(cursor.advance()):
            (_libname if keyword == "LIBNAME" else _filename)(cursor, session)
        return
    if keyword in ("OPTION", "OPTIONS"):
        _options(statement, session)
    elif keyword == "ODS":
        from clp_cli.sas.skipped_steps import mark_ods_outputs

        mark_ods_outputs(statement, session)
    session.note_once(f"{statement.place}: {keyword} is skipped.")


def _options(statement: Statement, session: Session) -> None:
    if limit := _ROW_LIMIT.search(statement.text):
        message = "OPTIONS cannot limit the rows of every step. Use the data set option instead."
        raise statement.code.syntax_error(limit.start(), message)
    for negation in re.findall(r"\b(no)?minoperator\b", statement.text, re.I):
        session.in_operator = not negation


def _libname(cursor: Cursor, session: Session) -> None:
    library = cursor.name("the library's name")
    if cursor.at("LIST"):
        return
    if cursor.at("CLEAR", ";"):
        session.libraries.clear(library.key)
        return
    engine = cursor.advance().key if cursor.token.kind == NAME else ""
    target: Path | str | None
    if engine == "CAS":
        target = None
    elif engine not in _FOLDER_ENGINES:
        target = f"needs the {engine} engine ({cursor.place(library)}), which is not supported"
    elif cursor.accept("("):
        only = cursor.advance()
        if not cursor.at(")"):
            target = f"joins several folders ({cursor.place(library)}), which is not supported"
        elif only.kind == STRING:
            target = session.files.path(only.text)
        else:
            target = session.libraries.folder(only.text)
    else:
        target = session.files.path(cursor.string())
    session.libraries.assign(library.key, target)


def _filename(cursor: Cursor, session: Session) -> None:
    name, references = cursor.name("a name for the file"), session.files.references
    device = cursor.advance().key if cursor.token.kind == NAME else ""
    if device == "PIPE":
        raise cursor.source.semantic_error(name.start, f"A pipe is refused: {NO_SHELL}.")
    if device == "CLEAR" or (not device and cursor.at(";")):
        references.pop(name.key, None)
    elif device in ("TEMP", "DUMMY"):
        references[name.key] = session.files.temporary()
    elif device in ("", "DISK"):
        references[name.key] = session.files.path(cursor.string())
    elif device != "LIST":
        references[name.key] = (
            f"{name.key} is a FILENAME of the kind {device}, which is not supported."
        )
