"""Reads a SCHEDULE= or SCHEDTIME= data set back, for --verify and --start."""

from collections import Counter
from collections.abc import Iterator, Sequence

from clp_cli.base.errors import DataError
from clp_cli.base.text import listed, printable
from clp_cli.inputs.scheduling.draft import key
from clp_cli.inputs.solutions import SCHEDULE_TEXT, Candidate, PartialValues, read_solution_table
from clp_cli.model.scheduling.project import Need, Schedule
from clp_cli.model.scheduling.project_model import ProjectModel
from clp_cli.tables.read.faults import Faults
from clp_cli.tables.table import Cell, ReadOptions, Row, Table


def read_schedules(
    source: str | Table, layout: ProjectModel, options: ReadOptions
) -> list[Candidate]:
    table = read_solution_table(source, options._replace(text_columns=SCHEDULE_TEXT))
    groups = _schedules_of(table)
    if table.find("RESOURCE") is None and any(any(needs) for needs in layout.selectors):
        raise DataError(
            f"{table.name} does not say which alternative resources were chosen; give the "
            "SCHEDULE= data set, which has the RESOURCE rows too."
        )
    reader = _Reader(table, layout)
    candidates = []
    for rows in groups:
        options.poll()
        candidates.append(reader.candidate(rows))
    reader.faults.raise_any()
    return candidates


def read_partial_schedules(table: Table, layout: ProjectModel) -> Iterator[PartialValues]:
    """Of a schedule that lacks an activity or a choice of resource, only the start times."""
    reader = _Reader(table, layout)
    has_choices = table.find("RESOURCE") is not None or not any(map(any, layout.selectors))
    for rows in _schedules_of(table):
        values = reader.candidate(rows).values
        reader.faults.raise_any()
        if values is not None and has_choices:
            yield values
        else:
            yield [reader.starts.get(index) for index in range(len(layout.model.variables))]


def _schedules_of(table: Table) -> list[list[Row]]:
    if absent := [name for name in ("ACTIVITY", "START") if table.find(name) is None]:
        raise DataError(f"{table.name} has no {listed(absent)} column; give a SCHEDULE= data set.")
    if len({column.name.upper() for column in table.columns}) < len(table.columns):
        raise DataError(f"{table.name} has names that differ only in letter case. Rename one.")
    groups: dict[Cell, list[Row]] = {}
    number = table.find("SOLUTION")
    for row in table.rows:
        groups.setdefault(row.get(number), []).append(row)
    return list(groups.values())


class _Reader:
    def __init__(self, table: Table, layout: ProjectModel) -> None:
        names = ("ACTIVITY", "RESOURCE", "START", "FINISH", "DURATION", "QTY")
        self._columns = {name: table.find(name) for name in names}
        self.faults = Faults(table, self._columns["ACTIVITY"])
        #: Of the latest candidate, by activity.
        self.starts: dict[int, int] = {}
        self._layout = layout
        project = layout.project
        self._activity_at = {key(item.name): at for at, item in enumerate(project.activities)}
        self._resource_at = {key(item.name): at for at, item in enumerate(project.resources)}

    def _text(self, row: Row, column: str) -> str:
        text = str(row.get(self._columns[column]) or "").strip()
        return "" if text == "." else text

    def _integer(self, row: Row, column: str) -> int | None:
        cell = row.get(self._columns[column])
        if cell is None or isinstance(cell, int):
            return cell
        self.faults.cell(row, self._columns[column] or 0, "is not an integer.")
        return None

    def candidate(self, rows: Sequence[Row]) -> Candidate:
        activities = self._layout.project.activities
        starts = self.starts = {}
        held = [Counter[int]() for _ in activities]
        wrong: list[str] = []
        for row in rows:
            name, resource = self._text(row, "ACTIVITY"), self._text(row, "RESOURCE")
            activity = self._activity_at.get(key(name))
            if activity is None:
                wrong.append(f"{printable(name) or 'a row with no name'} is not an activity")
                continue
            if (start := self._integer(row, "START")) is not None:
                if starts.setdefault(activity, start) != start:
                    wrong.append(f"{printable(name)} has more than one START")
                wrong += self._wrong_times(row, activity, start)
            if key(resource) in self._resource_at:
                quantity = self._integer(row, "QTY")
                held[activity][self._resource_at[key(resource)]] += (
                    1 if quantity is None else quantity
                )
            elif resource:
                wrong.append(f"{printable(resource)}, held by {printable(name)}, is not a resource")
        choices = []
        is_whole = True
        for index, (name, _, needs, *_) in enumerate(activities):
            chosen = (
                [0] * len(needs)
                if self._columns["RESOURCE"] is None
                else _match(needs, held[index])
            )
            choices.append(chosen or [0] * len(needs))
            if chosen is None:
                wrong.append(f"the resources listed for {printable(name)} are not those it needs")
                is_whole &= not any(self._layout.selectors[index])
            if index not in starts:
                wrong.append(f"{printable(name)} has no START")
                is_whole = False
        if not is_whole:
            return Candidate(None, wrong)
        schedule = Schedule([starts[index] for index in range(len(activities))], choices)
        return Candidate(self._layout.values(schedule), wrong)

    def _wrong_times(self, row: Row, index: int, start: int) -> list[str]:
        name, duration, *_ = self._layout.project.activities[index]
        return [
            f"{column} of {printable(name)} is {given}, but should be {right}"
            for column, right in (("DURATION", duration), ("FINISH", start + duration))
            if (given := self._integer(row, column)) not in (None, right)
        ]


def _match(needs: Sequence[Need], held: Counter[int]) -> list[int] | None:
    """Choices of alternatives that add up to just what is held, if there are any."""
    ways: dict[frozenset[tuple[int, int]], list[int]] = {frozenset((+held).items()): []}
    for need in needs:
        earlier, ways = ways, {}
        for remainder, choices in earlier.items():
            left = Counter(dict(remainder))
            for choice, (resource, quantity) in enumerate(need.alternatives):
                if quantity <= left[resource]:
                    rest = left - Counter({resource: quantity})
                    ways.setdefault(frozenset(rest.items()), [*choices, choice])
    return ways.get(frozenset()) if min(held.values(), default=0) >= 0 else None
