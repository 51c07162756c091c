"""CREATE TABLE's list of columns, and what INSERT and UPDATE do to a table."""

from collections.abc import Sequence

from clp_cli.sas.builtins.values import Fault, Unsupported, Value
from clp_cli.sas.data.datasets import DataSet, Record, Variable, check_size, polled
from clp_cli.sas.limits import MAX_TEXT_LENGTH
from clp_cli.sas.selection import Reference
from clp_cli.sas.session import Session
from clp_cli.sas.sql.query_parser import QueryParser
from clp_cli.sas.sql.selects import modified
from clp_cli.sas.syntax.namelists import named_positions

_TEXT_TYPES = ("CHAR", "CHARACTER", "VARCHAR")
_NUMBER_TYPES = (
    "DATE", "DEC", "DECIMAL", "DOUBLE", "FLOAT", "INT", "INTEGER", "NUM", "NUMERIC", "REAL",
    "SMALLINT",
)  # fmt: skip
_DEFAULT_LENGTH = 8


def read_definition(parser: QueryParser) -> Variable:
    cursor = parser.cursor
    name = cursor.name("a column's name").text
    kind = cursor.keyword((*_TEXT_TYPES, *_NUMBER_TYPES), "a column's type")
    cursor.accept("PRECISION")
    sizes = [_DEFAULT_LENGTH]
    if cursor.accept("("):
        sizes = cursor.listed(lambda: cursor.integer(kind in _TEXT_TYPES, MAX_TEXT_LENGTH))
        cursor.expect(")")
    dated = "DATE." if kind == "DATE" else ""
    variable = Variable(name, sizes[0] if kind in _TEXT_TYPES else 0, "", dated, dated)
    return modified(variable, parser.modifiers())


class Change:
    """The changed rows of a table. Nothing is stored until `finish`."""

    def __init__(self, reference: Reference, place: str, session: Session) -> None:
        if not reference.selection.changes_nothing:
            raise Unsupported("A table that is changed cannot have data set options.")
        self._name, self._place, self._session = reference.name, place, session
        self.data = reference.whole(session)
        self._stretches = session.libraries.has_no_lengths(reference.name)
        self._variables = list(self.data.variables)
        self.rows = list(self.data.rows)

    def positions(self, names: Sequence[str]) -> list[int]:
        positions = named_positions(names, self.data, self.data.positions())
        if len(set(positions)) < len(positions):
            raise Fault("A column is named twice.")
        return positions

    def insert(self, positions: Sequence[int], rows: Sequence[Record]) -> None:
        check_size(self.data.name, len(self.rows) + len(rows), len(self._variables))
        blank = [variable.missing for variable in self._variables]
        self.rows += [self.changed(blank, positions, it) for it in polled(rows, self._session.poll)]

    def changed(self, old: Record, positions: Sequence[int], values: Record) -> Record:
        if len(values) != len(positions):
            raise Fault(f"There are {len(values)} values for {len(positions)} columns.")
        row = list(old)
        for at, value in zip(positions, values, strict=True):
            row[at] = self._fitted(at, value)
        return row

    def _fitted(self, at: int, value: Value) -> Value:
        variable = self._variables[at]
        if value is None:
            return variable.missing
        if isinstance(value, str) != variable.is_text:
            raise Fault(f"{variable.name} takes {'text' if variable.is_text else 'numbers'}.")
        if not isinstance(value, str) or len(value := value.rstrip(" ")) <= variable.length:
            return value
        if self._stretches:
            self._variables[at] = variable._replace(length=len(value))
            return value
        self._session.warn_once(
            f"{self._place}: {variable.name} has length {variable.length}, so longer text is cut."
        )
        return value[: variable.length].rstrip(" ")

    def finish(self) -> None:
        self._session.libraries.rewrite(self._name, DataSet("", self._variables, self.rows))
