"""--verify and --slacks."""

import json
from pathlib import Path

import pytest

from tests.inputs.statements.running import ROOT, SAMPLES, clp


def verify(table, *model):
    Path("given.csv").write_text(table.replace(" ", "\n") + "\n")
    return clp(*(model or ["plan.csv"]), "--verify", "given.csv")


@pytest.mark.parametrize("suffix", ["csv", "tsv", "json", "xlsx", "sas7bdat", "xpt"])
def test_every_output_format_verifies(suffix):
    assert clp("plan.csv", "--out", f"best.{suffix}").code == 0
    run = clp("plan.csv", "--verify", f"best.{suffix}")
    assert (run.code, run.terms["SOLUTION_STATUS"], run.terms["OBJECTIVE"]) == (
        0,
        "VERIFIED",
        "193",
    )


@pytest.mark.parametrize(
    ("name", "flags"),
    [("saved.csv", []), ("saved.csv", ["--evalvarsel"]), ("saved.json", ["--format", "json"])],
)
@pytest.mark.parametrize("model", [["plan.csv"], ["--var", "x=[3,4]"]])
def test_saved_standard_output_verifies(model, name, flags):
    Path(name).write_text(clp(*model, *flags).output)
    assert clp(*model, "--verify", name).terms["SOLUTION_STATUS"] == "VERIFIED"


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("*.sas")), ids=lambda path: path.stem)
def test_a_sample_verifies_until_a_value_is_changed(sample):
    run = clp(sample, "--maxsolns", 3)
    Path("saved.csv").write_text(run.output)
    assert clp(sample, "--verify", "saved.csv").code == 0
    solution = run.solutions[0]
    name = list(solution)[-1]
    solution[name] += 1
    changed = verify(f"{','.join(solution)} {','.join(map(str, solution.values()))}", sample)
    assert changed.code == 3
    broken = [line for line in changed.log.splitlines() if f"{sample.name}, line" in line]
    assert broken
    assert all(name in line.rpartition(", line ")[2] for line in broken)


@pytest.mark.parametrize(
    "sample",
    sorted(path for path in (ROOT / "samples").glob("*.*") if path.suffix != ".md"),
    ids=lambda path: path.name,
)
def test_a_sample_table_verifies(sample):
    assert clp(sample, "--maxsolns", 20, "--out", "saved.csv").code == 0
    assert clp(sample, "--verify", "saved.csv").terms["SOLUTION_STATUS"] == "VERIFIED"


def test_a_schedule_verifies_until_an_activity_is_moved():
    project = ["-e", "activity (cut weld)=(3); resource bench; requires (cut weld)=(bench);"]
    assert clp(*project, "--min-makespan", "--schedule", "saved.csv").code == 0
    assert clp(*project, "--verify", "saved.csv").code == 0
    Path("moved.csv").write_text(Path("saved.csv").read_text().replace(",3,3,6,", ",3,2,5,"))
    moved = clp(*project, "--verify", "moved.csv")
    assert moved.code == 3
    assert "  bench: cumulative" in moved.log
    assert "at time 2 the demand is 2" in moved.log


def test_each_broken_row_is_listed_with_both_sides():
    run = verify("note,SHELVES,desks,chairs ok,4,2,4 bad,9,1,1")
    assert (run.code, run.terms["SOLUTION_STATUS"], run.terms["OBJECTIVE"]) == (
        3,
        "VIOLATED",
        "193",
    )
    assert (
        "Solution 2 (objective 160.5) has 2 violations:\n"
        "  stock: shelves <= 6  (plan.csv, row 6)\n"
        "    shelves is 9\n"
        "  orders: chairs + desks >= 4  (plan.csv, row 5)\n"
        "    the left side is 2 and the right side is 4\n"
    ) in run.log
    assert "budget" not in run.log


@pytest.mark.parametrize(
    ("statement", "why"),
    [
        ("lincon a/3 + b > 9", "the left side is 7/3 and the right side is 9"),
        ("alldiff (a b c)", "b = c = 2"),
        ("array q[2](a b); foreach (q, diff, -1)", "a-1 = b-2 = 0"),
        ("element (b, (5, 6), a)", "entry 2 is 6, but a is 1"),
        ("element (b, (5), a)", "b is 2, outside 1 to 1"),
        (
            "gcc (a b c) = ((7,1,2) du=1)",
            "the count of 7 is 0, outside 1 to 2; the count of 2 is 2",
        ),
        ("lexico ((b) lex_lt (c))", "the left side is [2] and the right side is [2]"),
        ("pack ((a) (5) (b c))", "bin 1 holds 5, but b is 2; bin 2 holds 0, but c is 2"),
        ("pack ((b) (5) (a))", "b is 2, outside 1 to 1"),
        ("reify a: (b < c)", "a is 1, but the comparison is false: the left side is 0"),
        ("table (a b) = ((1, 1))", "[1, 2] is not among the tuples"),
        (
            "cumulative (start=(a b) dur=(2 2))",
            "at time 2 the demand is 2 (a, b) and the capacity is 1",
        ),
        ("cumulative (start=(b) end=(a))", "task b cannot have start 2 and end 1"),
    ],
)
def test_each_kind_of_constraint_says_how_it_is_broken(statement, why):
    run = verify("a,b,c 1,2,2", "-e", f"var a b c; {statement}")
    assert run.code == 3
    assert why in run.log


def test_complete_solves_for_the_columns_that_were_left_out():
    run = verify("chairs,desks 4,2 5,0", "plan.csv", "--complete", "--slacks", "s.csv")
    assert (run.code, run.terms["OBJECTIVE"]) == (0, "193")
    assert "Solution 2 (objective 172) holds" in run.log
    assert "2,paint,LE,11,12,1" in Path("s.csv").read_text()


@pytest.mark.parametrize(
    ("table", "named", "unnamed"),
    [
        ("chairs,desks 6,0", ["stock: chairs <= 5"], "budget"),
        ("desks,shelves 1,7", ["stock: shelves <= 6"], "orders"),
        ("desks 6", ["budget: 3*chairs", "chairs >= 0", "no values of the missing"], "orders"),
    ],
)
def test_complete_names_what_no_values_can_mend(table, named, unnamed):
    run = verify(table, "plan.csv", "--complete")
    assert run.code == 3
    assert all(words in run.log for words in named), run.log
    assert unnamed not in run.log


def test_complete_does_not_pass_a_table_of_something_else():
    assert verify("a,b 1,2", "plan.csv", "--complete").terms["STATUS"] == "DATA_ERROR"


def test_a_step_that_keeps_some_columns_verifies_its_own_output():
    Path("job.sas").write_text("proc clp out=o(keep=x); var x=[1,5] y; lincon x = 2*y; run;")
    assert verify("x 2 4", "job.sas").code == 0
    assert verify("x 3", "job.sas").code == 3


def test_a_fraction_is_a_violation():
    run = verify("chairs,desks,shelves 4,1.5,0")
    assert (run.code, "desks is 1.5, which is not an integer" in run.log) == (3, True)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("chairs,desks 4,2", "no column for shelves"),
        ("chairs,desks,shelves 4,,4", "column desks: a missing value"),
        ("chairs,desks,shelves 4,two,4", "column desks: 'two'"),
        ("chairs,desks,shelves", "holds no solution"),
    ],
)
def test_what_cannot_be_verified_is_an_error(table, words):
    run = verify(table)
    assert (run.code, run.terms["STATUS"]) == (1, "DATA_ERROR")
    assert words in run.log


@pytest.mark.parametrize(
    "text", ["{", "3", "[1]", "[]", '[{"chairs": [1], "desks": true, "shelves": 1e999}]']
)
def test_odd_json_is_a_data_error(text):
    Path("odd.json").write_text(text)
    assert clp("plan.csv", "--verify", "odd.json").terms["STATUS"] == "DATA_ERROR"


def test_verifying_leaves_the_output_alone_and_reports_in_json():
    Path("best.csv").write_text("kept")
    run = verify("chairs,desks,shelves 0,0,0", "plan.csv", "--out", "best.csv", "--format", "json")
    (report,) = json.loads(run.output)["verification"]
    assert [violation["name"] for violation in report["violations"]] == ["orders"]
    assert Path("best.csv").read_text() == "kept"


def test_slacks_cover_each_solution_and_each_relation():
    rows = "a: x < 3.5, b: 2*x >= 1, c: x <> 5, d: x - y = 0"
    clp(
        "--var",
        "x=[1,2] y",
        "--lincon",
        rows,
        "--findallsolns",
        "--varselect",
        "fifo",
        "--slacks",
        "s.csv",
    )
    assert Path("s.csv").read_text().split() == [
        "SOLUTION,NAME,TYPE,ACTIVITY,RHS,SLACK",
        *("1,a,LT,1,3.5,2.5", "1,b,GE,2,1,1", "1,c,NE,1,5,4", "1,d,EQ,0,0,0"),
        *("2,a,LT,2,3.5,1.5", "2,b,GE,4,1,3", "2,c,NE,2,5,3", "2,d,EQ,0,0,0"),
    ]


def test_a_broken_row_has_negative_slack():
    verify("chairs,desks,shelves 1,5,0", "plan.csv", "--slacks", "s.csv")
    assert "1,budget,LE,23,20,-3" in Path("s.csv").read_text().split()


def test_no_stale_slacks_survive_an_infeasible_run():
    clp("plan.csv", "--slacks", "s.csv")
    clp("plan.csv", "--slacks", "s.csv", "--lincon", "desks > 9")
    assert Path("s.csv").read_text() == "SOLUTION,NAME,TYPE,ACTIVITY,RHS,SLACK\n"


def test_each_overloaded_period_is_a_violation_and_its_time_is_a_date():
    Path("tasks.csv").write_text(
        "_ACTIVITY_,_DURATION_,_RESOURCE_,_SUCCESSOR_\ncut,5,saw,sand\nsand,1,,\n"
    )
    Path("off.csv").write_text(
        "_RESOURCE_,_START_,_FINISH_\nsaw,2027-03-02,2027-03-03\nsaw,2027-03-04,2027-03-09\n"
        "saw,2027-03-20,2027-03-21\n"
    )
    project = ["--actdata", "tasks.csv", "--caldata", "off.csv", "--start-date", "2027-03-01"]
    log = verify("ACTIVITY,START cut,2027-03-01 sand,2027-02-28", *project).log
    assert "has 4 violations" in log
    for day, row in ((2, 2), (4, 3)):
        why = f"at 2027-03-0{day} the demand is 1 (start(cut)) and the capacity is 0"
        assert f"(off.csv, row {row})\n    {why}\n" in log
    assert "    start(sand) is 2027-02-28\n" in log
    assert "(start(sand) is 2027-02-28, start(cut) is 2027-03-01)" in log
