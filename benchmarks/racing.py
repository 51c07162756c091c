"""Runs several solvers on several models."""

import gc
import json
import os
import platform
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple

import click

from benchmarks.folders import Instance
from benchmarks.judging import Result, check_claim, cross_check, goal_of
from benchmarks.linear_model import Problem
from benchmarks.mps import is_mps
from benchmarks.processes import Run
from benchmarks.reading import read_problem
from benchmarks.solvers import Solver


class Method(NamedTuple):
    limit: float
    #: Runs at a time.
    jobs: int = 1
    #: A run that ends within its limit is made this often, and the one of median time is kept.
    repeats: int = 1
    #: "real" or "cpu".
    clock: str = "real"


class Race(NamedTuple):
    method: Method
    machine: str
    #: Each solver's version, in the order of the columns.
    versions: dict[str, str]
    results: list[Result]
    #: The known answers of the models that are MPS files.
    published: Mapping[str, str] = MappingProxyType({})

    def by_model(self) -> dict[str, dict[str, Result]]:
        table: dict[str, dict[str, Result]] = {}
        for result in self.results:
            table.setdefault(result.model, {})[result.solver] = result
        return table

    def save(self, path: Path) -> None:
        results = [result._asdict() for result in self.results]
        record = {**self._asdict(), "method": self.method._asdict(), "results": results}
        record["published"] = dict(self.published)
        path.write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")


def load_race(path: Path) -> Race:
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
        results = [Result(**result) for result in record["results"]]
        method, published = Method(**record["method"]), record.get("published", {})
        return Race(method, record["machine"], record["versions"], results, published)
    except (ValueError, KeyError, TypeError) as error:
        raise click.ClickException(f"{path} was not written by --save.") from error


def describe_machine() -> str:
    processor = platform.processor() or platform.machine()
    if (details := Path("/proc/cpuinfo")).exists():
        lines = details.read_text().splitlines()
        names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
        processor = names[0] if names else processor
    return f"{os.cpu_count()}-core {processor}, Python {platform.python_version()}"


def installed_versions(solvers: Sequence[Solver]) -> dict[str, str]:
    """The versions of those that are installed. The rest are named on standard error."""
    versions = {}
    for solver in solvers:
        if version := solver.version():
            versions[solver.name] = version
        else:
            click.echo(f"{solver.name} is not installed, and is left out.", err=True)
    if not versions:
        raise click.ClickException("Install a solver first: pip install '.[benchmark]'")
    return versions


def run_race(instances: Sequence[Instance], solvers: Sequence[Solver], method: Method) -> Race:
    versions = installed_versions(solvers)
    problems = {instance.name: read_instance(instance) for instance in instances}
    entrants = [
        solver
        for solver in solvers
        if solver.name in versions and any(map(solver.supports, instances))
    ]

    def timed(instance: Instance, solver: Solver) -> Run | None:
        if not solver.supports(instance):
            return None
        runs = [solver.run(instance, method.limit)]
        while len(runs) < method.repeats and runs[0].seconds < method.limit:
            runs.append(solver.run(instance, method.limit))
        run = sorted(runs, key=lambda each: _seconds(each, method.clock))[len(runs) // 2]
        click.echo(
            f"{instance.name:<24}{solver.name:<10}{_seconds(run, method.clock):7.2f} s", err=True
        )
        return run

    pool = ThreadPoolExecutor(method.jobs)
    try:
        runs = [[pool.submit(timed, each, solver) for solver in entrants] for each in instances]
        pool.shutdown()
    finally:
        pool.shutdown(cancel_futures=True)

    # Checking waits until every run has ended, so that it slows none of them.
    results: list[Result] = []
    for instance, pending in zip(instances, runs, strict=True):
        judged = [
            judge_run(instance, problems[instance.name], solver, run.result(), method.clock)
            for solver, run in zip(entrants, pending, strict=True)
        ]
        results += cross_check(judged, instance.answer, is_rounded=is_mps(instance.path))
    columns = {solver.name: versions[solver.name] for solver in entrants}
    published = {each.name: each.answer for each in instances if is_mps(each.path)}
    return Race(method, describe_machine(), columns, results, published)


def read_instance(instance: Instance) -> Problem:
    # The collector would go through all the models read so far, again and again.
    gc.disable()
    try:
        problem = read_problem(str(instance.path))
    except (OSError, ValueError, LookupError, EOFError, StopIteration) as error:
        raise click.ClickException(f"Cannot read {instance.path}: {error}") from error
    finally:
        gc.enable()
    if instance.task == "all" and problem.sense:
        raise click.ClickException(
            f"{instance.name} has an objective, so its task must be 'solve'."
        )
    return problem


def _seconds(run: Run, clock: str) -> float:
    return run.cpu_seconds if clock == "cpu" else run.seconds


def judge_run(
    instance: Instance, problem: Problem, solver: Solver, run: Run | None, clock: str = "real"
) -> Result:
    result = Result(instance.name, solver.name, goal_of(instance, problem))
    if run is None:
        return result
    result = result._replace(seconds=_seconds(run, clock))
    claim = solver.claim(run, problem.names)
    if claim is None:
        return result._replace(state="failed", remark=run.complaint())
    return check_claim(result, claim, problem)
