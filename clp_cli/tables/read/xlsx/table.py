"""Reads one sheet of an XLSX workbook as a table."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import compress, count, islice

from clp_cli.base.errors import DataError
from clp_cli.base.text import counted, listed, printable, quoted
from clp_cli.tables.read.build import build_table, column_name
from clp_cli.tables.read.cell_types import as_text, spells_number
from clp_cli.tables.read.faults import Faults
from clp_cli.tables.read.header import SEARCH_DEPTH, header_index, key_count
from clp_cli.tables.read.xlsx.book import Book, SheetEntry
from clp_cli.tables.read.xlsx.formulas import formula_faults, summary_columns
from clp_cli.tables.read.xlsx.package import Package
from clp_cli.tables.read.xlsx.sheet import Sheet, place_of
from clp_cli.tables.sheet_text import column_letters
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
        raise EmptyTable.headerless(name)
    if index:
        options.note(f"{name}: skipped {counted(index, 'row')} above the header.")
    width = max(row.positions[-1] for row in rows) + 1
    names, below = list(map(column_name, rows[index].dense(width))), rows[index + 1 :]
    if options.make_up_names:
        names = _made_up(name, names, below, options)
    if options.keep_empty_rows:
        numbers = range(header + 1, rows[-1].number + 1)
        below = [sheet.rows.get(number) or Row(number, (), ()) for number in numbers]
    if merged := [area for area in sheet.merged if _starts_with_number(area, sheet, header)]:
        options.warning(
            f"{name}: a number in merged cells counts only for the first of them: {listed(merged)}."
        )
    raw = Table(name, list(map(Column, names)), below)
    summaries = summary_columns(raw, sheet.formulas, header, options)
    return build_table(raw, options)._replace(summaries=summaries, sheet_epoch=book.epoch)


def _made_up(
    name: str, headings: list[str], rows: Sequence[Row], options: ReadOptions
) -> list[str]:
    """A filled column with no heading gets its letters, and a second `x` becomes `x_1`."""
    filled: set[int] = set()
    for row in rows if "" in headings else ():
        options.poll()
        filled.update(compress(row.positions, map(as_text, row.cells)))
    names, made_up, seen = list(headings), [], set()
    taken = set(map(str.casefold, headings))
    numbers: dict[str, Iterator[int]] = defaultdict(lambda: count(1))
    for at, heading in enumerate(headings):
        needs_name = heading.casefold() in seen if heading else at in filled
        if needs_name:
            names[at] = stem = heading or column_letters(at)
            while names[at].casefold() in taken:
                names[at] = f"{stem}_{next(numbers[stem.casefold()])}"
            taken.add(names[at].casefold())
            made_up.append(names[at])
        seen.add(heading.casefold())
    if made_up:
        # Row numbers, as pandas and R write them, would pass for a model's variable.
        first = min(filled, default=0)
        is_index = not headings[first] and any(spells_number(row.get(first)) for row in rows[:1])
        tell = options.warning if is_index else options.note
        tell(f"{name}: Blank and repeated names become {listed(made_up)}.")
    return names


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

    def fitness(entry: SheetEntry) -> tuple[int, bool, bool, bool]:
        top = list(islice(Sheet(book, entry, name, SEARCH_DEPTH).rows.values(), SEARCH_DEPTH))
        keys = max((key_count(row.cells, options.key_columns) for row in top), default=0)
        is_foreign = any(key_count(row.cells, options.foreign_columns) for row in top)
        return keys, not is_foreign, bool(top), entry.visible

    scores = list(map(fitness, sheets))
    best = max(scores)
    fitting = [sheet for sheet, score in zip(sheets, scores, strict=True) if score == best]
    if len(fitting) > 1:
        options.warning(
            f"{name} has tables in the sheets {listed([sheet.title for sheet in fitting])}. The "
            "first is read; --sheet picks another."
        )
    return fitting[0]
