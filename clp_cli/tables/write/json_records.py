"""Writes JSON."""

from clp_cli.tables.sink import Records
from clp_cli.tables.write.encode import json_objects
from clp_cli.tables.write.file_sink import FileSink


class JsonSink(FileSink):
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
