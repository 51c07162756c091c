"""The files of release 0.1.0 are read, and calls written from its manual work as on it."""

from fractions import Fraction
from pathlib import Path

import pandas as pd
import pytest

import clp_cli
from tests.command.running import clp

PLANS = [f"old/best.{kind}" for kind in ("csv", "tsv", "json", "xlsx", "xpt", "sas7bdat")]


@pytest.fixture
def release():
    return "0.1.0"


@pytest.mark.parametrize("plan", PLANS)
def test_its_solutions_are_read(plan):
    verified = clp("plan.csv", "--verify", plan).terms
    assert (verified["SOLUTION_STATUS"], verified["OBJECTIVE"]) == ("VERIFIED", "193")
    assert "holds, with the objective 193" in clp("plan.csv", "--start", plan).err


@pytest.mark.parametrize("schedule", ["old/schedule.csv", "old/schedule.xlsx"])
def test_its_schedules_are_read(schedule):
    project = ("--actdata", "tasks.csv", "--resdata", "crew.csv")
    assert clp(*project, "--verify", schedule).terms["SOLUTION_STATUS"] == "VERIFIED"
    assert clp(*project, "--verify", schedule, "-e", "schedule finish=9;").code == 3
    assert "holds" in clp(*project, "--start", schedule).err


@pytest.mark.parametrize("model", ["old/plan.lp", "old/plan.mps"])
def test_its_exports_have_the_optimum_of_their_model(model):
    optimum = clp("plan.csv", "--lincon", "chairs <> shelves").terms["OBJECTIVE"]
    assert clp(model).terms["OBJECTIVE"] == optimum != "193"


def test_its_libraries_are_read():
    assert clp("reread.sas", "--libname", "results=old").data == ["chairs,desks,pieces", "1,5,6"]


def test_a_frame_and_every_term_of_the_answer():
    plan = pd.read_csv("plan.csv")
    answer = clp_cli.solve(plan, maxtime=600, lincon="desks = 3", quiet=True, slacks=True)
    assert isinstance(answer, clp_cli.Answer)
    assert answer.solutions.to_dict("records") == [{"chairs": 2, "desks": 3, "shelves": 4}]
    assert (answer.status, answer.solution_status, answer.exit_code) == ("OK", "OPTIMAL", 0)
    assert (answer.solutions_found, answer.objective) == (1, Fraction(371, 2))
    assert (answer.best_bound, answer.min_makespan) == (None, None)
    assert (answer.conflict, answer.verification) == (None, None)
    assert isinstance(answer.solution_time, float)
    assert "OBJECTIVE=185.5 " in answer.macro_variables["_ORCLP_"]
    assert not any(line.startswith("NOTE") for line in answer.log)
    assert list(answer.slacks["SLACK"][:3]) == [2, 0, 1]


def test_statements_and_search_options():
    answer = clp_cli.solve(
        var=["x", "y"],
        statements="lincon x + y = 3;",
        domain=(1, None),
        findallsolns=True,
        preprocess=False,
        varselect="fifo",
        varassign="min",
        seed=3,
    )
    assert answer.solutions.to_numpy().tolist() == [[1, 2], [2, 1]]
    assert "NOTE: The model has 2 variables and 1 constraint." in answer.log
    assert "_ORCLPEVS_" in clp_cli.solve(var="x=[4]", evalvarsel=["fifo"]).macro_variables


def test_files_are_written_and_the_solutions_returned():
    answer = clp_cli.solve(condata=Path("plan.csv"), out="a.csv", slacks="b.csv", export="c.lp")
    assert answer.solutions.equals(pd.read_csv("a.csv"))
    assert Path("b.csv").read_text() == Path("old/slacks.csv").read_text()
    assert "budget:" in Path("c.lp").read_text()


def test_a_conflict():
    answer = clp_cli.solve(var="x=[0,9]", lincon=["low: x <= 2", "high: x >= 5"], explain=True)
    assert (answer.solution_status, answer.exit_code) == ("INFEASIBLE", 3)
    assert (list(answer.solutions), len(answer.solutions)) == (["x"], 0)
    assert answer.conflict["minimal"]
    members = {(it["kind"], it["name"], it["text"]) for it in answer.conflict["members"]}
    assert members == {("constraint", "low", "x <= 2"), ("constraint", "high", "x >= 5")}


def test_a_verification():
    (row,) = clp_cli.solve("plan.csv", verify=pd.read_csv("proposal.csv")).verification
    assert [violation["name"] for violation in row["violations"]] == ["stock", "budget"]


def test_a_schedule():
    answer = clp_cli.solve(
        actdata=pd.read_csv("tasks.csv"), resdata="crew.csv", min_makespan=True, schedtime="t.csv"
    )
    assert answer.min_makespan == 10
    assert answer.solutions.to_dict() == pd.read_csv("old/times.csv").to_dict()
    assert Path("t.csv").read_text() == Path("old/times.csv").read_text()


@pytest.mark.parametrize(
    ("options", "error", "status"),
    [
        ({"condata": "proposal.csv"}, clp_cli.DataError, "DATA_ERROR"),
        ({"condata": "absent.csv"}, clp_cli.FileError, "IO_ERROR"),
        ({"condata": "plan.csv", "maxtimes": 1}, clp_cli.StatementError, "SYNTAX_ERROR"),
        ({"var": "x", "lincon": "y = 1"}, clp_cli.SemanticError, "SEMANTIC_ERROR"),
    ],
)
def test_errors(options, error, status):
    with pytest.raises(clp_cli.ClpError) as caught:
        clp_cli.solve(**options)
    assert (type(caught.value), caught.value.status) == (error, status)
