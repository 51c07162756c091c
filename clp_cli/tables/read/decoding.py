"""Bytes to lines of text, a block at a time, in any encoding and with any line ending."""

import codecs
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from clp_cli.base.errors import DataError
from clp_cli.base.limits import MAX_LINE_LENGTH
from clp_cli.base.text import quoted
from clp_cli.tables.read.build import check_size
from clp_cli.tables.table import ReadOptions

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAS_ENCODINGS = {
    "ansi": "cp1252",
    "wlatin1": "cp1252",
    "wlatin2": "cp1250",
    "wcyrillic": "cp1251",
    "wgreek": "cp1253",
    "wturkish": "cp1254",
    "whebrew": "cp1255",
    "warabic": "cp1256",
    "wbaltic": "cp1257",
    "wvietnamese": "cp1258",
}
_DOS_END_OF_FILE = "\x1a"


def codec_name(encoding: str) -> str:
    """Python's name for an encoding, which may be given by SAS's. Raises ValueError if unknown."""
    try:
        name = codecs.lookup(_SAS_ENCODINGS.get(encoding.lower(), encoding)).name
        "a".encode(name)
    except (LookupError, ValueError):
        raise ValueError(
            f"{quoted(encoding)} is not an encoding such as utf-8, cp1252 or shift_jis"
        ) from None
    return name


class Lines:
    """Iterates once over (number, line), leaving out line ends."""

    def __init__(self, name: str, blocks: Iterator[bytes], options: ReadOptions) -> None:
        self._name = name
        self._options = options
        self._count = 0
        self._guessed = False
        #: The number of the last line if no line end follows it; set just before it is yielded.
        self.unterminated = 0
        self._lines = self._split(self._decode(blocks))

    def __iter__(self) -> Iterator[tuple[int, str]]:
        return self._lines

    def _split(self, texts: Iterable[str]) -> Iterator[tuple[int, str]]:
        rest: list[str] = []
        rest_length = 0
        after_return = False
        for text in filter(None, texts):
            self._options.poll()
            if after_return:
                text = text.removeprefix("\n")
            after_return = text.endswith("\r")
            if "\r" in text:
                text = text.replace("\r\n", "\n").replace("\r", "\n")
            if "\0" in text:
                line = self._count + text.count("\n", 0, text.index("\0")) + 1
                raise DataError(
                    f"{self._name}, row {line} has a zero byte, so the file is not plain text. "
                    "clp reads delimited text, SAS7BDAT, XPT, XLSX and JSON."
                )
            *lines, last = text.split("\n")
            if lines:
                lines[0] = "".join([*rest, lines[0]])
                rest, rest_length = [], 0
                yield from enumerate(lines, self._count + 1)
                self._count += len(lines)
            rest.append(last)
            rest_length += len(last)
            self._check_limits(rest_length)
        if last := "".join(rest).rstrip(_DOS_END_OF_FILE):
            self.unterminated = self._count + 1
            yield self.unterminated, last

    def _check_limits(self, line_length: int) -> None:
        if line_length > MAX_LINE_LENGTH:
            raise DataError(
                f"{self._name}, row {self._count + 1} is longer than {MAX_LINE_LENGTH:,} "
                "characters, which is the limit."
            )
        check_size(self._name, rows=self._count)

    def _decode(self, blocks: Iterator[bytes]) -> Iterator[str]:
        first = next(blocks, b"")
        encoding = _evident_encoding(first) or self._options.encoding
        decode: Callable[[bytes, bool], str]
        if encoding:
            decode = codecs.getincrementaldecoder(codec_name(encoding))().decode
        else:
            decode = self._guessing_decoder()
        try:
            yield decode(first, False).lstrip("\ufeff")
            for block in chain(blocks, [b""]):
                yield decode(block, not block)
        except UnicodeError as error:
            before = error.object[: error.start] if isinstance(error, UnicodeDecodeError) else b""
            line = self._count + before.count(b"\n") + 1
            is_cut = any(word in str(error) for word in ("truncated", "end of data", "incomplete"))
            raise DataError(
                f"{self._name}, row {line} is not valid {encoding}. "
                + ("The file is cut short, or is in another encoding. " if is_cut else "")
                + "Name its encoding with --encoding, or save it as UTF-8."
            ) from None

    def _guessing_decoder(self) -> Callable[[bytes, bool], str]:
        """UTF-8; but a line that is not is taken to be in Windows' Western code page."""
        held = b""

        def decode(block: bytes, final: bool) -> str:
            nonlocal held
            block = held + block
            try:
                text, used = codecs.utf_8_decode(block, "strict", final)
            except UnicodeDecodeError:
                # Ends on an ASCII byte, so as not to cut a UTF-8 character in two.
                used = len(block if final else block.rstrip(bytes(range(128, 256))) or block)
                text = "".join(map(self._decode_line, block[:used].splitlines(keepends=True)))
            held = block[used:]
            return text

        return decode

    def _decode_line(self, line: bytes) -> str:
        try:
            return line.decode()
        except UnicodeDecodeError as error:
            text = line.decode("cp1252", "replace")
            if not self._guessed and "\0" not in text:
                self._guessed = True
                example = text[max(0, error.start - 10) : error.start + 10].strip()
                self._options.warning(
                    f"{self._name} is not UTF-8, so it is read as Windows-1252, as in "
                    f"{quoted(example)}. If that is misspelt, give --encoding."
                )
            return text


def _evident_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte of the digits and delimiters.
    even, odd = start[:4096:2].count(0), start[1:4096:2].count(0)
    if max(even, odd) > min(len(start), 4096) // 4 and min(even, odd) * 8 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
