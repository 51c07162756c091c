"""Runs that overlap, with one file as their start and their output."""

import threading

import pytest

import clp_cli
from clp_cli.options import Options
from clp_cli.procedure import run, shared_start
from clp_cli.procedure.context import Context
from clp_cli.solver.interface import Outcome, Verdict
from tests.command.running import PLAN, clp, saved

FORMATS = ["csv", "json", "xlsx", "sas7bdat", "xpt"]
SHOP = "activity (a b c)=(dur=2); resource m n; requires (a b c)=(m, n);"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path, PLAN, "plan.csv")
    return tmp_path


@pytest.fixture
def meanwhile(monkeypatch):
    """The next run is stopped with no more than its start, after this command has run."""

    def arrange(*arguments):
        search = run._search

        def overtaken(problem, settings, monitor, start):
            monkeypatch.setattr(run, "_search", search)
            assert clp(*arguments).code == 0
            if start is not None and start.holds:
                monitor.solutions([start.values])
            return Outcome(Verdict.STOPPED)

        monkeypatch.setattr(run, "_search", overtaken)

    return arrange


@pytest.mark.parametrize("extension", FORMATS)
@pytest.mark.parametrize("has_start", [True, False])
def test_a_better_solution_stays_and_is_the_answer(folder, meanwhile, extension, has_start):
    best = f"best.{extension}"
    if has_start:
        clp("plan.csv", "--lincon", "x <= 1", "--out", best)
    meanwhile("plan.csv", "--out", best)
    ran = clp("plan.csv", "--start", best, "--out", best, "--slacks", "slacks.csv")
    assert (ran.code, ran.terms["OBJECTIVE"]) == (0, "11")
    assert clp("plan.csv", "--verify", best).terms["OBJECTIVE"] == "11"
    assert (folder / "slacks.csv").read_text().split()[1:] == ["1,c1,LE,4,4,0", "1,c2,LE,6,6.5,0.5"]
    assert not list(folder.glob(".clp*"))


@pytest.mark.parametrize(
    "rival",
    [["plan.csv", "--lincon", "x <= 0"], ["--var", "(x y)=[9,9]"], ["--var", "other"]],
    ids=["worse", "broken", "foreign"],
)
def test_anything_else_is_replaced(folder, meanwhile, rival):
    best = saved(folder, "x,y\n2,1\n", "best.csv")
    meanwhile(*rival, "--out", best)
    assert clp("plan.csv", "--start", best, "--out", best).terms["OBJECTIVE"] == "8"
    assert best.read_text() == "x,y\n2,1\n"


def test_python_and_programs_get_the_better_solution(folder, meanwhile):
    best = saved(folder, "x,y\n2,1\n", "best.csv")
    meanwhile("plan.csv", "--out", best)
    answer = clp_cli.solve("plan.csv", start=best, out=best, slacks="k.csv")
    assert (answer.objective, answer.solutions.values.tolist()) == (11, [[3, 1]])
    assert (folder / "k.csv").read_text().startswith("SOLUTION,")
    best.write_text("x,y\n2,1\n")
    meanwhile("plan.csv", "--out", best)
    job = "proc clp data='plan.csv' out=o; run; data _null_; set o; put x=; run;"
    assert "x=3" in clp(saved(folder, job, "job.sas"), "--start", best, "--out", best).err
    assert best.read_text() == "x,y\n3,1\n"


@pytest.mark.parametrize("extension", FORMATS)
def test_a_better_schedule_stays_and_is_drawn(folder, meanwhile, extension):
    best, shop = f"best.{extension}", ["-e", SHOP, "--min-makespan"]
    clp(*shop, "-e", "schedule start=5;", "--schedule", best)
    meanwhile(*shop, "--schedule", best)
    ran = clp(*shop, "--start", best, "--schedule", best, "--gantt", "plan.svg")
    assert ran.terms["MIN_MAKESPAN"] == clp(*shop, "--verify", best).terms["OBJECTIVE"] == "4"
    assert "makespan 4" in (folder / "plan.svg").read_text()


def test_better_times_stay_though_they_name_no_resources(folder, monkeypatch):
    shop, search = ["-e", SHOP, "--min-makespan", "--schedtime", "t.csv"], run._search

    def overtaken(*arguments):
        monkeypatch.setattr(run, "_search", search)
        clp(*shop)
        overtaken.rival = (folder / "t.csv").read_text()
        return search(*arguments)

    monkeypatch.setattr(run, "_search", overtaken)
    ran = clp(*shop, "-e", "schedule start=5;", "--start", "t.csv")
    assert "WARNING: Another run has meanwhile written a better solution" in ran.err
    assert (folder / "t.csv").read_text() == overtaken.rival


def test_a_run_waits_for_the_one_that_is_replacing_the_file(folder, monkeypatch):
    best, answers = saved(folder, "x,y\n0,0\n", "best.csv"), []
    try_lock, is_waiting = shared_start._try_lock, threading.Event()

    def watched(path):
        if (descriptor := try_lock(path)) is None:
            is_waiting.set()
        return descriptor

    def solve():
        answers.append(clp_cli.solve("plan.csv", start=best, out=best))

    monkeypatch.setattr(shared_start, "_try_lock", watched)
    monkeypatch.setattr(run, "_search", lambda *_: Outcome(Verdict.STOPPED))
    second = threading.Thread(target=solve)
    with shared_start.SharedStart(Options(start=str(best)), Context.silent()).locked():
        second.start()
        assert is_waiting.wait(60)
        best.write_text("x,y\n3,1\n\n")
    second.join()
    assert (answers[0].objective, best.read_text()) == (11, "x,y\n3,1\n\n")
