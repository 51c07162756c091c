"""What got worse since an earlier revision."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import click

from benchmarks import options
from benchmarks.comparing.cases import SAMPLE_SIZES, Selection, folder_cases, generated_cases
from benchmarks.comparing.report import comparison_report, regressions
from benchmarks.comparing.revisions import CACHE, built_revision, this_checkout, write_bytecode
from benchmarks.comparing.trials import run_trials, take_turn
from benchmarks.racing import describe_machine


@click.command()
@click.option("--against", required=True, metavar="REVISION", help="A commit, tag or branch.")
@click.option(
    "--folder",
    "folders",
    multiple=True,
    type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path),
    help="One more set: models or projects with an INDEX.tsv. It may be repeated.",
)
@click.option(
    "--sets",
    default="",
    callback=options.comma_list,
    help=f"Only these: the last part of a folder's path, or {', '.join(SAMPLE_SIZES)}.",
)
@click.option("--whole", is_flag=True, help="Take every model of a set, not its sample.")
@options.models
@options.seed
@click.option("--limit", default=10.0, type=options.SECONDS, help="Seconds per run.")
@click.option("--jobs", default=2, type=click.IntRange(1), help="Runs at a time.")
@click.option(
    "--cache",
    default=CACHE,
    type=click.Path(file_okay=False, path_type=Path),
    help="Where built revisions are kept.",
)
def command(
    against: str,
    folders: tuple[Path, ...],
    sets: list[str],
    whole: bool,
    models: list[str],
    seed: int,
    limit: float,
    jobs: int,
    cache: Path,
) -> None:
    """List what got worse since a revision, and fail if anything did.

    Both run in turn on a sample of every set. It takes about ten minutes on two cores.
    """
    known = [*SAMPLE_SIZES, *(folder.name for folder in folders)]
    for name in [*sets, *known]:
        if name not in known:
            raise click.UsageError(f"No set is called {name}. Choose from {', '.join(known)}.")
        if known.count(name) > 1:
            raise click.UsageError(f"Two sets are called {name}. Rename a folder, or leave it out.")
    wanted, selection = sets or known, Selection(models, whole)
    with tempfile.TemporaryDirectory() as scratch:
        cases = []
        for name in SAMPLE_SIZES:
            if name in wanted:
                cases += generated_cases(name, selection, seed, Path(scratch))
        for folder in folders:
            if folder.name in wanted:
                cases += folder_cases(folder, selection)
        if not cases:
            raise click.UsageError(f"No model matches {', '.join(models) or '*'}.")
        new = this_checkout()
        builds = built_revision(against, cache), new
        for build in builds:
            write_bytecode(build)
        # A worker checks its own runs, so that no more than `jobs` cores are ever busy.
        with ProcessPoolExecutor(jobs) as pool:
            trials = run_trials(cases, partial(pool.map, partial(take_turn, builds, limit)))
    click.echo(f"One thread, {limit:g} s limit, {jobs} at a time, on a {describe_machine()}.")
    click.echo(comparison_report(trials, against))
    if regressions(trials):
        raise click.ClickException(f"This checkout is worse than {against}; see the list above.")
