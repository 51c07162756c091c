"""Reads a SCHEDULE= or SCHEDTIME= data set back, for --verify and --start."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import ceil

from clp_cli.base.deadline import polling
from clp_cli.base.errors import DataError
from clp_cli.base.text import listed, printable, quoted
from clp_cli.inputs.scheduling.cells import NumberCells
from clp_cli.inputs.scheduling.draft import key
from clp_cli.inputs.scheduling.times import why_not_whole
from clp_cli.inputs.solutions import SCHEDULE_TEXT, Candidate, PartialValues, read_solution_table
from clp_cli.model.planning.compile import CompiledProject
from clp_cli.model.planning.project import Demand
from clp_cli.model.planning.schedule import Placement, Schedule
from clp_cli.tables.read.faults import Faults
from clp_cli.tables.table import Cell, ReadOptions, Row, Table

_COLUMNS = ("ACTIVITY", "MODE", "RESOURCE", "START", "FINISH", "DURATION", "QTY", "TARDINESS")


def read_schedules(
    source: str | Table, layout: CompiledProject, options: ReadOptions
) -> list[Candidate]:
    table = read_solution_table(source, options._replace(text_columns=SCHEDULE_TEXT))
    groups = _schedules_of(table)
    if unsaid := _unsaid(table, layout):
        raise DataError(f"{table.name} does not say which {unsaid}")
    reader = _Reader(table, layout, options)
    candidates = list(map(reader.candidate, groups))
    reader.faults.raise_any()
    return candidates


def read_partial_schedules(
    table: Table, layout: CompiledProject, options: ReadOptions
) -> Iterator[PartialValues]:
    """Of a schedule that lacks an activity or a choice, only the start times and the modes."""
    reader = _Reader(table, layout, options, is_start=True)
    for rows in _schedules_of(table):
        values = reader.candidate(rows).values
        reader.faults.raise_any()
        if values is not None and not _unsaid(table, layout):
            yield values
            continue
        known = dict(reader.starts)
        for index, mode in reader.modes.items():
            selectors = layout.mode_selectors[index]
            known.update((variable, int(at == mode)) for at, variable in enumerate(selectors))
        yield [known.get(variable) for variable in range(len(layout.model.variables))]


def _unsaid(table: Table, layout: CompiledProject) -> str:
    if table.find("MODE") is None and any(layout.mode_selectors):
        return "modes were chosen; give it a MODE column."
    if table.find("RESOURCE") is None and layout.has_alternatives:
        return (
            "alternative resources were chosen; give the SCHEDULE= data set, which has the "
            "RESOURCE rows too."
        )
    return ""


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
    def __init__(
        self, table: Table, layout: CompiledProject, options: ReadOptions, *, is_start: bool = False
    ) -> None:
        """A schedule to start from is checked later, so a START between two units may move on."""
        self._is_start = is_start
        self._columns = {name: table.find(name) for name in _COLUMNS}
        self.faults = Faults(table, self._columns["ACTIVITY"])
        #: Of the latest candidate, by activity.
        self.starts: dict[int, int] = {}
        self.modes: dict[int, int] = {}
        self._layout, self._poll = layout, options.poll
        self._project = project = layout.project
        times = [self._columns["START"], self._columns["FINISH"]]
        self._cells = NumberCells(table, self.faults, project.clock, times, options.warning)
        self._activity_at = {key(item.name): at for at, item in enumerate(project.activities)}
        self._resource_at = {key(item.name): at for at, item in enumerate(project.resources)}

    def _text(self, row: Row, column: str) -> str:
        text = str(row.get(self._columns[column]) or "").strip()
        return "" if text == "." else text

    def _integer(self, row: Row, column: str) -> int | None:
        position = self._columns[column]
        if column not in ("START", "FINISH"):
            return self._cells.integer(row, position, signed=True)
        time = self._cells.time(row, position, is_start=column == "START")
        if time is None or time.denominator == 1:
            return None if time is None else int(time)
        if self._is_start:
            return ceil(time) if column == "START" else None
        self.faults.cell(row, position or 0, f"{why_not_whole(self._project.clock)}.")
        return None

    def candidate(self, rows: Sequence[Row]) -> Candidate:
        activities = self._project.activities
        self.starts, self.modes = {}, {}
        held = [Counter[int]() for _ in activities]
        wrong: list[str] = []
        for row in polling(rows, self._poll):
            name, resource = self._text(row, "ACTIVITY"), self._text(row, "RESOURCE")
            activity = self._activity_at.get(key(name))
            if activity is None:
                wrong.append(f"{printable(name) or 'a row with no name'} is not an activity")
                continue
            if (start := self._integer(row, "START")) is not None:
                wrong += self._read_times(row, activity, start)
            if key(resource) in self._resource_at:
                quantity = self._integer(row, "QTY")
                held[activity][self._resource_at[key(resource)]] += (
                    1 if quantity is None else quantity
                )
            elif resource:
                wrong.append(f"{printable(resource)}, held by {printable(name)}, is not a resource")
        choices = []
        is_whole = len(self.modes) == len(activities)
        for index, (name, modes, *_) in polling(enumerate(activities), self._poll):
            mode = self.modes.get(index, 0 if len(modes) == 1 else None)
            if mode is not None:
                demands = modes[mode].demands
                is_listed = self._columns["RESOURCE"] is not None
                chosen = _match(demands, held[index]) if is_listed else [0] * len(demands)
                choices.append(chosen or [0] * len(demands))
                if chosen is None:
                    wrong.append(
                        f"the resources listed for {printable(name)} are not those it needs"
                    )
                    is_whole &= not any(self._layout.selectors[index][mode])
            if index not in self.starts:
                wrong.append(f"{printable(name)} has no START")
        if not is_whole:
            return Candidate(None, wrong)
        starts, taken = ([it[at] for at in sorted(it)] for it in (self.starts, self.modes))
        return Candidate(self._layout.values(Schedule(starts, taken, choices)), wrong)

    def _read_times(self, row: Row, index: int, start: int) -> Iterator[str]:
        """Takes the start and the mode from a TIME row, and says what is wrong with it."""
        activity = self._project.activities[index]
        name, written = printable(activity.name), self._text(row, "MODE")
        if self.starts.setdefault(index, start) != start:
            yield f"{name} has more than one START"
        names = [mode.name for mode in activity.modes]
        position = next((at for at, it in enumerate(names) if key(it) == key(written)), None)
        if position is None and (len(names) > 1 or (written and names[0])):
            yield f"the MODE of {name} is {quoted(written)}, but should be one of {listed(names)}"
            return
        if self.modes.setdefault(index, position or 0) != (position or 0):
            yield f"{name} has more than one MODE"
        mode = activity.modes[position or 0]
        placed = Placement(activity, mode, start, start + mode.duration, {})
        derived = {
            "DURATION": mode.duration,
            "FINISH": placed.finish,
            "TARDINESS": placed.tardiness,
        }
        for column, right in derived.items():
            if (given := self._integer(row, column)) is not None and given != right:
                shown = self._project.when if column == "FINISH" else str
                yield f"{column} of {name} is {shown(given)}, but should be {shown(right)}"


def _match(demands: Sequence[Demand], held: Counter[int]) -> list[int] | None:
    """Choices of alternatives that add up to just what is held, if there are any."""
    ways: dict[frozenset[tuple[int, int]], list[int]] = {frozenset((+held).items()): []}
    for demand in demands:
        earlier, ways = ways, {}
        for remainder, choices in earlier.items():
            left = Counter(dict(remainder))
            for choice, (resource, quantity) in enumerate(demand.alternatives):
                if quantity <= left[resource]:
                    rest = left - Counter({resource: quantity})
                    ways.setdefault(frozenset(rest.items()), [*choices, choice])
    return ways.get(frozenset()) if min(held.values(), default=0) >= 0 else None
