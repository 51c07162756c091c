"""Reads delimited text, keeping only the filled cells."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, compress
from sys import intern

from clp_cli.base.limits import MAX_COLUMNS
from clp_cli.base.text import counted, quoted
from clp_cli.tables.read.aligned import Span, aligned_cells
from clp_cli.tables.read.build import build_table, check_size, column_name
from clp_cli.tables.read.cell_types import spells_number
from clp_cli.tables.read.decoding import Lines
from clp_cli.tables.read.faults import Faults
from clp_cli.tables.read.layout import (
    BLANKS,
    NumberedLine,
    check_line_width,
    find_layout,
    quoted_cells,
)
from clp_cli.tables.read.remarks import is_footnote, is_remark, skipped, texts_of
from clp_cli.tables.spelling import unguarded
from clp_cli.tables.table import Column, ReadOptions, Row, Table

#: From this many columns on, it pays to skip runs of empty cells and not to store zeros.
_WIDE = 64
_FILLERS = ("0", ".", "0.0", "NA")
#: So many fillers in a row show what a line is filled with, and are emptied in one step.
_RUN = 12
_RULE_CHARACTERS = "-=+|: \t"
_STATUS_LINE = r"_ORCLP(EVS|EAS)?_ [A-Z]+="


def read_delimited(name: str, blocks: Iterator[bytes], options: ReadOptions) -> Table:
    lines = Lines(name, blocks, options)
    unread = iter(lines)
    if options.skip_status_lines:
        unread = (line for line in unread if not re.match(_STATUS_LINE, line[1]))
    layout = find_layout(name, unread, options)
    check_size(name, columns=len(layout.names))
    names = [column_name(unguarded(cell)) for cell in layout.names]
    options.header_seen(names)
    table = Table(name, list(map(Column, names)), [])
    reader = _RowReader(table, layout.delimiter, layout.spans, options)
    rows = reader.read(chain(layout.lines_read, unread), lines)
    raw = table._replace(rows=rows, faults=reader.faults.messages)
    return build_table(raw, options, delimiter=layout.delimiter)


class _RowReader:
    def __init__(
        self, table: Table, delimiter: str, spans: Sequence[Span], options: ReadOptions
    ) -> None:
        self._table = table
        self._delimiter = delimiter
        self._spans = spans
        self._options = options
        self._width = len(table.columns)
        # Rows share these objects, which halves the memory of a wide table.
        self._positions = list(range(self._width))
        self._label = table.find("_ID_")
        self._type = table.find(options.row_types.column) if options.row_types else None
        self.faults = Faults(table, self._label)

    def read(self, lines: Iterator[NumberedLine], source: Lines) -> list[Row]:
        rows: list[Row] = []
        short: list[tuple[Row, int]] = []
        padded: list[Row] = []
        filled = 0
        for number, line in lines:
            self._options.poll()
            if (not line.strip() and self._is_blank(line)) or self._is_comment(line):
                continue
            row, length = self._split(number, line, lines)
            # A quoted cell may run on into further lines.
            if "'" in line or ('"' in line and "'" in "".join(map(str, row.cells))):
                row = row._replace(cells=tuple(unguarded(str(cell)) for cell in row.cells))
            if length != self._width:
                may_be_cut = number == source.unterminated and length < self._width
                above = rows[-1] if rows else Row(0, (), ())
                if self._is_prose(row, above if may_be_cut else None):
                    continue
            if length > self._width:
                row = self._without_excess(row, length)
                padded += [row] if row.cells else []
            elif length < self._width and any(str(cell).strip() for cell in row.cells):
                short.append((row, length))
            if row.cells or row.fill == 0 or self._options.keep_empty_rows:
                rows.append(row)
            filled += len(row.cells)
            check_size(self._table.name, cells=filled)
        self._judge_short_rows(short, source.unterminated)
        if 0 < 2 * len(padded) <= len(rows):
            self._options.warning(
                f"{self.faults.place(padded[0])} has more delimiters than the header and most "
                "rows. Check that its values stand in the right columns."
            )
        if rows and rows[-1].number == source.unterminated and not self._is_closed(rows[-1]):
            self._options.note(
                f"{self.faults.place(rows[-1])} has no line end. If the file was cut short, its "
                "last value may be too."
            )
        return rows

    def _is_blank(self, line: str) -> bool:
        """Of a line of white space: tabs may stand between missing cells."""
        return self._delimiter != "\t" or line.count("\t") != self._width - 1 or not line

    def _is_comment(self, line: str) -> bool:
        """A comment, or a rule drawn under the header."""
        if line[0] == "#":
            if self._delimiter == BLANKS:
                return line.startswith("# ")
            return self._width > 1 and self._delimiter not in line
        if line[0] not in _RULE_CHARACTERS or line.strip(_RULE_CHARACTERS):
            return False
        return any(stroke in line for stroke in ("---", ":--", "--:"))

    def _is_prose(self, row: Row, above_cut: Row | None = None) -> bool:
        """Whether a line that does not fit the header is a heading or a footnote, and notes so.

        A last line with no end could also be the start of a row like `above_cut`.
        """
        types = self._options.row_types
        if types is None or types.is_type(str(row.get(self._type) or "")):
            return False
        texts = texts_of(row.cells)
        if not is_remark(texts, types) or types.column in map(str.upper, texts):
            return False
        if above_cut is not None:
            line, first = " ".join(texts), above_cut.get(0)
            is_sentence = line.endswith(".") and line.count(" ") > 1
            is_no_name = " " in line and (spells_number(first) or types.is_type(str(first)))
            if not (is_footnote(line) or is_sentence or is_no_name):
                return False
        # A file without the column, even as R spells it, is refused. Notes would bury that.
        if self._type is not None or self._table.find(f"X{types.column}") is not None:
            self._options.note(skipped(self._table.place(row), texts, types))
        return True

    def _split(self, number: int, line: str, more: Iterator[NumberedLine]) -> tuple[Row, int]:
        """The row, and how many cells the line has."""
        delimiter = self._delimiter
        if len(line) > MAX_COLUMNS:
            check_line_width(self._table.name, line)
        if delimiter == BLANKS:
            aligned = aligned_cells(line, self._spans, self._label)
            if aligned is None and not self._is_loose_prose(number, line):
                self.faults.add(
                    f"{self._table.name}, row {number}: the values neither match the header in "
                    "number nor line up under it. Write . for each missing value."
                )
            cells = aligned or [""] * self._width
        elif '"' in line:
            cells = quoted_cells(self._table.name, (number, line), more, delimiter)
        elif self._width >= _WIDE:
            return self._split_wide(number, line)
        else:
            cells = line.split(delimiter)
        return self._filled(number, cells), len(cells)

    def _is_loose_prose(self, number: int, line: str) -> bool:
        """Of a line whose words stand under no names."""
        words = line.split()
        return self._is_prose(Row(number, range(self._width, self._width + len(words)), words))

    def _filled(self, number: int, cells: list[str]) -> Row:
        every = self._positions if len(cells) <= self._width else range(len(cells))
        return Row(number, tuple(compress(every, cells)), tuple(map(intern, filter(None, cells))))

    def _split_wide(self, number: int, line: str) -> tuple[Row, int]:
        """Takes time by the filled cells, where `str.split` would make an object for every cell."""
        delimiter = self._delimiter
        gap = delimiter * 2
        line, zero_filled = (line, False) if gap in line else self._without_filler(line)
        if line.count(gap) * 3 < self._width or line.count(delimiter) >= self._width:
            cells = line.split(delimiter)
            row, length = self._filled(number, cells), len(cells)
        else:
            mark = re.escape(delimiter)
            parts = re.split(f"({mark}{mark}*)", line)
            cells, starts = parts[::2], [0, *accumulate(map(len, parts[1::2]))]
            positions = tuple(map(self._positions.__getitem__, compress(starts, cells)))
            row = Row(number, positions, tuple(map(intern, filter(None, cells))))
            length = starts[-1] + 1
        return row._replace(fill=0) if zero_filled else row, length

    def _without_filler(self, line: str) -> tuple[str, bool]:
        """Empties the cells of a row that is mostly dots or zeros, and says if they were zeros."""
        delimiter = self._delimiter
        for filler in _FILLERS:
            run = (delimiter + filler) * _RUN + delimiter
            if run not in line:
                continue
            zeros = filler[0] == "0"
            emptied = line.replace(run, delimiter * (_RUN + 1))
            # Neighbours share a delimiter, so one pass catches every other cell.
            for _ in range(2):
                emptied = emptied.replace(delimiter + filler + delimiter, delimiter * 2)
            # A cell that was empty to begin with, or left off, must not turn into a zero.
            whole = (
                delimiter not in (line[0], line[-1]) and line.count(delimiter) == self._width - 1
            )
            return (emptied, zeros) if whole or not zeros else (line, False)
        return line, False

    def _without_excess(self, row: Row, length: int) -> Row:
        """Cells past the header's end are harmless only if they are empty."""
        inside = sum(position < self._width for position in row.positions)
        extra = next((text for cell in row.cells[inside:] if (text := str(cell).strip())), None)
        if extra is None:
            return Row(row.number, row.positions[:inside], row.cells[:inside])
        self.faults.row(
            row,
            f"the row has {length} cells but the header has {self._width}, so {quoted(extra)} "
            f"has no column. Quote any value that contains {quoted(self._delimiter)}.",
        )
        return Row(row.number, (), ())

    def _judge_short_rows(self, short: list[tuple[Row, int]], unterminated: int) -> None:
        """Some programs leave off trailing empty cells, but a last row alone was cut off."""
        named = max((at for at, column in enumerate(self._table.columns) if column.name), default=0)
        short = [(row, length) for row, length in short if length <= named]
        short = [(row, length) for row, length in short if not self._may_stop(row, length)]
        if not short:
            return
        row, length = short[0]
        if row.number == unterminated:
            self.faults.row(
                row,
                f"the file ends after {length} of this row's {self._width} cells, so it seems to "
                "be cut short. If it is whole, end the row with a line break.",
            )
        else:
            self._options.warning(
                f"{self.faults.place(row)} has {length} of the header's {self._width} cells; the "
                f"rest are taken as missing ({counted(len(short), 'such row')})."
            )

    def _may_stop(self, row: Row, length: int) -> bool:
        options = self._options
        known = options.key_columns | options.text_columns | {""}
        return self._is_closed(row) and all(
            column.name.upper() in known for column in self._table.columns[length:]
        )

    def _is_closed(self, row: Row) -> bool:
        return any(
            str(cell).strip().upper() in self._options.closing_words for cell in row.cells[-1:]
        )
