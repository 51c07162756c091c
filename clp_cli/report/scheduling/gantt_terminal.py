"""A Gantt chart in the terminal."""

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from clp_cli.base.text import counted
from clp_cli.report.scheduling.chart import Bar, Chart

_COLOURS = ("blue", "green", "magenta", "cyan", "yellow", "red")
_MOST_LINES = 200
_WIDEST = 120


def print_bars(console: Console, chart: Chart) -> None:
    """One line per lane, between two time axes if there are many."""
    lines = [
        (band.label if depth == 0 else "", lane)
        for band in chart.bands
        for depth, lane in enumerate(band.lanes)
    ]
    shown = lines[:_MOST_LINES]
    total = min(console.width, _WIDEST)
    margin = min(max(cell_len(label) for label, _ in shown), total // 4)
    scale = _Scale(chart, total - margin - 3, console.options.ascii_only)
    axis = Text(" " * (margin + 2) + scale.axis(), style="dim")
    console.print(axis, no_wrap=True, crop=True)
    for label, lane in shown:
        line = Text(set_cell_size(label, margin) + "  ")
        console.print(line + scale.lane(lane), no_wrap=True, crop=True)
    if len(shown) > 20:
        console.print(axis, no_wrap=True, crop=True)
    if len(lines) > len(shown):
        more = counted(len(lines) - len(shown), "more line")
        console.print(Text(f"... and {more}; --gantt FILE.svg draws them all."))


class _Scale:
    def __init__(self, chart: Chart, room: int, ascii_only: bool) -> None:
        self._chart = chart
        self._span = max(1, chart.finish - chart.start)
        # A whole number of cells per time unit, where there is room, keeps equal bars equal.
        whole = room // self._span * self._span
        self._width = max(1, whole if 4 * whole >= 3 * room else room)
        self._fills, self._milestone, self._grid = (
            ("#=", "*", ".") if ascii_only else ("█▓", "◆", "·")
        )
        most = self._width // (len(str(chart.finish)) + 4)
        self._ticks = chart.ticks(max(1, most))

    def _cell(self, time: int) -> int:
        return (2 * (time - self._chart.start) * self._width + self._span) // (2 * self._span)

    def axis(self) -> str:
        last = str(self._chart.finish)
        room, line = self._width + 1 - len(last), ""
        for time in self._ticks:
            if self._cell(time) + len(str(time)) < room:
                line = line.ljust(self._cell(time)) + str(time)
        return line.ljust(room) + last

    def lane(self, bars: list[Bar]) -> Text:
        cells = [(" ", "")] * (self._width + 1)
        for time in self._ticks:
            cells[self._cell(time)] = (self._grid, "dim")
        for number, bar in enumerate(bars):
            first = self._cell(bar.start)
            count = max(1, self._cell(bar.finish) - first)
            # Neighbours differ in texture too, for terminals without colour.
            fill = self._milestone if bar.start == bar.finish else self._fills[number % 2]
            colour = "" if bar.colour is None else _COLOURS[bar.colour % len(_COLOURS)]
            cells[first : first + count] = [(fill, colour)] * count
            if bar.label.isascii() and 0 < len(bar.label) <= count - 2:
                cells[first + 1 : first + 1 + len(bar.label)] = [
                    (letter, f"{colour} reverse") for letter in bar.label
                ]
        line = Text.assemble(*cells)
        line.rstrip()
        return line
