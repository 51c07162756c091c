"""The data sets, the charts, and acting on a schedule."""

import re
import shlex
from xml.etree import ElementTree

import pytest

import clp_cli
from tests.command.running import ROOT, clp

TWO = "activity a=(2) b=(3 sge=2); resource r=(2); requires a=(r qty=2);"
MANUAL = "".join(
    (ROOT / "docs" / page).read_text(encoding="utf-8") for page in ("scheduling.md", "planning.md")
)
SVG = "{http://www.w3.org/2000/svg}"


def test_the_three_data_sets(tmp_path):
    both, times, uses = (tmp_path / f"{name}.csv" for name in ("both", "times", "uses"))
    ran = clp("-e", TWO, "--schedule", both, "--schedtime", times, "--schedres", uses)
    assert ran.data == []
    assert (ran.terms["SOLUTION_STATUS"], ran.terms["MIN_MAKESPAN"]) == ("SOLN_LIMIT_REACHED", "5")
    assert (
        both.read_text().split()
        == clp("-e", TWO).data
        == [
            "SOLUTION,OBSTYPE,ACTIVITY,DURATION,START,FINISH,RESOURCE,QTY",
            "1,TIME,a,2,0,2,,",
            "1,RESOURCE,a,,,,r,2",
            "1,TIME,b,3,2,5,,",
        ]
    )
    assert times.read_text().split() == [
        "SOLUTION,ACTIVITY,DURATION,START,FINISH",
        "1,a,2,0,2",
        "1,b,3,2,5",
    ]
    assert uses.read_text().split() == ["SOLUTION,ACTIVITY,RESOURCE,QTY", "1,a,r,2"]


def test_out_takes_the_schedule_but_wins_over_it_for_a_standard_model(tmp_path):
    out, unused = tmp_path / "out.csv", tmp_path / "unused.csv"
    clp("-e", "activity a=(2);", "--out", out)
    assert out.read_text().split() == ["SOLUTION,ACTIVITY,DURATION,START,FINISH", "1,a,2,0,2"]
    ran = clp("--var", "x=[3,3]", "--out", out, "--schedule", unused)
    assert out.read_text().split() == ["x", "3"] and not unused.exists()
    assert "schedule outputs are ignored" in ran.err


def test_endless_schedules_are_not_listed():
    ran = clp("-e", TWO, "--findallsolns")
    assert ran.terms["SOLUTIONS_FOUND"] == "1" and "FINDALLSOLNS is ignored" in ran.err


@pytest.mark.parametrize("by", ["resource", "activity"])
def test_the_chart_is_to_scale_and_keeps_names_as_text(schedule, tmp_path, by):
    name = "<script>&\x1b]]>"
    table = f"_ACTIVITY_,_DURATION_,_SUCCESSOR_,_RESOURCE_\n{name},2,b,<r>\nb,6,end,<r>\nend,0,,\n"
    schedule(table, "--gantt", tmp_path / "chart.svg", "--gantt-by", by)
    root = ElementTree.parse(tmp_path / "chart.svg").getroot()
    assert {part.tag.removeprefix(SVG) for part in root.iter()} == {
        "svg",
        "title",
        "rect",
        "text",
        "path",
        "g",
    }
    bars = {
        group.find(f"{SVG}title").text: group.find(f"{SVG}rect") for group in root.iter(f"{SVG}g")
    }
    first, second = bars["<script>&\\x1b]]>: 0 to 2, <r>"], bars["b: 2 to 8, <r>"]
    assert float(second.get("width")) == 3 * float(first.get("width"))
    assert float(second.get("x")) == float(first.get("x")) + float(first.get("width"))
    assert bars["end: 8 to 8"] is None


def test_no_schedule_replaces_an_older_chart(tmp_path):
    chart = tmp_path / "chart.svg"
    clp("-e", TWO, "--gantt", chart)
    assert "makespan 5" in chart.read_text()
    assert clp("-e", f"{TWO} schedule finish=4;", "--gantt", chart).code == 3
    assert "No schedule: INFEASIBLE" in chart.read_text() and "<g>" not in chart.read_text()


def test_the_table_format_draws_bars(schedule):
    table = "_ACTIVITY_,_DURATION_,_SUCCESSOR_\n[red]a,1,b\nb,3,\n"
    first, second = schedule(table, "--format", "table").data[-2:]
    assert first.startswith("[red]a") and second.count("█") == 3 * first.count("█") > 0
    assert second.index("█") == first.rindex("█") + 1


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("1,TIME,b,3,2,5", "1,TIME,b,3,1,4", "SGE of b"),
        ("1,TIME,b,3,2,5", "1,TIME,b,3,2,4", "FINISH of b is 4, but should be 5"),
        ("r,2", "r,1", "resources listed for a"),
        ("1,TIME,b,3,2,5,,\n", "", "b has no START"),
    ],
)
def test_verify_finds_an_edit(tmp_path, old, new, words):
    plan = tmp_path / "plan.csv"
    clp("-e", TWO, "--schedule", plan)
    plan.write_text(plan.read_text().replace(old, new))
    ran = clp("-e", TWO, "--verify", plan)
    assert ran.code == 3 and words in ran.err


def test_verify_reads_choices_from_several_schedules(tmp_path):
    model = (
        "activity (a b)=(1); resource p=(2) q; requires a=(p,q) a=(p,q) b=(p,q); schedule dur=2;"
    )
    plan = tmp_path / "plan.csv"
    assert clp("-e", model, "--findallsolns", "--schedule", plan).terms["SOLUTIONS_FOUND"] == "12"
    assert "Checked 12 of 12 solutions; 0 failed" in clp("-e", model, "--verify", plan).err


def test_explain_names_the_conflict():
    model = "activity a=(4 fle=5) b=(2 fle=5) c=(9); resource r; requires (a b c)=(r);"
    ran = clp("-e", model, "--explain")
    assert ran.code == 3 and "FLE of a" in ran.err and "FLE of b" in ran.err
    assert "start(c)" not in ran.err


def test_both_charts_show_time_off_changeovers_and_late_work(schedule, tmp_path):
    ran = schedule(
        "_ACTIVITY_,_DURATION_,_RESOURCE_,_FAMILY_,_DUEDATE_\na,2,m,x,2\nb,3,m,y,7\n",
        *(
            "--min-tardiness",
            "--format=table",
            "--gantt-by=resource",
            "--gantt",
            tmp_path / "g.svg",
        ),
        calendar="_RESOURCE_,_START_,_FINISH_\nm,3,5\n",
        setups="_RESOURCE_,_FROM_,_TO_,_DURATION_\nm,x,y,1\nm,y,x,9\n",
    )
    assert re.search(r"^m  █a█+/+░+▓b▓+!", ran.out, re.MULTILINE), ran.out
    groups = ElementTree.parse(tmp_path / "g.svg").iter(f"{SVG}g")
    boxes = {it[0].text: it.findall(f"{SVG}rect") for it in groups}
    assert list(boxes) == [
        "m: time off, 3 to 5",
        "a: 0 to 2, m, due 2",
        "Changeover of m from x to y: 1",
        "b: 5 to 8, m, due 7, 1 late",
    ]
    [off], [first], [change], [_, outline] = boxes.values()
    assert float(first.get("x")) < float(change.get("x")) < float(off.get("x"))
    assert change.get("fill") == "url(#hatching)" and outline.get("stroke") == "#b3261e"


def test_the_python_api_returns_the_schedule():
    answer = clp_cli.solve(statements=TWO, min_makespan=True)
    assert list(answer.solutions["ACTIVITY"]) == ["a", "a", "b"]


@pytest.mark.parametrize(
    "example", re.findall(r"^clp (.*)$", MANUAL.replace("\\\n", ""), re.MULTILINE)
)
def test_each_example_in_the_manual_runs(example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "samples").symlink_to(ROOT / "samples")
    assert clp(*shlex.split(example)).code == 0


@pytest.mark.parametrize(
    ("sample", "shortest"),
    [(["bakery.sas"], "135"), (["--actdata", "house.act.csv", "--resdata", "house.res.csv"], "34")],
)
def test_the_samples_are_solved_and_verified(sample, shortest, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT / "samples" / "schedules")
    ran = clp(*sample, "--min-makespan")
    assert (ran.terms["SOLUTION_STATUS"], ran.terms["MIN_MAKESPAN"]) == ("OPTIMAL", shortest)
    (tmp_path / "plan.csv").write_text(ran.out)
    assert clp(*sample, "--verify", tmp_path / "plan.csv").terms["SOLUTION_STATUS"] == "VERIFIED"
