"""Rows of an Activity data set that are well formed, but seem to mean something else."""

from collections import defaultdict
from collections.abc import Iterator

from clp_cli.base.spelling import are_twins
from clp_cli.base.text import listed
from clp_cli.inputs.scheduling.columns import words
from clp_cli.inputs.scheduling.draft import DraftActivity, DraftMode, key
from clp_cli.inputs.scheduling.sheet import MISSING_WORDS, Sheet
from clp_cli.inputs.totals import is_total_row, names_a_total
from clp_cli.tables.table import Cell, ReadOptions, Row

#: Words in the heading of a column that tells one piece of work from another.
_WORK = frozenset(
    {"order", "job", "batch", "lot", "project", "customer", "client", "ticket", "serial"}
    | {"part", "product", "item", "sku", "po", "wo", "workorder"}
)
#: The columns that tie an activity to others. A row of totals has none of them.
_TIES = ("_SUCCESSOR_", "_RESOURCE_", "_MODE_", "_FAMILY_", "_ALIGNTYPE_")


def without_totals(sheet: Sheet) -> list[Row]:
    """A total is called so, is tied to nothing, and adds up the durations of other rows."""
    successors = sheet.names("_SUCCESSOR_")
    kept: list[Row] = []
    totalled = 0
    for index, row in enumerate(sheet.table.rows):
        sheet.options.poll()
        name = sheet.text(row, "_ACTIVITY_")
        label = name or " ".join(cell for cell in row.cells if isinstance(cell, str))
        if not _is_loose_total(sheet, row, label) or key(label) in successors:
            kept.append(row)
            continue
        place = sheet.faults.place(row)
        groups = kept[totalled:], kept, sheet.table.rows[index + 1 :]
        durations = ([_duration(sheet, it, None) for it in group] for group in groups)
        if is_total_row(_duration(sheet, row, label), durations, sheet.options.poll):
            totalled = len(kept)
            sheet.options.warning(f"{place} adds up other rows, so it is skipped as a total.")
            continue
        kept.append(row)
        if name and "total" in key(name) and len(words(name)) <= 2:
            sheet.options.warning(
                f"{place} is not the sum of other rows, so it is scheduled as an activity. If it "
                "is a total, delete it."
            )
    return kept


def _is_loose_total(sheet: Sheet, row: Row, label: str) -> bool:
    # "All hands" and "Sum up" are things to do.
    said = words(label)
    telling = [it for it in said if it not in ("all", "overall", "sum")] if said[1:] else [label]
    return any(map(names_a_total, telling)) and all(
        key(sheet.text(row, column) or "na") in MISSING_WORDS or names_a_total(row.get(at))
        for column in _TIES
        if (at := sheet.positions[column]) is not None
    )


def _duration(sheet: Sheet, row: Row, label: Cell) -> Row:
    """The row cut down to what a total is known by."""
    return Row(row.number, (0, 1), (label, row.get(sheet.positions["_DURATION_"])))


def warn_of_namesakes(sheet: Sheet, rows: list[Row]) -> None:
    """Rows of one name are one activity. That is doubtful if one adds nothing, or is other work."""
    by_name: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        sheet.options.poll()
        by_name[key(sheet.text(row, "_ACTIVITY_") or "")].append(row)
    headings = {at: sheet.table.columns[at].name for at in sheet.ignored}
    telling = [at for at, name in headings.items() if _WORK.intersection(words(name))]
    merged = []
    for group in (group for group in by_name.values() if len(group) > 1):
        if pair := _repeated(sheet, group):
            apart = next((at for at in sheet.ignored if _differ(pair, at)), None)
        elif (apart := next((at for at in telling if _differ(group, at)), None)) is None:
            continue
        numbers = listed([str(row.number) for row in pair or group], 4)
        why = "are alike" if apart is None else f"differ in {headings[apart]}"
        merged.append(f"{sheet.text(group[0], '_ACTIVITY_')} (rows {numbers} {why})")
    if merged:
        sheet.options.warning(
            f"In {sheet.table.name}, rows of one name are one activity, which is done once: "
            f"{listed(merged, 4)}. Give each piece of work a name of its own."
        )


def _repeated(sheet: Sheet, group: list[Row]) -> list[Row]:
    """Two rows that say the same in every column that counts, if there are any."""
    columns = [column for column in sheet.positions if sheet.has(column)]
    seen: dict[tuple[str, ...], Row] = {}
    for row in group:
        sheet.options.poll()
        said = tuple(key(sheet.text(row, column) or "") for column in columns)
        if (earlier := seen.setdefault(said, row)) is not row:
            return [earlier, row]
    return []


def _differ(rows: list[Row], position: int) -> bool:
    return len({row.get(position) for row in rows} - {None}) > 1


def twin_modes(activity: DraftActivity, options: ReadOptions) -> Iterator[str]:
    """A slip in a mode's name, on a row that repeats its duration, splits its needs in two."""
    seen: dict[tuple[int | None, str], DraftMode] = {}
    for name, mode in activity.modes.items():
        options.poll()
        # Names that differ by a swap or by a lost letter are equal once some letter is left out.
        remnants = [name[:at] + name[at + 1 :] for at in range(len(name)) if name[at].isalpha()]
        forms = [(mode.duration, it) for it in (name, *remnants)] if len(name) > 2 else []
        twins = (seen[form] for form in forms if form in seen)
        if twin := next((it for it in twins if are_twins(it.name, name)), None):
            yield f"{twin.name} and {mode.name} of {activity.name}"
        seen.update(dict.fromkeys(forms, mode))
