"""Runs the command, in this process or as a real one."""

import io
import os
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from random import Random
from typing import NamedTuple

from clp_cli.command.cli import run_command

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "clp_cli"]
ENVIRONMENT = {
    **os.environ,
    "PYTHONPATH": os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")])),
    "PYTHONUNBUFFERED": "",
}
#: Its only optimum is x=3, y=1, worth 11.
PLAN = "_ID_,x,y,_TYPE_,_RHS_\ngain,3,2,MAX,\nc1,1,1,LE,4\nc2,1,3,LE,6.5\ntop,3,.,UPPERBD,\n"
#: Has 10^15 solutions.
ENDLESS = ["--var", "(x1-x15)=[0,9]", "--findallsolns"]


class Ran(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def terms(self):
        marker, *terms = self.out.splitlines()[-1].split()
        assert marker == "_ORCLP_"
        return dict(term.split("=") for term in terms)

    @property
    def data(self):
        return self.out.splitlines()[:-1]

    @property
    def solutions(self):
        return sorted(tuple(map(int, line.split(","))) for line in self.data[1:])


def clp(*arguments):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        code = run_command(list(map(str, arguments)))
    return Ran(code, out.getvalue(), err.getvalue())


def start(*arguments, **options):
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    settings = {**pipes, "env": ENVIRONMENT, "encoding": "utf-8", **options}
    return subprocess.Popen([*COMMAND, *map(str, arguments)], **settings)


def finish(process, text=None):
    with process:
        try:
            out, err = process.communicate(text, timeout=60)
        finally:
            process.kill()
    return Ran(process.returncode, out, err)


def real(*arguments, **options):
    return finish(start(*arguments, **options))


def after_a_closed_pipe(*arguments):
    """The exit code and the log of an endless listing whose reader leaves after one line."""
    with start(*ENDLESS, "--quiet", *arguments) as process:
        process.stdout.readline()
        process.stdout.close()
        complaints = [line for line in process.stderr if "not compiled" not in line]
        return process.wait(60), complaints


def saved(folder, content, name="model.csv"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def market_split(rows=8, items=70):
    """Solutions are easy to find, but no solver proves one best in the time a test takes."""
    random = Random(1)
    names = [*(f"x{item}" for item in range(items)), *(f"short{row}" for row in range(rows))]
    lines = [[*names, "_TYPE_", "_RHS_"], [""] * items + [1] * rows + ["MIN", ""]]
    for row in range(rows):
        weights = [random.randrange(1000) for _ in range(items)]
        slacks = [int(other == row) for other in range(rows)]
        lines.append([*weights, *slacks, "EQ", sum(weights) // 2])
    lines.append([1] * items + [""] * rows + ["BINARY", ""])
    lines.append([""] * items + [10**5] * rows + ["UPPERBD", ""])
    return "".join(",".join(map(str, line)) + "\n" for line in lines)
