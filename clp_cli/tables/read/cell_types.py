"""Decides what the cells of one table mean.

A model repeats a few values many times, so each distinct cell is interpreted once, and whole rows
are then mapped through a dictionary.
"""

from bisect import bisect_left
from collections.abc import Collection, Iterable
from itertools import chain, compress, repeat
from operator import is_not

from clp_cli.base.deadline import polling
from clp_cli.base.numerals import NumberTooLarge, format_number, from_double
from clp_cli.base.text import quoted
from clp_cli.tables.read.faults import Faults
from clp_cli.tables.spelling import Readings, readings, trimmed
from clp_cli.tables.table import Cell, Column, ReadOptions, Row, Table


def as_text(cell: Cell) -> str | None:
    if isinstance(cell, str):
        return cell if cell.isascii() and cell.isidentifier() else trimmed(cell) or None
    return None if cell is None else format_number(cell)


def _is_number(cell: Cell) -> bool:
    return cell is not None and not isinstance(cell, str)


def spells_number(cell: Cell) -> bool:
    try:
        return any(map(_is_number, readings(cell) if isinstance(cell, str) else [cell]))
    except NumberTooLarge:
        return True


class CellTypes:
    """After `interpret`, gives the columns with their kinds and the rows with their values."""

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
        for cell in polling(self._distinct_cells(), self._options.poll):
            if isinstance(cell, float):
                self._meanings[cell] = from_double(cell)
            elif not isinstance(cell, str):
                self._meanings[cell] = cell
            elif not parse_text:
                self._meanings[cell] = as_text(cell)
            else:
                both = self._readings(cell)
                self._meanings[cell] = both.point if _is_number(both.point) else both.comma
                if both.point is not both.comma and any(map(_is_number, both)):
                    marked[cell] = both
        self._sort_columns()
        if marked and (mark := self._decimal_mark(marked, delimiter)):
            self._meanings.update((cell, both[mark == ","]) for cell, both in marked.items())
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
                    text = cells[index] = as_text(raw[index])
                    has_gaps = has_gaps or text is None
                elif fill == 0:
                    positions = (*positions[:index], position, *positions[index:])
                    raw = (*raw[:index], "0", *raw[index:])
                    cells.insert(index, "0")
            if has_gaps and fill is None:
                filled = list(map(is_not, cells, repeat(None)))
                positions = tuple(compress(positions, filled))
                cells = list(compress(cells, filled))
            if cells or fill == 0 or self._options.keep_empty_rows:
                rows.append(Row(number, positions, tuple(cells), fill))
        return rows

    def _distinct_cells(self) -> dict[Cell, None]:
        """In the order of the file, so that messages do not depend on hashing."""
        distinct = dict.fromkeys(chain.from_iterable(map(self._open_cells, self._table.rows)))
        distinct.pop(None, None)
        return distinct

    def _open_cells(self, row: Row) -> list[Cell]:
        """The row's cells, with None for those that are kept as text."""
        self._options.poll()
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
        for row in self._table.rows:
            for position, cell in zip(row.positions, self._open_cells(row), strict=True):
                if cell in wanted:
                    return row, position
        raise LookupError(wanted)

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
                self._options.poll()
                if row.fill == 0:
                    with_numbers |= with_text.difference(row.positions)
            self._mixed = with_text & with_numbers
        self._verbatim |= with_text - self._mixed

    def _decimal_mark(self, marked: dict[Cell, Readings], delimiter: str) -> str | None:
        """The mark that the file's own numbers show; None leaves each number as it reads alone.

        `1.234` and `1,234` show nothing, and read alone as having a decimal point.
        """
        if self._options.decimal:
            return self._options.decimal
        points, commas, doubtful = set[Cell](), set[Cell](), set[Cell]()
        in_use = self._distinct_cells() if self._options.mixed_as_text else marked
        for cell in filter(marked.__contains__, in_use):
            point, comma = marked[cell]
            kind = (
                commas if isinstance(point, str) else points if isinstance(comma, str) else doubtful
            )
            kind.add(cell)
        if commas and not points:
            return ","
        if commas and doubtful:
            self._refuse_doubt(doubtful, marked)
        elif commas:
            (row, position), (other, at) = self._first_place(commas), self._first_place(points)
            cell = row.get(position)
            self._options.warning(
                f"{self._faults.place(row)}: {quoted(str(cell))} is read as "
                f"{as_text(marked[cell].comma)}, though {quoted(str(other.get(at)))} in row "
                f"{other.number} has a decimal point."
            )
        elif doubtful and not points:
            self._settle_doubt(doubtful, marked, delimiter)
        return None

    def _settle_doubt(
        self, doubtful: set[Cell], marked: dict[Cell, Readings], delimiter: str
    ) -> None:
        """For numbers like `1,234`: accepts, notes or refuses them, as the delimiter suggests."""
        with_comma = {cell for cell in doubtful if "," in str(cell)}
        if delimiter == ";" or (with_comma and delimiter != ","):
            self._refuse_doubt(with_comma or doubtful, marked)
        elif with_comma or delimiter != ",":
            row, position = self._first_place(with_comma or doubtful)
            cell = row.get(position)
            point, comma = map(as_text, marked[cell])
            self._options.note(
                f"{self._faults.place(row)}: {quoted(str(cell))} is read as {point}. "
                f"If it means {comma}, give --decimal comma."
            )

    def _refuse_doubt(self, doubtful: set[Cell], marked: dict[Cell, Readings]) -> None:
        row, position = self._first_place(doubtful)
        point, comma = map(as_text, marked[row.get(position)])
        self._faults.cell(
            row,
            position,
            f"may mean {point} or {comma}. Say which with --decimal point or --decimal comma.",
        )
