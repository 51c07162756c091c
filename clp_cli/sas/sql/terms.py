"""Expressions in SQLite's language, and how SAS's comparisons are put in it.

A missing number and blank text are both NULL, and text has no trailing blanks. SQLite's own
counting, sorting and grouping then do what SAS's do, and `IS` is SAS's equals sign.

The text holds only names that are made here, so it can be searched: `t3c5` is column 5 of table 3,
whose column 0 is the row's number; `a7` is a summary; and `v2(...)` calls a random function.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from clp_cli.sas.builtins.values import Fault, Unsupported

_COLUMN = re.compile(r"\bt(\d+)c(\d+)")
_TABLE = re.compile(r"\bt(\d+)\b")
_SUMMARY = re.compile(r"\ba\d+")
_RANDOM = re.compile(r"\bv\d+\(")
_BEFORE_TABLE = ("FROM ", "JOIN ", "EXISTS ")
#: SQLite takes 127 arguments, and 1,000 operators that each work on the result of the last.
LONGEST_RUN = 50


class Term(NamedTuple):
    #: Needs no parentheses around it.
    sql: str
    #: The length of text; 0 for a number.
    length: int = 0
    #: For text that is not simply padded to its length: the value with its own trailing blanks.
    unpadded: str = ""
    #: Whether it is always 0 or 1.
    is_condition: bool = False
    #: Pairs of expressions that are equal wherever it holds. An index on them speeds up a join.
    equalities: Sequence[tuple[str, str]] = ()

    @property
    def exact(self) -> str:
        """As a function or `||` takes it. Text is then never NULL."""
        return self.unpadded or (f"padded({self.sql}, {self.length})" if self.length else self.sql)

    @property
    def truth(self) -> str:
        if self.is_condition:
            return self.sql
        return f"({self.sql} IS NOT NULL)" if self.length else f"(ifnull({self.sql}, 0) <> 0)"

    @property
    def ranked(self) -> str:
        """With the least value in the place of NULL."""
        return f"ifnull({self.sql}, '')" if self.length else f"ifnull({self.sql}, -9e999)"


#: The keyword NULL, which is a missing value of either type.
NULL = Term("(NULL)")


def text(exact: str, length: int) -> Term:
    return Term(f"nullif(rtrim({exact}, ' '), '')", max(1, length), exact)


def condition(sql: str) -> Term:
    return Term(f"({sql})", is_condition=True)


def joined(operator: str, operands: Sequence[str]) -> str:
    """For an operator that may be grouped in any way. A long run becomes runs of runs."""
    if len(operands) <= LONGEST_RUN:
        return f" {operator} ".join(operands)
    runs = (operands[at : at + LONGEST_RUN] for at in range(0, len(operands), LONGEST_RUN))
    return joined(operator, [f"({joined(operator, run)})" for run in runs])


def row_number(table: int) -> str:
    """Rows that an outer join makes up come last."""
    return f"ifnull(t{table}c0, 9e999)"


def unnested(sql: str) -> str:
    """The same query, with each query in a FROM or after EXISTS moved to a WITH clause."""
    moved: list[str] = []
    pieces = [""]
    for piece in re.split("([()])", sql):
        if piece == "(":
            pieces.append("")
        elif piece != ")":
            pieces[-1] += piece
        elif (inner := pieces.pop()).startswith("SELECT") and pieces[-1].endswith(_BEFORE_TABLE):
            name = f"w{len(moved)}"
            moved.append(f"{name} AS ({inner})")
            pieces[-1] += f"(SELECT 1 FROM {name})" if pieces[-1].endswith("EXISTS ") else name
        else:
            pieces[-1] += f"({inner})"
    return f"WITH {', '.join(moved)} {pieces[0]}" if moved else sql


def columns_in(sql: str) -> set[tuple[int, int]]:
    return {(int(table), int(column)) for table, column in _COLUMN.findall(sql)}


def as_column(sql: str) -> tuple[int, int] | None:
    """Its table and its place there, if it is no more than a column."""
    found = _COLUMN.fullmatch(sql)
    return (int(found[1]), int(found[2])) if found else None


def tables_in(sql: str) -> frozenset[int]:
    return frozenset(table for table, _ in columns_in(sql))


def named_tables(sql: str) -> list[int]:
    return sorted(set(map(int, _TABLE.findall(sql))))


def summarises(sql: str, names: Sequence[str]) -> bool:
    return not set(_SUMMARY.findall(sql)).isdisjoint(names)


def is_random(sql: str) -> bool:
    return bool(_RANDOM.search(sql))


def repeatable(term: Term) -> Term:
    """For a place where SQLite will work a value out more than once."""
    if is_random(term.sql):
        raise Unsupported("A random value cannot be used here. Put it in a table first.")
    return term


def alike(terms: Sequence[Term]) -> list[Term]:
    """As in SAS, text and numbers are never converted to one another."""
    typed = [term for term in terms if term != NULL]
    if len({bool(term.length) for term in typed}) > 1:
        raise Fault("This mixes text with numbers. PUT and INPUT convert between the two.")
    return [Term("NULL", min(1, typed[0].length)) if typed and it == NULL else it for it in terms]


def comparison(sign: str, left: Term, right: Term) -> Term:
    left, right = alike([left, right])
    if sign == "=":
        return condition(f"{left.sql} IS {right.sql}")._replace(equalities=[(left.sql, right.sql)])
    if sign == "<>":
        return condition(f"{left.sql} IS NOT {right.sql}")
    return condition(f"{left.ranked} {sign} {right.ranked}")


def quantified(sign: str, left: Term, value: Term, rows: str, *, every: bool) -> Term:
    """A comparison with ANY or ALL of the values that a subquery has in its `rows`."""
    left, value = alike([left, value])
    if sign == ("<>" if every else "="):
        membership = "NOT IN" if every else "IN"
        return condition(f"{left.ranked} {membership} (SELECT {value.ranked} FROM ({rows}))")
    if sign in ("=", "<>"):
        repeatable(Term(left.sql + rows))
        sides = (quantified(it, left, value, rows, every=True).sql for it in ("<=", ">="))
        return condition(f"{'' if every else 'NOT '}({' AND '.join(sides)})")
    extreme = "max" if (">" in sign) == every else "min"
    bound = f"(SELECT {extreme}({value.ranked}) FROM ({rows}))"
    return condition(f"ifnull({left.ranked} {sign} {bound}, {int(every)})")


def conjunction(parts: Sequence[Term]) -> Term:
    equalities = [pair for part in parts for pair in part.equalities]
    sql = joined("AND", [it.truth for it in parts]) or "1"
    return condition(sql)._replace(equalities=equalities)


def first_present(parts: Sequence[Term]) -> Term:
    parts = alike(parts)
    return Term(
        f"coalesce({', '.join(it.sql for it in parts)}, NULL)", max(it.length for it in parts)
    )
