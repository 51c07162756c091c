"""The `clp` command: arguments in, exit code out."""

import os
import sys
from collections.abc import Sequence

from clp_cli.base.deadline import Deadline, Stopped
from clp_cli.base.errors import ClpError, FileError
from clp_cli.command.cautions import cautions
from clp_cli.command.signals import watching
from clp_cli.command.usage import Given, UsageError, parse
from clp_cli.options import CommandOptions, Options, fields_with
from clp_cli.procedure.context import Context
from clp_cli.procedure.delivery import INPUTS, OUTPUTS, check_output, paths
from clp_cli.procedure.ignored import warn_of_no_step, warn_of_unread
from clp_cli.procedure.run import run_procedure
from clp_cli.procedure.stale import Leftovers
from clp_cli.report.log import Log
from clp_cli.report.status import (
    EXIT_ERROR,
    EXIT_INFEASIBLE,
    EXIT_SIGNAL_BASE,
    EXIT_SOLVED,
    EXIT_USAGE,
    Result,
    failure,
    stopped_early,
)
from clp_cli.report.stdout import StandardOutput, print_text
from clp_cli.tables.write.atomic import OutputClosed, same_file

#: What a shell reports for a program that SIGPIPE ended.
_EXIT_CLOSED_PIPE = EXIT_SIGNAL_BASE + 13
#: Set aside, and never touched, so that there is memory with which to report running out of it.
_RESERVE_BYTES = 1 << 22


def run_command(arguments: Sequence[str], *, own_process: bool = False) -> int:
    """With `own_process`, --maxtime counts from the start of the process."""
    try:
        if own_process and (request := os.environ.get("_CLP_COMPLETE")):
            from clp_cli.command.completion import complete

            return complete(request)
        try:
            given = parse(arguments)
        except UsageError as error:
            return _refuse(str(error), error.given, error.given["others"])
        if isinstance(given, str):
            print_text(given + "\n")
            return 0
        if mistake := _misuse(given):
            return _refuse(mistake, given, list(_files(given).values()))
        return _run(given, own_process)
    except OutputClosed:
        return _EXIT_CLOSED_PIPE
    except FileError as error:
        Log(sys.stderr).error(str(error))
        return EXIT_ERROR


def _is_program(given: Given) -> bool:
    return str(given.get("file", "")).lower().endswith(".sas")


def _misuse(given: Given) -> str | None:
    if not any(field in given for field in ("file", *fields_with("model"))):
        return "Give a model: a FILE (- for standard input), --actdata, or statements."
    if "file" in given and "condata" in given and not _is_program(given):
        return "FILE and --condata both name a Constraint data set. Give one of them."
    if [given.get(field) for field in ("file", *INPUTS)].count("-") > 1:
        return "Only one data set can come from standard input."
    stray = next((field for field in fields_with("program") if field in given), None)
    return f"--{stray} needs a .sas program as FILE." if stray and not _is_program(given) else None


def _options(given: Given) -> Options:
    options = Options(**{field: given[field] for field in Options._fields if field in given})
    if "file" in given and not _is_program(given):
        return options._replace(condata=given["file"])
    return options


def _files(given: Given) -> dict[str, str]:
    files = paths(_options(given), (*INPUTS, *OUTPUTS))
    return files | ({"FILE": given["file"]} if "file" in given else {})


def _refuse(message: str, given: Given, other_files: Sequence[str]) -> int:
    log = Log(sys.stderr)
    log.error(f"{message} See clp --help.")
    status_file = given.get("status_file")
    if status_file and any(same_file(status_file, other) for other in other_files):
        status_file = None
    output = StandardOutput(given.get("format"), status_file, log.errors)
    _report(Result("SYNTAX_ERROR"), Context(log, Deadline(), output))
    return EXIT_USAGE


def _run(given: Given, own_process: bool) -> int:
    own = CommandOptions(*map(given.get, CommandOptions._fields))
    log = Log(sys.stderr, quiet=bool(own.quiet))
    options = _options(given).within_range(log.warning)
    start = Deadline.from_start_up if own_process else Deadline
    deadline = start(options.maxtime, cpu=options.timetype == "cpu")
    context = Context(log, deadline, StandardOutput(own.format, errors=log.errors))
    reserve = bytes(_RESERVE_BYTES)
    with watching(deadline):
        try:
            if status_file := own.status_file:
                check_output("--status-file", status_file, _files(given))
                context.output.status_file = status_file
            for caution in cautions(options, status_file):
                log.warning(caution)
            if _is_program(given):
                return _run_program(given["file"], own, options, context)
            result = run_procedure(options, context)
        except Stopped:
            result = stopped_early(deadline)
        except Exception as error:
            del reserve
            if os.environ.get("CLP_TRACEBACK") == "1":
                sys.excepthook(*sys.exc_info())
            result, message = failure(error)
            log.error(error if isinstance(error, ClpError) else message)
        return _report(result, context)


def _run_program(program: str, own: CommandOptions, options: Options, context: Context) -> int:
    from clp_cli.sas.job import run_job

    for flag, path in paths(options, OUTPUTS).items():
        if same_file(path, program):
            check_output(flag, path, {"FILE": program})
    leftovers, context = Leftovers(options), context._replace(consulted=set())
    code = run_job(
        program,
        options,
        context,
        assignments=dict(own.set or ()),
        sysparm=own.sysparm or "",
        libraries=dict(own.libname or ()),
    )
    is_concluded = context.output.steps and code in (EXIT_SOLVED, EXIT_ERROR, EXIT_INFEASIBLE)
    if context.deadline.expired() and code != EXIT_SOLVED and not is_concluded:
        leftovers.clear(context.deadline)
    elif code != EXIT_ERROR and not context.deadline.expired():
        warn_of_unread(options, context)
        if not context.output.steps:
            warn_of_no_step(options, context)
    return code


def _report(result: Result, context: Context) -> int:
    try:
        context.output.status(result)
    except FileError as error:
        context.log.error(str(error))
        result = Result(error.status)
        context.output.status(result)
    return result.exit_code
