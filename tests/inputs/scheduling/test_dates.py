"""With a start date, times are dates: in every kind of table, on the way in and out."""

from datetime import date, datetime, timedelta

import openpyxl
import pandas as pd
import pyreadstat
import pytest

import clp_cli
from clp_cli.model.planning.clock import Clock
from tests.command.running import ROOT, clp
from tests.command.scheduling import column

#: A Monday.
START = ("--start-date", "2027-03-01")
HEADER = "_ACTIVITY_,_DURATION_,_ALIGNTYPE_,_ALIGNDATE_\n"


def released(*dates):
    return HEADER + "".join(f'a{at},1,SGE,"{day}"\n' for at, day in enumerate(dates))


@pytest.mark.parametrize(
    "written",
    [
        *("2027-03-15", "2027/3/15", "2027-03-15T00:00:00", "15MAR2027", "15-Mar-27", "14"),
        *("15 March 2027", "March 15, 2027", "15.03.2027", "3/15/2027", "15/3/27 12:00 AM"),
    ],
)
def test_a_date_may_be_written_in_many_ways(schedule, written):
    ran = schedule(released(written), *START)
    assert ran.data[1] == "1,a0,1,2027-03-15,2027-03-16" and ran.terms["MIN_MAKESPAN"] == "15"


def test_other_dates_settle_the_order_of_day_and_month(schedule):
    for other, meant in (("4/13/2027", "2027-04-05"), ("13/4/2027", "2027-05-04")):
        assert column(schedule(released("4/5/2027", other), *START), "START")["a0"] == meant


@pytest.mark.parametrize(
    ("dates", "message"),
    [
        (["4/5/2027"], "row 2 (a0), column _ALIGNDATE_: '4/5/2027' may mean 2027-04-05 or 2027-05"),
        (["4/5/2027", "13/4/2027", "4/13/2027"], "'4/5/2027' may mean"),
        (["2027-02-30"], "is not a number, or a date"),
        (["20270302"], "'20270302' days from the start has no date"),
    ],
)
def test_a_doubtful_date_is_refused(schedule, dates, message):
    ran = schedule(released(*dates), *START)
    assert ran.terms["STATUS"] == "DATA_ERROR" and message in ran.err


def test_a_date_that_has_lost_its_format_is_pointed_out(schedule):
    for count, what in ((24545, "a SAS date"), (46461, "an Excel date"), (24545 * 86400, "a SAS")):
        ran = schedule(released(count), *START)
        assert f"is read as {what}" in ran.err and column(ran, "START") == {"a0": "2027-03-15"}
    ran = schedule(released(24545), *START, "--interval", "hour")
    assert "is read as hours from the start, and not as a SAS date, 2027-03-15" in ran.err
    assert "is read as" not in schedule(released(24545), *START, "--interval", "minute").err


def test_a_schedule_must_end_on_a_date(schedule):
    assert "runs past the year 9999" in schedule(f"{HEADER}a,9999999,,\n", *START).err


def test_the_flags_must_fit_together(schedule):
    assert "needs --start-date" in schedule(released(1), "--interval", "hour").err
    assert "finer than the unit" in schedule(released(1), "--start-date", "2027-03-01 06:00").err
    assert schedule(released(1), "--start-date", "1/3/2027").code == 2


def test_weekdays_are_counted_one_by_one():
    for first in range(1, 8):
        clock = Clock(datetime(2027, 3, first), "weekday")
        days = [clock.start + timedelta(offset) for offset in range(-20, 20)]
        weekdays = [day for day in days if day.weekday() < 5]
        past = sum(day < clock.start for day in weekdays)
        assert [clock.moment(at - past) for at in range(len(weekdays))] == weekdays
        for day in days:
            assert clock.time_of(day) == sum(other < day for other in weekdays) - past


def test_a_weekend_takes_no_weekday(schedule):
    ran = schedule(
        "_ACTIVITY_,_DURATION_,_RESOURCE_,_DUEDATE_\na,5,m,2027-03-07\n",
        *(*START, "--interval", "weekday"),
        calendar="_RESOURCE_,_START_,_FINISH_\n,2027-03-06,2027-03-08\n,2027-02-26,2027-03-02\n",
    )
    assert ran.data[1] == "1,TIME,a,5,2027-03-02,2027-03-09,,,1"


@pytest.mark.parametrize("interval", ["day", "minute"])
@pytest.mark.parametrize("extension", ["csv", "json", "xlsx", "sas7bdat", "xpt"])
def test_each_format_holds_its_own_dates_and_reads_them_back(
    schedule, tmp_path, extension, interval
):
    path, flags = tmp_path / f"plan.{extension}", (*START, "--interval", interval)
    schedule(released(7), *flags, "--schedule", path)
    assert schedule(released(7), *flags, "--verify", path).terms["SOLUTION_STATUS"] == "VERIFIED"
    assert schedule(released(8), *flags, "--verify", path).terms["SOLUTION_STATUS"] == "VIOLATED"
    moment = datetime(2027, 3, 1) + timedelta(**{f"{interval}s": 7})
    if extension == "xlsx":
        assert openpyxl.load_workbook(path).active["D2"].value == moment
    elif extension == "sas7bdat":
        assert pd.Timestamp(pyreadstat.read_sas7bdat(str(path))[0]["START"][0]) == moment


def test_python_takes_and_gives_dates():
    due = pd.to_datetime(["2027-03-01 02:00", None])
    activities = pd.DataFrame(
        {"_ACTIVITY_": ["a", "a"], "_MODE_": [1, 2], "_DURATION_": [4, 3], "_DUEDATE_": due}
    ).assign(_RESOURCE_="m")
    off = pd.DataFrame({"_RESOURCE_": [None], "_START_": [date(2027, 3, 1)], "_FINISH_": due[:1]})
    options = {"actdata": activities, "caldata": off, "min_tardiness": True, "interval": "hour"}
    answer = clp_cli.solve(**options, start_date=date(2027, 3, 1))
    row = answer.solutions.iloc[0]
    assert (row.START, row.MODE, row.TARDINESS, answer.objective) == (due[0], "2", 3, 3)
    again = clp_cli.solve(**options, start_date="01MAR2027", verify=answer.solutions)
    assert again.solution_status == "VERIFIED"


def test_the_sample_is_one_workbook_that_uses_everything(tmp_path):
    book = ROOT / "samples" / "schedules" / "paint.xlsx"
    flags = [f"--{table}data={book}" for table in ("act", "res", "cal", "setup")]
    flags += ["--start-date", "2027-03-01 06:00", "--interval", "hour", "--min-tardiness"]
    ran = clp(*flags, "--gantt", tmp_path / "paint.svg")
    assert ran.terms["SOLUTION_STATUS"] == "OPTIMAL" and "WARNING: sam" not in ran.err
    assert {"fast", "slow"} < set(column(ran, "MODE").values())
    chart = (tmp_path / "paint.svg").read_text()
    assert all(f">{mark}<" in chart for mark in ("time off", "less capacity", "changeover", "late"))


def test_a_lost_date_far_from_the_start_is_pointed_out_too(schedule):
    ran = schedule(released(46461, 45658), *START)
    assert "45658 is read as days from the start, and not as an Excel date, 2025-01-01" in ran.err


def test_a_statement_reads_a_lost_date_as_a_table_does():
    ran = clp(*START, "-e", "activity a=(2 sge=24545);")
    assert column(ran, "START") == {"a": "2027-03-15"} and "is read as a SAS date" in ran.err
    for finish, status in ((24532, "INFEASIBLE"), (24533, "SOLN_LIMIT_REACHED")):
        ran = clp(*START, "-e", f"activity a=(2); schedule finish={finish};")
        assert ran.terms["SOLUTION_STATUS"] == status


@pytest.mark.parametrize(
    ("date", "message"),
    [
        *((bare, "put a date in quotes") for bare in ("2027-03-15", "15MAR2027", "15.3.2027")),
        ("20270315", "20270315 days from the start has no date"),
    ],
)
def test_a_statement_refuses_a_bare_date(date, message):
    for text in (f"activity a=(2 fle={date});", f"activity a=(2); schedule finish={date};"):
        assert message in clp(*START, "-e", text).err


def test_sas_dates_with_no_start_date_are_pointed_out(tmp_path):
    job = tmp_path / "job.sas"
    job.write_text(
        "data act; _activity_='a'; _duration_=2; _duedate_='02MAR2027'd; format _duedate_ date9.;"
        "proc clp actdata=act mintardiness; run;"
    )
    assert "WARNING: WORK.ACT has dates in _DUEDATE_, so time 0 is" in clp(job).err
    ran = clp(job, *START)
    assert ran.terms["OBJECTIVE"] == "1" and "WARNING" not in ran.err


def test_na_is_an_empty_cell_among_dates(schedule):
    activities = "_ACTIVITY_,_DURATION_,_RESOURCE_,_DUEDATE_\na,2,m,2027-03-02\nb,1,m,NA\n"
    assert schedule(activities, *START, "--min-tardiness").terms["OBJECTIVE"] == "1"
    calendar = "_RESOURCE_,_START_,_FINISH_\nm,2027-03-01,2027-03-02\nm,2027-03-05,NA\n"
    assert "_FINISH_ is missing" in schedule(activities, *START, calendar=calendar).err


def test_a_time_zone_is_named_as_the_fault(schedule):
    assert "has a time zone" in schedule(released("2027-03-02 00:00:00+01:00"), *START).err


def test_a_conflict_names_the_resource_and_the_dates(schedule):
    ran = schedule(
        "_ACTIVITY_,_DURATION_,_RESOURCE_\na,2,oven\n",
        *(*START, "--explain", "-e", "schedule finish='2027-03-04';"),
        calendar="_RESOURCE_,_START_,_FINISH_\n,2027-03-02,2027-03-03\n",
    )
    assert "oven, time off from 2027-03-02 to 2027-03-03" in ran.out + ran.err
    assert "FINISH=2027-03-04" in ran.out + ran.err
