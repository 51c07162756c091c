"""The coarsest unit of time that a project can be solved in.

Rounding every start of a schedule down to that unit gives another schedule in which nothing
finishes later, so the unit changes neither whether there is one nor the best makespan or tardiness.
"""

from collections.abc import Iterator
from math import gcd

from clp_cli.model.planning.project import Activity, Project
from clp_cli.model.planning.search_options import SearchOptions


def coarsest_unit(project: Project, strategy: SearchOptions) -> int:
    """Deadlines can be rounded down, unless an activity is to be placed right at one."""
    origin, keeps_deadlines = project.start.time, strategy.selection == "RJRAND"
    times = [link.lag for link in project.links]
    for activity in project.activities:
        durations = [mode.duration for mode in activity.modes]
        times += durations
        times += [date for date in dates(activity, "SGE", origin) if date > 0]
        times += [date for date in dates(activity, "FGE", origin) if date > min(durations)]
        if keeps_deadlines:
            times += [*dates(activity, "SLE", origin), *dates(activity, "FLE", origin)]
        if activity.due and strategy.criterion == "tardiness":
            times.append(activity.due.date - origin)
    for resource in project.resources:
        times += [time - origin for it in resource.calendar for time in it[:2] if time > origin]
        times += resource.setups.durations.values() if resource.setups else ()
    if keeps_deadlines and project.finish:
        times.append(project.finish.time - origin)
    return gcd(*times) or 1


def dates(activity: Activity, bound: str, origin: int) -> Iterator[int]:
    """Those that give a bound such as "FLE", counted from the origin."""
    for kind, date, _ in activity.alignments:
        if kind in (bound, f"{bound[0]}EQ"):
            yield date - origin
