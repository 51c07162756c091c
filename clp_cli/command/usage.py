"""The command line as click sees it: help, version, and the message for each mistake."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

import click
from click.core import ParameterSource

from clp_cli.command.version import version
from clp_cli.options import TABLE, kinds
from clp_cli.options.entry import Option

#: The value of each flag that was given, by field, and FILE under "file".
Given = dict[str, Any]

_FORMS = {flag: option.kind.form for option in TABLE.values() for flag in option.spellings}
_ABOUT = """\
Solves integer constraint and scheduling models written for SAS's PROC CLP.

FILE is a Constraint data set (CSV, SAS7BDAT, XPT, XLSX or JSON), - for one on standard input, an
.mps or .lp file, or a .sas program. Standard output gets the solutions and then the _ORCLP_ status
line; the log goes to standard error.
"""
_EXAMPLES = """\
clp plan.csv --maxtime 60
clp plan.sas7bdat --lincon 'chairs >= 4*tables' --out best.xlsx
clp --var '(x y)=[0,9]' --lincon 'x + 2*y = 7' --findallsolns
clp --actdata tasks.csv --min-makespan --gantt plan.svg
clp model.mps.gz --start best.csv --out best.csv --maxtime 3600
clp job.sas"""
_EXIT_CODES = [
    ("0", "A solution was written; the status line says if it is proven best."),
    ("1", "An error."),
    ("2", "Wrong use of the command line."),
    ("3", "There is no solution."),
    ("4", "A limit was reached before any solution."),
    ("130, 143", "Stopped by SIGINT or SIGTERM."),
]


class UsageError(Exception):
    def __init__(self, message: str, given: Given) -> None:
        super().__init__(message)
        #: Whatever could be made out of the flags.
        self.given = given


class _Converted(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    name = "value"

    def __init__(self, kind: kinds.Kind[object]) -> None:
        self._kind = kind

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._kind.convert(value)
        except ValueError as error:
            self.fail(str(error), param, ctx)

    def shell_complete(self, ctx: click.Context, param: click.Parameter, incomplete: str) -> Any:
        offered = click.Path() if self._kind.metavar == "FILE" else click.Choice(self._kind.choices)
        return offered.shell_complete(ctx, param, incomplete)


class _Command(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title in dict.fromkeys(option.section for option in TABLE.values()):
            rows = [(_synopsis(it), it.help) for it in TABLE.values() if it.section == title]
            with formatter.section(title):
                formatter.write_dl(rows, col_max=24)
        with formatter.section("About"):
            formatter.write_dl(
                [("--version", "Show the version and the engine."), ("-h, --help", "Show this.")]
            )

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Examples"):
            formatter.write("".join(f"  {line}\n" for line in _EXAMPLES.split("\n")))
        with formatter.section("Exit codes"):
            formatter.write_dl(_EXIT_CODES)


def parse(arguments: Sequence[str]) -> Given | str:
    """What was given; or the text to print instead of running. Raises `UsageError`."""
    command = make_command()
    try:
        context = command.make_context("clp", list(_spelt_out(arguments)))
    except click.UsageError as error:
        message = error.format_message().rstrip()
        if isinstance(error, click.NoSuchOption):
            meant = kinds.misspelt(error.option_name, error.possibilities or ())
            message = error.message.rstrip(".") + (f". Did you mean {meant}?" if meant else "")
        message += "" if message.endswith((".", "?", "?)")) else "."
        raise UsageError(message, _salvage(arguments)) from None
    given = {
        field: value
        for field, value in context.params.items()
        if context.get_parameter_source(field) is ParameterSource.COMMANDLINE
    }
    if given.get("help"):
        return context.get_help()
    return version() if given.get("version") else given


def _spelt_out(arguments: Sequence[str]) -> Iterator[str]:
    """Adds `=all` to a bare --evalvarsel, so that click never takes FILE for its value."""
    rest = iter(arguments)
    for argument in rest:
        form = _FORMS.get(argument.lower(), "switch")
        yield f"{argument}=all" if form == "rules" else argument
        if argument == "--" or form not in ("switch", "rules"):
            yield from islice(rest, None if argument == "--" else 1)


def make_command() -> click.Command:
    parameters: list[click.Parameter] = [
        click.Argument(["file"], required=False, type=_Converted(kinds.SOURCE)),
        click.Option(["--version"], is_flag=True),
        click.Option(["-h", "--help"], is_flag=True),
        *map(_option, TABLE.values()),
    ]
    settings = {"token_normalize_func": str.lower, "max_content_width": 100}
    return _Command("clp", settings, params=parameters, help=_ABOUT, add_help_option=False)


def _option(option: Option) -> click.Option:
    names, kind = [option.flag, *option.aliases.split(), option.field], option.kind
    if kind.form != "switch":
        return click.Option(names, type=_Converted(kind), multiple=kind.form == "texts")
    if option.opposite:
        names[0] += f"/{option.opposite}"
    return click.Option(names, is_flag=True)


def _synopsis(option: Option) -> str:
    """Long aliases are left to the manual."""
    short = [flag for flag in option.spellings if not flag.startswith("--")]
    shown = ", ".join(filter(None, [*short, option.flag, option.opposite]))
    metavar, form = option.kind.metavar, option.kind.form
    return f"{shown}[={metavar}]" if form == "rules" else f"{shown} {metavar}".strip()


def _salvage(arguments: Sequence[str]) -> Given:
    """Finds where a script expects the status, so that it hears of its mistake there too."""
    wanted = {TABLE[field].flag: TABLE[field] for field in ("format", "status_file")}
    given: Given = {"others": []}
    rest = list(arguments)
    while rest:
        name, equals, text = rest.pop(0).partition("=")
        if name in wanted and (equals or rest):
            with suppress(ValueError):
                given[wanted[name].field] = wanted[name].kind.convert(
                    text if equals else rest.pop(0)
                )
        else:
            given["others"].append(
                text if equals and name.startswith("--") else name + equals + text
            )
    return given
