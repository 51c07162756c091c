"""Parses the queries of PROC SQL."""

from collections.abc import Callable

from clp_cli.sas.builtins.formats import check_width
from clp_cli.sas.limits import MAX_TEXT_LENGTH
from clp_cli.sas.selection import Reference
from clp_cli.sas.sql.expression_parser import ExpressionParser
from clp_cli.sas.sql.into import Target, read_target
from clp_cli.sas.sql.tree import Compound, Item, Join, Modifiers, Node, Query, Select, Star, Table
from clp_cli.sas.syntax.tokens import NAME, STRING, Cursor

_JOINS = ("CROSS", "FULL", "INNER", "JOIN", "LEFT", "NATURAL", "RIGHT")
_SET_OPERATORS = ("EXCEPT", "INTERSECT", "OUTER", "UNION")
#: No table can have one of these for an alias.
_RESERVED = (*_JOINS, *_SET_OPERATORS, "GROUP", "HAVING", "ON", "ORDER", "SET", "USING", "WHERE")


class QueryParser(ExpressionParser):
    def __init__(self, cursor: Cursor) -> None:
        super().__init__(cursor)
        self.into: list[Target] = []
        self._takes_into = False

    def whole_query(self, *, takes_into: bool = False) -> Select:
        """The query of a statement, with its ORDER BY."""
        self._takes_into = takes_into
        return as_select(self._query())._replace(order=self._keys("ORDER"))

    def enclosed_query(self) -> Query:
        self.cursor.expect("(")
        outside, self._takes_into = self._takes_into, False
        query = self._query()
        self._takes_into = outside
        self.cursor.expect(")")
        return query

    def _query(self) -> Query:
        left = self._intersection()
        while self.cursor.at("EXCEPT", "OUTER", "UNION"):
            left = self._compound(left)
        return left

    def _intersection(self) -> Query:
        left = self._select()
        while self.cursor.at("INTERSECT"):
            left = self._compound(left)
        return left

    def _compound(self, left: Query) -> Compound:
        cursor, token, words = self.cursor, self.cursor.advance(), set()
        if token.key == "OUTER":
            cursor.expect("UNION")
        while word := cursor.accept("ALL", "CORR", "CORRESPONDING"):
            words.add(word)
        right = self._select() if token.key == "INTERSECT" else self._intersection()
        return Compound(token, left, right, "ALL" in words, bool(words - {"ALL"}))

    def _select(self) -> Query:
        cursor, token = self.cursor, self.cursor.token
        if cursor.at("("):
            return self.enclosed_query()
        cursor.expect("SELECT")
        distinct = bool(cursor.accept("DISTINCT", "UNIQUE"))
        items = cursor.listed(self._item)
        if self._takes_into and cursor.accept("INTO"):
            self.into = cursor.listed(lambda: read_target(cursor))
        self._takes_into = False
        cursor.expect("FROM")
        source = self._joined()
        while cursor.at(","):
            source = Join(cursor.advance(), "INNER", source, self._joined())
        where, groups = self.condition("WHERE"), self._keys("GROUP")
        return Select(token, items, source, distinct, where, groups, self.condition("HAVING"))

    def condition(self, keyword: str) -> Node | None:
        return self.expression() if self.cursor.accept(keyword) else None

    def _keys(self, keyword: str) -> list[tuple[Node, bool]]:
        cursor = self.cursor
        if not cursor.accept(keyword):
            return []
        cursor.expect("BY")
        words = ("ASC", "ASCENDING", "DESC", "DESCENDING")
        return cursor.listed(lambda: (self.expression(), "DESC" in cursor.accept(*words)))

    # Columns

    def _item(self) -> Item | Star:
        cursor, token = self.cursor, self.cursor.token
        if cursor.accept("*"):
            return Star(token, "")
        if token.kind == NAME and (cursor.peek().key, cursor.peek(2).key) == (".", "*"):
            cursor.seek(cursor.peek(2).end)
            return Star(token, token.key)
        return Item(self.expression(), self.modifiers())

    def modifiers(self) -> Modifiers:
        cursor = self.cursor
        readers: dict[str, Callable[[], object]] = {
            "FORMAT": cursor.needed_format,
            "INFORMAT": cursor.needed_format,
            "LABEL": cursor.string,
            "LENGTH": lambda: cursor.integer(1, MAX_TEXT_LENGTH),
        }
        found: Modifiers = {}
        while True:
            if cursor.token.kind == STRING:
                found["label"] = cursor.string()
            elif cursor.accept("AS"):
                found["name"] = cursor.name("the column's name").text
            elif word := cursor.accept(*readers):
                cursor.accept("=")
                found[word.lower()] = readers[word]()
                if word == "FORMAT":
                    check_width(found["format"])
            else:
                return found

    # Tables

    def _joined(self) -> Table | Join:
        cursor, left = self.cursor, self._operand()
        while cursor.at(*_JOINS):
            token, natural = cursor.token, bool(cursor.accept("NATURAL"))
            kind = cursor.accept("CROSS", "FULL", "INNER", "LEFT", "RIGHT") or "INNER"
            if kind in ("FULL", "LEFT", "RIGHT"):
                cursor.accept("OUTER")
            cursor.expect("JOIN")
            right, on = self._operand(), None
            if kind != "CROSS" and not natural:
                cursor.expect("ON")
                on = self.expression()
            left = Join(token, kind.replace("CROSS", "INNER"), left, right, on, natural)
        return left

    def _operand(self) -> Table | Join:
        cursor, token = self.cursor, self.cursor.token
        if not cursor.at("("):
            return self.table()
        ahead = 1
        while cursor.peek(ahead).key == "(":
            ahead += 1
        if cursor.peek(ahead).key == "SELECT":
            return Table(token, self.enclosed_query(), self._alias())
        cursor.advance()
        joined = self._joined()
        cursor.expect(")")
        return joined

    def table(self) -> Table:
        if self.cursor.at("CONNECTION") and self.cursor.peek().key == "TO":
            raise self.cursor.error("A connection to a database is not supported.")
        return Table(self.cursor.token, Reference(self.cursor), self._alias())

    def _alias(self) -> str:
        cursor = self.cursor
        if cursor.accept("AS") or (cursor.token.kind == NAME and not cursor.at(*_RESERVED)):
            return cursor.name("the table's alias").key
        return ""


def as_select(query: Query) -> Select:
    if isinstance(query, Select):
        return query
    return Select(query.token, [Star(query.token, "")], Table(query.token, query, ""))
