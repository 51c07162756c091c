"""An option that a run has no use for draws a WARNING, and no other does."""

import shlex

import pytest

import clp_cli
from tests.command.running import PLAN, ROOT, clp, saved

SHOP = "-e 'activity (a b)=(dur=2); resource m; requires (a b)=(m);'"
FREE = "--var 'x=[0,3]'"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path, PLAN, "plan.csv")
    saved(tmp_path, "x,y\n3,1\n", "best.csv")
    saved(tmp_path, "x\n3\n", "part.csv")
    saved(tmp_path, "x,y\n", "empty.csv")
    saved(tmp_path, "max\n x\nst\n c: x <= 3\ngeneral\n x\nend\n", "plan.lp")
    saved(tmp_path, (ROOT / "samples" / "projects.xlsx").read_bytes(), "book.xlsx")
    saved(tmp_path, (ROOT / "samples" / "nurses.sas7bdat").read_bytes(), "nurses.sas7bdat")
    return tmp_path


def warnings(log):
    lines = (line.removeprefix("WARNING: ") for line in log if line.startswith("WARNING"))
    return [line for line in lines if "not compiled" not in line]


@pytest.mark.parametrize(
    ("command", "warning"),
    [
        ("plan.csv --sheet 2", "--sheet has no effect here: no workbook"),
        ("plan.lp --sheet 2", "--sheet has no effect"),
        ("book.xlsx --nosolve --delimiter ';'", "--delimiter has no effect"),
        ("book.xlsx --nosolve --encoding latin-1", "--encoding has no effect"),
        ("nurses.sas7bdat --nosolve --decimal comma", "--decimal has no effect"),
        ("plan.lp --delimiter ';'", "--delimiter has no effect"),
        (f"{FREE} --start part.csv --delimiter ';'", "--delimiter has no effect"),
        ("plan.csv --decrmaxtime", "--decrmaxtime has no effect without --evalvarsel"),
        (f"{SHOP} --decrmaxtime", "--decrmaxtime has no effect"),
        (f"{SHOP} --gantt-by resource", "--gantt-by has no effect without a chart"),
        ("plan.csv --gantt-by resource --format table", "--gantt-by has no effect outside"),
        ("plan.csv --dpr 5 --restarts 2", "--dpr, --restarts have no effect outside"),
        (f"{SHOP} --dm 1 --dpr 5", "--dm has no effect with --dpr"),
        (f"{FREE} --obj-tol 1", "--obj-tol has no effect without an objective"),
        (f"{FREE} --usecondatavars 0", "--usecondatavars has no effect"),
        ("plan.lp --usecondatavars 0", "--usecondatavars has no effect"),
        ("plan.csv --timetype cpu", "--timetype has no effect without --maxtime"),
        ("plan.csv --maxsolns 2 --findallsolns", "--maxsolns has no effect with --findallsolns"),
        ("plan.csv --evalvarsel --varselect fifo", "--varselect has no effect with --evalvarsel"),
        ("plan.csv --evalvarsel --findallsolns", "--findallsolns has no effect while"),
        (f"{SHOP} -e 'schedule evalactsel;' --maxsolns 2", "--maxsolns has no effect while"),
        ("plan.csv --varassign max --nthreads 2", "--nthreads has no effect"),
        (f"{SHOP} --restarts 3 --nthreads 2", "--nthreads has no effect"),
        (f"{SHOP} --varselect fifo", "--varselect has no effect on a schedule."),
        (f"{SHOP} --obj-ub 3", "--obj-ub has no effect on a schedule."),
        ("plan.csv --nosolve --out o.csv", "--out has no effect with --nosolve."),
        ("plan.csv --nosolve --nopreprocess", "--nopreprocess has no effect with --nosolve."),
        ("plan.csv --verify best.csv --explain", "--explain has no effect with --verify."),
        ("plan.csv --verify best.csv --seed 0", "--seed has no effect with --verify"),
        ("plan.csv --showprogress --quiet", "--showprogress has no effect with --quiet."),
        ("plan.csv --start empty.csv", "empty.csv has no rows"),
        ("plan.csv --delimiter , --decimal point --encoding latin-1 --obj-tol 1 --seed 1", None),
        ("book.xlsx --nosolve --sheet 1", None),
        ("plan.csv --verify part.csv --complete --seed 1", None),
        ("plan.csv --evalvarsel --decrmaxtime --maxtime 60 --timetype cpu", None),
        ("plan.csv --start empty.csv --out empty.csv", None),
        (f"{SHOP} -e 'schedule evalactsel;' --decrmaxtime", None),
        (f"{SHOP} --gantt-by resource --gantt plan.svg --dm 1", None),
        (f"{SHOP} --gantt-by resource --format table", None),
    ],
)
def test_flags(command, warning):
    ran = clp(*shlex.split(command))
    assert ran.code == 0, ran.err
    said = warnings(ran.err.splitlines())
    assert [line[: len(warning or line)] for line in said] == ([warning] if warning else [])


@pytest.mark.parametrize(
    ("program", "flags", "warning"),
    [
        ("proc clp dem=2; var x; run;", "", "DEM= has no effect outside scheduling mode."),
        ("proc clp dem=2; var x; run;", "--dm 1", "--dm has no effect outside"),
        ("proc clp decrmaxtime; var x; run;", "", "DECRMAXTIME has no effect"),
        ("proc clp; var x; run; proc clp; var y; run;", "--sheet 1", "--sheet has no effect"),
        ("data a; set 'plan.csv'; run;", "--sheet 1", "--sheet has no effect"),
        ("data a; set 'book.xlsx'; run;", "--delimiter ;", "--delimiter has no effect"),
        ("data a; set 'book.xlsx'; run;", "--sheet 1", None),
        ("data a; set 'plan.csv'; run;", "--delimiter ,", None),
        ("data a; x=1; run;", "--out o.csv", "--out has no effect in a program that runs no"),
        ("proc clp out=o; var x; run;", "--nosolve --out o.csv", "--out has no effect"),
        ("proc clp out=o; var x; run;", "--nosolve", None),
        ("proc clp; var x; run; proc clp data='book.xlsx'; run;", "--sheet 1", None),
    ],
)
def test_programs(folder, program, flags, warning):
    ran = clp(saved(folder, program, "job.sas"), *flags.split())
    assert ran.code == 0, ran.err
    said = warnings(ran.err.splitlines())
    assert [warning in line for line in said] == ([True] if warning else [])


def test_keywords():
    answer = clp_cli.solve("plan.csv", sheet=1, decrmaxtime=True, explain=False, complete=False)
    assert [line.split()[0] for line in warnings(answer.log)] == ["--decrmaxtime", "--sheet"]
