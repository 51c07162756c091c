"""A query as it was written."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from clp_cli.sas.builtins.values import Value
from clp_cli.sas.selection import Reference
from clp_cli.sas.syntax.tokens import Token

Kind = Literal[
    "constant", "column", "calculated", "call", "case", "logic", "not", "arithmetic",
    "concatenation", "comparison", "between", "in", "like", "contains", "missing", "exists",
    "subquery",
]  # fmt: skip


@dataclass(frozen=True)
class Node:
    """An expression."""

    kind: Kind
    #: A column's or a function's name, or else the operator.
    token: Token
    parts: Sequence["Node"] = ()
    #: What else was written: signs, a column's table, ANY or ALL, DISTINCT, a format.
    words: Sequence[str] = ()
    value: Value = None
    query: "Query | None" = None


@dataclass(frozen=True)
class Modifiers:
    """What may follow a column in SELECT or CREATE TABLE. None leaves an attribute as it is."""

    name: str | None = None
    label: str | None = None
    format: str | None = None
    informat: str | None = None
    length: int | None = None


@dataclass(frozen=True)
class Item:
    node: Node
    modifiers: Modifiers


@dataclass(frozen=True)
class Star:
    token: Token
    #: Empty for the columns of all tables.
    table: str


@dataclass(frozen=True)
class Table:
    token: Token
    content: "Reference | Query"
    alias: str


@dataclass(frozen=True)
class Join:
    token: Token
    #: INNER, LEFT, RIGHT or FULL.
    kind: str
    left: "Table | Join"
    right: "Table | Join"
    on: Node | None = None
    natural: bool = False


@dataclass(frozen=True)
class Ordered:
    node: Node
    descending: bool


@dataclass(frozen=True)
class Select:
    token: Token
    items: Sequence[Item | Star]
    source: Table | Join
    distinct: bool = False
    where: Node | None = None
    groups: Sequence[Ordered] = ()
    having: Node | None = None
    order: Sequence[Ordered] = ()


@dataclass(frozen=True)
class Compound:
    #: UNION, EXCEPT, INTERSECT, or the OUTER of OUTER UNION.
    token: Token
    left: "Query"
    right: "Query"
    keeps_duplicates: bool
    by_name: bool


Query = Select | Compound
