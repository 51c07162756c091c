"""Writes an XLSX workbook of one sheet.

The sheet's XML is written here, straight into the archive. openpyxl spools it to a temporary file
and packs it at the end, which would keep an interrupted enumeration waiting; it also rounds to 16
digits, and takes text that starts with `=` for a formula.
"""

from collections.abc import Sequence
from contextlib import suppress
from html import escape
from math import isfinite
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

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
_START = f'{_XML}<worksheet xmlns="{_MAIN}"><sheetData>'.encode()
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-"


def _relationship(kind: str, target: str) -> str:
    return (
        f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">'
        f'<Relationship Id="rId1" Type="{_RELATIONS}/{kind}" Target="{target}"/></Relationships>'
    )


_FRAME = {
    "[Content_Types].xml": (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="{_TYPE}package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        '<Override PartName="/xl/workbook.xml" '
        f'ContentType="{_TYPE}officedocument.spreadsheetml.sheet.main+xml"/>'
        '<Override PartName="/xl/worksheets/sheet1.xml" '
        f'ContentType="{_TYPE}officedocument.spreadsheetml.worksheet+xml"/></Types>'
    ),
    "_rels/.rels": _relationship("officeDocument", "xl/workbook.xml"),
    "xl/workbook.xml": (
        f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}">'
        '<sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>'
    ),
    "xl/_rels/workbook.xml.rels": _relationship("worksheet", "worksheets/sheet1.xml"),
}


class WorkbookSink(FileSink):
    def __init__(self, path: str) -> None:
        super().__init__(path)
        self._archive: ZipFile | None = None
        self._sheet: IO[bytes] | None = None
        self._letters: list[str] = []
        self._rows = 0
        self._held = bytearray(_START)

    def start(self, columns: Sequence[Column]) -> None:
        if len(columns) > SHEET_COLUMNS:
            raise DataError(
                f"{printable(self.file.path)} holds up to {SHEET_COLUMNS:,} columns, not "
                f"{len(columns):,}. Write .csv."
            )
        super().start(columns)
        self._letters = list(map(column_letters, range(len(columns))))
        header = self._row([column.name for column in columns])
        self._held[len(_START) :] = header.encode()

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
        if len(text) > _LONGEST_TEXT:
            raise self._unfit(f"text of more than {_LONGEST_TEXT:,} characters")
        text = escape(escaped(text), False)
        return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is>'

    def _unfit(self, what: str) -> FileError:
        path = printable(self.file.path)
        return FileError(f"Cannot write {path}: a sheet cannot hold {what}. Write .csv.")
