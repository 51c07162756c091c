"""Answers a shell that asks, through click's protocol, how a command line may go on."""

import sys

import click
from click.shell_completion import get_completion_class, shell_complete

from clp_cli.command.flags import FLAGS
from clp_cli.command.usage import make_command
from clp_cli.report.log import Log
from clp_cli.report.status import EXIT_USAGE
from clp_cli.solver.interface import VARIABLE_SELECTIONS


def complete(request: str) -> int:
    """`bash_source` prints the script for bash, which in turn asks `bash_complete`."""
    shell, _, action = request.partition("_")
    if get_completion_class(shell) is None or action not in ("source", "complete"):
        Log(sys.stderr).error("Set _CLP_COMPLETE to bash_source, zsh_source or fish_source.")
        return EXIT_USAGE
    command = make_command()
    metavars = {"file": "FILE"} | {flag.field: flag.metavar for flag in FLAGS}
    for parameter in command.params:
        if metavar := metavars.get(parameter.name or ""):
            parameter.type = _offered(metavar)
    return shell_complete(command, {}, "clp", "_CLP_COMPLETE", request)


def _offered(metavar: str) -> click.ParamType:  # type: ignore[type-arg,unused-ignore]
    if metavar == "FILE":
        return click.Path()
    if metavar == "RULE":
        return click.Choice(VARIABLE_SELECTIONS)
    return click.Choice(metavar.split("|")) if "|" in metavar else click.STRING
