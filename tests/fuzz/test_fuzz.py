"""A quick seeded part of the fuzz run, and signs that the fuzzer can find a fault."""

import subprocess
import sys

import pytest

from clp_cli.model.planning.project import Limit
from clp_cli.solver.interface import Outcome, Verdict
from tests.command.running import ROOT
from tests.solver.scheduling.projects import solve_project

isolation = pytest.importorskip("tests.fuzz.isolation")

from tests.fuzz import judge  # noqa: E402
from tests.fuzz.cases import random_case  # noqa: E402


@pytest.mark.parametrize(
    ("kind", "count"), [("models", 900), ("schedules", 100), ("projects", 400)]
)
def test_a_short_run_finds_nothing(kind, count):
    command = [sys.executable, "-m", "tests.fuzz", "--models", str(count), "--kind", kind]
    ran = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert ran.stdout.endswith(f"{count} models, 0 failures\n"), ran.stdout + ran.stderr


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("kind", ["models", "schedules"])
def test_a_wrong_verdict_is_found_and_shrunk(monkeypatch, kind):
    monkeypatch.setattr(isolation, "MEMORY_BYTES", -1)
    monkeypatch.setattr(judge, "solve", lambda *_: Outcome(Verdict.INFEASIBLE))
    cases = (random_case(seed, kind) for seed in range(99))
    case = next(case for case in cases if case.disguises and case.build()[1])
    report = isolation.run_isolated(case)
    assert report == "FAILED: INFEASIBLE is wrong"
    small = isolation.shrink(case, report)
    assert (small.disguises, small.core.constraints) == ((), [])


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_solver_that_delays_a_project_is_found_and_shrunk(monkeypatch):
    def delaying(project, *arguments, **keywords):
        later = project._replace(start=Limit(project.start.time + 1))
        return solve_project(later, *arguments, **keywords)

    monkeypatch.setattr(isolation, "MEMORY_BYTES", -1)
    monkeypatch.setattr(judge, "solve_project", delaying)
    report, cases = "FAILED: OPTIMAL is wrong", (random_case(n, "projects") for n in range(99))
    case = next(it for it in cases if it.disguises and isolation.run_isolated(it) == report)
    small = isolation.shrink(case, report)
    assert small.disguises == ()
    assert len(small.core.activities) < len(case.core.activities)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_hang_is_a_failure(monkeypatch):
    def spin(case):
        while True:
            pass

    monkeypatch.setattr(isolation, "MEMORY_BYTES", -1)
    monkeypatch.setattr(isolation, "CPU_SECONDS", 1)
    assert "hung" in isolation.run_isolated(None, spin)
