"""`clp_cli.solve`: the command's own procedure, called from Python."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Unpack

from clp_cli.api.arguments import to_options
from clp_cli.api.capture import Capture
from clp_cli.api.keywords import DataSource, SolveOptions
from clp_cli.base.deadline import Deadline
from clp_cli.base.numerals import simplest
from clp_cli.command.cautions import cautions
from clp_cli.procedure.context import Context
from clp_cli.procedure.delivery import check_outputs
from clp_cli.procedure.run import run_procedure
from clp_cli.report.log import Log

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, eq=False)
class Answer:
    """The solution data set, and the terms of the `_ORCLP_` line. An absent term is None."""

    #: A row for each solution; in scheduling mode, the schedule data set.
    solutions: "DataFrame"
    status: str
    solution_status: str | None
    solutions_found: int | None
    objective: int | Fraction | None
    best_bound: int | Fraction | None
    min_makespan: int | None
    solution_time: float | None
    #: What the command would exit with.
    exit_code: int
    #: The text of `_ORCLP_`, and of `_ORCLPEVS_` or `_ORCLPEAS_` if the run set one.
    macro_variables: dict[str, str]
    #: The lines that the command would print on standard error.
    log: tuple[str, ...]
    slacks: "DataFrame | None"
    #: These two are as in the command's JSON output.
    conflict: dict[str, Any] | None
    verification: list[dict[str, Any]] | None


def solve(condata: "DataSource | None" = None, **options: Unpack[SolveOptions]) -> Answer:
    """Solves a model, as the `clp` command does, and prints nothing.

    `condata` is the Constraint data set, as a DataFrame or a path, or else the path of an MPS or
    LP file. Each keyword is a flag of the command, as in
    `solve("plan.csv", maxtime=60, domain=(0, 9), lincon="x + y <= 7")`.

    A model with no solution is an ordinary answer. Bad input raises a `ClpError`.
    """
    lines: list[str] = []
    log = Log(quiet=bool(options.get("quiet")))
    log.redirect = lines.append
    chosen = to_options({"condata": condata, **options}).within_range(log.warning)
    for caution in cautions(chosen):
        log.warning(caution)
    check_outputs(chosen)
    capture = Capture()
    deadline = Deadline(chosen.maxtime, cpu=chosen.timetype == "cpu")
    result = run_procedure(capture.redirected(chosen), Context(log, deadline, capture))
    details: dict[str, Any] = dict(result.details)
    return Answer(
        solutions=capture.solutions(),
        status=result.status,
        solution_status=result.solution_status,
        solutions_found=result.solutions_found,
        objective=None if result.objective is None else simplest(result.objective),
        best_bound=None if result.best_bound is None else simplest(result.best_bound),
        min_makespan=result.min_makespan,
        solution_time=result.solution_time,
        exit_code=result.exit_code,
        macro_variables={**dict(result.macro_variables), "_ORCLP_": result.text()},
        log=tuple(lines),
        slacks=capture.slacks(),
        conflict=details.get("conflict"),
        verification=details.get("verification"),
    )
