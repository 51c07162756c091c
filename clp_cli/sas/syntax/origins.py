"""Generated text, and the way back from it to the program's lines and the macro calls."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from clp_cli.inputs.statements.source import Location, Source

_CALLERS_SHOWN = 6


class Place(NamedTuple):
    source: Source
    offset: int

    def locate(self, call: "Call | None" = None) -> Location:
        location = self.source.locate(self.offset)
        return location._replace(callers=call.callers) if call else location


class Call:
    """A running macro or %INCLUDE."""

    def __init__(self, what: str, place: Place, outer: "Call | None") -> None:
        self.what = what
        self.place = place
        self.outer = outer
        self.depth: int = outer.depth + 1 if outer else 1

    @cached_property
    def callers(self) -> tuple[str, ...]:
        """A line per call, innermost first. The middle of a deep recursion is left out."""
        calls: list[Call] = [self]
        while calls[-1].outer:
            calls.append(calls[-1].outer)
        if len(calls) <= _CALLERS_SHOWN:
            return tuple(map(str, calls))
        inner = calls[: _CALLERS_SHOWN - 2]
        return (*map(str, inner), f"... {len(calls) - len(inner) - 1} more", str(calls[-1]))

    def __str__(self) -> str:
        return f"in {self.what} at {self.place.locate().place}"


#: Some generated text, where the text that it came from starts, and the call that made it.
Piece = tuple[str, Place, Call | None]


class DataLines(NamedTuple):
    """The raw lines after DATALINES. `place` is where the first one starts."""

    lines: list[str]
    place: Place


class Code(Source):
    """One or more statements as the macro processor made them."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        super().__init__("".join([piece[0] for piece in pieces]), pieces[0][1].source.name)
        self._pieces = pieces

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *accumulate(len(piece[0]) for piece in self._pieces[:-1])]

    def stretch_end(self, offset: int) -> int:
        index = bisect_right(self._starts, offset)
        return self._starts[index] if index < len(self._starts) else len(self.text)

    def locate(self, offset: int) -> Location:
        """The line number is the program's; the line shown is the generated one."""
        index = bisect_right(self._starts, offset) - 1
        _, place, call = self._pieces[index]
        generated = super().locate(offset)
        written = place.source.locate(place.offset)
        return Location(
            written.file,
            written.line + generated.line - self.line_of(self._starts[index]),
            generated.column,
            generated.text,
            call.callers if call else (),
        )
