"""The table of options. Flags and their help, keywords and PROC CLP options all come from it.

An entry has the field, its type and its group, then the help and the kind of value (`kinds.py`).
It may add roles, aliases, and cases in which it does nothing and so draws a WARNING (`entry.py`).
"""

from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Any, NamedTuple

from clp_cli.model import Number
from clp_cli.options import kinds
from clp_cli.options.entry import Option, Role, When
from clp_cli.options.kinds import FILE, SOURCE, SWITCH, Domain, Kind, Value, choice, integer
from clp_cli.solver.interface import VALUE_SELECTIONS, VARIABLE_SELECTIONS
from clp_cli.tables.sink import Sink
from clp_cli.tables.table import Table

#: A path, "-" for standard input, or a table in memory.
Input = str | Table
#: A path whose extension picks the format, or a sink of the caller's.
Destination = str | Sink

_entries: list[Option] = []


class _Group(NamedTuple):
    """Calling it declares an option, with the group's heading in the help, roles and so on."""

    section: str
    roles: tuple[Role, ...] = ()
    ignored: tuple[When, ...] = ()

    def __call__(
        self, help: str, kind: Kind[Value], *roles: Role,
        aliases: str = "", ignored: tuple[When, ...] = (),
    ) -> Value | None:  # fmt: skip
        """Returns the field's default, None. Its type lets mypy check the field against `kind`."""
        roles, ignored = self.roles + roles, self.ignored + ignored
        _entries.append(Option("", self.section, help, kind, roles, aliases, ignored))
        return None


#: The runs that write no solution, and those that do not even search for missing values.
_NO_ANSWER, _NO_SEARCH = (When.NOSOLVE, When.VERIFY), (When.NOSOLVE, When.ONLY_VERIFY)
_INTERVALS = ("minute", "hour", "day", "weekday")

_model, _search, _output = _Group("Model"), _Group("Search"), _Group("Output")
_tuning = _Group("Search", ("proc",), _NO_SEARCH)
_listing = _Group("Search", ("proc",), _NO_ANSWER)
_answer = _Group("Acting on the answer", ("answer",))
_project = _Group("Scheduling", ("proc", "scheduling"))
_schedule = _Group("Scheduling", ("scheduling",), _NO_ANSWER)
_scheduler = _Group("Scheduling", (), (*_NO_ANSWER, When.STANDARD))
_programs, _reading = _Group("SAS programs", ("program",)), _Group("Reading files", ("reading",))


class Options(NamedTuple):
    """Those of one run. None means "not given", so that one set can be laid over another."""

    # fmt: off
    condata: Input | None = _model(
        "The Constraint data set, MPS or LP file, if FILE is not.",
        SOURCE, "proc", "model", "input", aliases="--data")
    domain: Domain | None = _model(
        "Domain of a variable with no bounds of its own.  [default: 0,inf]",
        kinds.DOMAIN, "proc", aliases="--dom")
    usecondatavars: bool | None = _model(
        "1: every numeric column is a variable. 0: only those that a VARIABLE statement names.  "
        "[default: 1]", kinds.BIT, "proc", "on by default", ignored=(When.NO_CONDATA,))
    var: tuple[str, ...] | None = _model(
        "The body of a VARIABLE statement. Repeatable.", kinds.TEXTS, "model")
    lincon: tuple[str, ...] | None = _model(
        "The body of a LINCON statement. Repeatable.", kinds.TEXTS, "model")
    statements: tuple[str, ...] | None = _model(
        "Any PROC CLP statements. Repeatable.", kinds.TEXTS, "model", aliases="-e")
    obj_lb: Number | None = _model(
        "Least objective value that counts.", kinds.BOUND, ignored=(When.SCHEDULE,))
    obj_ub: Number | None = _model(
        "Greatest objective value that counts.", kinds.BOUND, ignored=(When.SCHEDULE,))
    obj_tol: Number | None = _model(
        "How near the proven bound an optimum must be.  [default: 1e-6]",
        kinds.NOT_NEGATIVE, ignored=(*_NO_SEARCH, When.SCHEDULE, When.NO_OBJECTIVE))

    maxtime: float | None = _search("Stop then, and write the best so far.", kinds.SECONDS, "proc")
    timetype: str | None = _search(
        "The clock of --maxtime.  [default: real]",
        choice("real", "cpu"), "proc", ignored=(When.NO_MAXTIME,))
    start: Input | None = _search(
        "Begin from the solution in FILE, which --out may then replace.",
        SOURCE, "input", ignored=(When.NOSOLVE,))
    maxsolns: int | None = _listing(
        "Find up to N solutions.  [default: 1]",
        integer(1), aliases="--solns", ignored=(When.COMPARING, When.FINDALLSOLNS))
    findallsolns: bool | None = _listing(
        "Find all solutions; with an objective, all optimal ones.",
        SWITCH, aliases="--allsolns --findall --fas", ignored=(When.COMPARING,))
    varselect: str | None = _tuning(
        f"Branch on variables by this rule: {', '.join(VARIABLE_SELECTIONS)}.",
        kinds.RULE, ignored=(When.SCHEDULE, When.EVALVARSEL))
    varassign: str | None = _tuning(
        "Try this value first.", choice(*VALUE_SELECTIONS), ignored=(When.SCHEDULE,))
    preprocess: bool | None = _tuning(
        "Simplify the model before the search.  [default: on]",
        SWITCH, "on by default", ignored=(When.SCHEDULE,))
    evalvarsel: tuple[str, ...] | None = _listing(
        "Try every --varselect rule, or with =fifo,minr only those, and compare them.",
        kinds.RULES, "answer")
    decrmaxtime: bool | None = _listing(
        "Give each rule only the time of the quickest so far.",
        SWITCH, ignored=(When.NOT_COMPARING,))
    nthreads: int | None = _tuning(
        "Search with N workers.  [default: 1]",
        integer(1, 256), ignored=(When.EVALVARSEL, When.STEERED))
    seed: int | None = _tuning("Seed of the solver's random choices.", integer(0))

    out: Destination | None = _output(
        "Write the solutions there: .csv, .tsv, .sas7bdat, .xpt, .xlsx or .json.",
        FILE, "proc", "solutions", ignored=_NO_ANSWER)
    showprogress: bool | None = _output(
        "Log each probe of the objective and each solution.",
        SWITCH, "proc", ignored=(*_NO_ANSWER, When.QUIET))

    explain: bool | None = _answer(
        "If there is no solution, list constraints that conflict.", SWITCH, ignored=_NO_ANSWER)
    verify: Input | None = _answer("Solve nothing: check the solutions in FILE.", SOURCE, "input")
    complete: bool | None = _answer(
        "With --verify, solve for the variables that FILE leaves out.",
        SWITCH, ignored=(When.NO_VERIFY, When.SCHEDULE))
    slacks: Destination | None = _answer(
        "Write each linear row's activity and slack.", kinds.OPTIONAL_FILE, "data set")
    export: str | None = _answer("Write the model as .mps or .lp.", kinds.MODEL_FILE, "document")
    nosolve: bool | None = _answer("Stop once the model is read, and exported if asked.", SWITCH)

    actdata: Input | None = _project(
        "The Activity data set.", SOURCE, "model", "input", aliases="--activity")
    resdata: Input | None = _project(
        "The Resource data set.", SOURCE, "model", "input", aliases="--resin")
    caldata: Input | None = _project(
        "Time off, and other changes of capacity.", SOURCE, "model", "input")
    setupdata: Input | None = _project(
        "Changeovers between families of activities.", SOURCE, "model", "input")
    min_makespan: bool | None = _project("Find the shortest schedule.", SWITCH)
    min_tardiness: bool | None = _project("Find the least weighted sum of time past due.", SWITCH)
    start_date: datetime | None = _project("The date of time 0. Times are then dates.", kinds.DATE)
    interval: str | None = _project(
        f"With --start-date, the unit of time: {', '.join(_INTERVALS)}.  [default: day]",
        choice(*_INTERVALS, metavar="UNIT"))
    schedule: Destination | None = _schedule(
        "Write times and resources.", FILE, "proc", "solutions", aliases="--schedout --scheddata")
    schedtime: Destination | None = _schedule("Write the times alone.", FILE, "proc", "solutions")
    schedres: Destination | None = _schedule(
        "Write the resource assignments alone.", FILE, "proc", "data set")
    gantt: str | None = _schedule(
        "Draw the schedule as an .svg chart.", kinds.CHART_FILE, "document")
    gantt_by: str | None = _scheduler(
        "What each line of the chart shows.",
        choice("resource", "activity"), ignored=(When.NO_CHART,))
    dm: Number | None = _scheduler(
        "Dead ends before a restart, per activity.",
        kinds.POSITIVE, "proc", aliases="--dem", ignored=(When.DPR,))
    dpr: int | None = _scheduler("Dead ends before a restart.", integer(1), "proc")
    restarts: int | None = _scheduler("Restarts before giving up.", integer(0), "proc")

    encoding: str | None = _reading(
        "Encoding of text that is not UTF-8.", kinds.ENCODING, ignored=(When.NO_DOUBTFUL_TEXT,))
    delimiter: str | None = _reading(
        "What stands between cells.", kinds.DELIMITER, ignored=(When.NO_DELIMITED,))
    decimal: str | None = _reading(
        "The decimal mark.", kinds.DECIMAL, ignored=(When.NO_TEXT_NUMBER,))
    sheet: str | None = _reading(
        "The workbook's sheet, by name or number.", kinds.SHEET, ignored=(When.NO_WORKBOOK,))
    # fmt: on

    def given(self) -> list[str]:
        """The fields that ask for something. A switch that is off, as by default, does not."""
        return [
            field
            for field, value in self._asdict().items()
            if value is not None and (value is not False or "on by default" in TABLE[field].roles)
        ]

    def has_any(self, role: Role) -> bool:
        return any(role in TABLE[field].roles for field in self.given())

    def overridden_by(self, flags: "Options") -> "Options":
        given = {name: value for name, value in flags._asdict().items() if value is not None}
        if flags.maxsolns is not None:
            given.setdefault("findallsolns", False)
        return self._replace(**given)

    def within_range(self, warn: Callable[[str], None], names: Mapping[str, str] = {}) -> "Options":
        """Lowers each value that is too great. `names` are those that a program used, by field."""
        lowered: dict[str, Any] = {}
        for field, value in self._asdict().items():
            if (most := TABLE[field].kind.most) and value is not None and value > most:
                warn(f"{names.get(field, TABLE[field].flag)} is lowered to its limit of {most:,}.")
                lowered[field] = most
        return self._replace(**lowered)


class CommandOptions(NamedTuple):
    """Those that belong to the command, and not to a run of the procedure."""

    # fmt: off
    format: str | None = _output(
        "Form of standard output.  [default: table on a terminal, else csv]",
        choice("csv", "table", "json"))
    status_file: str | None = _output("Put the _ORCLP_ line there instead.", FILE)
    quiet: bool | None = _output("No NOTE lines, and no live progress.", SWITCH, aliases="-q")
    set: tuple[tuple[str, str], ...] | None = _programs(
        "Set a macro variable. Repeatable.", kinds.ASSIGNMENTS)
    sysparm: str | None = _programs("The value of &SYSPARM.", kinds.TEXT)
    libname: tuple[tuple[str, str], ...] | None = _programs(
        "Point a library at DIR. Repeatable.", kinds.ASSIGNMENTS._replace(metavar="REF=DIR"))
    # fmt: on


#: Every entry, by field. The groups recorded them in the order in which the fields stand.
TABLE = {
    field: entry._replace(field=field)
    for field, entry in zip(Options._fields + CommandOptions._fields, _entries, strict=True)
}


def fields_with(*roles: Role) -> tuple[str, ...]:
    """Those that have all of the roles."""
    return tuple(field for field, it in TABLE.items() if all(role in it.roles for role in roles))


def ignored_when(field: str) -> tuple[When, ...]:
    """A program's other steps also keep the time limit, and read files."""
    option = TABLE[field]
    serves_any_step = field in ("maxtime", "timetype") or "reading" in option.roles
    return option.ignored if serves_any_step else (*option.ignored, When.NO_STEP)
