"""Parses the expressions of PROC SQL."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from clp_cli.sas.expressions.operators import NOT
from clp_cli.sas.sql.tree import Kind, Node, Query
from clp_cli.sas.syntax.tokens import NAME, NUMBER, STRING, Cursor

_RELATIONS = {
    **dict.fromkeys(("=", "EQ"), "="),
    **dict.fromkeys(("^=", "~=", "¬=", "<>", "NE"), "<>"),
    **dict.fromkeys(("<", "LT"), "<"),
    **dict.fromkeys(("<=", "LE"), "<="),
    **dict.fromkeys((">", "GT"), ">"),
    **dict.fromkeys((">=", "GE"), ">="),
}
_CLAUSES = ("FROM", "SELECT", "THEN", "WHEN", "WHERE")


class ExpressionParser(ABC):
    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor

    @abstractmethod
    def enclosed_query(self) -> Query:
        """Reads a query and its parentheses."""

    def at_query(self) -> bool:
        return self.cursor.at("(") and self.cursor.peek().key == "SELECT"

    def expression(self) -> Node:
        return self._chain("logic", self._conjunction, "OR", "|", "!")

    def constant(self) -> Node:
        return Node("constant", self.cursor.token, value=self.cursor.literal())

    # Operators, from the loosest to the tightest

    def _chain(self, kind: Kind, operand: Callable[[], Node], *signs: str) -> Node:
        """One node for the whole run, since SQLite takes only a hundred nested parentheses."""
        parts, token, words = [operand()], self.cursor.token, []
        while sign := self.cursor.accept(*signs):
            words.append(signs[0] if kind == "logic" else sign)
            parts.append(operand())
        return Node(kind, token, parts, words) if words else parts[0]

    def _conjunction(self) -> Node:
        return self._chain("logic", self._negation, "AND", "&")

    def _negation(self) -> Node:
        if self.cursor.at(*NOT):
            return Node("not", self.cursor.advance(), [self._negation()])
        cursor, left, tests = self.cursor, self._concatenation(), []
        while True:
            token, negated = cursor.token, cursor.accept(*NOT)
            test = self._test(left)
            if test is None:
                if negated:
                    raise cursor.expected("a comparison")
                break
            tests.append(Node("not", token, [test]) if negated else test)
            if test.kind != "comparison" or test.query:
                break
            # `a < b < c` means `a < b and b < c`.
            left = test.parts[1]
        return Node("logic", token, tests, ["AND"]) if tests[1:] else tests[0] if tests else left

    def _test(self, left: Node) -> Node | None:
        cursor, token = self.cursor, self.cursor.token
        if sign := _RELATIONS.get(cursor.accept(*_RELATIONS)):
            if cursor.at("ALL", "ANY", "SOME") and cursor.peek().key == "(":
                words = [sign, cursor.advance().key]
                return Node("comparison", token, [left], words, query=self.enclosed_query())
            return Node("comparison", token, [left, self._concatenation()], [sign])
        if cursor.accept("IS"):
            negated, test = cursor.accept("NOT"), Node("missing", token, [left])
            cursor.expect("MISSING", "NULL")
            return Node("not", token, [test]) if negated else test
        if cursor.accept("BETWEEN"):
            first = self._concatenation()
            cursor.expect("AND")
            return Node("between", token, [left, first, self._concatenation()])
        if word := cursor.accept("LIKE", "CONTAINS", "?"):
            parts = [left, self._concatenation()]
            if word == "LIKE" and cursor.accept("ESCAPE"):
                parts.append(self._primary())
            return Node("like" if word == "LIKE" else "contains", token, parts)
        if not cursor.accept("IN"):
            return None
        if self.at_query():
            return Node("in", token, [left], query=self.enclosed_query())
        cursor.expect("(")
        members = []
        for _ in cursor.members():
            members.append(self.constant())
            if cursor.at(":"):
                raise cursor.error(
                    "A range after IN is not supported in PROC SQL. List its whole numbers."
                )
        return Node("in", token, [left, *members])

    def _concatenation(self) -> Node:
        return self._chain("concatenation", self._sum, "||", "!!")

    def _sum(self) -> Node:
        return self._chain("arithmetic", self._product, "+", "-", "--")

    def _product(self) -> Node:
        return self._chain("arithmetic", self._factor, "*", "/")

    def _factor(self) -> Node:
        cursor, token = self.cursor, self.cursor.token
        if sign := cursor.accept("-", "+", "--"):
            zero = Node("constant", token, value=0.0)
            return Node("arithmetic", token, [zero, self._factor()], [sign])
        left = self._primary()
        if cursor.at("**"):
            return Node("arithmetic", cursor.advance(), [left, self._factor()], ["**"])
        return left

    # Operands

    def _primary(self) -> Node:
        cursor, token = self.cursor, self.cursor.token
        if self.at_query():
            return Node("subquery", token, query=self.enclosed_query())
        if cursor.accept("("):
            inner = self.expression()
            cursor.expect(")")
            return inner
        if token.kind in (NUMBER, STRING) or token.key == ".":
            return self.constant()
        if token.kind != NAME or cursor.at(*_CLAUSES):
            raise cursor.expected("a value")
        cursor.advance()
        if token.key == "CASE":
            return Node("case", token, self._cases())
        if token.key == "CALCULATED" and cursor.token.kind == NAME:
            return Node("calculated", cursor.advance())
        if token.key == "EXISTS" and cursor.at("("):
            return Node("exists", token, query=self.enclosed_query())
        if cursor.accept("("):
            return Node("call", token, *self._arguments(token.key))
        if cursor.accept("."):
            return Node("column", cursor.name("a column's name"), words=[token.key])
        return Node("column", token)

    def _cases(self) -> list[Node]:
        """Each condition and its result, and then the result of ELSE if there is one."""
        cursor = self.cursor
        parts: list[Node] = []
        chosen = None if cursor.at("WHEN") else self.expression()
        word = cursor.expect("WHEN")
        while word == "WHEN":
            token, test = cursor.token, self.expression()
            cursor.expect("THEN")
            test = Node("comparison", token, [chosen, test], ["="]) if chosen else test
            parts += test, self.expression()
            word = cursor.expect("WHEN", "ELSE", "END")
        if word == "ELSE":
            parts.append(self.expression())
            cursor.expect("END")
        return parts

    def _arguments(self, function: str) -> tuple[list[Node], list[str]]:
        cursor = self.cursor
        parts: list[Node] = []
        words: list[str] = []
        if function in ("PUT", "INPUT"):
            parts.append(self.expression())
            cursor.expect(",")
            quiet = cursor.accept("?", "??")
            words += cursor.needed_format(), quiet
        elif cursor.accept("*"):
            words.append("*")
        elif not cursor.at(")"):
            if cursor.at("ALL", "DISTINCT", "UNIQUE") and cursor.peek().key not in (",", ")"):
                words += [] if cursor.advance().key == "ALL" else ["DISTINCT"]
            parts = cursor.listed(self._argument)
        cursor.expect(")")
        return parts, words

    def _argument(self) -> Node:
        if self.cursor.at(",", ")"):
            return Node("constant", self.cursor.token, words=["omitted"])
        return self.expression()
