"""The cells of one sheet: values, formulas and merged areas."""

from functools import lru_cache
from typing import NamedTuple

from clp_cli.base.errors import DataError
from clp_cli.base.limits import MAX_COLUMNS, SHEET_ROWS
from clp_cli.tables.read.build import check_size
from clp_cli.tables.read.xlsx.book import Book, SheetEntry, Texts, is_on
from clp_cli.tables.read.xlsx.package import Attributes
from clp_cli.tables.read.xlsx.serial_dates import date_text
from clp_cli.tables.sheet_text import column_letters, column_position, unescaped
from clp_cli.tables.table import Cell, Row

_DIGITS = "0123456789"
_CELL_TAGS = (b"<c ", b"<c>", b"<c/")
_position = lru_cache(1 << 15)(column_position)


class Formula(NamedTuple):
    number: int
    position: int
    #: Empty if the formula does not give this cell alone, as in an array.
    text: str
    #: The rows and columns from the cell that `text` was written for, if several share it.
    shift: tuple[int, int]
    #: As the file spells it; None if it stores none.
    result: str | None

    @property
    def address(self) -> str:
        return f"{column_letters(self.position)}{self.number}"


def place_of(address: str) -> tuple[int, int]:
    """The row's number and the column's position."""
    letters = address.rstrip(_DIGITS)
    return int(address[len(letters) :]), _position(letters.strip("$"))


@lru_cache(1 << 12)
def _number(text: str) -> Cell:
    """Equal cells share one object. What is no plain number is left for the table to judge."""
    try:
        value = int(text) if len(text) < 400 and text.lstrip("-").isdigit() else float(text)
    except ValueError:
        return text
    return value if value - value == 0 else text


class Sheet(Texts):
    def __init__(self, book: Book, entry: SheetEntry, name: str, most: int | None = None) -> None:
        """Reads the sheet; with `most`, not far past that many filled rows."""
        super().__init__()
        self._book = book
        self._name = name
        self._date_styles = book.date_styles
        #: The filled rows, by number.
        self.rows: dict[int, Row] = {}
        self.formulas: list[Formula] = []
        self.merged: list[str] = []
        self.wants_calculation = False
        self._shared: dict[str, tuple[str, int, int]] = {}
        self._number, self._position, self._filled = 0, -1, 0
        self._in_data = False
        self._cells: dict[int, Cell] = {}
        self._cell: Attributes = {}
        self._value: str | None = None
        self._formula: Attributes | None = None
        self._formula_text = ""
        if most is None:
            self._check_size(entry.part)
        book.package.read(entry.part, self, lambda: most is not None and len(self.rows) >= most)
        self.rows = dict(sorted(self.rows.items()))

    def _check_size(self, part: str) -> None:
        """Counting tags in the bytes finds most sheets past a limit long before parsing would."""
        rows = cells = 0
        for block in self._book.package.blocks(part):
            rows += block.count(b"<row ") + block.count(b"<row>")
            cells = 0 if b"<row" in block else cells + sum(map(block.count, _CELL_TAGS))
            self._check_rows(rows)
            check_size(self._name, columns=cells)

    def _check_rows(self, count: int) -> None:
        if count > SHEET_ROWS:
            raise DataError(
                f"{self._name} has more than {SHEET_ROWS:,} rows, which is the limit for a sheet."
            )

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self._cell, self._value, self._formula = attributes, None, None
            if address := attributes.get("r"):
                self._position = _position(address.rstrip(_DIGITS).strip("$"))
            else:
                self._position += 1
            if self._position >= MAX_COLUMNS:
                check_size(self._name, columns=self._position + 1)
        elif tag == "v":
            pass
        elif tag == "f":
            self._formula = attributes
        elif tag == "row" and self._in_data:
            self._start_row(attributes)
        elif tag == "sheetData":
            self._in_data = True
        elif tag == "mergeCell":
            place_of(attributes["ref"].partition(":")[0])
            self.merged.append(attributes["ref"])
        elif tag == "sheetCalcPr":
            self.wants_calculation = is_on(attributes, "fullCalcOnLoad")
        else:
            super().start(tag, attributes)

    def end(self, tag: str, text: str) -> None:
        if tag == "v":
            self._value = text
        elif tag == "c":
            if self._formula is not None:
                self._keep_formula(self._formula)
            if self._value:
                self._cells[self._position] = self._meaning(self._value)
        elif tag == "f":
            self._formula_text = text
        elif tag == "is":
            self._value, self._cell = self.take(), {"t": "inlineStr"}
        elif tag == "row" and self._cells:
            self._end_row()
        elif tag == "sheetData":
            self._in_data = False
        else:
            super().end(tag, text)

    def _start_row(self, attributes: Attributes) -> None:
        self._number = int(attributes.get("r", "").removesuffix(".0") or self._number + 1)
        self._position = -1
        self._check_rows(self._number)

    def _end_row(self) -> None:
        cells, self._cells = self._cells, {}
        self._filled += len(cells)
        check_size(self._name, cells=self._filled + len(self.formulas))
        if earlier := self.rows.get(self._number):
            if not cells.keys().isdisjoint(earlier.positions):
                raise ValueError(f"row {self._number} comes twice")
            cells.update(zip(earlier.positions, earlier.cells, strict=True))
        positions = tuple(sorted(cells))
        self.rows[self._number] = Row(self._number, positions, tuple(map(cells.get, positions)))

    def _meaning(self, value: str) -> Cell:
        """A date or TRUE becomes text, and so is refused among numbers."""
        kind = self._cell.get("t", "n")
        if kind == "n":
            number = _number(value)
            shown = self._date_styles.get(self._cell.get("s", "0"))
            if shown is None or not isinstance(number, int | float):
                return number
            return date_text(number, shown, self._book.epoch)
        if kind == "s":
            return self._book.texts[int(value)]
        if kind == "b":
            return "FALSE" if value in ("0", "false") else "TRUE"
        if kind == "d":
            return value.removesuffix("Z").replace("T", " ").removesuffix(" 00:00:00")
        return unescaped(value) if kind == "str" else value

    def _keep_formula(self, formula: Attributes) -> None:
        text, number, position = self._formula_text, self._number, self._position
        sort, kind = formula.get("t", "normal"), self._cell.get("t", "n")
        if sort == "shared" and text:
            self._shared[formula.get("si", "")] = text, number, position
        elif sort == "shared":
            text, number, position = self._shared.get(formula.get("si", ""), ("", 0, 0))
        elif sort != "normal":
            text = ""
        # Only a formula that gives text can have an empty result.
        result = self._value if kind in ("str", "inlineStr") else self._value or None
        if result and kind == "s":
            result = self._book.texts[int(result)]
        shift = self._number - number, self._position - position
        self.formulas.append(Formula(self._number, self._position, text, shift, result))
