"""Standard output: data sets as CSV, JSON or a table, and the status line."""

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from clp_cli.base.errors import FileError, UnboundedError
from clp_cli.base.platforms import is_closed_pipe
from clp_cli.report.output import Output
from clp_cli.report.status import Result
from clp_cli.tables.sink import Records, Sink
from clp_cli.tables.table import Column
from clp_cli.tables.write.atomic import OutputClosed, write_text
from clp_cli.tables.write.encode import csv_header, csv_lines, json_objects, json_text

if TYPE_CHECKING:
    from rich.console import Console


class StandardOutput(Output):
    def __init__(
        self,
        format: str | None = None,
        status_file: str | None = None,
        errors: Sequence[str | Exception] = (),
    ) -> None:
        """`errors` is the log's list of them, which grows as the run goes on."""
        self._errors = errors
        self._errors_told = 0
        self.on_terminal = sys.stdout is not None and sys.stdout.isatty()
        self.format = format or ("table" if self.on_terminal else "csv")
        self.status_file = status_file
        self._status_lines: list[str] = []
        #: How many data sets the JSON document that is being printed has so far.
        self._json_datasets = 0

    def sink(self) -> Sink:
        if self.format == "table":
            from clp_cli.report.terminal import TableSink

            return TableSink(self.console(), print_text)
        return _JsonSink(self._begin_json_dataset) if self.format == "json" else _CsvSink()

    def console(self) -> "Console":
        from clp_cli.report.terminal import make_console

        return make_console(print_text, self.on_terminal)

    def status(self, result: Result) -> None:
        """If the status file cannot be written, later lines go to standard output instead."""
        lines = result.lines()
        if self.status_file:
            path, self.status_file = self.status_file, None
            # A regular file is replaced, so it must be given the earlier steps' lines again.
            earlier = self._status_lines if os.path.isfile(path) else []
            write_text(path, "".join(f"{line}\n" for line in (*earlier, *lines)))
            self.status_file = path
            self._status_lines += lines
        if self.format == "json":
            self._end_json(result)
        elif not self.status_file:
            print_text("".join(f"{line}\n" for line in lines))

    def _begin_json_dataset(self) -> str:
        self._json_datasets += 1
        if self._json_datasets == 1:
            return '{"solutions": ['
        return f'], "solutions_{self._json_datasets}": ['

    def _end_json(self, result: Result) -> None:
        start = "" if self._json_datasets else self._begin_json_dataset()
        self._json_datasets = 0
        members = {"status": result.terms(), **dict(result.macro_variables), **dict(result.details)}
        if result.status != "OK" and self._errors:
            members["error"] = self._json_error()
        print_text(f"{start}], {json_text(members)[1:]}\n")

    def _json_error(self) -> dict[str, object]:
        """The errors that no document has given yet. A program's last status repeats its first."""
        messages = self._errors[self._errors_told :] or self._errors[:1]
        self._errors_told = len(self._errors)
        is_unbounded = isinstance(messages[-1], UnboundedError)
        return {"message": "\n".join(map(str, messages)), "unbounded": is_unbounded}


def print_text(text: str) -> None:
    try:
        if sys.stdout is None:
            raise OutputClosed
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        is_closed = is_closed_pipe(error, 1)
        # What is left in the buffer would fail again, noisily, when the interpreter exits.
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if is_closed:
            raise OutputClosed from None
        raise FileError(f"Cannot write to standard output: {error.strerror}.") from None


class _CsvSink(Sink):
    """Holds the header back, so that a run that fails prints its status line alone."""

    _header = ""

    def start(self, columns: Sequence[Column]) -> None:
        self._header = csv_header(columns)

    def write(self, records: Records) -> None:
        header, self._header = self._header, ""
        print_text(header + csv_lines(records))

    def finish(self) -> None:
        self.write([])


class _JsonSink(Sink):
    def __init__(self, begin: Callable[[], str]) -> None:
        self._begin = begin
        self._columns: Sequence[Column] = ()
        self._started = False

    def start(self, columns: Sequence[Column]) -> None:
        self._columns = columns

    def write(self, records: Records) -> None:
        if records:
            before = ", " if self._started else self._begin()
            self._started = True
            print_text(before + json_objects(self._columns, records))
