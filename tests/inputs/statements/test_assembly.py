"""The rules that join CONDATA's declarations, VARIABLE statements and DOMAIN=."""

from fractions import Fraction

import pytest

from clp_cli.base.errors import SemanticError
from clp_cli.inputs.assembly import Condata, Declaration, assemble
from clp_cli.model import Linear, Objective, Origin
from tests.inputs.statements.reading import Messages, domains, model_of

HALF = Fraction(1, 2)


def table(*cells):
    rows = [
        Declaration(kind, [0], [value], Origin(f"row {number}"))
        for number, (kind, value) in enumerate(cells, 1)
    ]
    return Condata(["x"], [], rows)


@pytest.mark.parametrize(
    ("text", "cells", "domain", "expected"),
    [
        ("", [], (0, None), (0, None)),
        ("", [], (-HALF, 7 + HALF), (0, 7)),
        ("", [("LOWERBD", -5)], (2, 7), (-5, 7)),
        ("", [("LOWERBD", 1), ("LOWERBD", 2 + HALF), ("LOWERBD", -(10**20))], (0, 9), (3, 9)),
        ("", [("UPPERBD", 10**20), ("UPPERBD", -HALF), ("UPPERBD", 4)], (-9, 9), (-9, -1)),
        ("", [("LOWERBD", -(10**20)), ("UPPERBD", 10**30)], (0, 9), (None, None)),
        ("var x=[-9,20]", [("LOWERBD", 1), ("UPPERBD", 5)], (2, 3), (-9, 20)),
        ("var x=[.,20]", [("LOWERBD", 1), ("UPPERBD", 5)], (2, 3), (2, 20)),
        ("var x=[.]", [("LOWERBD", 2), ("UPPERBD", 3)], (0, 5), (0, 5)),
        ("var x=[4,.]", [("UPPERBD", 3)], (0, None), (4, None)),
        ("var x=[.,9] x=[1,.]", [("LOWERBD", 2), ("UPPERBD", 3)], (0, 5), (1, 9)),
        ("var x=[1,.]", [], (2, 3), (1, 3)),
        ("", [("BINARY", 1)], (5, 9), (0, 1)),
        ("", [("BINARY", 0), ("LOWERBD", 1), ("UPPERBD", 8)], (0, 0), (1, 1)),
        ("var x=[-4,4]", [("BINARY", 1)], (0, None), (0, 1)),
        ("var x=[2,4]", [("BINARY", 1)], (0, None), (2, 1)),
        ("var x=[-4,4]", [("FIXED", -3), ("FIXED", -3)], (0, None), (-3, -3)),
    ],
)
def test_domain(text, cells, domain, expected):
    assert domains(model_of(text, table(*cells), domain=domain)) == {"x": expected}


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        ([("FIXED", -3)], "the default domain makes it at least 0"),
        ([("FIXED", 2 + HALF)], "2.5, which is not an integer"),
        ([("FIXED", 2), ("FIXED", 3)], "row 1 makes it at most 2"),
        ([("FIXED", 2), ("BINARY", 1)], "row 2 makes it at most 1"),
    ],
)
def test_an_impossible_fixed_value_empties_the_domain_and_says_why(cells, reason):
    messages = Messages()
    (x,) = assemble(table(*cells), monitor=messages).model.variables
    assert x.lower > x.upper
    assert reason in messages.notes[0]


def test_a_zero_in_a_binary_row_is_noted():
    messages = Messages()
    assemble(table(("BINARY", 0)), monitor=messages)
    assert "makes its variable binary too (x)" in messages.notes[0]


PLAN = Condata(
    ["Chairs", "Desks", "cost"],
    [Linear([0, 1, 2], [3, 4, 5], "<=", 20)],
    [Declaration("UPPERBD", [1, 2], [6, 7])],
    Objective([1, 2], [8, 9]),
)


def test_new_variables_come_first_and_columns_keep_their_order_and_spelling():
    model = model_of("var desks=[1,6] extra", PLAN)
    assert list(domains(model).items()) == [
        ("extra", (0, None)),
        ("Chairs", (0, None)),
        ("Desks", (1, 6)),
        ("cost", (0, 7)),
    ]
    assert model.constraints[0].activity((1000, 100, 10, 1)) == 345
    assert model.objective.value((1000, 100, 10, 1)) == 89


def test_without_usecondatavars_other_columns_are_left_out_with_a_warning():
    messages = Messages()
    model = model_of("var desks chairs", PLAN, use_condata_vars=False, monitor=messages)
    assert list(domains(model).items()) == [("desks", (0, 6)), ("chairs", (0, None))]
    assert model.constraints[0].activity((10, 1)) == 43
    assert model.objective.value((10, 1)) == 80
    assert "cost" in messages.warnings[0]


def test_a_model_needs_a_variable():
    with pytest.raises(SemanticError, match="no variables"):
        assemble(PLAN, use_condata_vars=False)


def test_a_second_objective_is_refused():
    with pytest.raises(SemanticError, match="already has an objective"):
        model_of("minimize cost", PLAN)


def test_flags_override_the_obj_statement():
    objective = model_of("obj lb=1 ub=50", PLAN, obj_ub=40).objective
    assert (objective.lower, objective.upper) == (1, 40)


def test_obj_without_an_objective_warns():
    messages = Messages()
    assert model_of("var x; obj lb=1", monitor=messages).objective is None
    assert "no objective to bound" in messages.warnings[0]


def test_empty_alldiff_covers_the_columns_when_nothing_is_declared():
    assert model_of("alldiff ()", PLAN).constraints[1].scope() == (0, 1, 2)
    assert model_of("var cost desks; alldiff ()", PLAN).constraints[1].scope() == (2, 1)


def test_columns_that_share_an_upper_case_are_not_merged():
    with pytest.raises(SemanticError, match="cannot tell the columns"):
        model_of("var z", Condata(["s\N{LATIN SMALL LETTER DOTLESS I}ra", "sira"]))
