"""Opens a table, and tells its format from its first bytes rather than its name."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from io import BufferedIOBase, BytesIO
from itertools import chain
from typing import cast

from clp_cli.base.errors import DataError, FileError
from clp_cli.base.limits import MAX_ROWS, MAX_UNPACKED_BYTES
from clp_cli.base.spelling import corrections
from clp_cli.base.text import printable
from clp_cli.tables.read.build import build_table
from clp_cli.tables.read.census import Census, is_json
from clp_cli.tables.read.delimited import read_delimited
from clp_cli.tables.table import EmptyTable, ReadOptions, Table

STANDARD_INPUT = "-"
_BLOCK = 1 << 18
_GZIP = b"\x1f\x8b"
_ZIP = b"PK\x03\x04"
_SAS7BDAT = bytes(12) + bytes.fromhex("c2ea8160b31411cfbd92080009c7318c181f1011")
_XPT = b"HEADER RECORD*******LIB"
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook. Save it as plain XLSX",
    b"**COMPRESSED**": "a PROC CPORT file, which only SAS reads. Use the XPORT engine instead",
    bytes.fromhex("c8c5c1c4c5d940d9"): "a transport file in EBCDIC. Copy it again, in binary mode",
    _SAS7BDAT[:15] + b"\x63": "a SAS catalog, not a data set",
    b"PAR1": "a Parquet file. Save it as CSV",
    b"BZh91AY": "compressed with bzip2. Unpack it, or use gzip",
    b"\xfd7zXZ": "compressed with xz. Unpack it, or use gzip",
    b"\x28\xb5\x2f\xfd": "compressed with zstd. Unpack it, or use gzip",
    b"%PDF-": "a PDF document. Save the table as CSV",
}
_BINARY = (_GZIP, _ZIP, _SAS7BDAT, _XPT, *_FOREIGN)
_DEFAULTS = ReadOptions()


def read_table(source: str | Table, options: ReadOptions = _DEFAULTS) -> Table:
    """Reads a file, or standard input for "-". A table in memory is only fitted to the options."""
    if isinstance(source, Table):
        return build_table(source, options, parse_text=False)
    name = "standard input" if source == STANDARD_INPUT else printable(source)
    try:
        with ExitStack() as stack:
            if source != STANDARD_INPUT:
                stream: BufferedIOBase = stack.enter_context(open(source, "rb"))
            elif sys.stdin is None:
                raise FileError("Cannot read standard input: it is closed.")
            else:
                stream = cast(BufferedIOBase, sys.stdin.buffer)
            return _read_blocks(name, _counted(name, stream, options), options)
    except OSError as error:
        raise unreadable(name, source, error) from None


def unreadable(name: str, path: str, error: OSError) -> FileError:
    hint = _similar_file(path) if isinstance(error, FileNotFoundError) else ""
    return FileError(f"Cannot read {name}: {error.strerror or error}.{hint}")


def _counted(name: str, stream: BufferedIOBase, options: ReadOptions) -> Iterator[bytes]:
    """The blocks of a stream, with the rows of a long text counted before they are read."""
    origin = stream.tell() if stream.seekable() and not stream.isatty() else None
    size = 0 if origin is None else stream.seek(0, os.SEEK_END) - stream.seek(origin)
    blocks = _blocks(stream, options)
    first = next(blocks, b"")
    census = Census(name, first)
    if first.startswith(_BINARY) or 0 < size <= MAX_ROWS:
        return chain([first], blocks)
    census.count(first)
    if origin is None or size <= 0:
        return chain([first], census.ahead_of(blocks))
    for block in blocks:
        census.count(block)
    stream.seek(origin)
    return _blocks(stream, options)


def _blocks(stream: BufferedIOBase, options: ReadOptions) -> Iterator[bytes]:
    while block := stream.read(_BLOCK):
        options.poll()
        yield block
        # A terminal would wait for its end of file to be typed again.
        if len(block) < _BLOCK and stream.isatty():
            return


def _read_blocks(name: str, blocks: Iterator[bytes], options: ReadOptions) -> Table:
    first = next(blocks, b"")
    if first.startswith(_GZIP):
        blocks = _unpacked(name, b"".join(chain([first], blocks)), options)
        first = next(blocks, b"")
    blocks = chain([first], blocks)
    if first.startswith((_SAS7BDAT, _XPT)):
        from clp_cli.tables.read.sas import read_sas

        return read_sas(name, b"".join(blocks), first.startswith(_XPT), options)
    if first.startswith(_ZIP):
        from clp_cli.tables.read.xlsx.table import read_workbook

        return read_workbook(name, b"".join(blocks), options)
    for mark, what in _FOREIGN.items():
        if first.startswith(mark):
            raise DataError(f"{name} is {what}.")
    extension = os.path.splitext(name)[1].lower()
    if not first:
        raise EmptyTable.headerless(name)
    if extension in (".sas7bdat", ".xpt", ".xlsx"):
        raise DataError(
            f"{name} is not the {extension} file that its name says. If it is text, rename it to "
            "end in .csv."
        )
    if is_json(name, first):
        from clp_cli.tables.read.json_records import read_json

        return read_json(name, blocks, options)
    if _is_program(first):
        raise DataError(
            f"{name} is a SAS program, not a data set. To run it, give clp a file whose name "
            "ends in .sas."
        )
    return read_delimited(name, blocks, options)


def _is_program(start: bytes) -> bool:
    """A table's title may mention PROC CLP, but no RUN statement follows that."""
    text = start.lower()
    step = text.find(b"proc clp")
    return step >= 0 and re.search(rb";\s*(run|quit)\s*;\s*$", text[step:], re.M) is not None


def _unpacked(name: str, packed: bytes, options: ReadOptions) -> Iterator[bytes]:
    """Unpacks twice: first only to measure, so that a bomb is refused before any of it is kept."""
    first = next(gunzipped(name, BytesIO(packed), options), b"")
    census = None if first.startswith(_BINARY) else Census(name, first)
    for block in gunzipped(name, BytesIO(packed), options):
        if census:
            census.count(block)
    return gunzipped(name, BytesIO(packed), options)


def gunzipped(name: str, packed: BufferedIOBase, options: ReadOptions) -> Iterator[bytes]:
    """The blocks of a gzip stream, up to the limit on its unpacked size."""
    import gzip
    import zlib

    try:
        with gzip.GzipFile(fileobj=packed) as stream:
            for block in _blocks(stream, options):
                yield block
                if stream.tell() > MAX_UNPACKED_BYTES:
                    raise DataError(
                        f"{name} unpacks to more than {MAX_UNPACKED_BYTES:,} bytes, which is the "
                        "limit for a compressed file. If it is genuine, unpack it first."
                    )
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise DataError(f"{name} is damaged or cut short ({error}).") from None


def _similar_file(path: str) -> str:
    folder, base = os.path.split(path)
    try:
        names = os.listdir(folder or ".")
    except OSError:
        return ""
    # A shared extension alone would make any two short names look alike.
    stems = corrections(base.partition(".")[0], {name.partition(".")[0] for name in names} - {""})
    alike = sorted(name for name in names if name.partition(".")[0] in stems)
    matches = corrections(base, alike) or alike
    return f" Did you mean {printable(os.path.join(folder, matches[0]))}?" if matches else ""
