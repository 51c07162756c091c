"""Ends a run at each of its polls in turn, through every phase, and by every cause."""

import re
from random import Random

import pytest

from clp_cli.base.deadline import Deadline
from clp_cli.procedure.problem import Problem, SolverFault
from clp_cli.solver import control
from tests.command.running import ROOT, clp, market_split, real, saved
from tests.solver.conftest import shrink_slices

SAMPLES, CASES = ROOT / "samples", ROOT / "tests" / "solver" / "cases"
SHOP = """activity (a b c d e f g)=(dur=3) (h i j)=(dur=5) k=(dur=2); resource m n;
requires (a b c d h i k)=(m, n) (e f)=(m) (g j)=(n); schedule;"""
RUNS = {
    "table": [SAMPLES / "workshop.csv"],
    "workbook": [SAMPLES / "projects.xlsx"],
    "depots": [SAMPLES / "depots.csv", "--findallsolns"],
    "listing": [SAMPLES / "statements" / "queens.sas", "--findallsolns"],
    "program": [SAMPLES / "programs" / "ruler.sas"],
    "big-M": [CASES / "big-m.sas", "--maxsolns", "3"],
    "fine objective": [CASES / "chain-optimum.sas"],
    "remainders": [CASES / "remainders.csv"],
    "lattice": [CASES / "exact-total.csv"],
    "explanation": [SAMPLES / "workshop.csv", "--lincon", "tables >= 300", "--explain"],
    "schedule": ["-e", SHOP, "--min-makespan"],
}


def knapsack(seed):
    random = Random(seed)

    def total(relation):
        return " + ".join(f"{random.randint(1, 40)}*x{item}" for item in range(1, 9)) + relation

    rows = ", ".join(total(f" <= {random.randint(99, 300)}") for _ in range(2))
    return ["--var", "x1-x8", "--lincon", rows, "-e", f"maximize {total(';')}"]


RUNS |= {f"knapsack {seed}": knapsack(seed) for seed in range(16)}
#: A run with more polls than this is ended at so many of them, spread evenly.
POINTS = 320
SLOW = {"fine objective": 40, "program": 40, "listing": 80}


class Trigger:
    """Takes the place of the clock, and acts at the poll with a given number."""

    def __init__(self, monkeypatch):
        self.polls, self.point, self.action = 0, None, None
        shrink_slices(monkeypatch)
        monkeypatch.setattr(control, "_STEPS_PER_POLL", 1)
        monkeypatch.setattr(Deadline, "expired", lambda deadline: self.expired(deadline))

    def expired(self, deadline):
        self.polls += 1
        is_due = self.point is not None and self.polls > self.point
        return is_due and self.action(deadline)

    def runs(self, arguments, action, most):
        clp(*arguments)
        total, self.action = self.polls, action
        for point in sorted({total * share // most for share in range(most)}):
            self.polls, self.point = 0, point
            yield clp(*arguments, "--showprogress")


def last_logged(ran):
    return [None, *re.findall(r"A solution has the objective (\S+)\.$", ran.err, re.M)][-1]


@pytest.mark.parametrize("name", RUNS)
def test_a_run_that_is_stopped_anywhere_reports_its_last_solution(monkeypatch, name):
    def deadline_or_signal(deadline):
        if trigger.point % 2:
            deadline.interrupt(15)
        return True

    trigger, stopped = Trigger(monkeypatch), 0
    for ran in trigger.runs(RUNS[name], deadline_or_signal, SLOW.get(name, POINTS)):
        assert ran.terms["STATUS"] == "OK", (trigger.point, ran.err)
        stopped += ran.terms["SOLUTION_STATUS"] in ("ABORT", "TIME_LIMIT_REACHED")
        if name != "program":
            assert ran.terms.get("OBJECTIVE") == last_logged(ran), trigger.point
        if last_logged(ran) and name != "program":
            assert len(ran.data) > 1 and int(ran.terms["SOLUTIONS_FOUND"]) > 0
    assert stopped > 10


@pytest.mark.parametrize("name", ["table", "big-M", "schedule"])
@pytest.mark.parametrize(("error", "status"), [(MemoryError, "MEMORY_ERROR"), (KeyError, "ERROR")])
def test_a_run_that_fails_anywhere_writes_its_last_solution(monkeypatch, name, error, status):
    def fail(deadline):
        raise error

    trigger, salvaged = Trigger(monkeypatch), 0
    for ran in trigger.runs(RUNS[name], fail, 40):
        assert (ran.code, ran.terms) == (1, {"STATUS": status}), trigger.point
        if value := last_logged(ran):
            assert f"with the objective {value}, which is not lost" in ran.err
            assert len(ran.data) > 1
            salvaged += 1
    assert salvaged > 0


def test_a_solution_that_fails_the_check_gives_way_to_the_one_before(monkeypatch, tmp_path):
    checked = []

    def check(problem, batch):
        if checked and batch[0] != checked[0]:
            raise SolverFault("It breaks a row.")
        checked.append(batch[0])

    monkeypatch.setattr(Problem, "check", check)
    ran = clp(SAMPLES / "workshop.csv", "--varselect", "fifo", "--out", tmp_path / "best.csv")
    assert ran.terms == {"STATUS": "ERROR"}
    assert (tmp_path / "best.csv").read_text().split()[1] == ",".join(map(str, checked[0]))


def test_a_deadline_needs_no_timer_signal(tmp_path):
    signal = pytest.importorskip("signal")
    timers = {signal.SIGALRM, signal.SIGPROF}
    ran = real(
        *(saved(tmp_path, market_split()), "--maxtime", "0.7"),
        preexec_fn=lambda: signal.pthread_sigmask(signal.SIG_BLOCK, timers),
    )
    assert ran.terms["SOLUTION_STATUS"] == "TIME_LIMIT_REACHED"
