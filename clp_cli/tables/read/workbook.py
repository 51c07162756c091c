"""Reads one sheet of an XLSX workbook."""

import re
import warnings
from collections.abc import Iterator
from io import BytesIO
from itertools import islice
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.utils import coordinate_to_tuple

from clp_cli.base.errors import ClpError, DataError
from clp_cli.base.limits import MAX_UNPACKED_BYTES, SHEET_ROWS
from clp_cli.base.text import counted, listed, printable, quoted
from clp_cli.tables.read.build import build_table, check_size, column_name, sparse_row
from clp_cli.tables.read.cell_types import spells_number
from clp_cli.tables.read.faults import Faults
from clp_cli.tables.read.header import SEARCH_DEPTH, header_index, key_count
from clp_cli.tables.table import Cell, Column, ReadOptions, Row, Table

_BLOCK = 1 << 20


def read_workbook(name: str, data: bytes, options: ReadOptions) -> Table:
    try:
        with warnings.catch_warnings():
            # openpyxl warns of every style and extension that it would drop on saving.
            warnings.simplefilter("ignore")
            _check_archive(name, data)
            raw = _read_sheet(name, data, options)
    except (ClpError, MemoryError):
        raise
    except Exception as error:
        options.poll()
        why = printable(str(error).partition("\n")[0][:100])
        raise DataError(f"{name} is damaged or cut short ({why}).") from None
    return build_table(raw, options)


def _check_archive(name: str, data: bytes) -> None:
    with ZipFile(BytesIO(data)) as archive:
        members = archive.infolist()
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise DataError(
            f"{name} unpacks to more than {MAX_UNPACKED_BYTES:,} bytes, which is the limit for a "
            "workbook. If it is genuine, save the sheet as CSV."
        )
    if not any(member.filename.endswith("workbook.xml") for member in members):
        raise DataError(f"{name} is a ZIP archive but no XLSX workbook. Save it as XLSX or CSV.")


def _read_sheet(name: str, data: bytes, options: ReadOptions) -> Table:
    book = load_workbook(BytesIO(data), read_only=True, keep_links=False)
    sheet = _choose_sheet(name, book.worksheets, options)
    if len(book.worksheets) > 1:
        name = f"{name}, sheet {printable(sheet.title)}"
    formulas: dict[int, list[int]] = {}
    rows = list(_filled_rows(name, sheet, options, formulas))
    unsaved: list[tuple[int, str]] = []
    if formulas:
        book = load_workbook(BytesIO(data), read_only=True, keep_links=False, data_only=True)
        rows, unsaved = _with_results(rows, book[sheet.title], formulas, options)
    if not rows:
        raise DataError(f"{name} is empty. A table needs a header row that names its columns.")
    width = max(row.positions[-1] for row in rows) + 1
    index = header_index([row.dense(width) for row in rows[:SEARCH_DEPTH]], options.key_columns)
    if index:
        options.note(f"{name}: skipped {counted(index, 'row')} above the header.")
    columns = [Column(column_name(cell)) for cell in rows[index].dense(width)]
    below = rows[index + 1 :]
    if options.keep_empty_rows:
        filled = {row.number: row for row in below}
        numbers = range(rows[index].number + 1, rows[-1].number + 1)
        below = [filled.get(number, Row(number, (), ())) for number in numbers]
    table = Table(name, columns, below)
    if merged := _merged_numbers(sheet, table):
        options.warning(
            f"{name}: a number in merged cells counts only for the first of them: {listed(merged)}."
        )
    faults = Faults(table)
    for number, address in unsaved:
        if number >= rows[index].number:
            faults.add(
                f"{name}, cell {address}: the formula's result is not stored in the file. Open "
                "the workbook in a spreadsheet program and save it."
            )
    return table._replace(faults=faults.messages)


def _merged_numbers(sheet: Any, table: Table) -> list[str]:
    """openpyxl's streaming reader does not tell of merged cells, so this searches the XML."""
    rows = {row.number: row for row in table.rows}
    found = []
    with sheet._get_source() as source:
        text = b""
        while block := source.read(_BLOCK):
            text = text[-100:] + block
            found += re.findall(rb'mergeCell ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"', text)
    areas = [area.decode() for area in dict.fromkeys(found)]
    corners = [coordinate_to_tuple(area.partition(":")[0]) for area in areas]
    return [
        area
        for area, (number, column) in zip(areas, corners, strict=True)
        if number in rows and spells_number(rows[number].get(column - 1))
    ]


def _choose_sheet(name: str, sheets: list[Any], options: ReadOptions) -> Any:
    """The sheet asked for, else the first visible one that has the expected columns."""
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

    def fitness(sheet: Any) -> tuple[int, bool, bool]:
        top = list(islice(_filled_rows(name, sheet, options, {}), SEARCH_DEPTH))
        keys = max((key_count(row.cells, options.key_columns) for row in top), default=0)
        return keys, bool(top), sheet.sheet_state == "visible"

    scores = list(map(fitness, sheets))
    fitting = [sheet for sheet, score in zip(sheets, scores, strict=True) if score == max(scores)]
    if len(fitting) > 1:
        options.warning(
            f"{name} has tables in the sheets {listed([sheet.title for sheet in fitting])}. The "
            "first is read; --sheet picks another."
        )
    return fitting[0]


def _numbered_rows(sheet: Any, options: ReadOptions) -> Iterator[tuple[int, Any]]:
    # Some programs record a wrong size for the sheet, which would cut the table short.
    sheet.reset_dimensions()
    for number, cells in enumerate(sheet.iter_rows(), 1):
        options.poll()
        if number > SHEET_ROWS:
            raise ValueError("a row lies outside the sheet")
        yield number, cells


def _filled_rows(
    name: str, sheet: Any, options: ReadOptions, formulas: dict[int, list[int]]
) -> Iterator[Row]:
    """Also records in `formulas` where each row has them."""
    filled = 0
    for number, cells in _numbered_rows(sheet, options):
        row = sparse_row(number, [_cell(cell.value) for cell in cells])
        if computed := [at for at in row.positions if cells[at].data_type == "f"]:
            formulas[number] = computed
        filled += len(row.cells)
        check_size(name, cells=filled)
        if row.cells:
            yield row


def _with_results(
    rows: list[Row], sheet: Any, formulas: dict[int, list[int]], options: ReadOptions
) -> tuple[list[Row], list[tuple[int, str]]]:
    """Each formula replaced by its stored result; and the cells that have none."""
    by_number = {row.number: row for row in rows}
    unsaved = []
    for number, cells in _numbered_rows(sheet, options):
        if number in formulas:
            by_number[number] = sparse_row(number, [_cell(cell.value) for cell in cells])
            blank = (cells[at] for at in formulas[number] if cells[at].value is None)
            unsaved += [(number, cell.coordinate) for cell in blank if cell.data_type == "n"]
    return [row for row in by_number.values() if row.cells], unsaved


def _cell(value: object) -> Cell:
    """A date or TRUE becomes text, and so is refused among numbers."""
    if value is None or type(value) in (int, float, str):
        return value  # type: ignore[return-value]
    return str(value).upper() if isinstance(value, bool) else str(value).removesuffix(" 00:00:00")
