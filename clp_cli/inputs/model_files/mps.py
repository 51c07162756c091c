"""Gives the sections of an MPS file their meaning: rows, bounds and an objective."""

from array import array
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from itertools import compress, count, repeat
from operator import getitem
from typing import Any

from clp_cli.base.errors import DataError
from clp_cli.base.numerals import Infinite, Number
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
        self._set_bounds(scanner)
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
            for word in self._spelt(words):
                if len(values) % _ITEMS_PER_POLL == 0:
                    self._options.poll()
                values.append(meaning(word))
        except ValueError as error:
            line = self._text.data.count(b"\n", 0, words.spans.items[2 * len(values)]) + 1
            raise DataError(f"{self._name}, line {line}: {error}.") from None
        return values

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
        # Solvers differ on two cases with no lower bound. Both follow CPLEX.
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
            self._options.note(
                f"{self._name}: the objective is {printable(name)}. It has "
                f"{counted(len(rows), 'more N row')}, with no effect: {listed(list(rows))}."
            )
        self._draft.objective = Objective(
            *self._terms(row),
            self._maximize,
            -self._sides[row],
            Origin(self._name, name),
        )
