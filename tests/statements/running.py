"""Runs the command inside the test's own process."""

import csv
import io
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

from clp_cli.cli import run_command

ROOT = Path(__file__).parents[2]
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
    output, log = io.StringIO(), io.StringIO()
    with redirect_stdout(output), redirect_stderr(log):
        code = run_command([str(argument) for argument in arguments])
    return Run(code, output.getvalue(), log.getvalue())
