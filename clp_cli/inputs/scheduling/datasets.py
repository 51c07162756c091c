"""The Activity and Resource data sets."""

from collections.abc import Sequence

from clp_cli.base.errors import DataError
from clp_cli.base.numerals import parse_number
from clp_cli.base.text import listed, nearest, printable
from clp_cli.inputs.scheduling.draft import (
    Draft,
    DraftActivity,
    DraftLink,
    DraftNeed,
    DraftPool,
    Request,
    key,
)
from clp_cli.model import Origin
from clp_cli.model.scheduling.project import ALIGNMENT_TYPES, LAG_TYPES, Alignment
from clp_cli.tables.read.faults import Faults
from clp_cli.tables.read.formats import read_table
from clp_cli.tables.table import Column, ReadOptions, Row, Table

_ACTIVITY_TEXT = ("_ACTIVITY_", "_SUCCESSOR_", "_RESOURCE_", "_LAG_", "_ALIGNTYPE_")
_ACTIVITY_NUMBERS = ("_DURATION_", "_LAGDUR_", "_ALIGNDATE_", "_QTY_", "_PRIORITY_")
_RESOURCE_TEXT = ("_RESOURCE_", "_POOL_")
_RESOURCE_NUMBERS = ("_CAPACITY_", "_SUBQTY_")

#: What R and pandas write in an empty cell. It is a name only if something is declared under it.
MISSING_WORDS = frozenset({"na", "nan", "<na>", "n/a", "null", "none"})


class _Sheet:
    """Typed access to the known columns. A bad cell is recorded, and reads as missing."""

    def __init__(
        self,
        source: str | Table,
        options: ReadOptions,
        text: Sequence[str],
        numbers: Sequence[str],
        required: Sequence[str],
    ) -> None:
        known = (*text, *numbers)
        self.options = options
        self.table = read_table(
            source,
            options._replace(
                text_columns=frozenset(text), key_columns=frozenset(required), defer_faults=True
            ),
        )
        self.positions = {name: self.table.find(name) for name in known}
        names = [column.name for column in self.table.columns]
        others = [name for name in names if name.upper() not in known]
        for name in required:
            if self.positions[name] is None:
                close = nearest(name, others)
                raise DataError(
                    f"{self.table.name} has no {name} column. "
                    + (f"Rename {printable(close)}?" if close else f"It has {listed(names)}.")
                )
        self._report_unused(others, [name for name in known if self.positions[name] is None])
        self.faults = Faults(self.table, self.positions[required[0]])

    def _report_unused(self, others: Sequence[str], absent: Sequence[str]) -> None:
        """A column that was meant to count, but is misspelt, would silently change the project."""
        spellings = {name.strip("_"): name for name in absent}
        ignored = []
        for name in others:
            close = nearest(name.strip("_"), spellings)
            if close and (name.startswith("_") or name.upper()[:4] == close[:4]):
                self.options.warning(
                    f"Column {printable(name)} of {self.table.name} is ignored. If it should "
                    f"count, name it {spellings[close]}."
                )
            else:
                ignored.append(name)
        if ignored:
            self.options.note(f"Ignored in {self.table.name}: {listed(ignored)}.")

    def has(self, column: str) -> bool:
        return self.positions[column] is not None

    def column(self, name: str) -> Column:
        return self.table.columns[self.positions[name] or 0]

    def refuse(self, row: Row, column: str, why: str) -> None:
        self.faults.cell(row, self.positions[column] or 0, why)

    def text(self, row: Row, column: str) -> str | None:
        position = self.positions[column]
        cell = None if position is None else row.get(position)
        text = "" if cell is None else str(cell).strip()
        return None if text in ("", ".") else text

    def names(self, column: str) -> set[str]:
        return {key(name) for row in self.table.rows if (name := self.text(row, column))}

    def word(self, row: Row, column: str, choices: Sequence[str]) -> str | None:
        text = self.text(row, column)
        if text is None or key(text) in MISSING_WORDS:
            return None
        if text.upper() not in choices:
            self.refuse(row, column, f"is not one of {', '.join(choices)}.")
            return None
        return text.upper()

    def integer(self, row: Row, column: str, *, signed: bool = False) -> int | None:
        position = self.positions[column]
        if position is None:
            return None
        cell = row.get(position)
        if isinstance(cell, str):
            # A character column of a SAS file may hold numbers.
            if self.text(row, column) is None:
                return None
            try:
                cell = parse_number(cell.strip())
            except ValueError:
                cell = None
            if cell is None:
                self.refuse(row, column, "is not a number.")
        if cell is None or (isinstance(cell, int) and (signed or cell >= 0)):
            return cell
        wrong = {int: "is negative.", float: "is not finite."}.get(type(cell))
        self.refuse(row, column, wrong or "is not whole; use a finer unit.")
        return None

    def agreed(
        self, row: Row, column: str, before: int | None, *, signed: bool = False
    ) -> int | None:
        """The one value that a repeated row, and the rows before it, give."""
        value = self.integer(row, column, signed=signed)
        if value is None or before is None:
            return before if value is None else value
        if value != before:
            self.refuse(row, column, f"conflicts with {before} on an earlier row.")
        return before

    def needs(self, row: Row, column: str, other: str, *, neutral: int = 0) -> None:
        """Refuses a number that means nothing because `other` is missing."""
        if self.integer(row, column, signed=True) not in (None, 0, neutral):
            self.refuse(row, column, f"has no {other} to go with it.")


def read_resources(source: str | Table, options: ReadOptions, draft: Draft) -> None:
    sheet = _Sheet(source, options, _RESOURCE_TEXT, _RESOURCE_NUMBERS, ["_RESOURCE_"])
    for row in sheet.table.rows:
        options.poll()
        name = sheet.text(row, "_RESOURCE_")
        if name is None:
            sheet.faults.row(row, "_RESOURCE_ is missing; every row must name its resource.")
            continue
        origin = Origin(sheet.table.place(row))
        resource = draft.resource(name, origin)
        resource.capacity = sheet.agreed(row, "_CAPACITY_", resource.capacity)
        pool_name = sheet.text(row, "_POOL_")
        if pool_name is None or pool_name in ("NA", "NaN", "nan"):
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
    unsized = [resource.name for resource in draft.resources.values() if resource.capacity is None]
    if not draft.resources:
        options.warning(f"{sheet.table.name} has no rows, so it declares no resource.")
    elif 0 < len(unsized) < len(draft.resources):
        options.note(f"{sheet.table.name} has no _CAPACITY_, so it is 1, for {listed(unsized)}.")


def read_activities(source: str | Table, options: ReadOptions, draft: Draft) -> dict[str, Column]:
    """Returns the _ACTIVITY_ and _DURATION_ columns, whose labels and formats carry over."""
    required = ["_ACTIVITY_", "_DURATION_"]
    sheet = _Sheet(source, options, _ACTIVITY_TEXT, _ACTIVITY_NUMBERS, required)
    aligned = sheet.has("_ALIGNDATE_") and sheet.has("_ALIGNTYPE_")
    if sheet.has("_ALIGNDATE_") != sheet.has("_ALIGNTYPE_"):
        options.warning(
            f"{sheet.table.name} has only one of _ALIGNDATE_ and _ALIGNTYPE_, so it is ignored."
        )
    no_activity = MISSING_WORDS - sheet.names("_ACTIVITY_")
    no_resource = MISSING_WORDS - draft.resources.keys() - draft.pools.keys()
    links: dict[tuple[str, str, str, int], DraftLink] = {}
    for row in sheet.table.rows:
        options.poll()
        name = sheet.text(row, "_ACTIVITY_")
        if name is None:
            sheet.faults.row(row, "_ACTIVITY_ is missing; every row must name its activity.")
            continue
        place = sheet.table.place(row)
        activity = draft.activity(name, Origin(place))
        activity.in_data_set = True
        activity.duration = sheet.agreed(row, "_DURATION_", activity.duration)
        activity.priority = sheet.agreed(row, "_PRIORITY_", activity.priority, signed=True)
        if aligned:
            _read_alignment(sheet, row, activity)
        successor = sheet.text(row, "_SUCCESSOR_")
        kind = sheet.word(row, "_LAG_", LAG_TYPES) or "FS"
        if successor is None or key(successor) in no_activity:
            sheet.needs(row, "_LAGDUR_", "_SUCCESSOR_")
        else:
            # Two lags of one type between one pair are simply both kept.
            lag = sheet.integer(row, "_LAGDUR_", signed=True) or 0
            origin = Origin(place, f"{activity.name} before {successor}")
            link = DraftLink(name, successor, kind, lag, origin)
            links.setdefault((key(name), key(successor), kind, lag), link)
        resource = sheet.text(row, "_RESOURCE_")
        if resource is None or key(resource) in no_resource:
            sheet.needs(row, "_QTY_", "_RESOURCE_", neutral=1)
        else:
            _read_need(sheet, row, activity, resource, place)
    sheet.faults.raise_any()
    draft.links += links.values()
    return {name: sheet.column(name) for name in required}


def _read_alignment(sheet: _Sheet, row: Row, activity: DraftActivity) -> None:
    known_faults = len(sheet.faults.messages)
    kind = sheet.word(row, "_ALIGNTYPE_", ALIGNMENT_TYPES)
    date = sheet.integer(row, "_ALIGNDATE_")
    if kind is not None and date is not None:
        if all((kind, date) != earlier[:2] for earlier in activity.alignments):
            origin = Origin(sheet.table.place(row), f"{kind} of {activity.name}")
            activity.alignments.append(Alignment(kind, date, origin))
    elif len(sheet.faults.messages) == known_faults:
        if kind is not None:
            sheet.refuse(row, "_ALIGNTYPE_", "has no _ALIGNDATE_ to go with it.")
        else:
            sheet.needs(row, "_ALIGNDATE_", "_ALIGNTYPE_")


def _read_need(sheet: _Sheet, row: Row, activity: DraftActivity, resource: str, place: str) -> None:
    """A resource that is repeated, as on each of several successors' rows, is still one need."""
    for position, need in enumerate(activity.needs):
        name, quantity = need.alternatives[0]
        if key(name) == key(resource):
            request = Request(name, sheet.agreed(row, "_QTY_", quantity))
            activity.needs[position] = need._replace(alternatives=(request,))
            return
    request = Request(resource, sheet.integer(row, "_QTY_"))
    origin = Origin(place, f"{activity.name} needs {resource}")
    activity.needs.append(DraftNeed((request,), origin))
