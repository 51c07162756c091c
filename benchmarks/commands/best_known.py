"""How far over the best known makespans a fixed time leaves clp."""

from pathlib import Path
from statistics import fmean

import click

from benchmarks import options
from benchmarks.judging import cross_check
from benchmarks.racing import describe_machine
from benchmarks.reporting import markdown_table
from benchmarks.scheduling.contestants import read_plan, report_faults, run_clp, value_cell
from benchmarks.scheduling.racing import open_projects


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@options.models
@click.option("--limit", default=20.0, type=options.SECONDS, help="Seconds per run.")
def command(folder: Path, models: list[str], limit: float) -> None:
    """Compare makespans with the best that are known.

    FOLDER holds NAME.act.csv, NAME.res.csv and an INDEX.tsv with a column best_known.
    """
    rows, results, excesses = [], [], []
    with open_projects(folder, {}, models, 0) as entries:
        for name, stem, optimum, best in entries:
            [result] = cross_check([run_clp(name, stem, read_plan(name, stem), limit)], optimum)
            results.append(result)
            rows.append([name, best, value_cell(result), "", f"{result.seconds:.2f}"])
            if best and result.value:
                excesses.append(int(result.value) / int(best) - 1)
                rows[-1][3] = f"{excesses[-1]:.2%}"
    click.echo(f"One thread, {limit:g} s; a star is a proof. On a {describe_machine()}.\n")
    click.echo(markdown_table(["Project", "Best known", "clp", "Over", "Seconds"], rows))
    if excesses:
        click.echo(f"\nThe {len(excesses)} with a known best are {fmean(excesses):.2%} over it.")
    report_faults(results)
