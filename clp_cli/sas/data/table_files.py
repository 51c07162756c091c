"""Reads a file of any format as a data set."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import islice
from pathlib import Path

from clp_cli.base.deadline import Poll
from clp_cli.base.text import quoted
from clp_cli.sas.data.datasets import DataSet, from_records, polled
from clp_cli.sas.data.files import Files
from clp_cli.tables.read.cell_types import spells_number
from clp_cli.tables.read.formats import read_table
from clp_cli.tables.table import Table

#: In a text file these stay text, even if they look like numbers or are empty.
NAME_COLUMNS = frozenset({
    "_ACTIVITY_", "_ALIGNTYPE_", "_ID_", "_LAG_", "_POOL_", "_RESOURCE_", "_SUCCESSOR_",
    "_FAMILY_", "_MODE_",
})  # fmt: skip


def read_data_set(
    path: Path,
    files: Files,
    warn: Callable[[str], None],
    delimiter: str | None = None,
    sheet: str | None = None,
    header_seen: Callable[[Sequence[str]], None] = lambda names: None,
    *,
    make_up_names: bool = False,
) -> DataSet:
    deadline, options = files.context().deadline, files.read_options()
    # Looking at an option of `options` would count as a use, which only the file's reader may make.
    flags = options._asdict()
    options = options._replace(
        delimiter=flags["delimiter"] or delimiter,
        sheet=flags["sheet"] or sheet,
        text_columns=NAME_COLUMNS,
        mixed_as_text=True,
        keep_empty_rows=True,
        make_up_names=make_up_names,
        header_seen=header_seen,
    )
    table = deadline.wait_for(lambda: read_table(str(path), options))
    if path.suffix.lower() != ".sas7bdat":
        _warn_of_stray_text(table, warn, deadline.poll)
    return from_records(table.name, table.columns, table.records(), deadline.poll)


def _warn_of_stray_text(table: Table, warn: Callable[[str], None], poll: Poll) -> None:
    """One mistyped number makes its whole column text, and so no variable of a model."""
    for at, column in enumerate(table.columns):
        if column.kind == "text" and column.name.upper() not in NAME_COLUMNS:
            filled = [row for row in polled(table.rows, poll) if row.get(at) is not None]
            is_number, half = cache(spells_number), len(filled) // 2
            texts = (row for row in polled(filled, poll) if not is_number(row.get(at)))
            stray = list(islice(texts, half + 1))
            if 0 < len(stray) <= half:
                warn(
                    f"{table.place(stray[0])}: {quoted(str(stray[0].get(at)))} is no number, "
                    f"so all of {column.name} is read as text."
                )
