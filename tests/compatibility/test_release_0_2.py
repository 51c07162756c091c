"""The files of release 0.2.0 are read, and calls written from its manual work as on it."""

import shlex
from datetime import date, datetime
from fractions import Fraction
from pathlib import Path

import pandas as pd
import pytest

import clp_cli
from tests.command.running import clp
from tests.compatibility.record import recorded

FORMATS = ("csv", "tsv", "json", "xlsx", "xpt", "sas7bdat")
#: The flags of each project, its optimum, and a limit that its best schedule breaks.
PROJECTS = {
    "plant": (
        "--actdata plant.csv --resdata machines.csv --caldata stops.csv --setupdata cleaning.csv "
        "--start-date '2027-03-01 06:00' --interval hour --min-tardiness",
        "18.5",
        "schedule finish='2027-03-01 14:00';",
    ),
    "site": (
        "--actdata site.csv --caldata holiday.csv --start-date 2027-03-01 --interval weekday "
        "--min-makespan",
        "10",
        "schedule finish='2027-03-12';",
    ),
    "ways": (
        "--actdata ways.csv --resdata crew.csv --caldata overtime.csv --min-tardiness",
        "4",
        "schedule finish=5;",
    ),
}
PLANT = {
    "resdata": "machines.csv",
    "setupdata": Path("cleaning.csv"),
    "start_date": datetime(2027, 3, 1, 6),
    "interval": "hour",
    "min_tardiness": True,
}


@pytest.fixture
def release():
    return "0.2.0"


def assert_is_read(arguments, path, optimum):
    verified = clp(*shlex.split(arguments), "--verify", path).terms
    assert (verified["SOLUTION_STATUS"], verified["OBJECTIVE"]) == ("VERIFIED", optimum)
    started = clp(*shlex.split(arguments), "--start", path)
    assert f"holds, with the objective {optimum}" in started.err
    assert (started.terms["SOLUTION_STATUS"], started.terms["OBJECTIVE"]) == ("OPTIMAL", optimum)


@pytest.mark.parametrize("kind", FORMATS)
def test_its_solutions_are_read(kind):
    assert_is_read("trucks.lp", f"old/fleet.{kind}", "612.5")
    assert clp("trucks.lp", "--verify", f"old/fleet.{kind}", "--lincon", "van >= 1").code == 3


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("project", PROJECTS)
def test_its_schedules_are_read(project, kind):
    (arguments, optimum, limit), path = PROJECTS[project], f"old/{project}-plan.{kind}"
    assert_is_read(arguments, path, optimum)
    assert clp(*shlex.split(arguments), "--verify", path, "-e", limit).code == 3


def test_its_times_alone_are_read():
    assert_is_read(PROJECTS["site"][0], "old/site-times.csv", "10")
    started = clp(*shlex.split(PROJECTS["plant"][0]), "--start", "old/plant-times.csv")
    assert started.terms["OBJECTIVE"] == "18.5"


@pytest.mark.parametrize(
    ("arguments", "flags", "optimum"),
    [
        ("trucks.lp", "", "612.5"),
        ("--condata pack.mps", " --format json", "28.5"),
        (PROJECTS["plant"][0], " --format json", "18.5"),
        (PROJECTS["site"][0], "", "10"),
    ],
)
def test_its_standard_output_is_read(release, arguments, flags, optimum):
    printed = dict(recorded(release))[arguments + flags].removesuffix("[exit 0]\n")
    path = Path("printed.json" if flags else "printed.csv")
    path.write_text(printed.replace("_TIME=_", "_TIME=0").replace('_TIME": _', '_TIME": 0'))
    assert_is_read(arguments, path, optimum)


def test_its_exports_have_the_optimum_of_their_model():
    assert clp("old/trucks.mps").terms["OBJECTIVE"] == "612.5"
    assert clp("old/pack.lp").terms["OBJECTIVE"] == "28.5"


def test_its_sql_tables_are_read():
    ran = clp("demand.sas", "--libname", "results=old")
    assert ran.out.splitlines()[:3] == ["item,worth", "chairs,100", "desks,32.5"]


def test_a_model_file_and_a_start():
    first = clp_cli.solve("pack.mps.gz", lincon="stove <= 2")
    assert first.solutions.to_dict("records") == [{"tent": 2, "stove": 1, "fuel": 1}]
    best = clp_cli.solve(Path("pack.mps"), start=first.solutions, nthreads=1)
    assert (best.solution_status, best.objective) == ("OPTIMAL", Fraction(57, 2))
    kept = clp_cli.solve("trucks.lp", start="old/fleet.csv", out="old/fleet.csv")
    assert kept.solutions.equals(pd.read_csv("old/fleet.csv"))


def test_a_plan_from_frames_has_real_dates():
    stops = pd.read_csv("stops.csv", parse_dates=["_START_", "_FINISH_"])
    options = {"actdata": pd.read_csv("plant.csv"), "caldata": stops, **PLANT}
    answer = clp_cli.solve(**options, gantt="plant.svg")
    assert (answer.objective, answer.min_makespan, answer.exit_code) == (Fraction(37, 2), 9, 0)
    old = pd.read_csv("old/plant-plan.csv", parse_dates=["START", "FINISH"])
    assert list(answer.solutions) == list(old)
    for name in ("ACTIVITY", "START", "FINISH", "TARDINESS"):
        assert list(answer.solutions[name].dropna()) == list(old[name].dropna())
    assert "<svg" in Path("plant.svg").read_text("utf-8")
    assert clp_cli.solve(**options, verify=answer.solutions).solution_status == "VERIFIED"
    assert clp_cli.solve(**options, start=old).objective == answer.objective


@pytest.mark.parametrize("start_date", [date(2027, 3, 1), "01MAR2027", "2027-03-01"])
def test_a_start_date_may_be_a_date_or_text(start_date):
    answer = clp_cli.solve(
        actdata="site.csv", start_date=start_date, interval="weekday", min_makespan=True
    )
    assert answer.solutions["FINISH"].max() == pd.Timestamp("2027-03-15")
