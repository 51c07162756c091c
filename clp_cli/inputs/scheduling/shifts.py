"""Finds work that a calendar does not reach: after its last row, a resource never stops."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from operator import itemgetter

from clp_cli.base.deadline import Poll, never_stop
from clp_cli.base.text import listed
from clp_cli.model.planning.project import Alternative, Mode, Project
from clp_cli.model.planning.schedule import Schedule, holders, placements
from clp_cli.tables.table import ReadOptions

#: Each may take a walk through the whole calendar, so no more than these are looked for.
_MOST_NAMED = 5


def warn_of_misfits(project: Project, options: ReadOptions) -> None:
    ends = [it.calendar[-1].finish for it in project.resources if it.calendar]
    if ends and max(ends) <= project.start.time:
        options.warning(
            f"The calendar has no effect, since it ends at {project.when(max(ends))} and the "
            f"schedule starts at {project.when(project.start.time)}."
        )
        return
    shifts, misfits = _Shifts(project, options.poll), []
    for activity in project.activities:
        options.poll()
        waits = [shifts.awaited_calendar_end(mode) for mode in activity.modes]
        if all(waits):
            misfits.append(f"{activity.name} (after {waits[0]})")
        if len(misfits) == _MOST_NAMED:
            misfits.append("perhaps more")
            break
    if misfits:
        options.warning(
            "Work that fits no shift can only run once the calendar has ended, as if there were no "
            f"more time off: {listed(misfits)}. No activity is interrupted, so split it, or check "
            "that the calendar is complete."
        )


class Overruns:
    """Watches the schedules that are written for work past the last row of a pattern of shifts."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._shifts = _Shifts(project, never_stop)
        #: By resource, where its calendar ends, until some schedule has gone past that.
        self._ends = {
            at: it.calendar[-1].finish for at, it in enumerate(project.resources) if it.calendar
        }
        self._found: list[str] = []

    def watch(self, schedule: Schedule, makespan: int) -> None:
        project, shifts = self._project, self._shifts
        if all(makespan <= end for end in self._ends.values()):
            return
        for resource, users in sorted(holders(placements(project, schedule)).items()):
            last = max(users, key=lambda user: user.finish)
            if resource not in self._ends or last.finish <= self._ends[resource]:
                continue
            end = project.when(self._ends.pop(resource))
            # Work that fits no shift had its own WARNING when the project was read.
            is_misfit = all(map(shifts.awaited_calendar_end, last.activity.modes))
            if shifts.are_regular(resource) and not is_misfit:
                name = project.resources[resource].name
                self._found.append(f"{name} (from {end} to {project.when(last.finish)})")

    def report(self, warning: Callable[[str], None]) -> None:
        if self._found:
            warning(
                "The schedule goes on past the calendar's last row, as if there were no more time "
                f"off, on {listed(self._found)}. If the shifts continue, list more of them."
            )


class _Shifts:
    def __init__(self, project: Project, poll: Poll) -> None:
        self._project = project
        self._poll = poll
        self._stops = cache(self._find_stops)

    def _find_stops(self, use: Alternative) -> list[tuple[int, int]]:
        """The spans from the schedule's start on in which the calendar leaves too little."""
        stops: list[tuple[int, int]] = []
        for start, finish, capacity, _ in self._project.resources[use.resource].calendar:
            if capacity < use.quantity and finish > self._project.start.time:
                stops.append((stops.pop()[0] if stops and stops[-1][1] == start else start, finish))
        return stops

    def are_regular(self, resource: int) -> bool:
        """Whether most shifts are as long as another, which the time between holidays is not."""
        for quantity in (1, self._project.resources[resource].capacity):
            stops = [(0, self._project.start.time), *self._stops(Alternative(resource, quantity))]
            lengths = Counter(
                start - end for (_, end), (start, _) in pairwise(stops) if end < start
            )
            if 2 * sum(count for count in lengths.values() if count > 1) > lengths.total():
                return True
        return False

    def _next_fit(self, use: Alternative, time: int, duration: int) -> int:
        stops = self._stops(use)
        at = bisect_right(stops, time, key=itemgetter(1))
        while at < len(stops) and stops[at][0] < time + duration:
            time, at = stops[at][1], at + 1
        return time

    def awaited_calendar_end(self, mode: Mode) -> str:
        """Names the end of a calendar that the mode must wait for, even with no other work."""
        resources = self._project.resources
        demands = [
            [use for use in demand.alternatives if use.quantity <= resources[use.resource].capacity]
            for demand in mode.demands
        ]
        # What needs overtime, or more than there is, cannot run after the calendar either.
        if not (mode.duration and all(demands)):
            return ""
        time, before = self._project.start.time, None
        while time != before:
            self._poll()
            before = time
            for uses in demands:
                time = min(self._next_fit(use, time, mode.duration) for use in uses)
        for use in (use for uses in demands for use in uses):
            # A single stop has no shift within it.
            if len(stops := self._stops(use)) > 1 and stops[-1][1] <= time:
                return f"{self._project.when(stops[-1][1])} on {resources[use.resource].name}"
        return ""
