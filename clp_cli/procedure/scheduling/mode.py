"""Loads a project, and sees its schedules through the check to the data sets and the chart."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING

from clp_cli.base.errors import DataError, SemanticError
from clp_cli.base.numerals import format_number
from clp_cli.base.text import counted
from clp_cli.inputs.scheduling.assembly import ProjectInput, read_project
from clp_cli.model import Number, Values
from clp_cli.model.planning.compile import CompiledProject
from clp_cli.model.planning.schedule import Schedule, makespan
from clp_cli.model.planning.search_options import SearchOptions
from clp_cli.options import Input, Options
from clp_cli.procedure.context import Context
from clp_cli.procedure.evaluation import Evaluation
from clp_cli.procedure.ignored import warn_of_ignored
from clp_cli.procedure.problem import Dataset, Problem
from clp_cli.report.scheduling.datasets import ScheduleTable
from clp_cli.report.status import Result
from clp_cli.solver.interface import Monitor, Outcome, Settings
from clp_cli.tables.sink import Records
from clp_cli.tables.table import Cell, ReadOptions, Table

if TYPE_CHECKING:
    from clp_cli.inputs.solutions import Candidate, PartialValues
    from clp_cli.inputs.statements.source import Statement


def load_project(options: Options, statements: Sequence["Statement"], context: Context) -> Problem:
    if options.condata is not None:
        raise SemanticError(
            "A Constraint data set cannot be mixed with scheduling. An Activity data set goes "
            "after --actdata (ACTDATA=)."
        )
    if options.evalvarsel is not None:
        raise SemanticError("EVALVARSEL is for standard mode; use `schedule evalactsel;`.")
    read = context.deadline.wait_for(
        partial(read_project, options, statements, context.read_options(options))
    )
    project = read.project
    context.log.note(
        f"The project has {len(project.activities):,} "
        f"{'activity' if len(project.activities) == 1 else 'activities'}, "
        f"{counted(len(project.links), 'precedence')} and "
        f"{counted(len(project.resources), 'resource')}."
    )
    if project.clock:
        context.log.note(f"Times are counted in {project.clock.interval}s from {project.when(0)}.")
    problem = _SchedulingProblem(read, options, context)
    warn_of_ignored(options, context, problem.model, read.strategy)
    return problem


def project_settings(
    settings: Settings, layout: CompiledProject, options: SearchOptions
) -> Settings:
    """The options of standard mode have no effect on a project."""
    lists = settings.max_solutions != 1
    return settings._replace(
        schedule=options,
        identity=layout.identity if lists and layout.may_repeat else None,
        tolerance=0,
        variable_selection=None,
        value_selection=None,
    )


class _Written:
    """Makes records of the schedules that are written, and notes what the run's end needs."""

    def __init__(self, layout: CompiledProject, options: Options) -> None:
        self._layout = layout
        #: The best schedule, after its objective value and its makespan.
        self.best: tuple[Number, int, Schedule] | None = None
        self.overruns = None
        if options.caldata is not None:
            from clp_cli.inputs.scheduling.shifts import Overruns

            self.overruns = Overruns(layout.project)

    def records(self, table: ScheduleTable, batch: Sequence[Values], first: int) -> Records:
        records: list[Sequence[Cell]] = []
        project, objective = self._layout.project, self._layout.model.objective
        for number, values in enumerate(batch, first):
            schedule = self._layout.schedule(values)
            length = makespan(project, schedule)
            if project.clock and not project.clock.has_date(length):
                raise DataError(
                    "The schedule runs past the year 9999. Check that every duration is counted in "
                    f"{project.clock.interval}s."
                )
            records += table.records(number, schedule)
            if self.overruns:
                self.overruns.watch(schedule, length)
            worth = objective.value(values) if objective else 0, length
            if self.best is None or worth < self.best[:2]:
                self.best = (*worth, schedule)
        return records


class _SchedulingProblem(Problem):
    def __init__(self, read: ProjectInput, options: Options, context: Context) -> None:
        self._project, self._strategy = read.project, read.strategy
        self._layout = context.deadline.wait_for(
            partial(CompiledProject, read.project, read.strategy.criterion)
        )
        self._options = options
        self._context = context
        self._has_given_up = False
        self._evaluation = Evaluation("ACTSEL", options, context.deadline, context.log)
        self._written = written = _Written(self._layout, options)
        fields = ("schedule", "schedtime", "schedres")
        wanted = [(it, getattr(options, it)) for it in fields if getattr(options, it) is not None]
        if options.out is not None or not wanted:
            wanted.append(("schedule", options.out))
        datasets = []
        for option, destination in wanted:
            table = ScheduleTable(read.project, option, read.columns, read.strategy.criterion)
            datasets.append(Dataset(destination, table.columns, partial(written.records, table)))
        super().__init__(self._layout.model, datasets)

    def solve(self, settings: Settings, monitor: Monitor) -> Outcome:
        settings = project_settings(settings, self._layout, self._strategy)
        if self._strategy.evaluate:
            from clp_cli.procedure.scheduling.evaluation import try_selections

            return try_selections(self.model, settings, monitor, self._evaluation)
        outcome = super().solve(settings, monitor)
        if outcome.has_given_up:
            self._has_given_up = True
            monitor.note("The search gave up. Without DM=, DPR= and RESTARTS= it is complete.")
        return outcome

    def read_solutions(
        self, source: Input, options: ReadOptions, completes: bool
    ) -> Sequence["Candidate"]:
        """A schedule's data set has no helper columns to leave out."""
        from clp_cli.inputs.scheduling.solutions import read_schedules

        return read_schedules(source, self._layout, options)

    def read_starts(self, table: Table, options: ReadOptions) -> Iterable["PartialValues"]:
        from clp_cli.inputs.scheduling.solutions import read_partial_schedules

        if self._strategy.evaluate:
            raise SemanticError("--start cannot go with EVALACTSEL. Leave one of them out.")
        return map(self._with_objective, read_partial_schedules(table, self._layout, options))

    def _with_objective(self, row: "PartialValues") -> "PartialValues":
        """The starts and the modes settle the objective, even if the resources are not given."""
        layout, objective = self._layout, self.model.objective
        timing = chain(range(len(self._project.activities)), *layout.mode_selectors)
        if objective is None or None not in row or any(row[at] is None for at in timing):
            return row
        first_choices = [1 if value is None else value for value in row]
        values, filled = layout.values(layout.schedule(first_choices)), list(row)
        for variable in objective.variables:
            filled[variable] = values[variable]
        return filled

    def conclude(self, result: Result) -> Result:
        best = self._written.best
        result = result._replace(min_makespan=best[1] if best else None)
        if self._strategy.evaluate:
            result = self._evaluation.conclude(result)
        elif self._has_given_up:
            result = result._replace(solution_status="RESTART_LIMIT_REACHED")
        if self._written.overruns:
            self._written.overruns.report(self._context.log.warning)
        output = self._context.output
        if best and output.format == "table" and not result.signal:
            from clp_cli.report.scheduling.chart import lay_out
            from clp_cli.report.scheduling.gantt_terminal import print_bars

            by = self._options.gantt_by or "activity"
            print_bars(output.console(), lay_out(self._project, best[2], by))
        if self._options.gantt:
            self._write_chart(self._options.gantt, result)
        return result

    def _write_chart(self, path: str, result: Result) -> None:
        """Without a schedule the file says so, and never keeps an older chart."""
        from clp_cli.report.scheduling.chart import lay_out
        from clp_cli.report.scheduling.gantt_svg import draw
        from clp_cli.tables.write.atomic import write_text

        chart, title = None, f"No schedule: {result.solution_status}"
        if self._written.best:
            value, length, schedule = self._written.best
            by = self._options.gantt_by or ("resource" if self._project.resources else "activity")
            chart = lay_out(self._project, schedule, by)
            worth, proof = f"makespan {length}", ", proven shortest"
            if self._strategy.criterion == "tardiness":
                worth, proof = f"weighted tardiness {format_number(value)}", ", proven least"
            title = f"Schedule by {by}: {worth}"
            title += proof if result.solution_status == "OPTIMAL" else ""
        write_text(path, draw(chart, title))
