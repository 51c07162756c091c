"""The scheduling race checks each schedule, and each claim against the known answer."""

from random import Random

from benchmarks.racing import Method
from benchmarks.scheduling.generators import job_shop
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
