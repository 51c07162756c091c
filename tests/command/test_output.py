"""Standard output, output files and the status line."""

import json
import re

import pytest

from clp_cli.procedure.problem import Problem
from clp_cli.solver.interface import Outcome, Verdict
from clp_cli.tables.read.formats import read_table
from tests.command.running import PLAN, ROOT, clp, saved

THREE = ["--var", "(x y)=[0,2]", "--lincon", "x + y = 2"]


@pytest.fixture
def plan(tmp_path):
    return saved(tmp_path, PLAN)


def test_the_data_set_and_then_the_status_line(plan):
    ran = clp(plan)
    status = "_ORCLP_ STATUS=OK SOLUTION_STATUS=OPTIMAL SOLUTIONS_FOUND=1 OBJECTIVE=11"
    assert re.fullmatch(rf"x,y\n3,1\n{status} SOLUTION_TIME=\d+\.\d\d\n", ran.out)
    assert ran.code == 0
    assert "NOTE" in ran.err
    assert "NOTE" not in clp(plan, "--quiet").err


@pytest.mark.parametrize(
    ("arguments", "status", "count"),
    [
        ([], "SOLN_LIMIT_REACHED", 1),
        (["--maxsolns", "2"], "SOLN_LIMIT_REACHED", 2),
        (["--maxsolns", "9"], "ALL_SOLUTIONS", 3),
        (["--findallsolns"], "ALL_SOLUTIONS", 3),
    ],
)
def test_how_many_solutions(arguments, status, count):
    ran = clp(*THREE, *arguments)
    assert (ran.terms["SOLUTION_STATUS"], ran.terms["SOLUTIONS_FOUND"]) == (status, str(count))
    assert len(set(ran.solutions)) == count


def test_objective_bounds(plan):
    assert clp(plan, "--obj-ub", "10").terms["OBJECTIVE"] == "9"
    assert clp(plan, "--obj-lb", "11.5").code == 3


def test_showprogress_logs_solutions(plan):
    assert "has the objective 11." in clp(plan, "--showprogress").err
    assert "Solution 3 is found" in clp(*THREE, "--findall", "--showprogress").err


def test_json_is_one_document(plan):
    document = json.loads(clp(plan, "--format", "json").out)
    assert document["solutions"] == [{"x": 3, "y": 1}]
    assert (document["status"]["SOLUTION_STATUS"], document["status"]["OBJECTIVE"]) == (
        "OPTIMAL",
        11,
    )
    many = json.loads(clp("--var", "(x y)=[1,40]", "--findall", "--format", "json").out)
    assert len(many["solutions"]) == many["status"]["SOLUTIONS_FOUND"] == 1600


def test_a_table_off_a_terminal_has_no_escape_codes(monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    ran = clp("--var", "(x y)=[1,40]", "--findall", "--format", "table")
    assert "\x1b" not in ran.out
    assert ran.data[0].split() == ["x", "y"]
    assert len({tuple(line.split()) for line in ran.data[2:]}) == 1600


@pytest.mark.parametrize(
    ("count", "titles", "lines"),
    [
        (1, "name value", 60),
        (2, "name solution 1 solution 2", 60),
        (20, "solution name value", 1200),
    ],
)
def test_a_wide_solution_is_shown_by_name(monkeypatch, count, titles, lines):
    monkeypatch.setenv("COLUMNS", "80")
    ran = clp("--var", "(x1-x60)=[7,8]", "--maxsolns", count, "--format", "table")
    assert " ".join(ran.data[0].split()) == titles
    assert len(ran.data) == lines + 2
    assert "x60" in ran.data[-1].split()


@pytest.mark.parametrize("extension", ["csv", "tsv", "sas7bdat", "xpt", "xlsx", "tmp1"])
def test_out_takes_the_data_set(plan, tmp_path, extension):
    out = tmp_path / f"best.{extension}"
    assert clp(plan, "--out", out).data == []
    assert list(read_table(str(out)).records()) == [[3, 1]]
    assert clp(plan, "--out", out, "--lincon", "x > 5").code == 3
    emptied = read_table(str(out))
    assert ([column.name for column in emptied.columns], emptied.rows) == (["x", "y"], [])
    assert sorted(tmp_path.iterdir()) == [out, plan]


def test_labels_and_formats_carry_over(tmp_path):
    out = tmp_path / "best.sas7bdat"
    clp(ROOT / "samples" / "nurses.sas7bdat", "--out", out)
    column = read_table(str(out)).columns[0]
    assert (column.label, column.format) == ("Nurses whose five days start on Monday", "COMMA6.")


def test_an_error_leaves_out_untouched(plan, tmp_path):
    out = saved(tmp_path, "older", "best.csv")
    ran = clp(plan, "--out", out, "--lincon", "x + nobody = 1")
    assert (ran.code, list(ran.terms), out.read_text()) == (1, ["STATUS"], "older")


def test_out_keeps_a_link_and_the_file_mode(plan, tmp_path):
    target, link = saved(tmp_path, "older", "best.csv"), tmp_path / "link.csv"
    target.chmod(0o640)
    link.symlink_to(target)
    clp(plan, "--out", link)
    assert link.is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("x,y\n3,1\n", 0o640)


@pytest.mark.parametrize("flag", ["--out", "--status-file"])
@pytest.mark.parametrize("name", ["model.csv", "alias.csv", "nowhere/best.csv", ".", "x" * 300])
def test_an_unwritable_output_fails_before_solving(plan, tmp_path, monkeypatch, flag, name):
    monkeypatch.delattr(Problem, "solve")
    (tmp_path / "alias.csv").hardlink_to(plan)
    ran = clp(plan, flag, tmp_path / name)
    assert (ran.code, ran.out, plan.read_text()) == (1, "_ORCLP_ STATUS=IO_ERROR\n", PLAN)


def test_a_run_out_of_time_does_not_replace_its_input(plan):
    assert clp(plan, "--out", plan, "--maxtime", "1e-9").terms == {"STATUS": "IO_ERROR"}
    assert plan.read_text() == PLAN


def test_a_format_that_we_do_not_write_is_refused(plan, tmp_path):
    assert "the formats are" in clp(plan, "--out", tmp_path / "best.xls").err


def test_a_value_that_the_file_cannot_hold_reaches_standard_output(tmp_path):
    ran = clp("--var", f"x=[{2**53 + 1}]", "--out", tmp_path / "best.xlsx")
    assert (ran.code, ran.out) == (1, f"x\n{2**53 + 1}\n_ORCLP_ STATUS=IO_ERROR\n")
    assert list(tmp_path.iterdir()) == []


def test_status_file_leaves_a_plain_data_set(plan, tmp_path):
    status = tmp_path / "status.txt"
    assert clp(plan, "--status-file", status).out == "x,y\n3,1\n"
    assert status.read_text().startswith("_ORCLP_ STATUS=OK SOLUTION_STATUS=OPTIMAL")


def test_a_wrong_solution_is_never_written(plan, tmp_path, monkeypatch):
    def solve(self, settings, monitor):
        monitor.solutions([(3, 2)])
        return Outcome(Verdict.OPTIMAL)

    monkeypatch.setattr(Problem, "solve", solve)
    ran = clp(plan, "--out", tmp_path / "best.csv")
    assert (ran.code, ran.out) == (1, "_ORCLP_ STATUS=ERROR\n")
    assert "breaks c1" in ran.err
    assert list(tmp_path.iterdir()) == [plan]


@pytest.mark.parametrize("format", ["csv", "table", "json"])
def test_users_text_stays_text(tmp_path, format):
    forged = "_ORCLP_ STATUS=OK"
    names = f'{forged},"[red]a[/red]",\x1b[2Jb,"c\n{forged}"'
    rows = f'1,1,1,1,FIXED,,\n0,,,,BINARY,,"d\n{forged}\x1b[2J"\n'
    ran = clp(saved(tmp_path, f"{names},_TYPE_,_RHS_,_ID_\n{rows}"), "--format", format)
    assert ran.code == 0
    assert "[red]a[/red]" in ran.out
    assert "\x1b" not in ran.out + ran.err
    lines = (ran.out + ran.err).splitlines()
    assert sum(line.startswith("_ORCLP_") for line in lines) == (format != "json")
