"""Warns of each option that was given, but that the run has no use for."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from clp_cli.base.text import listed
from clp_cli.inputs.model_files import model_file_format
from clp_cli.model import Model
from clp_cli.options import TABLE, Options, ignored_when
from clp_cli.options.entry import When
from clp_cli.procedure.context import Context

if TYPE_CHECKING:
    from clp_cli.model.planning.search_options import SearchOptions


def warn_of_ignored(
    options: Options, context: Context, model: Model, strategy: "SearchOptions | None" = None
) -> None:
    """Only a schedule has a `strategy`."""
    is_schedule, verifies = strategy is not None, options.verify is not None
    if strategy is None:
        compares = options.evalvarsel is not None
        is_steered = bool(options.varselect or options.varassign)
    else:
        compares = bool(strategy.evaluate)
        is_steered = strategy.places_activities or strategy.may_give_up
    holds = {
        When.SCHEDULE: is_schedule,
        When.STANDARD: not is_schedule,
        When.NOSOLVE: options.nosolve,
        When.VERIFY: verifies,
        When.ONLY_VERIFY: verifies and (is_schedule or not options.complete),
        When.NO_VERIFY: not verifies,
        When.COMPARING: compares,
        When.NOT_COMPARING: not compares,
        When.EVALVARSEL: options.evalvarsel is not None,
        When.STEERED: is_steered,
        When.NO_OBJECTIVE: model.objective is None,
        When.NO_CONDATA: options.condata is None or model_file_format(options.condata),
        When.NO_MAXTIME: options.maxtime is None,
        When.NO_CHART: not options.gantt and context.output.format != "table",
        When.FINDALLSOLNS: options.findallsolns,
        When.DPR: options.dpr is not None,
        When.QUIET: context.log.quiet,
    }
    _warn(options, context, [when for when, is_so in holds.items() if is_so])


def warn_of_unread(options: Options, context: Context) -> None:
    """For the options that say how to read a file, once every file has been read."""
    consulted = context.consulted or set()
    holds = {
        When.NO_WORKBOOK: "sheet" not in consulted,
        When.NO_DELIMITED: "delimiter" not in consulted,
        # A reader asks for the decimal mark only on meeting a number that has one.
        When.NO_TEXT_NUMBER: consulted.isdisjoint(("decimal", "delimiter")),
        When.NO_DOUBTFUL_TEXT: "encoding" not in consulted,
    }
    _warn(options, context, [when for when, is_so in holds.items() if is_so])


def warn_of_no_step(options: Options, context: Context) -> None:
    """For a program that came to its end without running the procedure."""
    _warn(options, context, [When.NO_STEP])


def _warn(options: Options, context: Context, circumstances: Iterable[When]) -> None:
    """One line for each circumstance. An option is named under the first that applies to it."""
    given = options.given()
    for when in circumstances:
        fields = [field for field in given if when in ignored_when(field)]
        given = [field for field in given if field not in fields]
        if names := [context.stated.get(field) or _flag(field, options) for field in fields]:
            verb = "has" if len(names) == 1 else "have"
            context.log.warning(f"{listed(names, len(names))} {verb} no effect {when.value}.")


def _flag(field: str, options: Options) -> str:
    opposite = TABLE[field].opposite
    return opposite if opposite and not getattr(options, field) else TABLE[field].flag
