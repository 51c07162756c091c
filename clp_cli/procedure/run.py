"""One PROC CLP run: load, solve, check, write. The command, programs and Python share it."""

import gc
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, cast

from clp_cli.base.deadline import Stopped
from clp_cli.base.errors import ClpError
from clp_cli.base.numerals import format_number
from clp_cli.base.text import counted
from clp_cli.inputs.bulk import uncollected
from clp_cli.inputs.condata import ID, RHS, TYPE
from clp_cli.model import Model, Values
from clp_cli.options import Options
from clp_cli.procedure.context import Context
from clp_cli.procedure.delivery import check_outputs, finish_all, open_sink, rewrites_start
from clp_cli.procedure.ignored import warn_of_unread
from clp_cli.procedure.loading import load_standard
from clp_cli.procedure.monitor import RunMonitor
from clp_cli.procedure.problem import Dataset, Problem, SolverFault, Start
from clp_cli.procedure.rounded_rows import note_rounded_rows
from clp_cli.procedure.stale import Leftovers, answer_sets
from clp_cli.report.progress import gap_text
from clp_cli.report.status import Result
from clp_cli.solver.interface import Monitor, Outcome, Settings, Verdict
from clp_cli.tables.sink import Sink
from clp_cli.tables.table import Column
from clp_cli.tables.write.atomic import OutputClosed

if TYPE_CHECKING:
    from clp_cli.inputs.statements.source import Statement
    from clp_cli.procedure.shared_start import SharedStart

_SOLUTION_STATUS = {
    Verdict.OPTIMAL: "OPTIMAL",
    Verdict.ENOUGH: "SOLN_LIMIT_REACHED",
    Verdict.EXHAUSTED: "ALL_SOLUTIONS",
    Verdict.INFEASIBLE: "INFEASIBLE",
    Verdict.STOPPED: "TIME_LIMIT_REACHED",
}
_EARLY_ENDS = {
    "TIME_LIMIT_REACHED": "The time limit was reached",
    "ABORT": "The run was interrupted",
}


def run_procedure(
    options: Options, context: Context, statements: Sequence["Statement"] = ()
) -> Result:
    """Writes the data sets and returns the status, which the caller prints. Raises `ClpError`."""
    started = time.monotonic()
    outer = context.deadline
    deadline = outer.within(options.maxtime, cpu=options.timetype == "cpu")
    is_in_program = context.consulted is not None
    consulted = context.consulted if is_in_program else set()
    context = context._replace(deadline=deadline, consulted=consulted)
    monitor = RunMonitor(context, bool(options.showprogress))
    header: list[str] = []
    start = None
    # Even a run that is already out of time writes its data sets, so this is never skipped.
    check_outputs(options)
    leftovers, was_stopped = Leftovers(options), False
    shared = None
    if rewrites_start(options):
        from clp_cli.procedure.shared_start import SharedStart

        shared = SharedStart(options, context)
    if options.maxtime and options.timetype == "cpu" and (options.nthreads or 1) > 1:
        context.log.note(
            f"Each of the {options.nthreads} workers may use the whole CPU time limit."
        )
    try:
        deadline.poll()
        problem, start = _load(options, context, statements, monitor, header, shared)
        if options.has_any("answer"):
            from clp_cli.procedure.answers.dispatch import with_answer_options

            problem = with_answer_options(problem, options, context, outer)
        if not is_in_program:
            warn_of_unread(options, context)
    except Stopped:
        was_stopped = True
        if start is None or not start.holds or options.nosolve:
            problem, start = _Unread(options, list(header)), None
        else:
            context.log.warning("The run was stopped before the model was exported.")
            problem = with_answer_options(problem, options._replace(export=None), context, outer)
    start = None if options.nosolve else start
    result = problem.conclude(_solve(problem, options, context, monitor, start, shared))
    if was_stopped:
        leftovers.clear(deadline)
    _summarise(result, options, context)
    note_rounded_rows(problem.model, result, context.log)
    return result._replace(solution_time=time.monotonic() - started)


def _load(
    options: Options,
    context: Context,
    statements: Sequence["Statement"],
    monitor: Monitor,
    header: list[str],
    shared: "SharedStart | None",
) -> tuple[Problem, Start | None]:
    """Puts CONDATA's column names in `header` as soon as they are known."""
    if options.var or options.lincon or options.statements:
        from clp_cli.inputs.statements.reader import command_line_statements

        texts = (options.var or (), options.lincon or (), options.statements or ())
        statements = [*statements, *command_line_statements(*texts, context.deadline.poll)]
    is_scheduling = _is_scheduling(options, statements)
    inputs = options._replace(schedule=None, schedtime=None, schedres=None)
    # Where only the outputs speak of scheduling, OUT= wins, as it does in SAS.
    if is_scheduling and options.out is not None and not _is_scheduling(inputs, statements):
        context.log.warning("OUT= selects standard mode, so the schedule outputs are ignored.")
        is_scheduling = False
    table = None
    if options.start is not None:
        from clp_cli.procedure.start import choose_start, read_start_table

        table = read_start_table(options.start, options, context, is_schedule=is_scheduling)
    if is_scheduling:
        from clp_cli.procedure.scheduling.mode import load_project

        problem = load_project(options, statements, context)
    else:
        with uncollected():
            problem = load_standard(options, statements, context, monitor, header)
    if shared:
        shared.attach(problem, is_schedule=is_scheduling)
    return problem, None if table is None else choose_start(problem, table, context)


def _is_scheduling(options: Options, statements: Sequence["Statement"]) -> bool:
    if options.has_any("scheduling"):
        return True
    if not statements:
        return False
    from clp_cli.inputs.statements.keywords import SCHEDULING

    return any(statement.keyword in SCHEDULING for statement in statements)


class _Unread(Problem):
    """A run that was stopped while loading. It still replaces older answers with empty ones."""

    def __init__(self, options: Options, header: Sequence[str]) -> None:
        columns = [Column(name) for name in header if name.upper() not in ("", TYPE, RHS, ID)]
        datasets = [
            Dataset(getattr(options, name), columns if name == "out" else ())
            for name in answer_sets(options)
            if name == "out" or getattr(options, name)
        ]
        super().__init__(Model((), ()), datasets)

    def solve(self, settings: Settings, monitor: Monitor) -> Outcome:
        return Outcome(Verdict.STOPPED)


def _solve(
    problem: Problem,
    options: Options,
    context: Context,
    monitor: RunMonitor,
    start: Start | None,
    shared: "SharedStart | None",
) -> Result:
    sinks: list[Sink] = []
    try:
        for dataset in problem.datasets:
            sinks.append(open_sink(dataset.destination, context.output))
            sinks[-1].start(dataset.columns)
        monitor.attach(problem, sinks)
        settings = _settings(options, problem)
        outcome = _search(problem, settings, monitor, start)
        if shared is None:
            failure = finish_all(sinks)
        else:
            with shared.locked():
                outcome = shared.settle(problem, sinks, monitor, outcome, settings.tolerance)
                failure = finish_all(sinks)
        if failure or isinstance(outcome, Exception):
            _draw_despite_failure(problem, options)
        if failure:
            raise failure
    except BaseException:
        for sink in sinks:
            with suppress(ClpError):
                sink.discard()
        raise
    if isinstance(outcome, Exception):
        value = monitor.objective
        found = counted(monitor.count, "solution")
        worth = "" if value is None else f", with the objective {format_number(value)}"
        context.log.warning(
            f"The search failed after it had found {found}{worth}, which is not lost."
        )
        raise outcome
    signal = context.deadline.signal if outcome.verdict is Verdict.STOPPED else 0
    return Result(
        solution_status="ABORT" if signal else _SOLUTION_STATUS[outcome.verdict],
        solutions_found=None if outcome.verdict is Verdict.INFEASIBLE else monitor.count,
        objective=monitor.objective,
        best_bound=outcome.best_bound if outcome.verdict is Verdict.STOPPED else None,
        signal=signal,
    )


def _search(
    problem: Problem, settings: Settings, monitor: RunMonitor, start: Start | None
) -> Outcome | Exception:
    """However the search ends, what it has found is written, unless the input was at fault."""
    try:
        settings = settings._replace(start=start.values if start else None)
        if start is None or not start.holds:
            return problem.solve(settings, monitor)
        return _improve(problem, settings, monitor, cast(Values, start.values))
    except Stopped:
        monitor.salvage()
        return Outcome(Verdict.STOPPED)
    except Exception as error:
        if isinstance(error, ClpError | OutputClosed) and not isinstance(error, SolverFault):
            raise
        _release_frames(error)
        monitor.salvage()
        if not monitor.count:
            raise
        return error
    finally:
        monitor.progress.close()


def _improve(problem: Problem, settings: Settings, monitor: RunMonitor, start: Values) -> Outcome:
    """Solves from a start that holds. Whatever the solver does, the run ends with no less."""
    monitor.begin_with(start)
    if problem.model.objective is None and settings.max_solutions == 1:
        outcome = Outcome(Verdict.ENOUGH)
    else:
        outcome = problem.solve(settings, monitor)
    is_proof = outcome.verdict is not Verdict.STOPPED
    if outcome.verdict is Verdict.INFEASIBLE or (is_proof and monitor.lag > settings.tolerance):
        raise SolverFault.refuted_by("The start")
    monitor.salvage()
    return outcome


def _release_frames(error: BaseException | None) -> None:
    """A traceback holds the whole search, whose memory may be needed to write the solution."""
    while error is not None:
        entry = error.__traceback__
        while entry is not None:
            with suppress(RuntimeError):
                entry.tb_frame.clear()
            entry = entry.tb_next
        error = error.__context__
    gc.collect()


def _settings(options: Options, problem: Problem) -> Settings:
    given = {
        "preprocess": options.preprocess,
        "variable_selection": options.varselect,
        "value_selection": options.varassign,
        "tolerance": problem.tolerance if options.obj_tol is None else options.obj_tol,
        "seed": options.seed,
        "threads": options.nthreads,
    }
    settings = Settings(max_solutions=None if options.findallsolns else options.maxsolns or 1)
    chosen: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    return settings._replace(**chosen)


def _draw_despite_failure(problem: Problem, options: Options) -> None:
    """The data sets have been replaced, so an older chart must not stay beside them."""
    if options.gantt:
        with suppress(ClpError):
            problem.conclude(Result(solution_status="ERROR"))


def _summarise(result: Result, options: Options, context: Context) -> None:
    if result.solution_status == "INFEASIBLE":
        hint = "" if options.explain else " --explain lists constraints that conflict."
        context.log.note(f"The model has no solution.{hint}")
    elif result.solution_status in _EARLY_ENDS:
        summary = _EARLY_ENDS[result.solution_status]
        if not result.solutions_found:
            summary += " before a solution was found"
        elif result.objective is not None and result.best_bound is not None:
            summary += f" with a gap of {gap_text(result.objective, result.best_bound)}"
        context.log.note(f"{summary}.")
