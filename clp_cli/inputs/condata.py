"""Gives a Constraint data set its meaning: rows, declarations of domains and an objective."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import compress, pairwise, repeat
from math import inf
from operator import is_not
from typing import NamedTuple, cast

from clp_cli.base.errors import DataError
from clp_cli.base.numerals import NO_BOUND, NumberTooLarge, format_number, rounded_fraction
from clp_cli.base.spelling import corrected
from clp_cli.base.text import listed
from clp_cli.inputs.assembly import Condata
from clp_cli.inputs.domains import Declaration
from clp_cli.inputs.totals import is_total_row, total_columns
from clp_cli.model import Linear, Number, Objective, Origin, Relation
from clp_cli.model.constraints.linear import NAMED_RELATIONS
from clp_cli.tables.read.cell_types import spells_number
from clp_cli.tables.read.faults import Faults
from clp_cli.tables.read.formats import read_table
from clp_cli.tables.spelling import readings, unguarded
from clp_cli.tables.table import Cell, Column, ReadOptions, Row, RowTypes, Table

TYPE, RHS, ID = "_TYPE_", "_RHS_", "_ID_"

_RELATIONS: dict[str, Relation] = {
    **NAMED_RELATIONS,
    **{symbol: symbol for symbol in NAMED_RELATIONS.values()},
    **dict.fromkeys(["\u2264", "\u2266", "\u2a7d", "=<"], "<="),
    **dict.fromkeys(["\u2265", "\u2267", "\u2a7e", "=>"], ">="),
    **dict.fromkeys(["\u2260", "!=", "^=", "~="], "<>"),
    "==": "=",
}
_DECLARATIONS = ("LOWERBD", "UPPERBD", "BINARY", "FIXED")
_SENSES = ("MAX", "MIN")
_TYPES = (*NAMED_RELATIONS, *_DECLARATIONS, *_SENSES)
#: Words of other solvers that look nothing like the type they correspond to.
_LIKELY_MEANT = {
    "L": "LE",
    "G": "GE",
    "E": "EQ",
    "LEQ": "LE",
    "GEQ": "GE",
    "NEQ": "NE",
    "LTE": "LE",
    "GTE": "GE",
    "LOWERBOUND": "LOWERBD",
    "UPPERBOUND": "UPPERBD",
    "LB": "LOWERBD",
    "LO": "LOWERBD",
    "UB": "UPPERBD",
    "UP": "UPPERBD",
    "BV": "BINARY",
    "FX": "FIXED",
    "MAXIMIZE": "MAX",
    "MINIMIZE": "MIN",
    "MAXIMISE": "MAX",
    "MINIMISE": "MIN",
}
#: A formula, a spreadsheet's error value, a fraction or a number that fits no convention.
_FAILED_NUMBER = r"=.+|#[A-Z0-9/]+[!?]?|#+|[-+]?\d+ ?/ ?\d+|[-+]?\d*[.,][\d.,]*"
_TABLE_NAME = r"(?i)\.(csv|tsv|tab|json|xlsx|xpt|sas7bdat)(\.gz)?$"
#: What pandas' reset_index, PROC PRINT, R's tibble and people call a column of row numbers.
_COUNTER_NAMES = frozenset({"INDEX", "LEVEL_0", "OBS", "_N_", "ROW", "_ROW_", "ROWID", "ID", "#"})
#: Names in the style of SAS's own columns, such as PROC LP's _RANGE_, and second copies of ours.
_RESERVED_NAME = re.compile(r"(?i)_[a-z]\w*_|_(rhs|type|id)(_\W*\d*)?|rhs_?\d*|type_")
#: What people put in a cell to mean 1.
_TICKS = frozenset({"X", "Y", "YES", "TRUE", "\u2713", "\u2714"})
#: Under any other name, a column is taken for row numbers if it counts at least so many rows.
_FEWEST_COUNTED_ROWS = 5
#: Up to here one loop over a row is quicker than several passes in C.
_FEW_CELLS = 16


class ConstraintData(NamedTuple):
    condata: Condata
    #: The variables' columns, with their labels and formats.
    columns: Sequence[Column]


def read_condata(source: str | Table, options: ReadOptions) -> ConstraintData:
    options = options._replace(
        text_columns=frozenset({TYPE, ID}),
        key_columns=frozenset({TYPE, RHS}),
        closing_words=frozenset({*_DECLARATIONS, *_SENSES}),
        row_types=RowTypes(TYPE, _is_type),
        defer_faults=True,
    )
    is_table = not isinstance(source, str) or re.search(_TABLE_NAME, source) is not None
    return _Reader(read_table(source, options), options, surely_a_table=is_table).read()


@lru_cache(256)
def _type_word(text: str) -> str:
    """The apostrophe of our CSV stays in the cell when a spreadsheet saves it as a workbook."""
    word = unguarded(text).upper().replace(" ", "")
    if not word.isascii():
        from unicodedata import normalize

        word = normalize("NFKC", word).replace(" ", "")
    return word


def _is_type(text: str) -> bool:
    word = _type_word(text)
    return word in _RELATIONS or word in _TYPES


class _Reader:
    def __init__(self, table: Table, options: ReadOptions, *, surely_a_table: bool) -> None:
        self._surely_a_table = surely_a_table
        self._table = table
        self._options = options
        self._type, self._rhs, self._id = map(table.find, (TYPE, RHS, ID))
        self._faults = Faults(table, self._id)
        others = [
            position
            for position in range(len(table.columns))
            if position not in (self._type, self._rhs, self._id)
        ]
        self._textual = [at for at in others if table.columns[at].kind == "text"]
        self._positions = [at for at in others if table.columns[at].kind != "text"]
        #: For each column, the index of its variable.
        self._variable_at: list[int | None] = [None] * len(table.columns)
        for index, position in enumerate(self._positions):
            self._variable_at[position] = index
        self._rows: list[Linear] = []
        self._declarations: list[Declaration] = []
        self._objective: Objective | None = None
        #: The value that each fraction is taken for, by identity: equal cells share one object,
        #: and a fraction is slow to hash.
        self._fractions: dict[int, tuple[Fraction, Number]] = {}
        self._roundings: dict[str, None] = {}
        self._unused = set(self._positions)
        #: The rows that have no use for their right side, and yet have one.
        self._idle_sides: list[str] = []
        self._empty_rows: list[str] = []
        #: The rows that have a type, and how many of them stand above the latest total.
        self._above: list[Row] = []
        self._totalled = 0

    def read(self) -> ConstraintData:
        self._check_columns()
        for row in self._table.rows:
            self._options.poll()
            word = self._word(row)
            if word in _RELATIONS or word in _TYPES:
                self._above.append(row)
            elif self._is_total(row):
                continue
            self._read_row(row, word)
        self._check_textual_columns()
        self._faults.raise_any()
        self._remark()
        columns = [self._table.columns[at]._replace(kind="number") for at in self._positions]
        names = [column.name for column in columns]
        condata = Condata(names, self._rows, self._declarations, self._objective)
        return ConstraintData(condata, columns)

    def _word(self, row: Row) -> str:
        return _type_word(str(row.get(self._type) or ""))

    def _is_total(self, row: Row) -> bool:
        if not is_total_row(row, self._groups_above(), self._options.poll):
            return False
        self._totalled = len(self._above)
        self._options.warning(
            f"{self._faults.place(row)} has no {TYPE} and adds up the rows above it, so it is "
            "skipped as a total."
        )
        return True

    def _groups_above(self) -> Iterator[list[Row]]:
        """What a total may add up: the rows since the last one, or all; of every type, or some."""
        for start in (self._totalled, 0):
            for left_out in ((), _DECLARATIONS, (*_DECLARATIONS, *_SENSES)):
                rows = self._polled(self._above[start:])
                yield [row for row in rows if self._word(row) not in left_out]

    def _polled(self, rows: Sequence[Row]) -> Iterator[Row]:
        for row in rows:
            self._options.poll()
            yield row

    def _remark(self) -> None:
        name = self._table.name
        if self._roundings:
            self._options.note(
                f"{name}: a long decimal that only rounds a simple fraction is read as that "
                f"fraction: {listed(list(self._roundings), 4)}."
            )
        if self._idle_sides:
            self._options.warning(
                f"{RHS} counts only in a constraint, and is ignored in {listed(self._idle_sides)}. "
                "A bound goes in its variable's column."
            )
        if self._empty_rows:
            self._options.warning(f"No variable has a coefficient in {listed(self._empty_rows)}.")
        counters = dict.fromkeys(filter(self._numbers_the_rows, self._positions))
        names = [self._table.columns[at].name for at in self._positions if at not in counters]
        if reserved := list(filter(_RESERVED_NAME.fullmatch, names)):
            self._options.warning(
                f"{name}: only {TYPE}, {RHS} and {ID} are reserved columns, so these are read as "
                f"variables: {listed(reserved)}. Delete any that is none; a range takes two rows, "
                "GE and LE."
            )
        for position in counters:
            self._options.warning(
                f"{name}: column {self._table.columns[position].name} seems only to number the "
                "rows, but is read as coefficients. If it is no variable, delete it or name it "
                f"{ID}."
            )
        for position in total_columns(self._table, self._positions, self._rhs, self._options.poll):
            self._options.warning(
                f"{name}: column {self._table.columns[position].name} seems to be a total of other "
                "columns, but is read as a variable. If it is none, delete it."
            )
        if not self._table.rows:
            self._options.warning(f"{name} has a header but no rows.")
        elif self._unused:
            names = [self._table.columns[position].name for position in sorted(self._unused)]
            self._options.note(
                f"{name}: a column with no values is a variable too: {listed(names)}."
            )

    def _numbers_the_rows(self, position: int) -> bool:
        rows = self._above
        is_named_so = self._table.columns[position].name.upper() in _COUNTER_NAMES
        if len(rows) < (2 if is_named_so else _FEWEST_COUNTED_ROWS):
            return False
        # The rows that were filtered out of a data frame leave gaps in its index.
        longest_step = inf if is_named_so else 1
        pairs = pairwise(row.get(position) for row in self._polled(rows))
        return all(
            type(above) is int and type(below) is int and 0 < below - above <= longest_step
            for above, below in pairs
        )

    def _check_columns(self) -> None:
        table = self._table
        names = [column.name for column in table.columns]
        absent = [name for name, at in ((TYPE, self._type), (RHS, self._rhs)) if at is None]
        if absent and table.find("_ACTIVITY_") is not None:
            raise DataError(
                f"{table.name} has an _ACTIVITY_ column and no {absent[0]}, so it is no Constraint "
                "data set. An Activity data set goes after --actdata (ACTDATA=)."
            )
        if absent:
            others = [name for name in names if name.upper() not in (TYPE, RHS, ID)]
            meant = {name: corrected(name, others) for name in absent}
            for name, similar in meant.items():
                hint = (
                    f"Is {similar} meant to be it?"
                    if similar
                    else f"It has {listed(names) or 'none'}."
                )
                self._faults.add(f"{table.name} needs a column named {name}. {hint}")
            # Without its header, what else seems wrong with a file is mostly noise.
            lines = self._faults.messages[-len(absent) :]
            if not self._surely_a_table and TYPE in meant and not meant[TYPE]:
                lines.append("If it is no table, it must be a file named *.mps, *.lp or *.sas.")
            raise DataError("\n".join(lines))
        if not self._positions:
            self._faults.add(f"{table.name} has no numeric column besides {RHS}, so no variable.")

    def _check_textual_columns(self) -> None:
        """Such a column is no variable; but one of numbers gone wrong must not just vanish."""
        for position in self._textual:
            column = self._table.columns[position]
            rows = self._polled(self._table.rows)
            filled = [row for row in rows if row.get(position) is not None]
            texts = {str(row.get(position)) for row in self._polled(filled)}
            failed = (re.fullmatch(_FAILED_NUMBER, it) and not spells_number(it) for it in texts)
            if texts and all(failed):
                self._faults.cell(filled[0], position, "is not a number.")
                continue
            message = f"{self._table.name}: column {column.name} holds text, so it is no variable."
            if any(re.match(r"[-+]?\.?\d", text) or text.upper() in _TICKS for text in texts):
                self._options.warning(f"{message} To be one, it must hold plain numbers.")
            else:
                self._options.note(message)

    def _read_row(self, row: Row, word: str) -> None:
        if self._unused:
            self._unused.difference_update(self._positions if row.fill == 0 else row.positions)
        declares = word in _DECLARATIONS
        variables, values = self._terms(row, word, keep_zeros=declares)
        origin = Origin(self._table.place(row), str(row.get(self._id) or ""))
        if declares or word in _SENSES:
            side = row.get(self._rhs)
            if side and not isinstance(side, str):
                self._idle_sides.append(str(origin))
        if not variables and not declares and (word in _RELATIONS or word in _SENSES):
            self._empty_rows.append(str(origin))
        if word in _RELATIONS:
            rhs = self._right_side(row)
            if isinstance(rhs, float):
                # Against an infinity, the row holds for all values or for none.
                variables, values, rhs = (), (), 1 if rhs > 0 else -1
            self._rows.append(Linear(variables, values, _RELATIONS[word], rhs, origin))
        elif declares:
            self._declarations.append(Declaration(word, variables, values, origin))
        elif word in _SENSES and self._objective:
            first = self._objective.origin
            self._faults.row(row, f"a second objective, after {first}. Keep one MAX or MIN row.")
        elif word in _SENSES:
            self._objective = Objective(variables, values, word == "MAX", origin=origin)
        elif word not in ("", ".", "NA"):
            meant = _LIKELY_MEANT.get(word) or corrected(word, _TYPES)
            hint = f"Did you mean {meant}?" if meant else f"The types are {listed(_TYPES, 12)}."
            self._faults.cell(row, cast(int, self._type), f"is not a row type. {hint}")
        elif variables or row.fill == 0 or row.get(self._rhs) is not None:
            self._faults.row(
                row, f"the row has numbers but no {TYPE}. Give it one, or delete the row."
            )
        elif origin.name and origin.name != "NA":
            self._options.note(f"{origin} has no {TYPE} and no numbers, and is skipped.")

    def _terms(
        self, row: Row, word: str, keep_zeros: bool
    ) -> tuple[Sequence[int], Sequence[Number]]:
        """The variables that have a cell in the row, and those cells."""
        positions, cells = row.positions, row.cells
        if row.fill == 0 and keep_zeros:
            positions, cells = range(len(self._variable_at)), row.dense(len(self._variable_at))
        if len(cells) <= _FEW_CELLS and (plain := self._plain_terms(positions, cells)):
            return plain
        indexes = list(map(self._variable_at.__getitem__, positions))
        wanted = list(map(is_not, indexes, repeat(None)))
        variables = cast("tuple[int, ...]", tuple(compress(indexes, wanted)))
        values = tuple(compress(cells, wanted))
        if not set(map(type, values)) <= {int}:
            places = zip(compress(positions, wanted), values, strict=True)
            values = tuple(
                cell if type(cell) is int else self._coefficient(row, at, cell, word)
                for at, cell in places
            )
        if not all(values):
            kept = list(map(is_not, values, repeat(None)) if keep_zeros else map(bool, values))
            variables, values = tuple(compress(variables, kept)), tuple(compress(values, kept))
        return variables, cast("tuple[Number, ...]", values)

    def _plain_terms(
        self, positions: Sequence[int], cells: Sequence[Cell]
    ) -> tuple[Sequence[int], Sequence[Number]] | None:
        """None unless the variables' cells are all integers other than 0."""
        variable_at, variables, values = self._variable_at, [], []
        for position, cell in zip(positions, cells, strict=True):
            if (index := variable_at[position]) is not None:
                if type(cell) is not int or not cell:
                    return None
                variables.append(index)
                values.append(cell)
        return tuple(variables), tuple(values)

    def _coefficient(self, row: Row, position: int, cell: Cell, word: str) -> Number | None:
        if isinstance(cell, Fraction):
            return self._simplified(cell)
        if isinstance(cell, str):
            self._faults.cell(
                row, position, "is not a number. Correct it, or leave the cell empty."
            )
        elif isinstance(cell, float):
            if word == "BINARY" or (word, cell) in (("LOWERBD", -inf), ("UPPERBD", inf)):
                return NO_BOUND if cell > 0 else -NO_BOUND
            if word in ("LOWERBD", "UPPERBD"):
                self._faults.cell(row, position, f"has the wrong sign for {word}.")
            else:
                self._faults.cell(row, position, "is infinite, which only a bound may be.")
        else:
            return cell
        return None

    def _simplified(self, value: Fraction) -> Number:
        if id(value) not in self._fractions:
            simple = rounded_fraction(value)
            if simple is not None:
                self._roundings[f"{format_number(value)} is {simple}"] = None
            # Keeping the fraction itself keeps its identity from being used again.
            self._fractions[id(value)] = value, value if simple is None else simple
        return self._fractions[id(value)][1]

    def _right_side(self, row: Row) -> Number | float:
        cell = row.get(self._rhs)
        if type(cell) is int:
            return cell
        position = cast(int, self._rhs)
        if isinstance(cell, str) and self._table.columns[position].kind == "text":
            # PROC IMPORT makes a character column of one that starts with many missing values.
            with suppress(NumberTooLarge):
                cell = cell if "," in cell else readings(cell).point
        if isinstance(cell, int | float):
            return cell
        return self._coefficient(row, position, cell, "") or 0
