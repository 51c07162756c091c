"""Reads SAS data sets and SAS transport files."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from io import BytesIO
from itertools import compress
from math import ldexp
from struct import Struct, unpack_from
from typing import Any

import pyreadstat

from clp_cli.base.errors import DataError
from clp_cli.base.limits import MAX_ROWS, MAX_SAS_CELLS
from clp_cli.base.text import printable
from clp_cli.tables.read.build import build_table, check_size, column_name
from clp_cli.tables.read.sas_text import SasText, declared_codec
from clp_cli.tables.table import Cell, Column, ReadOptions, Row, Table

#: A transport file is made of 80-byte cards, the last one padded with blanks.
_CARD = 80
_DATA_CARD = b"HEADER RECORD*******OBS"
_MEMBER_CARD = b"HEADER RECORD*******MEMB"
_MISSING_MARKS = b"._ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#: Where a data set's header numbers its character set, and the number of Latin-1.
_CHARACTER_SET, _LATIN1 = 70, 29
#: Windows' Hebrew and Vietnamese, ISO 2022 and JIS X 0213. ReadStat never resets iconv, which holds
#: back a value's last letter in case an accent follows, and puts it before the next value.
_STATEFUL = (65, 68, 167, 168, 248)
#: ReadStat gives an object for every cell, zeros included, so it is asked for so many at a time.
_CELLS_AT_ONCE = 10_000_000


class _Undecoded(DataError):
    """ReadStat does not know the character set, or the text does not fit it."""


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
    if _is_cut_short(data):
        raise _damaged(name, "it is shorter than its header says")
    if not options.encoding and data[_CHARACTER_SET] not in _STATEFUL:
        with suppress(_Undecoded):
            return _unpack(name, data, options, str)
    text = SasText(name, options.encoding or declared_codec(data[_CHARACTER_SET]), options)
    as_latin1 = data[:_CHARACTER_SET] + bytes([_LATIN1]) + memoryview(data)[_CHARACTER_SET + 1 :]
    return _unpack(name, as_latin1, options, text.from_latin1)


def _is_cut_short(data: bytes) -> bool:
    """The header gives its own size, that of a page and the number of pages."""
    if len(data) < 256:
        return True
    is_wide, is_padded, is_little = data[32] == 0x33, data[35] == 0x33, data[37] == 1
    layout = ("<" if is_little else ">") + ("IIQ" if is_wide else "III")
    header, page, pages = unpack_from(layout, data, 200 if is_padded else 196)
    return bool(pages < 1 << 32 and len(data) < header + page * pages)


def _unpack(name: str, data: bytes, options: ReadOptions, decode: Callable[[str], str]) -> Table:
    read = partial(_parse, pyreadstat.read_sas7bdat, name, data, options)
    _, metadata = read(metadataonly=True)
    count, width = metadata.number_rows or 0, len(metadata.column_names)
    if count > MAX_ROWS or count * width > MAX_SAS_CELLS:
        raise DataError(
            f"{name} claims {count:,} rows of {width:,} columns. The limits are {MAX_ROWS:,} rows "
            f"and {MAX_SAS_CELLS:,} cells in a SAS data set; a CSV file may have more cells."
        )
    check_size(name, columns=width)
    columns = _columns(metadata, decode)

    def in_parts(step: int) -> list[Row]:
        rows = _Rows(name, width, options)
        for offset in range(0, count or 1, step):
            limit = step if offset + step < count else 0
            values, _ = read(disable_datetime_conversion=True, row_offset=offset, row_limit=limit)
            by_column = (
                map(decode, cells) if column.kind == "text" else cells
                for column, cells in zip(columns, values.values(), strict=True)
            )
            for record in zip(*by_column, strict=True):
                rows.add(record)
        return rows.rows

    step = _CELLS_AT_ONCE // max(width, 1)
    rows = in_parts(step)
    # Rows that are only marked as deleted may upset the offsets.
    return Table(name, columns, rows if count <= step or len(rows) == count else in_parts(count))


def _read_transport(name: str, data: bytes, options: ReadOptions) -> Table:
    """Decodes the rows itself: ReadStat misses a cut-off row, and takes 800 kB per column."""
    heading = _find_card(data, _DATA_CARD, 0)
    if heading == len(data) or len(data) % _CARD:
        raise _damaged(name, "it stops in the middle")
    start = heading + _CARD
    text = SasText(name, options.encoding, options)
    read = partial(_parse, pyreadstat.read_xport, name, data[:start], options)
    _, metadata = read(metadataonly=True, encoding="iso-8859-1")
    columns = _columns(metadata, text.from_latin1)
    if not columns:
        raise DataError(f"{name} has no columns.")
    widths = list(metadata.variable_storage_width.values())
    sizes = zip(columns, widths, strict=True)
    if not all(0 < size <= (32767 if c.kind == "text" else 8) for c, size in sizes):
        raise _unreadable(name, "a column has an impossible width")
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
    check_size(name, rows=(whole - start) // layout.size)
    numbers = _IbmNumbers()
    texts = [position for position, column in enumerate(columns) if column.kind == "text"]
    rows = _Rows(name, len(columns), options)
    for packed in layout.iter_unpack(memoryview(data)[start:whole]):
        fields = list(packed)
        for position in texts:
            fields[position] = b"."
        record = list(map(numbers.__getitem__, fields))
        for position in texts:
            record[position] = text.decoded(packed[position].rstrip(b" \0"))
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
    read: Callable[..., Any], name: str, data: bytes, options: ReadOptions, **choices: object
) -> Any:
    try:
        with warnings.catch_warnings():
            # pyreadstat only warns of a repeated name, and renames the column.
            warnings.filterwarnings("error", ".*duplicated", UserWarning)
            return read(_PolledBytes(data, options.poll), output_format="dict", **choices)
    except MemoryError:
        raise
    except UserWarning:
        raise DataError(f"{name} has two columns of the same name. Rename one of them.") from None
    except Exception as error:
        options.poll()
        why = str(error)
        if isinstance(error, UnicodeError) or "encoding" in why or "character set" in why:
            raise _Undecoded(*_unreadable(name, why).args) from None
        raise _unreadable(name, why) from None


def _columns(metadata: Any, decode: Callable[[str], str]) -> list[Column]:
    return [
        Column(
            column_name(decode(name or "")),
            "text" if metadata.readstat_variable_types[name] == "string" else "number",
            decode(metadata.column_names_to_labels[name] or ""),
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


def _unreadable(name: str, why: str) -> DataError:
    return DataError(
        f"{name} cannot be read ({printable(why)}). If SAS opens it, save it again with no "
        "password or encryption, or export it as CSV."
    )


def _damaged(name: str, why: str) -> DataError:
    return DataError(f"{name} is damaged or cut short ({why}). Copy it again, in binary mode.")
