"""Parallel search against one thread."""

from concurrent.futures import ThreadPoolExecutor
from statistics import fmean, median

import click

from benchmarks import options
from benchmarks.folders import Instance, open_models
from benchmarks.judging import cross_check
from benchmarks.racing import Method, run_race
from benchmarks.reporting import LONG_ENOUGH, speed_report
from benchmarks.solvers import Clp


def _ceiling(instance: Instance, count: int, limit: float) -> float:
    """What the machine's cores give when nothing is shared. Virtual ones slow each other."""

    def seconds(jobs: int) -> float:
        with ThreadPoolExecutor(jobs) as pool:
            return fmean(pool.map(lambda _: Clp().run(instance, limit).seconds, range(jobs)))

    return median(count * seconds(1) / seconds(count) for _ in range(3))


@click.command()
@click.argument("source", default="families")
@options.models
@options.seed
@click.option("--nthreads", default=2, type=click.IntRange(2), help="Threads to compare with one.")
@click.option(
    "--over", default=LONG_ENOUGH, help="Only models that take one thread longer than this."
)
@click.option("--limit", default=20.0, type=options.SECONDS, help="Seconds per run.")
@options.repeats
def command(
    source: str,
    models: list[str],
    seed: int,
    nthreads: int,
    over: float,
    limit: float,
    repeats: int,
) -> None:
    """Race --nthreads against one thread.

    SOURCE is a folder with an INDEX.tsv, or a generated set (families by default).
    """
    method = Method(limit, repeats=repeats)
    parallel = Clp(f"clp-{nthreads}", ["--nthreads", str(nthreads)])
    with open_models(source, models, seed) as instances:
        alone = run_race(instances, [Clp()], method)
        kept = {
            each.model: each
            for each in alone.results
            if (each.seconds > over and each.state == "finished") or each.remark
        }
        if not kept:
            click.echo(f"No model takes one thread more than {over:g} s.")
            return
        race = run_race([each for each in instances if each.name in kept], [parallel], method)
        quickest = min(kept.values(), key=lambda each: each.seconds).model
        ceiling = _ceiling(next(it for it in instances if it.name == quickest), nthreads, limit)
    results = [
        each for shared in race.results for each in cross_check([kept[shared.model], shared], "")
    ]
    race = race._replace(versions={**alone.versions, **race.versions}, results=results)
    click.echo(speed_report(race))
    click.echo(
        f"\n{nthreads} separate runs at once get {ceiling:.2f} times as much done as one alone."
    )
    options.fail_if_clp_erred(race)
