"""How to start each solver on a model, and how to read what it claims."""

import csv
import os
import shutil
import sys
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from benchmarks.folders import Instance
from benchmarks.mps import is_mps
from benchmarks.peers import FINISHED, STOPPED
from benchmarks.processes import CLP, Run, run_timed, status_terms

#: How long past its own limit a solver may take to stop before it is killed.
GRACE_SECONDS = 15
#: The same for an MPS file, whose reading every solver counts towards its limit.
_MPS_GRACE_SECONDS = 4


def _kill_time(instance: Instance, limit: float) -> float:
    return limit + (_MPS_GRACE_SECONDS if is_mps(instance.path) else GRACE_SECONDS)


class Claim(NamedTuple):
    """What a solver said. None of it has been checked."""

    finished: bool
    solutions: list[tuple[int, ...]]
    #: The optimum as the solver printed it, if it prints one.
    objective: str = ""


class Solver:
    def __init__(self, name: str) -> None:
        self.name = name

    def version(self) -> str | None:
        """None when the solver is not installed."""
        raise NotImplementedError

    def supports(self, instance: Instance) -> bool:
        return True

    def run(self, instance: Instance, limit: float) -> Run:
        raise NotImplementedError

    def claim(self, run: Run, names: Sequence[str]) -> Claim | None:
        """None when the run failed. Values come in the order of `names`."""
        raise NotImplementedError


class Clp(Solver):
    def __init__(self, name: str = "clp", options: Sequence[str] = ()) -> None:
        super().__init__(name)
        self.options = options

    def version(self) -> str | None:
        run = run_timed([*CLP, "--version"], GRACE_SECONDS)
        return None if run.exit_code else " ".join([*run.output.split(), *self.options])

    def arguments(self, instance: Instance, limit: float) -> list[str]:
        listing = ["--findallsolns"] if instance.task == "all" else []
        return [str(instance.path), "--maxtime", f"{limit:g}", *listing, *self.options]

    def command(self, instance: Instance, limit: float) -> list[str]:
        return [*CLP, *self.arguments(instance, limit)]

    def run(self, instance: Instance, limit: float) -> Run:
        return run_timed(self.command(instance, limit), _kill_time(instance, limit))

    def claim(self, run: Run, names: Sequence[str]) -> Claim | None:
        terms = status_terms(run.output)
        if terms.get("STATUS") != "OK":
            return None
        header, *rows = csv.reader(run.output.splitlines()[:-1] or [""])
        # A name that a spreadsheet would run is written with an apostrophe before it.
        columns = {name.removeprefix("'"): column for column, name in enumerate(header)}
        order = [columns[name] for name in names if name in columns]
        proofs = ("OPTIMAL", "INFEASIBLE", "ALL_SOLUTIONS", "SOLN_LIMIT_REACHED")
        solutions = [tuple(int(row[column]) for column in order) for row in rows]
        return Claim(terms["SOLUTION_STATUS"] in proofs, solutions, terms.get("OBJECTIVE", ""))


def peer_environment() -> dict[str, str]:
    paths = [str(Path(__file__).resolve().parent.parent), os.environ.get("PYTHONPATH", "")]
    return {
        "PYTHONPATH": os.pathsep.join(filter(None, paths)),
        # Otherwise importing numpy starts a thread per core.
        "OPENBLAS_NUM_THREADS": "1",
    }


class Peer(Solver):
    """A program of `benchmarks.peers`."""

    def __init__(self, name: str, module: str, package: str, *arguments: str) -> None:
        super().__init__(name)
        self.module, self.package, self.arguments = module, package, arguments

    def version(self) -> str | None:
        try:
            return f"{self.package} {metadata.version(self.package)}"
        except metadata.PackageNotFoundError:
            return None

    def supports(self, instance: Instance) -> bool:
        return instance.task == "solve" or not is_mps(instance.path)

    def run(self, instance: Instance, limit: float) -> Run:
        module, *peer = ("from_mps", self.module) if is_mps(instance.path) else (self.module,)
        command = [sys.executable, "-m", f"benchmarks.peers.{module}"]
        command += [str(instance.path), instance.task, str(limit), *peer, *self.arguments]
        return run_timed(command, _kill_time(instance, limit), peer_environment())

    def claim(self, run: Run, names: Sequence[str]) -> Claim | None:
        *rows, last = run.output.splitlines() or [""]
        if last not in (FINISHED, STOPPED):
            return None
        solutions = [tuple(map(int, row.split())) for row in rows if row.lstrip("-")[:1].isdigit()]
        return Claim(last == FINISHED, solutions)


class MipPeer(Peer):
    def supports(self, instance: Instance) -> bool:
        return instance.task == "solve" and instance.path.suffix != ".sas"


class Gecode(Peer):
    def __init__(self) -> None:
        self.program = shutil.which("fzn-gecode") or shutil.which("flatzinc") or ""
        super().__init__("gecode", "gecode", "Gecode", self.program)

    def supports(self, instance: Instance) -> bool:
        return not is_mps(instance.path)

    def version(self) -> str | None:
        if not self.program:
            return None
        run = run_timed([self.program, "-help"], GRACE_SECONDS)
        after_label = (run.output + run.errors).partition("Version:")[2].split()
        return " ".join([self.package, *after_label[:1]])

    def claim(self, run: Run, names: Sequence[str]) -> Claim | None:
        if run.exit_code:
            return None
        lines = run.output.splitlines()
        solutions = [
            tuple(map(int, line[line.index("[") + 1 : line.index("]")].split(",")))
            for line in lines
            if line.startswith("x = ")
        ]
        return Claim("==========" in lines or "=====UNSATISFIABLE=====" in lines, solutions)


def peers() -> dict[str, Solver]:
    everyone = [
        Peer("cpsat", "cpsat", "ortools"),
        MipPeer("highs", "highs", "highspy"),
        MipPeer("scip", "scip", "pyscipopt"),
        Gecode(),
        Peer("cpsat-lp", "cpsat", "ortools", "2"),
        Peer("cpsat-8", "cpsat", "ortools", "", "8"),
    ]
    return {solver.name: solver for solver in everyone}
