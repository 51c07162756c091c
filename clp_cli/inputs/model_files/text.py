"""The bytes of a model file: unpacked, and in an encoding that agrees with ASCII."""

import codecs
from typing import NamedTuple

from clp_cli.base.errors import DataError
from clp_cli.base.text import printable
from clp_cli.tables.read.decoding import codec_name
from clp_cli.tables.read.formats import gunzipped, unreadable
from clp_cli.tables.table import ReadOptions

_BLOCK = 1 << 20
_GZIP = b"\x1f\x8b"


class Text(NamedTuple):
    #: What messages call the file.
    name: str
    #: A reader empties it once it has no more use for it.
    data: bytearray
    encoding: str


def read_text(path: str, options: ReadOptions) -> Text:
    name, data = printable(path), bytearray()
    try:
        with open(path, "rb") as stream:
            is_packed = stream.peek(2).startswith(_GZIP)
            blocks = (
                gunzipped(name, stream, options)
                if is_packed
                else iter(lambda: stream.read(_BLOCK), b"")
            )
            for block in blocks:
                options.poll()
                data += block
    except OSError as error:
        raise unreadable(name, path, error) from None
    text = _decodable(name, data, options)
    if b"\0" in text.data:
        raise DataError(f"{name} is damaged, or is not text. Of packed files, only gzip is read.")
    if b"\n" not in text.data:
        return text._replace(data=text.data.replace(b"\r", b"\n"))
    return text


def _decodable(name: str, data: bytearray, options: ReadOptions) -> Text:
    """Text of one byte a letter stays as it is, so that fixed columns do."""
    encoding = codec_name(options.encoding) if options.encoding else None
    if data.startswith(codecs.BOM_UTF8):
        del data[: len(codecs.BOM_UTF8)]
        encoding = "utf-8"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    if encoding is None and data.isascii():
        return Text(name, data, "utf-8")
    try:
        decoded = data.decode(encoding or "utf-8")
    except UnicodeError:
        if encoding is not None:
            raise DataError(f"{name} is not {encoding} text. Give the right --encoding.") from None
        if b"\0" not in data:
            options.note(f"{name} is not UTF-8, and is read as Latin-1. --encoding names another.")
        return Text(name, data, "latin-1")
    if encoding is None or (len(decoded) == len(data) and "\n".encode(encoding) == b"\n"):
        return Text(name, data, encoding or "utf-8")
    return Text(name, bytearray(decoded.encode(errors="backslashreplace")), "utf-8")
