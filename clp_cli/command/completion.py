"""Answers a shell that asks, through click's protocol, how a command line may go on."""

import sys

from click.shell_completion import get_completion_class, shell_complete

from clp_cli.command.usage import make_command
from clp_cli.report.log import Log
from clp_cli.report.status import EXIT_USAGE


def complete(request: str) -> int:
    """`bash_source` prints the script for bash, which in turn asks `bash_complete`."""
    shell, _, action = request.partition("_")
    if get_completion_class(shell) is None or action not in ("source", "complete"):
        Log(sys.stderr).error("Set _CLP_COMPLETE to bash_source, zsh_source or fish_source.")
        return EXIT_USAGE
    return shell_complete(make_command(), {}, "clp", "_CLP_COMPLETE", request)
