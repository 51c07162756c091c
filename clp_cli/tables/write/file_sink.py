"""What the writers of every format share."""

from collections.abc import Sequence

from clp_cli.tables.sink import Sink
from clp_cli.tables.table import Column
from clp_cli.tables.write.atomic import OutputFile


class FileSink(Sink):
    def __init__(self, path: str) -> None:
        self.path = path
        self.file = OutputFile(path)
        self.columns: Sequence[Column] = ()

    def start(self, columns: Sequence[Column]) -> None:
        self.columns = columns
        self.file.check()

    def discard(self) -> None:
        self.file.discard()
