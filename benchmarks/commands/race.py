"""Time to a proven answer."""

from pathlib import Path

import click

from benchmarks import options
from benchmarks.folders import open_models
from benchmarks.plotting import draw
from benchmarks.racing import Method, run_race
from benchmarks.reporting import gap_report, speed_report


@click.command()
@click.argument("source", default="families")
@options.models
@options.seed
@options.solvers
@options.clp_options
@click.option("--limit", default=20.0, type=options.SECONDS, help="Seconds per run.")
@options.jobs
@options.repeats
@click.option("--clock", default="real", type=click.Choice(["real", "cpu"]), help="What to report.")
@options.save
@options.plot
def command(
    source: str,
    models: list[str],
    seed: int,
    solvers: list[str],
    clp_options: str,
    limit: float,
    jobs: int,
    repeats: int,
    clock: str,
    save: Path | None,
    plot: Path | None,
) -> None:
    """Race the solvers to a proven answer.

    SOURCE is a folder with an INDEX.tsv, or a generated set: families (the default), mip,
    statements, logic, listings or large. A folder of MPS files is reported by proofs, solutions
    and gaps.
    """
    entrants = options.choose_solvers(solvers, clp_options)
    with open_models(source, models, seed) as instances:
        race = run_race(instances, entrants, Method(limit, jobs, repeats, clock))
    if save:
        race.save(save)
    click.echo(gap_report(race) if race.published else speed_report(race))
    if plot:
        draw(race, plot)
    options.fail_if_clp_erred(race)
