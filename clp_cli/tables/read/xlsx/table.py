"""Reads one sheet of an XLSX workbook as a table."""

from collections.abc import Sequence
from itertools import islice

from clp_cli.base.errors import DataError
from clp_cli.base.text import counted, listed, printable, quoted
from clp_cli.tables.read.build import build_table, column_name
from clp_cli.tables.read.cell_types import spells_number
from clp_cli.tables.read.faults import Faults
from clp_cli.tables.read.header import SEARCH_DEPTH, header_index, key_count
from clp_cli.tables.read.xlsx.book import Book, SheetEntry
from clp_cli.tables.read.xlsx.formulas import formula_faults, summary_columns
from clp_cli.tables.read.xlsx.package import Package
from clp_cli.tables.read.xlsx.sheet import Sheet, place_of
from clp_cli.tables.table import Column, EmptyTable, ReadOptions, Row, Table


def read_workbook(name: str, data: bytes, options: ReadOptions) -> Table:
    book = Book(Package(name, data, options.poll))
    entry = _choose_sheet(name, book, options)
    if len(book.sheets) > 1:
        name = f"{name}, sheet {printable(entry.title)}"
    sheet = Sheet(book, entry, name)
    rows = list(sheet.rows.values())
    index = _header_index(rows[:SEARCH_DEPTH], options)
    header = rows[index].number if rows else 0
    faults = Faults(Table(name, [], []))
    for fault in formula_faults(name, book, sheet, header, options):
        faults.add(fault)
    # What else seems wrong would only follow from the missing results.
    faults.raise_any()
    if not rows:
        raise EmptyTable(f"{name} is empty. A table needs a header row that names its columns.")
    if index:
        options.note(f"{name}: skipped {counted(index, 'row')} above the header.")
    width = max(row.positions[-1] for row in rows) + 1
    columns = [Column(column_name(cell)) for cell in rows[index].dense(width)]
    below = rows[index + 1 :]
    if options.keep_empty_rows:
        numbers = range(header + 1, rows[-1].number + 1)
        below = [sheet.rows.get(number) or Row(number, (), ()) for number in numbers]
    if merged := [area for area in sheet.merged if _starts_with_number(area, sheet, header)]:
        options.warning(
            f"{name}: a number in merged cells counts only for the first of them: {listed(merged)}."
        )
    raw = Table(name, columns, below)
    summaries = summary_columns(raw, sheet.formulas, header, options)
    return build_table(raw, options)._replace(summaries=summaries)


def _header_index(top: Sequence[Row], options: ReadOptions) -> int:
    """An empty margin to the left must not hide that a title has only one cell."""
    margin = min((row.positions[0] for row in top), default=0)
    lines = [row.cells if row.positions[0] == margin else [None, *row.cells] for row in top]
    return header_index(lines, options.key_columns)


def _starts_with_number(area: str, sheet: Sheet, header: int) -> bool:
    number, position = place_of(area.partition(":")[0])
    row = sheet.rows.get(number)
    return row is not None and number > header and spells_number(row.get(position))


def _choose_sheet(name: str, book: Book, options: ReadOptions) -> SheetEntry:
    """The sheet asked for, else the first visible one that has the expected columns."""
    sheets = book.sheets
    titles = [sheet.title for sheet in sheets]
    if options.sheet is not None:
        wanted = options.sheet.strip().casefold()
        for keys in (titles, map(str, range(1, len(sheets) + 1))):
            for sheet, key in zip(sheets, keys, strict=True):
                if key.strip().casefold() == wanted:
                    return sheet
        raise DataError(f"{name} has no sheet {quoted(options.sheet)}. It has {listed(titles)}.")
    if len(sheets) == 1:
        return sheets[0]

    def fitness(entry: SheetEntry) -> tuple[int, bool, bool]:
        top = list(islice(Sheet(book, entry, name, SEARCH_DEPTH).rows.values(), SEARCH_DEPTH))
        keys = max((key_count(row.cells, options.key_columns) for row in top), default=0)
        return keys, bool(top), entry.visible

    scores = list(map(fitness, sheets))
    best = max(scores)
    fitting = [sheet for sheet, score in zip(sheets, scores, strict=True) if score == best]
    if len(fitting) > 1:
        options.warning(
            f"{name} has tables in the sheets {listed([sheet.title for sheet in fitting])}. The "
            "first is read; --sheet picks another."
        )
    return fitting[0]
