"""Turns the raw cells of any source into a `Table`: named columns and exact numbers.

A model repeats a few values many times, so each distinct cell is interpreted once, and whole rows
are then mapped through a dictionary.
"""

import re
from bisect import bisect_left
from collections.abc import Collection, Iterable, Sequence
from itertools import compress, repeat
from operator import is_not

from clp_cli.errors import DataError
from clp_cli.limits import MAX_COLUMNS, MAX_FILLED_CELLS
from clp_cli.numerals import NumberTooLarge, format_number, from_double
from clp_cli.tables.faults import Faults
from clp_cli.tables.spelling import Readings, readings, trimmed
from clp_cli.tables.table import Cell, Column, ReadOptions, Row, Table
from clp_cli.text import printable, quoted

#: What pandas and R's readr call a column that came to them without a name.
_PLACEHOLDER_NAME = r"Unnamed: \d+(\.\d+)?|\.\.\.\d+"
_POLL_EVERY = 1024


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


def check_size(name: str, columns: int = 0, cells: int = 0) -> None:
    if columns > MAX_COLUMNS:
        raise DataError(f"{name} has more than {MAX_COLUMNS:,} columns, which is the limit.")
    if cells > MAX_FILLED_CELLS:
        raise DataError(
            f"{name} has more than {MAX_FILLED_CELLS:,} filled cells, which is the limit."
        )


def column_name(cell: Cell) -> str:
    text = _as_text(cell) or ""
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
    table = _without_unnamed_columns(raw, options)
    faults = Faults(table, table.find("_ID_"))
    _check_names(table, faults)
    verbatim = [
        position
        for position, column in enumerate(table.columns)
        if column.kind == "text" or column.name.upper() in options.text_columns
    ]
    cells = _Interpreter(table, options, faults, verbatim)
    cells.interpret(parse_text, delimiter)
    columns, rows = cells.columns(), cells.rows()
    if not options.defer_faults:
        faults.raise_any()
    return Table(table.name, columns, rows, faults.messages)


def _as_text(cell: Cell) -> str | None:
    if cell is None or isinstance(cell, str):
        return (cell and trimmed(cell)) or None
    return format_number(cell)


def _is_number(cell: Cell) -> bool:
    return cell is not None and not isinstance(cell, str)


def _check_names(table: Table, faults: Faults) -> None:
    first: dict[str, int] = {}
    for position, column in enumerate(table.columns):
        earlier = first.setdefault(column.name.casefold(), position)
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
        used_rows += bool(row.fill == 0 or any(map(_as_text, row.cells)))
        for position in unnamed if row.fill == 0 else unnamed.intersection(row.positions):
            if _as_text(row.get(position)):
                filled.setdefault(position, []).append(row)
    for position, rows in sorted(filled.items()):
        if position < first_named and len(rows) == used_rows:
            options.note(
                f"{table.name}: column {position + 1} is an unnamed index, and is skipped."
            )
        elif numbered := next((row for row in rows if spells_number(row.get(position))), None):
            value = quoted(_as_text(numbered.get(position)) or "")
            faults.row(numbered, f"column {position + 1} holds {value} but has no name. Name it.")
        elif not all(readings(str(row.get(position))).point is None for row in rows):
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


def spells_number(cell: Cell) -> bool:
    try:
        return any(map(_is_number, readings(cell) if isinstance(cell, str) else [cell]))
    except NumberTooLarge:
        return True


class _Interpreter:
    """Decides what each distinct cell of one table means, and so what kind each column is."""

    def __init__(
        self, table: Table, options: ReadOptions, faults: Faults, verbatim: Iterable[int]
    ) -> None:
        self._table = table
        self._options = options
        self._faults = faults
        #: Columns whose cells are kept as text.
        self._verbatim = set(verbatim)
        self._mixed: set[int] = set()
        self._meanings: dict[Cell, Cell] = {}

    def interpret(self, parse_text: bool, delimiter: str) -> None:
        #: The cells whose meaning depends on the decimal mark.
        marked: dict[Cell, Readings] = {}
        for count, cell in enumerate(self._distinct_cells()):
            if count % _POLL_EVERY == 0:
                self._options.poll()
            if isinstance(cell, float):
                self._meanings[cell] = from_double(cell)
            elif not isinstance(cell, str):
                self._meanings[cell] = cell
            elif not parse_text:
                self._meanings[cell] = _as_text(cell)
            else:
                both = self._readings(cell)
                self._meanings[cell] = both.point if _is_number(both.point) else both.comma
                if both.point != both.comma and any(map(_is_number, both)):
                    marked[cell] = both
        self._sort_columns()
        if marked:
            comma = self._decimal_mark(marked, delimiter) == ","
            self._meanings.update((cell, both[comma]) for cell, both in marked.items())
            self._mixed |= self._columns_holding(
                {cell for cell in marked if isinstance(self._meanings[cell], str)}
            )

    def columns(self) -> list[Column]:
        columns = list(self._table.columns)
        for position in self._verbatim:
            columns[position] = columns[position]._replace(kind="text")
        for position in self._mixed:
            columns[position] = columns[position]._replace(kind="mixed")
        return columns

    def rows(self) -> list[Row]:
        verbatim = sorted(self._verbatim)
        missing = {cell for cell, meaning in self._meanings.items() if meaning is None}
        rows = []
        for number, positions, raw, fill in self._table.rows:
            self._options.poll()
            cells = list(map(self._meanings.get, raw))
            has_gaps = bool(missing) and not missing.isdisjoint(raw)
            for position in verbatim:
                index = bisect_left(positions, position)
                if index < len(positions) and positions[index] == position:
                    text = cells[index] = _as_text(raw[index])
                    has_gaps = has_gaps or text is None
                elif fill == 0:
                    positions = (*positions[:index], position, *positions[index:])
                    raw = (*raw[:index], "0", *raw[index:])
                    cells.insert(index, "0")
            if has_gaps and fill is None:
                filled = list(map(is_not, cells, repeat(None)))
                positions = tuple(compress(positions, filled))
                cells = list(compress(cells, filled))
            if cells or fill == 0:
                rows.append(Row(number, positions, tuple(cells), fill))
        return rows

    def _distinct_cells(self) -> dict[Cell, None]:
        """In the order of the file, so that messages do not depend on hashing."""
        distinct: dict[Cell, None] = {}
        for row in self._table.rows:
            self._options.poll()
            distinct.update(dict.fromkeys(self._open_cells(row)))
        distinct.pop(None, None)
        return distinct

    def _open_cells(self, row: Row) -> list[Cell]:
        """The row's cells, with None for those that are kept as text."""
        cells = list(row.cells)
        for position in self._verbatim:
            index = bisect_left(row.positions, position)
            if index < len(cells) and row.positions[index] == position:
                cells[index] = None
        return cells

    def _readings(self, cell: str) -> Readings:
        try:
            return readings(cell)
        except NumberTooLarge as error:
            self._faults.cell(*self._first_place({cell}), f"is too large: {error}.")
            return Readings(None, None)

    def _first_place(self, wanted: Collection[Cell]) -> tuple[Row, int]:
        return next(
            (row, position)
            for row in self._table.rows
            for position, cell in zip(row.positions, self._open_cells(row), strict=True)
            if cell in wanted
        )

    def _columns_holding(self, wanted: set[Cell]) -> set[int]:
        found: set[int] = set()
        for row in self._table.rows if wanted else ():
            self._options.poll()
            found.update(compress(row.positions, map(wanted.__contains__, row.cells)))
        return found - self._verbatim

    def _sort_columns(self) -> None:
        """A column with any text is all text, or else mixed."""
        meanings = self._meanings.items()
        with_text = self._columns_holding({cell for cell, it in meanings if isinstance(it, str)})
        if with_text and not self._options.mixed_as_text:
            with_numbers = self._columns_holding({cell for cell, it in meanings if _is_number(it)})
            for row in self._table.rows:
                if row.fill == 0:
                    with_numbers |= with_text.difference(row.positions)
            self._mixed = with_text & with_numbers
        self._verbatim |= with_text - self._mixed

    def _decimal_mark(self, marked: dict[Cell, Readings], delimiter: str) -> str:
        """The mark that the file's own numbers show. `1.234` and `1,234` alone show nothing."""
        if self._options.decimal:
            return self._options.decimal
        points, commas, doubtful = set[Cell](), set[Cell](), set[Cell]()
        for cell in (
            marked.keys() & self._distinct_cells() if self._options.mixed_as_text else marked
        ):
            point, comma = map(_is_number, marked[cell])
            (doubtful if point and comma else points if point else commas).add(cell)
        if points and commas:
            row, position = self._first_place(points)
            self._faults.cell(
                *self._first_place(commas),
                f"has a decimal comma, but {quoted(str(row.get(position)))} in row {row.number} "
                "has a decimal point. Use one decimal mark throughout.",
            )
        elif commas:
            return ","
        elif doubtful and not points:
            self._settle_doubt(doubtful, marked, delimiter)
        return "."

    def _settle_doubt(
        self, doubtful: set[Cell], marked: dict[Cell, Readings], delimiter: str
    ) -> None:
        """Commas between cells speak for a decimal point; semicolons speak against one."""
        with_comma = {cell for cell in doubtful if "," in str(cell)}
        if delimiter == "," and not with_comma:
            return
        row, position = self._first_place(with_comma or doubtful)
        cell = row.get(position)
        point, comma = (_as_text(meaning) for meaning in marked[cell])
        if delimiter == ";" or (with_comma and delimiter != ","):
            self._faults.cell(
                row,
                position,
                f"may mean {point} or {comma}. Say which with --decimal point or --decimal comma.",
            )
        else:
            self._options.note(
                f"{self._faults.place(row)}: {quoted(str(cell))} is read as {point}. "
                f"If it means {comma}, give --decimal comma."
            )
