"""Gives the sections of an MPS file their meaning: rows, bounds and an objective."""

import re
from array import array
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from itertools import compress, count, repeat
from operator import getitem
from typing import Any

from clp_cli.base.deadline import polling
from clp_cli.base.errors import DataError
from clp_cli.base.numerals import Infinite, Number, format_number
from clp_cli.base.text import counted, listed, printable, quoted
from clp_cli.engine.text.entries import Entries, meanings_of
from clp_cli.engine.text.mps import UNSAID, MpsScanner
from clp_cli.engine.text.words import Words
from clp_cli.inputs.bulk import records
from clp_cli.inputs.model_files.draft import ABOVE_ALL, BELOW_ALL, Draft, rows_between
from clp_cli.inputs.model_files.mps_sections import Sections, read_sections
from clp_cli.inputs.model_files.numerals import Numerals
from clp_cli.inputs.model_files.text import Text
from clp_cli.model import Linear, Model, Objective, Origin, Relation
from clp_cli.tables.table import ReadOptions

_FREE, _AT_MOST, _AT_LEAST, _EQUAL = range(4)
_RELATIONS: dict[int, Relation] = {_AT_MOST: "<=", _AT_LEAST: ">=", _EQUAL: "="}
#: A line of OR-Tools' opening comment.
_ALL_INTEGER = re.compile(rb"(?:\*.*\n)*?\* +Continuous +: 0\s")
_ITEMS_PER_POLL = 2048
_ENTRIES_PER_POLL = 1 << 16


def read_mps(text: Text, options: ReadOptions) -> Model:
    reader = _Reader(read_sections(text, options), text, options)
    # The text is too large to keep beside the model.
    text.data.clear()
    return reader.model()


def _where(items: Iterable[Any], test: Callable[[Any], bool]) -> list[int]:
    return list(compress(count(), map(test, items)))


class _Reader:
    def __init__(self, sections: Sections, text: Text, options: ReadOptions) -> None:
        """Takes all that it needs from the text."""
        self._name = text.name
        self._options = options
        self._text = text
        self._writer = sections.writer
        scanner, numerals = sections.scanner, Numerals()
        self._coefficients = self._values(scanner.coefficients, numerals.coefficient)
        self._limits = self._values(scanner.limits, numerals.limit)
        # The scanner's negative codes count back from the end: UNSAID is the last.
        self._limits += [ABOVE_ALL, BELOW_ALL, 1, 0, 0]
        numerals.remark(self._name, options)
        self._row_names = self._spelt(scanner.rows)
        self._types = scanner.types.to_list()
        self._sides = self._limits_of(scanner.sides.to_list())
        ranges = scanner.ranges.to_list()
        self._ranges = {row: self._limits[ranges[row]] for row in _where(ranges, UNSAID.__ne__)}
        self._draft = Draft(self._name, options)
        self._draft.names = self._spelt(scanner.columns)
        self._draft.is_integer = scanner.marks.to_list()
        self._check_late_columns(scanner)
        self._set_bounds(scanner)
        self._row_senses = sections.row_senses
        self._maximize, self._objective_name = sections.maximize, sections.objective_name
        self._entries = scanner.entries
        self._starts = array("q", [0]) * (len(self._types) + 1)
        self._columns = self._numerals = array("q")

    def _transpose(self) -> None:
        entries, self._entries = self._entries, Entries()
        self._columns, self._numerals = (array("q", [0]) * entries.rows.size for _ in range(2))
        is_kept = array("q", map(bool, self._coefficients))
        entries.transpose(is_kept, self._starts, self._columns, self._numerals)

    def _limits_of(self, numerals: list[int]) -> list[Number]:
        return list(map(self._limits.__getitem__, numerals))

    def _spelt(self, words: Words) -> list[str]:
        spelt: list[str] = []
        for first in range(0, words.size, _ITEMS_PER_POLL):
            self._options.poll()
            last = min(first + _ITEMS_PER_POLL, words.size)
            spelt += words.spelt(first, last, self._text.encoding)
        return spelt

    def _values(self, words: Words, meaning: Callable[[str], Number]) -> list[Number]:
        values: list[Number] = []
        try:
            for word in polling(self._spelt(words), self._options.poll):
                values.append(meaning(word))
        except ValueError as error:
            raise DataError(f"{self._place(words, len(values))}: {error}.") from None
        return values

    def _place(self, words: Words, word: int) -> str:
        """Where a word first appears."""
        line = self._text.data.count(b"\n", 0, words.spans.items[2 * word]) + 1
        return f"{self._name}, line {line}"

    def _check_late_columns(self, scanner: MpsScanner) -> None:
        """OR-Tools names an unused variable only in BOUNDS. From others, that may be a slip."""
        names, is_integer = self._draft.names, self._draft.is_integer
        late = list(range(len(names) - scanner.late_columns, len(names)))
        if not late:
            return
        if self._writer == "OR-Tools":
            # FR and FX do not say that a column is integer.
            if _ALL_INTEGER.match(self._text.data):
                is_integer[late[0] :] = [1] * len(late)
            return
        spellings = set(map(str.lower, names[: late[0]]))
        for column in late:
            if not is_integer[column] or names[column].lower() in spellings:
                raise DataError(
                    f"{self._place(scanner.columns, column)}: {quoted(names[column])} is not in "
                    "COLUMNS. Names are case-sensitive."
                )
        self._options.warning(
            f"{self._name}: a variable that only BOUNDS names is in no row: {self._listed(late)}. "
            "Check the spelling."
        )

    def _set_bounds(self, scanner: MpsScanner) -> None:
        draft, limits = self._draft, self._limits
        lowers, uppers = scanner.lowers.to_list(), scanner.uppers.to_list()
        draft.lower = self._limits_of(lowers)
        draft.upper = list(map([*limits[:-1], ABOVE_ALL].__getitem__, uppers))
        draft.semi = set(scanner.semi.to_list())
        if zero := sorted(column for column in draft.semi if draft.upper[column] == 0):
            raise DataError(
                f"{self._name}: the SC or SI bound of {self._listed(zero)} is 0, which some "
                "solvers take for no bound. Write 1e30 for that, or fix the variable with FX."
            )
        triples = zip(*[iter(scanner.replaced.to_list())] * 3, strict=True)
        draft.warn_of_replaced_bounds(
            column
            for column, old, new in triples
            if limits[old] not in (limits[new], BELOW_ALL, ABOVE_ALL)
        )
        pairs = zip(*[iter(scanner.idle_values.to_list())] * 2, strict=True)
        if idle := [at for at, value in pairs if limits[value] not in (0, 1, BELOW_ALL, ABOVE_ALL)]:
            self._options.warning(
                f"{self._name}: FR, MI, PL and BV take no value, so it is ignored for "
                f"{self._listed(idle)}. LO and UP take one."
            )
        # Solvers differ where a side is not given. These follow CPLEX.
        unsaid = _where(lowers, UNSAID.__eq__)
        if negative := [column for column in unsaid if draft.upper[column] < 0]:
            self._options.warning(
                f"{self._name}: a negative upper bound with no lower bound leaves a variable "
                f"unbounded below: {self._listed(negative)}. Some solvers keep 0, so add MI or LO."
            )
        if binary := [at for at in unsaid if uppers[at] == UNSAID and draft.is_integer[at]]:
            self._options.note(
                f"{self._name}: an integer variable with no line in BOUNDS is 0 or 1: "
                f"{self._listed(binary)}. A PL bound lifts that limit."
            )
        halves = (at for at in _where(uppers, UNSAID.__eq__) if lowers[at] != UNSAID)
        if self._writer is None and (half := [at for at in halves if draft.is_integer[at]]):
            self._options.note(
                f"{self._name}: an integer variable with only a lower bound has no upper one: "
                f"{self._listed(half)}. Some solvers give it 1."
            )
        for column in negative:
            draft.lower[column] = BELOW_ALL
        for column in binary:
            draft.upper[column] = 1

    def _listed(self, columns: list[int]) -> str:
        return listed([self._draft.names[column] for column in columns])

    def model(self) -> Model:
        self._transpose()
        free = _where(self._types, _FREE.__eq__)
        unusual = {*free, *self._ranges, *_where(map(type, self._sides), {Infinite}.__contains__)}
        first = 0
        for row in sorted(unusual):
            self._add_plain_rows(first, row)
            first = row + 1
            if (kind := self._types[row]) != _FREE:
                sides = self._range(row, kind, self._sides[row])
                origin = Origin(self._name, self._row_names[row])
                self._draft.rows += rows_between(*self._terms(row), *sides, origin)
        self._add_plain_rows(first, len(self._types))
        self._set_objective(free)
        return self._draft.model()

    def _terms(self, row: int) -> tuple[Sequence[int], Sequence[Number]]:
        self._options.poll()
        start, end = self._starts[row : row + 2]
        return self._columns[start:end], meanings_of(self._numerals, start, end, self._coefficients)

    def _add_plain_rows(self, first: int, end: int) -> None:
        starts = self._starts
        while first < end:
            self._options.poll()
            most = min(end, first + _ITEMS_PER_POLL)
            last = bisect_left(starts, starts[first] + _ENTRIES_PER_POLL, first + 1, most)
            offset = starts[first]
            columns = self._columns[offset : starts[last]]
            values = meanings_of(self._numerals, offset, starts[last], self._coefficients)
            cuts = [start - offset for start in starts[first : last + 1]]
            spans = list(map(slice, cuts, cuts[1:]))
            self._draft.rows += records(
                Linear,
                map(getitem, repeat(columns), spans),
                map(getitem, repeat(values), spans),
                map(_RELATIONS.__getitem__, self._types[first:last]),
                self._sides[first:last],
                records(Origin, repeat(self._name), self._row_names[first:last]),
            )
            first = last

    def _range(self, row: int, kind: int, side: Number) -> tuple[Number, Number]:
        width = self._ranges.get(row, 0 if kind == _EQUAL else ABOVE_ALL)
        rises = kind == _AT_LEAST or (kind == _EQUAL and width >= 0)
        if type(width) is Infinite:
            return (side, ABOVE_ALL) if rises else (BELOW_ALL, side)
        if type(side) is Infinite and width:
            raise DataError(
                f"{self._name}: row {printable(self._row_names[row])} has a range but an infinite "
                "right-hand side. Give it a finite one."
            )
        size = max(width, -width)
        return (side, side + size) if rises else (side - size, side)

    def _set_objective(self, free: list[int]) -> None:
        rows = {self._row_names[row]: row for row in free}
        if ranged := [name for name, row in rows.items() if row in self._ranges]:
            raise DataError(f"{self._name}: an N row can have no range, but {listed(ranged)} has.")
        name = self._objective_name or next(iter(rows), None)
        if name is None:
            return
        if name not in rows:
            raise DataError(f"{self._name}: OBJNAME names {quoted(name)}, which is not an N row.")
        row = rows.pop(name)
        if type(self._sides[row]) is Infinite:
            raise DataError(f"{self._name}: the right-hand side of the objective is infinite.")
        if rows:
            # Programs write a row with no finite side so. From a person it may be the objective.
            is_meant = self._writer is None and any(self._terms(at)[0] for at in rows.values())
            (self._options.warning if is_meant else self._options.note)(
                f"{self._name}: the objective is {printable(name)}. It has "
                f"{counted(len(rows), 'more N row')}, with no effect: {listed(list(rows))}. "
                "OBJNAME chooses the objective."
            )
        self._draft.objective = Objective(
            *self._terms(row), self._maximizes(row), self._constant(row), Origin(self._name, name)
        )

    def _maximizes(self, row: int) -> bool:
        senses = {self._maximize, self._row_senses.get(row)} - {None}
        if len(senses) > 1:
            raise DataError(
                f"{self._name}: OBJSENSE and the type of row {printable(self._row_names[row])} "
                "give opposite directions. Correct one."
            )
        if not senses and self._writer == "GLPK" and self._terms(row)[0]:
            self._options.note(
                f"{self._name}: GLPK does not write the objective's direction, so "
                f"{printable(self._row_names[row])} is minimised. "
                "If the model maximises, add the line OBJSENSE MAX before ROWS."
            )
        return True in senses

    def _constant(self, row: int) -> Number:
        side = self._sides[row]
        constant = side if self._writer == "GLPK" else -side
        if side and self._writer in ("GLPK", None):
            reading = (
                "as GLPK, which wrote the file, means it. Most solvers negate it"
                if self._writer
                else "negated, as most solvers read it. GLPK does not negate it"
            )
            self._options.note(
                f"{self._name}: the objective's constant is {format_number(constant)}: its "
                f"right-hand side, {reading}."
            )
        return constant
