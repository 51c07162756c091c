"""Slips in a Constraint data set or a statement are pointed out, by hints that keep the meaning."""

import pytest

from clp_cli.base.spelling import corrected
from tests.command.running import PLAN, clp, saved


@pytest.mark.parametrize("name", ["_RANGE_", "_rhssen_", "_RHS", "_RHS_2", "RHS"])
def test_a_variable_named_like_a_reserved_column(tmp_path, name):
    ran = clp(saved(tmp_path, f"_ID_,x,y,_TYPE_,_RHS_,{name}\ncost,1,1,MIN,,\nband,1,1,LE,10,4\n"))
    assert ran.terms["OBJECTIVE"] == "0"
    assert "WARNING" in ran.err and f"read as variables: {name}." in ran.err


def test_other_names_with_underscores_are_plain_variables(tmp_path):
    assert "reserved" not in clp(saved(tmp_path, "_1,_x,range,_TYPE_,_RHS_\n1,2,3,LE,4\n")).err


@pytest.mark.parametrize(
    ("lincon", "repeated"),
    [
        ("c1: x + y <= 30", "c1 ("),
        ("GAIN: x <= 30", "gain ("),
        ("top: (x) <= 30", "top ("),
        ("new: x <= 9, new: y <= 9", "new (--lincon"),
        ("new: 0 <= x <= 9, y <= 9, y <= 8", None),
    ],
)
def test_a_lincon_that_repeats_a_name_replaces_nothing(tmp_path, lincon, repeated):
    ran = clp(saved(tmp_path, PLAN), "--lincon", lincon)
    assert ran.terms["OBJECTIVE"] == "11"
    if repeated:
        assert f"WARNING: LINCON repeats the name of {repeated}" in ran.err
    else:
        assert "repeats" not in ran.err


def test_input_with_no_effect(tmp_path):
    ran = clp(
        saved(tmp_path, "_ID_,x,y,_TYPE_,_RHS_\na,1,yes,LE,4\nb,,,LE,5\n"), "-e", "obj tol=1;"
    )
    warnings = " ".join(line for line in ran.err.splitlines() if line.startswith("WARNING"))
    for part in ("column y holds text", "No variable has a coefficient in b", "TOL= has no effect"):
        assert part in warnings


def test_a_misspelt_column_of_a_start_gets_a_warning(tmp_path):
    start = saved(tmp_path, "x,yy\n3,1\n", "start.csv")
    ran = clp(saved(tmp_path, PLAN), "--start", start)
    assert f"WARNING: {start}: these columns are no variables" in ran.err


@pytest.mark.parametrize("word", ["FREE", "RANGE", "BASIC", "INTEGER", "MAXBD"])
def test_another_solvers_row_type_is_not_taken_for_one_of_ours(tmp_path, word):
    ran = clp(saved(tmp_path, f"{PLAN}c3,1,1,{word},\n"))
    assert "is not a row type. The types are" in ran.err


@pytest.mark.parametrize(
    ("word", "meant"),
    [
        *(("wieght", "weight"), ("weigt", "weight"), ("weighs", "weight"), ("wei", "weight")),
        *(("sucesor", "_SUCCESSOR_"), ("lex_lte", "LEX_LE or LEX_LT")),
        *((word, None) for word in ("predecessor", "maxmakespan", "SGT", "x11", "x2", "_LHS_")),
    ],
)
def test_only_a_slip_is_corrected(word, meant):
    known = ["weight", "_SUCCESSOR_", "MINMAKESPAN", "SGE", "x1", "_RHS_", "LEX_LE", "LEX_LT"]
    assert corrected(word, known) == meant


def test_a_slip_is_found_among_more_names_than_are_compared_closely():
    known = [*(f"ship{number}" for number in range(10_000)), "weight"]
    assert corrected("wieght", known) == "weight"
