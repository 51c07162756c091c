"""The rules of the Constraint data set, seen through the command."""

from fractions import Fraction
from itertools import product
from math import sqrt

import pytest

from clp_cli.tables.table import Column
from clp_cli.tables.write.formats import write_table
from tests.command.running import PLAN, ROOT, clp, saved

HEADER = "x,y,_TYPE_,_RHS_\n"
GRID = list(product(range(5), repeat=2))


@pytest.fixture
def solve(tmp_path):
    def solve(rows, *arguments, header=HEADER):
        text = header + rows.replace(" / ", "\n") + "\n"
        return clp(saved(tmp_path, text), "--domain", "0,4", "--findallsolns", *arguments)

    return solve


@pytest.mark.parametrize(
    ("spellings", "holds"),
    [
        (["EQ", "=", "eq", "=="], lambda total: total == 4),
        (["LE", "<=", " Le ", "\u2264", "\uff2c\uff25"], lambda total: total <= 4),
        (["GE", ">=", "\u2265"], lambda total: total >= 4),
        (["NE", "<>", "\u2260", "^="], lambda total: total != 4),
        (["LT", "<"], lambda total: total < 4),
        (["GT", ">"], lambda total: total > 4),
    ],
)
def test_each_relation(solve, spellings, holds):
    for spelling in spellings:
        expected = [(x, y) for x, y in GRID if holds(x + 2 * y)]
        assert solve(f"0.1,0.2,{spelling},0.4").solutions == expected


@pytest.mark.parametrize(
    ("rows", "holds"),
    [
        ("1,-1,EQ,", lambda x, y: x == y),
        (".,1,LE,.", lambda x, y: y == 0),
        ("0.5,,LOWERBD, / 2.5,,LOWERBD, / ,1.9,UPPERBD,7", lambda x, y: x >= 3 and y <= 1),
        ("0,,UPPERBD,", lambda x, y: x == 0),
        ("0,,BINARY,", lambda x, y: x <= 1),
        (",0,FIXED,", lambda x, y: y == 0),
        ("0.3333333333,,GE,1", lambda x, y: x >= 3),
        ("0.1,,GE,0.30000000000000004", lambda x, y: x >= 3),
        ("0.3333333,,GE,1", lambda x, y: x >= 4),
        (
            f"{sqrt(2)},{sqrt(3)},LE,{sqrt(50)}",
            lambda x, y: (
                x * Fraction(repr(sqrt(2))) + y * Fraction(repr(sqrt(3)))
                <= Fraction(repr(sqrt(50)))
            ),
        ),
        ("1,1,LE,inf / 1,1,GT,-inf", lambda x, y: True),
        ("inf,1e20,UPPERBD, / 1,,LE,4 / ,1,LE,4", lambda x, y: True),
    ],
)
def test_what_rows_mean(solve, rows, holds):
    assert solve(rows).solutions == [point for point in GRID if holds(*point)]


def test_an_infinite_lower_bound_frees_a_variable(solve):
    ran = solve("-inf,,LOWERBD, / 1,,MIN, / 1,-1,GE,-7 / ,0,FIXED,")
    assert ran.solutions == [(-7, 0)]


@pytest.mark.parametrize(
    "rows", ["9,,FIXED,", "1.5,,FIXED,", "1,,FIXED, / 2,,FIXED,", "3,,LOWERBD, / 2,,UPPERBD,"]
)
def test_an_empty_domain_is_infeasible_and_named(solve, rows):
    ran = solve(rows)
    assert (ran.code, ran.data) == (3, ["x,y"])
    assert list(ran.terms) == ["STATUS", "SOLUTION_STATUS", "SOLUTION_TIME"]
    assert any(line.startswith("NOTE") and " x " in line for line in ran.err.splitlines())


def test_zeros_of_a_wide_table_count_in_declarations(solve):
    header = ",".join(f"x{number}" for number in range(100)) + ",_TYPE_,_RHS_\n"
    ran = solve(f"{'0,' * 99}3,UPPERBD,0 / {'0,' * 99}1,GT,2", header=header)
    assert ran.solutions == [(0,) * 99 + (3,)]


def test_what_was_assumed_is_noted(solve):
    ran = solve(
        "heading,,,,,, / r,0.3333333333,,a remark,1 kg,LE,1",
        header="_ID_,x,y,why,load,_TYPE_,_RHS_\n",
    )
    assert ran.data[0] == "x,y"
    for text in ("0.3333333333 is 1/3", "column why holds text", "variable too: y", "heading ("):
        assert text in ran.err
    assert "WARNING" in next(line for line in ran.err.splitlines() if "column load" in line)


def test_columns_come_in_any_order_and_case(tmp_path):
    ran = clp(saved(tmp_path, "_rhs_,Yy,_type_,X\n,1,max,2\n3,1,le,1\n"), "--lincon", "x <= YY")
    assert ran.data == ["Yy,X", "2,1"]


def test_usecondatavars_0_keeps_only_declared_columns(solve):
    ran = solve("1,1,LE,1", "--usecondatavars", "0", "--var", "y")
    assert (ran.data[0], ran.solutions) == ("y", [(0,), (1,)])
    assert "WARNING" in ran.err


def test_the_objective_is_exact(solve):
    assert solve("0.1,0.2,MAX,99").terms["OBJECTIVE"] == "1.2"


def test_a_character_rhs_of_a_sas_data_set_is_read_as_numbers(tmp_path):
    path = str(tmp_path / "model.sas7bdat")
    columns = [Column("x"), Column("_TYPE_", "text"), Column("_RHS_", "text")]
    write_table(path, columns, [[1, "MAX", "."], [2, "LE", "7.5"]])
    assert clp(path).solutions == [(3,)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAN.replace("_TYPE_", "TYPE"), "needs a column named _TYPE_. Is TYPE meant to be it?"),
        ("x,_TYPE_\n1,MAX\n", "needs a column named _RHS_"),
        ("note,_TYPE_,_RHS_\nhello,LE,1\n", "no numeric column"),
        (PLAN + "loss,1,1,MIN,\n", "row 6 (loss): a second objective, after gain"),
        (PLAN + "c3,1,1,,4\n", "row 6 (c3): the row has numbers but no _TYPE_"),
        (PLAN + "c3,1,1,UPPERBND,\n", "'UPPERBND' is not a row type. Did you mean UPPERBD?"),
        (PLAN + "c3,1,1,G,\n", "Did you mean GE?"),
        (PLAN + "c3,1,1O,LE,4\n", "row 6 (c3), column y: '1O' is not a number"),
        (PLAN + "c3,1,1,LE,four\n", "column _RHS_: 'four' is not a number"),
        (PLAN + "c3,inf,1,LE,4\n", "column x: 'inf' is infinite"),
        (PLAN + "c3,inf,,LOWERBD,\n", "wrong sign for LOWERBD"),
        (HEADER + "1,#REF!,LE,4\n", "column y: '#REF!' is not a number"),
        (HEADER + "1,1/2,LE,4\n", "column y: '1/2' is not a number"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_bad_table_is_a_data_error(tmp_path, text, message):
    ran = clp(saved(tmp_path, text))
    assert (ran.code, ran.out) == (1, "_ORCLP_ STATUS=DATA_ERROR\n")
    assert message in ran.err


def test_several_faults_are_reported_at_once(tmp_path):
    ran = clp(saved(tmp_path, PLAN + "a,1,1,LE,4,5\nb,one,1,LE,4\nc,1,1,LQ,4\n"))
    assert "has 3 faults" in ran.err
    assert all(f"row {number} ({name})" in ran.err for number, name in enumerate("abc", 6))


def test_a_table_that_is_wrong_throughout_gets_a_short_report(tmp_path):
    ran = clp(saved(tmp_path, PLAN + "c,1,1,LQ,4\n" * 500))
    assert "more than 20 faults" in ran.err
    assert ran.err.count("is not a row type") == 20


@pytest.mark.parametrize(
    ("flags", "best", "note"),
    [
        (["--obj-ub", "0.3333333333"], 1, "--obj-ub: 0.3333333333 is read as 1/3"),
        (["--obj-lb", "2.6666666667", "--obj-ub", "2.9"], 8, "2.6666666667 is read as 8/3"),
        (["--domain", "0,2.9999999999999996"], 3, "--domain: 2.9999999999999996 is read as 3"),
    ],
)
def test_a_flag_reads_a_rounded_fraction_as_a_data_set_does(flags, best, note):
    ran = clp("-e", "var x; maximize x/3", *flags)
    assert ran.solutions == [(best,)]
    assert note in ran.err


@pytest.mark.parametrize("kind", ["LOWERBD", "UPPERBD", "BINARY", "FIXED", "MAX"])
def test_a_right_side_that_counts_for_nothing_draws_a_warning(solve, kind):
    assert "_RHS_ counts only in a constraint" in solve(f"1,1,{kind},5").err
    assert "_RHS_ counts" not in solve(f"1,1,{kind},0").err + solve(f"1,1,{kind},.").err


def test_a_declared_name_that_nothing_uses_draws_a_warning(solve):
    def log(*arguments):
        return solve("1,1,LE,1", *arguments, header="cakes,pies,_TYPE_,_RHS_\n").err

    assert "nothing uses cake. Is cake meant to be cakes?" in log("--var", "cake=[0,2]")
    assert "nothing uses" not in log("--var", "CAKES=[0,2]")
    for use in ("lincon cake <= pies;", "alldiff(cake pies);", "maximize cake;"):
        assert "nothing uses" not in log("--var", "cake", "-e", use)


def test_a_declaration_that_loosens_a_rows_bound_is_noted(solve):
    rows = "2,,LOWERBD, / 3,,UPPERBD,"
    assert "replaces a tighter lower bound of x" in solve(rows, "--var", "x=[0,3]").err
    assert "replaces a tighter upper bound of x" in solve(rows, "--var", "x=[2,4]").err
    assert "replaces" not in solve(rows, "--var", "x=[3,3] y=[0,9]").err


@pytest.mark.parametrize(
    ("sample", "hint"),
    [
        ("crews.lp", "must be a file named *.mps, *.lp or *.sas"),
        ("statements/queens.sas", "must be a file named *.mps, *.lp or *.sas"),
        ("schedules/house.act.csv", "goes after --actdata"),
    ],
)
def test_another_kind_of_input_is_shown_its_way_in(tmp_path, sample, hint):
    ran = clp(saved(tmp_path, (ROOT / "samples" / sample).read_bytes(), "model.txt"))
    assert (ran.terms, hint in ran.err) == ({"STATUS": "DATA_ERROR"}, True)
    assert "only text" not in ran.err
