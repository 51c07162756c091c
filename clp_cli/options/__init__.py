"""The table of options. Flags and their help, keywords and PROC CLP options all come from it.

An entry has the field and its type, then the help, the kind of value (`kinds.py`), and any roles,
aliases, and circumstances in which it does nothing and so draws a WARNING (`entry.py`).
"""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from clp_cli.model import Number
from clp_cli.options import kinds
from clp_cli.options.entry import Option, Role
from clp_cli.options.entry import When as When
from clp_cli.options.kinds import Domain, Kind, Value, choice, integer
from clp_cli.solver.interface import VALUE_SELECTIONS, VARIABLE_SELECTIONS
from clp_cli.tables.sink import Sink
from clp_cli.tables.table import Table

if TYPE_CHECKING:
    from datetime import datetime

#: A path, "-" for standard input, or a table in memory.
Input = str | Table
#: A path whose extension picks the format, or a sink of the caller's.
Destination = str | Sink

_entries: list[Option] = []


class _Section(NamedTuple):
    """A heading of the help. Calling it declares an option, and gives the field its default."""

    title: str

    def __call__(
        self, help: str, kind: Kind[Value], *roles: Role,
        aliases: str = "", ignored: tuple[When, ...] = (),
    ) -> Value | None:  # fmt: skip
        _entries.append(Option("", self.title, help, kind, roles, aliases, ignored))
        return None


SECTIONS = (
    "Model", "Search", "Output", "Acting on the answer", "Scheduling", "SAS programs",
    "Reading files",
)  # fmt: skip
_model, _search, _output, _answer, _scheduling, _programs, _reading = map(_Section, SECTIONS)
_INTERVALS = ("minute", "hour", "day", "weekday")
#: The runs that write no solution, and those that do not even search for missing values.
_NO_ANSWER = (When.NOSOLVE, When.VERIFY)
_NO_SEARCH = (When.NOSOLVE, When.ONLY_VERIFY)


class Options(NamedTuple):
    """Those of one run. None means "not given", so that one set can be laid over another."""

    # fmt: off
    condata: Input | None = _model(
        "The Constraint data set, MPS or LP file, if FILE is not.",
        kinds.SOURCE, "proc", "model", "input", aliases="--data")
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
        kinds.SOURCE, "input", ignored=(When.NOSOLVE,))
    maxsolns: int | None = _search(
        "Find up to N solutions.  [default: 1]", integer(1), "proc", aliases="--solns",
        ignored=(*_NO_ANSWER, When.COMPARING, When.FINDALLSOLNS))
    findallsolns: bool | None = _search(
        "Find all solutions; with an objective, all optimal ones.", kinds.SWITCH, "proc",
        aliases="--allsolns --findall --fas", ignored=(*_NO_ANSWER, When.COMPARING))
    varselect: str | None = _search(
        f"Branch on variables by this rule: {', '.join(VARIABLE_SELECTIONS)}.",
        kinds.RULE, "proc", ignored=(*_NO_SEARCH, When.SCHEDULE, When.EVALVARSEL))
    varassign: str | None = _search(
        "Try this value first.",
        choice(*VALUE_SELECTIONS), "proc", ignored=(*_NO_SEARCH, When.SCHEDULE))
    preprocess: bool | None = _search(
        "Simplify the model before the search.  [default: on]",
        kinds.SWITCH, "proc", "on by default", ignored=(*_NO_SEARCH, When.SCHEDULE))
    evalvarsel: tuple[str, ...] | None = _search(
        "Try every --varselect rule, or with =fifo,minr only those, and compare them.",
        kinds.RULES, "proc", "answer", ignored=_NO_ANSWER)
    decrmaxtime: bool | None = _search(
        "Give each rule only the time of the quickest so far.",
        kinds.SWITCH, "proc", ignored=(*_NO_ANSWER, When.NOT_COMPARING))
    nthreads: int | None = _search(
        "Search with N workers.  [default: 1]",
        integer(1, 256), "proc", ignored=(*_NO_SEARCH, When.EVALVARSEL, When.STEERED))
    seed: int | None = _search(
        "Seed of the solver's random choices.", integer(0), "proc", ignored=_NO_SEARCH)

    out: Destination | None = _output(
        "Write the solutions there: .csv, .tsv, .sas7bdat, .xpt, .xlsx or .json.",
        kinds.FILE, "proc", "solutions", ignored=_NO_ANSWER)
    showprogress: bool | None = _output(
        "Log each probe of the objective and each solution.",
        kinds.SWITCH, "proc", ignored=(*_NO_ANSWER, When.QUIET))

    actdata: Input | None = _scheduling(
        "The Activity data set.",
        kinds.SOURCE, "proc", "model", "input", "scheduling", aliases="--activity")
    resdata: Input | None = _scheduling(
        "The Resource data set.",
        kinds.SOURCE, "proc", "model", "input", "scheduling", aliases="--resin")
    caldata: Input | None = _scheduling(
        "Time off, and other changes of capacity.",
        kinds.SOURCE, "proc", "model", "input", "scheduling")
    setupdata: Input | None = _scheduling(
        "Changeovers between families of activities.",
        kinds.SOURCE, "proc", "model", "input", "scheduling")
    min_makespan: bool | None = _scheduling(
        "Find the shortest schedule.", kinds.SWITCH, "proc", "scheduling")
    min_tardiness: bool | None = _scheduling(
        "Find the least weighted sum of time past due.", kinds.SWITCH, "proc", "scheduling")
    start_date: "datetime | None" = _scheduling(
        "The date of time 0. Times are then dates.", kinds.DATE, "proc", "scheduling")
    interval: str | None = _scheduling(
        f"With --start-date, the unit of time: {', '.join(_INTERVALS)}.  [default: day]",
        choice(*_INTERVALS, metavar="UNIT"), "proc", "scheduling")
    schedule: Destination | None = _scheduling(
        "Write times and resources.", kinds.FILE, "proc", "solutions", "scheduling",
        aliases="--schedout --scheddata", ignored=_NO_ANSWER)
    schedtime: Destination | None = _scheduling(
        "Write the times alone.", kinds.FILE, "proc", "solutions", "scheduling", ignored=_NO_ANSWER)
    schedres: Destination | None = _scheduling(
        "Write the resource assignments alone.",
        kinds.FILE, "proc", "data set", "scheduling", ignored=_NO_ANSWER)
    gantt: str | None = _scheduling(
        "Draw the schedule as an .svg chart.",
        kinds.CHART_FILE, "document", "scheduling", ignored=_NO_ANSWER)
    gantt_by: str | None = _scheduling(
        "What each line of the chart shows.",
        choice("resource", "activity"), ignored=(*_NO_ANSWER, When.STANDARD, When.NO_CHART))
    dm: Number | None = _scheduling(
        "Dead ends before a restart, per activity.",
        kinds.POSITIVE, "proc", aliases="--dem", ignored=(*_NO_ANSWER, When.STANDARD, When.DPR))
    dpr: int | None = _scheduling(
        "Dead ends before a restart.", integer(1), "proc", ignored=(*_NO_ANSWER, When.STANDARD))
    restarts: int | None = _scheduling(
        "Restarts before giving up.", integer(0), "proc", ignored=(*_NO_ANSWER, When.STANDARD))

    explain: bool | None = _answer(
        "If there is no solution, list constraints that conflict.",
        kinds.SWITCH, "answer", ignored=_NO_ANSWER)
    verify: Input | None = _answer(
        "Solve nothing: check the solutions in FILE.", kinds.SOURCE, "input", "answer")
    complete: bool | None = _answer(
        "With --verify, solve for the variables that FILE leaves out.",
        kinds.SWITCH, ignored=(When.NO_VERIFY, When.SCHEDULE))
    slacks: Destination | None = _answer(
        "Write each linear row's activity and slack.", kinds.OPTIONAL_FILE, "data set", "answer")
    export: str | None = _answer(
        "Write the model as .mps or .lp.", kinds.MODEL_FILE, "document", "answer")
    nosolve: bool | None = _answer(
        "Stop once the model is read, and exported if asked.", kinds.SWITCH, "answer")

    encoding: str | None = _reading(
        "Encoding of text that is not UTF-8.",
        kinds.ENCODING, "reading", ignored=(When.NO_DOUBTFUL_TEXT,))
    delimiter: str | None = _reading(
        "What stands between cells.", kinds.DELIMITER, "reading", ignored=(When.NO_DELIMITED,))
    decimal: str | None = _reading(
        "The decimal mark.", kinds.DECIMAL, "reading", ignored=(When.NO_TEXT_NUMBER,))
    sheet: str | None = _reading(
        "The workbook's sheet, by name or number.",
        kinds.SHEET, "reading", ignored=(When.NO_WORKBOOK,))
    # fmt: on

    def given(self) -> list[str]:
        """The fields that ask for something. A switch that is off, as by default, does not."""
        return [
            field
            for field, value in self._asdict().items()
            if value is not None and (value is not False or "on by default" in TABLE[field].roles)
        ]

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
    status_file: str | None = _output("Put the _ORCLP_ line there instead.", kinds.FILE)
    quiet: bool | None = _output("No NOTE lines, and no live progress.", kinds.SWITCH, aliases="-q")
    set: tuple[tuple[str, str], ...] | None = _programs(
        "Set a macro variable. Repeatable.", kinds.ASSIGNMENTS, "program")
    sysparm: str | None = _programs("The value of &SYSPARM.", kinds.TEXT, "program")
    libname: tuple[tuple[str, str], ...] | None = _programs(
        "Point a library at DIR. Repeatable.",
        kinds.ASSIGNMENTS._replace(metavar="REF=DIR"), "program")
    # fmt: on


#: Every entry, by field. The sections recorded them in the order in which the fields stand.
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


PROJECT_TABLES = fields_with("input", "scheduling")
