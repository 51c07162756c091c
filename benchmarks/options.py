"""Command-line options that several subcommands share."""

import shlex
from collections.abc import Sequence
from pathlib import Path

import click

from benchmarks.racing import Race
from benchmarks.solvers import Clp, Solver, peers


def comma_list(_context: click.Context, _parameter: click.Parameter, text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def _writable(
    _context: click.Context, _parameter: click.Parameter, path: Path | None
) -> Path | None:
    """Fails before a long run rather than after it."""
    if path and not path.parent.is_dir():
        raise click.BadParameter(f"there is no folder {path.parent}")
    return path


_OUTPUT = click.Path(dir_okay=False, writable=True, path_type=Path)
SECONDS = click.FloatRange(0, min_open=True)

models = click.option(
    "--models", default="", callback=comma_list, help="Only these, such as 'queens*,golomb9'."
)
seed = click.option("--seed", default=1, help="The seed of a generated set.")
solvers = click.option(
    "--solvers",
    default="clp,cpsat,highs,scip,gecode",
    callback=comma_list,
    help="Who takes part. There are also clp-2 and cpsat-8, with so many workers, and cpsat-lp:"
    " CP-SAT with every row in its LP.",
)
clp_options = click.option("--clp-options", default="", help="More options for clp, quoted.")
jobs = click.option("--jobs", default=1, type=click.IntRange(1), help="Runs at a time.")
repeats = click.option(
    "--repeats", default=1, type=click.IntRange(1), help="Take the median of this many runs."
)
save = click.option("--save", type=_OUTPUT, callback=_writable, help="Keep the results, as JSON.")
plot = click.option("--plot", type=_OUTPUT, callback=_writable, help="Draw an SVG or PNG file.")


def choose_solvers(names: Sequence[str], options_for_clp: str) -> list[Solver]:
    flags = shlex.split(options_for_clp)
    known = {
        "clp": Clp(options=flags),
        "clp-2": Clp("clp-2", [*flags, "--nthreads", "2"]),
        **peers(),
    }
    for name in names:
        if name not in known:
            raise click.UsageError(f"No solver is called {name}. Choose from {', '.join(known)}.")
    return [known[name] for name in dict.fromkeys(names)]


def fail_if_clp_erred(race: Race) -> None:
    if any(result.remark and result.solver.startswith("clp") for result in race.results):
        raise click.ClickException("clp failed or was wrong; see the list above.")
