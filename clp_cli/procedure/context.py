"""What the steps of one command share."""

from typing import NamedTuple

from clp_cli.base.deadline import Deadline
from clp_cli.options import Options
from clp_cli.report.log import Log
from clp_cli.report.output import Output
from clp_cli.tables.table import ReadOptions


class Context(NamedTuple):
    log: Log
    deadline: Deadline
    output: Output

    @classmethod
    def silent(cls) -> "Context":
        """Prints nothing and has no time limit of its own."""
        return cls(Log(), Deadline(), Output())

    def read_options(self, options: Options) -> ReadOptions:
        return ReadOptions(
            options.encoding,
            options.delimiter,
            options.decimal,
            options.sheet,
            note=self.log.note,
            warning=self.log.warning,
            poll=self.deadline.poll,
        )
