"""Translates a FROM clause."""

import sqlite3
from collections.abc import Callable, Sequence
from typing import NamedTuple

from clp_cli.sas.builtins.values import Unsupported
from clp_cli.sas.data.datasets import DataSet
from clp_cli.sas.selection import Reference
from clp_cli.sas.sql import terms
from clp_cli.sas.sql.database import Database
from clp_cli.sas.sql.scope import Column, Scope
from clp_cli.sas.sql.terms import Term
from clp_cli.sas.sql.translator import Statement, Translator
from clp_cli.sas.sql.tree import Join, Table


class Source(NamedTuple):
    sql: str
    columns: Sequence[Column]
    tables: Sequence[int]


def stored(data: DataSet, database: Database, names: Sequence[str] = ()) -> Source:
    number = database.table(data)
    columns = [
        Column(variable, Term(f"t{number}c{at}", variable.length), names)
        for at, variable in enumerate(data.variables, 1)
    ]
    return Source(f"t{number}", columns, [number])


def names_of(table: Table) -> list[str]:
    own = table.content.name.member.upper() if isinstance(table.content, Reference) else ""
    return [name for name in (table.alias, own) if name]


def translate_source(
    source: Table | Join,
    read: Callable[[Table], DataSet],
    statement: Statement,
    outer: Scope | None,
) -> Source:
    if isinstance(source, Table):
        return stored(read(source), statement.database, names_of(source))
    left, right = (
        translate_source(it, read, statement, outer) for it in (source.left, source.right)
    )
    columns, tables = [*left.columns, *right.columns], [*left.tables, *right.tables]
    on = terms.conjunction([])
    with statement.cursor.blaming(source.token):
        if source.kind in ("RIGHT", "FULL") and sqlite3.sqlite_version_info < (3, 39):
            raise Unsupported(f"A {source.kind} JOIN needs a Python with SQLite 3.39 or later.")
        if source.natural:
            on, columns = _natural(left, right)
        elif source.on:
            on = Translator(statement, Scope(columns, tables, outer)).per_row(source.on)
    statement.database.index_for(on)
    second = f"({right.sql})" if right.tables[1:] else right.sql
    return Source(f"{left.sql} {source.kind} JOIN {second} ON {on.truth}", columns, tables)


def _natural(left: Source, right: Source) -> tuple[Term, list[Column]]:
    """The shared columns come first and only once."""
    partners = {column.key: column for column in right.columns if not column.merged}
    pairs = [(it, partners[it.key]) for it in left.columns if it.key in partners and not it.merged]
    on = terms.conjunction([terms.comparison("=", one.term, other.term) for one, other in pairs])
    columns = []
    for one, other in pairs:
        term = terms.first_present([one.term, other.term])
        columns.append(Column(one.variable._replace(length=term.length), term))
    shared = {column.key for column in columns}
    for column in (*left.columns, *right.columns):
        columns.append(column._replace(merged=column.merged or column.key in shared))
    return on, columns
