"""Reads everything that describes a project, and resolves its names."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from clp_cli.base.errors import DataError, SemanticError
from clp_cli.base.text import listed, nearest, printable, quoted
from clp_cli.inputs.domains import inward
from clp_cli.inputs.scheduling.datasets import read_activities, read_resources
from clp_cli.inputs.scheduling.draft import Draft, DraftMode, DraftNeed, key
from clp_cli.model import Origin
from clp_cli.model.scheduling.clock import Clock
from clp_cli.model.scheduling.project import (
    Activity,
    Limit,
    Link,
    Mode,
    Need,
    Project,
    Resource,
    Use,
)
from clp_cli.model.scheduling.search_options import Criterion, Strategy
from clp_cli.options import Options
from clp_cli.tables.read.faults import MOST_SHOWN
from clp_cli.tables.table import Column, ReadOptions

if TYPE_CHECKING:
    from clp_cli.inputs.statements.source import Statement

#: Beyond this many names, looking for the nearest one would take too long.
_MOST_COMPARED = 5000


class ProjectInput(NamedTuple):
    project: Project
    strategy: Strategy
    #: The Activity data set's _ACTIVITY_ and _DURATION_ columns, if there is one.
    columns: Mapping[str, Column]


def read_project(
    options: Options, statements: Sequence["Statement"], reading: ReadOptions
) -> ProjectInput:
    draft, clock = Draft(), _clock(options)
    columns: dict[str, Column] = {}
    strategy, horizon, criteria = Strategy(), dict[str, Limit](), set[Criterion]()
    if options.resdata is not None:
        read_resources(options.resdata, reading, draft)
    if options.actdata is not None:
        columns = read_activities(options.actdata, reading, draft, clock)
    if statements:
        from clp_cli.inputs.scheduling.statements import StatementReader

        reader = StatementReader(draft, clock, reading.poll, reading.warning)
        reader.read(statements)
        strategy, horizon, criteria = reader.strategy, reader.horizon, reader.criteria
    if not draft.activities:
        if options.actdata is not None:
            raise DataError("The Activity data set has no rows, so there is nothing to schedule.")
        raise SemanticError("There is nothing to schedule: give --actdata, or ACTIVITY statements.")
    _refuse_gaps(draft)
    _declare_resources(draft, reading)
    if options.caldata is not None:
        from clp_cli.inputs.scheduling.calendars import read_calendar

        read_calendar(options.caldata, reading, draft, clock)
    if options.setupdata is not None:
        from clp_cli.inputs.scheduling.setups import read_setups

        read_setups(options.setupdata, reading, draft)
    elif draft.families:
        reading.note("_FAMILY_ has no effect without --setupdata (SETUPDATA=).")
    strategy = strategy._replace(
        criterion=_criterion(options, criteria),
        dead_end_multiplier=options.dm,
        dead_ends_per_restart=options.dpr,
        restarts=options.restarts,
    )
    if strategy.criterion == "tardiness" and not any(it.due for it in draft.activities.values()):
        reading.warning("No activity has a _DUEDATE_, so no schedule is late.")
    project = _resolved(draft, *_limits(options, horizon), reading)._replace(clock=clock)
    return ProjectInput(project, strategy, columns)


def _clock(options: Options) -> Clock | None:
    if options.start_date is None:
        if options.interval is not None:
            raise SemanticError("--interval (INTERVAL=) needs --start-date (STARTDATE=).")
        return None
    start = options.start_date
    clock = Clock(start, options.interval or "day")
    if start.second or (clock.counts_days and (start.hour or start.minute)):
        raise SemanticError(
            f"The start date, {start}, is finer than the unit of time. Leave out "
            + ("its seconds." if start.second else "its time, or give --interval hour or minute.")
        )
    return clock


def _criterion(options: Options, stated: set[Criterion]) -> Criterion | None:
    flags: dict[Criterion, bool | None] = {
        "makespan": options.min_makespan,
        "tardiness": options.min_tardiness,
    }
    asked = stated | {criterion for criterion, is_given in flags.items() if is_given}
    if len(asked) > 1:
        raise SemanticError(
            "Only one of the makespan and the tardiness can be minimised. To limit the makespan "
            "as well, keep --min-tardiness and add -e 'schedule finish=N;'."
        )
    return next(iter(asked), None)


def _refuse_gaps(draft: Draft) -> None:
    faults = [
        f"{mode.origin}: {f'mode {printable(mode.name)} of ' * bool(mode.name)}"
        f"{printable(activity.name)} has no _DURATION_; a milestone's is 0."
        for activity in draft.activities.values()
        for mode in activity.final_modes()
        if mode.duration is None and activity.in_data_set and not activity.stated
    ]
    names = [activity.name for activity in draft.activities.values()][:_MOST_COMPARED]
    for link in draft.links:
        if key(link.after) not in draft.activities and len(faults) <= MOST_SHOWN:
            close = nearest(link.after, names)
            faults.append(
                f"{link.origin.place}: the successor {quoted(link.after)} of "
                f"{printable(link.before)} is not an activity. "
                + (f"Did you mean {printable(close)}?" if close else "Give it a row of its own.")
            )
    if faults:
        more = ["There are more."] * (len(faults) > MOST_SHOWN)
        raise DataError("\n".join([*faults[:MOST_SHOWN], *more]))


def _declare_resources(draft: Draft, reading: ReadOptions) -> None:
    """Where other resources are declared, an undeclared one is more likely a slip."""
    say = reading.warning if draft.resources else reading.note
    undeclared = []
    for mode in (mode for entry in draft.activities.values() for mode in entry.final_modes()):
        for alternatives, origin in mode.needs:
            for name, _ in alternatives:
                if key(name) not in draft.pools and key(name) not in draft.resources:
                    undeclared.append(draft.resource(name, Origin(origin.place)).name)
    if undeclared:
        say(f"Not declared as a resource, so the capacity is 1: {listed(undeclared)}.")


def _limits(options: Options, horizon: Mapping[str, Limit]) -> tuple[Limit, Limit | None]:
    """The schedule's start and finish. Every limit that was given holds."""
    origin = Origin(name="DOMAIN=")
    least, most = options.domain or (None, None)
    lower, upper = inward(least, "LOWERBD", origin), inward(most, "UPPERBD", origin)
    start = horizon.get("START", Limit(0))
    if lower is not None and lower > start.time:
        start = Limit(lower, origin)
    finishes = [horizon["FINISH"]] if "FINISH" in horizon else []
    if "DURATION" in horizon:
        finishes.append(horizon["DURATION"]._replace(time=start.time + horizon["DURATION"].time))
    if upper is not None:
        finishes.append(Limit(upper, origin))
    return start, min(finishes, default=None)


def _resolved(draft: Draft, start: Limit, finish: Limit | None, reading: ReadOptions) -> Project:
    resource_at = {name: position for position, name in enumerate(draft.resources)}
    activity_at = {name: position for position, name in enumerate(draft.activities)}

    def uses(need: DraftNeed) -> Iterator[Use]:
        for name, quantity in need.alternatives:
            pool = draft.pools.get(key(name))
            for member, factor in pool.members.items() if pool else [(key(name), 1)]:
                yield Use(resource_at[member], _or_one(quantity) * _or_one(factor))

    def mode(entry: DraftMode) -> Mode:
        needs = [Need(tuple(dict.fromkeys(uses(need))), need.origin) for need in entry.needs]
        real = tuple(need for need in needs if any(use.quantity for use in need.alternatives))
        return Mode(entry.duration or 0, real, entry.name)

    activities = []
    for entry in draft.activities.values():
        reading.poll()
        due = entry.due
        activities.append(
            Activity(
                entry.name,
                tuple(map(mode, entry.final_modes())),
                tuple(entry.alignments),
                entry.priority,
                entry.origin,
                entry.family,
                due if due is None or entry.weight is None else due._replace(weight=entry.weight),
            )
        )
    resources = [
        Resource(entry.name, _or_one(entry.capacity), entry.origin, entry.calendar, entry.setups)
        for entry in draft.resources.values()
    ]
    links = [
        Link(activity_at[key(before)], activity_at[key(after)], kind, lag, origin)
        for before, after, kind, lag, origin in draft.links
    ]
    return Project(activities, resources, links, start, finish)


def _or_one(value: int | None) -> int:
    return 1 if value is None else value
