import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import pandas as pd
import pytest

import clp_cli
from tests.api import keywords
from tests.inputs.statements.running import ROOT, clp

BEST = [{"chairs": 4, "desks": 2, "shelves": 4}]


@pytest.mark.parametrize(
    "load", [str, Path, pd.read_csv, lambda path: pd.read_csv(path, index_col=0)]
)
def test_a_path_or_a_frame_gives_the_commands_answer_silently(load, capfd):
    handlers = [
        signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)
    ]
    answer = clp_cli.solve(load("plan.csv"), maxtime=60, showprogress=True)
    assert answer.solutions.to_dict("records") == BEST == clp("plan.csv").solutions
    assert list(answer.solutions.dtypes) == ["int64"] * 3
    assert (answer.status, answer.solution_status, answer.objective) == ("OK", "OPTIMAL", 193)
    assert (answer.solutions_found, answer.exit_code, answer.best_bound) == (1, 0, None)
    assert answer.macro_variables["_ORCLP_"].startswith("STATUS=OK SOLUTION_STATUS=OPTIMAL")
    assert capfd.readouterr() == ("", "")
    assert handlers == [
        signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)
    ]


def test_calls_do_not_affect_each_other_or_the_frame():
    frame = pd.read_csv("plan.csv")
    before = frame.copy()

    def best(desks):
        return clp_cli.solve(frame, lincon=f"desks = {desks}").objective

    expected = [172, Fraction(385, 2), 193, Fraction(371, 2)]
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(best, [0, 1, 2, 3] * 3)) == expected * 3
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"var": "x", "domain": (2, 4), "findallsolns": True, "varselect": "FIFO"}, [2, 3, 4]),
        ({"var": ["x"], "domain": "[2,4]", "maxsolns": 2, "varassign": "max"}, [4, 3]),
        (
            {
                "statements": ["var x;", "minimize x/3"],
                "domain": (None, 9),
                "obj_lb": Fraction(-2, 3),
            },
            [-2],
        ),
        ({"e": "var x=[1,1]", "nopreprocess": True, "seed": None, "usecondatavars": True}, [1]),
        ({"var": "x=[5,9]", "evalvarsel": ["fifo", "minr"]}, [5, 5]),
        ({"var": "x=[2,1]"}, []),
    ],
)
def test_options_take_python_values(options, expected):
    assert list(clp_cli.solve(**options).solutions["x"]) == expected


def test_the_types_of_the_keywords_follow_the_table():
    written = keywords.PATH.read_text(encoding="utf-8")
    assert written == keywords.source(), "Run python -m tests.api.keywords"


@pytest.mark.parametrize(
    ("error", "options", "words"),
    [
        (clp_cli.FileError, {"condata": "absent.csv"}, "absent.csv"),
        (clp_cli.FileError, {"condata": "plan.csv", "out": "plan.csv"}, "name that file"),
        (clp_cli.DataError, {"condata": pd.DataFrame({"x": [1]})}, "_TYPE_"),
        (clp_cli.SemanticError, {}, "no model"),
        (clp_cli.StatementError, {"var": "x", "lincon": "x <"}, "expected a variable"),
        (clp_cli.StatementError, {"max_time": 3}, "Did you mean maxtime"),
        (clp_cli.StatementError, {"maxsolns": 0}, "at least 1"),
        (clp_cli.StatementError, {"maxtime": float("nan")}, "not a number"),
        (clp_cli.StatementError, {"findallsolns": "no"}, "True or False"),
        (clp_cli.StatementError, {"domain": (1, 2, 3)}, "domain"),
        (clp_cli.StatementError, {"lincon": [3]}, "list of strings"),
        (clp_cli.StatementError, {"condata": [1]}, "path or a pandas DataFrame"),
        (clp_cli.StatementError, {"condata": "job.sas"}, "run by the clp command"),
    ],
)
def test_bad_input_raises_our_own_errors(error, options, words):
    with pytest.raises(error, match=words):
        clp_cli.solve(**options)


def test_an_answer_can_be_saved_verified_and_explained():
    answer = clp_cli.solve("plan.csv", out=Path("best.csv"), slacks=True)
    assert pd.read_csv("best.csv").to_dict("records") == answer.solutions.to_dict("records") == BEST
    assert list(answer.slacks["SLACK"]) == [0, 0, 2]
    assert clp_cli.solve("plan.csv", verify=answer.solutions).solution_status == "VERIFIED"
    changed = clp_cli.solve("plan.csv", verify=answer.solutions.assign(shelves=5))
    assert [part["name"] for part in changed.verification[0]["violations"]] == ["paint"]
    failed = clp_cli.solve("plan.csv", lincon="desks >= 6", explain=True)
    assert (failed.exit_code, list(failed.solutions.columns)) == (3, list(BEST[0]))
    assert failed.conflict["members"][0]["name"] == "budget"


def test_warnings_are_kept_in_the_log():
    answer = clp_cli.solve("plan.csv", var="chairs desks", usecondatavars=0, quiet=True)
    lines = [line[:30] for line in answer.log if "not compiled" not in line]
    assert lines == ["WARNING: These CONDATA columns"]


def test_a_schedule_comes_back_and_verifies():
    activities = pd.DataFrame(
        {
            "_ACTIVITY_": ["007", "b"],
            "_DURATION_": [2, 3],
            "_SUCCESSOR_": ["b", None],
            "_RESOURCE_": "oven",
        }
    )
    answer = clp_cli.solve(actdata=activities, min_makespan=True)
    times = answer.solutions.dropna(subset="START")
    assert list(zip(times["ACTIVITY"], times["START"], strict=True)) == [("007", 0), ("b", 2)]
    assert answer.min_makespan == 5
    assert clp_cli.solve(actdata=activities, verify=answer.solutions).exit_code == 0


def test_importing_and_a_plain_run_load_neither_pandas_nor_the_parser():
    script = """import sys, clp_cli
clp_cli.solve
from clp_cli.command.cli import run_command
run_command([sys.argv[1]])
unwanted = ("pandas", "numpy", "clp_cli.inputs.statements", "clp_cli.procedure.answers")
print([name for name in sys.modules if name.startswith(unwanted)])"""
    command = [sys.executable, "-c", script, Path("plan.csv").resolve()]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert "OPTIMAL" in done.stdout
    assert done.stdout.splitlines()[-1] == "[]"


def test_an_interpreted_engine_is_named_in_the_log(monkeypatch):
    monkeypatch.setattr("clp_cli.command.cautions.is_compiled", lambda: False)
    (line,) = clp_cli.solve("plan.csv", quiet=True).log
    assert line.startswith("WARNING: The engine is not compiled")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"format": "json"}, "belongs to the clp command"),
        ({"domain": (0,)}, "it takes two bounds"),
        ({"lincon": {"few": "desks <= 1"}}, "a list of strings"),
    ],
)
def test_a_slip_in_a_keyword_is_named(given, message):
    with pytest.raises(clp_cli.StatementError, match=message):
        clp_cli.solve("plan.csv", **given)
