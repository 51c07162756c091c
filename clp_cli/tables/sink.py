"""Where a data set goes, batch by batch, so that a long enumeration is never held in memory."""

from collections.abc import Sequence

from clp_cli.tables.table import Cell, Column

Records = Sequence[Sequence[Cell]]


class Sink:
    """Gets `start`, any number of `write`s, then `finish`; or `discard` at any point.

    This base class drops what it is given.
    """

    #: The file that it replaces, if any.
    path: str | None = None

    def start(self, columns: Sequence[Column]) -> None:
        """Comes before solving, so it is the place to refuse a column."""

    def write(self, records: Records) -> None:
        """Takes one cell per column in each record."""

    def finish(self) -> None:
        """The data set is complete."""

    def discard(self) -> None:
        """The run failed: leave things as they were before it."""


class MemorySink(Sink):
    def __init__(self) -> None:
        self.columns: Sequence[Column] = ()
        self.records: list[Sequence[Cell]] = []

    def start(self, columns: Sequence[Column]) -> None:
        self.columns = columns

    def write(self, records: Records) -> None:
        self.records += records
