"""A Gantt chart as one SVG document, with no script, font or link of its own."""

from collections.abc import Iterator
from html import escape
from unicodedata import east_asian_width

from clp_cli.report.scheduling.chart import Bar, Chart, Shade

#: Light enough for dark text. Most are from Paul Tol's light scheme.
_COLOURS = (
    *("#77aadd", "#ee8866", "#eedd88", "#44bb99", "#ffaabb", "#99ddff"),
    *("#bbcc33", "#c9a7eb", "#d9b38c", "#e58fb8", "#8fd9c4", "#f5b84d"),
)
_NO_COLOUR = "#cfd4da"
_INK = "#1f2933"
_ALERT = "#b3261e"
#: How each of the marks in the legend is painted.
_PAINTS = {
    "time off": 'fill="#616e7c" fill-opacity="0.35"',
    "less capacity": 'fill="#616e7c" fill-opacity="0.15"',
    "changeover": f'fill="url(#hatching)" stroke="{_INK}" stroke-width="0.4"',
    "late": f'fill="none" stroke="{_ALERT}" stroke-width="2"',
}
_HATCHING = (
    '<defs><pattern id="hatching" width="4" height="4" patternUnits="userSpaceOnUse" '
    'patternTransform="rotate(45)"><rect width="4" height="4" fill="#ffffff"/>'
    f'<rect width="1.3" height="4" fill="{_INK}"/></pattern></defs>'
)
_PLOT_WIDTH = 840
_MARGIN = 16
_TOP = 62
_LANE = 22
_BAND_PADDING = 3
_GAP = 4
_DIAMOND = 6
#: A generous guess at a letter's width, since the viewer picks the font.
_LETTER = 7.0
_BAR_LETTER = 6.3
_LONGEST_HEADING = 32


def draw(chart: Chart | None, title: str) -> str:
    """With no chart, the document holds the title alone."""
    width, height, parts = 480, 48, []
    if chart:
        canvas = _Canvas(chart)
        width, height, parts = canvas.width, canvas.height, list(canvas.parts())
    return "\n".join(
        [
            '<?xml version="1.0" encoding="UTF-8"?>',
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            f'viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" '
            f'font-size="12" fill="{_INK}" role="img">',
            f"<title>{escape(title)}</title>",
            f'<rect width="{width}" height="{height}" fill="#ffffff"/>',
            _text(_MARGIN, 28, title, 'font-size="15" font-weight="bold"'),
            *parts,
            "</svg>\n",
        ]
    )


class _Canvas:
    def __init__(self, chart: Chart) -> None:
        self._chart = chart
        self._headings = [_fitted(band.label, _LONGEST_HEADING) for band in chart.bands]
        self._left = _MARGIN + round(_LETTER * max(map(_length, self._headings))) + 12
        self._time_width = _LETTER * chart.axis.label_width
        self.width = self._left + _PLOT_WIDTH + _MARGIN + round(self._time_width / 2)
        lanes = sum(len(band.lanes) for band in chart.bands)
        self.bottom = _TOP + lanes * _LANE + 2 * _BAND_PADDING * len(chart.bands)
        self._legend = chart.legend()
        self.height = self.bottom + 34 + (22 if self._legend else 0)

    def _x(self, time: int) -> float:
        axis = self._chart.axis
        return self._left + _PLOT_WIDTH * (time - axis.start) / axis.span

    def parts(self) -> Iterator[str]:
        top, bars = _TOP, list[str]()
        if "changeover" in self._legend:
            yield _HATCHING
        for number, (band, heading) in enumerate(
            zip(self._chart.bands, self._headings, strict=True)
        ):
            height = len(band.lanes) * _LANE + 2 * _BAND_PADDING
            if number % 2 == 0:
                yield (
                    f'<rect x="{_MARGIN}" y="{top}" width="{self._left + _PLOT_WIDTH - _MARGIN}" '
                    f'height="{height}" fill="#f3f5f7"/>'
                )
            yield _text(self._left - 10, top + height / 2 + 4, heading, 'text-anchor="end"')
            yield from (self._shade(shade, top, height) for shade in band.shades)
            for depth, lane in enumerate(band.lanes):
                bars += self._lane(lane, top + _BAND_PADDING + depth * _LANE)
            top += height
        yield from self._axis()
        yield from bars
        yield from self._key()

    def _shade(self, shade: Shade, top: int, height: int) -> str:
        left, right = self._x(shade.start), self._x(shade.finish)
        box = _box(
            left, top, right - left, height, "time off" if shade.is_closed else "less capacity"
        )
        return f"<g><title>{escape(shade.description)}</title>{box}</g>"

    def _key(self) -> Iterator[str]:
        x: float = self._left
        for mark in self._legend:
            yield _box(x, self.bottom + 32, 22, 12, mark)
            yield _text(x + 28, self.bottom + 42, mark, 'font-size="11"')
            x += 48 + _BAR_LETTER * len(mark)

    def _axis(self) -> Iterator[str]:
        axis, room = self._chart.axis, self._time_width + 16
        end = self._x(axis.finish)
        for time in axis.ticks(max(1, min(16, int(_PLOT_WIDTH / room)))):
            if end - self._x(time) >= room - 4:
                yield from self._tick(time, "#d5dae0", 'fill="#52606d"')
        yield from self._tick(axis.finish, _ALERT, f'fill="{_ALERT}" font-weight="bold"')

    def _tick(self, time: int, stroke: str, style: str) -> Iterator[str]:
        x = self._x(time)
        yield f'<path d="M{x:.1f} {_TOP - 4}V{self.bottom + 4}" stroke="{stroke}"/>'
        for y in (_TOP - 9, self.bottom + 18):
            yield _text(x, y, self._chart.axis.label(time), f'text-anchor="middle" {style}')

    def _lane(self, bars: list[Bar], top: int) -> Iterator[str]:
        """A label goes in its bar, or else beside it where that is clear, or else is shortened."""
        clear_from: float = self._left
        limits = [self._x(bar.start) for bar in bars[1:]] + [self._left + _PLOT_WIDTH]
        for bar, clear_until in zip(bars, limits, strict=False):
            left, right = self._x(bar.start), self._x(bar.finish)
            gap = _GAP + (_DIAMOND if bar.start == bar.finish else 0)
            length = _BAR_LETTER * _length(bar.label) + gap
            label, x, anchor = bar.label, (left + right) / 2, "middle"
            if length > right - left:
                if right + length + _GAP < clear_until:
                    x, anchor = right + gap, "start"
                elif left - length - _GAP > clear_from:
                    x, anchor = left - gap, "end"
                else:
                    label = _fitted(label, int((right - left - _GAP) / _BAR_LETTER))
            clear_from = right + (length if anchor == "start" else 0)
            style = f'text-anchor="{anchor}" font-size="11"'
            text = _text(x, top + _LANE / 2 + 4, label, style) if label else ""
            shape = _shape(bar, left, right - left, top)
            if bar.missed is not None:
                shape += self._lateness(bar, bar.missed, top)
            yield f"<g><title>{escape(bar.description)}</title>{shape}{text}</g>"

    def _lateness(self, bar: Bar, due: int, top: int) -> str:
        """Marks a late bar with an outline, and a line under it back to the due date."""
        margin = _DIAMOND if bar.start == bar.finish else 0
        left, right = self._x(bar.start) - margin, self._x(bar.finish) + margin
        since = self._x(max(due, self._chart.axis.start))
        path = f"M{since:.1f} {top + _LANE - 4}v4H{right:.1f}"
        line = f'<path d="{path}" fill="none" stroke="{_ALERT}"/>'
        return _box(left, top + 2, right - left, _LANE - 4, "late") + line


def _box(x: float, y: int, width: float, height: int, mark: str) -> str:
    size = f'width="{max(width, 0.5):.1f}" height="{height}"'
    return f'<rect x="{x:.1f}" y="{y}" {size} {_PAINTS[mark]}/>'


def _shape(bar: Bar, left: float, width: float, top: int) -> str:
    if bar.is_changeover:
        return _box(left, top + 4, width, _LANE - 8, "changeover")
    if bar.start == bar.finish:
        size = _DIAMOND
        sides = f"l{size} {size}l-{size} {size}l-{size} -{size}z"
        return f'<path d="M{left:.1f} {top + _LANE // 2 - size}{sides}"/>'
    fill = _NO_COLOUR if bar.colour is None else _COLOURS[bar.colour % len(_COLOURS)]
    return (
        f'<rect x="{left:.1f}" y="{top + 2}" width="{max(width, 0.5):.1f}" height="{_LANE - 4}" '
        f'rx="2" fill="{fill}" stroke="{_INK}" stroke-width="{min(0.6, width / 10):.2f}"/>'
    )


def _text(x: float, y: float, text: str, style: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(text)}</text>'


def _length(text: str) -> int:
    return sum(1 + (east_asian_width(letter) in "WF") for letter in text)


def _fitted(text: str, room: int) -> str:
    """The text, shortened to so many letters; nothing if too little of it would be left."""
    if _length(text) <= room:
        return text
    text = text[: max(0, room - 1)]
    while text and _length(text) >= room:
        text = text[:-1]
    return text + "\N{HORIZONTAL ELLIPSIS}" if len(text) >= 4 else ""
