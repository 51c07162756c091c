"""Writes a data set to a file, in the format that its extension names."""

import os
from collections.abc import Callable, Sequence

from clp_cli.base.errors import FileError
from clp_cli.base.text import printable
from clp_cli.tables.sink import Records, Sink
from clp_cli.tables.table import Column
from clp_cli.tables.write.delimited import DelimitedSink
from clp_cli.tables.write.json_records import JsonSink

#: A CSV file under one of these names would only mislead. Any other unknown extension gets CSV.
_FOREIGN = (
    ".xls .xlsm .xlsb .ods .sas .sas7bcat .sd7 .sav .dta .rds .parquet .feather .pkl .h5 .db "
    ".sqlite .jsonl .xml .html .pdf .zip .bz2 .xz .zst .gz"
)
_CELLS_PER_POLL = 10_000


def file_sink(path: str) -> Sink:
    extension = os.path.splitext(path)[1].lower()
    if extension in (".sas7bdat", ".xpt"):
        from clp_cli.tables.write.sas import SasSink

        return SasSink(path, transport=extension == ".xpt")
    if extension == ".xlsx":
        from clp_cli.tables.write.workbook import WorkbookSink

        return WorkbookSink(path)
    if extension == ".json":
        return JsonSink(path)
    if extension in _FOREIGN.split():
        raise FileError(
            f"Cannot write {printable(path)}: the formats are .csv, .tsv, .sas7bdat, .xpt, .xlsx "
            "and .json."
        )
    return DelimitedSink(path, "\t" if extension in (".tsv", ".tab") else ",")


def write_table(
    path: str,
    columns: Sequence[Column | str],
    records: Records,
    poll: Callable[[], None] = lambda: None,
) -> None:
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
        batch = 1 + _CELLS_PER_POLL // (1 + len(columns))
        for start in range(0, len(records), batch):
            sink.write(records[start : start + batch])
            poll()
        sink.finish()
    except BaseException:
        sink.discard()
        raise
