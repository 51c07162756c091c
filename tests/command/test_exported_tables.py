"""Constraint data sets as pandas, R, Excel and PROC PRINT really write them."""

import pandas as pd
import pytest

import clp_cli
from tests.command.running import PLAN, clp

#: Its only optimum is x=3, y=1, worth 11.5.
FRAME = pd.DataFrame(
    {
        "_ID_": ["net profit", "week 1", "at most 3"],
        "x": [3, 1, 3],
        "y": [2.5, 1, None],
        "_TYPE_": ["MAX", "<=", "UPPERBD"],
        "_RHS_": [None, 4, None],
    }
)
FORMS = {
    "printed with its index": FRAME.to_string(),
    "printed without it": FRAME.to_string(index=False),
    "printed with blank cells": FRAME.to_string(na_rep=""),
    "printed with the names last": FRAME.iloc[:, ::-1].to_string(index=False),
    "a number in a name makes up for a blank": (
        "_ID_     x  y    _TYPE_   _RHS_\n"
        "gain     3  2.5  MAX      .\n"
        "week 1   1  1    LE       4\n"
        "week 2   1       LE       3\n"
    ),
    "indented header": "  x y _TYPE_ _RHS_\n0 1 LE 9\n1 . LE 3\n2 2 LE 8\n3 2.5 MAX .",
    "markdown with short rules": (
        "| x | y | _TYPE_ | _RHS_ |\n|--:|--:|:--|--:|\n|3|2.5|MAX||\n|1|1|LE|4|\n|1||LE|3|"
    ),
    "R's names under a title": (
        'The plan\n"","X_ID_","x","y","X_TYPE_","X_RHS_"\n'
        '"1","7",3,2.5,"MAX",NA\n"2","8",1,1,"LE",4\n"3","9",3,NA,"UPPERBD",NA'
    ),
    "JSON records": FRAME.to_json(orient="records", indent=2),
    "JSON that leaves cells out": (
        '[{"_TYPE_": "LE", "x": 1, "_RHS_": 3}, {"y": 2.5, "x": 3, "_TYPE_": "MAX", "_RHS_": NaN},'
        '{"_RHS_": 4, "x": 1, "y": 1, "_TYPE_": "LE"}]'
    ),
    "accounting zero": "x,y,_TYPE_,_RHS_\n $3.00 , $2.50 ,MAX,\n1,1,LE,4\n $1.00 , $-   ,LE,3",
}


@pytest.fixture
def solve(tmp_path):
    def solve(text, *arguments, name="plan.txt"):
        (tmp_path / name).write_text(text + "\n")
        return clp(tmp_path / name, *arguments)

    return solve


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_answer(solve, form):
    ran = solve(FORMS[form])
    assert sorted(zip(*(line.split(",") for line in ran.data), strict=True)) == [
        ("x", "3"),
        ("y", "1"),
    ]
    assert ran.terms["OBJECTIVE"] == "11.5"
    assert "WARNING" not in ran.err


def test_a_printed_name_keeps_its_words(solve):
    ran = solve(FRAME.to_string(), "--lincon", "x >= 4", "--explain")
    assert "at most 3: x <= 3" in ran.err


def test_a_data_frame_may_have_the_names_of_r():
    frame = FRAME.rename(columns=lambda name: f"X{name}" if name[0] == "_" else name)
    assert clp_cli.solve(frame).solutions.to_dict("records") == [{"x": 3, "y": 1}]


def test_a_variable_named_like_an_r_column_stays_one(solve):
    assert solve("X_ID_,_TYPE_,_RHS_\n1,EQ,2").data == ["X_ID_", "2"]


@pytest.mark.parametrize(
    ("name", "cells", "warned"),
    [
        ("index", [0, 1], True),
        ("index", [2, 5, 9], True),
        ("Obs", [1, 2, 3], True),
        ("X", [1, 2, 3, 4, 5], True),
        ("X", [1, 2, 3], False),
        ("X", [1, 2, 3, 4, 6], False),
        ("index", [1, 1, 2], False),
        ("index", [1, ".", 3], False),
    ],
)
def test_a_column_that_numbers_the_rows_draws_a_warning(solve, name, cells, warned):
    ran = solve("\n".join([f"{name},y,_TYPE_,_RHS_", *(f"{cell},1,LE,9" for cell in cells)]))
    assert ran.data[0] == f"{name},y"
    assert (f"column {name} seems only to number the rows" in ran.err) == warned


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (FRAME.to_json(indent=2), "orient='records'"),
        (FRAME.to_json(orient="records")[:-9], "is not valid JSON"),
        ('[{"x": 1, "x": 2, "_TYPE_": "LE", "_RHS_": 1}]', "the same name twice"),
        ('[{"x": 1, "_TYPE_": "LE", "_RHS_": 1}, {"x": true, "_TYPE_": "GE"}]', "is not a number"),
        ("PROC CLP out=o;\r\n  var x;\r\nRUN;\r", "is a SAS program"),
    ],
)
def test_text_that_is_no_table_is_named(solve, text, cause):
    ran = solve(text)
    assert ran.terms == {"STATUS": "DATA_ERROR"}
    assert cause in ran.err


def test_a_title_may_mention_the_procedure(solve):
    assert solve("Input of proc clp;;;\nx;_TYPE_;_RHS_\n1;EQ;2").data == ["x", "2"]


@pytest.mark.parametrize(
    ("typed", "offered"), [("plna.csv", True), ("plan.xlsx", True), ("rota.csv", False)]
)
def test_only_a_similar_file_is_offered(tmp_path, typed, offered):
    (tmp_path / "plan.csv").write_text(PLAN)
    assert ("Did you mean" in clp(tmp_path / typed).err) == offered


def test_a_misspelt_column_of_a_solution_is_pointed_out(tmp_path):
    (tmp_path / "edited.csv").write_text("desk,chairs\n1,2\n")
    ran = clp("--var", "desks chairs", "--verify", tmp_path / "edited.csv")
    assert "Is desk meant to be desks?" in ran.err
