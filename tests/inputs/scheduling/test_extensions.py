"""Modes, calendars, changeovers and due dates, as the command reads and answers them."""

import csv

import pytest

from tests.command.running import clp, saved
from tests.command.scheduling import column, held, starts

MODES = (
    "_ACTIVITY_,_MODE_,_DURATION_,_RESOURCE_,_SUCCESSOR_\n"
    "a,,,hand,c\na,fast,2,new,\na,slow,5,old,\nb,1,3,new,\nb,2,9,old,\nc,,1,,\n"
)
PAINTS = (
    "_ACTIVITY_,_DURATION_,_RESOURCE_,_FAMILY_,_DUEDATE_,_WEIGHT_\n"
    "black,2,vat,dark,2,5\nwhite,2,vat,light,4,\ngrey,1,vat,mid,,\n"
)
CALENDAR = "_RESOURCE_,_START_,_FINISH_,_CAPACITY_\n"
SETUPS = "_RESOURCE_,_FROM_,_TO_,_DURATION_\n"
#: Going by way of grey is quicker than changing over from black to white.
CLEANING = SETUPS + "vat,dark,light,9\nvat,dark,mid,1\nvat,light,dark,1\n"


def refusal(ran):
    assert (ran.code, ran.terms["STATUS"]) == (1, "DATA_ERROR"), ran.out
    return ran.err


def test_a_row_with_no_mode_holds_for_all(schedule):
    ran = schedule(MODES, "--min-makespan")
    assert ran.data[0].endswith(",RESOURCE,QTY,MODE") and ran.terms["OBJECTIVE"] == "5"
    assert column(ran, "MODE") == {"a": "fast", "b": "1", "c": ""}
    assert held(ran).keys() == {("a", "hand"), ("a", "new"), ("b", "new")}
    assert starts(ran)["c"] >= starts(ran)["a"] + 2


def test_statements_speak_for_every_mode(schedule):
    ran = schedule(MODES, "-e", "activity b=(7); requires a=(old);", "--min-makespan")
    assert column(ran, "DURATION")["b"] == "7" and ("a", "old") in held(ran)
    assert ("a", "hand") not in held(ran) and "the duration of b" in ran.err


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,fast,3,,", "row 8 (a), column _DURATION_: '3' conflicts with 2 on an earlier row"),
        ("a,,5,,", "row 8 (a), column _DURATION_: '5' conflicts with 2 on an earlier row"),
        ("a,fsat,,oven,", "row 8: mode fsat of a has no _DURATION_"),
    ],
)
def test_contradictory_modes_are_refused(schedule, rows, message):
    assert message in refusal(schedule(f"{MODES}{rows}\n"))


def test_an_activity_that_fits_in_no_mode_says_so(schedule):
    ran = schedule(MODES, resources="_RESOURCE_,_CAPACITY_\nnew,0\nold,0\nhand,1\n")
    assert ran.code == 3 and "in mode fast, 1 of new (capacity 0)" in ran.err


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("m,2,5,", [5, 8]),
        (",3,5,", [0, 5]),
        ("shop,3,5,\nm,4,7,", [0, 7]),
        ("m,0,3,2", [0, 0]),
        ("m,0,9,2\n,1,2,", [2, 2]),
        ("m,-5,1,\nm,0,2,", [2, 5]),
        ("spare,0,50,", [0, 3]),
    ],
)
def test_a_calendar_sets_the_capacity_and_interrupts_nothing(schedule, rows, expected):
    ran = schedule(
        "_ACTIVITY_,_DURATION_,_RESOURCE_\na,3,m\nb,3,m\n",
        "--min-makespan",
        resources="_RESOURCE_,_POOL_\nm,shop\nspare,shop\n",
        calendar=f"{CALENDAR}{rows}\n",
    )
    assert sorted(starts(ran).values()) == expected


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("vta,1,2,", "row 2 (vta), column _RESOURCE_: 'vta' is not a resource or a pool. Did you"),
        ("vat,2,2,", "column _FINISH_: '2' is not after _START_"),
        ("vat,2,,", "row 2 (vat): _FINISH_ is missing"),
        ("vat,1,2,-1", "column _CAPACITY_: '-1' is negative"),
        ("vat,0,9,1\nvat,3,4,", "row 3 (vat): time off from 3 to 4 overlaps capacity 1 from 0 to"),
        ("vat,1,1e17,", "more than 1e+15 time units"),
        ("vat,2027-03-01,9,", "'2027-03-01' is a date. Give --start-date"),
    ],
)
def test_a_bad_calendar_is_refused(schedule, rows, message):
    assert message in refusal(schedule(PAINTS, calendar=f"{CALENDAR}{rows}\n"))


def test_only_neighbours_change_over(schedule):
    ran = schedule(PAINTS, "--min-tardiness", setups=CLEANING)
    assert starts(ran) == {"black": 0, "grey": 3, "white": 4} and ran.terms["OBJECTIVE"] == "2"
    assert column(ran, "TARDINESS") == {"black": "0", "white": "2", "grey": "0"}


def test_the_row_that_names_a_resource_most_narrowly_holds(schedule):
    def makespan(rows):
        pair = "_ACTIVITY_,_DURATION_,_RESOURCE_,_FAMILY_\na,1,m,x\nb,1,m,X\n"
        resources = "_RESOURCE_,_POOL_\nm,shop\n"
        return schedule(pair, resources=resources, setups=SETUPS + rows).terms["MIN_MAKESPAN"]

    rows = ["m,x,x,0\n", "shop,x,x,4\n", ",x,x,7\n"]
    assert [makespan("".join(rows[first:])) for first in range(3)] == ["2", "6", "9"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            "vat,dark,lihgt,1",
            "row 5 (vat), column _TO_: 'lihgt' is no activity's _FAMILY_. Did you",
        ),
        ("vat,dark,mid,2", "row 5 (vat), column _DURATION_: '2' conflicts with 1"),
        ("vat,,mid,2", "row 5 (vat): _FROM_ is missing"),
        ("crew,dark,mid,2", "row 5 (crew): crew has a capacity of up to 2"),
        ("oven,dark,mid,2", "'oven' is not a resource"),
    ],
)
def test_bad_changeovers_are_refused(schedule, rows, message):
    resources = "_RESOURCE_,_CAPACITY_\nvat,1\ncrew,2\n"
    assert message in refusal(schedule(PAINTS, resources=resources, setups=f"{CLEANING}{rows}\n"))


def test_a_standing_table_may_have_other_families_but_no_slip(schedule):
    ran = schedule(PAINTS, setups=f"{CLEANING}vat,red,dark,1\nvat,dark,red,1\n")
    assert ran.code == 0 and "has families that no activity has: red" in ran.err
    misspelt = schedule(PAINTS, setups=CLEANING.replace("light", "lihgt"))
    assert "Did you mean light?" in refusal(misspelt)


def test_weights_are_exact_and_a_second_due_date_is_refused(schedule):
    late = "_ACTIVITY_,_DURATION_,_RESOURCE_,_DUEDATE_,_WEIGHT_\na,3,m,0,0.1\nb,2,m,-1,0.25\n"
    assert schedule(late, "--min-tardiness").terms["OBJECTIVE"] == "1.25"
    assert "'4' conflicts with 0" in refusal(schedule(f"{late}a,,,4,\n"))
    assert "'-1' is negative" in refusal(schedule(f"{late}c,1,,4,-1\n"))
    assert schedule(late, "--min-tardiness", "--min-makespan").terms["STATUS"] == "SEMANTIC_ERROR"


def test_work_that_is_in_time_still_starts_when_it_can(schedule):
    ran = schedule(f"{PAINTS}dry,4,,,90,\n", "--min-tardiness", setups=CLEANING)
    assert starts(ran)["dry"] == 0


def test_verify_names_the_row_that_is_broken(schedule, tmp_path):
    def verify(rows, activities=PAINTS, **tables):
        plan = saved(tmp_path, f"ACTIVITY,START,MODE,TARDINESS\n{rows}", "plan.csv")
        return schedule(activities, "--verify", plan, *["--min-tardiness"] * bool(tables), **tables)

    good = "black,0,,0\ngrey,3,,\nwhite,4,,2\n"
    ran = verify(good, setups=CLEANING)
    assert (ran.terms["SOLUTION_STATUS"], ran.terms["OBJECTIVE"]) == ("VERIFIED", "2")
    ran = verify(good, calendar=f"{CALENDAR}vat,5,7,\n")
    assert ran.code == 3 and "time off from 5 to 7: " in ran.err and "cal.csv, row 2" in ran.err
    ran = verify("black,0,,0\nwhite,2,,1\ngrey,4,,\n", setups=CLEANING)
    assert "the changeover from dark to light takes 9" in ran.err
    assert "TARDINESS of white is 1, but should be 0" in ran.err
    assert verify("a,0,slow,\nb,0,1,\nc,5,,\n", MODES).code == 0
    assert "a before c" in verify("a,0,slow,\nb,0,1,\nc,4,,\n", MODES).err
    assert "should be one of fast, slow" in verify("a,0,quick,\nb,0,1,\nc,5,,\n", MODES).err


def test_explain_names_time_off_and_changeovers(schedule):
    limit = ("--explain", "-e", "schedule finish=6;")
    ran = schedule(PAINTS, *limit, calendar=f"{CALENDAR}vat,20,30,\nvat,1,3,\n")
    assert ran.code == 3 and "cal.csv, row 3" in ran.err and "cal.csv, row 2" not in ran.err
    ran = schedule(
        PAINTS,
        *limit,
        setups=f"{SETUPS}vat,dark,light,9\nvat,light,dark,9\n"
        + ("vat,mid,dark,2\nvat,mid,light,2\n"),
    )
    assert ran.code == 3 and "changeovers of vat: " in ran.err
    assert "without any one, the others can hold" in ran.err


def test_a_start_keeps_its_modes_when_it_no_longer_holds(schedule, tmp_path):
    plan = tmp_path / "plan.csv"
    schedule(MODES, "--schedule", plan, calendar=f"{CALENDAR}new,0,99,\n")
    assert "holds" in schedule(MODES, "--start", plan).err
    ran = schedule(MODES, "--start", plan, calendar=f"{CALENDAR}old,0,1,\n")
    assert "only guides the search" in ran.err
    assert column(ran, "MODE") == {"a": "slow", "b": "2", "c": ""}
    assert schedule(MODES, "--start", plan, "--min-makespan").terms["OBJECTIVE"] == "5"


def test_a_job_takes_the_same_options(tmp_path):
    saved(tmp_path, PAINTS, "act.csv")
    saved(tmp_path, CLEANING, "cleaning.csv")
    job = """
        data off; _resource_ = 'vat'; _start_ = '04MAR2027'd; _finish_ = '06MAR2027'd;
          format _start_ _finish_ date9.; run;
        proc clp actdata=act caldata=off setupdata=cleaning startdate='01MAR2027'd interval=day
          schedtime=plan; schedule mintardiness finish='01APR2027'd; run;
        data _null_; set plan; if start = '07MAR2027'd then put activity finish; run;
    """
    ran = clp(saved(tmp_path, job, "job.sas"))
    assert (ran.code, ran.terms["OBJECTIVE"]) == (0, "4"), ran.err
    assert "white 09MAR2027" in ran.err
    assert [row["START"] for row in csv.DictReader(ran.data)][:2] == ["2027-03-01", "2027-03-07"]


def test_na_yields_to_a_family(schedule):
    rows = "a,1,vat,NA\na,1,vat,dark\nb,1,vat,light\nb,1,vat,NA\n"
    setups = f"{SETUPS}vat,dark,light,3\nvat,light,dark,4\n"
    header = "_ACTIVITY_,_DURATION_,_RESOURCE_,_FAMILY_\n"
    ran = schedule(header + rows, "--min-makespan", setups=setups)
    assert ran.terms["OBJECTIVE"] == "5" and "WARNING" not in ran.err


@pytest.mark.parametrize(
    ("one", "other", "is_slip"),
    [
        *(("fast", slip, True) for slip in ("fsat", "fst", "fastt")),
        *(("lineA", "lineB", False), ("line12", "line21", False), ("line1", "line11", False)),
    ],
)
def test_a_misspelt_mode_is_pointed_out(schedule, one, other, is_slip):
    ran = schedule(f"_ACTIVITY_,_MODE_,_DURATION_,_RESOURCE_\na,{one},2,m\na,{other},2,crew\n")
    assert (f"may be misspelt: {one} and {other} of a" in ran.err) == is_slip


def test_a_column_of_another_table_gets_a_warning(schedule):
    ran = schedule(PAINTS, calendar="_RESOURCE_,_START_,_FINISH_,_QTY_\nvat,0,3,2\n")
    assert "WARNING: Column _QTY_ of" in ran.err and "_FINISH_, _CAPACITY_." in ran.err


def test_a_domain_of_1e20_is_no_bound_here_either():
    late = ("-e", f"activity a=(2 sge={10**20}); schedule start={10**20};")
    assert starts(clp(*late, "--domain", "[0,1e20]")) == {"a": 10**20}
    for domain in ("[1e20,inf]", "[-1e20,-1e20]"):
        assert "beyond the solver's range" in clp("-e", "activity a=(2);", "--domain", domain).err
