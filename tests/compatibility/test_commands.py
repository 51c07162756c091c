"""Commands written for release 0.1.0 print and write what it did, and its files are still read."""

import shlex
from pathlib import Path

import pandas as pd
import pyreadstat
import pytest

from tests.command.running import clp
from tests.compatibility.record import outcome, recorded, timeless

PLANS = [f"old/best.{kind}" for kind in ("csv", "tsv", "json", "xlsx", "xpt", "sas7bdat")]
#: Read without `clp`, as a user's next program would.
READERS = {
    ".xlsx": lambda path: pd.read_excel(path).to_csv(),
    ".xpt": lambda path: pyreadstat.read_xport(str(path))[0].to_csv(),
    ".sas7bdat": lambda path: pyreadstat.read_sas7bdat(str(path))[0].to_csv(),
}
#: For people and other solvers, so their form may change.
FREE_FORMS = (".svg", ".lp", ".mps")


def content(path):
    return READERS.get(path.suffix, lambda path: timeless(path.read_text("utf-8")))(path)


def test_each_command_prints_and_writes_the_same():
    for arguments, expected in recorded():
        ran = clp(*shlex.split(arguments))
        assert outcome(ran.code, ran.out) == expected, arguments
    for old in Path("old").iterdir():
        new = Path(old.name)
        assert new.stat().st_size > 0
        if old.suffix not in FREE_FORMS:
            assert content(new) == content(old), old.name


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


@pytest.mark.parametrize("model", ["old/plan.lp", "old/plan.mps"])
def test_its_exports_have_the_optimum_of_their_model(model):
    optimum = clp("plan.csv", "--lincon", "chairs <> shelves").terms["OBJECTIVE"]
    assert clp(model).terms["OBJECTIVE"] == optimum != "193"


def test_its_libraries_are_read():
    assert clp("reread.sas", "--libname", "results=old").data == ["chairs,desks,pieces", "1,5,6"]
