"""A limit between two units rounds to the safe side. One that must be met exactly is refused."""

from datetime import datetime, timedelta
from itertools import pairwise
from random import Random

import pytest

from clp_cli.inputs.scheduling.assembly import read_project
from clp_cli.options import Options
from clp_cli.tables.table import ReadOptions
from tests.command.running import clp, saved
from tests.command.scheduling import column

#: A Monday.
START = ("--start-date", "2027-03-01")
WEEKDAYS = (*START, "--interval", "weekday")
HEADER = "_ACTIVITY_,_DURATION_,_RESOURCE_,_ALIGNTYPE_,_ALIGNDATE_\n"
CALENDAR = "_RESOURCE_,_START_,_FINISH_,_CAPACITY_\n"
#: Each lies between times 4 and 5.
BETWEEN = [
    ((), "4.5"),
    (START, "4.01"),
    (START, "'2027-03-05 23:59'"),
    (WEEKDAYS, "'2027-03-05 17:00'"),
    ((*START, "--interval", "hour"), "'2027-03-01 04:30'"),
    ((*START, "--interval", "minute"), "'2027-03-01 00:04:01'"),
]
WEEKEND = ["'2027-03-06'", "'2027-03-07'", "'2027-03-07 12:00'"]


def times_allowed(schedule, flags, kind, date):
    """Of an activity of one unit, by its start or its finish. A table and a statement agree."""
    horizon = ("-e", "schedule finish=8;", "--findallsolns")
    row = f"a,1,,{kind},{date.strip(chr(39))}\n"
    table = schedule(HEADER + row, *flags, *horizon)
    stated = clp(*flags, "-e", f"activity a=(1 {kind}={date});", *horizon)
    assert sorted(table.data) == sorted(stated.data)
    return int(table.terms["SOLUTIONS_FOUND"])


@pytest.mark.parametrize(("flags", "date"), BETWEEN)
def test_an_alignment_rounds_inward(schedule, flags, date):
    counts = [times_allowed(schedule, flags, kind, date) for kind in ("SGE", "SLE", "FGE", "FLE")]
    assert counts == [len(range(5, 8)), len(range(5)), len(range(5, 9)), len(range(1, 5))]


@pytest.mark.parametrize("date", WEEKEND)
def test_nothing_starts_on_a_weekend_but_fridays_work_has_finished(schedule, date):
    kinds = ("SGE", "SLE", "FGE", "FLE", "FEQ")
    assert [times_allowed(schedule, WEEKDAYS, kind, date) for kind in kinds] == [3, 5, 4, 5, 1]


def test_a_start_by_saturday_is_not_met_on_monday(schedule):
    rows = "first,5,crew,SEQ,2027-03-01\nsecond,1,crew,SLE,2027-03-06\n"
    ran = schedule(HEADER + rows, *WEEKDAYS, "--min-makespan", "--explain")
    assert ran.terms["SOLUTION_STATUS"] == "INFEASIBLE"
    assert "row 3 to 2027-03-05" in ran.err and "SLE of second at 2027-03-05" in ran.err


@pytest.mark.parametrize(("flags", "date"), [*BETWEEN, (WEEKDAYS, WEEKEND[0])])
def test_an_exact_date_has_no_safe_side(schedule, flags, date):
    table = schedule(HEADER + f"a,1,,SEQ,{date.strip(chr(39))}\n", *flags)
    stated = clp(*flags, "-e", f"activity a=(1 seq={date});")
    assert table.code == stated.code == 1
    assert all("whole" in ran.err for ran in (table, stated))


@pytest.mark.parametrize(("flags", "date"), BETWEEN)
def test_the_schedules_limits_and_a_due_date_round_inward(schedule, flags, date):
    ran = clp(*flags, "-e", f"activity a=(1); schedule start={date};", "--min-makespan")
    assert ran.terms["OBJECTIVE"] == "6"
    for limit in (f"finish={date}", "duration=4.9"):
        codes = [clp(*flags, "-e", f"act a=({n}); schedule {limit};").code for n in (4, 5)]
        assert codes == [0, 3]
    due = f"_ACTIVITY_,_DURATION_,_DUEDATE_\na,5,{date.strip(chr(39))}\n"
    assert schedule(due, *flags, "--min-tardiness").terms["OBJECTIVE"] == "1"


def test_the_noise_of_a_formula_is_not_rounded_down(schedule):
    assert schedule(HEADER + "a,3,,FLE,2.9999999999999996\n").code == 0


@pytest.mark.parametrize(
    ("given", "interval", "first"),
    [
        ("2027-03-01 06:00", "day", "2027-03-02"),
        ("2027-03-05 06:00", "weekday", "2027-03-08"),
        ("2027-03-01 06:30:01", "hour", "2027-03-01 06:31"),
        ("2027-03-01 23:59:59", "minute", "2027-03-02 00:00"),
    ],
)
def test_nothing_starts_before_the_start_date(given, interval, first):
    ran = clp("-e", "activity a=(1);", "--start-date", given, "--interval", interval)
    assert column(ran, "START") == {"a": first} and "WARNING: The start date" in ran.err


def test_a_start_on_a_weekend_is_not_verified_but_may_be_started_from(schedule, tmp_path):
    plan = saved(tmp_path, "ACTIVITY,START\na,2027-03-06\n", "plan.csv")
    verified = schedule(HEADER + "a,1,,,\n", *WEEKDAYS, "--verify", plan)
    assert verified.code == 1 and "a start on a weekend" in verified.err
    started = schedule(HEADER + "a,1,,,\n", *WEEKDAYS, "--start", plan)
    assert column(started, "START") == {"a": "2027-03-08"}


@pytest.mark.parametrize("seed", range(30))
def test_a_unit_has_the_least_capacity_of_any_part_of_it(tmp_path, seed):
    random, start, quarter = Random(seed), datetime(2027, 3, 1), timedelta(minutes=15)
    rows, given = "", [[] for _ in range(40)]
    for name in ("m", ""):
        ends = sorted(random.sample(range(41), 6))
        for left, right in pairwise(ends):
            if random.random() < 0.7:
                capacity = random.randrange(5)
                rows += f"{name},{start + left * quarter},{start + right * quarter},{capacity}\n"
                for at in range(left, right):
                    given[at].append(capacity)
    options = Options(
        actdata=str(saved(tmp_path, HEADER + "a,1,m,,\n", "act.csv")),
        resdata=str(saved(tmp_path, "_RESOURCE_,_CAPACITY_\nm,2\n", "res.csv")),
        caldata=str(saved(tmp_path, CALENDAR + rows, "cal.csv")),
        start_date=start,
        interval="hour",
    )
    (resource,) = read_project(options, [], ReadOptions()).project.resources
    hours = [2] * 10
    for period in resource.calendar:
        hours[period.start : period.finish] = [period.capacity] * (period.finish - period.start)
    quarters = [min(capacities, default=2) for capacities in given]
    assert hours == [min(quarters[at : at + 4]) for at in range(0, 40, 4)]
