"""Translates one SELECT: its columns, its groups and its order."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from clp_cli.sas.builtins.values import Fault, Unsupported
from clp_cli.sas.data.datasets import Variable
from clp_cli.sas.sql import terms
from clp_cli.sas.sql.scope import Column, Scope
from clp_cli.sas.sql.sources import Source
from clp_cli.sas.sql.terms import Term
from clp_cli.sas.sql.translator import Statement, Translator
from clp_cli.sas.sql.tree import Item, Modifiers, Node, Select, Star
from clp_cli.sas.syntax.tokens import NUMBER


class Plan(NamedTuple):
    #: Gives the result's columns and then those that only sort it, in no order.
    sql: str
    #: Each one's term is its name in `sql`.
    columns: Sequence[Column]
    #: For an ORDER BY around `sql`.
    order: Sequence[str]


def modified(variable: Variable, modifiers: Modifiers) -> Variable:
    changed = variable._replace(**modifiers)
    return changed if variable.is_text else changed._replace(length=0)


class Planner:
    def __init__(
        self, select: Select, source: Source, statement: Statement, outer: Scope | None
    ) -> None:
        self._select, self._source, self._statement = select, source, statement
        self._scope = scope = Scope(source.columns, source.tables, outer)
        self._translator = translator = Translator(statement, scope)
        self._results: list[Column] = []
        for item in select.items:
            for column in self._columns(item):
                self._results.append(column)
                scope.results.setdefault(column.key, column)
        self._where = translator.per_row(select.where) if select.where else terms.conjunction([])
        statement.database.index_for(self._where)
        translator.sees_results = True
        self._groups = [(self._group(node), descending) for node, descending in select.groups]
        self._having = translator.term(select.having) if select.having else terms.conjunction([])
        self._order = [(self._key(node), descending) for node, descending in select.order]

    def plan(self) -> Plan:
        select, keys = self._select, [term for term, _ in self._groups]
        shown = [column.term for column in self._results]
        used = [*shown, self._having, *(term for term, _ in self._order)]
        remerges = any(self._scope.reads_beyond(term.sql, keys) for term in used)
        rows = f"{self._source.sql} WHERE {self._where.truth}"
        if self._scope.summaries:
            rows = (
                self._remerged(rows, keys) if remerges else f"({self._grouped(rows, keys)}) WHERE 1"
            )
        elif keys:
            self._tell("GROUP BY only sorts, since the query has no summary function.", warn=True)
        order = [*self._order, *self._groups]
        if select.distinct:
            if any(self._varies(term, shown) for term, _ in self._order):
                raise Unsupported("With DISTINCT, ORDER BY can use only the columns of SELECT.")
            order = [it for it in order if not self._varies(it[0], shown)]
            order += [(term, False) for term in shown]
        elif remerges or not self._scope.summaries:
            # An index must not change the order.
            order += [(Term(terms.row_number(it)), False) for it in self._scope.tables]
        return self._listed(shown, order, f"{rows} AND {self._having.truth}")

    def _listed(self, shown: list[Term], order: list[tuple[Term, bool]], rows: str) -> Plan:
        numbers = self._statement.database.numbers
        named = [(term.sql, f"o{next(numbers)}") for term in shown]
        columns = [
            Column(column.variable, Term(name, column.term.length))
            for column, (_, name) in zip(self._results, named, strict=True)
        ]
        names = dict(reversed(named))
        sorting: dict[str, str] = {}
        for term, descending in order:
            if term.sql not in names:
                names[term.sql] = f"o{next(numbers)}"
                named.append((term.sql, names[term.sql]))
            sorting.setdefault(term.sql, names[term.sql] + (" DESC" if descending else ""))
        listed = ", ".join(f"{sql} AS {name}" for sql, name in named)
        sql = f"SELECT {'DISTINCT ' if self._select.distinct else ''}{listed} FROM {rows}"
        return Plan(sql, columns, list(sorting.values()))

    def _varies(self, term: Term, shown: list[Term]) -> bool:
        """Whether it can differ between two rows that look the same."""
        if term in shown:
            return False
        hidden = [it for it in self._scope.summaries.values() if Term(it) not in shown]
        unsettled = terms.is_random(term.sql) or terms.summarises(term.sql, hidden)
        return unsettled or self._scope.reads_beyond(term.sql, shown)

    # Summaries

    def _grouped(self, rows: str, keys: list[Term], names: Sequence[str] = ()) -> str:
        """A row for each group. It has the keys under their `names`, or else their columns."""
        listed = [f"{sql} AS {name}" for sql, name in self._scope.summaries.items()]
        if names:
            listed += (f"{key.sql} AS {name}" for key, name in zip(keys, names, strict=True))
        else:
            columns = sorted(terms.columns_in(" ".join(key.sql for key in keys)))
            listed += (f"t{table}c{at}" for table, at in columns if table in self._scope.tables)
        grouping = [key.sql for key in keys]
        # A subquery may run many times, so its rows are not counted.
        if keys and self._source.tables[1:] and self._scope.outer and self._scope.outer.sealed:
            grouping.append("tally()")
        sql = f"SELECT {', '.join(listed)} FROM {rows}"
        return f"{sql} GROUP BY {', '.join(grouping)}" if keys else sql

    def _remerged(self, rows: str, keys: list[Term]) -> str:
        terms.repeatable(Term(rows))
        self._tell("The query's summaries are merged back with the rows that they come from.")
        names = [f"g{next(self._statement.database.numbers)}" for _ in keys]
        matches = (f" AND {name} IS {key.sql}" for key, name in zip(keys, names, strict=True))
        both = f"{self._source.sql} CROSS JOIN ({self._grouped(rows, keys, names)})"
        return f"{both} WHERE {self._where.truth}{''.join(matches)}"

    def _tell(self, message: str, *, warn: bool = False) -> None:
        cursor, session, *_ = self._statement
        tell = session.warn_once if warn else session.note_once
        tell(f"{cursor.place(self._select.token)}: {message}")

    # Columns and keys

    def _columns(self, item: Item | Star) -> Iterator[Column]:
        if isinstance(item, Star):
            columns = self._scope.of_table(item.table, self._scope.columns)
            if not columns:
                message = (
                    f"FROM has no table {item.table}." if item.table else "There are no columns."
                )
                raise self._statement.cursor.source.semantic_error(item.token.start, message)
            yield from columns
            return
        with self._statement.cursor.blaming(item.node.token):
            named = self._translator.named(item.node)
        term = named.term if named else self._translator.term(item.node)
        variable = modified(named.variable if named else Variable("", term.length), item.modifiers)
        may_be_longer = term.unpadded and item.node.kind != "constant"
        if may_be_longer or variable.length < term.length:
            term = Term(terms.text(f"substr({term.sql}, 1, {variable.length})", 1).sql)
        yield Column(variable, term._replace(length=variable.length, unpadded=""))

    def _key(self, node: Node) -> Term:
        """A number or a bare name in GROUP BY or ORDER BY is first a column of the result."""
        if node.token.kind == NUMBER and isinstance(node.value, float):
            if node.value % 1 or not 1 <= node.value <= len(self._results):
                message = f"SELECT has no column {node.token.text}."
                raise self._statement.cursor.source.semantic_error(node.token.start, message)
            return self._results[int(node.value) - 1].term
        is_name = node.kind in ("column", "calculated") and not node.words
        if is_name and node.token.key in self._scope.results:
            return self._scope.results[node.token.key].term
        return self._translator.term(node)

    def _group(self, node: Node) -> Term:
        term = self._key(node)
        with self._statement.cursor.blaming(node.token):
            if not self._translator.summarises(term):
                return terms.repeatable(term)
            if node.kind == "column" and self._scope.own(node.token.text):
                return self._scope.column(node.token.text).term
            raise Fault("A summary function cannot be used in GROUP BY.")
