"""PROC IMPORT and PROC EXPORT."""

import csv
import os
import re
from collections.abc import Sequence

from clp_cli.base.text import counted, printable
from clp_cli.sas.builtins.values import Fault, read_number
from clp_cli.sas.data.datasets import DataSet, Variable, from_records
from clp_cli.sas.procs.parsing import Step
from clp_cli.sas.procs.printing import formatted
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.tokens import STRING, Cursor
from clp_cli.tables.table import Cell, Column

_DELIMITERS = {"CSV": ",", "TAB": "\t", "DLM": " ", "XLSX": ""}
_BY_EXTENSION = {".csv": "CSV", ".txt": "TAB", ".tsv": "TAB", ".xlsx": "XLSX"}


class _Transfer:
    """The file, its kind and the statements, which are all `name=value`."""

    def __init__(
        self, step: Step, file_option: str, keywords: Sequence[str], session: Session
    ) -> None:
        cursor = step.cursor
        file = step.values.get(file_option) or step.values.get("FILE")
        if file is None:
            raise Fault(f"This step needs {file_option}=.")
        files = session.files
        self.path = files.path(file.text) if file.kind == STRING else files.referenced(file.text)
        self.kind = step.value("DBMS").upper() or _BY_EXTENSION.get(self.path.suffix.lower(), "")
        if self.kind not in _DELIMITERS:
            raise Fault(f"DBMS= must be one of {', '.join(_DELIMITERS)}.")
        self.settings = {}
        for keyword in step.statements(*keywords):
            cursor.expect("=")
            self.settings[keyword] = cursor.advance().text
            cursor.expect(";")
        self.delimiter = self.settings.get("DELIMITER", _DELIMITERS[self.kind])
        if len(self.delimiter) != 1 and self.kind != "XLSX":
            raise Fault("DELIMITER= takes one character.")

    def says_no(self, keyword: str) -> bool:
        return self.settings.get(keyword, "").upper() in ("N", "NO")


def run_import(cursor: Cursor, session: Session) -> None:
    values = ("DATAFILE", "DBMS", "FILE")
    step = Step(cursor, session, "IMPORT", data_sets=("OUT",), values=values, switches=("REPLACE",))
    keywords = ("DATAROW", "DELIMITER", "GETNAMES", "GUESSINGROWS", "SHEET")
    transfer = _Transfer(step, "DATAFILE", keywords, session)
    if "OUT" not in step.references:
        raise Fault("PROC IMPORT needs OUT=.")
    has_names = not transfer.says_no("GETNAMES")
    first_row = transfer.settings.get("DATAROW", str(1 + has_names))
    if not re.fullmatch("[1-9][0-9]{0,8}", first_row):
        raise Fault("DATAROW= takes the number of a line.")
    if has_names and first_row == "2":
        # The table layer tells the usual delimiters apart by itself.
        delimiter = transfer.settings.get("DELIMITER", "").strip(" ") or None
        data = session.libraries.read_file(transfer.path, delimiter, transfer.settings.get("SHEET"))
    elif transfer.kind == "XLSX":
        raise Fault("A workbook is read with its names, from its first row.")
    else:
        data = _read_by_position(transfer, has_names, int(first_row), session)
    step.references["OUT"].write(data._replace(variables=_with_sas_names(data.variables)), session)


def _read_by_position(
    transfer: _Transfer, has_names: bool, first: int, session: Session
) -> DataSet:
    lines = session.files.read_lines(transfer.path)
    try:
        rows = list(csv.reader(lines, delimiter=transfer.delimiter, skipinitialspace=True))
    except (csv.Error, ValueError) as error:
        raise Fault(f"Cannot read {printable(str(transfer.path))}: {error}.") from None
    names, rows = rows[0] if has_names and rows else [], list(filter(None, rows[first - 1 :]))
    columns, cells = [], []
    for at in range(max(map(len, [names, *rows]))):
        session.poll()
        texts = [row[at].strip() if at < len(row) else "" for row in rows]
        name = (names[at].strip() if at < len(names) else "") or f"VAR{at + 1}"
        values: list[Cell]
        try:
            values, column = list(map(read_number, texts)), Column(name)
        except ValueError:
            values, column = list(texts), Column(name, "text")
        columns.append(column)
        cells.append(values)
    return from_records("", columns, zip(*cells, strict=True), session.poll)


def _with_sas_names(variables: Sequence[Variable]) -> list[Variable]:
    """`Unit cost` becomes `Unit_cost`, and a name that is taken becomes VARn."""
    taken: dict[str, Variable] = {}
    for number, variable in enumerate(variables, 1):
        name = re.sub(r"^(?=\d)|\W", "_", variable.name)
        name = f"VAR{number}" if name.upper() in taken else name
        if name.upper() in taken:
            raise Fault(f"Two columns would be named {name}.")
        taken[name.upper()] = variable._replace(name=name)
    return list(taken.values())


def run_export(cursor: Cursor, session: Session) -> None:
    from clp_cli.tables.write.atomic import write_text
    from clp_cli.tables.write.encode import csv_header, csv_lines
    from clp_cli.tables.write.formats import write_table

    values, switches = ("DBMS", "FILE", "OUTFILE"), ("LABEL", "REPLACE")
    step = Step(cursor, session, "EXPORT", data_sets=("DATA",), values=values, switches=switches)
    transfer = _Transfer(step, "OUTFILE", ("DELIMITER", "PUTNAMES", "SHEET"), session)
    path, data = transfer.path, step.read()
    shown = printable(str(path))
    if "REPLACE" not in step.switches and os.path.isfile(path) and os.path.getsize(path):
        raise Fault(f"{shown} exists. Add REPLACE to the PROC EXPORT statement to overwrite it.")
    columns, records = formatted(data, session)
    if "LABEL" in step.switches:
        columns = [column._replace(name=column.label or column.name) for column in columns]
    if transfer.kind != "XLSX":
        header = "" if transfer.says_no("PUTNAMES") else csv_header(columns, transfer.delimiter)
        write_text(str(path), header + csv_lines(records, transfer.delimiter))
    elif path.suffix.lower() == ".xlsx":
        write_table(str(path), columns, records)
    else:
        raise Fault("A workbook's name must end in .xlsx.")
    session.libraries.file_replaced(path)
    session.log.note(f"{shown} has {counted(len(records), 'row')}.")
