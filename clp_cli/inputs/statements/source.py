"""Statement text, and the way from an offset in it back to what the user wrote."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from clp_cli.base.errors import SemanticError, StatementError

#: Called every few milliseconds of work. It raises to end the run.
Poll = Callable[[], None]

_LINE_END = re.compile(r"\r\n|[\r\n]")

#: How many characters of a long line are shown on each side of the caret.
_CONTEXT = 50


def never_stop() -> None:
    """The `Poll` of a run without a deadline."""


class Location(NamedTuple):
    file: str
    line: int
    #: An index into `text`.
    column: int
    #: The whole line, as it is shown above the caret.
    text: str
    #: For generated text, one line about each macro call that led here, innermost first.
    callers: tuple[str, ...] = ()

    @property
    def place(self) -> str:
        return f"{self.file}, line {self.line}"

    def describe(self, message: str) -> str:
        """The place and the message, then the line with a caret under the column."""
        first, last = max(0, self.column - _CONTEXT), self.column + _CONTEXT
        before = "..." * (first > 0) + _printable(self.text[first : self.column])
        after = _printable(self.text[self.column : last]) + "..." * (last < len(self.text))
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
    """Text to parse. A subclass for generated text overrides `locate`."""

    def __init__(self, text: str, name: str) -> None:
        self.text = text
        self.name = name

    @cached_property
    def _lines(self) -> tuple[list[int], list[str]]:
        starts = [0, *(end.end() for end in _LINE_END.finditer(self.text))]
        return starts, _LINE_END.split(self.text)

    def locate(self, offset: int) -> Location:
        """Called once per constraint, so its cost must not grow with the text or the line."""
        starts, lines = self._lines
        index = bisect_right(starts, offset) - 1
        return Location(self.name, index + 1, offset - starts[index], lines[index])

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
