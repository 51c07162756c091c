"""--start"""

import pandas as pd
import pytest

import clp_cli
from clp_cli.base.deadline import Deadline
from clp_cli.procedure import start
from clp_cli.solver import run
from clp_cli.solver.interface import Outcome, Verdict
from tests.command.running import PLAN, clp, saved

PROJECT = (
    "activity a=(dur=4) b=(dur=2) c=(dur=6); resource m n p; requires a=(m) b=(m) c=(n, p);"
    "schedule start=10;"
)


@pytest.fixture
def plan(tmp_path):
    return saved(tmp_path, PLAN)


@pytest.fixture
def solver(monkeypatch):
    """Stands in for the solver: it gives `answer` with `verdict`, and keeps the start it got."""

    def solve(model, settings, monitor):
        solve.start = settings.start
        if solve.answer:
            monitor.improved(model.objective.value(solve.answer), solve.answer)
            monitor.solutions([solve.answer])
        return Outcome(solve.verdict)

    solve.answer, solve.verdict = None, Verdict.STOPPED
    monkeypatch.setattr(run, "solve", solve)
    return solve


@pytest.mark.parametrize(
    ("text", "values", "note"),
    [
        ("Y,x,other\n1,2,5\n", [2, 1], "holds, with the objective 8"),
        ("x,y\n1,0\n9,9\n2,1\n3,\n0,0\n", [2, 1], "holds, with the objective 8"),
        ("x,y\n1.9999999,1\n", [2, 1], "holds"),
        ("x,y\n0,3\n9,9\n", [0, 3], "breaks c2 ("),
        ("x,y\n4,0\n", [4, 0], "breaks the bounds of x"),
        ("y\n1\n", [None, 1], "is partial: it lacks 1 of 2 variables (x)"),
        ("x,y\n0.5,1\n", [None, 1], "is partial"),
        ("x,y\n2,\n", [2, None], "only guides the search"),
        ("x,y\n", None, "has no rows"),
        ("", None, "has no rows"),
        ("[]\n", None, "has no rows"),
        ("a,b\n1,2\n", None, "a value for nothing in the model"),
    ],
)
def test_what_the_solver_is_given(plan, solver, text, values, note):
    ran = clp(plan, "--start", saved(plan.parent, text, "start.csv"))
    assert note in ran.err
    assert solver.start == values
    assert ran.solutions == ([tuple(values)] if "holds" in note else [])


@pytest.mark.parametrize(
    ("answer", "verdict", "written", "code"),
    [
        ([1, 0], Verdict.STOPPED, (2, 1), 0),
        ([3, 0], Verdict.STOPPED, (3, 0), 0),
        ([1, 0], Verdict.OPTIMAL, (2, 1), 1),
        (None, Verdict.INFEASIBLE, (2, 1), 1),
    ],
)
def test_a_run_never_ends_with_less(plan, solver, answer, verdict, written, code):
    solver.answer, solver.verdict = answer, verdict
    ran = clp(plan, "--start", saved(plan.parent, "x,y\n2,1\n", "start.csv"))
    assert (ran.solutions, ran.code) == ([written], code)


def test_a_deadline_right_after_loading_keeps_the_start(plan, monkeypatch):
    choose = start.choose_start

    def late(*arguments):
        monkeypatch.setattr(Deadline, "expired", lambda _: True)
        return choose(*arguments)

    monkeypatch.setattr(start, "choose_start", late)
    earlier = saved(plan.parent, "x,y\n2,1\n", "start.csv")
    ran = clp(plan, "--start", earlier, "--export", plan.with_suffix(".lp"))
    assert (ran.solutions, ran.terms["SOLUTION_STATUS"]) == ([(2, 1)], "TIME_LIMIT_REACHED")


@pytest.mark.parametrize("extension", ["csv", "json", "xlsx", "sas7bdat", "xpt"])
def test_a_nightly_run_replaces_its_start_only_by_a_solution(plan, extension):
    best = plan.with_name(f"best.{extension}")
    nightly = [plan, "--start", best, "--out", best]
    assert "does not exist yet" in clp(*nightly, "--lincon", "x <= 1").err
    kept = best.read_bytes()
    assert clp(*nightly, "--maxtime", "1e-9").code == 4
    assert clp(*nightly, "--lincon", "x >= 9").code == 3
    assert clp_cli.solve(plan, start=best, out=best, lincon="x >= 9").exit_code == 3
    assert best.read_bytes() == kept
    assert "holds, with the objective 5" in clp(*nightly).err
    assert clp(plan, "--verify", best).terms["OBJECTIVE"] == "11"
    clp(plan, "--out", best, "--maxtime", "1e-9")
    assert "has no rows" in clp(*nightly).err


def test_a_stopped_program_leaves_the_start(tmp_path):
    job = saved(tmp_path, "proc clp out=o; var x=[0,5]; max x; lincon x >= &least; run;", "j.sas")
    best = saved(tmp_path, "x\n2\n", "best.csv")
    nightly = [job, "--start", best, "--out", best, "--set"]
    assert clp(*nightly, "least=0", "--maxtime", "1e-9").code == 4
    assert clp(*nightly, "least=9").code == 3
    assert best.read_text() == "x\n2\n"
    assert clp(*nightly, "least=0").code == 0
    assert best.read_text() == "x\n5\n"


def test_misuse(plan):
    earlier = saved(plan.parent, "x,y\n2,one\n", "start.csv")
    for flags, status in (
        (["--start", earlier], "DATA_ERROR"),
        (["--start", plan.with_name("absent.csv")], "IO_ERROR"),
        (["--start", earlier, "--slacks", earlier], "IO_ERROR"),
        (["--start", plan, "--out", plan], "IO_ERROR"),
        (["--start", earlier, "--verify", earlier], "SEMANTIC_ERROR"),
    ):
        assert clp(plan, *flags).terms == {"STATUS": status}


def test_with_no_objective_a_start_that_holds_is_the_answer():
    frame = pd.DataFrame({"x": [4], "y": [3]})
    model = {"var": "(x y)=[0,9]", "lincon": "x + y = 7", "start": frame}
    assert clp_cli.solve(**model).solutions.equals(frame)
    assert clp_cli.solve(**model, findallsolns=True).solutions_found == 8


def starts(answer):
    times = answer.solutions.dropna(subset="START")
    return dict(zip(times["ACTIVITY"], times["START"], strict=True))


def test_a_schedule_that_holds_is_the_first_plan(tmp_path):
    path = tmp_path / "schedule.csv"
    late = PROJECT.replace("b=(dur=2)", "b=(dur=2 sge=15)")
    earlier = clp_cli.solve(statements=late, schedule=path)
    assert starts(clp_cli.solve(statements=PROJECT, start=path)) == starts(earlier)
    ran = clp(
        "-e", PROJECT, "--start", path, "--schedule", path, "--min-makespan", "--showprogress"
    )
    assert "holds, with the objective 17" in ran.err and "solution has the objective" in ran.err
    assert (ran.terms["SOLUTION_STATUS"], ran.terms["MIN_MAKESPAN"]) == ("OPTIMAL", "16")
    many = clp_cli.solve(statements=PROJECT, start=earlier.solutions, maxsolns=3)
    assert many.solutions_found == 3


@pytest.mark.parametrize(("order", "expected"), [("ab", (10, 14)), ("ba", (12, 10))])
def test_a_schedule_that_does_not_hold_orders_the_first(order, expected):
    frame = pd.DataFrame({"ACTIVITY": list(order), "START": [10, 11]})
    answer = clp_cli.solve(statements=PROJECT, start=frame)
    assert "only guides the search" in "".join(answer.log)
    assert (starts(answer)["a"], starts(answer)["b"]) == expected
