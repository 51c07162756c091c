"""The Activity and Resource data sets."""

from clp_cli.base.numerals import format_number
from clp_cli.base.text import listed, printable
from clp_cli.inputs.scheduling.cells import MISSING_MARKS
from clp_cli.inputs.scheduling.draft import (
    Draft,
    DraftActivity,
    DraftDemand,
    DraftLink,
    DraftMode,
    DraftPool,
    Request,
    key,
)
from clp_cli.inputs.scheduling.sheet import MISSING_WORDS, Layout, Sheet
from clp_cli.inputs.scheduling.slips import twin_modes, warn_of_namesakes, without_totals
from clp_cli.inputs.scheduling.times import time_text
from clp_cli.model import Origin
from clp_cli.model.planning.clock import Clock
from clp_cli.model.planning.project import ALIGNMENT_TYPES, LAG_TYPES, DueDate
from clp_cli.tables.table import Column, ReadOptions, Row, Table

_ACTIVITIES = Layout(
    ("_ACTIVITY_", "_SUCCESSOR_", "_RESOURCE_", "_LAG_", "_ALIGNTYPE_", "_MODE_", "_FAMILY_"),
    ("_DURATION_", "_LAGDUR_", "_ALIGNDATE_", "_QTY_", "_PRIORITY_", "_DUEDATE_", "_WEIGHT_"),
    required=("_ACTIVITY_", "_DURATION_"),
    times=("_ALIGNDATE_", "_DUEDATE_"),
)
_RESOURCES = Layout(
    ("_RESOURCE_", "_POOL_"),
    ("_CAPACITY_", "_SUBQTY_"),
    required=("_RESOURCE_",),
    foreign=("_ACTIVITY_", "_START_", "_FROM_"),
)


def read_resources(source: str | Table, options: ReadOptions, draft: Draft) -> None:
    sheet = Sheet(source, options, _RESOURCES)
    for row in sheet.table.rows:
        options.poll()
        name = sheet.text(row, "_RESOURCE_")
        if name is None:
            sheet.faults.row(row, "_RESOURCE_ is missing; every row must name its resource.")
            continue
        origin = Origin(sheet.table.place(row))
        resource = draft.resource(name, origin)
        before = resource.capacity if key(name) in draft.sized else None
        if (capacity := sheet.agreed(row, "_CAPACITY_", before)) is not None:
            draft.resources[key(name)] = resource._replace(capacity=capacity)
            draft.sized.add(key(name))
        pool_name = sheet.text(row, "_POOL_")
        if pool_name is None or pool_name in MISSING_MARKS:
            sheet.needs(row, "_SUBQTY_", "_POOL_", neutral=1)
        else:
            pool = draft.pools.setdefault(key(pool_name), DraftPool(pool_name, origin, {}))
            pool.members[key(name)] = sheet.agreed(row, "_SUBQTY_", pool.members.get(key(name)))
    for shared, pool in draft.pools.items():
        if shared in draft.resources:
            sheet.faults.add(
                f"{pool.origin}: {printable(pool.name)} is both a pool and a resource; rename one."
            )
    sheet.faults.raise_any()
    unsized = [it.name for name, it in draft.resources.items() if name not in draft.sized]
    if not draft.resources:
        options.warning(f"{sheet.table.name} has no rows, so it declares no resource.")
    elif 0 < len(unsized) < len(draft.resources):
        options.note(f"{sheet.table.name} has no _CAPACITY_, so it is 1, for {listed(unsized)}.")


def read_activities(
    source: str | Table, options: ReadOptions, draft: Draft, clock: Clock | None
) -> dict[str, Column]:
    """Returns the _ACTIVITY_ and _DURATION_ columns, whose labels and formats carry over."""
    sheet = Sheet(source, options, _ACTIVITIES, clock)
    aligned = sheet.has("_ALIGNDATE_") and sheet.has("_ALIGNTYPE_")
    if sheet.has("_ALIGNDATE_") != sheet.has("_ALIGNTYPE_"):
        options.warning(
            f"{sheet.table.name} has only one of _ALIGNDATE_ and _ALIGNTYPE_, so it is ignored."
        )
    no_activity = MISSING_WORDS - sheet.names("_ACTIVITY_")
    no_resource = MISSING_WORDS - draft.resources.keys() - draft.pools.keys()
    links: dict[tuple[str, str, str, int], DraftLink] = {}
    rows, idle_lags = without_totals(sheet), []
    for row in rows:
        options.poll()
        name = sheet.text(row, "_ACTIVITY_")
        if name is None:
            sheet.faults.row(row, "_ACTIVITY_ is missing; every row must name its activity.")
            continue
        place = sheet.table.place(row)
        activity = draft.activity(name, Origin(place))
        activity.in_data_set = True
        activity.priority = sheet.agreed(row, "_PRIORITY_", activity.priority, signed=True)
        _read_family(sheet, row, activity, draft)
        _read_due_date(sheet, row, activity, clock)
        if aligned:
            _read_alignment(sheet, row, activity, clock)
        successor = sheet.text(row, "_SUCCESSOR_")
        kind = sheet.word(row, "_LAG_", LAG_TYPES) or "FS"
        if successor is None or key(successor) in no_activity:
            sheet.needs(row, "_LAGDUR_", "_SUCCESSOR_")
            if kind != "FS":
                idle_lags.append(name)
        else:
            # Two lags of one type between one pair are simply both kept.
            lag = sheet.integer(row, "_LAGDUR_", signed=True) or 0
            origin = Origin(place, f"{activity.name} before {successor}")
            link = DraftLink(name, successor, kind, lag, origin)
            links.setdefault((key(name), key(successor), kind, lag), link)
        resource = sheet.text(row, "_RESOURCE_")
        if resource is None or key(resource) in no_resource:
            sheet.needs(row, "_QTY_", "_RESOURCE_", neutral=1)
            resource = None
        _read_mode(sheet, row, activity, resource)
    sheet.faults.raise_any()
    sheet.rounding.report(options.note)
    warn_of_namesakes(sheet, rows)
    draft.links += links.values()
    if idle_lags:
        options.warning(f"A _LAG_ counts for nothing with no _SUCCESSOR_: {listed(idle_lags)}.")
    entries = draft.activities.values()
    if undated := [it.name for it in entries if it.due is None and it.weight not in (None, 0, 1)]:
        options.warning(f"A _WEIGHT_ counts for nothing with no _DUEDATE_: {listed(undated)}.")
    if twins := [it for activity in entries for it in twin_modes(activity, options)]:
        options.warning(f"These count as two modes, though one may be misspelt: {listed(twins)}.")
    return {name: sheet.column(name) for name in _ACTIVITIES.required}


def _read_family(sheet: Sheet, row: Row, activity: DraftActivity, draft: Draft) -> None:
    """A mark such as NA may name a family, but yields to any other name."""
    name = sheet.text(row, "_FAMILY_")
    if name and not (activity.family and name in MISSING_MARKS):
        family = draft.families.setdefault(key(name), name)
        before = None if activity.family in MISSING_MARKS else activity.family
        activity.family = sheet.same(row, "_FAMILY_", family, before, printable(before or ""))


def _read_due_date(sheet: Sheet, row: Row, activity: DraftActivity, clock: Clock | None) -> None:
    due, weight = activity.due, activity.weight
    if (date := sheet.limit(row, "_DUEDATE_", "FLE")) is not None:
        if due is None:
            activity.due = DueDate(
                date, 1, Origin(sheet.table.place(row), f"{activity.name} is due")
            )
        elif date != due.date:
            sheet.same(row, "_DUEDATE_", date, due.date, time_text(clock, due.date))
    if (value := sheet.number(row, "_WEIGHT_")) is not None:
        activity.weight = sheet.same(row, "_WEIGHT_", value, weight, format_number(weight or 0))


def _read_mode(sheet: Sheet, row: Row, activity: DraftActivity, resource: str | None) -> None:
    """A row that names no mode speaks for all of them, those that are still to come too."""
    name, place = sheet.text(row, "_MODE_"), sheet.table.place(row)
    modes = activity.every_mode()
    if name is not None and name not in MISSING_MARKS:
        modes = [activity.mode(name, Origin(place))]
    known_faults = len(sheet.faults.messages)
    for mode in modes:
        mode.duration = sheet.agreed(row, "_DURATION_", mode.duration)
        if resource is not None:
            _read_need(
                sheet, row, mode, resource, Origin(place, f"{activity.name} needs {resource}")
            )
        if len(sheet.faults.messages) > known_faults:
            break


def _read_alignment(sheet: Sheet, row: Row, activity: DraftActivity, clock: Clock | None) -> None:
    known_faults = len(sheet.faults.messages)
    kind = sheet.word(row, "_ALIGNTYPE_", ALIGNMENT_TYPES)
    date = sheet.limit(row, "_ALIGNDATE_", kind or "FGE", signed=False)
    if kind is not None and date is not None:
        if all((kind, date) != earlier[:2] for earlier in activity.alignments):
            activity.align(kind, date, sheet.table.place(row), clock)
    elif len(sheet.faults.messages) == known_faults:
        if kind is not None:
            sheet.refuse(row, "_ALIGNTYPE_", "has no _ALIGNDATE_ to go with it.")
        elif date:
            sheet.refuse(row, "_ALIGNDATE_", "has no _ALIGNTYPE_ to go with it.")


def _read_need(sheet: Sheet, row: Row, mode: DraftMode, resource: str, origin: Origin) -> None:
    """A resource that is repeated, as on each of several successors' rows, is still one need."""
    for position, demand in enumerate(mode.demands):
        name, quantity = demand.alternatives[0]
        if key(name) == key(resource):
            request = Request(name, sheet.agreed(row, "_QTY_", quantity))
            mode.demands[position] = demand._replace(alternatives=(request,))
            return
    request = Request(resource, sheet.integer(row, "_QTY_"))
    mode.demands.append(DraftDemand((request,), origin))
