"""A flag, a keyword and a PROC CLP option of one name mean the same."""

import pytest

import clp_cli
from clp_cli.api.arguments import to_options
from clp_cli.base.errors import ClpError
from clp_cli.command import usage
from clp_cli.inputs.statements.source import Source
from clp_cli.inputs.statements.step import parse_step
from clp_cli.options import TABLE, fields_with
from clp_cli.procedure import run
from tests.command.running import clp, saved

NUMBERS = ["-1", "0", "1", "1.0", "2.5", "300", "1e30", "many"]
VALUES = {
    "number": NUMBERS,
    "integer": NUMBERS,
    "choice": ["min", "CPU", "fifo", "hour", "week"],
    "rules": ["all", "minr", "(fifo,maxc)", "best"],
    "domain": ["[0,9]", "[5]", "[-inf,.]", "[.,7]", "[1,2,3]"],
}


def outcome(read):
    try:
        return read()
    except (ClpError, usage.UsageError):
        return "refused"


@pytest.mark.parametrize(
    ("field", "flag"),
    [
        (field, flag)
        for field in fields_with("proc")
        for flag in TABLE[field].spellings
        if TABLE[field].kind.form in (*VALUES, "switch")
    ],
)
def test_every_spelling_takes_the_same_values(field, flag):
    def readings(value):
        tail = "" if value is True else f"={value}"
        step = Source(f"proc clp {flag.replace('-', '')}{tail};", "job.sas")
        return {
            outcome(lambda: usage.parse([flag + tail])[field]),
            outcome(lambda: getattr(to_options({flag[2:].replace("-", "_"): value}), field)),
            outcome(lambda: parse_step(step).options[field]),
        }

    found = [readings(value) for value in VALUES.get(TABLE[field].kind.form, [True])]
    assert all(len(it) == 1 for it in found), found
    assert any(it != {"refused"} for it in found)


@pytest.mark.parametrize("caller", ["command", "program", "python"])
def test_too_many_threads_are_lowered_everywhere(tmp_path, monkeypatch, caller):
    search, threads = run._search, []

    def alone(problem, settings, *rest):
        threads.append(settings.threads)
        return search(problem, settings._replace(threads=1), *rest)

    monkeypatch.setattr(run, "_search", alone)
    if caller == "python":
        log = "\n".join(clp_cli.solve(var="x", nthreads=300).log)
    elif caller == "program":
        log = clp(saved(tmp_path, "proc clp nthreads=300; var x; run;", "job.sas")).err
    else:
        log = clp("--var", "x", "--nthreads", "300").err
    name = "NTHREADS=" if caller == "program" else "--nthreads"
    assert (threads, f"WARNING: {name} is lowered to its limit of 256." in log) == ([256], True)


@pytest.mark.parametrize("flag", ["--seed", "--dpr", "--restarts", "--maxsolns"])
def test_a_count_past_64_bits_still_runs(flag):
    shop = "activity (a b c)=(dur=2); resource m; requires (a b c)=(m);"
    ran = clp("-e", shop, "--min-makespan", flag, "1e30")
    assert (ran.code, ran.terms["MIN_MAKESPAN"], "is lowered" in ran.err) == (0, "6", True)
