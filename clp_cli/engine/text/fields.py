"""Cuts the lines of an MPS file into fields: at blanks, or by the fixed form's columns."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.text.words import Bytes

#: No line may have this many fields, so further ones are not told apart.
_MOST_FIELDS: Final = 8
_LINE_FEED: Final = 10
_RETURN: Final = 13
_BLANK: Final = 32
_DOLLAR: Final = 36
_STAR: Final = 42
_FIXED_FIELDS: Final = 6
_FIXED_WIDTH: Final = 62


def _field_start(field: int) -> int:
    """The fixed form's fields are in columns 2-3, 5-12, 15-22, 25-36, 40-47 and 50-61."""
    if field < 4:
        return 1 if field == 0 else 10 * field - 6
    return 10 * field - 1


def _field_end(field: int) -> int:
    return _field_start(field) + (2 if field == 0 else 12 if field == 3 or field == 5 else 8)


@final
class Fields:
    """The current line starts at `line`. Its field `n` is `text[starts[n] : ends[n]]`."""

    line: int
    next_line: int
    count: int
    starts: Ints
    ends: Ints
    #: Whether a line that keeps to the fixed form's columns is cut by them.
    is_fixed: bool
    #: Whether a line so far had two words that start in one field of the fixed form.
    is_crowded: bool
    _text: Bytes
    #: By column, the fixed form's field, or -1.
    _field_at: Ints

    def __init__(self, text: bytes | bytearray, is_fixed: bool) -> None:
        self.line = 0
        self.next_line = 0
        self.count = 0
        self.starts = ints(_MOST_FIELDS, 0)
        self.ends = ints(_MOST_FIELDS, 0)
        self.is_fixed = is_fixed
        self.is_crowded = False
        self._text = text
        self._field_at = ints(_FIXED_WIDTH, -1)
        for field in range(_FIXED_FIELDS):
            for column in range(_field_start(field), _field_end(field)):
                self._field_at[column] = field

    def advance(self) -> bool:
        """Moves to the next line that is neither blank nor a comment, if there is one."""
        while self.next_line < len(self._text):
            self.line = self.next_line
            self._split()
            if self.count > 0 and self._text[self.line] != _STAR:
                if self.is_indented():
                    self._look_at_columns()
                return True
        return False

    def return_to(self, at: int) -> None:
        """Moves to the line that holds an offset, and so to one that was read before."""
        while at > 0 and self._text[at - 1] != _LINE_FEED and self._text[at - 1] != _RETURN:
            at -= 1
        self.next_line = at
        self.advance()

    def is_indented(self) -> bool:
        return self.starts[0] > self.line

    def survey(self, lines: int) -> bool:
        """Passes over some lines, and says whether those of data keep to the fixed columns."""
        while lines > 0 and self.advance():
            lines -= 1
            if self.is_indented() and self.count > 1 and not self._fits():
                return False
        return True

    def _look_at_columns(self) -> None:
        if self.is_fixed:
            if self._fits():
                self._split_fixed()
        elif not self.is_crowded:
            for field in range(1, self.count):
                fixed = self._fixed_field(field)
                if fixed >= 0 and fixed == self._fixed_field(field - 1):
                    self.is_crowded = True

    def _split(self) -> None:
        at = self.line
        size: int = len(self._text)
        count: int = 0
        while at < size and self._text[at] != _LINE_FEED and self._text[at] != _RETURN:
            if self._text[at] <= _BLANK:
                at += 1
                continue
            if count < _MOST_FIELDS:
                self.starts[count] = at
                count += 1
            while at < size and self._text[at] > _BLANK:
                at += 1
            self.ends[count - 1] = at
        self.count = count
        self.next_line = at + 1

    def _fixed_field(self, field: int) -> int:
        return self._field_at[min(self.starts[field] - self.line, _FIXED_WIDTH - 1)]

    def _data_end(self) -> int:
        """The end of the line, or the `$` that starts a comment in the third or fifth field."""
        for field in range(2, 5, 2):
            at = self.line + _field_start(field)
            if at < self.next_line - 1 and self._text[at] == _DOLLAR:
                return at
        return self.next_line - 1

    def _fits(self) -> bool:
        """Whether the gaps between the fields are blank. A last number may run over its field."""
        end = self._data_end()
        for field in range(1, _FIXED_FIELDS):
            first = self.line + _field_end(field - 1)
            for at in range(first, min(end, self.line + _field_start(field))):
                if self._text[at] > _BLANK and not (field == 4 and self._ends_line(first - 1)):
                    return False
        return True

    def _ends_line(self, at: int) -> bool:
        return self.starts[self.count - 1] <= at < self.ends[self.count - 1]

    def _split_fixed(self) -> None:
        last = min(self._data_end(), self.ends[self.count - 1])
        runs_over = self._ends_line(self.line + _field_end(3) - 1)
        self.count = 0
        for field in range(4 if runs_over else _FIXED_FIELDS):
            start = self.line + _field_start(field)
            end = min(last, self.line + _field_end(field))
            if field == _FIXED_FIELDS - 1 or (field == 3 and runs_over):
                end = last
            while start < end and self._text[start] <= _BLANK:
                start += 1
            while start < end and self._text[end - 1] <= _BLANK:
                end -= 1
            if start < end:
                self.starts[self.count] = start
                self.ends[self.count] = end
                self.count += 1
