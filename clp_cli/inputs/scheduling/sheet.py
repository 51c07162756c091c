"""One of a project's tables, read cell by cell."""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from clp_cli.base.numerals import Number
from clp_cli.base.spelling import corrected
from clp_cli.base.text import listed, printable
from clp_cli.inputs.scheduling.cells import MISSING_MARKS, NumberCells
from clp_cli.inputs.scheduling.columns import check_columns
from clp_cli.inputs.scheduling.draft import Draft, key
from clp_cli.inputs.scheduling.times import Rounding, why_not_whole
from clp_cli.model.planning.clock import Clock
from clp_cli.tables.dates import sas_unit
from clp_cli.tables.read.faults import Faults
from clp_cli.tables.read.formats import read_table
from clp_cli.tables.table import Column, ReadOptions, Row, Table

_Value = TypeVar("_Value")

#: What an empty cell may hold. It is a name only if something is declared under it. Those that
#: are not `MISSING_MARKS` may well name a pool or a mode.
MISSING_WORDS = frozenset({"na", "nan", "<na>", "n/a", "null", "none"})


class Layout(NamedTuple):
    text: Sequence[str]
    numbers: Sequence[str]
    #: The first of these names a row in messages.
    required: Sequence[str]
    #: Those of the numbers that may be dates.
    times: Sequence[str] = ()
    #: Columns that show a workbook's sheet to be another of the project's tables.
    foreign: Sequence[str] = ()


class Sheet:
    """Typed access to the known columns. A bad cell is recorded, and reads as missing."""

    def __init__(
        self, source: str | Table, options: ReadOptions, layout: Layout, clock: Clock | None = None
    ) -> None:
        known, required = (*layout.text, *layout.numbers), layout.required
        self.options = options
        self._numbers = layout.numbers
        self.table = read_table(
            source,
            options._replace(
                text_columns=frozenset(layout.text),
                key_columns=frozenset(required),
                foreign_columns=frozenset(layout.foreign),
                defer_faults=True,
            ),
        )
        self.positions = {name: self.table.find(name) for name in known}
        #: The positions of the other columns.
        self.ignored = check_columns(self.table, self.positions, required, options)
        self.rounding = Rounding(clock)
        self._clock = clock
        self.faults = Faults(self.table, self.positions[required[0]])
        times = [self.positions[name] for name in layout.times]
        self._cells = NumberCells(self.table, self.faults, clock, times, options.warning)
        if clock is None:
            self._report_dates(layout.times)

    def _report_dates(self, times: Sequence[str]) -> None:
        """In a program written for SAS, times may well be SAS dates, but only in _ALIGNDATE_."""
        dated = [
            name
            for name in times
            if name != "_ALIGNDATE_" and self.has(name) and sas_unit(self.column(name))
        ]
        if dated:
            self.options.warning(
                f"{self.table.name} has dates in {listed(dated)}, so time 0 is 1 January 1960. "
                "Give --start-date (STARTDATE=)."
            )

    def has(self, column: str) -> bool:
        return self.positions[column] is not None

    def column(self, name: str) -> Column:
        return self.table.columns[self.positions[name] or 0]

    def refuse(self, row: Row, column: str, why: str) -> None:
        self.faults.cell(row, self.positions[column] or 0, why)

    def text(self, row: Row, column: str) -> str | None:
        cell = row.get(self.positions[column])
        text = "" if cell is None else str(cell).strip()
        is_missing = text in ("", ".") or (text in MISSING_MARKS and column in self._numbers)
        return None if is_missing else text

    def names(self, column: str) -> set[str]:
        return {key(name) for row in self.table.rows if (name := self.text(row, column))}

    def word(self, row: Row, column: str, choices: Sequence[str]) -> str | None:
        text = self.text(row, column)
        if text is None or key(text) in MISSING_WORDS:
            return None
        if text.upper() not in choices:
            self.refuse(row, column, f"is not one of {', '.join(choices)}.")
            return None
        return text.upper()

    def resources(self, row: Row, draft: Draft) -> list[str] | None:
        """The keys of what _RESOURCE_ names, itself or as a pool. None stands for all."""
        name = self.text(row, "_RESOURCE_")
        if name is not None and key(name) in draft.resources:
            return [key(name)]
        if name is not None and key(name) in draft.pools:
            return list(draft.pools[key(name)].members)
        if name is None or name in MISSING_MARKS:
            return None
        known = [it.name for it in draft.resources.values()]
        close = corrected(name, known + [it.name for it in draft.pools.values()])
        remedy = (
            f"Did you mean {printable(close)}?"
            if close
            else "Declare it, or leave the row out. A blank cell means every resource."
        )
        self.refuse(row, "_RESOURCE_", f"is not a resource or a pool. {remedy}")
        return []

    def is_filled(self, row: Row, *columns: str) -> bool:
        """Refuses the row unless it is."""
        empty = [column for column in columns if self.text(row, column) is None]
        if empty:
            self.faults.row(row, f"{empty[0]} is missing; every row needs {listed(columns)}.")
        return not empty

    def number(self, row: Row, column: str) -> Number | None:
        return self._cells.number(row, self.positions[column])

    def integer(self, row: Row, column: str, *, signed: bool = False) -> int | None:
        return self._cells.integer(row, self.positions[column], signed=signed)

    def time(self, row: Row, column: str) -> Number | None:
        return self._cells.time(row, self.positions[column])

    def limit(self, row: Row, column: str, kind: str, *, signed: bool = True) -> int | None:
        """A time that limits an activity as an alignment of this kind does."""
        time = self._cells.time(row, self.positions[column], signed=signed, is_start=kind[0] == "S")
        if time is None:
            return None
        whole = self.rounding.limit(time, kind[1:], f"{column} in {self.table.place(row)}")
        if whole is None:
            self.refuse(row, column, f"{why_not_whole(self._clock)}.")
        return whole

    def agreed(
        self, row: Row, column: str, before: int | None, *, signed: bool = False
    ) -> int | None:
        """The one value that a repeated row, and the rows before it, give."""
        return self.same(row, column, self.integer(row, column, signed=signed), before, str(before))

    def same(
        self, row: Row, column: str, value: _Value | None, before: _Value | None, shown: str
    ) -> _Value | None:
        """The same for a value that has been read. `shown` is how to write the earlier one."""
        if before is not None and value is not None and value != before:
            self.refuse(row, column, f"conflicts with {shown} on an earlier row.")
        return value if before is None else before

    def needs(self, row: Row, column: str, other: str, *, neutral: int = 0) -> None:
        """Refuses a number that means nothing because `other` is missing."""
        if self.integer(row, column, signed=True) not in (None, 0, neutral):
            self.refuse(row, column, f"has no {other} to go with it.")
