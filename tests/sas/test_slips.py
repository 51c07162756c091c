"""What is ignored although it looks meant gets a WARNING, and a hint keeps the meaning."""

import re

import pytest

TABLE = "data t; x1 = 1; cost = 2; run;"
SOLVABLE = "proc clp; var x = [1,1]; run;"


@pytest.mark.parametrize("ending", ["", "endsas;"])
@pytest.mark.parametrize(
    "step", ["proc optlp data=blend primalout=best;", "proc cpm;", "proc cpl;"]
)
def test_a_job_whose_only_solve_is_skipped_fails(job, step, ending):
    ran = job(f"{step} run; {ending}")
    assert (ran.code, ran.statuses) == (1, ["SEMANTIC_ERROR"]) and "Nothing was solved" in ran.err
    assert job(f"{step} run; {SOLVABLE} {ending}").code == 0


def test_a_job_that_never_meant_to_solve_succeeds(job):
    assert job(f"{TABLE} proc freq; run;").code == 0


@pytest.mark.parametrize(
    ("program", "flags", "warning"),
    [
        ("data u; set t; y = cots + 1;", "", "Nothing gives a value to cots"),
        ("proc print; sum cost;", "", "totals of SUM"),
        ("proc print; format cost roman.;", "", "cost is shown without it"),
        ("proc print; format cots 5.1;", "", "has no variable COTS"),
        ("ods html file='plan.html';", "", "its file is not written"),
        ("proc printto print='plan.txt';", "", "its file is not written"),
        ("options yearcutof=1950 timezone=utc;", "", "TIMEZONE is skipped"),
        ("options yearcuttoff=1950;", "", "Did you mean YEARCUTOFF"),
        ("proc import datafile='in.csv' out=u; sheet='b';", "", "SHEET= has no effect"),
        ("proc import datafile='in.csv' out=u; getnames=false;", "", "neither YES nor NO"),
        ("proc import datafile='in.csv' out=u;", "", "repeated names become VAR2"),
        ("proc export outfile='o.xlsx'; putnames=no;", "", "PUTNAMES= has no effect"),
        ("%put &size;", "--set size=1 --set szie=2", "--set SZIE changes nothing"),
        ("", "--sysparm fast", "--sysparm changes nothing"),
        ("", "--libname plans=.", "--libname PLANS changes nothing"),
    ],
)
def test_a_warning(job, tmp_path, program, flags, warning):
    (tmp_path / "in.csv").write_text("a,a\n1,2\n")
    ran = job(f"{TABLE} {program}", *flags.split())
    assert ran.code == 0 and re.search(f"^WARNING: .*{warning}", ran.err, re.M), ran.err


def test_what_is_usual_gets_none(clean):
    program = """options nodate ls=80; ods html close; proc printto log=log; run;
        data lib.empty; length a 8; stop; run; proc datasets; delete none; quit;
        %put %sysget(one) &two &sysparm;"""
    flags = "--set one=1 --set two=2 --sysparm 3 --libname lib=. --maxtime 60"
    assert clean(program, *flags.split()).said == ["1 2 3"]


@pytest.mark.parametrize(
    ("program", "hint"),
    [
        ("data u; y = cosh(1);", None),
        ("data u; y = ceilz(1);", None),
        ("data u; y = datdif(1, 2, 'act/act');", None),
        ("data u; y = lenght('a');", "LENGTH"),
        ("data u; update t t;", None),
        ("data u; ouput;", "OUTPUT"),
        ("proc sort uniqueout=u;", None),
        ("proc sort nodupky;", "NODUPKEY"),
        ("proc print; var x2;", None),
        ("proc print; var cots;", "cost"),
        ("%kupcase(a)", None),
    ],
)
def test_a_hint_is_only_for_a_slip(job, program, hint):
    ran = job(f"{TABLE} {program}")
    hints = re.findall(r"(?:The nearest is|Did you mean) %?(\w+)", ran.err)
    assert ran.code == 1 and hints == ([hint] if hint else [])
