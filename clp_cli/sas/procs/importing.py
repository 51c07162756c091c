"""PROC IMPORT."""

import csv
import re
from collections.abc import Iterator, Sequence

from clp_cli.base.text import listed, printable, quoted
from clp_cli.sas.builtins.values import Fault, read_number
from clp_cli.sas.data.datasets import DataSet, Variable, from_records, polled
from clp_cli.sas.data.files import TextFile
from clp_cli.sas.data.table_files import NAME_COLUMNS, read_data_set
from clp_cli.sas.procs.imported_dates import with_dates
from clp_cli.sas.procs.parsing import Step
from clp_cli.sas.procs.transfer import Transfer
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.namelists import valid_name
from clp_cli.sas.syntax.tokens import Cursor
from clp_cli.tables.spelling import unguarded
from clp_cli.tables.table import Cell, Column

_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?")


class _NamesLacking(Exception):
    """A header has a blank or a repeated name, which the table layer would not keep."""

    def __init__(self, count: int) -> None:
        self.count = count


def run_import(cursor: Cursor, session: Session) -> None:
    values = ("DATAFILE", "DBMS", "FILE")
    step = Step(cursor, session, "IMPORT", data_sets=("OUT",), values=values, switches=("REPLACE",))
    keywords = ("DATAROW", "DELIMITER", "GETNAMES", "GUESSINGROWS", "SHEET")
    transfer = Transfer(step, "DATAFILE", keywords, session)
    if "OUT" not in step.references:
        raise Fault("PROC IMPORT needs OUT=.")
    has_names = not transfer.says_no("GETNAMES")
    first_row = transfer.settings.get("DATAROW", str(1 + has_names))
    if not re.fullmatch("[1-9][0-9]{0,8}", first_row):
        raise Fault("DATAROW= takes the number of a line.")
    if has_names and first_row == "2":
        data = _read_by_name(transfer, session)
    elif transfer.kind == "XLSX":
        raise Fault("A workbook is read with its names, from its first row.")
    else:
        data = _read_by_position(transfer, has_names, int(first_row), session)
    variables = _with_sas_names(data.variables, transfer, has_names, session)
    data, file = data._replace(variables=variables), printable(str(transfer.path))
    data = with_dates(data, file, session, is_workbook=transfer.kind == "XLSX")
    step.references["OUT"].write(data, session)


def _read_by_name(transfer: Transfer, session: Session) -> DataSet:
    def check(names: Sequence[str]) -> None:
        if len({"", *map(str.upper, names)}) <= len(names):
            raise _NamesLacking(len(names))

    if transfer.kind != "XLSX" and transfer.file != TextFile(transfer.path):
        return _read_by_position(transfer, True, 2, session)
    # The table layer tells the usual delimiters apart by itself.
    delimiter = transfer.settings.get("DELIMITER", "").strip(" ") or None
    sheet = transfer.settings.get("SHEET") if transfer.kind == "XLSX" else None
    try:
        return read_data_set(
            transfer.path,
            session.files,
            session.warn_once,
            delimiter,
            sheet,
            check,
            make_up_names=True,
        )
    except _NamesLacking as lacking:
        return _read_by_position(transfer, True, 2, session, lacking.count)


def _read_by_position(
    transfer: Transfer, has_names: bool, first: int, session: Session, width: int = 0
) -> DataSet:
    """`width`, if it is known, is the number of names that the first line must have."""
    lines, shown = session.files.read_lines(transfer.file), printable(str(transfer.path))

    def split(delimiter: str) -> Iterator[list[str]]:
        return csv.reader(polled(lines, session.poll), delimiter=delimiter, skipinitialspace=True)

    try:
        marks = [session.flags.delimiter or transfer.delimiter, *",;\t|"]
        fitting = (it for it in marks if not width or len(next(split(it[0]), ())) == width)
        if (delimiter := next(fitting, None)) is None:
            raise Fault(f"{shown} has blank or repeated names, which must be on its first line.")
        rows = list(split(delimiter[0]))
    except (csv.Error, ValueError) as error:
        raise Fault(f"Cannot read {shown}: {error}.") from None
    names, rows = rows[0] if has_names and rows else [], list(filter(None, rows[first - 1 :]))
    columns, cells = [], []
    for at in range(max(map(len, [names, *rows]))):
        name = unguarded(names[at].strip()) if at < len(names) else ""
        texts = [
            unguarded(it[at].strip()) if at < len(it) else "" for it in polled(rows, session.poll)
        ]
        column, values = _typed(name, texts, delimiter == ",", shown, session)
        columns.append(column)
        cells.append(values)
    return from_records("", columns, zip(*cells, strict=True), session.poll)


def _typed(
    name: str, texts: list[str], has_point: bool, file: str, session: Session
) -> tuple[Column, Sequence[Cell]]:
    """A column is text if it holds any, or names, or has neither a name nor a value.

    `has_point` says that the decimal mark is a point, so that a comma can only part thousands.
    """
    grouped = {it for it in polled(texts, session.poll) if has_point and _GROUPED.fullmatch(it)}
    numbers: list[Cell] = []
    stray: list[str] = []
    for text in polled(texts, session.poll):
        try:
            numbers.append(read_number(text.replace(",", "") if text in grouped else text))
        except ValueError:
            stray.append(text)
    if name.upper() in NAME_COLUMNS or not (name or any(texts)):
        return Column(name, "text"), texts
    if name and 0 < len(stray) <= len(numbers) - numbers.count(None):
        session.warn_once(
            f"{file}: {quoted(stray[0])} is no number, so its column is read as text."
        )
    if stray:
        return Column(name, "text"), texts
    whole = all(not isinstance(it, float) or it.is_integer() for it in numbers)
    return Column(name, format="COMMA32." if grouped and whole else ""), numbers


def _with_sas_names(
    variables: Sequence[Variable], transfer: Transfer, has_names: bool, session: Session
) -> list[Variable]:
    """A name that is blank or taken becomes VARn."""
    taken: dict[str, Variable] = {}
    made_up, is_repeated = [], False
    for number, variable in enumerate(variables, 1):
        name = valid_name(variable.name)
        if not name or name.upper() in taken:
            is_repeated = is_repeated or bool(name)
            name = f"VAR{number}"
            made_up.append(name)
        if name.upper() in taken:
            raise Fault(f"Two columns would be named {name}.")
        taken[name.upper()] = variable._replace(name=name)
    if made_up and has_names:
        # A column of row numbers, as pandas and R write it, would pass for a model's variable.
        is_index = made_up[0] == "VAR1" and not variables[0].is_text
        (session.warn_once if is_index or is_repeated else session.note_once)(
            f"{printable(str(transfer.path))}: Blank and repeated names become {listed(made_up)}."
        )
    return list(taken.values())
