"""Summaries, and the DATA step's functions, in a query."""

from collections.abc import Callable, Sequence
from functools import partial

from clp_cli.sas.builtins.formats import parse_format, suited
from clp_cli.sas.builtins.function import LIKE_FIRST
from clp_cli.sas.builtins.informats import parse_informat
from clp_cli.sas.builtins.values import Fault, Unsupported, Value
from clp_cli.sas.expressions.catalog import find_function
from clp_cli.sas.limits import MAX_TEXT_LENGTH
from clp_cli.sas.session import Session
from clp_cli.sas.sql import terms
from clp_cli.sas.sql.database import Database
from clp_cli.sas.sql.terms import Term
from clp_cli.sas.sql.tree import Node

_NATIVE = {
    **dict.fromkeys(("COUNT", "FREQ", "N"), "count({})"),
    "MAX": "max({})",
    "MIN": "min({})",
    "NMISS": "(count(*) - count({}))",
}
_ADDING = {"MEAN": "avg({})", "SUM": "sum({})"}
SUMMARIES = (
    *_NATIVE, "AVG", "CSS", "CV", "MEAN", "MEDIAN", "RANGE", "STD", "STDERR", "SUM", "USS", "VAR",
)  # fmt: skip
#: These do not give the same value each time.
_UNSTEADY = (
    "CLOSE", "DATETIME", "FETCH", "FETCHOBS", "GETVARC", "GETVARN", "OPEN", "RAND", "RANUNI",
    "TIME", "UNIFORM",
)  # fmt: skip


def is_summary(node: Node) -> bool:
    """With several arguments, SUM and its like work within one row."""
    return node.token.key in SUMMARIES and (len(node.parts) == 1 or "*" in node.words)


def summary(
    node: Node,
    arguments: Sequence[Term],
    tables: Sequence[int],
    database: Database,
    failed: Callable[[str], None],
) -> Term:
    name = node.token.key
    if not arguments:
        if name != "COUNT":
            raise Fault("Only COUNT takes * for its argument.")
        return Term("count(*)")
    (argument,) = arguments
    if argument.length and name not in _NATIVE:
        raise Fault(f"{name} needs numbers, not text.")
    if node.words and name == "NMISS":
        raise Unsupported("NMISS does not take DISTINCT.")
    name, pattern = "MEAN" if name == "AVG" else name, _NATIVE.get(name)
    if name in _ADDING and database.extent(argument.sql).adds_exactly(database.most_rows(tables)):
        pattern = _ADDING[name]
    if pattern is None:
        function = database.summary(name, bool(node.words), failed)
        return Term(f"{function}({', '.join([*map(terms.row_number, tables), argument.sql])})")
    sql = pattern.format(" ".join([*node.words, argument.sql]))
    return Term(sql, argument.length if name in ("MAX", "MIN") else 0)


def call(
    node: Node, arguments: Sequence[Term], place: str, database: Database, session: Session
) -> Term:
    name = node.token.key
    if name == "PUT":
        return _put(arguments[0], node.words[0], database, session)
    if name == "INPUT":
        return _input(arguments[0], node, place, database, session)
    if node.words:
        raise Unsupported(f"{name} is no summary function that is supported.")
    if name == "MONOTONIC":
        raise Unsupported("MONOTONIC is not supported. Number the rows with _N_ in a DATA step.")
    if name == "COALESCE" and arguments:
        return terms.first_present(arguments)
    function, given = find_function(name, len(arguments), session), []
    for position, argument in enumerate(arguments):
        kind = function.parameter(position)
        if kind == "c" and "omitted" in node.parts[position].words:
            argument = terms.text("''", 1)
        elif kind != "a" and bool(argument.length) != (kind == "c"):
            wanted = "text" if kind == "c" else "a number"
            raise Fault(f"Argument {position + 1} of {name} must be {wanted}.")
        given.append(argument.exact)

    def compute(*values: Value) -> Value:
        session.poll()
        result = function.compute(*values)
        if function.length:
            return str(result)[:MAX_TEXT_LENGTH]
        return None if result is None else float(result)

    sql = f"{database.function(name, compute, steady=name not in _UNSTEADY)}({', '.join(given)})"
    if function.length == LIKE_FIRST:
        return terms.text(sql, arguments[0].length or 12)
    return terms.text(sql, function.length) if function.length else Term(sql)


def _put(value: Term, written: str, database: Database, session: Session) -> Term:
    written = suited(written, bool(value.length))
    style = parse_format(written, session.formats)
    name = database.function(("PUT", written), style.write)
    return terms.text(f"{name}({value.exact})", style.width or value.length)


def _input(text: Term, node: Node, place: str, database: Database, session: Session) -> Term:
    if not text.length:
        raise Fault("Argument 1 of INPUT must be text.")
    written, quiet = node.words
    informat = parse_informat(written)
    length = (informat.width or text.length) if informat.for_text else 0
    warn = None if quiet else lambda message: session.warn_once(f"{place}: {message}")
    read = partial(informat.convert, length=length, warn=warn)
    sql = f"{database.function(('INPUT', written, quiet, length), read)}({text.exact})"
    return terms.text(sql, length) if length else Term(sql)
