"""A data set in memory, and its passage to and from the table layer."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from clp_cli.sas.builtins.values import Fault, Value, sort_key
from clp_cli.tables.table import Cell, Column, Table

#: Text is stored without its trailing blanks. A number may be an `int`, and then stays exact.
Record = Sequence[Value]
#: The values of the BY variables, in a form that sorts.
Key = tuple[Any, ...]


class Variable(NamedTuple):
    name: str
    #: The length of text; 0 for a number.
    length: int = 0
    label: str = ""
    format: str = ""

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

    def project(self, positions: Sequence[int]) -> "DataSet":
        if list(positions) == list(range(len(self.variables))):
            return self
        rows = [[row[at] for at in positions] for row in self.rows]
        return DataSet(self.name, [self.variables[at] for at in positions], rows)

    def columns(self) -> list[Column]:
        return [
            Column(it.name, "text" if it.is_text else "number", it.label, it.format)
            for it in self.variables
        ]

    def records(self) -> list[list[Cell]]:
        """For the table layer, where blank text is a missing cell."""
        return [[None if value == "" else value for value in row] for row in self.rows]


def from_records(
    name: str, columns: Sequence[Column], records: Iterable[Sequence[Cell]]
) -> DataSet:
    """A text variable is as long as its format or its longest value, whichever is more."""
    rows: list[list[Value]] = [list(map(_value, record)) for record in records]
    variables = []
    for at, column in enumerate(columns):
        length = 0
        if column.kind != "number":
            for row in rows:
                row[at] = row[at] or ""
            width = "".join(filter(str.isdigit, column.format))
            length = max(1, int(width or 0), *(len(str(row[at])) for row in rows))
        written = column.format + "." * bool(column.format and "." not in column.format)
        variables.append(Variable(column.name, length, column.label, written))
    return DataSet(name, variables, rows)


def from_table(table: Table) -> DataSet:
    return from_records(table.name, table.columns, table.records())


def _value(cell: Cell) -> Value:
    """SAS has no infinity. The largest double is as good for a bound."""
    if cell is None or isinstance(cell, str):
        return cell
    if not -_LARGEST <= cell <= _LARGEST:
        return _LARGEST if cell > 0 else -_LARGEST
    return float(cell) if isinstance(cell, Fraction) else cell


_LARGEST = math.nextafter(math.inf, 0)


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

    def sort(self, keys: Iterable[Key]) -> list[Key]:
        """Stable. A key may carry further members, which are not compared."""
        ordered = list(keys)
        for at in reversed(range(len(self.names))):
            ordered.sort(key=itemgetter(at), reverse=self.descending[at])
        return ordered

    def groups(self, data: DataSet) -> Iterator[tuple[Key, list[Record]]]:
        """Each run of rows with the same BY values, once it is clear that they are in order."""
        groups = [(key, list(rows)) for key, rows in groupby(data.rows, self.key(data))]
        keys = [key for key, _ in groups]
        if self.sorted and keys != self.sort(keys):
            raise Fault(
                f"{data.name} is not sorted by {' '.join(self.names)}. Use PROC SORT first."
            )
        return iter(groups)
