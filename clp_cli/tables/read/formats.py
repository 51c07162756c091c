"""Opens a table, and tells its format from its first bytes rather than its name."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from io import BufferedIOBase
from itertools import chain
from typing import cast

from clp_cli.base.errors import DataError, FileError
from clp_cli.base.limits import MAX_UNPACKED_BYTES
from clp_cli.base.text import nearest, printable
from clp_cli.tables.read.build import build_table, check_size
from clp_cli.tables.read.delimited import read_delimited
from clp_cli.tables.table import ReadOptions, Table

STANDARD_INPUT = "-"
_BLOCK = 1 << 18
_GZIP = b"\x1f\x8b"
_ZIP = b"PK\x03\x04"
_SAS7BDAT = bytes(12) + bytes.fromhex("c2ea8160b31411cfbd92080009c7318c181f1011")
_XPT = b"HEADER RECORD*******LIB"
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook. Save it as plain XLSX",
    b"**COMPRESSED**": "a PROC CPORT file, which only SAS reads. Use the XPORT engine instead",
    b"PAR1": "a Parquet file. Save it as CSV",
    b"BZh91AY": "compressed with bzip2. Unpack it, or use gzip",
    b"\xfd7zXZ": "compressed with xz. Unpack it, or use gzip",
    b"\x28\xb5\x2f\xfd": "compressed with zstd. Unpack it, or use gzip",
    b"%PDF-": "a PDF document. Save the table as CSV",
}
_JSON = rb'(\[\s*)?\{\s*"[^"]*"\s*:'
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
            return _read_blocks(name, _blocks(stream), options)
    except OSError as error:
        hint = _similar_file(source) if isinstance(error, FileNotFoundError) else ""
        raise FileError(f"Cannot read {name}: {error.strerror or error}.{hint}") from None


def _blocks(stream: BufferedIOBase) -> Iterator[bytes]:
    while block := stream.read(_BLOCK):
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
        from clp_cli.tables.read.workbook import read_workbook

        return read_workbook(name, b"".join(blocks), options)
    for mark, what in _FOREIGN.items():
        if first.startswith(mark):
            raise DataError(f"{name} is {what}.")
    extension = os.path.splitext(name)[1].lower()
    if extension in (".sas7bdat", ".xpt", ".xlsx"):
        raise DataError(f"{name} is damaged, or is not the {extension} file that its name says.")
    if extension == ".json" or (first.startswith((b"[", b"{")) and re.match(_JSON, first)):
        from clp_cli.tables.read.json_records import read_json

        return read_json(name, b"".join(blocks), options)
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
    import gzip
    import zlib
    from io import BytesIO

    def blocks() -> Iterator[bytes]:
        with gzip.GzipFile(fileobj=BytesIO(packed)) as stream:
            while block := stream.read(_BLOCK):
                options.poll()
                yield block

    size = lines = 0
    try:
        for block in blocks():
            size += len(block)
            lines += block.count(b"\n")
            check_size(name, rows=lines)
            if size > MAX_UNPACKED_BYTES:
                raise DataError(
                    f"{name} unpacks to more than {MAX_UNPACKED_BYTES:,} bytes, which is the "
                    "limit for a compressed file. If it is genuine, unpack it first."
                )
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise DataError(f"{name} is damaged or cut short ({error}).") from None
    return blocks()


def _similar_file(path: str) -> str:
    folder, base = os.path.split(path)
    try:
        names = os.listdir(folder or ".")[:2000]
    except OSError:
        return ""
    # A shared extension alone would make any two short names look alike.
    stem = nearest(base.partition(".")[0], {name.partition(".")[0] for name in names} - {""})
    alike = sorted(
        name for name in names if name.partition(".")[0].lower() == (stem or "/").lower()
    )
    match = nearest(base, alike)
    return f" Did you mean {printable(os.path.join(folder, match))}?" if match else ""
