"""Several workers: in lockstep against brute force, and in real processes."""

import os
import random
import re
import subprocess
import sys
import textwrap

import pytest

from clp_cli.engine import is_compiled
from clp_cli.model import Linear, Model, Variable
from clp_cli.procedure.checked_batch import checked
from clp_cli.solver import techniques
from clp_cli.solver.control import SubsolveMonitor
from clp_cli.solver.findings import Findings
from clp_cli.solver.interface import Settings, Verdict
from clp_cli.solver.run import solve
from clp_cli.solver.search.parallel.time_shares import time_shares
from tests.command.running import real
from tests.fuzz.cores import global_model
from tests.solver.harness import (
    Recorder,
    assert_finds_one_of,
    assert_lists,
    brute_force,
    optimal,
    run,
    seeds,
)
from tests.solver.lockstep import Lockstep
from tests.solver.logic_models import penalty_model
from tests.solver.random_models import knapsack_model, medium_model, small_model, symmetric_model
from tests.solver.search.test_cores_and_local_search import queens

MAKERS = (
    small_model,
    knapsack_model,
    penalty_model,
    symmetric_model,
    lambda seed: global_model(random.Random(seed)),
)
needs_speed = pytest.mark.skipif(not is_compiled(), reason="too slow when interpreted")
STRATEGIES = frozenset((*techniques.SEARCHES, *techniques.HEURISTICS))


@pytest.mark.usefixtures("short_slices")
@pytest.mark.parametrize("mortality", [0.0, 0.05])
def test_whole_solution_sets_and_optima(monkeypatch, mortality):
    lockstep = Lockstep(monkeypatch, random.Random(0), mortality)
    for seed in seeds(150):
        model = MAKERS[seed % len(MAKERS)](seed)
        expected, threads = optimal(model, brute_force(model)), 2 + seed % 3
        assert_finds_one_of(model, expected, threads=threads)
        assert_lists(model, expected, threads=threads)
    assert lockstep.turns and lockstep.listed


@pytest.mark.usefixtures("short_slices")
@pytest.mark.parametrize("search", [*techniques.SEARCHES, "cores", None])
def test_each_shared_search_agrees_with_one_thread(monkeypatch, search):
    lockstep = Lockstep(monkeypatch, random.Random(1), 0.002)
    disabled = STRATEGIES - {search} if search else frozenset()
    decided = 0
    for seed in seeds(30):
        model = medium_model(seed)
        settings = {"tolerance": 0, "disabled": disabled, "work_limit": 600_000}
        outcome, together = run(model, threads=2 + seed % 3, **settings)
        best = run(model, tolerance=0)[1].improvements[-1:]
        if outcome.verdict is not Verdict.STOPPED:
            decided += 1
            assert together.improvements[-1:] == best, seed
        elif best and outcome.best_bound is not None:
            sign = -1 if model.objective.maximize else 1
            assert sign * outcome.best_bound <= sign * best[0], seed
    assert (decided and lockstep.turns) or len(seeds(30)) < 30


@pytest.mark.usefixtures("short_slices")
def test_a_divided_listing_stops_at_the_number_asked_for(monkeypatch):
    Lockstep(monkeypatch, random.Random(2))
    for most in (30, 39, 40):
        outcome, heard = run(queens(7), max_solutions=most, threads=3)
        assert len(set(heard.found)) == len(heard.found) == most
        assert outcome.verdict is Verdict.ENOUGH


def test_a_strategy_stays_at_home_until_it_is_too_much():
    even = {"branch and bound": 1.0, "learning": 1.0}
    assert [time_shares(even, worker, 2)["learning"] for worker in (0, 1)] == [0.01, 1.0]
    uneven = {"branch and bound": 3.0, "learning": 1.0}
    assert time_shares(uneven, 1, 2) == {"branch and bound": 0.5, "learning": 0.5}


class Children(list):
    def __init__(self, patch):
        start = subprocess.Popen
        patch.setattr(subprocess, "Popen", lambda *a, **k: self.append(start(*a, **k)) or self[-1])
        patch.delattr(os, "fork", raising=False)


def sums(count):
    """It has 12 ** count solutions."""
    variables = [Variable("x", 0, 11)] * count + [Variable("total", 0, 11 * count)]
    return Model(variables, [Linear(range(count + 1), [1] * count + [-1], "=", 0)])


@needs_speed
def test_real_workers_need_no_fork_and_leave_nothing_behind(monkeypatch):
    children = Children(monkeypatch)
    outcome, heard = run(queens(12), max_solutions=None, threads=3)
    assert (outcome.verdict, len(heard.found), len(set(heard.found))) == (
        Verdict.EXHAUSTED,
        14200,
        14200,
    )
    assert heard.notes == []
    assert len(children) == 2 and all(child.returncode is not None for child in children)


@needs_speed
def test_a_listing_is_whole_though_a_worker_is_killed(monkeypatch):
    children = Children(monkeypatch)

    class Killer(Recorder):
        def solutions(self, batch):
            super().solutions(batch)
            if len(self.found) > 150_000 and children:
                children[0].kill()

    heard = Killer()
    outcome = solve(sums(5), Settings(max_solutions=None, threads=2), heard)
    assert outcome.verdict is Verdict.EXHAUSTED
    assert len(set(heard.found)) == len(heard.found) == 12**5
    assert heard.notes == ["A worker ended early. The others take over its part."]


def test_a_silent_subsolve_still_tells_of_a_lost_worker():
    heard = Recorder()
    SubsolveMonitor(Findings(sums(2), heard)).mishap("A worker ended early.")
    assert heard.notes == ["A worker ended early."]


@needs_speed
def test_a_script_with_no_main_guard_runs_once(tmp_path):
    script = tmp_path / "script.py"
    program = """
        import clp_cli
        with open(__file__ + ".runs", "a") as runs:
            runs.write("run ")
        text = "array q[12] (q1-q12); var (q1-q12)=[1,12];"
        text += "foreach(q, diff, 0); foreach(q, diff, 1); foreach(q, diff, -1);"
        print(len(clp_cli.solve(statements=text, findallsolns=True, nthreads=2).solutions))
    """
    script.write_text(textwrap.dedent(program))
    ran = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert (ran.stdout, (tmp_path / "script.py.runs").read_text()) == ("14200\n", "run ")


@needs_speed
@pytest.mark.parametrize("name", ["out.csv", "out.tsv", "out.json"])
def test_what_workers_spell_is_what_one_thread_writes(tmp_path, name):
    def written(threads):
        model = ("--var", "(a b c d e)=[-5,6]", "--lincon", "a + b + c + d + e <= 20")
        real(*model, "--findallsolns", "--nthreads", threads, "--out", tmp_path / name)
        return sorted(re.findall(r"[^{}\n]*\d[^{}\n]*", (tmp_path / name).read_text()))

    assert len(alone := written(1)) > 200_000
    assert written(2) == alone


def test_a_worker_passes_off_no_wrong_solution_as_checked():
    assert checked(sums(1), [(3, 3), (4, 4)]).csv == "3,3\n4,4\n"
    assert checked(sums(1), [(3, 3), (4, 5)]) == [(3, 3), (4, 5)]
