"""The Calendar data set: time off, and other changes of capacity."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import pairwise
from math import ceil, floor
from operator import attrgetter
from typing import NamedTuple

from clp_cli.base.text import listed, printable
from clp_cli.inputs.scheduling.draft import Draft, key
from clp_cli.inputs.scheduling.sheet import Layout, Sheet
from clp_cli.inputs.scheduling.times import time_text
from clp_cli.model import Number, Origin
from clp_cli.model.planning.clock import Clock
from clp_cli.model.planning.project import Period
from clp_cli.tables.table import ReadOptions, Row, Table

_LAYOUT = Layout(
    ("_RESOURCE_",),
    ("_START_", "_FINISH_", "_CAPACITY_"),
    required=("_RESOURCE_", "_START_", "_FINISH_"),
    times=("_START_", "_FINISH_"),
)


class _Span(NamedTuple):
    """A period as it was written, so its ends may lie between two units."""

    start: Number
    finish: Number
    capacity: int
    #: Its row's number, or 0 for time that no row covers.
    row: int = 0
    origin: Origin = Origin()


def read_calendar(
    source: str | Table, options: ReadOptions, draft: Draft, clock: Clock | None
) -> None:
    """Call it once every resource is known."""
    sheet = Sheet(source, options, _LAYOUT, clock)
    spans: list[_Span] = []
    by_name: dict[str, list[tuple[_Span, Row]]] = defaultdict(list)
    by_resource: dict[str, list[_Span]] = defaultdict(list)
    for row in sheet.table.rows:
        options.poll()
        named, span = sheet.resources(row, draft), _span(sheet, row, clock)
        if span is not None:
            spans.append(span)
        if span is not None and span.start < span.finish:
            name = "" if named is None else key(sheet.text(row, "_RESOURCE_") or "")
            by_name[name].append((span, row))
            for resource in draft.resources if named is None else named:
                by_resource[resource].append(span)
    for entries in by_name.values():
        _refuse_contradictions(sheet, entries)
    sheet.faults.raise_any()
    is_whole = all(it.start.denominator == it.finish.denominator == 1 for it in spans)
    # The rows that differ from a usual capacity, and those that took effect on some resource.
    unusual, heeded = set[int](), set[int]()
    # Rows for a pool, or for all, give many resources the same calendar.
    calendars: dict[tuple[int, ...], list[Period]] = {}
    for resource, own in by_resource.items():
        options.poll()
        usual = draft.resources[resource].capacity
        if (alike := (usual, *(it.row for it in own))) not in calendars:
            pieces = list(_lowest(own))
            if not is_whole:
                pieces = _in_whole_units(pieces, usual)
            calendars[alike] = [
                Period(int(it.start), int(it.finish), it.capacity, it.origin) for it in pieces
            ]
            unusual.update(_unusual_rows(own, usual))
            heeded.update(it.row for it in pieces)
            heeded.update(it.row for it in own if it.capacity < usual)
        draft.resources[resource] = draft.resources[resource]._replace(calendar=calendars[alike])
    if not is_whole:
        options.note(
            f"{sheet.table.name} has periods that begin or end inside a unit of time. Such a unit "
            "has the lowest capacity of any part of it."
        )
    if not spans:
        options.warning(f"{sheet.table.name} has no rows, so it changes no capacity.")
    elif not draft.resources:
        options.warning(f"{sheet.table.name} has no effect, since no activity needs a resource.")
    else:
        _report_idle(sheet, spans, unusual, heeded)


def _span(sheet: Sheet, row: Row, clock: Clock | None) -> _Span | None:
    """One that lies within a weekend is empty."""
    if not sheet.is_filled(row, "_START_", "_FINISH_"):
        return None
    start, finish = sheet.time(row, "_START_"), sheet.time(row, "_FINISH_")
    capacity = sheet.integer(row, "_CAPACITY_") or 0
    if start is None or finish is None:
        return None
    # Two different dates can be one time only if a weekend is all that lies between them.
    is_weekend = clock and clock.interval == "weekday" and start == finish
    if start < finish or (is_weekend and sheet.text(row, "_START_") != sheet.text(row, "_FINISH_")):
        what = f"capacity {capacity}" if capacity else "time off"
        name = f"{what} from {time_text(clock, start)} to {time_text(clock, finish)}"
        return _Span(start, finish, capacity, row.number, Origin(sheet.table.place(row), name))
    why = "is not after _START_. The period lasts up to _FINISH_, which it does not include."
    sheet.refuse(row, "_FINISH_", why)
    return None


def _unusual_rows(spans: Sequence[_Span], usual: int) -> Iterator[int]:
    """Those with another capacity, and those that keep the usual one during a pool's overtime."""
    overtime = list(_lowest([it for it in spans if it.capacity > usual]))
    for span in spans:
        if span.capacity == usual:
            at = bisect_right(overtime, span.start, key=attrgetter("finish"))
            if at == len(overtime) or span.finish <= overtime[at].start:
                continue
        yield span.row


def _report_idle(sheet: Sheet, spans: list[_Span], unusual: set[int], heeded: set[int]) -> None:
    """Warns of rows with no effect. Time off within other time off, or a weekend, is not one."""
    idle: dict[str, list[str]] = defaultdict(list)
    for span in spans:
        if span.start == span.finish:
            if span.capacity:
                why = "--interval weekday has no weekends. To work on one, count days."
                idle[why].append(f"row {span.row}")
        elif span.row not in unusual:
            why = (
                "That is the usual capacity, which also holds outside these periods. To work only "
                "in shifts, list the time off between them, with capacity 0."
            )
            idle[why].append(f"row {span.row} ({span.origin.name})")
        elif span.row not in heeded:
            why = "More capacity counts only in whole units of time that no lower row covers."
            idle[why].append(f"row {span.row} ({span.origin.name})")
    for why, rows in idle.items():
        sheet.options.warning(f"{sheet.table.name} adds nothing in {listed(rows, 3)}. {why}")


def _refuse_contradictions(sheet: Sheet, entries: list[tuple[_Span, Row]]) -> None:
    """Among the rows that name the same thing."""
    entries.sort(key=lambda entry: entry[0].start)
    longest = entries[0][0]
    for span, row in entries:
        if span.start < longest.finish and span.capacity != longest.capacity:
            sheet.faults.row(
                row,
                f"{printable(span.origin.name)} overlaps {printable(longest.origin.name)} in row "
                f"{longest.row}. Shorten or split one of them.",
            )
        elif span.finish > longest.finish:
            longest = span


def _in_whole_units(pieces: Sequence[_Span], usual: int) -> list[_Span]:
    """A unit has the least capacity of any part of it: time off grows, and overtime shrinks."""
    ends = [floor(pieces[0].start), *(it.finish for it in pieces)]
    starts = [*(it.start for it in pieces), ceil(pieces[-1].finish)]
    gaps = [
        _Span(end, start, usual) for end, start in zip(ends, starts, strict=True) if end < start
    ]
    grown = [it._replace(start=floor(it.start), finish=ceil(it.finish)) for it in (*pieces, *gaps)]
    return [it for it in _lowest(grown) if it.row]


def _lowest(spans: Sequence[_Span]) -> Iterator[_Span]:
    """Where spans overlap, the one with the least capacity holds."""
    coming = sorted(spans, reverse=True)
    times = sorted({time for span in spans for time in (span.start, span.finish)})
    begun: list[tuple[int, _Span]] = []
    piece: _Span | None = None
    for left, right in pairwise(times):
        while coming and coming[-1].start == left:
            heappush(begun, (coming[-1].capacity, coming.pop()))
        while begun and begun[0][1].finish <= left:
            heappop(begun)
        if piece and not (begun and begun[0][1].row == piece.row):
            yield piece
            piece = None
        if begun:
            piece = begun[0][1]._replace(start=piece.start if piece else left, finish=right)
    if piece:
        yield piece
