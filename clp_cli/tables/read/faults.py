"""Collects what is wrong with a table, so that the user hears of several faults at once."""

from clp_cli.base.errors import DataError
from clp_cli.base.numerals import format_number
from clp_cli.base.text import counted, printable, quoted
from clp_cli.tables.table import Row, Table

MOST_SHOWN = 20


class Faults:
    def __init__(self, table: Table, id_position: int | None = None) -> None:
        """Rows are named by their cell in the column at `id_position`."""
        self._table = table
        self._id_position = id_position
        self.messages = list(table.faults)

    def add(self, message: str) -> None:
        self.messages.append(message)
        # A file that is wrong throughout need not be read to its end.
        if len(self.messages) > MOST_SHOWN:
            self.raise_any()

    def row(self, row: Row, why: str) -> None:
        self.add(f"{self.place(row)}: {why}")

    def cell(self, row: Row, position: int, why: str) -> None:
        """`why` continues a sentence that starts with the cell's value."""
        cell = row.get(position)
        if cell is None:
            value = "a missing value"
        else:
            value = quoted(cell if isinstance(cell, str) else format_number(cell))
        self.add(f"{self.place(row)}, column {self._table.columns[position].name}: {value} {why}")

    def place(self, row: Row) -> str:
        name = row.get(self._id_position)
        if not isinstance(name, str) or not name.strip():
            return self._table.place(row)
        return f"{self._table.place(row)} ({printable(name.strip()[:80])})"

    def raise_any(self) -> None:
        count = len(self.messages)
        if count == 1:
            raise DataError(self.messages[0])
        if count:
            total = (
                f"more than {MOST_SHOWN} faults" if count > MOST_SHOWN else counted(count, "fault")
            )
            heading = f"{self._table.name} has {total}:"
            raise DataError("\n".join([heading, *self.messages[:MOST_SHOWN]]))
