"""Flags, help and wrong use."""

import json
import subprocess
import sys

import pytest

from clp_cli import __version__
from clp_cli.command import usage
from clp_cli.options import TABLE, Options
from tests.command.running import ENVIRONMENT, PLAN, ROOT, clp, saved


@pytest.mark.parametrize(
    ("arguments", "given"),
    [
        (["--evalvarsel", "m.csv"], {"evalvarsel": (), "file": "m.csv"}),
        (["m.csv", "--EvalVarSel"], {"evalvarsel": (), "file": "m.csv"}),
        (["--evalvarsel=fifo,minr"], {"evalvarsel": ("fifo", "minr")}),
        (["--sysparm", "--evalvarsel"], {"sysparm": "--evalvarsel"}),
        (["--Sysparm", "--EVALVARSEL"], {"sysparm": "--EVALVARSEL"}),
        (
            ["-e", "--evalvarsel", "--evalvarsel"],
            {"statements": ("--evalvarsel",), "evalvarsel": ()},
        ),
        (["--", "--evalvarsel"], {"file": "--evalvarsel"}),
        (["-", "--obj-lb", "-3", "--sheet="], {"file": "-", "obj_lb": -3, "sheet": ""}),
        (
            ["--preprocess", "--nopreprocess", "--seed=1", "--seed", "2"],
            {"preprocess": False, "seed": 2},
        ),
        (["--sysparm", "--", "--var", "--help"], {"sysparm": "--", "var": ("--help",)}),
    ],
)
def test_a_flags_value_is_never_taken_for_a_flag(arguments, given):
    assert usage.parse(arguments) == given


def test_every_option_has_a_flag_in_the_help_and_the_manual():
    shown, manual = clp("--help").out, (ROOT / "docs" / "command-line.md").read_text()
    for option in TABLE.values():
        assert option.flag in shown
        assert all(f"`{flag}" in manual for flag in option.spellings), option


def test_version_names_the_engine():
    ran = clp("--version")
    assert ran.out in (
        f"clp {__version__} ({kind} engine)\n" for kind in ("compiled", "interpreted")
    )


def test_flags_take_aliases_and_any_letter_case():
    ran = clp(
        "--VAR", "x", "--Dom=[-1,1]", "--allsolns", "--varselect", "FIFO", "--varassign", "Max"
    )
    assert ran.data == ["x", "1", "0", "-1"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Give a model"),
        (["m.csv", "--maxtim", "1"], "--maxtime"),
        (["m.csv", "--maxtime", "soon"], "'soon' is not a number"),
        (["m.csv", "--maxtime", "nan"], "'nan' is not a number"),
        (["m.csv", "--maxsolns", "0"], "at least 1"),
        (["m.csv", "--domain", "5"], "not two bounds"),
        (["m.csv", "--domain", "5,1"], "above the upper bound"),
        (["m.csv", "--obj-lb", "1e999999999"], "up to 1,000 digits"),
        (["m.csv", "--varselect", "minrr"], "did you mean minr?"),
        (["m.csv", "--encoding", "hex"], "not an encoding"),
        (["--actdata", "a.csv", "--gantt", "plan.png"], "the chart is SVG, not .png"),
        (["--actdata", "a.csv", "--gantt", "plan.PDF"], "the chart is SVG, not .pdf"),
        (["m.csv", "n.csv"], "extra argument"),
        (["m.csv", "--condata", "n.csv"], "both name"),
        (["m.csv", "--set", "n=3"], "needs a .sas program"),
    ],
)
def test_wrong_use_exits_with_2_and_a_status_line(arguments, message):
    ran = clp(*arguments)
    assert (ran.code, ran.out) == (2, "_ORCLP_ STATUS=SYNTAX_ERROR\n")
    assert message in ran.err


@pytest.mark.parametrize(
    ("option", "hint"),
    [
        ("--min-makspan", "--min-makespan"),
        ("--max-makespan", None),
        ("--solve", None),
        ("--noshowprogress", None),
        ("--end-date", None),
        ("--interval=weekdy", "weekday"),
        ("--interval=week", None),
        ("--interval=month", None),
        ("minmakspan", "MINMAKESPAN"),
        ("maxmakespan", None),
        ("interval=week", None),
    ],
)
def test_a_hint_never_proposes_another_meaning(tmp_path, option, hint):
    job = saved(tmp_path, f"proc clp {option}; run;", "job.sas")
    said = clp(job, option).err if option.startswith("-") else clp(job).err
    assert "ERROR" in said
    assert (hint or "") in said.partition("id you mean")[2]
    assert ("id you mean" in said) == bool(hint)


def test_wrong_use_is_reported_where_a_script_looks(tmp_path):
    status = saved(tmp_path, "an older status", "status.txt")
    ran = clp("m.csv", "--bogus", "--status-file", status, "--format=json")
    assert status.read_text() == "_ORCLP_ STATUS=SYNTAX_ERROR\n"
    document = json.loads(ran.out)
    assert "--bogus" in document.pop("error")["message"]
    assert document == {"solutions": [], "status": {"STATUS": "SYNTAX_ERROR"}}


def test_wrong_use_never_replaces_an_input(tmp_path):
    model = saved(tmp_path, PLAN)
    assert clp(model, "--bogus", "--status-file", model).code == 2
    assert model.read_text() == PLAN


def test_flags_override_a_step():
    step = Options(findallsolns=True, maxtime=5, preprocess=True)
    merged = step.overridden_by(Options(maxsolns=2, preprocess=False))
    assert merged == Options(findallsolns=False, maxsolns=2, maxtime=5, preprocess=False)


def test_a_plain_run_imports_nothing_heavy(tmp_path):
    script = (
        "import sys, clp_cli.command.cli as c; c.run_command(sys.argv[1:]); print(*sys.modules)"
    )
    command = [sys.executable, "-c", script, saved(tmp_path, PLAN), "--maxtime", "60"]
    ran = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True, check=True)
    assert "OBJECTIVE=11" in ran.stdout
    heavy = {
        "rich",
        "numpy",
        "pandas",
        "clp_cli.inputs.statements",
        "clp_cli.sas",
    }
    assert heavy.isdisjoint(ran.stdout.split())


def test_a_cpu_limit_says_that_it_is_per_worker():
    limit = ["--var", "x", "--maxtime", "600", "--timetype", "cpu"]
    assert "Each of the 2 workers" in clp(*limit, "--nthreads", "2").err
    assert "workers" not in clp(*limit).err


@pytest.mark.parametrize(
    ("arguments", "warning"),
    [
        (["--complete"], "--complete has no effect without --verify."),
        (["--out", "--explain"], "--out takes --explain as its file's name"),
        (["--status-file", "-q"], "--status-file takes -q as its file's name"),
        (["--out", "plan.LP"], "plan.LP as a CSV table. --export writes the model itself"),
        (["--slacks", "plan.svg"], "--gantt writes .svg files."),
    ],
)
def test_a_likely_slip_draws_a_warning(tmp_path, monkeypatch, arguments, warning):
    monkeypatch.chdir(tmp_path)
    ran = clp(saved(tmp_path, PLAN), *arguments)
    assert (ran.code, warning in ran.err) == (0, True)
