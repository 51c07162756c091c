"""Takes checked solutions to their data sets, and sees that a failed write loses none."""

from collections.abc import Callable, Sequence

from clp_cli.base.errors import FileError
from clp_cli.base.text import printable
from clp_cli.options import Destination, Options, fields_with
from clp_cli.report.output import Output
from clp_cli.tables.sink import Records, Sink
from clp_cli.tables.table import Cell, Column
from clp_cli.tables.write.atomic import OutputFile, same_file, standard_stream
from clp_cli.tables.write.formats import file_sink

INPUTS = fields_with("input")
#: The outputs that a later run can start from.
SOLUTION_SETS = fields_with("solutions")
DATA_SETS = (*SOLUTION_SETS, *fields_with("data set"))
OUTPUTS = (*DATA_SETS, *fields_with("document"))

#: The first cells of a data set stay in memory, to be printed if its file cannot be written.
_KEPT_CELLS = 200_000


def named_paths(options: Options, fields: Sequence[str]) -> dict[str, str]:
    values = ((field, getattr(options, field)) for field in fields)
    return {f"--{field}": value for field, value in values if isinstance(value, str)}


def paths(options: Options, fields: Sequence[str]) -> dict[str, str]:
    """The files that some of the options name, by flag.

    One that is the start as well counts as an input, so a stopped run does not empty it.
    """
    return {
        flag: path
        for flag, path in named_paths(options, fields).items()
        if not (flag[2:] in SOLUTION_SETS and replaces_start(path, options))
    }


def check_output(flag: str, path: str, others: dict[str, str]) -> None:
    """Raises if the file cannot be written, or if writing it would replace one of the others."""
    for other_flag, other in others.items():
        if other_flag == "--start" and flag[2:] in SOLUTION_SETS:
            continue
        both_written = other_flag[2:] in OUTPUTS
        if same_file(path, other) and not (
            both_written and (standard_stream(path) or other == "-")
        ):
            raise FileError(
                f"Cannot write {printable(path)}: both {flag} and {other_flag} name that file. "
                f"Give {flag} another."
            )
    OutputFile(path).check()


def check_outputs(options: Options) -> None:
    """Fails before any time is spent on a run whose answer could not be kept."""
    taken = paths(options, INPUTS)
    for flag, path in named_paths(options, OUTPUTS).items():
        check_output(flag, path, taken)
        taken[flag] = path


def replaces_start(destination: Destination | None, options: Options) -> bool:
    """Such a file is replaced only by a solution, since it may be the work of many runs."""
    path = destination.path if isinstance(destination, Sink) else destination
    start = options.start
    return path is not None and isinstance(start, str) and start != "-" and same_file(path, start)


def rewrites_start(options: Options) -> bool:
    return any(replaces_start(getattr(options, field), options) for field in SOLUTION_SETS)


def finish_all(sinks: Sequence[Sink]) -> FileError | None:
    """Returns what went wrong. One data set's failure does not cost the others."""
    failures = []
    for sink in sinks:
        try:
            sink.finish()
        except FileError as failure:
            failures.append(str(failure))
    return FileError("\n".join(failures)) if failures else None


def open_sink(destination: str | Sink | None, output: Output) -> Sink:
    """For a path, a sink that falls back on standard output."""
    if isinstance(destination, Sink):
        return destination
    if destination is None or destination == "-":
        return output.sink()
    return (
        _GuardedSink(file_sink(destination), output.sink)
        if output.format
        else file_sink(destination)
    )


class _GuardedSink(Sink):
    """Once the file fails, everything goes to the fallback, and `finish` raises the failure."""

    def __init__(self, sink: Sink, fallback: Callable[[], Sink]) -> None:
        self._sink = sink
        self._fallback = fallback
        self._columns: Sequence[Column] = ()
        self._kept: list[Sequence[Cell]] = []
        self._dropped = 0
        self._failure: FileError | None = None

    def start(self, columns: Sequence[Column]) -> None:
        self._columns = columns
        self._sink.start(columns)

    def write(self, records: Records) -> None:
        if self._failure is None:
            try:
                self._sink.write(records)
            except FileError as failure:
                self._fall_back(failure)
            else:
                room = max(0, _KEPT_CELLS // max(1, len(self._columns)) + 1 - len(self._kept))
                self._kept += records[:room] if room else ()
                self._dropped += max(0, len(records) - room)
                return
        self._sink.write(records)

    def finish(self) -> None:
        if self._failure is None:
            try:
                return self._sink.finish()
            except FileError as failure:
                self._fall_back(failure)
        self._sink.finish()
        lost = f", but for {self._dropped:,} rows after the first {len(self._kept):,}"
        raise FileError(
            f"{self._failure} The data set is on standard output instead"
            f"{lost if self._dropped else ''}."
        )

    def discard(self) -> None:
        self._sink.discard()

    def _fall_back(self, failure: FileError) -> None:
        self._failure = failure
        self._sink.discard()
        self._sink = self._fallback()
        self._sink.start(self._columns)
        self._sink.write(self._kept)
