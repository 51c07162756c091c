"""Time to a proven shortest schedule."""

from pathlib import Path

import click

from benchmarks import options
from benchmarks.racing import Method
from benchmarks.reporting import speed_report
from benchmarks.scheduling.generators import PROVABLE
from benchmarks.scheduling.racing import open_projects, race_projects


@click.command()
@click.argument("folder", required=False, type=click.Path(file_okay=False, path_type=Path))
@options.models
@options.seed
@click.option("--solvers", default="clp,cpsat", help="Who takes part.")
@click.option("--limit", default=20.0, type=options.SECONDS, help="Seconds per run.")
@options.repeats
@click.option("--clock", default="real", type=click.Choice(["real", "cpu"]), help="What to report.")
@options.save
def command(
    folder: Path | None,
    models: list[str],
    seed: int,
    solvers: str,
    limit: float,
    repeats: int,
    clock: str,
    save: Path | None,
) -> None:
    """Race CP-SAT to the shortest schedule.

    FOLDER holds NAME.act.csv, NAME.res.csv and an INDEX.tsv. By default projects are generated.
    """
    with open_projects(folder, PROVABLE, models, seed) as entries:
        method = Method(limit, repeats=repeats, clock=clock)
        race = race_projects(entries, solvers.split(","), method, shortest=True)
    click.echo(speed_report(race))
    if save:
        race.save(save)
    options.fail_if_clp_erred(race)
