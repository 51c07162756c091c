"""The best solution within a fixed time."""

from pathlib import Path

import click

from benchmarks import options
from benchmarks.folders import open_models
from benchmarks.racing import Method, run_race
from benchmarks.reporting import quality_report


@click.command()
@click.argument("source", default="large")
@options.models
@options.seed
@options.solvers
@options.clp_options
@click.option("--limit", default=10.0, type=options.SECONDS, help="Seconds per run.")
@options.jobs
@options.save
def command(
    source: str,
    models: list[str],
    seed: int,
    solvers: list[str],
    clp_options: str,
    limit: float,
    jobs: int,
    save: Path | None,
) -> None:
    """Compare solutions to models too hard to finish.

    SOURCE is a folder with an INDEX.tsv, or a generated set (large by default).
    """
    entrants = options.choose_solvers(solvers, clp_options)
    with open_models(source, models, seed) as instances:
        race = run_race(instances, entrants, Method(limit, jobs))
    click.echo(quality_report(race))
    if save:
        race.save(save)
    options.fail_if_clp_erred(race)
