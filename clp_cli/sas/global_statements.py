"""The statements that may stand anywhere: LIBNAME, FILENAME, OPTIONS, and presentation."""

import os
import re
from pathlib import Path

from clp_cli.sas.data.files import TextFile
from clp_cli.sas.session import NO_SHELL, Session
from clp_cli.sas.syntax.file_options import FILE_OPTIONS, read_file_option
from clp_cli.sas.syntax.splitter import Statement
from clp_cli.sas.syntax.tokens import NAME, STRING, Cursor

_PRESENTATION = re.compile(
    r"(?:TITLE|FOOTNOTE|AXIS|LEGEND|PATTERN|SYMBOL)\d{0,3}|G?OPTIONS?|ODS|DM|PAGE|SKIP|RESETLINE"
    r"|SASFILE|CAS|CASLIB"
)
_NAMES_A_FILE = re.compile(r"\b(?:body|file|log|print)\s*=\s*+(?!(?:log|print)\b)", re.I)
_OTHERS = frozenset({"FILENAME", "LIBNAME", "SYSTASK"})
_SHELL_COMMAND = re.compile(r"""\s*x\s*['"\w/\\]""", re.I)
_FOLDER_ENGINES = ("", "BASE", "V7", "V8", "V9", "CSV")
_READ_ONLY = re.compile(r"\baccess\s*=\s*readonly\b", re.I)
#: The options of LIBNAME that change what is read, or whether it is written.
_LIBRARY_FILTER = re.compile(r"\b(?:cvp\w+|repempty)\s*=", re.I)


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
        from clp_cli.sas.system_options import set_options

        if set_options(statement, session):
            return
    elif keyword == "ODS":
        from clp_cli.sas.skipped_steps import mark_ods_outputs

        mark_ods_outputs(statement, session)
    tell_of_presentation(statement, keyword, session)


def tell_of_presentation(statement: Statement, what: str, session: Session) -> None:
    """Skipping it is worth a WARNING only if something may go on to look for its file."""
    if what in ("ODS", "PROC PRINTTO") and _NAMES_A_FILE.search(statement.text):
        session.warn_once(f"{statement.place}: {what} is skipped, so its file is not written.")
    else:
        session.note_once(f"{statement.place}: {what} is skipped.")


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
    rest = cursor.source.text[cursor.token.start :]
    if option := _LIBRARY_FILTER.search(rest):
        target = f"has {option[0].upper()} ({cursor.place(library)}), which is not supported"
    session.libraries.assign(library.key, target, read_only=bool(_READ_ONLY.search(rest)))


def _filename(cursor: Cursor, session: Session) -> None:
    name, references = cursor.name("a name for the file"), session.files.references
    device = cursor.advance().key if cursor.token.kind == NAME else ""
    if device == "PIPE":
        raise cursor.source.semantic_error(name.start, f"A pipe is refused: {NO_SHELL}.")
    if device == "CLEAR" or (not device and cursor.at(";")):
        references.pop(name.key, None)
    elif device == "DUMMY":
        references[name.key] = TextFile(Path(os.devnull))
    elif device in ("", "DISK", "TEMP"):
        path = (
            session.files.temporary() if device == "TEMP" else session.files.path(cursor.string())
        )
        references[name.key] = _with_options(cursor, name.key, TextFile(path))
    elif device != "LIST":
        references[name.key] = (
            f"{name.key} is a FILENAME of the kind {device}, which is not supported."
        )


def _with_options(cursor: Cursor, name: str, file: TextFile) -> TextFile | str:
    """An option that we lack is no error until the file is used."""
    for _ in cursor.until(";"):
        option = cursor.advance()
        if option.key in FILE_OPTIONS:
            file = read_file_option(cursor, option.key, file)
        elif option.key == "RECFM" and cursor.peek().key == "V":
            cursor.seek(cursor.peek().end)
        elif option.kind != STRING:
            return f"The FILENAME statement of {name} has {option.key}, which is not supported."
    return file
