"""The scheduling race checks each schedule, and each claim against the known answer."""

from random import Random

from benchmarks.racing import Method
from benchmarks.scheduling.contestants import run_clp
from benchmarks.scheduling.generators import job_shop
from benchmarks.scheduling.plans import Booking, Plan
from benchmarks.scheduling.plants import Plant, write_plant
from benchmarks.scheduling.projects import Project, read_project, write_project
from benchmarks.scheduling.racing import Entry, race_projects
from tests.command.running import ENVIRONMENT

PAIR = Project(
    {"a": 2, "b": 3, "c": 1},
    {"a": ["c"], "b": [], "c": []},
    {"a": {"r": 2}, "b": {"r": 1}, "c": {}},
    {"r": 2},
)


def test_a_faulty_schedule_is_caught():
    assert PAIR.fault({"a": 0, "b": 2, "c": 2}) == ""
    assert "overloads r" in PAIR.fault({"a": 0, "b": 1, "c": 2})
    assert "successor of a" in PAIR.fault({"a": 0, "b": 2, "c": 1})
    assert "each activity" in PAIR.fault({"a": 0, "b": 2})


def test_a_project_survives_its_files(tmp_path):
    shop = job_shop(3, 3, Random(1))
    write_project(shop, str(tmp_path / "shop"))
    again = read_project(str(tmp_path / "shop"))
    assert (again.durations, again.needs) == (shop.durations, shop.needs)
    assert again.successors["j2_1"] == ["j2_2"]


def test_a_claim_that_contradicts_the_answer_is_wrong(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", ENVIRONMENT["PYTHONPATH"])
    stem = str(tmp_path / "pair")
    write_project(PAIR, stem)
    entries = [Entry("right", stem, "5"), Entry("shorter", stem, "4")]
    race = race_projects(entries, ["clp"], Method(20), shortest=True)
    assert [(each.state, each.value) for each in race.results] == [
        ("finished", "5"),
        ("wrong", "5"),
    ]


def test_a_faulty_plan_is_caught(tmp_path):
    tables = {
        "act": "_ACTIVITY_,_MODE_,_DURATION_,_RESOURCE_,_FAMILY_,_DUEDATE_,_WEIGHT_\n"
        "a,1,2,m,x,1,3\nb,1,1,m,y,,\n",
        "res": "_RESOURCE_\nm\n",
        "cal": "_RESOURCE_,_START_,_FINISH_\nm,5,6\n",
        "setup": "_RESOURCE_,_FROM_,_TO_,_DURATION_\nm,x,y,2\n",
    }
    for ending, text in tables.items():
        (tmp_path / f"p.{ending}.csv").write_text(text)
    plan = Plan(str(tmp_path / "p"))
    for start, fault in ((4, ""), (3, "leaves no time"), (5, "runs b while"), (1, "overloads")):
        schedule = {"a": Booking(0, "1", {"m": 1}), "b": Booking(start, "1", {"m": 1})}
        assert next(plan.faults(schedule), "")[: len(fault) or None] == fault
        assert plan.cost(schedule) == 3


def test_a_generated_plant_is_solved_and_checked(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", ENVIRONMENT["PYTHONPATH"])
    stem = str(tmp_path / "plant")
    write_plant(Plant(10, 2, 2, 2, 0.5, has_crew=True), Random(1), stem)
    result = run_clp("plant", stem, Plan(stem), 20)
    assert (result.state, result.remark) == ("finished", "") and int(result.value) > 0
