"""Writes a data set to a file, in the format that its extension names."""

import os
from collections.abc import Sequence

from clp_cli.errors import FileError
from clp_cli.tables.atomic import OutputFile
from clp_cli.tables.encode import csv_header, csv_lines, json_objects
from clp_cli.tables.sink import Records, Sink
from clp_cli.tables.table import Column
from clp_cli.text import printable

#: A CSV file under one of these names would only mislead. Any other unknown extension gets CSV.
_FOREIGN = (
    ".xls .xlsm .xlsb .ods .sas .sas7bcat .sd7 .sav .dta .rds .parquet .feather .pkl .h5 .db "
    ".sqlite .jsonl .xml .html .pdf .zip .bz2 .xz .zst .gz"
)


class FileSink(Sink):
    def __init__(self, path: str) -> None:
        self.file = OutputFile(path)
        self.columns: Sequence[Column] = ()

    def start(self, columns: Sequence[Column]) -> None:
        self.columns = columns
        self.file.check()

    def discard(self) -> None:
        self.file.discard()


class _DelimitedSink(FileSink):
    def __init__(self, path: str, delimiter: str) -> None:
        super().__init__(path)
        self._delimiter = delimiter
        self._started = False

    def write(self, records: Records) -> None:
        header = "" if self._started else csv_header(self.columns, self._delimiter)
        self._started = True
        self.file.write((header + csv_lines(records, self._delimiter)).encode())

    def finish(self) -> None:
        self.write([])
        self.file.commit()


class _JsonSink(FileSink):
    """An array with an object per record."""

    _started = False

    def write(self, records: Records) -> None:
        if records:
            before = ",\n" if self._started else "["
            self._started = True
            self.file.write((before + json_objects(self.columns, records)).encode())

    def finish(self) -> None:
        self.file.write(b"]\n" if self._started else b"[]\n")
        self.file.commit()


def file_sink(path: str) -> Sink:
    extension = os.path.splitext(path)[1].lower()
    if extension in (".sas7bdat", ".xpt"):
        from clp_cli.tables.write_sas import SasSink

        return SasSink(path, transport=extension == ".xpt")
    if extension == ".xlsx":
        from clp_cli.tables.write_workbook import WorkbookSink

        return WorkbookSink(path)
    if extension == ".json":
        return _JsonSink(path)
    if extension in _FOREIGN.split():
        raise FileError(
            f"Cannot write {printable(path)}: the formats are .csv, .tsv, .sas7bdat, .xpt, .xlsx "
            "and .json."
        )
    return _DelimitedSink(path, "\t" if extension in (".tsv", ".tab") else ",")


def write_table(path: str, columns: Sequence[Column | str], records: Records) -> None:
    """A column given by name alone holds text if any of its cells is text."""
    described = [
        Column(column, "text" if any(isinstance(row[at], str) for row in records) else "number")
        if isinstance(column, str)
        else column
        for at, column in enumerate(columns)
    ]
    sink = file_sink(path)
    try:
        sink.start(described)
        sink.write(records)
        sink.finish()
    except BaseException:
        sink.discard()
        raise
