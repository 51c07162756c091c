"""Writes CSV and TSV."""

from clp_cli.tables.sink import Records
from clp_cli.tables.write.encode import csv_header, csv_lines
from clp_cli.tables.write.file_sink import FileSink


class DelimitedSink(FileSink):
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
