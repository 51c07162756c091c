"""The live line that a terminal shows during a search: time, best value, bound and gap."""

import time
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING

from clp_cli.base.numerals import format_number
from clp_cli.model import Number
from clp_cli.report.log import Log

if TYPE_CHECKING:
    from rich.live import Live

#: A run shorter than this shows nothing, and does not pay for importing rich.
_DELAY = 0.5
_INTERVAL = 0.1
_SPINNER = "|/-\\"


def gap_text(best: Number, bound: Number) -> str:
    """The distance between the two, as a share of the larger."""
    scale = max(best, -best, bound, -bound)
    return f"{abs(float((best - bound) * 100 / scale)) if scale else 0:.2f}%"


class Progress:
    """Draws from the solver's own polling, so it needs no thread."""

    def __init__(self, log: Log) -> None:
        self.best: Number | None = None
        self.bound: Number | None = None
        self.solutions = 0
        self._log = log
        self._start = time.monotonic()
        self._due = self._start + _DELAY
        self._enabled = log.stream is not None and not log.quiet and log.stream.isatty()
        self._live: Live | None = None

    def seconds(self) -> float:
        return time.monotonic() - self._start

    def tick(self) -> None:
        if self._enabled and time.monotonic() >= self._due:
            self._due = time.monotonic() + _INTERVAL
            try:
                self._draw()
            except OSError:
                # The terminal is gone; the run goes on.
                self._enabled = False

    def close(self) -> None:
        self._enabled = False
        live, self._live = self._live, None
        if live is not None:
            self._log.redirect = None
            with suppress(OSError):
                live.stop()

    def _draw(self) -> None:
        from rich.text import Text

        line = Text(no_wrap=True, overflow="ellipsis")
        line.append(_SPINNER[int(self.seconds() / _INTERVAL) % len(_SPINNER)] + " ", "cyan")
        for label, value in self._fields().items():
            line.append(f"{label} ", "dim").append(f"{value}   ", "bold")
        if self._live is None:
            self._live = self._open()
        self._live.update(line, refresh=True)

    def _fields(self) -> dict[str, str]:
        fields = {"time": f"{self.seconds():.1f} s"}
        if self.best is not None or self.bound is not None:
            fields["best"] = "none" if self.best is None else _short(self.best)
        if self.bound is not None:
            fields["bound"] = _short(self.bound)
        if self.best is not None and self.bound is not None:
            fields["gap"] = gap_text(self.best, self.bound)
        if self.solutions or len(fields) == 1:
            fields["solutions"] = f"{self.solutions:,}"
        return fields

    def _open(self) -> "Live":
        from rich.console import Console
        from rich.live import Live

        console = Console(file=self._log.stream, markup=False, emoji=False, highlight=False)
        live = Live(
            console=console,
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        live.start()
        # The cursor stays visible, or a run that is killed would leave the terminal without one.
        console.show_cursor(True)
        self._log.redirect = lambda text: console.print(text, soft_wrap=True)
        return live


def _short(value: Number) -> str:
    text = format_number(value)
    return format_number(round(Fraction(value), 4)) if "." in text and len(text) > 12 else text
