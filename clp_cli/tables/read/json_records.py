"""Reads JSON: a list of objects as --out writes it, or the document that --format json prints."""

import codecs
import json
import re
from collections.abc import Iterator
from itertools import chain
from sys import intern
from typing import Any

from clp_cli.base.errors import DataError
from clp_cli.base.limits import MAX_LINE_LENGTH
from clp_cli.base.text import quoted
from clp_cli.tables.read.build import build_table, check_size, column_name
from clp_cli.tables.table import Cell, Column, EmptyTable, ReadOptions, Row, Table

_BLANKS = re.compile(r"[ \t\r\n]*")
#: A token this near the end of the text at hand may go on in the next block.
_MARGIN = 16


def read_json(name: str, blocks: Iterator[bytes], options: ReadOptions) -> Table:
    positions: dict[str, int] = {}
    rows = []
    count = 0
    for number, record in enumerate(_Document(name, blocks, options).records(), 1):
        options.poll()
        count += len(record)
        check_size(name, columns=max(len(positions), len(record)), rows=number, cells=count)
        cells = {positions.setdefault(key, len(positions)): record[key] for key in record}
        # Python writes a missing value as NaN, which is not equal to itself.
        filled = sorted(at for at, cell in cells.items() if cell is not None and cell == cell)
        rows.append(Row(number, filled, [_cell(cells[at]) for at in filled]))
    if not positions:
        raise EmptyTable(f"{name} holds no rows.")
    return build_table(Table(name, [Column(column_name(key)) for key in positions], rows), options)


class _Document:
    """Decodes a record at a time, since a whole document takes thirty times its size."""

    def __init__(self, name: str, blocks: Iterator[bytes], options: ReadOptions) -> None:
        first = next(blocks, b"")
        self._name = name
        self._poll = options.poll
        self._pieces = codecs.iterdecode(chain([first], blocks), json.detect_encoding(first))
        # An integer stays text, which holds it to the limit on digits.
        self._decoder = json.JSONDecoder(object_pairs_hook=_unique, parse_int=intern)
        self._text, self._at, self._lines_before = "", 0, 0

    def records(self) -> Iterator[dict[str, Any]]:
        try:
            yield from self._solutions() if self._next() == "{" else self._list()
            if self._next():
                raise ValueError("more follows the end of the document")
        except (ValueError, RecursionError) as error:
            why, at = str(error), self._at
            if isinstance(error, json.JSONDecodeError):
                why, at = error.msg.removesuffix(" at").removesuffix(" starting"), error.pos
            line = self._lines_before + self._text.count("\n", 0, at) + 1
            found = quoted(self._text[at : at + 20]) if at < len(self._text) else "its end"
            raise DataError(
                f"{self._name} is not valid JSON: {why}, in line {line} at {found}."
            ) from None

    def _solutions(self) -> Iterator[dict[str, Any]]:
        found = False
        for _ in self._members("}"):
            key = self._value()
            self._expect(":")
            if key != "solutions":
                self._value()
            elif found:
                raise ValueError("an object has the same name twice")
            else:
                found = True
                yield from self._list()
        if not found:
            raise self._wrong_shape()

    def _list(self) -> Iterator[dict[str, Any]]:
        if self._next() != "[":
            self._value()
            raise self._wrong_shape()
        for _ in self._members("]"):
            if self._next() == "[" or not isinstance(record := self._value(), dict):
                raise self._wrong_shape()
            yield record

    def _members(self, closing: str) -> Iterator[None]:
        """Stops before each member of the list or object that opens here."""
        self._at += 1
        if self._next() != closing:
            yield
            while self._next() == ",":
                self._at += 1
                yield
        self._expect(closing)

    def _expect(self, mark: str) -> None:
        if self._next() != mark:
            raise ValueError(f"Expecting '{mark}'")
        self._at += 1

    def _next(self) -> str:
        """The next character that is no blank; none at the end."""
        while True:
            if blanks := _BLANKS.match(self._text, self._at):
                self._at = blanks.end()
            if self._at < len(self._text) or not self._read_on():
                return self._text[self._at : self._at + 1]

    def _value(self) -> object:
        self._next()
        while True:
            try:
                value, end = self._decoder.raw_decode(self._text, self._at)
            except json.JSONDecodeError as error:
                is_open = error.pos + _MARGIN > len(self._text) or "Unterminated" in error.msg
                if not (is_open and self._read_on()):
                    raise
            else:
                if end + _MARGIN <= len(self._text) or not self._read_on():
                    self._at = end
                    return value

    def _read_on(self) -> bool:
        """Doubles the unread text, so that a long record is not decoded too often."""
        unread = len(self._text) - self._at
        if unread > MAX_LINE_LENGTH:
            raise DataError(
                f"{self._name} has a row longer than {MAX_LINE_LENGTH:,} characters, which is the "
                "limit."
            )
        pieces, length = [], 0
        for piece in self._pieces:
            self._poll()
            pieces.append(piece)
            length += len(piece)
            if length > min(unread, MAX_LINE_LENGTH - unread):
                break
        if pieces:
            self._lines_before += self._text.count("\n", 0, self._at)
            self._text, self._at = "".join([self._text[self._at :], *pieces]), 0
        return bool(pieces)

    def _wrong_shape(self) -> DataError:
        return DataError(
            f"{self._name} must hold a list of objects, one for each row, as pandas writes with "
            "orient='records'."
        )


def _unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
    record = dict(pairs)
    if len(record) < len(pairs):
        raise ValueError("an object has the same name twice")
    return record


def _cell(value: object) -> Cell:
    return value if isinstance(value, float | str) else json.dumps(value)
