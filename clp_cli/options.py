"""Every option of one PROC CLP run, whether it came from a flag, a program or Python."""

from typing import TYPE_CHECKING, NamedTuple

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

    def overridden_by(self, flags: "Options") -> "Options":
        given = {name: value for name, value in flags._asdict().items() if value is not None}
        if flags.maxsolns is not None:
            given.setdefault("findallsolns", False)
        return self._replace(**given)
