"""Runs the queries of one statement."""

from collections.abc import Sequence
from functools import partial

from clp_cli.sas.data.datasets import DataSet, Variable
from clp_cli.sas.limits import MAX_CELLS, MAX_ROWS
from clp_cli.sas.selection import Reference
from clp_cli.sas.session import Session
from clp_cli.sas.sql import terms
from clp_cli.sas.sql.compounds import combine
from clp_cli.sas.sql.database import Database
from clp_cli.sas.sql.query_parser import as_select
from clp_cli.sas.sql.scope import Column, Scope
from clp_cli.sas.sql.selects import Plan, Planner
from clp_cli.sas.sql.sources import stored, translate_source
from clp_cli.sas.sql.translator import Statement, Translator
from clp_cli.sas.sql.tree import Compound, Node, Query, Table
from clp_cli.sas.syntax.tokens import Cursor


class Queries:
    def __init__(self, cursor: Cursor, session: Session, most_read: int | None) -> None:
        self._cursor, self._session = cursor, session
        #: INOBS=.
        self._most_read = most_read
        self.database = Database(session)
        self._statement = Statement(cursor, session, self.database, self._subquery)

    def result(self, query: Query, outer: Scope | None = None) -> DataSet:
        """Its columns may lack names, or share them."""
        with self._cursor.blaming(query.token):
            if isinstance(query, Compound):
                left, right = (self.result(it, outer) for it in (query.left, query.right))
                return combine(query, left, right, self._statement)
            seal = Scope((), (), outer)
            seal.sealed = True
            sql, columns, order = self._plan(query, seal)
            # A runaway join must meet the limit before it is sorted, which OFFSET makes sure of.
            most = min(MAX_ROWS, MAX_CELLS // len(columns))
            sql = f"SELECT * FROM ({sql} LIMIT {most + 1} OFFSET 0)"
            if order:
                sql += f" ORDER BY {', '.join(order)}"
            return self.database.data_set(sql, [column.variable for column in columns])

    def matches(
        self, data: DataSet, names: Sequence[str], where: Node | None, nodes: Sequence[Node]
    ) -> tuple[list[int], DataSet]:
        """The positions of the rows that meet a condition, and some expressions' values in them."""
        source = stored(data, self.database, names)
        translator = Translator(self._statement, Scope(source.columns, source.tables, None))
        test = translator.per_row(where) if where else terms.conjunction([])
        values = list(map(translator.per_row, nodes))
        listed = ", ".join([f"{source.sql}c0", *(term.sql for term in values)])
        sql = f"SELECT {listed} FROM {source.sql} WHERE {test.truth} ORDER BY 1"
        found = self.database.data_set(
            sql, [Variable(""), *(Variable("", it.length) for it in values)]
        )
        positions = [int(row[0] or 0) - 1 for row in found.rows]
        return positions, found.project(range(1, len(values) + 1), self._session.poll)

    def _plan(self, query: Query, outer: Scope | None) -> Plan:
        select = as_select(query)
        source = translate_source(select.source, partial(self._read, outer), self._statement, outer)
        return Planner(select, source, self._statement, outer).plan()

    def _subquery(self, query: Query, outer: Scope) -> tuple[str, Sequence[Column]]:
        return self._plan(query, outer)[:2]

    def _read(self, outer: Scope | None, table: Table) -> DataSet:
        if not isinstance(table.content, Reference):
            return self.result(table.content, outer)
        data = table.content.read(self._session)
        if self._most_read is None or len(data.rows) <= self._most_read:
            return data
        self._session.warn_once(
            f"{self._cursor.place(table.token)}: INOBS= leaves out some rows of {data.name}."
        )
        return data._replace(rows=data.rows[: self._most_read])
