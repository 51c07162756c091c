"""Resident memory over a long search."""

import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import click

from benchmarks import options
from benchmarks.folders import Instance, open_models
from benchmarks.processes import run_timed, status_terms
from benchmarks.racing import describe_machine
from benchmarks.reporting import markdown_table
from benchmarks.solvers import GRACE_SECONDS, Clp

#: When to look, as shares of the limit. The last look comes just before the process ends.
_MOMENTS = (0.03, 0.1, 0.2, 0.4, 0.6, 0.8, 0.98)
_DEFAULT_MODELS = ["jobshop20x15", "mknap30x250"]


def _resident_mebibytes(process_id: int) -> float | None:
    """None once the process has ended."""
    for line in Path(f"/proc/{process_id}/status").read_text().splitlines():
        if line.startswith("VmRSS:"):
            return int(line.split()[1]) / 1024
    return None


def _measure(instance: Instance, limit: float) -> list[str]:
    cells: list[str] = []

    def watch(process_id: int) -> None:
        start = time.monotonic()
        while len(cells) < len(_MOMENTS) and (size := _resident_mebibytes(process_id)):
            if time.monotonic() - start >= limit * _MOMENTS[len(cells)]:
                cells.append(f"{size:.0f}")
            time.sleep(min(0.2, limit / 200))

    run = run_timed(Clp().command(instance, limit), limit + GRACE_SECONDS, watch=watch)
    if status_terms(run.output).get("STATUS") != "OK":
        raise click.ClickException(f"clp failed on {instance.name}: {run.complaint()}")
    return [instance.name, *cells, *["ended"] * (len(_MOMENTS) - len(cells))]


@click.command()
@click.argument("source", required=False)
@options.models
@options.seed
@click.option("--limit", default=300.0, type=options.SECONDS, help="Seconds per search.")
@options.jobs
def command(source: str | None, models: list[str], seed: int, limit: float, jobs: int) -> None:
    """Sample clp's memory over a long search (Linux only).

    SOURCE is a folder with an INDEX.tsv, or a generated set. The default is two of the large set.
    """
    if not Path("/proc/self/status").exists():
        raise click.ClickException("This measurement needs Linux's /proc.")
    chosen = models or ([] if source else _DEFAULT_MODELS)
    with (
        open_models(source or "large", chosen, seed) as instances,
        ThreadPoolExecutor(jobs) as pool,
    ):
        rows = list(pool.map(lambda instance: _measure(instance, limit), instances))
    click.echo(f"Resident MiB, on a {describe_machine()}.\n")
    click.echo(markdown_table(["Model", *(f"{limit * share:g} s" for share in _MOMENTS)], rows))
