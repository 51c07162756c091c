"""Folders of models: an INDEX.tsv, and a `.csv`, `.sas` or MPS file for each of its lines."""

import csv
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fnmatch import fnmatchcase
from pathlib import Path
from random import Random
from typing import NamedTuple

import click

from benchmarks.generators.sets import SETS
from benchmarks.mps import SUFFIXES
from benchmarks.writing import write_problem


class Instance(NamedTuple):
    name: str
    path: Path
    #: "solve", or "all" to list every solution of a model without an objective.
    task: str
    #: The optimum, the count, "feasible", "infeasible", or "" when it is unknown.
    answer: str


def is_chosen(name: str, patterns: Sequence[str]) -> bool:
    return not patterns or any(fnmatchcase(name, pattern) for pattern in patterns)


def generate(set_name: str, folder: Path, seed: int, patterns: Sequence[str] = ()) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    lines = ["name\ttask\tanswer\tknown_from"]
    for entry in SETS[set_name]:
        name, make, answer = entry
        if is_chosen(name, patterns):
            write_problem(make(Random(f"{name}/{seed}")), folder, name)
            lines.append(f"{name}\t{entry.task}\t{answer}\t{'combinatorics' if answer else ''}")
    (folder / "INDEX.tsv").write_text("\n".join(lines) + "\n", encoding="utf-8")


def read_index(folder: Path, patterns: Sequence[str] = ()) -> list[Instance]:
    instances = []
    with (folder / "INDEX.tsv").open(newline="", encoding="utf-8") as file:
        for line in csv.DictReader(file, delimiter="\t"):
            name, task = line.get("name"), line.get("task")
            if not name or task not in ("solve", "all"):
                raise click.ClickException(
                    f"Each line of {file.name} needs a name, and a task of 'solve' or 'all'."
                )
            if not is_chosen(name, patterns):
                continue
            paths = [folder.resolve() / f"{name}{suffix}" for suffix in (".sas", ".csv", *SUFFIXES)]
            path = next(filter(Path.exists, paths), None)
            if path is None:
                raise click.ClickException(f"{folder} has no {name}.csv, .sas, .mps or .mps.gz.")
            instances.append(Instance(name, path, task, line.get("answer") or ""))
    return instances


@contextmanager
def open_models(source: str, patterns: Sequence[str], seed: int) -> Iterator[list[Instance]]:
    """The chosen models of a folder, or of a generated set that lasts as long as the block."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(source)
        if not (folder / "INDEX.tsv").is_file():
            if source not in SETS:
                raise click.UsageError(
                    f"{source} is neither a folder with an INDEX.tsv nor one of {', '.join(SETS)}."
                )
            folder = Path(scratch)
            generate(source, folder, seed, patterns)
        instances = read_index(folder, patterns)
        if not instances:
            raise click.UsageError(f"No model in {source} matches {', '.join(patterns) or '*'}.")
        yield instances
