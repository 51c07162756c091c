"""Constraint data sets with headings, units, footnotes and totals, as text and as workbooks."""

import pytest

from clp_cli.base.numerals import parse_number
from clp_cli.tables.read.formats import read_table
from tests.command.running import clp, saved
from tests.tables.workbooks import PENDING, formula, packed, parts

HEADER, GAIN, WOOD, TIME = "_ID_,a,b,_TYPE_,_RHS_", "gain,3,2,MAX,", "wood,1,1,LE,4", "t,2,1,LE,9"
#: The optimum of these rows is a=4, b=0, worth 12.
ROWS = [HEADER, GAIN, WOOD, TIME]


def as_workbook(folder, lines):
    rows = [line.split(",") for line in lines]
    cells = [
        [(it or None) if parse_number(it) is None else float(it) for it in row] for row in rows
    ]
    return packed(folder, parts(cells))


def as_text(folder, lines):
    return saved(folder, "\n".join(lines) + "\n")


@pytest.fixture(params=[as_text, as_workbook])
def solve(request, tmp_path):
    return lambda lines, *flags: clp(request.param(tmp_path, lines), *flags)


def rotated(line, by):
    cells = line.split(",")
    return ",".join(cells[by:] + cells[:by])


@pytest.mark.parametrize("first_column", range(5))
@pytest.mark.parametrize(
    "remark",
    [
        "Capacity limits,,,,",
        "Capacity limits",
        "2. Limits for 2025,,,,",
        "=== Limits ===,,,,",
        "unit,kg,pieces,relation,hours",
        ",(%),$,,#",
        "* Prices as of 2024; max 40 hours",
        "Source: planning office, 2024",
        "Wood, glue, paint, time, space, and money are scarce",
    ],
)
def test_a_remark_is_skipped_wherever_it_stands(solve, remark, first_column):
    header, *rows = (rotated(line, first_column) for line in ROWS)
    ran = solve([header, remark, rows[0], remark, *rows[1:], "", remark])
    assert (ran.terms.get("OBJECTIVE"), sorted(ran.data[0].split(","))) == ("12", ["a", "b"])
    assert "WARNING" not in ran.err
    assert ran.err.count("is skipped") >= 1


def test_a_repeated_header_is_skipped(solve):
    assert solve([HEADER, GAIN, HEADER, WOOD]).terms["OBJECTIVE"] == "12"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("_ID_,b,a,_TYPE_,_RHS_", "row 5 is a second header"),
        ("cap;1;1;LE;2", "seems to be a whole row in one cell"),
        ("cap 1 1 LE 2", "seems to be a whole row in one cell"),
        ("cap,1/2,1/3,,", "'1/2' is not a number"),
        ("cap,#REF!,,,", "'#REF!' is not a number"),
        ("cap,one,,LE,", "'one' is not a number"),
        ("total,1,1,,3", "has numbers but no _TYPE_"),
        ("both,3,2,,13", "has numbers but no _TYPE_"),
    ],
)
def test_a_row_gone_wrong_is_no_remark(solve, line, message):
    ran = solve([*ROWS, line])
    assert ran.terms == {"STATUS": "DATA_ERROR"}
    assert message in ran.err


def test_a_column_of_headings_is_no_variable_but_one_with_a_unit_is(solve):
    ran = solve(["part,a,c,_TYPE_,_RHS_", ",kg,kg,,", "Aims,,,,", ",1,,EQ,2"])
    assert ran.data == ["a,c", "2,0"]


def test_a_variable_under_a_unit_is_saved_as_numbers(solve, tmp_path):
    solve([HEADER, ",kg,kg,,", GAIN, WOOD], "--out", tmp_path / "out.xpt")
    assert list(read_table(str(tmp_path / "out.xpt")).records()) == [[4, 0]]


def test_remarks_between_aligned_rows(tmp_path):
    text = "a  b  _TYPE_  _RHS_\n3  2  MAX\nThe limits of the plant follow\n1  1  LE      4\n"
    assert clp(saved(tmp_path, text + "Source: plan of 2024\n")).terms["OBJECTIVE"] == "12"


@pytest.mark.parametrize(
    ("last", "status"),
    [("Source: the plan", "OK"), ("Prices are in euros.", "OK"), ("machine ho", "DATA_ERROR")],
)
def test_a_last_line_with_no_end_is_a_footnote_or_was_cut(tmp_path, last, status):
    assert clp(saved(tmp_path, "\n".join([*ROWS, last]))).terms["STATUS"] == status


@pytest.mark.parametrize(
    "totals",
    [["Total,6,4,,13"], ["Sum,3,2,,"], [",6,4,TOTAL,13"], ["Subtotal,3,2,,13", "Total,6,4,,"]],
)
def test_a_total_row_is_skipped_with_a_warning(solve, totals):
    ran = solve([*ROWS, *totals])
    assert ran.terms["OBJECTIVE"] == "12"
    assert ran.err.count("so it is skipped as a total") == len(totals)


@pytest.mark.parametrize(
    ("name", "cells", "warned"),
    [
        ("Total", [5, 2, 3], True),
        ("Row sum", ["", 2, 3], True),
        ("Summe", [5, 6, 12], True),
        ("Total", [5, 2, 4], True),
        ("both", [5, 2, 3], True),
        ("both", [5, 2, 4], False),
        ("both", [5, "", ""], False),
        ("total", [1, -1, 3], False),
    ],
)
def test_a_total_column_draws_a_warning(solve, name, cells, warned):
    lines = [f"{line},{cell}" for line, cell in zip(ROWS, [name, *cells], strict=True)]
    ran = solve(lines, "--domain", "0,9")
    assert ran.data[0] == f"a,b,{name}"
    assert (f"column {name} seems to be a total" in ran.err) == warned


def test_subtotals_among_the_columns(solve):
    ran = solve(["a,b,Sum 1,c,d,Sum 2,Total,_TYPE_,_RHS_", "1,2,3,0.1,0.2,0.3,3.3,LE,4"])
    assert ran.err.count("seems to be a total") == 3


def test_a_column_of_formulas_over_each_row_draws_a_warning(tmp_path):
    used = [formula(f"SUMPRODUCT(A{row}:B{row},$H$1:$I$1)", 7) for row in (2, 3)]
    rows = [["a", "b", "Used", "_TYPE_", "_RHS_"], [3, 2, used[0], "MAX"], [1, 1, used[1], "LE", 4]]
    assert "column Used seems to be a total" in clp(packed(tmp_path, parts(rows, PENDING))).err


def test_a_type_may_keep_the_apostrophe_of_a_csv_file(solve):
    assert solve(["a,_TYPE_,_RHS_", "1,'=,2"]).data == ["a", "2"]
