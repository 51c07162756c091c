"""Fuzzes the solver against brute force: `python -m tests.fuzz --help`. It needs fork."""

import gc
import importlib
import itertools
import multiprocessing
import pkgutil
import sys
import time
from collections import Counter
from functools import partial

import click

import clp_cli.engine
import clp_cli.solver
from clp_cli.model import Origin
from clp_cli.model.notation import Notation
from tests.fuzz.cases import KINDS, random_case
from tests.fuzz.isolation import FAILED, run_all, shrink
from tests.fuzz.project_cases import ProjectCase

_BATCH = 1000


def _run_seeds(kind, seeds):
    return list(zip(seeds, run_all([random_case(seed, kind) for seed in seeds]), strict=True))


def _describe(case):
    built, known = case.build()
    lines = _project_lines(built, case.options) if isinstance(case, ProjectCase) else _lines(built)
    lines += [repr(case.settings), f"start: {case.given(built, known)}"]
    return "\n".join(f"  {line}" for line in [*lines, f"short slices: {case.short_slices}"])


def _project_lines(project, options):
    parts = [*project.activities, *project.resources, *project.links, project.start, project.finish]
    return [repr(part).replace(f", origin={Origin()!r}", "") for part in [*parts, options]]


def _lines(model):
    notation = Notation(model.variables)
    lines = [f"{name} in [{lower}, {upper}]" for name, lower, upper, *_ in model.variables]
    lines += [part.text(notation) for part in model.constraints]
    return [*lines, repr(model.objective)]


def _preload():
    """Spares each case's process its imports, and the copying of pages that a collection causes."""
    for package in (clp_cli.engine, clp_cli.solver):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            importlib.import_module(module.name)
    gc.freeze()


@click.command()
@click.option("--models", type=int, help="Stop after so many.  [default: no limit]")
@click.option("--minutes", type=float, help="Stop after so long.  [default: no limit]")
@click.option("--seed", default=0, help="The first case's seed. The others count up from it.")
@click.option("--jobs", default=1, help="Cases to run at once.")
@click.option("--show", metavar="ENDING", help="Also print the seeds of runs that end so.")
@click.option("--kind", type=click.Choice(list(KINDS)), help="Only such cases.  [default: all]")
def main(models, minutes, seed, jobs, show, kind):
    """Runs random models and projects, with capped time and memory, and shrinks those that fail."""
    _preload()
    seeds = itertools.islice(itertools.count(seed), models)
    end, endings = time.monotonic() + 60 * (minutes or float("inf")), Counter()
    with multiprocessing.get_context("fork").Pool(jobs) as pool:
        try:
            while time.monotonic() < end and (batch := list(itertools.islice(seeds, _BATCH))):
                parts = pool.imap_unordered(
                    partial(_run_seeds, kind), [batch[at::10] for at in range(10)]
                )
                for number, report in itertools.chain.from_iterable(parts):
                    endings[report] += 1
                    if report == show or report.startswith(FAILED):
                        click.echo(f"Seed {number}: {report}")
                    if report.startswith(FAILED) and endings[report] == 1:
                        click.echo(_describe(shrink(random_case(number, kind), report)))
        except KeyboardInterrupt:
            click.echo()
    for report, count in endings.most_common():
        click.echo(f"{count:>9,} {report}")
    failures = sum(count for report, count in endings.items() if report.startswith(FAILED))
    click.echo(f"{endings.total():,} models, {failures:,} failures")
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
