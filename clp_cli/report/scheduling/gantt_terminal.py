"""A Gantt chart in the terminal."""

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from clp_cli.base.text import counted
from clp_cli.report.scheduling.axis import Axis
from clp_cli.report.scheduling.chart import Bar, Chart, Shade

_COLOURS = ("blue", "green", "magenta", "cyan", "yellow", "red")
#: Each mark's letter, the same in ASCII, and its style.
_MARKS = {
    "time off": ("░", "x", "dim"),
    "less capacity": ("-", "-", "dim"),
    "changeover": ("/", "/", ""),
    "late": ("!", "!", "bold red reverse"),
}
_MOST_LINES = 200
_WIDEST = 120


def print_bars(console: Console, chart: Chart) -> None:
    """One line per lane, between two time axes if there are many."""
    lines = [
        (band.label if depth == 0 else "", lane, band.shades)
        for band in chart.bands
        for depth, lane in enumerate(band.lanes)
    ]
    shown = lines[:_MOST_LINES]
    total = min(console.width, _WIDEST)
    margin = min(max(cell_len(label) for label, *_ in shown), total // 4)
    scale = _Scale(chart.axis, total - margin - 3, console.options.ascii_only)
    axis = Text(" " * (margin + 2) + scale.axis(), style="dim")
    console.print(axis, no_wrap=True, crop=True)
    for label, lane, shades in shown:
        line = Text(set_cell_size(label, margin) + "  ")
        console.print(line + scale.lane(lane, shades), no_wrap=True, crop=True)
    if len(shown) > 20:
        console.print(axis, no_wrap=True, crop=True)
    if legend := chart.legend():
        key = (part for mark in legend for part in (scale.marks[mark], f" {mark}   "))
        line = Text.assemble(" " * (margin + 2), *key)
        line.rstrip()
        console.print(line, no_wrap=True, crop=True)
    if len(lines) > len(shown):
        more = counted(len(lines) - len(shown), "more line")
        console.print(Text(f"... and {more}; --gantt FILE.svg draws them all."))


class _Scale:
    def __init__(self, axis: Axis, room: int, ascii_only: bool) -> None:
        self._axis = axis
        self._span = axis.span
        self.marks = {mark: (it[ascii_only], it[2]) for mark, it in _MARKS.items()}
        # A whole number of cells per time unit, where there is room, keeps equal bars equal.
        whole = room // self._span * self._span
        self._width = max(1, whole if 4 * whole >= 3 * room else room)
        self._fills, self._milestone, self._grid = (
            ("#=", "*", ".") if ascii_only else ("█▓", "◆", "·")
        )
        most = self._width // (axis.label_width + 4)
        self._ticks = axis.ticks(max(1, most))

    def _cell(self, time: int) -> int:
        return (2 * (time - self._axis.start) * self._width + self._span) // (2 * self._span)

    def axis(self) -> str:
        last = self._axis.label(self._axis.finish)
        room, line = self._width + 1 - len(last), ""
        for time in self._ticks:
            label = self._axis.label(time)
            if self._cell(time) + len(label) < room:
                line = line.ljust(self._cell(time)) + label
        return line.ljust(room) + last

    def lane(self, bars: list[Bar], shades: list[Shade]) -> Text:
        cells = [(" ", "")] * (self._width + 1)
        for time in self._ticks:
            cells[self._cell(time)] = (self._grid, "dim")
        for shade in sorted(shades, key=lambda shade: shade.is_closed):
            self._mark(cells, shade, "time off" if shade.is_closed else "less capacity")
        for bar in filter(lambda bar: bar.is_changeover, bars):
            self._mark(cells, bar, "changeover")
        for number, bar in enumerate(bar for bar in bars if not bar.is_changeover):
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
        for bar in bars:
            if bar.missed is not None:
                cells[max(self._cell(bar.start), self._cell(bar.finish) - 1)] = self.marks["late"]
        line = Text.assemble(*cells)
        line.rstrip()
        return line

    def _mark(self, cells: list[tuple[str, str]], span: Bar | Shade, mark: str) -> None:
        """Draws a mark at least one cell wide. A bar that is drawn later may cover it."""
        end = max(1, self._cell(span.finish))
        first = min(self._cell(span.start), end - 1)
        cells[first:end] = [self.marks[mark]] * (end - first)
