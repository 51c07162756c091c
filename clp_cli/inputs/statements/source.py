"""Statement text, and the way from an offset in it back to what the user wrote."""

import unicodedata
from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, repeat
from typing import NamedTuple

from clp_cli.base.errors import SemanticError, StatementError

#: The line is known at every so many characters, and counted from there.
_BLOCK = 256

#: How many characters of a long line are shown on each side of the caret.
_CONTEXT = 50


class Location(NamedTuple):
    file: str
    line: int
    #: An index into `text`.
    column: int
    #: The line, or of a long one a little more than is shown above the caret.
    text: str
    #: For generated text, one line about each macro call that led here, innermost first.
    callers: tuple[str, ...] = ()

    @property
    def place(self) -> str:
        return f"{self.file}, line {self.line}"

    def describe(self, message: str) -> str:
        """The place and the message, then the line with a caret under the column."""
        first, last = max(0, self.column - _CONTEXT), self.column + _CONTEXT
        before = ("..." if first > 0 else "") + _printable(self.text[first : self.column])
        after = _printable(self.text[self.column : last]) + ("..." if last < len(self.text) else "")
        before = before.lstrip()
        lines = [(before + after).rstrip(), " " * _width(before) + "^", *self.callers]
        return "\n  ".join([f"{self.place}: {message}", *lines])


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def _width(text: str) -> int:
    """Terminal cells: East Asian characters take two, combining marks none."""
    return sum(
        1 + (unicodedata.east_asian_width(character) in "WF")
        for character in text
        if not unicodedata.combining(character)
    )


class Source:
    """Text to parse. A subclass for generated text overrides `locate` and `stretch_end`."""

    def __init__(self, text: str, name: str) -> None:
        self.text = text
        self.name = name

    @cached_property
    def _plain(self) -> str:
        """The text, at the same offsets, with a line feed alone at the end of each line."""
        text = self.text
        return text.replace("\r\n", " \n").replace("\r", "\n") if "\r" in text else text

    @cached_property
    def _block_lines(self) -> list[int]:
        starts = range(0, len(self.text), _BLOCK)
        counts = (self._plain.count("\n", start, start + _BLOCK) for start in starts)
        return list(accumulate(counts, initial=1))

    def line_of(self, offset: int) -> int:
        """Its line in this very text, from 1."""
        block = offset // _BLOCK
        return self._block_lines[block] + self._plain.count("\n", block * _BLOCK, offset)

    def locate(self, offset: int) -> Location:
        """Called once per constraint, so its cost must not grow with the text or the line."""
        before = self._plain[max(0, offset - _CONTEXT - 1) : offset].rpartition("\n")[2]
        after = self._plain[offset : offset + _CONTEXT + 1].partition("\n")[0]
        return Location(self.name, self.line_of(offset), len(before), before + after)

    def stretch_end(self, offset: int) -> int:
        """From the offset up to here, each line of the text is the next line of one file."""
        return len(self.text)

    def places(self, offsets: Sequence[int]) -> list[str]:
        """The place of each of some rising offsets, sooner than `locate` would give them."""
        found: list[str] = []
        while (first := len(found)) < len(offsets):
            file, line, *_ = self.locate(offsets[first])
            last = bisect_left(offsets, self.stretch_end(offsets[first]), first + 1)
            steps = map(
                self._plain.count, repeat("\n"), offsets[first:last], offsets[first + 1 : last]
            )
            found += [f"{file}, line {number}" for number in accumulate(steps, initial=line)]
        return found

    def syntax_error(self, offset: int, message: str) -> StatementError:
        return StatementError(self.locate(offset).describe(message))

    def semantic_error(self, offset: int, message: str) -> SemanticError:
        return SemanticError(self.locate(offset).describe(message))


class Statement(NamedTuple):
    """One statement, found but not yet parsed."""

    #: In upper case, with any alias resolved.
    keyword: str
    source: Source
    #: Offsets of the keyword, of the text after it, and of the closing semicolon.
    start: int
    body: int
    end: int
    #: Whether it stands for a whole run of LINCON statements, and `end` is that of the last.
    is_run: bool = False
