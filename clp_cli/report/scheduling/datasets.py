"""The SCHEDULE=, SCHEDTIME= and SCHEDRES= data sets."""

from collections.abc import Iterator, Mapping

from clp_cli.model.scheduling.project import Project, Schedule, holdings
from clp_cli.tables.table import Cell, Column

_TIMES = ("SOLUTION", "ACTIVITY", "DURATION", "START", "FINISH")
_RESOURCES = ("SOLUTION", "ACTIVITY", "RESOURCE", "QTY")
_BOTH = ("SOLUTION", "OBSTYPE", "ACTIVITY", "DURATION", "START", "FINISH", "RESOURCE", "QTY")
_TEXT = ("OBSTYPE", "ACTIVITY", "RESOURCE")


class ScheduleTable:
    def __init__(self, project: Project, option: str, inherited: Mapping[str, Column]) -> None:
        """`inherited` holds the input columns whose labels and formats carry over."""
        self._project = project
        self._has_times = option != "schedres"
        self._has_resources = option == "schedres" or (
            option == "schedule" and bool(project.resources)
        )
        names = _TIMES if not self._has_resources else _BOTH if self._has_times else _RESOURCES
        self.columns = [_column(name, inherited.get(f"_{name}_")) for name in names]

    def records(self, number: int, schedule: Schedule) -> Iterator[list[Cell]]:
        """Each activity's TIME row, followed by its RESOURCE rows."""
        project = self._project
        is_mixed = self._has_times and self._has_resources
        for activity, start, choices in zip(project.activities, *schedule, strict=True):
            name = activity.name
            if self._has_times:
                times = (activity.duration, start, start + activity.duration)
                yield (
                    [number, "TIME", name, *times, None, None]
                    if is_mixed
                    else [number, name, *times]
                )
            if self._has_resources:
                for resource, quantity in holdings(activity, choices).items():
                    use = (project.resources[resource].name, quantity)
                    if is_mixed:
                        yield [number, "RESOURCE", name, None, None, None, *use]
                    else:
                        yield [number, name, *use]


def _column(name: str, source: Column | None) -> Column:
    column = Column(name, "text" if name in _TEXT else "number")
    if source is None:
        return column
    # A character format would not fit numbers that were read from text, nor the other way round.
    fits = source.format.startswith("$") == (name in _TEXT)
    return column._replace(label=source.label, format=source.format if fits else "")
