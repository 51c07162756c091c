"""Input that changes nothing, or seems to mean something else, gets a WARNING. Sound input none."""

import pytest

from tests.command.scheduling import column, starts

NEEDS = "_ACTIVITY_,_DURATION_,_RESOURCE_"
CALENDAR = "_RESOURCE_,_START_,_FINISH_,_CAPACITY_\n"
NIGHTS = CALENDAR + "oven,8,24,\noven,32,48,\noven,56,72,\n"
START = ("--start-date", "2027-03-01")


def warned(ran):
    assert ran.code == 0, ran.err
    lines = (line for line in ran.err.splitlines() if "not compiled" not in line)
    return " ".join(line for line in lines if line.startswith("WARNING"))


@pytest.mark.parametrize(
    "heading",
    ["_PREDECESSOR_", "Predecessors", "_PRED_", "predecesor_id", "DependsOn", "After", "Vorgänger"],
)
def test_predecessors_are_pointed_out_and_never_called_successors(schedule, heading):
    text = warned(schedule(f"_ACTIVITY_,_DURATION_,{heading}\ndig,2,\npour,3,dig\n"))
    assert heading in text and "comes first" in text and "_SUCCESSOR_" not in text


@pytest.mark.parametrize("heading", ["Qty", "Quantity", "Order qty"])
def test_an_orders_quantity_is_not_taken_for_a_need(schedule, heading):
    text = warned(schedule(f"{NEEDS},{heading}\ncut,3,saw,200\n"))
    assert heading in text and "_QTY_" not in text


@pytest.mark.parametrize(
    ("heading", "cell", "advice"),
    [
        ("_QYT_", 2, "held at once, name it _QTY_"),
        ("Weight (kg)", 80, "past the due date, name it _WEIGHT_"),
        ("Due", 4, "name it _DUEDATE_"),
        ("Lag", 4, "name it _LAGDUR_"),
        ("Lag", "SS", "name it _LAG_"),
        ("Deadline", 4, "only in _ALIGNDATE_"),
        ("Resource 2", "crew", "another row for each further resource"),
        ("_ACTUALSTART_", 4, "Those that count there are"),
    ],
)
def test_a_hint_says_what_the_column_would_mean(schedule, heading, cell, advice):
    assert advice in warned(schedule(f"{NEEDS},{heading}\ncut,3,saw,{cell}\n"))


def test_a_remark_gets_only_a_note(schedule):
    ran = schedule(f"{NEEDS},Description,Predicted cost,Resource notes,Name\ncut,3,saw,a,2,b,cut\n")
    assert not warned(ran) and "NOTE: Ignored in" in ran.err


def test_another_column_is_not_offered_for_a_required_one(schedule):
    ran = schedule("_CAPACITY_,_DURATION_\n1,2\n")
    assert "has no _ACTIVITY_ column" in ran.err and "Rename" not in ran.err


@pytest.mark.parametrize(
    "total", ["Total,6,,", "GRAND TOTAL:,6,,", "Summe,6,NA,NA", ",6,Total,", "Total hours,6,,"]
)
def test_a_total_is_skipped(schedule, total):
    rows = f"{NEEDS},_SUCCESSOR_\nmix,2,oven,bake\nbake,3,oven,\ncool,1,,\n{total}\n"
    ran = schedule(rows, "--min-makespan")
    assert ran.terms["OBJECTIVE"] == "5" and "skipped as a total" in warned(ran)


def test_subtotals_are_skipped_too(schedule):
    rows = "a,1\nb,2\nSubtotal,3\nc,1\nd,1\nSubtotal,2\nTotal,5\n"
    assert list(starts(schedule("_ACTIVITY_,_DURATION_\n" + rows))) == ["a", "b", "c", "d"]


@pytest.mark.parametrize("rows", ["All hands,3,,", "Total,3,oven,", "Total,3,,\nc,0,,Total"])
def test_an_activity_may_be_named_like_a_total(schedule, rows):
    ran = schedule(f"{NEEDS},_SUCCESSOR_\na,1,,\nb,2,,\n{rows}\n", "--min-makespan")
    assert ran.terms["OBJECTIVE"] == "3" and not warned(ran)


def test_a_total_that_does_not_add_up_is_scheduled_with_a_warning(schedule):
    ran = schedule("_ACTIVITY_,_DURATION_\na,1\nb,2\nTotal,9\n", "--min-makespan")
    assert ran.terms["OBJECTIVE"] == "9" and "scheduled as an activity" in warned(ran)


@pytest.mark.parametrize(
    ("heading", "second", "why"),
    [
        ("Order", "weld,3,welder,A-18", "differ in Order"),
        ("Auftrag", "Weld,3,welder,A-18", "differ in Auftrag"),
        ("Batch no", "weld,3,robot,A-18", "differ in Batch no"),
        ("Order", "weld,3,welder,A-17", "are alike"),
        ("Order", "weld,3,jig,A-17", ""),
        ("Remark", "weld,3,jig,clamp it first", ""),
    ],
)
def test_two_pieces_of_work_under_one_name(schedule, heading, second, why):
    text = warned(schedule(f"{NEEDS},{heading}\nweld,3,welder,A-17\n{second}\n"))
    assert f"weld (rows 2, 3 {why})" in text if why else not text


def test_work_that_fits_no_shift(schedule):
    ran = schedule(f"{NEEDS}\nbake,10,oven\n", "--min-makespan", calendar=NIGHTS)
    assert ran.terms["OBJECTIVE"] == "82"
    assert "fits no shift" in warned(ran) and "bake (after 72 on oven)" in ran.err
    assert "last row" not in ran.err
    ran = schedule(f"{NEEDS}\nbake,10,oven\n", *START, "--interval", "hour", calendar=NIGHTS)
    assert "bake (after 2027-03-04 00:00 on oven)" in warned(ran)


@pytest.mark.parametrize(
    ("loaves", "calendar", "overrun"),
    [
        (3, NIGHTS, ""),
        (5, NIGHTS, "oven (from 72 to 88)"),
        (5, NIGHTS.replace("oven", ""), "oven (from 72 to 88)"),
        (3, CALENDAR + "oven,8,24,\noven,32,48,\n", "oven (from 48 to 56)"),
        # Holidays, and the shifts of a resource that the work does not hold.
        (9, CALENDAR + "oven,8,9,\noven,25,26,\noven,50,51,\n", ""),
        (10, NIGHTS.replace("oven", "kiln"), ""),
    ],
)
def test_work_that_is_pushed_past_the_last_shift(schedule, loaves, calendar, overrun):
    work = NEEDS + "".join(f"\nloaf{number},8,oven" for number in range(loaves)) + "\n"
    ran = schedule(work, "--min-makespan", resources="_RESOURCE_\noven\nkiln\n", calendar=calendar)
    assert f"on {overrun}. If the shifts" in warned(ran) if overrun else not warned(ran)


def test_a_smaller_crew_at_night_is_a_pattern_of_shifts_too(schedule):
    work = NEEDS + "".join(f"\nloaf{number},24,oven" for number in range(4)) + "\n"
    resources, calendar = "_RESOURCE_,_CAPACITY_\noven,2\n", NIGHTS.replace(",\n", ",1\n")
    ran = schedule(work, "--min-makespan", resources=resources, calendar=calendar)
    assert "oven (from 72 to 96)" in warned(ran)


def test_any_listed_schedule_may_overrun_and_is_warned_of_once(schedule):
    limit = ("-e", "schedule finish=81;", "--findallsolns")
    ran = schedule(f"{NEEDS}\nbake,8,oven\n", *limit, calendar=NIGHTS)
    assert ran.terms["SOLUTIONS_FOUND"] == "5" and warned(ran).count("oven (from 72 to") == 1


def test_shifts_that_overlap_too_little(schedule):
    calendar = NIGHTS + "cook,0,4,\ncook,12,28,\ncook,36,52,\n"
    for duration, fits in ((4, True), (5, False)):
        ran = schedule(f"{NEEDS}\nbake,{duration},oven\nbake,,cook\n", calendar=calendar)
        assert ("fits no shift" not in warned(ran)) == fits


def test_one_mode_or_member_that_fits_is_enough(schedule):
    modes = f"{NEEDS},_MODE_\nbake,10,oven,slow\nbake,8,oven,fast\n"
    assert not warned(schedule(modes, calendar=NIGHTS))
    pool = "_RESOURCE_,_POOL_\noven,any\nkiln,any\n"
    assert not warned(schedule(f"{NEEDS}\nbake,10,any\n", resources=pool, calendar=NIGHTS))


@pytest.mark.parametrize(
    ("interval", "rows", "why"),
    [
        ("hour", "saw,2027-03-01 06:00,2027-03-01 22:00,1", "That is the usual capacity"),
        ("day", ",2027-03-02,2027-03-04,1", "from 2027-03-02 to 2027-03-04"),
        ("weekday", "saw,2027-03-06,2027-03-07,1", "has no weekends"),
        ("weekday", "saw,2027-03-06 08:00,2027-03-06 12:00,2", "has no weekends"),
        ("day", "saw,2027-03-02 18:00,2027-03-02 22:00,2", "only in whole units"),
        ("day", "saw,2027-03-02,2027-03-03,2\n,2027-03-02,2027-03-04,0", "no lower row covers"),
        ("day", "saw,2026-03-02,2026-03-03,0", "since it ends at 2026-03-03"),
        ("weekday", "saw,2027-03-06,2027-03-08,0", ""),
        ("day", "saw,2027-03-02,2027-03-03,0\n,2027-03-02,2027-03-04,0", ""),
        ("day", "saw,2027-03-02,2027-03-03,1\n,2027-03-02,2027-03-04,2", ""),
    ],
)
def test_a_period_that_changes_nothing(schedule, interval, rows, why):
    flags = (*START, "--interval", interval)
    text = warned(schedule(f"{NEEDS}\ncut,10,saw\n", *flags, calendar=f"{CALENDAR}{rows}\n"))
    assert why in text if why else not text


def test_time_off_inside_a_unit_takes_all_of_it(schedule):
    calendar = CALENDAR + "saw,2027-03-01 12:00,2027-03-02 08:00,\n"
    ran = schedule(f"{NEEDS}\ncut,1,saw\n", *START, "--min-makespan", calendar=calendar)
    assert column(ran, "START") == {"cut": "2027-03-03"}


@pytest.mark.parametrize(
    ("table", "statements", "why"),
    [
        (f"{NEEDS},_FAMILY_\na,1,m,red", "", "_FAMILY_ has no effect"),
        (f"{NEEDS},_DUEDATE_\na,1,m,5", "", "heeds no _DUEDATE_"),
        (f"{NEEDS},_LAG_\na,1,m,SS", "", "A _LAG_ counts for nothing"),
        (f'{NEEDS}\na,1,"Ann,Bob"', "", "not as lists: 'Ann,Bob'"),
        (f"{NEEDS}\na,1,welder\nb,1,weldr", "", "welder and weldr"),
        (f"{NEEDS}\na,1,saw 1\nb,1,\uff53aw1", "", "count as two resources"),
        (f"{NEEDS}\na,1,", "resource m;", "No activity needs a resource"),
        (f"{NEEDS}\na,1,m", "requires a=(n);", "the needs of a"),
        (f"{NEEDS}\na,1,m", "schedule finish=3; schedule end=9;", "FINISH=3 (-e, line 1) is ign"),
        (f"{NEEDS}\na,1,lineA\nb,1,lineB\nc,1,m1\nd,1,m11", "", ""),
    ],
)
def test_other_input_that_is_idle_or_doubtful(schedule, table, statements, why):
    text = warned(schedule(table + "\n", *(["-e", statements] if statements else [])))
    assert why in text if why else not text


@pytest.mark.parametrize(
    ("successor", "remedy"),
    [
        ("puor1", "Did you mean pour1?"),
        ('"pour1,pipe"', "a row for each successor"),
        ("pour2", "a row of its own"),
        ("digs", "a row of its own"),
    ],
)
def test_only_a_slip_in_a_successor_is_corrected(schedule, successor, remedy):
    ran = schedule(f"_ACTIVITY_,_DURATION_,_SUCCESSOR_\ndig,2,{successor}\npour1,3,\npipe,1,\n")
    assert ran.code == 1 and remedy in ran.err
