"""What the names in one SELECT stand for."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from clp_cli.base.spelling import did_you_mean
from clp_cli.sas.builtins.values import Fault, Unsupported
from clp_cli.sas.data.datasets import Variable
from clp_cli.sas.sql.terms import Term, tables_in


class Column(NamedTuple):
    """Of a table, or of a query's result. There it may have no name."""

    variable: Variable
    term: Term
    #: Its table's alias, and its table's own name.
    tables: Sequence[str] = ()
    #: Whether a natural join has put one column in the place of this and its partner.
    merged: bool = False

    @property
    def key(self) -> str:
        return self.variable.name.upper()


class Scope:
    def __init__(
        self, columns: Sequence[Column], tables: Sequence[int], outer: "Scope | None"
    ) -> None:
        self.columns = columns
        #: The numbers of the tables in FROM.
        self.tables = tables
        #: That of the query around a subquery.
        self.outer = outer
        #: Set around a query that is run beforehand, and so cannot see the rows outside it.
        self.sealed = False
        #: The result's columns so far, by name.
        self.results: dict[str, Column] = {}
        #: Each summary's SQL, and the name that it has outside the grouping.
        self.summaries: dict[str, str] = {}
        self._named: dict[str, list[Column]] = {}
        for column in columns:
            self._named.setdefault(column.key, []).append(column)

    def of_table(self, table: str, among: Sequence[Column]) -> list[Column]:
        """An alias counts before a table's own name."""
        if not table:
            return [column for column in among if not column.merged]
        aliased = [column for column in among if table in column.tables[:1]]
        if aliased or any(table in column.tables[:1] for column in self.columns):
            return aliased
        return [column for column in among if table in column.tables]

    def own(self, name: str, table: str = "") -> list[Column]:
        return self.of_table(table, self._named.get(name.upper(), ()))

    def column(self, name: str, table: str = "") -> Column:
        scope: Scope | None = self
        sealed = False
        while scope:
            found, sealed = scope.own(name, table), sealed or scope.sealed
            if found and sealed:
                raise Unsupported("A set operation, or a query in FROM, cannot be correlated.")
            if found[1:]:
                raise Fault(f"{name} is in more than one table. Write the table's name before it.")
            if found:
                return found[0]
            scope = None if table and scope.of_table(table, scope.columns) else scope.outer
        names = {column.variable.name.upper(): column.variable.name for column in self.columns}
        hint = "" if name.upper() in names else did_you_mean(name, names.values())
        if not table and name.upper() in self.results:
            hint = f" For the result's column, write CALCULATED {name}."
        raise Fault(
            f"{f'The table {table} has no' if table else 'No table has a'} column {name}.{hint}"
        )

    def reads_beyond(self, sql: str, settled: Sequence[Term]) -> bool:
        """Whether an expression needs more of a row than some values that are settled."""
        for term in sorted(settled, key=lambda it: -len(it.sql)):
            # A bare name may be the start of a longer one.
            sql = re.sub(rf"(?<!\w){re.escape(term.sql)}(?!\w)", "", sql)
        return not tables_in(sql).isdisjoint(self.tables)
