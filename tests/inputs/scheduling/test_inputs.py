"""The data sets and the four statements mean what the manual says, or are refused by name."""

from random import Random

import pytest

from clp_cli.tables.read.formats import read_table
from clp_cli.tables.table import Column, ReadOptions
from clp_cli.tables.write.formats import write_table
from tests.command.running import ROOT, clp
from tests.command.scheduling import held, starts

LINKS = "_ACTIVITY_,_DURATION_,_SUCCESSOR_,_LAG_,_LAGDUR_\n"
NEEDS = "_ACTIVITY_,_DURATION_,_RESOURCE_,_QTY_\n"
DATES = "_ACTIVITY_,_DURATION_,_ALIGNTYPE_,_ALIGNDATE_\n"
HOUSE = ROOT / "samples" / "schedules" / "house"


@pytest.mark.parametrize(
    ("kind", "lag", "start"),
    [("", "", 15), ("FS", 2, 17), ("ss", 2, 12), ("FF", 2, 14), ("SF", 2, 9), ("FS", -7, 8)],
)
def test_lag_types(schedule, kind, lag, start):
    table = f"{LINKS}a,5,b,{kind},{lag}\nb,3,,,\n"
    assert starts(schedule(table, "-e", "activity a=(sge=10);")) == {"a": 10, "b": start}
    exact = f"{LINKS}a,5,b,{kind or 'FS'}E,{lag}\nb,3,,,\n"
    assert starts(schedule(exact, "-e", f"activity b=(sge={start + 30});"))["a"] == 40


@pytest.mark.parametrize(
    ("kind", "possible"),
    [
        ("SEQ", {4}),
        ("SGE", {4, 5, 6}),
        ("SLE", {0, 1, 2, 3, 4}),
        ("FEQ", {1}),
        ("FGE", {1, 2, 3, 4, 5, 6}),
        ("FLE", {0, 1}),
    ],
)
def test_alignment_types(schedule, kind, possible):
    for ran in (
        schedule(f"{DATES}a,3,{kind},4\n", "--findallsolns", "--domain", "0,9"),
        clp("-e", f"activity a=(3 {kind}=4); schedule end=9;", "--findallsolns"),
    ):
        assert {int(line.split(",")[3]) for line in ran.data[1:]} == possible
        assert ran.terms["SOLUTION_STATUS"] == "ALL_SOLUTIONS"


def test_repeated_rows_add_successors_and_needs(schedule):
    table = "_activity_,_duration_,_successor_,_resource_,_qty_\n"
    table += "Dig,2,b,crew,2\nDIG,2,c,crew,2\ndig,,,van,\nb,1,,,\nc,1,,,\n"
    ran = schedule(table, resources="_RESOURCE_,_CAPACITY_\nCrew,2\nvan,\n")
    assert starts(ran) == {"Dig": 0, "b": 2, "c": 2}
    assert held(ran) == {("Dig", "Crew"): 2, ("Dig", "van"): 1}


def test_a_pool_member_supplies_quantity_times_subqty(schedule):
    resources = "_RESOURCE_,_CAPACITY_,_POOL_,_SUBQTY_\nexpert,2,staff,1\njunior,6,staff,3\n"
    ran = schedule(f"{NEEDS}a,4,staff,2\nb,4,staff,2\n", "--min-makespan", resources=resources)
    assert ran.terms["MIN_MAKESPAN"] == "4"
    assert sorted((name, amount) for (_, name), amount in held(ran).items()) == [
        ("expert", 2),
        ("junior", 6),
    ]


def test_requires_multiplies_quantities_and_replaces_the_data_set(schedule):
    statements = "resource big=(6) small=(2) (t1-t2); requires (a b)=(big qty=3 or small) qty=2"
    ran = schedule(f"{NEEDS}a,4,old,1\nb,4,,\n", "-e", f"{statements} a=(t2); sched finish=4;")
    amounts = {name: amount for (_, name), amount in held(ran).items()}
    assert amounts == {"big": 6, "small": 2, "t2": 1}


def test_the_first_activity_statement_wins_and_overrules_the_data_set(schedule):
    ran = schedule(f"{NEEDS}a,4,,\n", "-e", "activity a=(dur=7); activity a=(9 sge=5) b;")
    assert ran.data[1:] == ["1,a,7,0,7", "1,b,0,0,0"]
    assert "first holds: a" in ran.err and "the duration of a" in ran.err


@pytest.mark.parametrize(
    ("options", "count"),
    [("start=5 finish=9", 2), ("begin=5 dur=6", 4), ("startafter=5 scheddur=6 finishbefore=8", 1)],
)
def test_horizon_limits_intersect(options, count):
    ran = clp("-e", f"activity a=(3); schedule {options};", "--findallsolns")
    assert (ran.terms["SOLUTIONS_FOUND"], ran.terms["MIN_MAKESPAN"]) == (str(count), "8")


def test_names_that_look_like_numbers_or_missing_values(schedule):
    ran = schedule(f"{LINKS}007,1,7,NA,NA\n7,2,NA,NA,NA\n")
    assert starts(ran) == {"007": 0, "7": 1}
    assert starts(schedule(f"{LINKS}x,1,NA,,\nNA,2,,,\n")) == {"x": 0, "NA": 1}


@pytest.mark.parametrize("extension", ["sas7bdat", "xpt", "xlsx", "tsv"])
def test_every_table_format(extension, tmp_path):
    arguments = []
    for role in ("act", "res"):
        table = read_table(f"{HOUSE}.{role}.csv")
        write_table(str(tmp_path / f"{role}.{extension}"), table.columns, list(table.records()))
        arguments += [f"--{role}data", tmp_path / f"{role}.{extension}"]
    out = tmp_path / f"plan.{extension}"
    assert clp(*arguments, "--min-makespan", "--schedule", out).terms["MIN_MAKESPAN"] == "34"
    assert clp(*arguments, "--verify", out).terms["SOLUTION_STATUS"] == "VERIFIED"


def test_labels_and_formats_carry_over(tmp_path):
    columns = [
        Column("_ACTIVITY_", "text", "Task"),
        Column("_DURATION_", "number", "Days", "COMMA8."),
    ]
    write_table(str(tmp_path / "act.sas7bdat"), columns, [["a", 2]])
    clp("--actdata", tmp_path / "act.sas7bdat", "--schedtime", tmp_path / "out.sas7bdat")
    written = read_table(str(tmp_path / "out.sas7bdat"), ReadOptions()).columns
    assert [column.label for column in written] == ["", "Task", "Days", "", ""]
    assert written[2].format.startswith("COMMA8")


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (f"{LINKS}a,1,biuld,,\nbuild,1,,,\n", ["row 2", "'biuld'", "mean build"]),
        (f"{LINKS}a,1,,,\na,2,,,\n", ["row 3 (a)", "_DURATION_", "conflicts with 1"]),
        (f"{NEEDS}a,1,r,1\na,1,r,2\n", ["row 3 (a)", "_QTY_", "conflicts with 1"]),
        (f"{LINKS}a,-1,,,\nb,1.5,,,\nc,soon,,,\n", ["negative", "not whole", "not a number"]),
        (f"{LINKS}a,,,,\n", ["a has no _DURATION_"]),
        (f"{LINKS},1,,,\n", ["_ACTIVITY_ is missing"]),
        (f"{LINKS}a,1,b,XX,\nb,1,,,3\n", ["'XX' is not one of FS", "no _SUCCESSOR_"]),
        (f"{DATES}a,1,SGE,\nb,1,,5\n", ["no _ALIGNDATE_", "no _ALIGNTYPE_"]),
        (f"{NEEDS}a,1,,4\n", ["no _RESOURCE_"]),
        ("_ACTIVITY_,DURATION\na,1\n", ["no _DURATION_ column", "Rename DURATION"]),
        (LINKS, ["no rows"]),
        (f"{LINKS}a,1,,,\nb,1e16,,,\n", ["1e+15"]),
    ],
)
def test_a_faulty_activity_data_set(schedule, table, words):
    ran = schedule(table)
    assert (ran.code, ran.terms) == (1, {"STATUS": "DATA_ERROR"})
    assert all(word in ran.err for word in words), ran.err


@pytest.mark.parametrize(
    ("resources", "words"),
    [
        ("_RESOURCE_,_CAPACITY_\nr,1\nr,2\n", "conflicts with 1"),
        ("_RESOURCE_,_POOL_\nr,p\np,\n", "both a pool and a resource"),
        ("_RESOURCE_,_CAPACITY_\nr,-1\n", "negative"),
    ],
)
def test_a_faulty_resource_data_set(schedule, resources, words):
    ran = schedule(f"{NEEDS}a,1,r,1\n", resources=resources)
    assert ran.terms == {"STATUS": "DATA_ERROR"} and words in ran.err


def test_what_is_ignored_is_mentioned(schedule):
    ran = schedule("_ACTIVITY_,_DURATION_,_SUCESSOR_,_ALIGNDATE_,owner\na,1,b,4,me\nb,1,,,me\n")
    assert "WARNING: Column _SUCESSOR_" in ran.err and "name it _SUCCESSOR_" in ran.err
    assert "only one of _ALIGNDATE_" in ran.err and "owner" in ran.err
    ran = schedule(f"{NEEDS}a,1,crwe,1\n", resources="_RESOURCE_\ncrew\n")
    assert "WARNING: Not declared as a resource, so the capacity is 1: crwe" in ran.err


@pytest.mark.parametrize(
    ("table", "statements", "words"),
    [
        (f"{LINKS}z,1,a,,\na,1,b,,\nb,2,c,,\nc,0,a,,\n", "", "cycle, a -> b -> c -> a,"),
        (f"{LINKS}a,1,a,,\n", "", "cycle, a -> a,"),
        (
            f"{NEEDS}lift,1,crane,3\n",
            "resource crane=(2);",
            "lift needs more than there is: 3 of crane (capacity 2)",
        ),
        (
            f"{LINKS}a,4,b,,\nb,2,,,\n",
            "schedule finish=5;",
            "b cannot finish before 6 (by way of a -> b), but must by 5",
        ),
        (f"{NEEDS}a,4,r,\nb,4,r,\n", "schedule finish=7;", "their work before 8"),
    ],
)
def test_a_plain_reason_for_having_no_schedule_is_named(schedule, table, statements, words):
    ran = schedule(table, "-e", statements)
    assert (ran.code, ran.terms["SOLUTION_STATUS"]) == (3, "INFEASIBLE")
    assert words in ran.err


@pytest.mark.parametrize(
    ("statements", "status", "words"),
    [
        ("activity a=(dur=-1);", "SEMANTIC_ERROR", "at least 0"),
        ("activity a=(2 3);", "SYNTAX_ERROR", "only one duration"),
        ("activity a=(sgee=1);", "SYNTAX_ERROR", "did you mean SGE"),
        ("activity a; requires a=(p q);", "SYNTAX_ERROR", "repeat the activity"),
        ("activity a; requires a=((p q),(r s));", "SYNTAX_ERROR", "repeat the activity"),
        ("activity a; schedule actselect=maxdd;", "SYNTAX_ERROR", "did you mean MAXD"),
        ("activity a; schedule notfirst=4;", "SEMANTIC_ERROR", "highest level is 3"),
        ("activity a; var x;", "SEMANTIC_ERROR", "VARIABLE belongs to standard mode"),
        ("resource r;", "SEMANTIC_ERROR", "nothing to schedule"),
    ],
)
def test_a_faulty_statement(statements, status, words):
    ran = clp("-e", statements)
    assert ran.terms == {"STATUS": status} and words in ran.err


def test_damaged_input_ends_in_a_status_line(schedule):
    table = HOUSE.with_suffix(".act.csv").read_text()
    statements = "activity (a1-a3)=(dur=2 sge=1); resource r=(2); requires a1=(r qty=2 or q);"
    statements += "schedule edge=both nf=1 dur=90;"
    for seed in range(150):
        rng = Random(seed)
        texts = [table, statements]
        for _ in range(rng.randint(1, 3)):
            text = texts[seed % 2]
            place = rng.randrange(len(text))
            texts[seed % 2] = (
                text[:place] + rng.choice(["", *"-.,(=) 9e\n;"]) + text[place + rng.randint(0, 2) :]
            )
        ran = schedule(texts[0], "-e", texts[1], "--resdata", f"{HOUSE}.res.csv")
        assert ran.terms["STATUS"] != "ERROR", (texts, ran.err)


def test_a_capacity_that_is_left_out_is_mentioned(schedule):
    table = f"{NEEDS}a,1,r,1\n"
    assert "so it is 1, for r." in schedule(table, resources="_RESOURCE_,_CAPACITY_\nr,\ns,2\n").err
    assert "declares no resource" in schedule(table, resources="_RESOURCE_,_CAPACITY_\n").err
