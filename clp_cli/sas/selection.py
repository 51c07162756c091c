"""A data set's name with its options, and what KEEP=, DROP=, RENAME= and WHERE= do to it."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from itertools import islice
from typing import NamedTuple

from clp_cli.base.deadline import never_stop
from clp_cli.base.errors import ClpError, FileError
from clp_cli.base.text import quoted
from clp_cli.inputs.statements.source import Source
from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.data.datasets import DataSet, Record, Variable, polled
from clp_cli.sas.data.libraries import Name
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.namelists import (
    Item,
    no_such_variable,
    numbered_range,
    read_items,
    read_renamings,
)
from clp_cli.sas.syntax.quoting import unmask
from clp_cli.sas.syntax.tokens import END, STRING, Cursor, Token, placed

#: These say how SAS stores a data set, not what it holds.
_STORAGE = ("BUFNO", "BUFSIZE", "COMPRESS", "INDEX", "LABEL", "REUSE", "SORTEDBY", "TYPE")
_OPTIONS = ("DROP", "FIRSTOBS", "IN", "KEEP", "OBS", "RENAME", "WHERE", *_STORAGE)


class Condition(NamedTuple):
    """A WHERE condition. It is parsed once the variables are known."""

    start: int
    #: Whether it is a data set option, and so ends at its parenthesis.
    is_option: bool


def read_where_statement(cursor: Cursor, earlier: Sequence[Condition]) -> list[Condition]:
    """A further WHERE replaces the last one, unless it says ALSO or SAME AND."""
    adds = cursor.at("ALSO") and cursor.peek().key != "="
    if cursor.at("SAME") and cursor.peek().key == "AND":
        adds = bool(cursor.advance())
    if adds:
        cursor.advance()
    condition = [] if cursor.at(";") else [Condition(cursor.token.start, False)]
    cursor.skip_statement()
    return [*earlier, *condition] if adds else condition


class Selection:
    """Applies in SAS's order: KEEP and DROP, RENAME, WHERE, then FIRSTOBS and OBS."""

    def __init__(self, cursor: Cursor) -> None:
        self._cursor = cursor
        self._opening = cursor.token
        self.keep: list[Item] | None = None
        self.drop: list[Item] = []
        self.renamings: list[tuple[Token, str, str]] = []
        self.conditions: list[Condition] = []
        self.rows = slice(None)
        #: The variable that IN= names.
        self.flag: Token | None = None

    def read_options(self) -> None:
        """Reads from after the opening parenthesis."""
        cursor = self._cursor
        for token in cursor.until(")"):
            option = cursor.keyword(_OPTIONS, "a data set option")
            cursor.expect("=")
            if option in ("KEEP", "DROP"):
                self.read_list(option)
            elif option == "RENAME":
                self._read_rename()
            elif option == "IN":
                self.flag = cursor.name()
            elif option == "FIRSTOBS":
                self.rows = slice(cursor.integer(1) - 1, self.rows.stop)
            elif option == "OBS":
                self.rows = slice(self.rows.start, cursor.row_limit())
            elif option == "WHERE":
                if not cursor.at("("):
                    raise cursor.expected("a condition in parentheses")
                if self.conditions:
                    raise cursor.error("WHERE= is given twice. Join the two with AND.", token)
                self.conditions = [Condition(cursor.token.start, True)]
                cursor.skip_group()
            elif cursor.at("("):
                cursor.skip_group()
            else:
                cursor.advance()
            if self.rows.start and self.rows.stop is not None and self.rows.start >= self.rows.stop:
                message = "FIRSTOBS= is past OBS=, which is the number of the last row to read."
                raise cursor.source.semantic_error(token.start, message)

    def read_list(self, keyword: str) -> None:
        """The variables of KEEP, DROP or RENAME, as an option or as a statement."""
        if keyword == "KEEP":
            self.keep = [*(self.keep or ()), *read_items(self._cursor)]
        elif keyword == "DROP":
            self.drop += read_items(self._cursor)
        else:
            self.renamings += read_renamings(self._cursor)

    def also(self, conditions: Sequence[Condition]) -> "Selection":
        """With a WHERE statement, which acts where the option does: before rows are counted."""
        joined = copy(self)
        joined.conditions = [*self.conditions, *conditions]
        return joined

    def _read_rename(self) -> None:
        cursor = self._cursor
        if cursor.accept("("):
            self.read_list("RENAME")
            cursor.expect(")")
        else:
            old = cursor.name()
            cursor.expect("=")
            self.renamings.append((old, old.text, cursor.name().text))

    @property
    def changes_nothing(self) -> bool:
        changes = self.drop or self.renamings or self.conditions
        return not changes and self.keep is None and self.rows == slice(None)

    def apply(self, data: DataSet, session: Session, *, writing: bool = False) -> DataSet:
        if self.changes_nothing:
            return data
        heading, rows = self.stream(data, session, writing=writing)
        return heading._replace(rows=list(rows))

    def stream(
        self, data: DataSet, session: Session, *, writing: bool = False
    ) -> tuple[DataSet, Iterator[Record]]:
        """The data set without its rows, and those rows, each worked out when it is wanted."""
        positions, variables = self.columns(data, session, writing=writing)
        heading = DataSet(data.name, variables, ())
        rows: Iterable[Record] = polled(data.rows, session.poll)
        if len(positions) < len(data.variables):
            rows = ([row[at] for at in positions] for row in rows)
        if self.conditions:
            rows = filter(self.condition(heading, session), rows)
        if writing:
            return heading, iter(rows)
        ends = (it and min(it, len(data.rows)) for it in (self.rows.start, self.rows.stop))
        return heading, islice(rows, *ends)

    def columns(
        self, data: DataSet, session: Session, *, writing: bool
    ) -> tuple[list[int], list[Variable]]:
        """Where the variables that stay come from, and what they become."""
        known = data.positions()
        if writing and self.rows != slice(None):
            session.warn_once(
                f"{self._cursor.place(self._opening)}: FIRSTOBS= and OBS= act only on a data set "
                "that is read, so they are ignored here."
            )

        def find(name: str, token: Token) -> int | None:
            if name.upper() not in known:
                if not writing:
                    message = no_such_variable(name, data)
                    raise self._cursor.source.semantic_error(token.start, message)
                session.warn_once(f"{self._cursor.place(token)}: There is no variable {name}.")
            return known.get(name.upper())

        def listed(items: Sequence[Item]) -> set[int | None]:
            found: set[int | None] = set()
            for item in items:
                with self._cursor.blaming(item.token):
                    found.update(find(name, item.token) for name in item.names(data.variables))
            return found

        kept = set(known.values()) if self.keep is None else listed(self.keep)
        dropped = listed(self.drop)
        positions = [at for at in known.values() if at in kept and at not in dropped]
        names = {find(old, token): new for token, old, new in self.renamings}
        variables = [data.variables[at] for at in positions]
        if names:
            variables = [
                variable._replace(name=names.get(at, variable.name))
                for at, variable in zip(positions, variables, strict=True)
            ]
            for name, count in Counter(it.name.upper() for it in variables).items():
                if count > 1:
                    message = f"RENAME leaves two variables named {name}."
                    raise self._cursor.source.semantic_error(self.renamings[0][0].start, message)
        return positions, variables

    def condition(self, data: DataSet, session: Session) -> Callable[[Record], bool]:
        from clp_cli.sas.expressions.calls import function_call
        from clp_cli.sas.expressions.parser import Expressions
        from clp_cli.sas.expressions.vector import Vector

        vector = Vector(session)
        load = vector.loader(data)
        vector.closed_to = data
        tests = []
        for start, in_option in self.conditions:
            cursor = Cursor(self._cursor.source, session.poll, start)
            expressions = Expressions(cursor, vector, function_call, where=True)
            tests.append(expressions.truth(expressions.primary() if in_option else None))
            if not in_option:
                cursor.expect(";")

        def holds(row: Record) -> bool:
            load(row)
            try:
                return all(test() for test in tests)
            except Fault as fault:
                raise placed(fault, self._cursor.source, self.conditions[0].start) from None

        return holds


class Reference:
    """`library.member(options)` or `'path'(options)`."""

    def __init__(self, cursor: Cursor, name: Name | None = None) -> None:
        """Reads one at the cursor, unless `name` gives the default for one that was left out."""
        self._cursor = cursor
        self.token = cursor.token
        self.selection = Selection(cursor)
        self.name = name or read_name(cursor)
        self._name_end = cursor.token.start
        if name is None and cursor.accept("("):
            self.selection.read_options()

    def whole(self, session: Session) -> DataSet:
        """The data set as it is stored, before any option."""
        libraries, library = session.libraries, self.name.library.upper()
        with self._cursor.blaming(self.token):
            if library in ("DICTIONARY", "SASHELP") and not libraries.is_defined(library):
                return self._supplied(session)
            return libraries.read(self.name)

    def _supplied(self, session: Session) -> DataSet:
        from clp_cli.sas.data.dictionary import Dictionary, dictionary_table
        from clp_cli.sas.syntax.equalities import required_values

        if (table := dictionary_table(self.name)) is None:
            return session.libraries.read(self.name)
        source = self._cursor.source
        # Describing a data set means reading it, so those that WHERE rules out are left alone.
        required = required_values(Cursor(source, session.poll, self._name_end))
        dictionary = Dictionary(session.libraries, session.symbols, session.warn_once, unmask)
        return dictionary.read(table, required, source.text)

    def read(self, session: Session, where: Sequence[Condition] = ()) -> DataSet:
        return self.selection.also(where).apply(self.whole(session), session)

    def write(self, data: DataSet, session: Session) -> int:
        """Returns the number of rows that the options left."""
        data = self.selection.apply(data, session, writing=True)
        with self._cursor.blaming(self.token):
            session.libraries.write(self.name, data)
        return len(data.rows)


def read_references(cursor: Cursor, session: Session) -> list[Reference]:
    """One reference, or those of a list such as `run1-run9` or `lib.run:`, which share options."""
    first = Reference(cursor)
    if first.name.path is not None or not cursor.at("-", ":"):
        return [first]
    if cursor.advance().key == ":":
        with cursor.blaming(first.token):
            members = session.libraries.starting_with(first.name)
            if not members:
                raise FileError(f"No data set's name starts with {first.name}.")
    else:
        ends = (first.token._replace(text=it.member) for it in (first.name, read_name(cursor)))
        members = numbered_range(cursor, *ends)
    if cursor.accept("("):
        first.selection.read_options()
    references = [copy(first) for _ in members]
    for reference, member in zip(references, members, strict=True):
        reference.name = first.name._replace(member=member)
    return references


def read_name(cursor: Cursor) -> Name:
    if cursor.token.kind == STRING:
        return Name("", path=cursor.advance().text)
    library, member = "", cursor.name("a data set's name")
    if cursor.accept("."):
        library, member = member.text, cursor.name("a data set's name")
    if not member.text.isidentifier():
        raise cursor.error("A data set's name has only letters, digits and '_'.", member)
    return Name(member.text, library)


def parse_reference(written: str) -> Reference:
    """A reference that a function was given as text."""
    try:
        cursor = Cursor(Source(written, "the data set's options"), never_stop)
        reference = Reference(cursor)
        cursor.take(END, "the end")
    except ClpError:
        raise Fault(f"{quoted(written.strip())} does not name a data set.") from None
    return reference
