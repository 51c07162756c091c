"""Weighted tardiness of plants with modes, time off, changeovers and due dates."""

import tempfile
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from random import Random

import click

from benchmarks import options
from benchmarks.judging import cross_check
from benchmarks.racing import describe_machine
from benchmarks.reporting import markdown_table
from benchmarks.scheduling.contestants import (
    read_plan,
    report_faults,
    run_clp,
    run_pyjobshop,
    value_cell,
)
from benchmarks.scheduling.plants import PLANTS, write_plant
from benchmarks.scheduling.racing import matching


@click.command()
@options.models
@options.seed
@click.option("--limit", default=20.0, type=options.SECONDS, help="Seconds per run.")
def command(models: list[str], seed: int, limit: float) -> None:
    """Compare generated plants' schedules with PyJobShop's."""
    try:
        peer = f"PyJobShop {version('pyjobshop')} on OR-Tools {version('ortools')}"
    except PackageNotFoundError:
        raise click.UsageError("This needs PyJobShop: pip install pyjobshop.") from None
    rows, results = [], []
    for name in matching(PLANTS, models):
        with tempfile.TemporaryDirectory() as folder:
            stem = str(Path(folder, name))
            write_plant(PLANTS[name], Random(f"{name}/{seed}"), stem)
            plan = read_plan(name, stem)
            first = run_clp(name, stem, plan, limit, minimizes=False)
            runs = [run(name, stem, plan, limit) for run in (run_clp, run_pyjobshop)]
        best = cross_check(runs, "")
        results += [first, *best]
        cell = f"{first.seconds:.2f} s ({first.value})" if first.value else "none"
        rows.append([name, cell, *map(value_cell, best)])
    click.echo(f"Weighted tardiness; a star is a proof. {peer}. On a {describe_machine()}.\n")
    header = ["Plant", "clp: first schedule", f"clp: after {limit:g} s", f"PyJobShop: {limit:g} s"]
    click.echo(markdown_table(header, rows))
    report_faults(results)
