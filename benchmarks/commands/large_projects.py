"""The first schedule of a project of 2,000 activities, and the best within a fixed time."""

import click

from benchmarks import options
from benchmarks.racing import Method
from benchmarks.reporting import markdown_table, quality_report
from benchmarks.scheduling.generators import LARGE
from benchmarks.scheduling.racing import open_projects, race_projects


@click.command()
@options.models
@options.seed
@click.option("--solvers", default="clp,cpsat", help="Who takes part.")
@click.option("--limit", default=10.0, type=options.SECONDS, help="Seconds per run.")
def command(models: list[str], seed: int, solvers: str, limit: float) -> None:
    """Compare schedules of projects too large to prove."""
    with open_projects(None, LARGE, models, seed) as entries:
        first = race_projects(entries, solvers.split(","), Method(limit), shortest=False)
        best = race_projects(entries, solvers.split(","), Method(limit), shortest=True)
    rows = [
        [
            name,
            *(f"{run.seconds:.2f} ({run.value})" if run.value else "none" for run in row.values()),
        ]
        for name, row in first.by_model().items()
    ]
    click.echo("Whole-process seconds to a first schedule, and its makespan:\n")
    click.echo(markdown_table(["Model", *first.versions], rows) + "\n")
    click.echo(quality_report(best))
    options.fail_if_clp_erred(first)
    options.fail_if_clp_erred(best)
