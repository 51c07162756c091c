import gzip

from benchmarks.commands.scaling import write_models
from benchmarks.folders import read_index
from benchmarks.judging import Result, cross_check
from benchmarks.mps import read_mps
from benchmarks.racing import Method, Race, load_race, run_race
from benchmarks.reporting import gap_report
from benchmarks.solvers import Clp, peers
from tests.command.running import ROOT, clp

#: The optimum is x=2, y=1, worth 1/3 * 2 + 1 + 5.
MODEL = """\
NAME m
ROWS
 N cost
 G need
COLUMNS
 M 'MARKER' 'INTORG'
 x(1,2) cost 0.3333333333 need 2
 y cost 1 need 3
 M 'MARKER' 'INTEND'
RHS
 rhs cost -5 need 7
RANGES
 range need 0.5
BOUNDS
 UP b x(1,2) 4
ENDATA
"""


def test_a_folder_of_mps_files(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    (tmp_path / "m.mps.gz").write_bytes(gzip.compress(MODEL.encode()))
    (tmp_path / "INDEX.tsv").write_text("name\ttask\tanswer\nm\tsolve\t6.666667\n")
    race = run_race(read_index(tmp_path), [Clp(), peers()["highs"]], Method(30))
    assert [(it.state, it.value[:6]) for it in race.results] == [("finished", "6.6666")] * 2
    race.save(tmp_path / "race.json")
    assert load_race(tmp_path / "race.json") == race
    problem = read_mps(str(tmp_path / "m.mps.gz"))
    assert [bool(problem.fault(it)) for it in ((2, 1), (4, 0), (-1, 3))] == [False, True, True]


def test_a_published_answer_is_right_to_its_last_digit():
    def state(value, answer):
        result = Result("m", "clp", "MIN", 1.0, "finished", value)
        return cross_check([result], answer, is_rounded=True)[0].state

    assert state("660705645.76", "660705645.8") == "finished"
    assert state("660705646.8", "660705645.8") == "wrong"
    assert state("301.9", "302") == "wrong"


def test_gaps_and_the_best_peer():
    outcomes = {
        "a": [("finished", "80"), ("stopped", "100"), ("stopped", "")],
        "b": [("stopped", "-30"), ("wrong", "-50"), ("finished", "-40")],
    }
    solvers = dict.fromkeys(("clp", "highs", "scip"), "1")
    results = [
        Result(model, solver, "MIN", 1.0, *outcome)
        for model, row in outcomes.items()
        for solver, outcome in zip(solvers, row, strict=True)
    ]
    report = gap_report(Race(Method(1), "", solvers, results, {"a": "80", "b": "-40"}))
    lines = [" ".join(line.replace("|", " ").split()) for line in report.splitlines()]
    for line in ("clp 1/2 2/2 12.5% 0", "highs 0/2 1/2 60.0% 1", "best peer 1/2 2/2 10.0% 0"):
        assert line in lines


def test_the_generated_files_hold_one_model(tmp_path):
    for path in write_models(tmp_path, 1000, is_long=False):
        clp(path, "--nosolve", "--export", f"{path}.mps")
    first, second = (read_mps(f"{tmp_path}/model.{kind}.mps") for kind in ("mps", "sas"))
    assert vars(first) == vars(second) and len(first.rows) > 100
