"""A run that is stopped or fails leaves no output that passes for its own."""

import json

import pytest

import clp_cli
from clp_cli.base.errors import FileError
from clp_cli.tables.write.delimited import DelimitedSink
from tests.command.running import PLAN, clp, saved

SHOP = "activity (a b)=(dur=2); resource m; requires (a b)=(m);"
FILES = {
    "schedule": "s.csv",
    "schedtime": "t.csv",
    "schedres": "r.csv",
    "slacks": "k.csv",
    "gantt": "g.svg",
    "export": "e.lp",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in FILES.values():
        saved(tmp_path, "yesterday", name)
    return tmp_path


def stale(folder):
    return {field for field, name in FILES.items() if "yesterday" in (folder / name).read_text()}


def flags(*fields):
    return [f"--{field}={FILES[field]}" for field in fields]


@pytest.mark.parametrize("caller", ["command", "program", "python"])
def test_a_run_stopped_while_reading_empties_every_output(folder, caller):
    if caller == "python":
        code = clp_cli.solve(statements=SHOP, maxtime=1e-9, **FILES).exit_code
    else:
        job = saved(folder, f"proc clp; {SHOP} run;", "job.sas")
        model = [job] if caller == "program" else ["-e", SHOP]
        code = clp(*model, "--maxtime", "1e-9", *flags(*FILES)).code
    assert (code, stale(folder)) == (4, set())
    assert "No schedule: TIME_LIMIT_REACHED" in (folder / "g.svg").read_text()
    assert clp("e.lp").code == 1


@pytest.mark.parametrize("is_program", [False, True])
@pytest.mark.parametrize(
    ("mode", "fields"), [("--nosolve", {"export"}), ("--verify=v.csv", {"export", "slacks"})]
)
def test_only_what_the_mode_writes_is_emptied(folder, is_program, mode, fields):
    model = [saved(folder, f"proc clp; {SHOP} run;", "job.sas")] if is_program else ["-e", SHOP]
    assert clp(*model, mode, "--maxtime", "1e-9", *flags(*fields, "gantt", "schedule")).code == 4
    assert stale(folder) == FILES.keys() - fields


def test_an_error_in_the_input_touches_nothing(folder):
    assert clp("-e", "activity a=(dur=;", *flags(*FILES)).code == 1
    assert stale(folder) == set(FILES)


def test_the_chart_is_drawn_though_a_data_set_fails(folder, monkeypatch):
    def full(sink):
        raise FileError("The disk is full.")

    monkeypatch.setattr(DelimitedSink, "finish", full)
    ran = clp("-e", SHOP, *flags("schedule", "gantt"))
    assert (ran.code, "The disk is full." in ran.err) == (1, True)
    assert "makespan 4" in (folder / "g.svg").read_text()


@pytest.mark.parametrize("is_program", [False, True])
@pytest.mark.parametrize(
    ("statements", "words", "is_unbounded"),
    [("var x; max x;", "is unbounded", True), ("var x; max y;", "y", False)],
)
def test_an_error_is_told_in_json_and_in_python(
    folder, is_program, statements, words, is_unbounded
):
    job = saved(folder, f"proc clp; {statements} run;", "job.sas")
    document = json.loads(clp(*([job] if is_program else ["-e", statements]), "--format=json").out)
    assert document["status"] == {"STATUS": "SEMANTIC_ERROR"}
    assert words in document["error"]["message"]
    assert document["error"]["unbounded"] is is_unbounded
    with pytest.raises(clp_cli.SemanticError) as raised:
        clp_cli.solve(statements=statements)
    assert isinstance(raised.value, clp_cli.UnboundedError) is is_unbounded


def test_a_good_run_has_no_error_in_json(folder):
    document = json.loads(clp(saved(folder, PLAN), "--format=json").out)
    assert list(document) == ["solutions", "status"]
