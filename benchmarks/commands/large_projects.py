"""The first schedule of a project of 2,000 activities, and the best within a fixed time."""

import click

from benchmarks import options
from benchmarks.judging import Result
from benchmarks.racing import Method
from benchmarks.reporting import markdown_table
from benchmarks.scheduling.contestants import report_faults, value_cell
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
    header = [f"{solver}: first schedule" for solver in first.versions]
    header += [f"{solver}: after {limit:g} s" for solver in best.versions]
    rows = [
        [name, *map(_first_cell, row.values()), *map(value_cell, best.by_model()[name].values())]
        for name, row in first.by_model().items()
    ]
    versions = "; ".join(f"{solver}: {version}" for solver, version in first.versions.items())
    click.echo(f"Whole-process seconds, and makespans; a star is a proof. On a {first.machine}.")
    click.echo(f"{versions}.\n\n{markdown_table(['Project', *header], rows)}")
    report_faults([*first.results, *best.results])


def _first_cell(result: Result) -> str:
    return f"{result.seconds:.2f} s ({result.value})" if result.value else "none"
