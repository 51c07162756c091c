"""The models of a comparison: which are chosen, how clp is run on each, and how it is checked."""

import csv
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from random import Random
from typing import NamedTuple

import click

from benchmarks.folders import Instance, is_chosen, read_index
from benchmarks.generators import sets
from benchmarks.judging import Result
from benchmarks.processes import Run
from benchmarks.racing import judge_run, read_instance
from benchmarks.scheduling.contestants import clp_arguments, judge_clp, read_plan
from benchmarks.scheduling.generators import LARGE, PROVABLE, Maker, job_shop
from benchmarks.scheduling.plants import PLANTS, write_plant
from benchmarks.scheduling.projects import write_project
from benchmarks.scheduling.racing import open_projects
from benchmarks.solvers import Clp
from benchmarks.writing import write_problem

START_UP = "startup"
#: How many of each set a comparison takes. Fewer are taken where most runs use all their time.
SAMPLE_SIZES = {
    START_UP: 4,
    "families": 12,
    "mip": 10,
    "large": 8,
    "statements": 8,
    "logic": 5,
    "listings": 1,
    "projects": 6,
    "large-projects": 2,
    "plants": 3,
}
_FOLDER_SAMPLE_SIZE = 6
_PROJECTS = {"projects": PROVABLE, "large-projects": LARGE}
_TINY_PROJECT = "shop3x3"


class Case(NamedTuple):
    set_name: str
    name: str
    #: A model's file, or for a project the path of its files less `.act.csv` and the like.
    path: Path
    #: "solve", "all", or "schedule" for a project.
    task: str
    answer: str = ""

    def prepare(self, limit: float) -> tuple[list[str], Callable[[Run], Result]]:
        """The arguments for clp, and the independent check of a run with them."""
        if self.task == "schedule":
            plan = read_plan(self.name, str(self.path))
            return clp_arguments(str(self.path), plan, limit), partial(judge_clp, self.name, plan)
        instance, clp = Instance(self.name, self.path, self.task, self.answer), Clp()
        check = partial(judge_run, instance, read_instance(instance), clp)
        return clp.arguments(instance, limit), check


class Selection(NamedTuple):
    patterns: Sequence[str] = ()
    is_whole: bool = False

    def of(self, names: Sequence[str], size: int) -> list[str]:
        """A sample is evenly spaced, because a set lists like models together."""
        if self.patterns or self.is_whole or len(names) <= size:
            return [name for name in names if is_chosen(name, self.patterns)]
        return [names[place * len(names) // size] for place in range(size)]


def generated_cases(set_name: str, selection: Selection, seed: int, scratch: Path) -> list[Case]:
    folder = scratch / set_name
    folder.mkdir()
    writers = _writers(set_name)
    cases = []
    for name in selection.of(list(writers), SAMPLE_SIZES[set_name]):
        cases.append(Case(set_name, name, *writers[name](Random(f"{name}/{seed}"), folder / name)))
    return cases


#: Writes a model at a stem, and gives its path, task and answer.
_Writer = Callable[[Random, Path], tuple[Path, str, str]]


def _writers(set_name: str) -> dict[str, _Writer]:
    if set_name == "plants":
        return dict.fromkeys(PLANTS, _write_plant)
    if set_name in _PROJECTS:
        return {name: partial(_write_project, make) for name, make in _PROJECTS[set_name].items()}
    entries = sets.TINY if set_name == START_UP else sets.SETS[set_name]
    writers: dict[str, _Writer] = {entry.name: partial(_write_model, entry) for entry in entries}
    if set_name == START_UP:
        writers[_TINY_PROJECT] = partial(_write_project, partial(job_shop, 3, 3))
    return writers


def _write_model(entry: sets.Entry, rng: Random, stem: Path) -> tuple[Path, str, str]:
    return write_problem(entry.make(rng), stem.parent, stem.name), entry.task, entry.answer


def _write_project(make: Maker, rng: Random, stem: Path) -> tuple[Path, str, str]:
    write_project(make(rng), str(stem))
    return stem, "schedule", ""


def _write_plant(rng: Random, stem: Path) -> tuple[Path, str, str]:
    write_plant(PLANTS[stem.name], rng, str(stem))
    return stem, "schedule", ""


def folder_cases(folder: Path, selection: Selection) -> list[Case]:
    """An index with a column `task` lists models, and any other lists projects."""
    try:
        with (folder / "INDEX.tsv").open(newline="", encoding="utf-8") as file:
            columns = next(csv.reader(file, delimiter="\t"), [])
    except OSError as error:
        raise click.UsageError(f"{folder} needs an INDEX.tsv.") from error
    if "task" in columns:
        cases = [Case(folder.name, *instance) for instance in read_index(folder)]
    else:
        with open_projects(folder, {}, (), 0) as entries:
            cases = [
                Case(folder.name, it.name, Path(it.stem), "schedule", it.answer) for it in entries
            ]
    chosen = selection.of([case.name for case in cases], _FOLDER_SAMPLE_SIZE)
    return [case for case in cases if case.name in chosen]
