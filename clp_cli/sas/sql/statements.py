"""Runs one statement of PROC SQL."""

from collections.abc import Callable
from contextlib import closing
from functools import cached_property
from itertools import count
from typing import NamedTuple

from clp_cli.sas.builtins.values import Fault, Unsupported, Value
from clp_cli.sas.data.datasets import DataSet, polled
from clp_cli.sas.procs.printing import labelled, show
from clp_cli.sas.selection import Reference, read_name
from clp_cli.sas.session import Session
from clp_cli.sas.sql import into
from clp_cli.sas.sql.changes import Change, read_definition
from clp_cli.sas.sql.queries import Queries
from clp_cli.sas.sql.query_parser import QueryParser
from clp_cli.sas.sql.sources import names_of
from clp_cli.sas.sql.tree import Node, Query
from clp_cli.sas.syntax.tokens import Cursor

_UNSUPPORTED = ("ALTER", "CONNECT", "DESCRIBE", "DISCONNECT", "EXEC", "EXECUTE", "VALIDATE")


class Settings(NamedTuple):
    """From the PROC SQL and RESET statements."""

    prints: bool = True
    #: INOBS= and OUTOBS=.
    most_read: int | None = None
    most_written: int | None = None


def run_statement(cursor: Cursor, settings: Settings, session: Session) -> int:
    """Returns the number of rows, for SQLOBS."""
    with closing(_Statement(cursor, settings, session)) as statement:
        return statement.run()


class _Statement:
    def __init__(self, cursor: Cursor, settings: Settings, session: Session) -> None:
        self._cursor, self._settings, self._session = cursor, settings, session
        self._parser = QueryParser(cursor)
        self._place = cursor.place(cursor.token)

    @cached_property
    def _queries(self) -> Queries:
        return Queries(self._cursor, self._session, self._settings.most_read)

    def close(self) -> None:
        if "_queries" in vars(self):
            self._queries.database.connection.close()

    def run(self) -> int:
        cursor = self._cursor
        if cursor.at("SELECT", "("):
            return self._select()
        actions: dict[str, Callable[[], int]] = {
            "CREATE": self._create,
            "DELETE": self._delete,
            "DROP": self._drop,
            "INSERT": self._insert,
            "UPDATE": lambda: self._change(deletes=False),
        }
        if cursor.at(*_UNSUPPORTED):
            raise cursor.error(f"{cursor.token.key} is not supported in PROC SQL.")
        if not cursor.at(*actions):
            raise Fault(f"A statement of PROC SQL starts with {', '.join(actions)} or SELECT.")
        return actions[cursor.advance().key]()

    def _result(self, query: Query) -> DataSet:
        self._cursor.expect(";")
        data, most = self._queries.result(query), self._settings.most_written
        if most is not None and len(data.rows) > most:
            self._session.warn_once(f"{self._place}: OUTOBS= leaves out some rows of the result.")
            data = data._replace(rows=data.rows[:most])
        unnamed = (f"_TEMA{number:03}" for number in count(1))
        named = [it._replace(name=it.name or next(unnamed)) for it in data.variables]
        return DataSet("", named, data.rows)

    def _select(self) -> int:
        data = self._result(self._parser.whole_query(takes_into=True))
        targets, session = self._parser.into, self._session
        used = (
            into.store(targets, data, self._place, session) if targets else min(1, len(data.rows))
        )
        if not data.rows:
            unchanged = " INTO leaves its variables as they were." if targets else ""
            session.note_once(f"{self._place}: No rows were selected.{unchanged}")
        if not self._settings.prints:
            return used
        taken: dict[str, int] = {}
        variables = []
        for variable in data.variables:
            copies = taken[variable.name.upper()] = taken.get(variable.name.upper(), 0) + 1
            name = f"{variable.name} ({copies})" if copies > 1 else variable.name
            variables.append(variable._replace(name=name))
        show(labelled(data._replace(variables=variables)), session, "SQL")
        return len(data.rows)

    def _create(self) -> int:
        cursor, parser = self._cursor, self._parser
        cursor.keyword(("TABLE",), "the object of CREATE")
        target = Reference(cursor, read_name(cursor))
        if cursor.at("(") and cursor.peek(2).key == "=":
            cursor.advance()
            target.selection.read_options()
        word = cursor.expect("AS", "LIKE", "(")
        if word == "AS":
            data = self._result(parser.whole_query())
        else:
            if word == "LIKE":
                variables = Reference(cursor).read(self._session).variables
            else:
                variables = cursor.listed(lambda: read_definition(parser))
                cursor.expect(")")
            cursor.expect(";")
            data = DataSet("", variables, [])
        first: dict[str, int] = {}
        for at, variable in enumerate(data.variables):
            if first.setdefault(variable.name.upper(), at) != at:
                self._session.warn_once(
                    f"{self._place}: Two columns are named {variable.name}, and the first is kept."
                )
        return target.write(data.project(list(first.values()), self._session.poll), self._session)

    def _drop(self) -> int:
        cursor = self._cursor
        cursor.keyword(("TABLE",), "the object of DROP")
        names = cursor.listed(lambda: read_name(cursor))
        cursor.expect(";")
        for name in names:
            if not self._session.libraries.delete(name):
                self._session.warn_once(f"{self._place}: There is no table {name} to drop.")
        return 0

    def _insert(self) -> int:
        cursor, parser = self._cursor, self._parser
        self._need("INTO")
        target = Reference(cursor, read_name(cursor))
        if cursor.at("(") and cursor.peek(2).key == "=":
            raise cursor.error("A table that is changed cannot have data set options.")
        change = Change(target, self._place, self._session)
        names = [variable.name for variable in change.data.variables]
        if not parser.at_query() and cursor.accept("("):
            names = cursor.listed(lambda: cursor.name("a column's name").text)
            cursor.expect(")")
        positions = change.positions(names)
        if not cursor.at("SET", "VALUES"):
            change.insert(positions, self._result(parser.whole_query()).rows)
        elif cursor.at("VALUES"):
            for _ in cursor.until(";"):
                cursor.accept("VALUES")
                change.insert(positions, [self._constants()])
                cursor.accept(",")
        else:
            for _ in cursor.until(";"):
                names, nodes = self._assignments()
                _, found = self._queries.matches(DataSet("", (), [()]), (), None, nodes)
                change.insert(change.positions(names), found.rows)
        change.finish()
        return len(change.rows) - len(change.data.rows)

    def _constants(self) -> list[Value]:
        cursor = self._cursor
        cursor.expect("(")
        return [None if cursor.accept("NULL") else cursor.literal() for _ in cursor.members()]

    def _assignments(self) -> tuple[list[str], list[Node]]:
        cursor = self._cursor
        cursor.expect("SET")
        names: list[str] = []
        nodes = []
        while not names or cursor.accept(","):
            names.append(cursor.name("a column's name").text)
            cursor.expect("=")
            nodes.append(self._parser.expression())
        return names, nodes

    def _delete(self) -> int:
        self._cursor.accept("*")
        self._need("FROM")
        return self._change(deletes=True)

    def _change(self, *, deletes: bool) -> int:
        """Every expression sees the table as it was before the statement."""
        table, poll = self._parser.table(), self._session.poll
        assert isinstance(table.content, Reference)
        names, nodes = ([], []) if deletes else self._assignments()
        where = self._parser.condition("WHERE")
        self._cursor.expect(";")
        if self._settings[1:] != (None, None):
            raise Unsupported("UPDATE and DELETE are not supported under INOBS= or OUTOBS=.")
        change = Change(table.content, self._place, self._session)
        positions = change.positions(names)
        numbers, found = self._queries.matches(change.data, names_of(table), where, nodes)
        if deletes:
            gone = set(numbers)
            change.rows = [it for at, it in polled(enumerate(change.rows), poll) if at not in gone]
        else:
            for at, values in polled(zip(numbers, found.rows, strict=True), poll):
                change.rows[at] = change.changed(change.rows[at], positions, values)
        change.finish()
        return len(numbers)

    def _need(self, keyword: str) -> None:
        """Raises an error, since a step cannot be skipped unless we know which table it changes."""
        if not self._cursor.accept(keyword):
            raise Fault(f"{keyword} must come before the table's name.")
