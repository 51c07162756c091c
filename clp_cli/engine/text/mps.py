"""Gathers the data lines of an MPS file in flat arrays, with a number for each name and numeral."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Ints, Stack, ints
from clp_cli.engine.text.entries import Entries
from clp_cli.engine.text.fields import Fields
from clp_cli.engine.text.words import Bytes, Words

# Sections.
OTHER: Final = 0
ROWS: Final = 1
COLUMNS: Final = 2
RHS: Final = 3
RANGES: Final = 4
BOUNDS: Final = 5

# Why `scan` returns.
MORE: Final = 0
END: Final = 1
#: The line may be a heading or a marker. If it is neither, `take` reads it.
UNUSUAL: Final = 2
WRONG_COUNT: Final = 3
UNKNOWN_TYPE: Final = 4
UNKNOWN_ROW: Final = 5
UNKNOWN_COLUMN: Final = 6
REPEATED_ROW: Final = 7
REPEATED_VALUE: Final = 8
SCATTERED_COLUMN: Final = 9
SECOND_SET: Final = 10

#: A bound's kind is its place here. The first `_VALUED` kinds need a value.
BOUND_TYPES = b"UP LO FX LI UI FR MI PL BV SC SI "
_UP: Final = 0
_LO: Final = 1
_FX: Final = 2
_LI: Final = 3
_UI: Final = 4
_VALUED: Final = 5
_FR: Final = 5
_MI: Final = 6
_PL: Final = 7
_BV: Final = 8
_SC: Final = 9
_SI: Final = 10

# In place of a numeral.
UNSAID: Final = -1
ZERO: Final = -2
ONE: Final = -3
MINUS_INFINITY: Final = -4
PLUS_INFINITY: Final = -5

#: The rows of this many entries are looked up together.
_BATCH: Final = 256
_ROW_TYPES = b"NLGE"
_DOLLAR: Final = 36
_APOSTROPHE: Final = 39
_UPPER_CASE: Final = 223


@final
class MpsScanner:
    fields: Fields
    section: int
    #: Whether new columns stand between integer markers.
    is_marked: bool
    #: The field that the latest fault is about.
    culprit: int
    rows: Words
    columns: Words
    coefficients: Words
    #: The numerals of RHS, RANGES and BOUNDS.
    limits: Words
    #: By row: its type's place in "NLGE", and the numerals of its side and range.
    types: Stack
    sides: Stack
    ranges: Stack
    #: By column: whether it is integer, and the numerals of its bounds.
    marks: Stack
    lowers: Stack
    uppers: Stack
    #: The columns with an SC or SI bound.
    semi: Stack
    #: For each bound that was given again: the column, the old numeral and the new one.
    replaced: Stack
    #: For each value on a bound that takes none: the column and the numeral.
    idle_values: Stack
    #: How many columns, which come last, are named only in BOUNDS.
    late_columns: int
    entries: Entries
    _text: Bytes
    _row_types: Bytes
    _bound_types: Bytes
    _sets: Words
    #: By section: its set's name, -1 for none so far, or -2 if a line had none.
    _set_of: Ints
    #: The spans of the latest entries' rows, which are yet to be looked up, and their columns.
    _pending: Stack
    _pending_columns: Stack
    #: By row, the latest column with an entry in it.
    _latest: Stack

    def __init__(self, text: bytes | bytearray, is_fixed: bool) -> None:
        self.fields = Fields(text, is_fixed)
        self.section = OTHER
        self.is_marked = False
        self.culprit = 0
        self.rows = Words(text)
        self.columns = Words(text)
        self.coefficients = Words(text)
        self.limits = Words(text)
        self.types = Stack()
        self.sides = Stack()
        self.ranges = Stack()
        self.marks = Stack()
        self.lowers = Stack()
        self.uppers = Stack()
        self.semi = Stack()
        self.replaced = Stack()
        self.idle_values = Stack()
        self.late_columns = 0
        self._text = text
        self._row_types = _ROW_TYPES
        self._bound_types = BOUND_TYPES
        self._sets = Words(text)
        self._set_of = ints(BOUNDS + 1, -1)
        self.entries = Entries()
        self._pending = Stack()
        self._pending_columns = Stack()
        self._latest = Stack()

    def scan(self, lines: int) -> int:
        """Reads up to that many lines. It stays on one that needs the caller."""
        return self._settled(self._scan(lines))

    def take(self) -> int:
        """Reads the current line as data of the section. Returns MORE, or a fault."""
        return self._settled(self._take())

    def _scan(self, lines: int) -> int:
        fields = self.fields
        for _ in range(lines):
            if not fields.advance():
                return END
            if self.section == OTHER or fields.count < 2 or not fields.is_indented():
                return UNUSUAL
            if self.section == COLUMNS and self._text[fields.starts[1]] == _APOSTROPHE:
                return UNUSUAL
            outcome = self._take()
            if self._pending_columns.size >= _BATCH:
                outcome = self._settled(outcome)
            if outcome != MORE:
                return outcome
        return MORE

    def _settled(self, outcome: int) -> int:
        """Looks up the pending rows. A fault among them comes before the outcome."""
        first = self.entries.rows.size
        count = self._pending_columns.size
        self.rows.find_all(self._pending, self.entries.rows)
        self._pending.size = 0
        self._pending_columns.size = 0
        for entry in range(count):
            row = self.entries.rows.items[first + entry]
            if row < 0 or self._latest.items[row] == self._pending_columns.items[entry]:
                self.fields.return_to(self._pending.items[2 * entry])
                self.culprit = 1 if self.fields.starts[1] == self._pending.items[2 * entry] else 3
                return UNKNOWN_ROW if row < 0 else REPEATED_VALUE
            self._latest.items[row] = self._pending_columns.items[entry]
        return outcome

    def _take(self) -> int:
        self._drop_comment()
        if self.section == ROWS:
            return self._row()
        if self.section == COLUMNS:
            return self._column()
        if self.section == BOUNDS:
            return self._bound()
        return self._limits(self.sides if self.section == RHS else self.ranges)

    def _find(self, words: Words, field: int) -> int:
        self.culprit = field
        return words.find(self.fields.starts[field], self.fields.ends[field])

    def _add(self, words: Words, field: int) -> int:
        self.culprit = field
        return words.add(self.fields.starts[field], self.fields.ends[field])

    def _drop_comment(self) -> None:
        """From the third field on, a `$` starts a comment, unless it starts a known name."""
        for field in range(2, self.fields.count):
            if self._text[self.fields.starts[field]] == _DOLLAR:
                if self.section == BOUNDS and field == 2 and self._find(self.columns, 1) < 0:
                    # The second field is a set's name, so this one is a column's.
                    continue
                names = self.columns if self.section == BOUNDS else self.rows
                if self.section == ROWS or self._find(names, field) < 0:
                    self.fields.count = field
                    return

    def _row(self) -> int:
        if self.fields.count != 2:
            return WRONG_COUNT
        start = self.fields.starts[0]
        kind: int = 0
        while kind < 4 and self._row_types[kind] != self._text[start] & _UPPER_CASE:
            kind += 1
        if kind == 4 or self.fields.ends[0] != start + 1:
            self.culprit = 0
            return UNKNOWN_TYPE
        return self.add_row(kind)

    def add_row(self, kind: int) -> int:
        """Takes the current line's second field for a row of that type."""
        if self._add(self.rows, 1) < self.types.size:
            return REPEATED_ROW
        self.types.push(kind)
        self.sides.push(UNSAID)
        self.ranges.push(UNSAID)
        self._latest.push(-1)
        return MORE

    def _column(self) -> int:
        if self.fields.count != 3 and self.fields.count != 5:
            return WRONG_COUNT
        column = self._add(self.columns, 0)
        if column == self.marks.size:
            self._add_column(1 if self.is_marked else 0)
        elif column != self.marks.size - 1 or (self.marks.items[column] == 1) != self.is_marked:
            return SCATTERED_COLUMN
        for field in range(1, self.fields.count, 2):
            self._pending.push_pair(self.fields.starts[field], self.fields.ends[field])
            self._pending_columns.push(column)
            self.entries.numerals.push(self._add(self.coefficients, field + 1))
        return MORE

    def _add_column(self, mark: int) -> None:
        self.marks.push(mark)
        self.lowers.push(UNSAID)
        self.uppers.push(UNSAID)
        self.entries.starts.push(self.entries.numerals.size)

    def _is_second_set(self, field: int) -> bool:
        name = self._add(self._sets, field)
        if self._set_of[self.section] < 0:
            self._set_of[self.section] = name
        return self._set_of[self.section] != name

    def _limits(self, numerals: Stack) -> int:
        count = self.fields.count
        if count < 2 or count > 5:
            return WRONG_COUNT
        if count % 2 == 1 and self._is_second_set(0):
            return SECOND_SET
        for field in range(count % 2, count, 2):
            row = self._find(self.rows, field)
            if row < 0:
                return UNKNOWN_ROW
            if numerals.items[row] >= 0:
                return REPEATED_VALUE
            numerals.items[row] = self._add(self.limits, field + 1)
        return MORE

    def _bound_kind(self) -> int:
        start = self.fields.starts[0]
        if self.fields.ends[0] == start + 2:
            for at in range(0, len(self._bound_types), 3):
                if (
                    self._bound_types[at] == self._text[start] & _UPPER_CASE
                    and self._bound_types[at + 1] == self._text[start + 1] & _UPPER_CASE
                ):
                    return at // 3
        return -1

    def _names_set(self, kind: int) -> bool:
        """Three fields are a set and a column, or a column and a value."""
        if self.fields.count != 3:
            return self.fields.count == 4
        if self._find(self.columns, 1) < 0:
            return kind >= _VALUED or self._find(self.columns, 2) >= 0
        return kind >= _VALUED and self._set_of[BOUNDS] != -2 and self._find(self.columns, 2) >= 0

    def _bound(self) -> int:
        count = self.fields.count
        kind = self._bound_kind()
        if kind < 0:
            self.culprit = 0
            return UNKNOWN_TYPE
        field: int = 2 if self._names_set(kind) else 1
        if count > 4 or count <= field or (kind < _VALUED and count == field + 1):
            return WRONG_COUNT
        if field == 2 and self._is_second_set(1):
            return SECOND_SET
        if self._set_of[BOUNDS] == -1:
            self._set_of[BOUNDS] = -2
        column = self._find(self.columns, field)
        if column < 0:
            # In the fixed form, a set and a column with one blank between them would pass for one.
            if self.fields.is_fixed or self.marks.size == 0:
                return UNKNOWN_COLUMN
            column = self._add(self.columns, field)
            self._add_column(0)
            self.late_columns += 1
        numeral: int = self._add(self.limits, field + 1) if count > field + 1 else UNSAID
        if numeral != UNSAID and _FR <= kind <= _BV:
            self.idle_values.push_pair(column, numeral)
        self._apply(kind, column, numeral)
        return MORE

    def _apply(self, kind: int, column: int, numeral: int) -> None:
        if kind == _LI or kind == _UI or kind == _BV or kind == _SI:
            self.marks.items[column] = 1
        if kind == _SC or kind == _SI:
            self.semi.push(column)
            self._set(self.uppers, column, PLUS_INFINITY if numeral == UNSAID else numeral)
        if kind == _LO or kind == _LI or kind == _FX:
            self._set(self.lowers, column, numeral)
        if kind == _UP or kind == _UI or kind == _FX:
            self._set(self.uppers, column, numeral)
        if kind == _FR or kind == _MI or kind == _BV:
            self._set(self.lowers, column, ZERO if kind == _BV else MINUS_INFINITY)
        if kind == _FR or kind == _PL or kind == _BV:
            self._set(self.uppers, column, ONE if kind == _BV else PLUS_INFINITY)

    def _set(self, numerals: Stack, column: int, numeral: int) -> None:
        if numerals.items[column] != UNSAID:
            self.replaced.push(column)
            self.replaced.push_pair(numerals.items[column], numeral)
        numerals.items[column] = numeral
