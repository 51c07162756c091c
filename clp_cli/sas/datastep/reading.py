"""SET and MERGE, with BY and WHERE."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.data.datasets import DataSet, Key, Ordering, Record
from clp_cli.sas.data.libraries import LAST
from clp_cli.sas.datastep.flow import Stop
from clp_cli.sas.expressions.parser import Expressions
from clp_cli.sas.expressions.vector import Slot
from clp_cli.sas.selection import Reference, Selection, read_references
from clp_cli.sas.syntax.namelists import read_ordering

#: The length that SAS gives an INDSNAME= variable.
_NAME_LENGTH = 41
#: One execution's work: its BY values, the rows to load by data set, and whether to clear first.
_Turn = tuple[Key, list[tuple[int, Record]], bool]


class Reader:
    """One SET or MERGE statement."""

    def __init__(self, parser: Expressions, merging: bool) -> None:
        self._parser = parser
        self._vector = vector = parser.vector
        self._merging = merging
        self._ordering: Ordering | None = None
        self._edges: list[tuple[Slot, Slot]] = []
        self.where = Selection(parser.cursor)
        references, self._options = self._read_statement()
        self._data = [reference.read(parser.session) for reference in references]
        self._loaders = [vector.loader(data) for data in self._data]
        self._slots = {vector.slot(it.name) for data in self._data for it in data.variables}
        self._flags = {
            number: vector.automatic(reference.selection.flag.text)
            for number, reference in enumerate(references)
            if reference.selection.flag
        }
        if "NOBS" in self._options:
            count = sum(len(data.rows) for data in self._data)
            vector.values[self._options["NOBS"].index] = float(count)
        self._turns: list[_Turn] = []
        self._done = 0

    def _read_statement(self) -> tuple[list[Reference], dict[str, Slot]]:
        cursor = self._parser.cursor
        references: list[Reference] = []
        options = {}
        for _ in cursor.until(";"):
            if cursor.peek().key == "=":
                known = ("END",) if self._merging else ("END", "INDSNAME", "NOBS", "POINT")
                option = cursor.keyword(known, "an option of this statement")
                cursor.advance()
                start = " " * _NAME_LENGTH if option == "INDSNAME" else 0.0
                options[option] = self._vector.automatic(cursor.name().text, start)
            else:
                references += read_references(cursor, self._parser.session)
        return references or [Reference(cursor, LAST)], options

    def read_by_statement(self) -> None:
        self._ordering = read_ordering(self._parser.cursor, self._vector.variables())
        for data in self._data:
            self._ordering.positions(data)
        automatic = self._vector.automatic
        self._edges = [
            (automatic(f"FIRST.{name.upper()}", 1.0), automatic(f"LAST.{name.upper()}", 1.0))
            for name in self._ordering.names
        ]

    def prepare(self) -> None:
        """Plans every read, once the statements that follow this one are known."""
        data_sets = [self.where.apply(data, self._parser.session) for data in self._data]
        previous = 0
        for key, parts in self._groups(data_sets):
            if self._merging:
                for count, rows in enumerate(zip_longest(*parts)):
                    loads = [(at, row) for at, row in enumerate(rows) if row is not None]
                    self._turns.append((key, loads, count == 0 or not self._ordering))
                continue
            for number, part in enumerate(parts):
                for row in part:
                    self._turns.append((key, [(number, row)], number != previous))
                    previous = number
        if "END" in self._options and not self._turns:
            self._vector.values[self._options["END"].index] = 1.0

    def _groups(self, data_sets: list[DataSet]) -> Iterator[tuple[Key, Sequence[Sequence[Record]]]]:
        """For each BY group in order, its rows in each data set."""
        ordering = self._ordering
        if ordering is None:
            yield (), [data.rows for data in data_sets]
        elif len(data_sets) == 1:
            yield from ((key, [rows]) for key, rows in ordering.groups(data_sets[0]))
        elif not ordering.sorted:
            raise Fault("NOTSORTED takes a single data set.")
        else:
            groups = [dict(ordering.groups(data)) for data in data_sets]
            for key in ordering.sort({key for found in groups for key in found}):
                yield key, [found.get(key, []) for found in groups]

    def read(self) -> None:
        values, at = self._vector.values, self._done
        point = self._options.get("POINT")
        if point:
            wanted = values[point.index]
            if not isinstance(wanted, float) or not 1 <= wanted <= len(self._turns):
                raise Fault(f"POINT={point.name} is not the number of a row.")
            at = int(wanted) - 1
        elif at >= len(self._turns):
            raise Stop
        else:
            self._done += 1
            self._vector.reads += 1
        _, loads, clear = self._turns[at]
        if clear:
            for slot in (*self._slots, *self._flags.values()):
                values[slot.index] = slot.missing if slot in self._slots else 0.0
        for number, row in loads:
            self._loaders[number](row)
            if number in self._flags:
                values[self._flags[number].index] = 1.0
            if "INDSNAME" in self._options:
                self._vector.store(self._options["INDSNAME"], self._data[number].name)
        if "END" in self._options:
            values[self._options["END"].index] = float(at + 1 == len(self._turns))
        for depth, (first, last) in enumerate(self._edges, 1):
            values[first.index] = self._differs(at, at - 1, depth)
            values[last.index] = self._differs(at, at + 1, depth)

    def _differs(self, at: int, other: int, depth: int) -> float:
        turns = self._turns
        return float(not 0 <= other < len(turns) or turns[at][0][:depth] != turns[other][0][:depth])
