"""A data set in memory, and its conversion to and from a `Table`."""

import heapq
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from operator import itemgetter
from typing import Any, NamedTuple, TypeVar

from clp_cli.base.deadline import Poll
from clp_cli.sas.builtins.values import Fault, Value, sort_key
from clp_cli.sas.limits import MAX_CELLS, MAX_ROWS
from clp_cli.tables.dates import holds_dates, sas_column, sas_record
from clp_cli.tables.table import Cell, Column

#: Text is stored without its trailing blanks. A number may be an `int`, and then stays exact.
Record = Sequence[Value]
#: The values of the BY variables, in a form that sorts.
Key = tuple[Any, ...]
Member = TypeVar("Member")

#: Python's own sort cannot be stopped, so it gets no more rows than this at a time.
_RUN = 50_000
#: The largest double. A fraction is much quicker to compare with an integer.
_LARGEST = int(sys.float_info.max)


def polled(members: Iterable[Member], poll: Poll) -> Iterator[Member]:
    for member in members:
        poll()
        yield member


class Variable(NamedTuple):
    name: str
    #: The length of text; 0 for a number.
    length: int = 0
    label: str = ""
    format: str = ""
    informat: str = ""

    @property
    def is_text(self) -> bool:
        return self.length > 0

    @property
    def missing(self) -> Value:
        return "" if self.length else None


class DataSet(NamedTuple):
    """Never changed once it is made, so steps can share its rows."""

    #: As messages show it.
    name: str
    variables: Sequence[Variable]
    rows: Sequence[Record]

    def positions(self) -> dict[str, int]:
        return {variable.name.upper(): at for at, variable in enumerate(self.variables)}

    def project(self, positions: Sequence[int], poll: Poll) -> "DataSet":
        if list(positions) == list(range(len(self.variables))):
            return self
        rows = [[row[at] for at in positions] for row in polled(self.rows, poll)]
        return DataSet(self.name, [self.variables[at] for at in positions], rows)

    def columns(self) -> list[Column]:
        return [
            Column(it.name, "text" if it.is_text else "number", it.label, it.format)
            for it in self.variables
        ]

    def records(self, poll: Poll) -> list[list[Cell]]:
        """For the table layer, where blank text is a missing cell."""
        return [
            [None if value == "" else value for value in row] for row in polled(self.rows, poll)
        ]


def check_size(what: str, rows: int, width: int) -> None:
    if rows > MAX_ROWS or rows * width > MAX_CELLS:
        raise Fault(f"{what} would be past the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells.")


def from_records(
    name: str, columns: Sequence[Column], records: Iterable[Sequence[Cell]], poll: Poll
) -> DataSet:
    """A text variable is as long as its format or its longest value, whichever is more."""
    if any(map(holds_dates, columns)):
        records, columns = map(partial(sas_record, columns), records), [*map(sas_column, columns)]
    rows: list[list[Value]] = [list(map(_value, record)) for record in polled(records, poll)]
    variables = []
    for at, column in enumerate(columns):
        length = 0
        if column.kind != "number":
            length = max(1, int("".join(filter(str.isdigit, column.format)) or 0))
            for row in polled(rows, poll):
                row[at] = row[at] or ""
                length = max(length, len(str(row[at])))
        written = (
            f"{column.format}." if column.format and "." not in column.format else column.format
        )
        variables.append(Variable(column.name, length, column.label, written))
    return DataSet(name, variables, rows)


def _value(cell: Cell) -> Value:
    """SAS has no infinity. The largest double is as good for a bound."""
    if cell is None or isinstance(cell, str):
        return cell
    if not -_LARGEST <= cell <= _LARGEST:
        return float(_LARGEST if cell > 0 else -_LARGEST)
    return float(cell) if isinstance(cell, Fraction) else cell


class Ordering(NamedTuple):
    """A BY statement."""

    names: Sequence[str]
    descending: Sequence[bool]
    #: False under NOTSORTED.
    sorted: bool = True

    def positions(self, data: DataSet) -> list[int]:
        known = data.positions()
        for name in self.names:
            if name.upper() not in known:
                raise Fault(f"{data.name} has no BY variable {name}.")
        return [known[name.upper()] for name in self.names]

    def key(self, data: DataSet) -> Callable[[Record], Key]:
        positions = self.positions(data)
        return lambda row: tuple([sort_key(row[at]) for at in positions])

    def sort(self, keys: Iterable[Key], poll: Poll) -> list[Key]:
        """Stable. A key may carry further members, which are not compared."""
        ordered = list(polled(keys, poll))
        for at in reversed(range(len(self.names))):
            member, down = itemgetter(at), self.descending[at]
            runs = [
                sorted(ordered[start : start + _RUN], key=member, reverse=down)
                for start in polled(range(0, len(ordered), _RUN), poll)
            ]
            ordered = list(polled(heapq.merge(*runs, key=member, reverse=down), poll))
        return ordered

    def precedes(self, first: Key, second: Key) -> bool:
        for one, other, down in zip(first, second, self.descending, strict=True):
            if one != other:
                return bool(one < other) != down
        return False

    def keyed(self, data: DataSet, rows: Iterable[Record]) -> Iterator[tuple[Key, Record]]:
        """Some of a data set's rows, each with its BY values, for as long as they are in order."""
        key_of, last = self.key(data), None
        for row in rows:
            key = key_of(row)
            if self.sorted and last is not None and self.precedes(key, last):
                raise Fault(
                    f"{data.name} is not sorted by {' '.join(self.names)}. Use PROC SORT first."
                )
            last = key
            yield key, row
