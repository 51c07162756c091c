"""Where data sets without a file, and the status line, go."""

from typing import TYPE_CHECKING

from clp_cli.report.status import Result
from clp_cli.tables.sink import Sink

if TYPE_CHECKING:
    from rich.console import Console


class Output:
    """This base class prints nothing."""

    #: "csv", "table" or "json"; empty when nothing is printed.
    format = ""
    on_terminal = False
    #: Where the status line goes, if not to standard output.
    status_file: str | None = None
    #: How many PROC CLP steps of a program have begun.
    steps = 0

    def sink(self) -> Sink:
        """Prints one data set."""
        return Sink()

    def status(self, result: Result) -> None:
        """Ends a step."""

    def console(self) -> "Console":
        """For drawing under a data set in the table format."""
        from rich.console import Console

        return Console(quiet=True)
