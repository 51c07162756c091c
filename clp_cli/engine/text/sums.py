"""Reads the plain rows of LINCON statements: sums of `number * name`, compared once.

It reports no errors. It declines whatever else it meets, and the general parser reads that row.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Final, final

from clp_cli.engine.arrays import Stack
from clp_cli.engine.text.words import Bytes, Words

#: A relation is its place here. The first four are mirrored by flipping the lowest bit.
RELATIONS = ("<=", ">=", "<", ">", "=", "<>")
_RELATION_WORDS = b"LEGELTGTEQNE"
_MIRRORED: Final = 4
_UNEQUAL: Final = 5
_LONGEST_NAME: Final = 256
_UPPER_CASE: Final = 223

_STAR: Final = 42
_PLUS: Final = 43
_COMMA: Final = 44
_MINUS: Final = 45
_POINT: Final = 46
_COLON: Final = 58
_SEMICOLON: Final = 59
_LESS: Final = 60
_EQUALS: Final = 61
_GREATER: Final = 62
_UNKNOWN: Final = 63
_LETTER_E: Final = 69
_UNDERSCORE: Final = 95
#: What stands past the end of the statement.
_NOTHING: Final = -1


def _is_digit(byte: int) -> bool:
    return 48 <= byte <= 57


def _is_letter(byte: int) -> bool:
    return 65 <= byte <= 90 or 97 <= byte <= 122 or byte == _UNDERSCORE


def _is_blank(byte: int) -> bool:
    return byte == 32 or 9 <= byte <= 13


@final
class SumScanner:
    """Each row that it reads adds an item to each of the public lists."""

    offsets: list[int]
    labels: list[str]
    variables: list[tuple[int, ...]]
    coefficients: list[tuple[Any, ...]]
    relations: list[str]
    sides: list[Any]
    #: Where reading stopped: at the start of a row, or at the end of the statement.
    at: int
    #: Whether the general parser is to read the row there.
    has_declined: bool
    _source: str
    _text: Bytes
    _relation_words: Bytes
    _end: int
    #: These give the meaning of a word at its first use, or None to have its rows declined.
    _variable_of: Callable[[str], int | None]
    _number_of: Callable[[str, int], Any]
    _names: Words
    _numerals: Words
    #: By name, its variable, as an object for the rows to share and as a number or -1.
    _objects: list[Any]
    _indexes: Stack
    #: By numeral: its value and that negated; and whether it is 0 (0), another number (1) or -1.
    _values: list[Any]
    _kinds: Stack
    #: By variable, the latest row that has it.
    _latest: Stack
    _row: int
    #: The row's terms: a name, and twice a numeral plus 1 if it is negated.
    _terms: Stack
    _variable_count: int
    #: The constant of the latest sum, coded as a term's coefficient, or -1.
    _constant: int

    def __init__(
        self,
        source: str,
        variable_of: Callable[[str], int | None],
        number_of: Callable[[str, int], Any],
    ) -> None:
        # Each other character becomes one `?`, so offsets stay. The 1 is numeral 0.
        text = source.encode("ascii", "replace") + b"1"
        self.clear()
        self.at = 0
        self.has_declined = False
        self._source = source
        self._text = text
        self._relation_words = _RELATION_WORDS
        self._end = 0
        self._variable_of = variable_of
        self._number_of = number_of
        self._names = Words(text)
        self._numerals = Words(text)
        self._numerals.add(len(source), len(text))
        self._objects = []
        self._indexes = Stack()
        self._values = [1, -1]
        self._kinds = Stack()
        self._kinds.push(1)
        self._latest = Stack()
        self._row = 0
        self._terms = Stack()
        self._variable_count = 0
        self._constant = -1

    def clear(self) -> None:
        self.offsets = []
        self.labels = []
        self.variables = []
        self.coefficients = []
        self.relations = []
        self.sides = []

    def read_rows(self, start: int, end: int, length: int) -> bool:
        """Reads rows over about `length` characters. Returns whether it came to `end`."""
        self.at = start
        self._end = end
        self.has_declined = False
        while self.at - start < length:
            first = self.at
            if not self._comparison():
                self.at = first
                self.has_declined = True
                return False
            if self._next() == _COMMA:
                self.at += 1
            if self._next() == _NOTHING:
                return True
            if self._next() == _SEMICOLON:
                self.at = self.next_body(self.at, end)
        return False

    def next_body(self, semicolon: int, end: int) -> int:
        """In a run of statements, the offset after the keyword that follows a semicolon."""
        self.at = semicolon + 1
        self._end = end
        self._next()
        return self._name_end(self.at)

    def read_sum(self, start: int, end: int) -> bool:
        """Reads a statement that is one sum, as the row `sum = 0`."""
        self.at = start
        self._end = end
        self._begin_row()
        if not self._sum(0) or self._next() != _NOTHING:
            return False
        self._keep(start, "", _MIRRORED, 0)
        self.sides.append(0 if self._constant < 0 else self._values[self._constant ^ 1])
        return True

    def _byte(self, at: int) -> int:
        if at < self._end:
            return self._text[at]
        return _NOTHING

    def _next(self) -> int:
        """Skips blanks."""
        while _is_blank(self._byte(self.at)):
            self.at += 1
        return self._byte(self.at)

    def _name_end(self, at: int) -> int:
        while _is_letter(self._byte(at)) or _is_digit(self._byte(at)):
            at += 1
        return at

    def _digits_end(self, at: int) -> int:
        while _is_digit(self._byte(at)):
            at += 1
        return at

    def _begin_row(self) -> None:
        self._row += 1
        self._terms.size = 0
        self._variable_count = 0

    def _comparison(self) -> bool:
        self._begin_row()
        label = ""
        is_named = _is_letter(self._next())
        first = self.at
        if is_named:
            end = self._name_end(first)
            self.at = end
            if self._next() == _COLON and end - first <= _LONGEST_NAME:
                label = self._source[first:end]
                self.at += 1
            else:
                self.at = first
        if not self._sum(0):
            return False
        left = self._constant
        has_left = self._variable_count > 0
        relation = self._relation()
        if relation < 0 or not self._sum(1):
            return False
        if self._next() != _COMMA and self._next() != _SEMICOLON and self._next() != _NOTHING:
            return False
        flip: int = 0 if has_left or self._variable_count == 0 else 1
        self._keep(first, label, relation ^ flip if relation < _MIRRORED else relation, flip)
        side = 0 if self._constant < 0 else self._values[self._constant ^ flip ^ 1]
        self.sides.append(side if left < 0 else side - self._values[left ^ flip])
        return True

    def _keep(self, offset: int, label: str, relation: int, flip: int) -> None:
        variables = []
        coefficients = []
        for term in range(0, self._terms.size, 2):
            variables.append(self._objects[self._terms.items[term]])
            coefficients.append(self._values[self._terms.items[term + 1] ^ flip])
        self.offsets.append(offset)
        self.labels.append(label)
        self.variables.append(tuple(variables))
        self.coefficients.append(tuple(coefficients))
        self.relations.append(RELATIONS[relation])

    def _relation(self) -> int:
        first = self._next()
        second = self._byte(self.at + 1)
        if _is_letter(first) and self._name_end(self.at) == self.at + 2 and _is_letter(second):
            self.at += 2
            for relation in range(_UNEQUAL + 1):
                if (
                    self._relation_words[2 * relation] == first & _UPPER_CASE
                    and self._relation_words[2 * relation + 1] == second & _UPPER_CASE
                ):
                    return relation
            return -1
        if first < _LESS or first > _GREATER:
            return -1
        self.at += 1
        if first == _LESS and second == _GREATER:
            self.at += 1
            return _UNEQUAL
        if first == _EQUALS:
            return _MIRRORED
        if second == _EQUALS:
            self.at += 1
        return (0 if second == _EQUALS else 2) + (1 if first == _GREATER else 0)

    def _sum(self, negated: int) -> bool:
        self._constant = -1
        while self._term(negated):
            if self._next() != _PLUS and self._next() != _MINUS:
                return True
        return False

    def _term(self, negated: int) -> bool:
        while self._next() == _PLUS or self._next() == _MINUS:
            if self._next() == _MINUS:
                negated ^= 1
            self.at += 1
        name: int = -1
        numeral: int = 0
        is_name_first = _is_letter(self._next())
        if is_name_first:
            name = self._name()
        else:
            numeral = self._numeral()
        if numeral < 0 or (is_name_first and name < 0):
            return False
        if self._next() == _STAR:
            self.at += 1
            self._next()
            if is_name_first:
                numeral = self._numeral()
            else:
                name = self._name()
            if name < 0 or numeral < 0:
                return False
        if name < 0:
            is_first = self._constant < 0
            self._constant = 2 * numeral + negated
            return is_first
        variable = self._indexes.items[name]
        if self._latest.items[variable] == self._row:
            return False
        self._latest.items[variable] = self._row
        self._variable_count += 1
        if self._kinds.items[numeral] != 0:
            self._terms.push_pair(name, 2 * numeral + negated)
        return True

    def _name(self) -> int:
        start = self.at
        self.at = self._name_end(start)
        if not _is_letter(self._byte(start)) or self.at - start > _LONGEST_NAME:
            return -1
        # The name may go on in letters outside ASCII.
        if self._byte(self.at) == _UNKNOWN:
            return -1
        name = self._names.add(start, self.at)
        if name == self._indexes.size:
            found = self._variable_of(self._source[start : self.at])
            variable: int = -1 if found is None else found
            self._objects.append(found)
            self._indexes.push(variable)
            while self._latest.size <= variable:
                self._latest.push(0)
        return name if self._indexes.items[name] >= 0 else -1

    def _numeral(self) -> int:
        start = self.at
        end = self._digits_end(start)
        has_point = self._byte(end) == _POINT
        if has_point:
            end = self._digits_end(end + 1)
        if end - start == (1 if has_point else 0):
            return -1
        if self._byte(end) & _UPPER_CASE == _LETTER_E:
            is_signed = self._byte(end + 1) == _PLUS or self._byte(end + 1) == _MINUS
            digits: int = end + (2 if is_signed else 1)
            if _is_digit(self._byte(digits)):
                end = self._digits_end(digits)
        if _is_letter(self._byte(end)) or self._byte(end) == _UNKNOWN:
            return -1
        self.at = end
        numeral = self._numerals.add(start, end)
        if numeral == self._kinds.size:
            value = self._number_of(self._source[start:end], start)
            self._values.append(value)
            self._values.append(None if value is None else -value)
            self._kinds.push(-1 if value is None else 1 if value else 0)
        return numeral if self._kinds.items[numeral] >= 0 else -1
