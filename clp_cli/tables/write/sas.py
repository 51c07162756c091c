"""Writes SAS data sets and SAS transport files."""

import os
import re
from array import array
from collections import Counter
from collections.abc import Sequence
from math import nan
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
import pyreadstat

from clp_cli.base.errors import DataError, FileError
from clp_cli.base.numerals import LARGEST_EXACT_DOUBLE
from clp_cli.base.text import listed, printable, quoted
from clp_cli.tables.dates import holds_dates, sas_column, sas_record
from clp_cli.tables.sink import Records
from clp_cli.tables.table import Cell, Column
from clp_cli.tables.write.doubles import as_double
from clp_cli.tables.write.encode import all_integers, cell_text
from clp_cli.tables.write.file_sink import FileSink

_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]{0,31}")
_RESERVED = ("_N_", "_ERROR_", "_NUMERIC_", "_CHARACTER_", "_ALL_")
_LONGEST_TEXT = 32_767
_LONGEST_LABEL = 256
_TRANSPORT_COLUMNS = 9_999
#: A transport file's numbers lie between these sizes.
_IBM_SMALLEST, _IBM_LARGEST = 16.0**-65, 16.0**63
_BLOCK = 1 << 20


class SasSink(FileSink):
    """Holds the values, eight bytes each, since the file's header needs their number."""

    def __init__(self, path: str, *, transport: bool) -> None:
        super().__init__(path)
        self._transport = transport
        self._values: list[Any] = []
        #: The columns as they were given, if any holds dates.
        self._dated: Sequence[Column] = ()

    def start(self, columns: Sequence[Column]) -> None:
        path = printable(self.file.path)
        names = [column.name for column in columns]
        if bad := [
            name for name in names if not _NAME.fullmatch(name) or name.upper() in _RESERVED
        ]:
            raise DataError(
                f"{path} cannot hold the names {listed(bad)}. A SAS name has up to 32 ASCII "
                "letters, digits and underscores, starts with no digit, and is not reserved. "
                "Rename them, or write .csv."
            )
        spellings = Counter(map(str.upper, names))
        if bad := [name for name in names if spellings[name.upper()] > 1]:
            raise DataError(
                f"{path} cannot hold the names {listed(bad)}, since SAS ignores letter case. "
                "Rename them, or write .csv."
            )
        if bad := [it.name for it in columns if len(it.label.encode()) > _LONGEST_LABEL]:
            raise DataError(f"{path} cannot hold the labels of {listed(bad)}, which are too long.")
        if self._transport and len(columns) > _TRANSPORT_COLUMNS:
            raise DataError(f"{path} holds up to {_TRANSPORT_COLUMNS:,} columns. Write .sas7bdat.")
        self._dated = columns if any(map(holds_dates, columns)) else ()
        # A run stopped before its columns were known must still replace an older answer.
        super().start(list(map(sas_column, columns)) or [Column("_EMPTY_")])
        self._values = [array("d") if it.kind == "number" else [] for it in self.columns]

    def write(self, records: Records) -> None:
        if not records:
            return
        if self._dated:
            records = [sas_record(self._dated, record) for record in records]
        integers = all_integers(records)
        by_column: zip[tuple[Any, ...]] = zip(*records, strict=True)
        for column, values, cells in zip(self.columns, self._values, by_column, strict=True):
            if column.kind != "number":
                values.extend(self._text(cell, column) for cell in cells)
            elif integers and max(max(cells), -min(cells)) <= LARGEST_EXACT_DOUBLE:
                values.extend(cells)
            else:
                values.extend(self._number(cell, column) for cell in cells)

    def finish(self) -> None:
        frame = pd.DataFrame(
            {
                column.name: np.array(values, float if column.kind == "number" else object)
                for column, values in zip(self.columns, self._values, strict=True)
            }
        )
        # pyreadstat writes only to a path, which a pipe or an open stream does not have.
        with self.file.explained(), TemporaryDirectory(prefix="clp-") as folder:
            scratch = os.path.join(folder, "table")
            try:
                self._save(frame, scratch)
            except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError) as error:
                raise FileError(f"Cannot write {printable(self.file.path)}: {error}.") from None
            with open(scratch, "rb") as stream:
                while block := stream.read(_BLOCK):
                    self.file.write(block)
        self.file.commit()

    def _save(self, frame: pd.DataFrame, path: str) -> None:
        stem = os.path.splitext(os.path.basename(self.file.path))[0].upper()
        member = stem if _NAME.fullmatch(stem) else "DATA"
        details: dict[str, Any] = {
            "column_labels": {it.name: it.label for it in self.columns if it.label},
            "variable_format": {it.name: it.format for it in self.columns if it.format},
        }
        if not self._transport:
            pyreadstat.write_sas7bdat(frame, path, table_name=member, **details)
        elif self._fits_version_5():
            pyreadstat.write_xport(
                frame, path, table_name=member[:8], file_format_version=5, **details
            )
        else:
            pyreadstat.write_xport(frame, path, table_name=member, file_format_version=8, **details)

    def _fits_version_5(self) -> bool:
        """SAS's XPORT engine reads only version 5."""
        return all(
            len(column.name) <= 8
            and len(column.label.encode()) <= 40
            and len(column.format.rstrip("0123456789.")) <= 8
            and (column.kind == "number" or all(len(text.encode()) <= 200 for text in values))
            for column, values in zip(self.columns, self._values, strict=True)
        )

    def _number(self, cell: Cell, column: Column) -> float:
        if cell is None or cell != cell:
            return nan
        if not isinstance(cell, str):
            value = as_double(cell, column, self.file.path)
            if not self._transport or value == 0 or _IBM_SMALLEST <= abs(value) < _IBM_LARGEST:
                return value
        raise self._unfit(cell, column)

    def _text(self, cell: Cell, column: Column) -> str:
        text = cell if isinstance(cell, str) else cell_text(cell)
        if len(text.encode()) > _LONGEST_TEXT or "\0" in text:
            raise self._unfit(cell, column)
        return text

    def _unfit(self, cell: Cell, column: Column) -> FileError:
        return FileError(
            f"Cannot write {printable(self.file.path)}: this format cannot hold the value "
            f"{quoted(cell_text(cell))} of {column.name}. Write .csv or .json."
        )
