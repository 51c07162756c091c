"""The ACTIVITY, RESOURCE, REQUIRES and SCHEDULE statements."""

import re
from collections.abc import Callable, Sequence
from math import floor
from typing import NamedTuple

from clp_cli.base.text import listed
from clp_cli.inputs.scheduling.cells import lost_date
from clp_cli.inputs.scheduling.draft import Draft, DraftDemand, Request, key
from clp_cli.inputs.scheduling.times import Rounding, exact_time, why_not_whole
from clp_cli.inputs.statements.cursor import Cursor
from clp_cli.inputs.statements.dates import read_date
from clp_cli.inputs.statements.keywords import PRESENTATION, SCHEDULING
from clp_cli.inputs.statements.lexer import NAME, STRING
from clp_cli.inputs.statements.source import Statement
from clp_cli.model import Number, Origin
from clp_cli.model.planning.clock import Clock
from clp_cli.model.planning.project import ALIGNMENT_TYPES, Limit
from clp_cli.model.planning.search_options import ACTIVITY_SELECTIONS, Criterion, SearchOptions
from clp_cli.tables.table import ReadOptions

#: Each spelling, and the option or value that it stands for.
_OPTIONS = {
    spelling: spellings[0]
    for spellings in (
        ("START", "BEGIN", "STARTAFTER"),
        ("FINISH", "END", "FINISHBEFORE"),
        ("DURATION", "DUR", "SCHEDDUR"),
        ("ACTSELECT",),
        ("ACTASSIGN",),
        ("EDGEFINDER", "EDGE"),
        ("NOTFIRST", "NF"),
        ("NOTLAST", "NL"),
        ("EVALACTSEL",),
        ("MINMAKESPAN",),
        ("MINTARDINESS",),
    )
    for spelling in spellings
}
_SELECTIONS = {name: name for name in ACTIVITY_SELECTIONS} | {"RAND": "LJRAND", "DMNLS": "DMINLS"}
_ASSIGNMENTS = {"RAND": "RAND", "MAXTW": "MAXTW", "MAXLS": "MAXTW"}
_HIGHEST_PRUNING_LEVEL = 3
_BARE_DATE = re.compile(r"\d+([-/.])\d+\1\d|\d\d?-?[A-Za-z]{3}-?\d\d")


class StatementReader:
    """Adds what the statements say to a draft that already holds the data sets."""

    def __init__(self, draft: Draft, clock: Clock | None, options: ReadOptions) -> None:
        self.strategy = SearchOptions()
        self.criteria: set[Criterion] = set()
        #: The SCHEDULE statement's START=, FINISH= and DURATION=. The last mention holds.
        self.horizon: dict[str, Limit] = {}
        self._draft = draft
        self._clock = clock
        self._times = _Times(clock, options.warning, Rounding(clock))
        self._poll = options.poll
        self._note, self._warning = options.note, options.warning
        self._stated_resources: set[str] = set()
        self._repeated: list[str] = []
        self._overruled: list[str] = []

    def read(self, statements: Sequence[Statement]) -> None:
        for statement in statements:
            if statement.keyword not in SCHEDULING | PRESENTATION:
                raise statement.source.semantic_error(
                    statement.start,
                    f"{statement.keyword} belongs to standard mode, and cannot be mixed with "
                    "activities; CUMULATIVE models a resource there",
                )
        # Declarations come first wherever they stand, so that REQUIRES can check its names.
        for keyword, read in (
            ("RESOURCE", self._resource),
            ("ACTIVITY", self._activity),
            ("REQUIRES", self._requires),
            ("SCHEDULE", self._schedule),
        ):
            for statement in statements:
                if statement.keyword == keyword:
                    read(Cursor(statement, self._poll))
        self._times.rounding.report(self._note)
        if self._repeated:
            self._warning(f"Declared again, so the first holds: {listed(self._repeated)}.")
        if self._overruled:
            self._warning(f"A statement overrules a data set's value: {listed(self._overruled)}.")

    def _resource(self, cursor: Cursor) -> None:
        for first in cursor.groups():
            names, capacity = cursor.names(), None
            if cursor.accept("="):
                bracketed = cursor.accept("(")
                capacity = cursor.integer("a capacity", least=0)
                if bracketed:
                    cursor.expect(")")
            origin = cursor.origin(first)
            for name in names:
                self._poll()
                if key(name.text) in self._draft.pools:
                    raise cursor.semantic_error(f"{name.text} is already a pool's name", name)
                resource = self._draft.resource(name.text, origin)
                if key(name.text) in self._stated_resources:
                    self._repeated.append(name.text)
                elif capacity is not None:
                    if key(name.text) in self._draft.sized and resource.capacity != capacity:
                        self._overruled.append(f"the capacity of {name.text}")
                    resource = resource._replace(capacity=capacity, origin=origin)
                    self._draft.resources[key(name.text)] = resource
                self._stated_resources.add(key(name.text))

    def _activity(self, cursor: Cursor) -> None:
        for first in cursor.groups():
            names = cursor.names()
            duration, dates = (
                _specification(cursor, self._times) if cursor.accept("=") else (None, [])
            )
            origin = cursor.origin(first)
            for name in names:
                self._poll()
                activity = self._draft.activity(name.text, origin)
                if activity.stated:
                    self._repeated.append(name.text)
                    continue
                activity.stated = True
                if duration is not None:
                    if any(mode.duration not in (None, duration) for mode in activity.every_mode()):
                        self._overruled.append(f"the duration of {name.text}")
                    for mode in activity.every_mode():
                        mode.duration = duration
                for kind, date in dates:
                    activity.align(kind, date, origin.place, self._clock)

    def _requires(self, cursor: Cursor) -> None:
        created = []
        for first in cursor.groups():
            names = cursor.names()
            cursor.expect("=")
            alternatives = self._alternatives(cursor)
            place = cursor.origin(first).place
            wanted = " or ".join(request.name for request in alternatives)
            for name in names:
                self._poll()
                if key(name.text) not in self._draft.activities:
                    created.append(name.text)
                activity = self._draft.activity(name.text, Origin(place))
                origin = Origin(place, f"{activity.name} needs {wanted}")
                if not activity.required and any(it.demands for it in activity.every_mode()):
                    self._overruled.append(f"the needs of {name.text}")
                for mode in activity.every_mode():
                    if not activity.required:
                        mode.demands = []
                    mode.demands.append(DraftDemand(alternatives, origin))
                activity.required = True
        if created:
            self._warning(f"Named only in REQUIRES, so the duration is 0: {listed(created)}.")

    def _alternatives(self, cursor: Cursor) -> tuple[Request, ...]:
        bracketed = cursor.accept("(")
        requests = []
        while True:
            if cursor.at("("):
                raise cursor.syntax_error(_SIMULTANEOUS)
            names = cursor.name_range()
            quantity = _quantity(cursor) if bracketed else 1
            requests += [Request(name.text, quantity) for name in names]
            if not (bracketed and (cursor.accept(",") or cursor.accept("OR"))):
                break
        if bracketed:
            if cursor.token.kind == NAME:
                raise cursor.syntax_error(f"expected ',', OR or ')'; {_SIMULTANEOUS}")
            cursor.expect(")")
        factor = _quantity(cursor)
        return tuple(Request(name, (quantity or 0) * factor) for name, quantity in requests)

    def _schedule(self, cursor: Cursor) -> None:
        while not cursor.at_end:
            token = cursor.token
            option = _OPTIONS[cursor.keyword(_OPTIONS, "a SCHEDULE option")]
            if option in ("START", "FINISH", "DURATION"):
                cursor.expect("=")
                if option == "DURATION":
                    time = floor(_count(cursor))
                else:
                    time = self._times.limit(cursor, "SGE" if option == "START" else "FLE")
                shown = self._clock.text(time) if self._clock and option != "DURATION" else time
                limit = Limit(time, cursor.origin(token, f"{option}={shown}"))
                if (earlier := self.horizon.get(option, limit)).time != time:
                    self._warning(f"{earlier.origin} is ignored, since {limit.origin} comes later.")
                self.horizon[option] = limit
            elif option in ("MINMAKESPAN", "MINTARDINESS"):
                self.criteria.add("makespan" if option == "MINMAKESPAN" else "tardiness")
            else:
                self.strategy = _with_option(self.strategy, option, cursor)


_SIMULTANEOUS = "for resources held together, repeat the activity, as in a=(p) a=(q)"


class _Times(NamedTuple):
    """Reads a time, which may be a date if there is a clock."""

    clock: Clock | None
    warning: Callable[[str], None]
    rounding: Rounding

    def limit(self, cursor: Cursor, kind: str) -> int:
        """One that limits activities as an alignment of this kind does."""
        token = cursor.token
        time = self._exact(cursor, is_start=kind[0] == "S")
        whole = self.rounding.limit(time, kind[1:], f"{token.text} in {cursor.origin(token).place}")
        if whole is None:
            raise cursor.semantic_error(f"this {why_not_whole(self.clock)}", token)
        return whole

    def _exact(self, cursor: Cursor, *, is_start: bool) -> Number:
        token, clock = cursor.token, self.clock
        if token.kind == STRING:
            moment = read_date(cursor)
        else:
            if _BARE_DATE.match(cursor.source.text, token.offset):
                raise cursor.syntax_error("put a date in quotes, as in '2027-03-01'")
            count = _count(cursor)
            # A macro variable holds a SAS date as its number.
            doubt = lost_date(clock, count) if clock else None
            if doubt:
                self.warning(
                    f"{cursor.origin(token).place}: {doubt.reading}. To leave no doubt, write a "
                    "date as '01MAR2027'd."
                )
            if not (doubt and doubt.date):
                if clock and not clock.has_date(floor(count)):
                    message = f"{token.text} {clock.interval}s from the start has no date"
                    raise cursor.semantic_error(f"{message}; write a date as '2027-03-01'", token)
                return count
            moment = doubt.date
        if clock is None:
            raise cursor.semantic_error("a date needs --start-date (STARTDATE=)", token)
        return exact_time(clock, moment, is_start=is_start)


def _count(cursor: Cursor) -> Number:
    token = cursor.token
    if (count := cursor.number("a time")) < 0:
        raise cursor.semantic_error("expected a time of at least 0", token)
    return count


def _specification(cursor: Cursor, times: _Times) -> tuple[int | None, list[tuple[str, int]]]:
    """An activity's duration and alignments."""
    if not cursor.accept("("):
        return cursor.integer("a duration", least=0), []
    duration, dates = None, []
    for token in cursor.members():
        option = "DUR"
        if token.kind == NAME:
            option = cursor.keyword(("DUR", "DURATION", *ALIGNMENT_TYPES), "an ACTIVITY option")
            cursor.expect("=")
        if option in ALIGNMENT_TYPES:
            dates.append((option, times.limit(cursor, option)))
        elif duration is None:
            duration = cursor.integer("a duration", least=0)
        else:
            raise cursor.syntax_error("an activity has only one duration", token)
    return duration, dates


def _quantity(cursor: Cursor) -> int:
    if not (cursor.at("QTY") and cursor.following.key == "="):
        return 1
    cursor.advance()
    cursor.advance()
    return cursor.integer("a quantity", least=0)


def _with_option(strategy: SearchOptions, option: str, cursor: Cursor) -> SearchOptions:
    if option == "EDGEFINDER":
        sides = ("FIRST", "LAST", "BOTH")
        side = cursor.keyword(sides, "an EDGEFINDER= value") if cursor.accept("=") else "LAST"
        return strategy._replace(edge_finder=side)
    if option == "EVALACTSEL":
        named = []
        if cursor.accept("="):
            bracketed = cursor.accept("(")
            named = [_selection(cursor) for _ in (cursor.members() if bracketed else range(1))]
        return strategy._replace(evaluate=tuple(dict.fromkeys(named)) or ACTIVITY_SELECTIONS)
    if option in ("NOTFIRST", "NOTLAST"):
        token = cursor.token
        level = cursor.integer("a level", least=0) if cursor.accept("=") else 1
        if level > _HIGHEST_PRUNING_LEVEL:
            raise cursor.semantic_error(f"the highest level is {_HIGHEST_PRUNING_LEVEL}", token)
        if option == "NOTFIRST":
            return strategy._replace(not_first=level > 0)
        return strategy._replace(not_last=level > 0)
    cursor.expect("=")
    if option == "ACTSELECT":
        return strategy._replace(selection=_selection(cursor))
    assignment = cursor.keyword(_ASSIGNMENTS, "an ACTASSIGN= value")
    return strategy._replace(assignment=_ASSIGNMENTS[assignment])


def _selection(cursor: Cursor) -> str:
    return _SELECTIONS[cursor.keyword(_SELECTIONS, "an activity selection strategy")]
