"""Cells that hold a number or, given a start date, perhaps a date."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from functools import cache, cached_property
from typing import NamedTuple

from clp_cli.base.dates import SAS_EPOCH, SHEET_EPOCH, read_date
from clp_cli.base.numerals import Number, format_number, parse_number, rounded_fraction
from clp_cli.inputs.scheduling.times import exact_time
from clp_cli.model.planning.clock import Clock
from clp_cli.tables.dates import sas_unit
from clp_cli.tables.read.faults import Faults
from clp_cli.tables.table import Row, Table

#: What R and pandas usually write in an empty cell.
MISSING_MARKS = ("NA", "NaN", "nan")
_ZONED = re.compile(r":\d\d ?(Z|UTC|[-+]\d\d:?\d\d)$")
_YEAR = timedelta(days=366)
#: A number may be a date that has lost its format. Read as a time, it draws a WARNING if it lies
#: the first many years after the start, and is taken for the date if it lies the second many.
_DOUBTFUL_YEARS, _ABSURD_YEARS = 2, 20


class NumberCells:
    """A bad cell is recorded, and reads as missing. So does a column that is given as None."""

    def __init__(
        self,
        table: Table,
        faults: Faults,
        clock: Clock | None,
        time_columns: Iterable[int | None],
        warning: Callable[[str], None],
    ) -> None:
        self._table = table
        self._faults = faults
        self._clock = clock
        self._warning = warning
        self._units = {at: sas_unit(table.columns[at]) for at in time_columns if at is not None}
        self._warned: set[tuple[int, bool]] = set()
        self._readings = cache(read_date)

    def number(self, row: Row, position: int | None, *, signed: bool = False) -> Number | None:
        cell = row.get(position)
        if position is None or cell is None:
            return None
        if isinstance(cell, str):
            # A character column of a SAS file may hold numbers.
            text, cell = cell.strip(), None
            if text in ("", ".", *MISSING_MARKS):
                return None
            with suppress(ValueError):
                cell = parse_number(text)
        if cell is None:
            is_time = self._clock and position in self._units
            why = "is not a number" + (", or a date such as 2027-03-01." if is_time else ".")
            if is_time and _ZONED.search(text):
                why = "has a time zone. Give every date in local time, without one."
        elif isinstance(cell, float):
            why = "is not finite."
        elif cell < 0 and not signed:
            why = "is negative."
        else:
            return cell
        self._faults.cell(row, position, why)
        return None

    def integer(self, row: Row, position: int | None, *, signed: bool = False) -> int | None:
        value = self.number(row, position, signed=signed)
        if value is None or isinstance(value, int):
            return value
        self._faults.cell(row, position or 0, "is not whole; use a finer unit.")
        return None

    def time(
        self, row: Row, position: int | None, *, signed: bool = True, is_start: bool = False
    ) -> Number | None:
        """It may lie between two units. A date before the start is always allowed."""
        cell, clock = row.get(position), self._clock
        if position is None or cell is None:
            return None
        try:
            if isinstance(cell, str) and any(self._readings(cell)):
                if clock is None:
                    raise ValueError("is a date. Give --start-date (STARTDATE=), or a number.")
                return exact_time(clock, self._written(cell), is_start=is_start)
            if clock and (unit := self._units[position]) and not isinstance(cell, str):
                return exact_time(clock, _counted(SAS_EPOCH, unit, cell), is_start=is_start)
            if (
                clock
                and not isinstance(cell, str)
                and (lost := self._lost(row, position, clock, cell))
            ):
                return exact_time(clock, lost, is_start=is_start)
        except ValueError as error:
            self._faults.cell(row, position, str(error))
            return None
        time = self.number(row, position, signed=signed)
        if time is None:
            return None
        if clock and not clock.has_date(int(time)):
            why = f"{clock.interval}s from the start has no date. Write a date as 2027-03-01."
            self._faults.cell(row, position, why)
            return None
        # A formula's 2.9999999999999996 is 3, and must not round down.
        simple = rounded_fraction(time)
        return time if simple is None else simple

    def _written(self, text: str) -> datetime:
        readings = self._readings(text)
        meant = {moment for order in self._orders if (moment := readings[order])}
        if len(meant) == 1:
            return meant.pop()
        dates = " or ".join(str(moment.date()) for moment in sorted(filter(None, readings)))
        raise ValueError(f"may mean {dates}. Write the year first, as here.")

    @cached_property
    def _orders(self) -> list[int]:
        """Day first, month first or both: whichever the table's own dates leave open."""
        cells = (row.get(position) for row in self._table.rows for position in self._units)
        dates = [
            both for cell in cells if isinstance(cell, str) if any(both := self._readings(cell))
        ]
        return [order for order in (0, 1) if all(both[order] for both in dates)] or [0, 1]

    def _lost(
        self, row: Row, position: int, clock: Clock, count: Number | float
    ) -> datetime | None:
        """The date, if the number can only be one. It warns of the first such cell in a column."""
        doubt = lost_date(clock, count, self._table.sheet_epoch)
        if doubt is None:
            return None
        if (kind := (position, doubt.date is None)) not in self._warned:
            self._warned.add(kind)
            self._warning(
                f"{self._faults.place(row)}: {doubt.reading}. To leave no doubt that it holds "
                f"dates, give {self._table.columns[position].name} a date format."
            )
        return doubt.date


class Doubt(NamedTuple):
    #: None if the number is still taken to count units from the start.
    date: datetime | None
    #: A sentence that gives both meanings, and which is taken.
    reading: str


def lost_date(
    clock: Clock, count: Number | float, sheet_epoch: datetime = SHEET_EPOCH
) -> Doubt | None:
    """None unless a number may be a date that has lost its format."""
    years = count // (_YEAR // clock.step)
    countings = (
        ("a SAS date", SAS_EPOCH, timedelta(days=1)),
        ("an Excel date", sheet_epoch, timedelta(days=1)),
        ("a SAS datetime", SAS_EPOCH, timedelta(seconds=1)),
    )
    for what, epoch, unit in countings if years >= _DOUBTFUL_YEARS else ():
        with suppress(ValueError):
            moment = _counted(epoch, unit, count)
            is_near = -_YEAR < moment - clock.start < 5 * _YEAR
            is_absurd = years >= _ABSURD_YEARS
            if is_near or (is_absurd and abs(moment - clock.start) < _ABSURD_YEARS * _YEAR):
                meanings = [f"{clock.interval}s from the start", f"{what}, {moment.date()}"]
                taken, other = meanings[:: -1 if is_near and is_absurd else 1]
                reading = f"{format_number(count)} is read as {taken}, and not as {other}"
                return Doubt(moment if is_near and is_absurd else None, reading)
    return None


def _counted(epoch: datetime, unit: timedelta, count: Number | float) -> datetime:
    """To the nearest second, since a part of a day is seldom exact."""
    try:
        return epoch + timedelta(seconds=round(count * unit.total_seconds()))
    except (OverflowError, ValueError):
        raise ValueError("is no date in the years 1 to 9999, though its format says so.") from None
