"""The log: NOTE, WARNING and ERROR lines."""

from collections.abc import Callable
from contextlib import suppress
from typing import TextIO

from clp_cli.base.text import printable


class Log:
    """Writes to a stream, normally standard error. With no stream it is silent."""

    def __init__(self, stream: TextIO | None = None, *, quiet: bool = False) -> None:
        self.stream = stream
        self.quiet = quiet
        #: Set while a live display is on the terminal, to print above it.
        self.redirect: Callable[[str], None] | None = None
        #: Each ERROR so far.
        self.errors: list[str | Exception] = []

    def note(self, text: str) -> None:
        if not self.quiet:
            self._tagged("NOTE", text)

    def warning(self, text: str) -> None:
        self._tagged("WARNING", text)

    def error(self, error: str | Exception) -> None:
        self.errors.append(error)
        self._tagged("ERROR", str(error))

    def line(self, text: str) -> None:
        """One line with no tag, which `--quiet` does not hide."""
        if self.redirect:
            self.redirect(printable(text))
        elif self.stream:
            # A log that cannot be written must not cost the user the solution.
            with suppress(OSError):
                print(printable(text), file=self.stream, flush=True)

    def _tagged(self, tag: str, text: str) -> None:
        """Further lines are indented under the first."""
        for index, line in enumerate(text.split("\n")):
            self.line(f"{tag}: {line}" if index == 0 else f"{' ' * len(tag)}  {line}")
