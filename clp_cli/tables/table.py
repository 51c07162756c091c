"""A table in memory. Rows are sparse, since most cells of a large model are empty."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from fractions import Fraction
from typing import Literal, NamedTuple

from clp_cli.base.dates import SHEET_EPOCH
from clp_cli.base.errors import DataError

#: None is a missing value. A table that was read holds a float only for an infinity.
Cell = int | Fraction | float | str | None


class EmptyTable(DataError):
    """A file has neither rows nor columns."""

    @classmethod
    def headerless(cls, name: str) -> "EmptyTable":
        return cls(f"{name} is empty. A table needs a header row that names its columns.")


class Column(NamedTuple):
    name: str
    #: A "mixed" column has both numbers and text. One with no values at all is "number".
    #: Only a table that is written has dates, and its cells hold them as ISO text.
    kind: Literal["number", "text", "mixed", "date", "datetime"] = "number"
    #: SAS's label and format, such as "Chairs made" and "COMMA8.".
    label: str = ""
    format: str = ""


class Row(NamedTuple):
    #: As the user counts it: the line of a text file, the row of a sheet, a SAS observation.
    number: int
    #: The rising positions of the columns that `cells` belong to.
    positions: Sequence[int]
    cells: Sequence[Cell]
    #: The value of every cell that is not listed.
    fill: Literal[0] | None = None

    def get(self, position: int | None) -> Cell:
        """The cell in a column. A column that the table lacks, given as None, is all missing."""
        if position is None:
            return None
        index = bisect_left(self.positions, position)
        if index < len(self.positions) and self.positions[index] == position:
            return self.cells[index]
        return self.fill

    def dense(self, width: int) -> list[Cell]:
        cells: list[Cell] = [self.fill] * width
        for position, cell in zip(self.positions, self.cells, strict=True):
            cells[position] = cell
        return cells


class Table(NamedTuple):
    """By default no two names differ only in case, and wholly missing rows are left out."""

    #: What messages call it, such as "plan.csv" or "WORK.PLAN".
    name: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    #: What is wrong with the file, if `ReadOptions.defer_faults` left that to the caller.
    faults: Sequence[str] = ()
    #: The names of a sheet's columns whose formulas sum up the rest of each row.
    summaries: frozenset[str] = frozenset()
    #: The day from which a spreadsheet's date with no format counts. A workbook has its own.
    sheet_epoch: datetime = SHEET_EPOCH

    def find(self, name: str) -> int | None:
        """The position of a column, whatever the letter case."""
        wanted = name.casefold()
        names = (column.name.casefold() for column in self.columns)
        return next((position for position, found in enumerate(names) if found == wanted), None)

    def records(self) -> Iterator[list[Cell]]:
        return (row.dense(len(self.columns)) for row in self.rows)

    def place(self, row: Row) -> str:
        return f"{self.name}, row {row.number}"


class RowTypes(NamedTuple):
    """The column that says what each row means, and the test of what it may say."""

    column: str
    is_type: Callable[[str], bool]


def _nothing(*_: object) -> None:
    pass


class ReadOptions(NamedTuple):
    #: These three settle what a text file leaves in doubt.
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    #: A workbook's sheet, by name or by number from 1.
    sheet: str | None = None
    #: Columns of names, in upper case. They are kept as written, so `007` and `NA` stay text.
    text_columns: frozenset[str] = frozenset()
    #: Columns the header is known to have, in upper case. They tell it from a title above it.
    key_columns: frozenset[str] = frozenset()
    #: Columns, in upper case, that show a workbook's sheet to hold another table.
    foreign_columns: frozenset[str] = frozenset()
    #: Read a column that has any text as all text, as PROC IMPORT does.
    mixed_as_text: bool = False
    #: Keep a row whose cells are all missing, as a DATA step must. A blank line is still no row.
    keep_empty_rows: bool = False
    #: Name a sheet's columns whose heading is blank or repeated, as PROC IMPORT does.
    make_up_names: bool = False
    #: Return faults in `Table.faults` where reading can go on, to be reported with the caller's.
    defer_faults: bool = False
    #: Words, in upper case, after which a last row may stop short without having been cut off.
    closing_words: frozenset[str] = frozenset()
    #: With this, a row that has no type and only text is a remark, and is skipped.
    row_types: RowTypes | None = None
    #: The table may be a run's saved standard output, which ends in `_ORCLP_` lines.
    skip_status_lines: bool = False
    #: Names may differ only in letter case, as the variables of an MPS or LP file may.
    case_sensitive: bool = False
    note: Callable[[str], None] = _nothing
    warning: Callable[[str], None] = _nothing
    #: Is told a text file's column names before its rows are read.
    header_seen: Callable[[Sequence[str]], None] = _nothing
    #: Called every few milliseconds, and raises to end the reading.
    poll: Callable[[], None] = _nothing
