"""The command's output, with each solution by name and in the order it was printed."""

import csv
from typing import NamedTuple

from tests.command import running

ROOT = running.ROOT
SAMPLES = ROOT / "samples" / "statements"


class Run(NamedTuple):
    code: int
    output: str
    log: str

    @property
    def terms(self):
        return dict(term.split("=") for term in self.output.splitlines()[-1].split()[1:])

    @property
    def solutions(self):
        lines = [line for line in self.output.splitlines() if not line.startswith("_ORCLP")]
        return [{name: int(cell) for name, cell in row.items()} for row in csv.DictReader(lines)]


def clp(*arguments):
    return Run(*running.clp(*arguments))
