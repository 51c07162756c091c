"""How closely `clp` keeps to --maxtime."""

import shlex

import click

from benchmarks import options
from benchmarks.folders import open_models
from benchmarks.processes import status_terms
from benchmarks.racing import describe_machine
from benchmarks.reporting import markdown_table
from benchmarks.solvers import Clp


@click.command()
@click.argument("source", default="large")
@options.models
@options.seed
@options.clp_options
@click.option("--limit", default=2.0, type=options.SECONDS, help="The value of --maxtime.")
def command(source: str, models: list[str], seed: int, clp_options: str, limit: float) -> None:
    """Measure how long past --maxtime clp returns.

    SOURCE is a folder with an INDEX.tsv, or a generated set (large by default).
    """
    clp = Clp(options=shlex.split(clp_options))
    rows, longest = [], 0.0
    with open_models(source, models, seed) as instances:
        for instance in instances:
            run = clp.run(instance, limit)
            status = status_terms(run.output).get("SOLUTION_STATUS")
            if status is None:
                raise click.ClickException(f"clp failed on {instance.name}: {run.complaint()}")
            rows.append([instance.name, status, f"{run.seconds:.3f}"])
            longest = max(longest, run.seconds)
    click.echo(f"Whole-process seconds with --maxtime {limit:g}, on a {describe_machine()}.\n")
    click.echo(markdown_table(["Model", "Status", "Seconds"], rows))
    click.echo(f"\nThe longest run took {longest:.3f} s.")
