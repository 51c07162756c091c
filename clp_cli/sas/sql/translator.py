"""Translates the expressions of one SELECT."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from clp_cli.sas.builtins.values import Fault, Unsupported
from clp_cli.sas.expressions.operators import impossible
from clp_cli.sas.limits import MAX_TEXT_LENGTH
from clp_cli.sas.session import Session
from clp_cli.sas.sql import functions, terms
from clp_cli.sas.sql.database import Database
from clp_cli.sas.sql.extents import combined
from clp_cli.sas.sql.scope import Column, Scope
from clp_cli.sas.sql.terms import NULL, Term, condition
from clp_cli.sas.sql.tree import Node, Query
from clp_cli.sas.syntax.tokens import Cursor

_LONGEST_SQL = 1 << 22
_SIGNS = {"--": "+"}


class Statement(NamedTuple):
    """What the parts of one statement share."""

    cursor: Cursor
    session: Session
    database: Database
    #: Gives a subquery's SQL and its columns.
    subquery: Callable[[Query, Scope], tuple[str, Sequence[Column]]]


class Translator:
    def __init__(self, statement: Statement, scope: Scope) -> None:
        self._statement = statement
        self._database = statement.database
        self._scope = scope
        #: Whether a name may stand for a column of the result without CALCULATED.
        self.sees_results = False

    def term(self, node: Node) -> Term:
        self._statement.session.poll()
        with self._statement.cursor.blaming(node.token):
            translate: Callable[[Node], Term] = getattr(self, f"_{node.kind}")
            term = translate(node)
            # Each CALCULATED repeats its column's text, so a chain of them can double it each time.
            if len(term.sql) > _LONGEST_SQL:
                raise Unsupported("This expression is too large. Work out a part of it in a table.")
        return term

    def per_row(self, node: Node) -> Term:
        """For a place where no summary can be."""
        term = self.term(node)
        if self.summarises(term):
            message = "A summary function cannot be used here. Use HAVING or a subquery."
            raise self._statement.cursor.source.semantic_error(node.token.start, message)
        return term

    def summarises(self, term: Term) -> bool:
        return terms.summarises(term.sql, list(self._scope.summaries.values()))

    def named(self, node: Node) -> Column | None:
        """The column that a node names, if it is no more than a name."""
        scope, name = self._scope, node.token.text
        result = scope.results.get(node.token.key)
        if node.kind == "calculated":
            if result is None:
                raise Fault(f"No column before this one in SELECT is named {name}.")
            terms.repeatable(result.term)
            return result
        if node.kind != "column" or (node.token.key == "NULL" and not scope.own(name)):
            return None
        if self.sees_results and result and not node.words:
            if not (stored := scope.own(name)) or result.term in [it.term for it in stored]:
                terms.repeatable(result.term)
                return result
            raise Unsupported(
                f"{name} may mean the table's column or the result's. Write the table's name or "
                "CALCULATED before it."
            )
        return scope.column(name, *node.words)

    def _parts(self, node: Node) -> list[Term]:
        return list(map(self.term, node.parts))

    def _typed(self, node: Node, *, text: bool) -> list[Term]:
        parts = self._parts(node)
        if any(bool(part.length) != text for part in parts):
            raise Fault(f"{node.token.key} needs {'text' if text else 'numbers'} on both sides.")
        return parts

    # One method for each kind of node

    def _constant(self, node: Node) -> Term:
        value, constant = node.value, self._database.constant
        if not isinstance(value, str):
            return Term(constant(value))
        return Term(constant(value.rstrip(" ") or None), len(value), constant(value))

    def _column(self, node: Node) -> Term:
        column = self.named(node)
        return column.term if column else NULL

    _calculated = _column

    def _call(self, node: Node) -> Term:
        cursor, session, database, _ = self._statement
        if not functions.is_summary(node):
            return functions.call(
                node, self._parts(node), cursor.place(node.token), database, session
            )
        outside, self.sees_results = self.sees_results, False
        arguments = list(map(self.per_row, node.parts))
        self.sees_results = outside
        term = functions.summary(node, arguments, self._scope.tables, database, self._warning(node))
        tables = terms.tables_in(" ".join(argument.sql for argument in arguments))
        if tables and tables.isdisjoint(self._scope.tables):
            raise Unsupported("A summary must use a column of its own query's tables.")
        name = self._scope.summaries.setdefault(term.sql, f"a{next(database.numbers)}")
        return Term(name, term.length)

    def _case(self, node: Node) -> Term:
        parts = self._parts(node)
        tests, otherwise = parts[:-1:2], parts[-1] if len(parts) % 2 else NULL
        if len(tests) > 1 and node.parts[0].parts[:1] == node.parts[2].parts[:1]:
            terms.repeatable(tests[0])
        *results, otherwise = terms.alike([*parts[1::2], otherwise])
        pairs = zip(tests, results, strict=True)
        cases = " ".join(f"WHEN {test.truth} THEN {result.sql}" for test, result in pairs)
        length = max(it.length for it in (*results, otherwise))
        return Term(f"(CASE {cases} ELSE {otherwise.sql} END)", length)

    def _logic(self, node: Node) -> Term:
        if node.words[0] == "AND":
            return terms.conjunction(self._parts(node))
        return condition(terms.joined("OR", [part.truth for part in self._parts(node)]))

    def _not(self, node: Node) -> Term:
        return condition(f"NOT {self.term(node.parts[0]).truth}")

    def _arithmetic(self, node: Node) -> Term:
        database, operands = self._database, [it.sql for it in self._typed(node, text=False)]
        sql, *rest = operands
        extent = combined(node.words, list(map(database.extent, operands)))
        if extent.is_finite and len(rest) <= terms.LONGEST_RUN:
            pairs = zip(node.words, rest, strict=True)
            sql = f"({sql}{''.join(f' {_SIGNS.get(sign, sign)} {it}' for sign, it in pairs)})"
            database.extents[sql] = extent
            return Term(sql)
        for at in range(0, len(rest), terms.LONGEST_RUN):
            run = slice(at, at + terms.LONGEST_RUN)
            name = database.arithmetic(tuple(node.words[run]), self._warning(node))
            sql = f"{name}({', '.join([sql, *rest[run]])})"
        return Term(sql)

    def _warning(self, node: Node) -> Callable[[str], None]:
        cursor, session, *_ = self._statement
        return cache(lambda it: session.warn_once(f"{cursor.place(node.token)}: {impossible(it)}"))

    def _concatenation(self, node: Node) -> Term:
        parts = self._typed(node, text=True)
        length = min(MAX_TEXT_LENGTH, sum(part.length for part in parts))
        return terms.text(f"({terms.joined('||', [part.exact for part in parts])})", length)

    def _comparison(self, node: Node) -> Term:
        sign, parts = node.words[0], self._parts(node)
        if node.query is None:
            return terms.comparison(sign, *parts)
        return terms.quantified(sign, parts[0], *self._values(node), every=node.words[1] == "ALL")

    def _between(self, node: Node) -> Term:
        value, *ends = (it.ranked for it in terms.alike(self._parts(node)))
        both = terms.repeatable(Term(", ".join(ends))).sql
        return condition(f"{value} BETWEEN min({both}) AND max({both})")

    def _in(self, node: Node) -> Term:
        left, *members = terms.alike(self._parts(node))
        if node.query:
            return terms.quantified("=", left, *self._values(node), every=False)
        return condition(f"{left.ranked} IN ({', '.join(it.ranked for it in members)})")

    def _like(self, node: Node) -> Term:
        return condition(f"is_like({', '.join(it.sql for it in self._typed(node, text=True))})")

    def _contains(self, node: Node) -> Term:
        text, part = self._typed(node, text=True)
        return condition(f"instr({text.exact}, {part.exact}) > 0")

    def _missing(self, node: Node) -> Term:
        return condition(f"{self.term(node.parts[0]).sql} IS NULL")

    def _exists(self, node: Node) -> Term:
        assert node.query
        return condition(f"EXISTS ({self._statement.subquery(node.query, self._scope)[0]})")

    def _subquery(self, node: Node) -> Term:
        value, rows = self._values(node)
        return Term(f"(SELECT only(count(*), min({value.sql})) FROM ({rows}))", value.length)

    def _values(self, node: Node) -> tuple[Term, str]:
        assert node.query
        rows, columns = self._statement.subquery(node.query, self._scope)
        if len(columns) != 1:
            raise Fault("This subquery must have one column.")
        return columns[0].term, rows
