"""PROC EXPORT."""

import os

from clp_cli.base.text import counted, printable
from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.data.datasets import polled
from clp_cli.sas.procs.parsing import Step
from clp_cli.sas.procs.printing import formatted
from clp_cli.sas.procs.transfer import Transfer
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.tokens import Cursor
from clp_cli.tables.table import Cell, Column
from clp_cli.tables.write.encode import csv_header, csv_lines
from clp_cli.tables.write.formats import write_table


def run_export(cursor: Cursor, session: Session) -> None:
    values, switches = ("DBMS", "FILE", "OUTFILE"), ("LABEL", "REPLACE")
    step = Step(cursor, session, "EXPORT", data_sets=("DATA",), values=values, switches=switches)
    transfer = Transfer(step, "OUTFILE", ("DELIMITER", "PUTNAMES", "SHEET"), session)
    path, data = transfer.path, step.read()
    shown = printable(str(path))
    replaces = "REPLACE" in step.switches or transfer.file.appends
    if not replaces and os.path.isfile(path) and os.path.getsize(path):
        raise Fault(f"{shown} exists. Add REPLACE to the PROC EXPORT statement to overwrite it.")
    columns, records = formatted(data, session)
    if "LABEL" in step.switches:
        columns = [column._replace(name=column.label or column.name) for column in columns]
    if transfer.kind != "XLSX":
        session.files.write_lines(transfer.file, _lines(transfer, columns, records, session))
    elif path.suffix.lower() == ".xlsx":
        if "SHEET" in transfer.settings and os.path.isfile(path):
            session.warn_once(f"All of {shown} is replaced, and not only the sheet that is named.")
        write_table(str(path), columns, records, session.poll)
    else:
        raise Fault("A workbook's name must end in .xlsx.")
    session.libraries.file_replaced(path)
    session.log.note(f"{shown} has {counted(len(records), 'row')}.")


def _lines(
    transfer: Transfer, columns: list[Column], records: list[list[Cell]], session: Session
) -> list[str]:
    header = "" if transfer.says_no("PUTNAMES") else csv_header(columns, transfer.delimiter)
    rows = (csv_lines([it], transfer.delimiter)[:-1] for it in polled(records, session.poll))
    return [*header.splitlines(), *rows]
