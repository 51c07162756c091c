"""Data sets as tables for people to read."""

import io
from collections.abc import Callable, Sequence
from shutil import get_terminal_size
from typing import TextIO, cast

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from clp_cli.base.text import printable
from clp_cli.tables.sink import Records, Sink
from clp_cli.tables.table import Cell, Column
from clp_cli.tables.write.encode import cell_text

#: rich takes a fraction of a millisecond per cell, so later cells are only padded to match.
_DRAWN_CELLS = 600
#: Up to this many wide solutions stand side by side.
_SIDE_BY_SIDE = 6
_GAP = 3


class _Forwarding(io.TextIOBase):
    encoding = "utf-8"

    def __init__(self, write: Callable[[str], None]) -> None:
        self._write = write

    def write(self, text: str) -> int:
        self._write(text)
        return len(text)


def make_console(write: Callable[[str], None], on_terminal: bool) -> Console:
    """Never takes text for markup, and off a terminal prints no escape code, whatever is set."""
    return Console(
        file=cast(TextIO, _Forwarding(write)),
        force_terminal=on_terminal,
        color_system="auto" if on_terminal else None,
        width=get_terminal_size((100, 24)).columns,
        markup=False,
        emoji=False,
        highlight=False,
    )


class TableSink(Sink):
    """Holds the first records, to size the columns, and streams the rest."""

    def __init__(self, console: Console, write: Callable[[str], None]) -> None:
        self._console = console
        self._write = write
        self._columns: Sequence[Column] = ()
        self._held: list[Sequence[Cell]] = []
        self._grid: _Grid | None = None
        self._turned = False
        self._count = 0

    def start(self, columns: Sequence[Column]) -> None:
        self._columns = columns

    def write(self, records: Records) -> None:
        if self._grid is not None:
            self._grid.add(self._long_form(records) if self._turned else _texts(records))
            return
        self._held += records
        if len(self._held) > max(_SIDE_BY_SIDE, _DRAWN_CELLS // max(1, len(self._columns))):
            self._draw()

    def finish(self) -> None:
        if self._grid is None and self._columns:
            self._draw()

    def discard(self) -> None:
        if self._held:
            self.finish()

    def _draw(self) -> None:
        records, self._held = self._held, []
        names = [printable(column.name) for column in self._columns]
        numeric = [column.kind == "number" for column in self._columns]
        rows = _texts(records)
        self._grid = _Grid(names, numeric, rows)
        self._turned = self._grid.width > self._console.width and all(numeric)
        if self._turned and len(records) <= _SIDE_BY_SIDE:
            numbered = [f"solution {number}" for number in range(1, len(records) + 1)]
            titles = numbered if len(records) > 1 else ["value"]
            by_name = zip(names, *rows, strict=True) if rows else ()
            rows = [list(row) for row in by_name]
            self._grid = _Grid(["name", *titles], [False] + [True] * len(titles), rows)
        elif self._turned:
            rows = self._long_form(records)
            self._grid = _Grid(["solution", "name", "value"], [True, False, True], rows)
        self._grid.draw(rows, self._console, self._write)

    def _long_form(self, records: Records) -> list[list[str]]:
        first, self._count = self._count + 1, self._count + len(records)
        names = [printable(column.name) for column in self._columns]
        return [
            [str(number), name, cell_text(cell)]
            for number, record in enumerate(records, first)
            for name, cell in zip(names, record, strict=True)
        ]


def _texts(records: Records) -> list[list[str]]:
    return [[str(it) if type(it) is int else cell_text(it) for it in record] for record in records]


class _Grid:
    """Columns of fixed widths. No value is ever cut to fit."""

    def __init__(self, titles: list[str], numeric: list[bool], rows: list[list[str]]) -> None:
        self._titles = titles
        self._numeric = numeric
        self._widths = [max(map(cell_len, set(cells))) for cells in zip(titles, *rows, strict=True)]
        self.width = sum(self._widths) + _GAP * len(titles) - 1
        self._write: Callable[[str], None] = print

    def draw(self, rows: list[list[str]], console: Console, write: Callable[[str], None]) -> None:
        self._write = write
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, header_style="bold")
        for title, numeric, width in zip(self._titles, self._numeric, self._widths, strict=True):
            table.add_column(Text(title), justify="right" if numeric else "left", width=width)
        drawn = _DRAWN_CELLS // len(self._titles)
        for row in rows[:drawn]:
            table.add_row(*map(Text, row))
        width, console.width = console.width, max(console.width, self.width)
        console.print(table)
        console.width = width
        self.add(rows[drawn:])

    def add(self, rows: list[list[str]]) -> None:
        sides = zip(self._numeric, self._widths, strict=True)
        line = (" " * _GAP).join(f"%{width if numeric else -width}s" for numeric, width in sides)
        self._write("".join(f" {line % tuple(row)} \n" for row in rows))
