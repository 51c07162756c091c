"""Every option of one PROC CLP run, whether it came from a flag, a program or Python."""

import re
from collections.abc import Iterable
from enum import Enum
from typing import TYPE_CHECKING, NamedTuple

from clp_cli.base.text import nearest
from clp_cli.model import Number
from clp_cli.tables.sink import Sink
from clp_cli.tables.table import Table

if TYPE_CHECKING:
    from datetime import datetime

#: A path, "-" for standard input, or a table in memory.
Input = str | Table
#: A path whose extension picks the format, or a sink of the caller's.
Destination = str | Sink
#: The fields that name a project's data sets.
PROJECT_TABLES = ("actdata", "resdata", "caldata", "setupdata")
INTERVALS = ("minute", "hour", "day", "weekday")
#: The parts of a name that give it its meaning: `--max-makespan` is no slip for `--min-makespan`.
_SENSES = r"^(?:no|end|finish|due)|max|min|[lu]b$|week(?!d)|month|year|second"


class When(Enum):
    """A circumstance in which some options do nothing. The value ends the WARNING's sentence."""

    SCHEDULE = "on a schedule"
    STANDARD = "outside scheduling mode"
    NOSOLVE = "with --nosolve"
    VERIFY = "with --verify"
    ONLY_VERIFY = "with --verify, which solves nothing"
    NO_VERIFY = "without --verify"
    COMPARING = "while strategies are compared"
    NOT_COMPARING = "without --evalvarsel (EVALVARSEL) or EVALACTSEL"
    EVALVARSEL = "with --evalvarsel (EVALVARSEL)"
    STEERED = "on a search that follows a named strategy or a limit on restarts"
    NO_OBJECTIVE = "without an objective"
    NO_CONDATA = "without a Constraint data set"
    NO_MAXTIME = "without --maxtime (MAXTIME=)"
    NO_CHART = "without a chart, which --gantt or --format table draws"
    FINDALLSOLNS = "with --findallsolns (FINDALLSOLNS)"
    DPR = "with --dpr (DPR=)"
    QUIET = "with --quiet"
    NO_STEP = "in a program that runs no PROC CLP step"
    NO_WORKBOOK = "here: no workbook was read"
    NO_DELIMITED = "here: no table of delimited text was read"
    NO_TEXT_NUMBER = "here: no table with numbers as text was read"
    NO_DOUBTFUL_TEXT = "here: no text was read whose encoding is in doubt"


_ANSWER = (When.NOSOLVE, When.VERIFY)
_SEARCH = (When.NOSOLVE, When.ONLY_VERIFY)
_IGNORED = {
    **dict.fromkeys(("out", "schedule", "schedtime", "schedres", "gantt"), _ANSWER),
    **dict.fromkeys(("explain", "evalvarsel"), _ANSWER),
    "start": (When.NOSOLVE,),
    "timetype": (When.NO_MAXTIME,),
    "maxsolns": (*_ANSWER, When.COMPARING, When.FINDALLSOLNS),
    "findallsolns": (*_ANSWER, When.COMPARING),
    "usecondatavars": (When.NO_CONDATA,),
    "varselect": (*_SEARCH, When.SCHEDULE, When.EVALVARSEL),
    "varassign": (*_SEARCH, When.SCHEDULE),
    "preprocess": (*_SEARCH, When.SCHEDULE),
    "showprogress": (*_ANSWER, When.QUIET),
    "decrmaxtime": (*_ANSWER, When.NOT_COMPARING),
    "seed": _SEARCH,
    "nthreads": (*_SEARCH, When.EVALVARSEL, When.STEERED),
    **dict.fromkeys(("obj_lb", "obj_ub"), (When.SCHEDULE,)),
    "obj_tol": (*_SEARCH, When.SCHEDULE, When.NO_OBJECTIVE),
    "gantt_by": (*_ANSWER, When.STANDARD, When.NO_CHART),
    "dm": (*_ANSWER, When.STANDARD, When.DPR),
    **dict.fromkeys(("dpr", "restarts"), (*_ANSWER, When.STANDARD)),
    "complete": (When.NO_VERIFY, When.SCHEDULE),
}
_READING = {
    "encoding": (When.NO_DOUBTFUL_TEXT,),
    "delimiter": (When.NO_DELIMITED,),
    "decimal": (When.NO_TEXT_NUMBER,),
    "sheet": (When.NO_WORKBOOK,),
}


def ignored_when(field: str) -> tuple[When, ...]:
    if field in ("maxtime", "timetype"):
        return _IGNORED.get(field, ())
    return _READING.get(field) or (*_IGNORED.get(field, ()), When.NO_STEP)


def misspelt(word: str, known: Iterable[str]) -> str | None:
    """The known word that this is a slip for. A look-alike of another meaning is not offered."""

    def senses(text: str) -> set[str]:
        return set(re.findall(_SENSES, re.sub(r"[-_]", "", text.lower())))

    meant = nearest(word, known)
    if meant is None or not senses(word) <= senses(meant):
        return None
    return None if "no" in senses(meant) - senses(word) else meant


class Options(NamedTuple):
    """None means "not given", so that one set of options can be laid over another."""

    condata: Input | None = None
    out: Destination | None = None
    #: A side of None is unbounded.
    domain: tuple[Number | None, Number | None] | None = None
    maxtime: float | None = None
    #: "real" or "cpu".
    timetype: str | None = None
    maxsolns: int | None = None
    findallsolns: bool | None = None
    usecondatavars: bool | None = None
    #: Keywords are in lower case, here and below.
    varselect: str | None = None
    varassign: str | None = None
    preprocess: bool | None = None
    showprogress: bool | None = None
    #: The strategies to try; an empty tuple means all of them.
    evalvarsel: tuple[str, ...] | None = None
    decrmaxtime: bool | None = None
    seed: int | None = None
    nthreads: int | None = None
    start: Input | None = None

    # Statements as text: the bodies of VARIABLE and LINCON statements, and whole statements.
    var: tuple[str, ...] | None = None
    lincon: tuple[str, ...] | None = None
    statements: tuple[str, ...] | None = None
    obj_lb: Number | None = None
    obj_ub: Number | None = None
    obj_tol: Number | None = None

    # How input files are read.
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None

    # Scheduling mode.
    actdata: Input | None = None
    resdata: Input | None = None
    caldata: Input | None = None
    setupdata: Input | None = None
    schedule: Destination | None = None
    schedtime: Destination | None = None
    schedres: Destination | None = None
    min_makespan: bool | None = None
    min_tardiness: bool | None = None
    start_date: "datetime | None" = None
    #: One of INTERVALS.
    interval: str | None = None
    gantt: str | None = None
    #: "resource" or "activity".
    gantt_by: str | None = None
    dm: Number | None = None
    dpr: int | None = None
    restarts: int | None = None

    # Acting on the answer.
    explain: bool | None = None
    verify: Input | None = None
    complete: bool | None = None
    slacks: Destination | None = None
    export: str | None = None
    nosolve: bool | None = None

    def given(self) -> list[str]:
        """The fields that ask for something. A switch that is off, as by default, does not."""
        return [
            field
            for field, value in self._asdict().items()
            if value is not None
            and (value is not False or field in ("preprocess", "usecondatavars"))
        ]

    def overridden_by(self, flags: "Options") -> "Options":
        given = {name: value for name, value in flags._asdict().items() if value is not None}
        if flags.maxsolns is not None:
            given.setdefault("findallsolns", False)
        return self._replace(**given)
