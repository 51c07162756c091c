"""The SCHEDULE=, SCHEDTIME= and SCHEDRES= data sets."""

from collections.abc import Iterator, Mapping

from clp_cli.model.planning.project import Project
from clp_cli.model.planning.schedule import Placement, Schedule, placements
from clp_cli.model.planning.search_options import Criterion
from clp_cli.tables.table import Cell, Column

_TIMES = ("SOLUTION", "ACTIVITY", "DURATION", "START", "FINISH")
_RESOURCES = ("SOLUTION", "ACTIVITY", "RESOURCE", "QTY")
_BOTH = ("SOLUTION", "OBSTYPE", "ACTIVITY", "DURATION", "START", "FINISH", "RESOURCE", "QTY")
_TEXT = ("OBSTYPE", "ACTIVITY", "RESOURCE", "MODE")


class ScheduleTable:
    def __init__(
        self,
        project: Project,
        option: str,
        inherited: Mapping[str, Column],
        criterion: Criterion | None,
    ) -> None:
        """`inherited` holds the input columns whose labels and formats carry over."""
        self._project = project
        self._has_times = option != "schedres"
        self._has_resources = option == "schedres" or (
            option == "schedule" and bool(project.resources)
        )
        names = _TIMES if not self._has_resources else _BOTH if self._has_times else _RESOURCES
        is_due = criterion == "tardiness" or any(activity.due for activity in project.activities)
        # Our own columns come last, so that PROC CLP's columns keep their places.
        extras = {"MODE": project.has_modes, "TARDINESS": is_due}
        self._extras = [name for name, is_wanted in extras.items() if is_wanted]
        self.columns = [
            Column(name, "date" if project.clock.counts_days else "datetime")
            if project.clock and name in ("START", "FINISH")
            else _column(name, inherited.get(f"_{name}_"))
            for name in (*names, *(self._extras if self._has_times else ()))
        ]

    def records(self, number: int, schedule: Schedule) -> Iterator[list[Cell]]:
        """Each activity's TIME row, followed by its RESOURCE rows."""
        project, clock = self._project, self._project.clock
        is_mixed = self._has_times and self._has_resources
        blanks = [None] * len(self._extras)
        for placed in placements(project, schedule):
            name, span = placed.activity.name, (placed.start, placed.finish)
            if self._has_times:
                times = (placed.mode.duration, *(map(clock.text, span) if clock else span))
                extras = [_extra(column, placed) for column in self._extras]
                yield (
                    [number, "TIME", name, *times, None, None, *extras]
                    if is_mixed
                    else [number, name, *times, *extras]
                )
            if self._has_resources:
                for resource, quantity in placed.held.items():
                    use = (project.resources[resource].name, quantity)
                    if is_mixed:
                        yield [number, "RESOURCE", name, None, None, None, *use, *blanks]
                    else:
                        yield [number, name, *use]


def _extra(column: str, placed: Placement) -> Cell:
    return placed.tardiness if column == "TARDINESS" else placed.mode.name or None


def _column(name: str, source: Column | None) -> Column:
    column = Column(name, "text" if name in _TEXT else "number")
    if source is None:
        return column
    # A character format would not fit numbers that were read from text, nor the other way round.
    fits = source.format.startswith("$") == (name in _TEXT)
    return column._replace(label=source.label, format=source.format if fits else "")
