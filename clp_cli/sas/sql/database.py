"""The SQLite database of one statement. It is in memory, and can reach no file."""

import math
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import count
from typing import Any

from clp_cli.sas.builtins.values import Fault, Number, Unsupported, Value
from clp_cli.sas.data.datasets import DataSet, Record, Variable, check_size, polled
from clp_cli.sas.expressions.operators import calculate, is_like
from clp_cli.sas.limits import MAX_GROUPED_ROWS
from clp_cli.sas.session import Session
from clp_cli.sas.sql import terms
from clp_cli.sas.sql.extents import Extent, extent_of
from clp_cli.sas.sql.summaries import Gatherer
from clp_cli.sas.sql.terms import Term

_STEPS_PER_POLL = 1000
_ABOUT_LIMITS = ("at most", "Recursion limit", "stack overflow", "too large", "too many")
#: Making and reading tables. All else, such as ATTACH and PRAGMA, is denied.
_ALLOWED = frozenset({
    sqlite3.SQLITE_CREATE_INDEX, sqlite3.SQLITE_CREATE_TABLE, sqlite3.SQLITE_FUNCTION,
    sqlite3.SQLITE_INSERT, sqlite3.SQLITE_READ, sqlite3.SQLITE_REINDEX, sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_TRANSACTION, sqlite3.SQLITE_UPDATE,
})  # fmt: skip


def _authorize(action: int, _: str | None, function: str | None, *__: str | None) -> int:
    allowed = action in _ALLOWED and function != "load_extension"
    return sqlite3.SQLITE_OK if allowed else sqlite3.SQLITE_DENY


def sas_value(value: Value) -> Value:
    """SQLite has integers and infinities, and SAS has neither."""
    if value is None or isinstance(value, str):
        return value
    return float(value) if math.isfinite(value) else None


def _only(rows: int, value: Value) -> Value:
    if rows > 1:
        raise Fault("A subquery that stands for one value has more than one row.")
    return value


class Database:
    def __init__(self, session: Session) -> None:
        self._session = session
        self.connection = connection = sqlite3.connect(":memory:")
        connection.setlimit(sqlite3.SQLITE_LIMIT_ATTACHED, 0)
        connection.set_authorizer(_authorize)
        connection.set_progress_handler(self._guarded(session.poll), _STEPS_PER_POLL)
        #: Numbers the tables, functions and results, so that no two have one name.
        self.numbers = count(1)
        #: The tables that are not loaded yet, and the expressions to index each by.
        self._pending: dict[int, tuple[DataSet, set[tuple[str, ...]]]] = {}
        #: Of the expressions in SQLite's language that are known to be doubles.
        self.extents: dict[str, Extent] = {}
        self._constants: dict[Value, int] = {}
        self._functions: dict[object, str] = {}
        #: What a callback raised. SQLite only says that one failed.
        self._failure: BaseException | None = None
        self._grouped = 0
        self._values: list[Value] = []
        self._define("constant", self._values.__getitem__)
        self._define("padded", lambda text, length: (text or "").ljust(length))
        self._define("is_like", lambda *texts: is_like(*(text or "" for text in texts)))
        self._define("only", _only)
        self._define("tally", self._tally, steady=False)

    # What a query is made of

    def table(self, data: DataSet) -> int:
        number = next(self.numbers)
        self._pending[number] = data, set()
        return number

    def constant(self, value: Value) -> str:
        """SQLite gets it from a function, which keeps a decimal exact and a string harmless."""
        if value is None:
            return "NULL"
        if isinstance(value, float) and value.is_integer() and 0 <= value < 1e15:
            sql = f"{int(value)}.0"
        else:
            if value not in self._constants:
                self._constants[value] = len(self._values)
                self._values.append(value)
            sql = f"constant({self._constants[value]})"
        if isinstance(value, float):
            self.extents[sql] = extent_of([value])
        return sql

    def extent(self, sql: str) -> Extent:
        if sql not in self.extents and (place := terms.as_column(sql)):
            rows = polled(self._pending[place[0]][0].rows, self._session.poll)
            self.extents[sql] = extent_of(row[place[1] - 1] for row in rows)
        return self.extents.get(sql, Extent())

    def most_rows(self, tables: Sequence[int]) -> int:
        """Of any join of these."""
        return math.prod(len(self._pending[table][0].rows) + 1 for table in tables)

    def function(self, key: object, compute: Callable[..., Value], *, steady: bool = True) -> str:
        """The name to call it by, which is the same for the same key."""
        if key not in self._functions:
            name = self._functions[key] = f"{'f' if steady else 'v'}{next(self.numbers)}"
            self._define(name, lambda *given: compute(*map(sas_value, given)), steady=steady)
        return self._functions[key]

    def arithmetic(self, signs: tuple[str, ...], failed: Callable[[str], None]) -> str:
        """Names a function that puts these signs between its arguments, as the DATA step does."""

        def compute(first: Number, *rest: Number) -> Number:
            # A count is an integer, and one float makes each result a float.
            result = None if first is None else float(first)
            for at, number in enumerate(rest):
                result = calculate(signs[at], result, number, failed)
            return result

        if signs not in self._functions:
            self._functions[signs] = f"f{next(self.numbers)}"
            self._define(self._functions[signs], compute)
        return self._functions[signs]

    def summary(self, name: str, is_distinct: bool, failed: Callable[[str], None]) -> str:
        """The name to call a statistic by, with a row's numbers and then its value."""
        function = f"distinct_{name}" if is_distinct else f"all_{name}"
        gatherer: Any = partial(Gatherer, name, is_distinct, partial(failed, name))
        self.connection.create_aggregate(function, -1, gatherer)
        return function

    def index_for(self, condition: Term) -> None:
        """Keeps a join on computed values, or a correlated subquery, from quadratic time."""
        keys: dict[tuple[int, frozenset[int]], dict[str, None]] = {}
        for pair in condition.equalities:
            for side, other in (pair, pair[::-1]):
                own, others = terms.tables_in(side), terms.tables_in(other)
                plain = "SELECT" not in side and not terms.is_random(side)
                if plain and len(own) == 1 and others and own.isdisjoint(others):
                    keys.setdefault((min(own), others), {})[side] = None
        for (table, _), sides in keys.items():
            self._pending[table][1].add(tuple(sides))

    # Running

    def data_set(self, sql: str, variables: Sequence[Variable]) -> DataSet:
        """A query's first columns, one for each variable."""
        blanks = [variable.missing for variable in variables]
        texts = [at for at, variable in enumerate(variables) if variable.is_text]
        rows: list[Record] = []
        letters = 0
        with self._explained():
            self._load(sql)
            self._grouped = 0
            for found in polled(self._execute(sql), self._session.poll):
                cells = zip(found, blanks, strict=False)
                rows.append([blank if it is None else sas_value(it) for it, blank in cells])
                letters += sum(len(found[at] or "") for at in texts)
                check_size("The result", len(rows), len(blanks) + letters // (8 * len(rows)))
        return DataSet("", variables, rows)

    def _execute(self, sql: str) -> sqlite3.Cursor:
        try:
            return self.connection.execute(sql)
        except sqlite3.OperationalError as error:
            # Before version 3.46, the parser has room for only five or so levels of subqueries.
            if "parser stack overflow" not in str(error):
                raise
        return self.connection.execute(terms.unnested(sql))

    def _load(self, sql: str) -> None:
        """Gives each table only the columns that the query reads."""
        used: dict[int, list[int]] = {}
        for table, column in sorted(terms.columns_in(sql)):
            used.setdefault(table, []).extend([column] if column > 0 else [])
        for table in terms.named_tables(sql):
            (data, indexes), columns = self._pending.pop(table), used.get(table, [])
            names = [f"t{table}c0 INTEGER PRIMARY KEY", *(f"t{table}c{at}" for at in columns)]
            self.connection.execute(f"CREATE TABLE t{table} ({', '.join(names)})")
            self.connection.executemany(
                f"INSERT INTO t{table} VALUES (NULL{', ?' * len(columns)})",
                (_stored(row, columns) for row in polled(data.rows, self._session.poll)),
            )
            for keys in sorted(indexes):
                index = f"i{next(self.numbers)} ON t{table} ({', '.join(keys)})"
                self.connection.execute(f"CREATE INDEX {index}")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, UnicodeError) as error:
            if self._failure:
                raise self._failure from None
            advice = ""
            if any(word in str(error) for word in _ABOUT_LIMITS):
                advice = " It is past a limit of SQLite, so work out a part of it in a table."
            raise Unsupported(f"SQLite cannot run this query: {error}.{advice}") from None

    def _define(self, name: str, compute: Callable[..., Value], *, steady: bool = True) -> None:
        self.connection.create_function(name, -1, self._guarded(compute), deterministic=steady)

    def _guarded(self, compute: Callable[..., Any]) -> Callable[..., Any]:
        def guarded(*given: Value) -> Any:
            try:
                return compute(*given)
            except BaseException as failure:
                self._failure = failure
                raise

        return guarded

    def _tally(self) -> int:
        """Called for each row on its way into a group, since SQLite sorts those on the disk."""
        self._grouped += 1
        if self._grouped > MAX_GROUPED_ROWS:
            raise Fault(
                f"This query groups more than the limit of {MAX_GROUPED_ROWS:,} rows. "
                "Check the conditions of its joins."
            )
        return 0


def _stored(row: Record, columns: Sequence[int]) -> list[Value]:
    values = [row[at - 1] for at in columns]
    return [it.rstrip(" ") or None if isinstance(it, str) else sas_value(it) for it in values]
