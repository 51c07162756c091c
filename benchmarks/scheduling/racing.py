"""Runs clp and CP-SAT on projects, and checks what they say."""

import csv
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fnmatch import fnmatchcase
from pathlib import Path
from random import Random
from typing import NamedTuple

import click

from benchmarks.judging import Result, cross_check
from benchmarks.options import choose_solvers
from benchmarks.peers import FINISHED, STOPPED
from benchmarks.processes import CLP, Run, run_timed, status_terms
from benchmarks.racing import Method, Race, describe_machine, installed_versions
from benchmarks.scheduling.generators import Maker
from benchmarks.scheduling.projects import Project, read_project, write_project
from benchmarks.solvers import GRACE_SECONDS, peer_environment


class Entry(NamedTuple):
    name: str
    #: The path of its two files, less `.act.csv` and `.res.csv`.
    stem: str
    #: The shortest makespan, or "" when it is unknown.
    answer: str = ""
    #: The shortest that anyone has published.
    best_known: str = ""


def matching(names: Iterable[str], patterns: Sequence[str]) -> list[str]:
    found = [name for name in names if any(fnmatchcase(name, each) for each in patterns or "*")]
    if not found:
        raise click.UsageError(f"No project matches {', '.join(patterns) or '*'}.")
    return found


@contextmanager
def open_projects(
    folder: Path | None, makers: Mapping[str, Maker], patterns: Sequence[str], seed: int
) -> Iterator[list[Entry]]:
    """The chosen projects of a folder, or generated ones that last as long as the block."""
    lines: dict[str, dict[str, str]] = {name: {} for name in makers}
    if folder:
        try:
            with (folder / "INDEX.tsv").open(newline="", encoding="utf-8") as file:
                lines = {line["name"]: line for line in csv.DictReader(file, delimiter="\t")}
        except (OSError, KeyError) as error:
            raise click.UsageError(f"{folder} needs an INDEX.tsv with a name column.") from error
    with tempfile.TemporaryDirectory() as scratch:
        entries = [
            Entry(
                name,
                str((folder or Path(scratch)).resolve() / name),
                lines[name].get("optimal_makespan") or "",
                lines[name].get("best_known") or "",
            )
            for name in matching(lines, patterns)
        ]
        for entry in () if folder else entries:
            write_project(makers[entry.name](Random(f"{entry.name}/{seed}")), entry.stem)
        yield entries


def race_projects(
    entries: Sequence[Entry], solvers: Sequence[str], method: Method, *, shortest: bool
) -> Race:
    """Without `shortest`, each solver stops at its first schedule."""
    if unknown := set(solvers) - {"clp", "cpsat"}:
        raise click.UsageError(f"Only clp and cpsat schedule projects, not {', '.join(unknown)}.")
    versions = installed_versions(choose_solvers(solvers, ""))
    results: list[Result] = []
    for entry in entries:
        try:
            project = read_project(entry.stem)
        except (OSError, KeyError, ValueError) as error:
            raise click.ClickException(f"Cannot read {entry.name}: {error}") from error
        judged = []
        for solver in versions:
            runs = [_run(solver, entry.stem, method.limit, shortest)]
            while len(runs) < method.repeats and runs[0].seconds < method.limit:
                runs.append(_run(solver, entry.stem, method.limit, shortest))
            seconds = [run.cpu_seconds if method.clock == "cpu" else run.seconds for run in runs]
            median, run = sorted(zip(seconds, runs, strict=True))[len(runs) // 2]
            click.echo(f"{entry.name:<22}{solver:<10}{median:7.2f} s", err=True)
            judged.append(_judge(Result(entry.name, solver, "MIN", median), run, project))
        results += cross_check(judged, entry.answer) if shortest else judged
    return Race(method, describe_machine(), versions, results)


def _run(solver: str, stem: str, limit: float, shortest: bool) -> Run:
    if solver == "cpsat":
        command = [sys.executable, "-m", "benchmarks.scheduling.cpsat", stem, str(limit)]
        command.append("shortest" if shortest else "first")
        return run_timed(command, limit + GRACE_SECONDS, peer_environment())
    command = [*CLP, "--actdata", f"{stem}.act.csv", "--resdata", f"{stem}.res.csv"]
    command += ["--maxtime", f"{limit:g}", *["--min-makespan"] * shortest]
    return run_timed(command, limit + GRACE_SECONDS)


def _judge(result: Result, run: Run, project: Project) -> Result:
    *lines, last = run.output.splitlines() or [""]
    terms = status_terms(run.output)
    if last in (FINISHED, STOPPED):
        starts = {name: int(start) for name, _, start in (line.rpartition(",") for line in lines)}
    elif terms.get("STATUS") == "OK":
        starts = {
            row["ACTIVITY"]: int(row["START"]) for row in csv.DictReader(lines) if row["START"]
        }
    else:
        return result._replace(state="failed", remark=run.complaint())
    if starts and (fault := project.fault(starts)):
        return result._replace(state="wrong", remark=f"its schedule {fault}")
    value = str(project.makespan(starts)) if starts else ""
    if terms.get("MIN_MAKESPAN", value) != value:
        return result._replace(state="wrong", remark=f"it misstates a makespan of {value}")
    proofs = ("OPTIMAL", "INFEASIBLE", "SOLN_LIMIT_REACHED")
    is_finished = last == FINISHED or terms.get("SOLUTION_STATUS") in proofs
    return result._replace(state="finished" if is_finished else "stopped", value=value)
