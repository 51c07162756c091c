"""A query as it was written."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from clp_cli.sas.builtins.values import Value
from clp_cli.sas.selection import Reference
from clp_cli.sas.syntax.tokens import Token

Kind = Literal[
    "constant", "column", "calculated", "call", "case", "logic", "not", "arithmetic",
    "concatenation", "comparison", "between", "in", "like", "contains", "missing", "exists",
    "subquery",
]  # fmt: skip
#: What follows a column in SELECT or CREATE TABLE: new values for some fields of its `Variable`.
Modifiers = dict[str, Any]


class Node(NamedTuple):
    """An expression."""

    kind: Kind
    #: A column's or a function's name, or else the operator.
    token: Token
    parts: Sequence["Node"] = ()
    #: What else was written: signs, a column's table, ANY or ALL, DISTINCT, a format.
    words: Sequence[str] = ()
    value: Value = None
    query: "Query | None" = None


class Item(NamedTuple):
    node: Node
    modifiers: Modifiers


class Star(NamedTuple):
    token: Token
    #: Empty for the columns of all tables.
    table: str


class Table(NamedTuple):
    token: Token
    content: "Reference | Query"
    alias: str


class Join(NamedTuple):
    token: Token
    #: INNER, LEFT, RIGHT or FULL.
    kind: str
    left: "Table | Join"
    right: "Table | Join"
    on: Node | None = None
    natural: bool = False


class Select(NamedTuple):
    token: Token
    items: Sequence[Item | Star]
    source: Table | Join
    distinct: bool = False
    where: Node | None = None
    #: Like `order`, each key with whether it descends.
    groups: Sequence[tuple[Node, bool]] = ()
    having: Node | None = None
    order: Sequence[tuple[Node, bool]] = ()


class Compound(NamedTuple):
    #: UNION, EXCEPT, INTERSECT, or the OUTER of OUTER UNION.
    token: Token
    left: "Query"
    right: "Query"
    keeps_duplicates: bool
    by_name: bool


Query = Select | Compound
