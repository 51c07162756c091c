"""Writes an XLSX workbook of one sheet.

The sheet's XML is written here, straight into the archive. openpyxl spools it to a temporary file
and packs it at the end, which would keep an interrupted enumeration waiting; it also rounds to 16
digits, and takes text that starts with `=` for a formula.
"""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from html import escape
from math import isfinite
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from clp_cli.base.dates import SHEET_EPOCH
from clp_cli.base.errors import DataError, FileError
from clp_cli.base.limits import SHEET_COLUMNS, SHEET_ROWS
from clp_cli.base.text import printable
from clp_cli.tables.sheet_text import column_letters, escaped
from clp_cli.tables.sink import Records
from clp_cli.tables.table import Cell, Column
from clp_cli.tables.write.doubles import as_double
from clp_cli.tables.write.encode import cell_text
from clp_cli.tables.write.file_sink import FileSink

_LONGEST_TEXT = 32_767
#: Bytes of XML that can be packed at the end with no wait to speak of.
_SMALL_SHEET = 1 << 24
_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_START = f'{_XML}<worksheet xmlns="{_MAIN}">'
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-"


#: The number of the style that shows each kind of date, and the first day that a sheet gets right.
_DATE_STYLES = {"date": 1, "datetime": 2}
_FIRST_DAY = "1900-03-01"


def _relationships(**targets: str) -> str:
    """By their kinds."""
    links = (
        f'<Relationship Id="rId{number}" Type="{_RELATIONS}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(targets.items(), 1)
    )
    schema = f"{_SCHEMAS}/package/2006/relationships"
    return f'<Relationships xmlns="{schema}">{"".join(links)}</Relationships>'


_FRAME = {
    "[Content_Types].xml": (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{_TYPE}package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        '<Override PartName="/xl/workbook.xml" '
        f'ContentType="{_TYPE}officedocument.spreadsheetml.sheet.main+xml"/>'
        '<Override PartName="/xl/styles.xml" '
        f'ContentType="{_TYPE}officedocument.spreadsheetml.styles+xml"/>'
        '<Override PartName="/xl/worksheets/sheet1.xml" '
        f'ContentType="{_TYPE}officedocument.spreadsheetml.worksheet+xml"/></Types>'
    ),
    "_rels/.rels": _relationships(officeDocument="xl/workbook.xml"),
    "xl/workbook.xml": (
        f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}">'
        '<sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>'
    ),
    "xl/_rels/workbook.xml.rels": _relationships(
        worksheet="worksheets/sheet1.xml", styles="styles.xml"
    ),
    "xl/styles.xml": (
        f'<styleSheet xmlns="{_MAIN}"><numFmts count="2">'
        '<numFmt numFmtId="164" formatCode="yyyy-mm-dd"/>'
        '<numFmt numFmtId="165" formatCode="yyyy-mm-dd hh:mm"/></numFmts>'
        '<fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>'
        '<fills count="2"><fill><patternFill patternType="none"/></fill>'
        '<fill><patternFill patternType="gray125"/></fill></fills>'
        '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>'
        '<cellXfs count="3"><xf xfId="0"/><xf numFmtId="164" xfId="0" applyNumberFormat="1"/>'
        '<xf numFmtId="165" xfId="0" applyNumberFormat="1"/></cellXfs>'
        '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
        "</styleSheet>"
    ),
}


class WorkbookSink(FileSink):
    def __init__(self, path: str) -> None:
        super().__init__(path)
        self._archive: ZipFile | None = None
        self._sheet: IO[bytes] | None = None
        self._letters: list[str] = []
        self._rows = 0
        self._held = bytearray(f"{_START}<sheetData>".encode())

    def start(self, columns: Sequence[Column]) -> None:
        if len(columns) > SHEET_COLUMNS:
            raise DataError(
                f"{printable(self.file.path)} holds up to {SHEET_COLUMNS:,} columns, not "
                f"{len(columns):,}. Write .csv."
            )
        super().start(columns)
        self._letters = list(map(column_letters, range(len(columns))))
        header = self._row([column.name for column in columns])
        # A date in a column that is too narrow is shown as ####.
        widths = "".join(
            f'<col min="{number}" max="{number}" width="17" customWidth="1"/>'
            for number, column in enumerate(columns, 1)
            if column.kind in _DATE_STYLES
        )
        self._held[:] = f"{_START}{widths and f'<cols>{widths}</cols>'}<sheetData>{header}".encode()

    def write(self, records: Records) -> None:
        self._put("".join(map(self._row, records)))

    def finish(self) -> None:
        self._put("</sheetData></worksheet>")
        with self.file.explained():
            self._pack(is_large=False)
            self._close()
        self.file.commit()

    def discard(self) -> None:
        with suppress(OSError, ValueError):
            self._close()
        super().discard()

    def _put(self, text: str) -> None:
        """Holds the start of the sheet back, to learn whether it may need ZIP64.

        That must be chosen before the first byte is packed, and some older readers refuse it.
        """
        self._held += text.encode()
        if self._sheet is not None or len(self._held) > _SMALL_SHEET:
            with self.file.explained():
                self._pack(is_large=True)

    def _pack(self, *, is_large: bool) -> None:
        if self._sheet is None:
            self._archive = ZipFile(self.file.stream(), "w", ZIP_DEFLATED, compresslevel=3)
            for name, text in _FRAME.items():
                self._archive.writestr(name, _XML + text)
            self._sheet = self._archive.open("xl/worksheets/sheet1.xml", "w", force_zip64=is_large)
        self._sheet.write(self._held)
        self._held.clear()

    def _close(self) -> None:
        try:
            if self._sheet is not None:
                self._sheet.close()
        finally:
            if self._archive is not None:
                self._archive.close()

    def _row(self, record: Sequence[Cell]) -> str:
        self._rows += 1
        if self._rows > SHEET_ROWS:
            raise self._unfit(f"more than {SHEET_ROWS:,} rows")
        cells = [
            f'<c r="{letters}{self._rows}"{self._content(cell, column)}</c>'
            for letters, column, cell in zip(self._letters, self.columns, record, strict=True)
            if cell is not None and cell == cell
        ]
        return f'<row r="{self._rows}">{"".join(cells)}</row>'

    def _content(self, cell: Cell, column: Column) -> str:
        if cell is not None and not isinstance(cell, str):
            value = as_double(cell, column, self.file.path)
            if isfinite(value):
                return f"><v>{cell if type(cell) is int else value!r}</v>"
        text = cell_text(cell)
        if column.kind in _DATE_STYLES and self._rows > 1 and text >= _FIRST_DAY:
            days = (datetime.fromisoformat(text) - SHEET_EPOCH) / timedelta(days=1)
            return f' s="{_DATE_STYLES[column.kind]}"><v>{days!r}</v>'
        if len(text) > _LONGEST_TEXT:
            raise self._unfit(f"text of more than {_LONGEST_TEXT:,} characters")
        text = escape(escaped(text), False)
        return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is>'

    def _unfit(self, what: str) -> FileError:
        path = printable(self.file.path)
        return FileError(f"Cannot write {path}: a sheet cannot hold {what}. Write .csv.")
