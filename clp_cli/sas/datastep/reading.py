"""SET and MERGE, with BY and WHERE."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.data.datasets import DataSet, Key, Ordering, Record
from clp_cli.sas.data.libraries import LAST
from clp_cli.sas.datastep.flow import Stop
from clp_cli.sas.expressions.parser import Expressions
from clp_cli.sas.expressions.vector import Slot
from clp_cli.sas.selection import Condition, Reference, read_references
from clp_cli.sas.syntax.namelists import read_ordering

#: The length that SAS gives an INDSNAME= variable.
_NAME_LENGTH = 41
#: One execution's work: its BY values, the rows to load by data set, and whether to clear first.
_Turn = tuple[Key, list[tuple[int, Record]], bool]


class _Queue:
    """The rows of one data set that are still to be read, with their BY values."""

    def __init__(self, rows: Iterator[tuple[Key, Record]]) -> None:
        self._rows = rows
        self.head = next(rows, None)

    def take(self, key: Key) -> Iterator[Record]:
        while self.head and self.head[0] == key:
            yield self.head[1]
            self.head = next(self._rows, None)


class Reader:
    """One SET or MERGE statement. It reads one row ahead, for END= and LAST. variables."""

    def __init__(self, parser: Expressions, merging: bool) -> None:
        self._parser = parser
        self._vector = vector = parser.vector
        self._merging = merging
        self._token = parser.cursor.token
        self._ordering: Ordering | None = None
        self._edges: list[tuple[Slot, Slot]] = []
        #: The conditions of the WHERE statements that belong to this one.
        self.where: list[Condition] = []
        references, self._options = self._read_statement()
        stored = {it.name: it for it in references}
        wholes = {name: reference.whole(parser.session) for name, reference in stored.items()}
        self._sources = [(it.selection, wholes[it.name]) for it in references]
        self._headings = [
            DataSet(data.name, selection.columns(data, parser.session, writing=False)[1], ())
            for selection, data in self._sources
        ]
        self._loaders = [vector.loader(data) for data in self._headings]
        self._slots = {vector.slot(it.name) for data in self._headings for it in data.variables}
        self._flags = {
            number: vector.automatic(reference.selection.flag.text)
            for number, reference in enumerate(references)
            if reference.selection.flag
        }
        self._turns: Iterator[_Turn] = iter(())
        self._coming: _Turn | None = None
        self._last_key: Key | None = None
        #: Under POINT=, each data set's rows, and the data set that was read last.
        self._pointed: list[Sequence[Record]] = []
        self._last_source = 0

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
        if self._ordering:
            raise Fault("A SET or MERGE statement takes one BY statement.")
        self._ordering = read_ordering(self._parser.cursor, self._vector.variables())
        for data in self._headings:
            self._ordering.positions(data)
        automatic = self._vector.automatic
        self._edges = [
            (automatic(f"FIRST.{name.upper()}", 1.0), automatic(f"LAST.{name.upper()}", 1.0))
            for name in self._ordering.names
        ]
        for slot in (slot for edges in self._edges for slot in edges):
            self._parser.early_edges.pop(slot.name, None)

    def prepare(self) -> None:
        """Call it once the statements after this one, such as BY and WHERE, have been read."""
        values, session = self._vector.values, self._parser.session
        if "NOBS" in self._options:
            count = sum(len(data.rows) for _, data in self._sources)
            values[self._options["NOBS"].index] = float(count)
        if "POINT" in self._options:
            skips = any(it.conditions or it.rows.start for it, _ in self._sources)
            if skips or self.where or self._ordering:
                raise Fault("POINT= cannot be used with BY, WHERE or FIRSTOBS=.")
            self._pointed = [it.apply(data, session).rows for it, data in self._sources]
            return
        if self._ordering and not self._ordering.sorted and len(self._sources) > 1:
            raise Fault("NOTSORTED takes a single data set.")
        streams = []
        for selection, data in self._sources:
            if selection.conditions and self.where:
                session.warn_once(
                    f"{self._parser.cursor.place(self._token)}: As in SAS, the WHERE statement "
                    f"is ignored for {data.name}, which has a WHERE= option."
                )
            joined = selection if selection.conditions else selection.also(self.where)
            streams.append(joined.stream(data, session)[1])
        self._turns = self._plan(streams)
        self._coming = next(self._turns, None)
        if "END" in self._options and self._coming is None:
            values[self._options["END"].index] = 1.0

    def _plan(self, streams: list[Iterator[Record]]) -> Iterator[_Turn]:
        previous = 0
        for key, parts in self._groups(streams):
            if self._merging:
                for count, rows in enumerate(zip_longest(*parts)):
                    loads = [(at, row) for at, row in enumerate(rows) if row is not None]
                    yield key, loads, count == 0 or not self._ordering
                continue
            for number, part in enumerate(parts):
                for row in part:
                    yield key, [(number, row)], number != previous
                    previous = number

    def _groups(
        self, streams: list[Iterator[Record]]
    ) -> Iterator[tuple[Key, list[Iterator[Record]]]]:
        """For each BY group in order, its rows in each data set."""
        ordering = self._ordering
        if ordering is None:
            yield (), streams
            return
        queues = list(map(_Queue, map(ordering.keyed, self._headings, streams)))
        while keys := [queue.head[0] for queue in queues if queue.head]:
            least = keys.pop()
            for key in keys:
                least = key if ordering.precedes(key, least) else least
            yield least, [queue.take(least) for queue in queues]

    def read(self) -> None:
        if "POINT" in self._options:
            self._read_pointed(self._options["POINT"])
            return
        if self._coming is None:
            raise Stop
        values, (key, loads, clear) = self._vector.values, self._coming
        self._coming = coming = next(self._turns, None)
        self._vector.reads += 1
        self._load(loads, clear)
        if "END" in self._options:
            values[self._options["END"].index] = float(coming is None)
        before, self._last_key = self._last_key, key
        for depth, (first, last) in enumerate(self._edges, 1):
            values[first.index] = float(before is None or before[:depth] != key[:depth])
            values[last.index] = float(coming is None or coming[0][:depth] != key[:depth])

    def _read_pointed(self, point: Slot) -> None:
        wanted = self._vector.values[point.index]
        at = int(wanted) - 1 if isinstance(wanted, float) else -1
        for number, rows in enumerate(self._pointed):
            if 0 <= at < len(rows):
                self._load([(number, rows[at])], number != self._last_source)
                self._last_source = number
                return
            at -= len(rows)
        raise Fault(f"POINT={point.name} is not the number of a row.")

    def _load(self, loads: list[tuple[int, Record]], clear: bool) -> None:
        values = self._vector.values
        if clear:
            for slot in (*self._slots, *self._flags.values()):
                values[slot.index] = slot.missing if slot in self._slots else 0.0
        for number, row in loads:
            self._loaders[number](row)
            if number in self._flags:
                values[self._flags[number].index] = 1.0
            if "INDSNAME" in self._options:
                self._vector.store(self._options["INDSNAME"], self._headings[number].name)
