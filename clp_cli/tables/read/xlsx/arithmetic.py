"""Works out the plainest formulas, to check their stored results. No value is taken from here."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import groupby
from math import fsum, isfinite
from operator import attrgetter

from clp_cli.base.errors import DataError
from clp_cli.tables.read.xlsx.book import Book
from clp_cli.tables.read.xlsx.sheet import Formula, Sheet
from clp_cli.tables.sheet_text import column_position
from clp_cli.tables.table import Row

_REFERENCE = re.compile(r"(\$?)([A-Z]{1,3})(\$?)([0-9]{1,7})")
_TOKEN = re.compile(
    r"'(?:[^']|'')+'!|\w[\w.]{0,30}!|[A-Z]+\(|\$?[A-Z]{1,3}\$?[0-9]+|[0-9.]+(?:E[-+]?[0-9]+)?|\S"
)
_FUNCTIONS: dict[str, Callable[[list[float]], float]] = {
    "SUM(": fsum,
    "MIN(": min,
    "MAX(": max,
    "AVERAGE(": lambda values: fsum(values) / len(values),
}
_LONGEST_FORMULA = 8_192
#: Running totals visit a number of cells that is quadratic in the sheet's size.
_MOST_VISITS = 5_000_000
#: As shares of a formula's largest number: a gap that is only rounding, and one that cannot be.
_SAME, _DIFFERENT = 1e-11, 1e-6


@lru_cache(1 << 10)
def _tokens(text: str) -> tuple[str, ...]:
    return (*_TOKEN.findall(text.upper().removeprefix("=")), "")


def _place(token: str, formula: Formula) -> tuple[int, int]:
    found = _REFERENCE.fullmatch(token)
    if not found:
        raise ValueError(token)
    down, across = formula.shift
    row, column = int(found[4]), column_position(found[2])
    return row if found[3] else row + down, column if found[1] else column + across


def sums_up_its_row(formula: Formula) -> bool:
    """Whether it draws on several cells beside it, as a total does."""
    if "!" in formula.text or len(formula.text) > _LONGEST_FORMULA:
        return False
    places = {_place(it, formula) for it in _tokens(formula.text) if _REFERENCE.fullmatch(it)}
    return sum(number == formula.number for number, _ in places) > 1


def _constants(sheet: Sheet) -> dict[int, Row]:
    """Another sheet's formulas are not checked, so they become text, which proves nothing."""
    rows = dict(sheet.rows)
    for number, formulas in groupby(sheet.formulas, attrgetter("number")):
        row = rows.get(number) or Row(number, (), ())
        cells = dict(zip(row.positions, row.cells, strict=True))
        cells.update((formula.position, "=") for formula in formulas)
        positions = sorted(cells)
        rows[number] = Row(number, positions, [cells[at] for at in positions])
    return rows


class Calculator:
    """Knows numbers, cells, `+ - * / %`, brackets, SUM, MIN, MAX and AVERAGE."""

    _formula: Formula

    def __init__(self, book: Book, sheet: Sheet, poll: Callable[[], None]) -> None:
        self._book = book
        #: The rows of each sheet, by what a formula puts before its cells.
        self._sheets: dict[str, Mapping[int, Row] | None] = {"": sheet.rows}
        self._poll = poll
        self._visits = 0
        #: The tokens that are left, last first.
        self._left: list[str] = []
        self._largest = 0.0

    def agrees(self, formula: Formula) -> bool | None:
        """Whether the stored result follows from the stored cells; None if that is not known."""
        if not formula.result or len(formula.text) > _LONGEST_FORMULA:
            return None
        self._formula, self._largest = formula, 0.0
        self._left = list(reversed(_tokens(formula.text)))
        try:
            value, stored = self._sum(), float(formula.result)
        except (ValueError, ArithmeticError, IndexError, RecursionError):
            return None
        if self._left != [""] or not isfinite(value):
            return None
        gap, scale = abs(value - stored), max(self._largest, abs(value))
        return True if gap <= scale * _SAME else False if gap > scale * _DIFFERENT else None

    def _take(self, *tokens: str) -> str:
        return self._left.pop() if self._left[-1] in tokens else ""

    def _sum(self) -> float:
        value = self._product()
        while sign := self._take("+", "-"):
            term = self._product()
            self._largest = max(self._largest, abs(value), abs(term))
            value += term if sign == "+" else -term
        return value

    def _product(self) -> float:
        value = self._factor()
        while sign := self._take("*", "/"):
            value = value * self._factor() if sign == "*" else value / self._factor()
        return value

    def _factor(self) -> float:
        if self._is_area(":"):
            raise ValueError("several cells")
        if self._is_area():
            return sum(self._area()) / (100 if self._take("%") else 1)
        token = self._left.pop()
        if token in ("+", "-"):
            return self._factor() * (-1 if token == "-" else 1)
        if token == "(" or token in _FUNCTIONS:
            value = self._sum() if token == "(" else _FUNCTIONS[token](self._arguments())
            if not self._take(")"):
                raise ValueError(token)
        else:
            value = float(token)
        return value / 100 if self._take("%") else value

    def _arguments(self) -> list[float]:
        values: list[float] = []
        while True:
            if self._is_area(":", ",", ")"):
                values += self._area()
            else:
                values.append(self._sum())
            if not self._take(","):
                self._largest = max(self._largest, max(map(abs, values), default=0))
                return values

    def _is_area(self, *followers: str) -> bool:
        """Whether a cell comes next, and after it one of these tokens, if any are given."""
        at = -2 if self._left[-1].endswith("!") else -1
        is_cell = _REFERENCE.fullmatch(self._left[at]) is not None
        return is_cell and (not followers or self._left[at - 1] in followers)

    def _rows_of(self, prefix: str) -> Mapping[int, Row]:
        if prefix not in self._sheets:
            self._sheets[prefix] = None
            title = prefix[1:-2].replace("''", "'") if prefix[0] == "'" else prefix[:-1]
            for entry in self._book.sheets:
                if entry.title.upper() == title:
                    with suppress(DataError):
                        self._sheets[prefix] = _constants(Sheet(self._book, entry, title))
        if (rows := self._sheets[prefix]) is None:
            raise ValueError(prefix)
        return rows

    def _area(self) -> list[float]:
        """The filled cells between two corners. Text may stand for a date, so it ends the check."""
        rows = self._rows_of(self._left.pop() if self._left[-1].endswith("!") else "")
        first = self._left.pop()
        last = self._left.pop() if self._take(":") else first
        corners = _place(first, self._formula), _place(last, self._formula)
        (top, bottom), (left, right) = map(sorted, zip(*corners, strict=True))
        values: list[float] = []
        for number in range(top, bottom + 1):
            if number % 1024 == 0:
                self._poll()
            row = rows.get(number) or Row(number, (), ())
            cells = row.cells[bisect_left(row.positions, left) : bisect_right(row.positions, right)]
            self._visits += 1 + len(cells)
            if self._visits > _MOST_VISITS or any(isinstance(cell, str) for cell in cells):
                raise ValueError(first)
            values += (float(cell or 0) for cell in cells)
        return values
