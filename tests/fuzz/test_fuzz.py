"""A quick seeded part of the fuzz run, and signs that the fuzzer can find a fault."""

import subprocess
import sys

import pytest

from clp_cli.solver.interface import Outcome, Verdict
from tests.command.running import ROOT

isolation = pytest.importorskip("tests.fuzz.isolation")

from tests.fuzz import judge  # noqa: E402
from tests.fuzz.cases import random_case  # noqa: E402


@pytest.mark.parametrize("seed", [0, 1000])
def test_a_short_run_finds_nothing(seed):
    command = [sys.executable, "-m", "tests.fuzz", "--models", "600", "--seed", str(seed)]
    ran = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert ran.stdout.endswith("600 models, 0 failures\n"), ran.stdout + ran.stderr


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_wrong_verdict_is_found_and_shrunk(monkeypatch):
    monkeypatch.setattr(isolation, "MEMORY_BYTES", -1)
    monkeypatch.setattr(judge, "solve", lambda *_: Outcome(Verdict.INFEASIBLE))
    case = next(case for case in map(random_case, range(99)) if case.disguises and case.build()[1])
    report = isolation.run_isolated(case)
    assert report == "FAILED: INFEASIBLE is wrong"
    small = isolation.shrink(case, report)
    assert (small.disguises, small.core.constraints) == ((), [])


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_hang_is_a_failure(monkeypatch):
    def spin(case):
        while True:
            pass

    monkeypatch.setattr(isolation, "MEMORY_BYTES", -1)
    monkeypatch.setattr(isolation, "CPU_SECONDS", 1)
    assert "hung" in isolation.run_isolated(None, spin)
