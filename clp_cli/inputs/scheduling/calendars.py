"""The Calendar data set: time off, and other changes of capacity."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import pairwise

from clp_cli.base.text import printable
from clp_cli.inputs.scheduling.draft import Draft, key
from clp_cli.inputs.scheduling.sheet import Layout, Sheet
from clp_cli.model import Origin
from clp_cli.model.scheduling.clock import Clock
from clp_cli.model.scheduling.project import Period
from clp_cli.tables.table import ReadOptions, Row, Table

_LAYOUT = Layout(
    ("_RESOURCE_",),
    ("_START_", "_FINISH_", "_CAPACITY_"),
    required=("_RESOURCE_", "_START_", "_FINISH_"),
    times=("_START_", "_FINISH_"),
)


def read_calendar(
    source: str | Table, options: ReadOptions, draft: Draft, clock: Clock | None
) -> None:
    """Comes once every resource is known."""
    sheet = Sheet(source, options, _LAYOUT, clock)
    by_name: dict[str, list[tuple[Period, Row]]] = defaultdict(list)
    by_resource: dict[str, list[Period]] = defaultdict(list)
    for row in sheet.table.rows:
        options.poll()
        named, period = sheet.resources(row, draft), _period(sheet, row, clock)
        if period is not None:
            name = "" if named is None else key(sheet.text(row, "_RESOURCE_") or "")
            by_name[name].append((period, row))
            for resource in draft.resources if named is None else named:
                by_resource[resource].append(period)
    for entries in by_name.values():
        _refuse_contradictions(sheet, entries)
    sheet.faults.raise_any()
    if by_name and not draft.resources:
        options.warning(f"{sheet.table.name} has no effect, since no activity needs a resource.")
    for resource, periods in by_resource.items():
        options.poll()
        draft.resources[resource].calendar = list(_lowest(periods))


def _period(sheet: Sheet, row: Row, clock: Clock | None) -> Period | None:
    if not sheet.is_filled(row, "_START_", "_FINISH_"):
        return None
    start, finish = sheet.time(row, "_START_"), sheet.time(row, "_FINISH_")
    capacity = sheet.integer(row, "_CAPACITY_") or 0
    if start is None or finish is None:
        return None
    if start < finish:
        when = clock.text if clock else str
        what = f"capacity {capacity}" if capacity else "time off"
        origin = Origin(sheet.table.place(row), f"{what} from {when(start)} to {when(finish)}")
        return Period(start, finish, capacity, origin)
    # Two different dates can be one time only if a weekend is all that lies between them.
    is_weekend = clock and clock.interval == "weekday" and start == finish
    if not is_weekend or sheet.text(row, "_START_") == sheet.text(row, "_FINISH_"):
        why = "is not after _START_. The period lasts up to _FINISH_, which it does not include."
        sheet.refuse(row, "_FINISH_", why)
    return None


def _refuse_contradictions(sheet: Sheet, entries: list[tuple[Period, Row]]) -> None:
    """Among the rows that name the same thing."""
    entries.sort(key=lambda entry: entry[0].start)
    longest, its_row = entries[0]
    for period, row in entries:
        if period.start < longest.finish and period.capacity != longest.capacity:
            sheet.faults.row(
                row,
                f"{printable(period.origin.name)} overlaps {printable(longest.origin.name)} in row "
                f"{its_row.number}. Shorten or split one of them.",
            )
        elif period.finish > longest.finish:
            longest, its_row = period, row


def _lowest(periods: Sequence[Period]) -> Iterator[Period]:
    """Where periods overlap, the one with the least capacity holds."""
    coming = sorted(periods, reverse=True)
    times = sorted({time for period in periods for time in (period.start, period.finish)})
    begun: list[tuple[int, Period]] = []
    piece: Period | None = None
    for left, right in pairwise(times):
        while coming and coming[-1].start == left:
            heappush(begun, (coming[-1].capacity, coming.pop()))
        while begun and begun[0][1].finish <= left:
            heappop(begun)
        if piece and not (begun and begun[0][1].origin == piece.origin):
            yield piece
            piece = None
        if begun:
            piece = begun[0][1]._replace(start=piece.start if piece else left, finish=right)
    if piece:
        yield piece
