"""Every flag of the command, in the order of its help."""

from collections.abc import Callable
from typing import NamedTuple

from clp_cli.command import values
from clp_cli.options import INTERVALS
from clp_cli.solver.interface import VALUE_SELECTIONS, VARIABLE_SELECTIONS


class Flag(NamedTuple):
    #: Its name and aliases, with blanks between. The first long one, in snake case, is its field.
    names: str
    #: What the help calls its value. A flag without one is a switch.
    metavar: str
    help: str
    convert: Callable[[str], object] = str
    repeatable: bool = False
    #: The names that turn a switch off.
    opposites: str = ""

    @property
    def field(self) -> str:
        """Its name in `Options`, if it is an option of the procedure."""
        name = next(name for name in self.names.split() if name.startswith("--"))
        return name[2:].replace("-", "_")

    @property
    def spellings(self) -> list[str]:
        return f"{self.names} {self.opposites}".split()


SECTIONS: dict[str, list[Flag]] = {
    "Model": [
        Flag(
            "--condata --data",
            "FILE",
            "The Constraint data set, MPS or LP file, if FILE is not.",
            values.path,
        ),
        Flag(
            "--domain --dom",
            "LB,UB",
            "Domain of a variable with no bounds of its own.  [default: 0,inf]",
            values.domain,
        ),
        Flag(
            "--usecondatavars",
            "0|1",
            "1: every numeric column is a variable. 0: only those that a VARIABLE statement "
            "names.  [default: 1]",
            values.switch,
        ),
        Flag("--var", "TEXT", "The body of a VARIABLE statement. Repeatable.", repeatable=True),
        Flag("--lincon", "TEXT", "The body of a LINCON statement. Repeatable.", repeatable=True),
        Flag("-e --statements", "TEXT", "Any PROC CLP statements. Repeatable.", repeatable=True),
        Flag("--obj-lb", "NUMBER", "Least objective value that counts.", values.bound),
        Flag("--obj-ub", "NUMBER", "Greatest objective value that counts.", values.bound),
        Flag(
            "--obj-tol",
            "NUMBER",
            "How near the proven bound an optimum must be.  [default: 1e-6]",
            values.at_least_zero,
        ),
    ],
    "Search": [
        Flag("--maxtime", "SECONDS", "Stop then, and write the best so far.", values.seconds),
        Flag(
            "--timetype",
            "real|cpu",
            "The clock of --maxtime.  [default: real]",
            values.keyword("real", "cpu"),
        ),
        Flag(
            "--start",
            "FILE",
            "Begin from the solution in FILE, which --out may then replace.",
            values.path,
        ),
        Flag("--maxsolns --solns", "N", "Find up to N solutions.  [default: 1]", values.integer(1)),
        Flag(
            "--findallsolns --allsolns --findall --fas",
            "",
            "Find all solutions; with an objective, all optimal ones.",
        ),
        Flag(
            "--varselect",
            "RULE",
            f"Branch on variables by this rule: {', '.join(VARIABLE_SELECTIONS)}.",
            values.keyword(*VARIABLE_SELECTIONS),
        ),
        Flag("--varassign", "min|max", "Try this value first.", values.keyword(*VALUE_SELECTIONS)),
        Flag(
            "--preprocess",
            "",
            "Simplify the model before the search.  [default: on]",
            opposites="--nopreprocess",
        ),
        Flag(
            "--evalvarsel",
            "RULES",
            "Try every --varselect rule, or with =fifo,minr only those, and compare them.",
            values.strategies,
        ),
        Flag("--decrmaxtime", "", "Give each rule only the time of the quickest so far."),
        Flag("--nthreads", "N", "Search with N workers.  [default: 1]", values.integer(1, 256)),
        Flag("--seed", "N", "Seed of the solver's random choices.", values.integer(0)),
    ],
    "Output": [
        Flag(
            "--out",
            "FILE",
            "Write the solutions there: .csv, .tsv, .sas7bdat, .xpt, .xlsx or .json.",
            values.path,
        ),
        Flag(
            "--format",
            "csv|table|json",
            "Form of standard output.  [default: table on a terminal, else csv]",
            values.keyword("csv", "table", "json"),
        ),
        Flag("--status-file", "FILE", "Put the _ORCLP_ line there instead.", values.path),
        Flag("--showprogress", "", "Log each probe of the objective and each solution."),
        Flag("-q --quiet", "", "No NOTE lines, and no live progress."),
    ],
    "Acting on the answer": [
        Flag("--explain", "", "If there is no solution, list constraints that conflict."),
        Flag("--verify", "FILE", "Solve nothing: check the solutions in FILE.", values.path),
        Flag("--complete", "", "With --verify, solve for the variables that FILE leaves out."),
        Flag("--slacks", "FILE", "Write each linear row's activity and slack.", values.path),
        Flag("--export", "FILE", "Write the model as .mps or .lp.", values.model_file),
        Flag("--nosolve", "", "Stop once the model is read, and exported if asked."),
    ],
    "Scheduling": [
        Flag("--actdata --activity", "FILE", "The Activity data set.", values.path),
        Flag("--resdata --resin", "FILE", "The Resource data set.", values.path),
        Flag("--caldata", "FILE", "Time off, and other changes of capacity.", values.path),
        Flag("--setupdata", "FILE", "Changeovers between families of activities.", values.path),
        Flag("--min-makespan", "", "Find the shortest schedule."),
        Flag("--min-tardiness", "", "Find the least weighted sum of time past due."),
        Flag("--start-date", "DATE", "The date of time 0. Times are then dates.", values.date),
        Flag(
            "--interval",
            "UNIT",
            f"With --start-date, the unit of time: {', '.join(INTERVALS)}.  [default: day]",
            values.keyword(*INTERVALS),
        ),
        Flag(
            "--schedule --schedout --scheddata", "FILE", "Write times and resources.", values.path
        ),
        Flag("--schedtime", "FILE", "Write the times alone.", values.path),
        Flag("--schedres", "FILE", "Write the resource assignments alone.", values.path),
        Flag("--gantt", "FILE", "Draw the schedule as an .svg chart.", values.chart_file),
        Flag(
            "--gantt-by",
            "resource|activity",
            "What each line of the chart shows.",
            values.keyword("resource", "activity"),
        ),
        Flag("--dm --dem", "NUMBER", "Dead ends before a restart, per activity.", values.positive),
        Flag("--dpr", "N", "Dead ends before a restart.", values.integer(1)),
        Flag("--restarts", "N", "Restarts before giving up.", values.integer(0)),
    ],
    "SAS programs": [
        Flag("--set", "NAME=VALUE", "Set a macro variable. Repeatable.", values.assignment, True),
        Flag("--sysparm", "TEXT", "The value of &SYSPARM."),
        Flag(
            "--libname", "REF=DIR", "Point a library at DIR. Repeatable.", values.assignment, True
        ),
    ],
    "Reading files": [
        Flag("--encoding", "NAME", "Encoding of text that is not UTF-8.", values.encoding),
        Flag("--delimiter", "MARK", "What stands between cells.", values.delimiter),
        Flag("--decimal", "point|comma", "The decimal mark.", values.decimal),
        Flag("--sheet", "NAME", "The workbook's sheet, by name or number."),
    ],
}

FLAGS = [flag for section in SECTIONS.values() for flag in section]

#: What a flag means when it is given without `=VALUE`, so that it never takes FILE for its value.
BARE_FORMS = {"--evalvarsel": "--evalvarsel=all"}
