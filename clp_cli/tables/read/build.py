"""Turns the raw cells of any source into a `Table`: named columns and exact numbers."""

import re
from collections.abc import Iterable, Sequence
from itertools import compress

from clp_cli.base.errors import DataError
from clp_cli.base.limits import MAX_COLUMNS, MAX_FILLED_CELLS, MAX_ROWS
from clp_cli.base.text import listed, printable, quoted
from clp_cli.tables.read.cell_types import CellTypes, as_text, spells_number
from clp_cli.tables.read.faults import Faults
from clp_cli.tables.read.remarks import Remarks
from clp_cli.tables.spelling import readings
from clp_cli.tables.table import Cell, Column, ReadOptions, Row, Table

#: What pandas and R's readr call a column that came to them without a name.
_PLACEHOLDER_NAME = r"Unnamed: \d+(\.\d+)?|\.\.\.\d+"
_R_NAME = r"X_[A-Za-z]+_"


def table_from_records(
    name: str, columns: Sequence[Column | str], records: Iterable[Sequence[Cell]]
) -> Table:
    """A table from dense records. Text is kept as text, and NaN is a missing value."""
    named = [Column(column) if isinstance(column, str) else column for column in columns]
    rows = [sparse_row(number, record) for number, record in enumerate(records, 1)]
    return build_table(Table(name, named, rows), ReadOptions(), parse_text=False)


def sparse_row(number: int, record: Sequence[Cell]) -> Row:
    filled = [at for at, cell in enumerate(record) if cell is not None and cell == cell]
    return Row(number, filled, [record[at] for at in filled])


def check_size(name: str, columns: int = 0, rows: int = 0, cells: int = 0) -> None:
    if rows > MAX_ROWS:
        raise DataError(f"{name} has more than {MAX_ROWS:,} rows, which is the limit.")
    if columns > MAX_COLUMNS:
        raise DataError(f"{name} has more than {MAX_COLUMNS:,} columns, which is the limit.")
    if cells > MAX_FILLED_CELLS:
        raise DataError(
            f"{name} has more than {MAX_FILLED_CELLS:,} filled cells, which is the limit."
        )


def column_name(cell: Cell) -> str:
    text = as_text(cell) or ""
    if text.isidentifier():
        return text
    if text.startswith(("Unnamed", "...")) and re.fullmatch(_PLACEHOLDER_NAME, text):
        return ""
    return printable(" ".join(text.split()))


def build_table(
    raw: Table, options: ReadOptions, *, parse_text: bool = True, delimiter: str = ""
) -> Table:
    """Interprets a table whose cells are as the source gave them.

    With `parse_text`, text that spells a number is one, except in columns of the kind "text".
    """
    check_size(raw.name, columns=len(raw.columns))
    table = _without_unnamed_columns(_without_r_prefixes(raw, options), options)
    remarks = Remarks(options)
    table = remarks.taken_from(table)
    faults = Faults(table, table.find("_ID_"))
    _check_names(table, faults, options.case_sensitive)
    verbatim = [
        position
        for position, column in enumerate(table.columns)
        if column.kind == "text" or column.name.upper() in options.text_columns
    ]
    cells = CellTypes(table, options, faults, verbatim)
    cells.interpret(parse_text, delimiter)
    columns, rows = cells.columns(), cells.rows()
    if not options.defer_faults:
        faults.raise_any()
    return remarks.with_margins(Table(table.name, columns, rows, faults.messages, raw.summaries))


def _without_r_prefixes(table: Table, options: ReadOptions) -> Table:
    """R allows no name to start with an underscore, so its data frames have `X_TYPE_`."""
    if not any(
        table.find(key) is None and table.find(f"X{key}") is not None for key in options.key_columns
    ):
        return table
    columns = list(table.columns)
    renamed = []
    for position, column in enumerate(columns):
        if re.fullmatch(_R_NAME, column.name):
            columns[position] = column._replace(name=column.name[1:])
            renamed.append(f"{column.name} is {column.name[1:]}")
    if renamed:
        options.note(
            f"{table.name}: the X that R puts before a name is dropped: {listed(renamed)}."
        )
    return table._replace(columns=columns)


def _check_names(table: Table, faults: Faults, case_sensitive: bool) -> None:
    first: dict[str, int] = {}
    for position, column in enumerate(table.columns):
        earlier = first.setdefault(
            column.name if case_sensitive else column.name.casefold(), position
        )
        if earlier != position:
            other = table.columns[earlier].name
            problem = (
                f"two columns are named {other}"
                if other == column.name
                else f"the column names {other} and {column.name} differ only in letter case"
            )
            faults.add(f"{table.name}: {problem}. Rename one of them.")


def _without_unnamed_columns(table: Table, options: ReadOptions) -> Table:
    """Drops an index, empty columns and remarks in the margin. Numbers need a name."""
    unnamed = {position for position, column in enumerate(table.columns) if not column.name}
    if not unnamed:
        return table
    faults = Faults(table, table.find("_ID_"))
    first_named = next((at for at, column in enumerate(table.columns) if column.name), 0)
    filled: dict[int, list[Row]] = {}
    used_rows = 0
    for row in table.rows:
        options.poll()
        used_rows += bool(row.fill == 0 or any(map(as_text, row.cells)))
        for position in unnamed if row.fill == 0 else unnamed.intersection(row.positions):
            if as_text(row.get(position)):
                filled.setdefault(position, []).append(row)
    for position, rows in sorted(filled.items()):
        options.poll()
        if len(rows) == used_rows and (position < first_named or _counts_from_0(rows, position)):
            options.note(
                f"{table.name}: column {position + 1} is an unnamed index, and is skipped."
            )
        elif numbered := next((row for row in rows if spells_number(row.get(position))), None):
            value = quoted(as_text(numbered.get(position)) or "")
            faults.row(numbered, f"column {position + 1} holds {value} but has no name. Name it.")
        elif any(readings(str(row.get(position))).point for row in rows):
            options.note(f"{table.name}: column {position + 1} is unnamed text, and is skipped.")
    kept = [position for position in range(len(table.columns)) if position not in unnamed]
    moved = {old: new for new, old in enumerate(kept)}
    rows = []
    for row in table.rows:
        options.poll()
        stays = list(map(moved.__contains__, row.positions))
        positions = tuple(map(moved.__getitem__, compress(row.positions, stays)))
        rows.append(Row(row.number, positions, tuple(compress(row.cells, stays)), row.fill))
    return Table(table.name, [table.columns[at] for at in kept], rows, faults.messages)


def _counts_from_0(rows: Sequence[Row], position: int) -> bool:
    cells = enumerate(as_text(row.get(position)) for row in rows)
    return len(rows) > 1 and all(text == str(count) for count, text in cells)
