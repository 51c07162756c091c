"""Reads SAS data sets and SAS transport files."""

import warnings
from collections.abc import Callable
from io import BytesIO
from itertools import compress
from math import ldexp
from struct import Struct
from typing import Any

import pyreadstat

from clp_cli.base.errors import DataError
from clp_cli.base.limits import MAX_ROWS, MAX_SAS_CELLS
from clp_cli.tables.read.build import build_table, check_size, column_name
from clp_cli.tables.read.decoding import codec_name
from clp_cli.tables.table import Cell, Column, ReadOptions, Row, Table

#: A transport file is made of 80-byte cards, the last one padded with blanks.
_CARD = 80
_DATA_CARD = b"HEADER RECORD*******OBS"
_MEMBER_CARD = b"HEADER RECORD*******MEMB"
_MISSING_MARKS = b"._ABCDEFGHIJKLMNOPQRSTUVWXYZ"


class _PolledBytes(BytesIO):
    """ReadStat's parser is C, and its reads are the only moments at which it can be stopped."""

    def __init__(self, data: bytes, poll: Callable[[], None]) -> None:
        super().__init__(data)
        self._poll = poll

    def read(self, size: int | None = -1) -> bytes:
        self._poll()
        return super().read(size)


def read_sas(name: str, data: bytes, transport: bool, options: ReadOptions) -> Table:
    table = (_read_transport if transport else _read_data_set)(name, data, options)
    return build_table(table, options, parse_text=False)


def _read_data_set(name: str, data: bytes, options: ReadOptions) -> Table:
    read = pyreadstat.read_sas7bdat
    _, metadata = _parse(read, name, data, options, metadataonly=True)
    count, width = metadata.number_rows or 0, len(metadata.column_names)
    if count > MAX_ROWS or count * width > MAX_SAS_CELLS:
        raise DataError(
            f"{name} claims {count:,} rows of {width:,} columns. The limits are {MAX_ROWS:,} rows "
            f"and {MAX_SAS_CELLS:,} cells in a SAS data set; a CSV file may have more cells."
        )
    values, _ = _parse(read, name, data, options, disable_datetime_conversion=True)
    rows = _Rows(name, width, options)
    for record in zip(*values.values(), strict=True):
        rows.add(record)
    return Table(name, _columns(metadata), rows.rows)


def _read_transport(name: str, data: bytes, options: ReadOptions) -> Table:
    """Decodes the rows itself: ReadStat misses a cut-off row, and takes 800 kB per column."""
    heading = _find_card(data, _DATA_CARD, 0)
    if heading == len(data) or len(data) % _CARD:
        raise _damaged(name, "it stops in the middle")
    start = heading + _CARD
    if not options.encoding:
        options = options._replace(encoding="cp1252" if _is_legacy(data, start) else None)
    _, metadata = _parse(pyreadstat.read_xport, name, data[:start], options, metadataonly=True)
    columns = _columns(metadata)
    widths = list(metadata.variable_storage_width.values())
    sizes = zip(columns, widths, strict=True)
    if not widths or not all(0 < size <= (32767 if c.kind == "text" else 8) for c, size in sizes):
        raise _damaged(name, "a column has an impossible width")
    end = _find_card(data, _MEMBER_CARD, start)
    if end < len(data):
        options.warning(f"{name} holds several data sets. Only the first is read.")
    layout = Struct("".join(f"{size}s" for size in widths))
    whole = end - (end - start) % layout.size
    if end - whole >= _CARD or data[whole:end].strip(b" "):
        raise _damaged(name, "its last row is incomplete")
    while whole > start and end - (whole - layout.size) < _CARD:
        if data[whole - layout.size : whole].strip(b" "):
            break
        whole -= layout.size
    numbers = _IbmNumbers()
    texts = [position for position, column in enumerate(columns) if column.kind == "text"]
    rows = _Rows(name, len(columns), options)
    for packed in layout.iter_unpack(memoryview(data)[start:whole]):
        fields = list(packed)
        for position in texts:
            fields[position] = b"."
        record = list(map(numbers.__getitem__, fields))
        for position in texts:
            record[position] = _decoded(packed[position].rstrip(b" \0"), options.encoding)
        rows.add(record)
    return Table(name, columns, rows.rows)


class _IbmNumbers(dict[bytes, Cell]):
    """The value of each System/360 floating-point number, worked out on first sight."""

    def __missing__(self, packed: bytes) -> Cell:
        fraction = int.from_bytes(packed[1:].ljust(7, b"\0"))
        if not fraction and packed[0] in _MISSING_MARKS:
            value = None
        else:
            size = ldexp(fraction, 4 * ((packed[0] & 0x7F) - 64) - 56)
            value = -size if packed[0] & 0x80 else size
        self[packed] = value
        return value


class _Rows:
    def __init__(self, name: str, width: int, options: ReadOptions) -> None:
        self._name = name
        self._poll = options.poll
        self._positions = list(range(width))
        self._filled = 0
        self.rows: list[Row] = []

    def add(self, record: list[Cell] | tuple[Cell, ...]) -> None:
        self._poll()
        zero_filled = record.count(0) * 2 > len(record)
        if zero_filled:
            listed = [cell != 0 for cell in record]
        else:
            listed = [cell is not None for cell in record]
        cells = tuple(compress(record, listed))
        positions = tuple(compress(self._positions, listed))
        self.rows.append(Row(len(self.rows) + 1, positions, cells, 0 if zero_filled else None))
        self._filled += len(cells)
        check_size(self._name, cells=self._filled)


def _parse(
    read: Callable[..., Any], name: str, data: bytes, options: ReadOptions, **choices: bool
) -> Any:
    try:
        with warnings.catch_warnings():
            # pyreadstat only warns of a repeated name, and renames the column.
            warnings.simplefilter("error", UserWarning)
            stream = _PolledBytes(data, options.poll)
            encoding = options.encoding and _iconv_name(options.encoding)
            return read(stream, encoding=encoding, output_format="dict", **choices)
    except MemoryError:
        raise
    except Exception as error:
        options.poll()
        if isinstance(error, UnicodeError) or "encoding" in str(error):
            raise DataError(
                f"{name} has text that is not in the encoding it declares ({error}). Name the "
                "right one with --encoding, such as cp1252."
            ) from None
        raise _damaged(name, str(error)) from None


def _iconv_name(encoding: str) -> str:
    return codec_name(encoding).replace("iso8859", "iso-8859").replace("euc_", "euc-")


def _columns(metadata: Any) -> list[Column]:
    return [
        Column(
            column_name(name),
            "text" if metadata.readstat_variable_types[name] == "string" else "number",
            metadata.column_names_to_labels[name] or "",
            _format_name(metadata.original_variable_types[name]),
        )
        for name in metadata.column_names
    ]


def _format_name(stored: str | None) -> str:
    if not stored or stored in ("NULL", "$"):
        return ""
    return stored if "." in stored else stored + "."


def _find_card(data: bytes, beginning: bytes, start: int) -> int:
    """Where the next such card starts; the end of the data if there is none."""
    while (start := data.find(beginning, start)) >= 0:
        if start % _CARD == 0:
            return start
        start += 1
    return len(data)


def _is_legacy(data: bytes, start: int) -> bool:
    """A transport file names no encoding, so its names and labels are tried as UTF-8."""
    try:
        pyreadstat.read_xport(BytesIO(data[:start]), metadataonly=True, output_format="dict")
    except Exception as error:
        return isinstance(error, UnicodeError)
    return False


def _decoded(text: bytes, encoding: str | None) -> str:
    try:
        return text.decode(codec_name(encoding) if encoding else "utf-8")
    except UnicodeError:
        return text.decode("cp1252", "replace")


def _damaged(name: str, why: str) -> DataError:
    return DataError(f"{name} is damaged or cut short ({why}). Copy it again, in binary mode.")
