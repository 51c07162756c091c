"""Reads everything that describes a project, and resolves its names."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

from clp_cli.base.errors import DataError, SemanticError
from clp_cli.base.spelling import are_twins, corrected
from clp_cli.base.text import listed, printable, quoted
from clp_cli.inputs.domains import inward
from clp_cli.inputs.scheduling.datasets import read_activities, read_resources
from clp_cli.inputs.scheduling.draft import Draft, DraftDemand, DraftLink, DraftMode, key
from clp_cli.model import Origin
from clp_cli.model.planning.clock import Clock
from clp_cli.model.planning.project import (
    Activity,
    Alternative,
    Demand,
    Limit,
    Link,
    Mode,
    Project,
)
from clp_cli.model.planning.search_options import Criterion, SearchOptions
from clp_cli.options import Options
from clp_cli.tables.read.faults import MOST_SHOWN
from clp_cli.tables.table import Column, ReadOptions

if TYPE_CHECKING:
    from clp_cli.inputs.statements.source import Statement

_MOST_PAIRED = 100
#: What stands between the names of a list.
_LIST_MARK = re.compile(r"[,;&+/|]| and | or ")


class ProjectInput(NamedTuple):
    project: Project
    strategy: SearchOptions
    #: The Activity data set's _ACTIVITY_ and _DURATION_ columns, if there is one.
    columns: Mapping[str, Column]


def read_project(
    options: Options, statements: Sequence["Statement"], reading: ReadOptions
) -> ProjectInput:
    draft, clock = Draft(), _clock(options, reading)
    columns: dict[str, Column] = {}
    strategy, horizon, criteria = SearchOptions(), dict[str, Limit](), set[Criterion]()
    if options.resdata is not None:
        read_resources(options.resdata, reading, draft)
    if options.actdata is not None:
        columns = read_activities(options.actdata, reading, draft, clock)
    if statements:
        from clp_cli.inputs.scheduling.statements import StatementReader

        reader = StatementReader(draft, clock, reading)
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
        reading.warning("_FAMILY_ has no effect without --setupdata (SETUPDATA=).")
    strategy = strategy._replace(
        criterion=_criterion(options, criteria),
        dead_end_multiplier=options.dm,
        dead_ends_per_restart=options.dpr,
        restarts=options.restarts,
    )
    has_due_dates = any(it.due for it in draft.activities.values())
    if strategy.criterion == "tardiness" and not has_due_dates:
        reading.warning("No activity has a _DUEDATE_, so no schedule is late.")
    elif has_due_dates and strategy.criterion is None and options.verify is None:
        reading.warning("The search heeds no _DUEDATE_ without --min-tardiness (MINTARDINESS).")
    project = _resolved(draft, *_limits(options, horizon), reading)._replace(clock=clock)
    if options.caldata is not None:
        from clp_cli.inputs.scheduling.shifts import warn_of_misfits

        warn_of_misfits(project, reading)
    return ProjectInput(project, strategy, columns)


def _clock(options: Options, reading: ReadOptions) -> Clock | None:
    if options.start_date is None:
        if options.interval is not None:
            raise SemanticError("--interval (INTERVAL=) needs --start-date (STARTDATE=).")
        return None
    start = options.start_date
    clock = Clock(start, options.interval or "day")
    whole = start.replace(second=0, microsecond=0)
    if clock.counts_days:
        whole = whole.replace(hour=0, minute=0)
    if whole == start:
        return clock
    # Nothing may start before the date that was given.
    try:
        grain = clock.step if clock.counts_days else timedelta(minutes=1)
        clock = clock._replace(start=whole + grain)
    except OverflowError:
        raise SemanticError(f"The start date, {start}, leaves no time. Move it.") from None
    remedy = " To keep its time, give --interval hour or minute." if clock.counts_days else ""
    reading.warning(
        f"The start date, {start}, is finer than the unit of time, so time 0 is {clock.text(0)}."
        + remedy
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
        f"{mode.origin}: {f'mode {printable(mode.name)} of ' if mode.name else ''}"
        f"{printable(activity.name)} has no _DURATION_; a milestone's is 0."
        for activity in draft.activities.values()
        for mode in activity.final_modes()
        if mode.duration is None and activity.in_data_set and not activity.stated
    ]
    names = [activity.name for activity in draft.activities.values()]
    for link in draft.links:
        if key(link.after) not in draft.activities and len(faults) <= MOST_SHOWN:
            faults.append(
                f"{link.origin.place}: the successor {quoted(link.after)} of "
                f"{printable(link.before)} is not an activity. {_remedy(link, names)}"
            )
    if faults:
        more = ["There are more."] if len(faults) > MOST_SHOWN else []
        raise DataError("\n".join([*faults[:MOST_SHOWN], *more]))


def _remedy(link: DraftLink, names: Sequence[str]) -> str:
    if close := corrected(link.after, (it for it in names if key(it) != key(link.before))):
        return f"Did you mean {printable(close)}?"
    if _LIST_MARK.search(link.after):
        return f"If it is a list, give {printable(link.before)} a row for each successor."
    return "Give it a row of its own."


def _declare_resources(draft: Draft, reading: ReadOptions) -> None:
    """Where other resources are declared, an undeclared one is more likely a slip."""
    say = reading.warning if draft.resources else reading.note
    undeclared, needed = [], set()
    for mode in (mode for entry in draft.activities.values() for mode in entry.final_modes()):
        for alternatives, origin in mode.demands:
            for name, _ in alternatives:
                needed.add(key(name))
                if key(name) not in draft.pools and key(name) not in draft.resources:
                    undeclared.append(draft.resource(name, Origin(origin.place)).name)
    if undeclared:
        say(f"Not declared as a resource, so the capacity is 1: {listed(undeclared)}.")
    if draft.resources and not needed:
        reading.warning("No activity needs a resource, so the resources limit nothing.")
    if lists := [quoted(name) for name in undeclared if _LIST_MARK.search(name)]:
        reading.warning(
            f"Read as one resource each, not as lists: {listed(lists)}. An activity takes a row "
            "for each resource that it needs, or names a pool of alternatives."
        )
    pairs = combinations(undeclared[:_MOST_PAIRED], 2)
    if twins := [f"{one} and {other}" for one, other in pairs if are_twins(one, other)]:
        reading.warning(
            f"These count as two resources, though one may be misspelt: {listed(twins)}."
        )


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

    def uses(demand: DraftDemand) -> Iterator[Alternative]:
        for name, quantity in demand.alternatives:
            pool = draft.pools.get(key(name))
            for member, factor in pool.members.items() if pool else [(key(name), 1)]:
                yield Alternative(resource_at[member], _or_one(quantity) * _or_one(factor))

    def mode(entry: DraftMode) -> Mode:
        demands = [
            Demand(tuple(dict.fromkeys(uses(demand))), demand.origin) for demand in entry.demands
        ]
        real = tuple(
            demand for demand in demands if any(use.quantity for use in demand.alternatives)
        )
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
    links = [
        Link(activity_at[key(before)], activity_at[key(after)], kind, lag, origin)
        for before, after, kind, lag, origin in draft.links
    ]
    return Project(activities, list(draft.resources.values()), links, start, finish)


def _or_one(value: int | None) -> int:
    return 1 if value is None else value
