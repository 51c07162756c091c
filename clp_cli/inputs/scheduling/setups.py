"""The Setup data set: changeovers between families of activities."""

from collections import defaultdict

from clp_cli.base.spelling import corrected
from clp_cli.base.text import listed, printable
from clp_cli.inputs.scheduling.cells import MISSING_MARKS
from clp_cli.inputs.scheduling.draft import Draft, key
from clp_cli.inputs.scheduling.sheet import Layout, Sheet
from clp_cli.model import Origin
from clp_cli.model.planning.project import Setups
from clp_cli.tables.table import ReadOptions, Table

_SIDES = ("_FROM_", "_TO_")
_LAYOUT = Layout(
    ("_RESOURCE_", *_SIDES), ("_DURATION_",), required=("_RESOURCE_", *_SIDES, "_DURATION_")
)
#: How narrowly a row names a resource. The narrowest holds.
_ALL, _POOL, _ITSELF = range(3)

_Pair = tuple[str | None, str | None]


def read_setups(source: str | Table, options: ReadOptions, draft: Draft) -> None:
    """Comes after the calendar, which may raise a capacity."""
    sheet = Sheet(source, options, _LAYOUT)
    _check_families(sheet, draft)
    shared = {name: it for name, it in draft.resources.items() if it.peak > 1}
    machines = [name for name in draft.resources if name not in shared]
    given: dict[tuple[int, str | None], dict[_Pair, int | None]] = defaultdict(dict)
    for row in sheet.table.rows:
        options.poll()
        named = sheet.resources(row, draft)
        if resource := next((shared[name] for name in named or () if name in shared), None):
            sheet.faults.row(
                row,
                f"{printable(resource.name)} has a capacity of up to {resource.peak}, and only a "
                "resource of capacity 1 has changeovers. Make each unit a resource, in a pool.",
            )
        if not sheet.is_filled(row, *_SIDES, "_DURATION_"):
            continue
        before, after = (key(sheet.text(row, side) or "") for side in _SIDES)
        pair = draft.families.get(before, before), draft.families.get(after, after)
        is_pool = key(sheet.text(row, "_RESOURCE_") or "") in draft.pools
        rank = _ALL if named is None else _POOL if is_pool else _ITSELF
        known_faults = len(sheet.faults.messages)
        for table in [given[rank, None]] if named is None else (given[rank, it] for it in named):
            if len(sheet.faults.messages) == known_faults:
                table[pair] = sheet.agreed(row, "_DURATION_", table.get(pair))
    sheet.faults.raise_any()
    if given[_ALL, None] and not machines:
        options.warning(f"{sheet.table.name} has no effect, since no resource has capacity 1.")
    for name in machines:
        options.poll()
        merged = given[_ALL, None] | given[_POOL, name] | given[_ITSELF, name]
        if durations := {pair: duration for pair, duration in merged.items() if duration}:
            machine = draft.resources[name]
            origin = Origin(sheet.table.name, f"changeovers of {machine.name}")
            draft.resources[name] = machine._replace(setups=Setups(durations, origin))


def _check_families(sheet: Sheet, draft: Draft) -> None:
    """Warns of a misspelt family. A table kept for many plans has others too, but on both sides."""
    sides = [sheet.names(side) for side in _SIDES]
    unnamed = [name for it, name in draft.families.items() if it not in sides[0] | sides[1]]
    unnamed = [name for name in unnamed if name not in MISSING_MARKS]
    idle: dict[str, str] = {}
    for row in sheet.table.rows:
        sheet.options.poll()
        for side in _SIDES:
            name = sheet.text(row, side)
            if name is None or key(name) in draft.families or key(name) in idle:
                continue
            close = corrected(name, unnamed)
            if not close and key(name) in sides[0] and key(name) in sides[1]:
                idle[key(name)] = name
                continue
            close = close or corrected(name, draft.families.values())
            remedy = (
                f"Did you mean {printable(close)}?" if close else "Correct it, or delete the row."
            )
            sheet.refuse(row, side, f"is no activity's _FAMILY_. {remedy}")
    if sheet.faults.messages:
        return
    if idle:
        names = listed(list(idle.values()))
        sheet.options.warning(f"{sheet.table.name} has families that no activity has: {names}.")
    if unnamed:
        sheet.options.warning(f"{sheet.table.name} has no changeover for {listed(unnamed)}.")
