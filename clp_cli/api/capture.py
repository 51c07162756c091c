"""Keeps a run's data sets in memory, and hands them over as DataFrames."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from clp_cli.options import Destination, Options
from clp_cli.procedure.delivery import DATA_SETS
from clp_cli.report.output import Output
from clp_cli.tables.dates import holds_dates
from clp_cli.tables.sink import MemorySink, Records, Sink
from clp_cli.tables.table import Cell, Column
from clp_cli.tables.write.formats import file_sink

if TYPE_CHECKING:
    from pandas import DataFrame, Series

_INT64 = range(-(2**63), 2**63)


class _Copy(MemorySink):
    """Keeps what it passes on."""

    def __init__(self, destination: Destination) -> None:
        super().__init__()
        self._target = file_sink(destination) if isinstance(destination, str) else destination
        self.path = self._target.path

    def start(self, columns: Sequence[Column]) -> None:
        """May come again after `discard`, to begin anew."""
        self.columns, self.records = columns, []
        if self.path:
            self._target = file_sink(self.path)
        self._target.start(columns)

    def write(self, records: Records) -> None:
        super().write(records)
        self._target.write(records)

    def finish(self) -> None:
        self._target.finish()

    def discard(self) -> None:
        self._target.discard()


class Capture(Output):
    def __init__(self) -> None:
        self._printed = MemorySink()
        self._named: dict[str, MemorySink] = {}

    def sink(self) -> Sink:
        return self._printed

    def redirected(self, options: Options) -> Options:
        """The options, with each data set going to memory as well as to its file."""
        sinks: dict[str, Any] = {}
        for field in DATA_SETS:
            if (destination := getattr(options, field)) is not None:
                sinks[field] = self._named[field] = _Copy(destination)
        return options._replace(**sinks)

    def solutions(self) -> "DataFrame":
        named = [sink for field, sink in self._named.items() if field != "slacks" and sink.columns]
        return _frame(named[0] if named else self._printed)

    def slacks(self) -> "DataFrame | None":
        return _frame(self._named["slacks"]) if "slacks" in self._named else None


def _frame(sink: MemorySink) -> "DataFrame":
    import pandas as pd

    names = [column.name for column in sink.columns]
    if all(_fits_int64(record) for record in sink.records) and all(
        column.kind == "number" for column in sink.columns
    ):
        return pd.DataFrame(sink.records, columns=names, dtype="int64")
    cells = list(zip(*sink.records, strict=True)) or [()] * len(names)
    return pd.DataFrame(dict(zip(names, map(_series, sink.columns, cells), strict=True)))


def _fits_int64(cells: Sequence[Cell]) -> bool:
    return all(isinstance(cell, int) and cell in _INT64 for cell in cells)


def _series(column: Column, cells: Sequence[Cell]) -> "Series[Any]":
    """Integers stay exact, beside missing values and past 64 bits too."""
    import pandas as pd

    filled = [cell for cell in cells if cell is not None]
    if holds_dates(column):
        return pd.Series(cells, dtype="datetime64[s]")
    if column.kind != "number":
        return pd.Series(cells, dtype=None if filled else object)
    if _fits_int64(filled):
        return pd.Series(cells, dtype="int64" if len(filled) == len(cells) else "Int64")
    whole = all(isinstance(cell, int) for cell in filled)
    return pd.Series(cells, dtype=object if whole else "float64")
