"""--start: picks the earlier solution to begin from, and says what it is worth."""

import os
from collections.abc import Callable
from functools import partial
from typing import cast

from clp_cli.base.deadline import Deadline
from clp_cli.base.errors import SemanticError
from clp_cli.base.numerals import format_number
from clp_cli.base.text import counted, listed, printable
from clp_cli.inputs.solutions import SCHEDULE_TEXT, PartialValues, read_solution_table
from clp_cli.model import Model, Values, Variable
from clp_cli.model.check import each_violation
from clp_cli.options import Input, Options
from clp_cli.procedure.context import Context
from clp_cli.procedure.delivery import rewrites_start
from clp_cli.procedure.problem import Problem, Start
from clp_cli.tables.table import EmptyTable, Table

#: How long the check of a start may go on once the run must end, so that it can be the answer.
_GRACE_SECONDS = 0.1


def read_start_table(
    source: Input, options: Options, context: Context, *, is_schedule: bool
) -> Table | None:
    """It is read before the model, so that a run which has a model has its start too."""
    if options.verify is not None or options.evalvarsel is not None:
        other = "--verify" if options.verify is not None else "EVALVARSEL"
        raise SemanticError(f"--start cannot go with {other}. Leave one of them out.")
    name = printable(source) if isinstance(source, str) else source.name
    is_rewritten = rewrites_start(options)
    if is_rewritten and not os.path.exists(str(source)):
        context.log.note(f"{name} does not exist yet, so the search begins without a start.")
        return None
    table = read_earlier(source, context, is_schedule=is_schedule)
    if table is None:
        # An empty file is normal where each run starts from the last one's output.
        say = context.log.note if is_rewritten else context.log.warning
        say(f"{name} has no rows, so the search begins without a start.")
    return table


def read_earlier(source: Input, context: Context, *, is_schedule: bool) -> Table | None:
    """A solution or schedule data set, or None if it has no rows."""
    # The flags for reading describe the model's own file, and not one that clp wrote.
    reading = context.read_options(Options())
    text_columns = SCHEDULE_TEXT if is_schedule else frozenset()
    try:
        table = context.deadline.wait_for(
            partial(read_solution_table, source, reading._replace(text_columns=text_columns))
        )
    except EmptyTable:
        return None
    return table if table.rows else None


def choose_start(problem: Problem, table: Table, context: Context) -> Start | None:
    """The best row that holds, or else the first. Raises `Stopped` if there is no time to tell."""
    poll = _lenient_poll(context.deadline)
    reading = context.read_options(Options())._replace(poll=poll)
    model, rows, first = problem.model, [], None
    for row in problem.read_starts(table, reading):
        first = row if first is None else first
        if None not in row:
            rows.append(cast(Values, row))
        if context.deadline.expired():
            break
    if objective := model.objective:
        rows.sort(key=objective.value, reverse=objective.maximize)
    for values in rows:
        if next(each_violation(model, values, poll), None) is None:
            worth = objective and f", with the objective {format_number(objective.value(values))}"
            context.log.note(f"The start from {table.name} holds{worth or ''}.")
            return Start(values, holds=True)
        if context.deadline.expired():
            break
    if first is None or all(value is None for value in first):
        context.log.warning(
            f"{table.name} has a value for nothing in the model, so the search begins without a "
            "start."
        )
        return None
    why = _shortcoming(model, first, poll)
    context.log.note(f"The start from {table.name} {why}, so it only guides the search.")
    return Start(first, holds=False)


def _lenient_poll(deadline: Deadline) -> Callable[[], None]:
    grace: list[Deadline] = []

    def poll() -> None:
        if grace:
            grace[0].poll()
        elif deadline.expired():
            grace.append(Deadline(_GRACE_SECONDS))

    return poll


def _shortcoming(model: Model, row: PartialValues, poll: Callable[[], None]) -> str:
    lacking = [it.name for it, value in zip(model.variables, row, strict=True) if value is None]
    if lacking:
        count = counted(len(model.variables), "variable")
        return f"is partial: it lacks {len(lacking):,} of {count} ({listed(lacking, 4)})"
    names = []
    for part in each_violation(model, cast(Values, row), poll):
        if isinstance(part, Variable):
            names.append(f"the bounds of {part.name}")
        else:
            names += [str(it.origin) for it in part.broken_parts(cast(Values, row))]
    return f"breaks {listed(names, 4)}" if names else "could not be checked in time"
