from fractions import Fraction

import pytest

from clp_cli.base.errors import ClpError, DataError, SemanticError
from clp_cli.inputs.model_files.reading import read_model_file
from clp_cli.tables.table import ReadOptions
from tests.command.running import saved
from tests.inputs.model_files.reading import read, rows, terms
from tests.inputs.statements.reading import brute_force, domains

#: One model in the manner of each program that writes the format.
DIALECTS = {
    "CPLEX": (
        "\\ENCODING=ISO-8859-1\n\\Problem name: m\n\nMaximize\n obj: 3 x + 2.5 y + 7\nSubject To\n"
        " c1: x - y - Rgc1  = -1\nBounds\n 0 <= x <= 1\n      y >= -2\n 0 <= Rgc1 <= 5\n"
        "Binaries\n x \nGenerals\n y \nEnd\n"
    ),
    "Gurobi": (
        "\\ LP format - for model browsing.\nMaximize\n  3 x + 2.5 y + 7\nSubject To\n"
        " c1: x - y + Rgc1 = 4\nBounds\n y >= -2\n Rgc1 <= 5\nBinaries\n x\nGenerals\n y\nEnd\n"
    ),
    "HiGHS": (
        "\\ File written by HiGHS\nmax\n obj: +3 x +2.5 y +7\nst\n c1: -1 <= +1 x -1 y <= +4\n"
        "bounds\n x <= 1\n -2 <= y <= inf\nbin\n x\ngen\n y\nsemi\nend\n"
    ),
    "SCIP": (
        "Maximize\n Obj: +3 x +2.5 y +7\nSubject to\n c1: +1 x -1 y >= -1\n c1: +1 x\n -1 y <= +4\n"
        "Bounds\n 0 <= x <= 1\n -2 <= y <= +inf\nBinaries\n x\nGenerals\n y\nEnd\n"
    ),
    "GLPK": (
        "\\* Problem: m *\\\n\nMaximize\n obj: + 3 x + 2.5 y + 7\n\nSubject To\n"
        " c1: + x - y - ~r_1 = -1\n\nBounds\n 0 <= ~r_1 <= 5\n 0 <= x <= 1\n y >= -2\n\n"
        "Generals\n x\n y\n\nEnd\n"
    ),
    "PuLP": (
        "\\* m *\\\nMaximize\nOBJ: 3 x + 2.5 y + 7\nSubject To\nc1: x - y >= -1\nc1: x - y <= 4\n"
        "Bounds\n -2 <= y\nGenerals\ny\nBinaries\nx\nEnd\n"
    ),
    "terse": "MAXIMISE 3x+25e-1y+7\nS.T. c1:5>=x-y+1>0\nBOUND y=>-2 INTEGER y BINARY x END",
}
SMALL = "Minimize\n x + y\nSubject To\n c: x + y >= 1\nBounds\n x <= 4\nGeneral\n x y\nEnd\n"


@pytest.mark.parametrize("writer", DIALECTS)
def test_dialects(tmp_path, writer):
    model = read(tmp_path, DIALECTS[writer], "m.LP")
    difference = {"x": 1, "y": -1}
    assert rows(model) == [("c1", difference, ">=", -1), ("c1", difference, "<=", 4)]
    assert domains(model) == {"x": (0, 1), "y": (-2, None)}
    assert terms(model, model.objective) == {"x": 3, "y": Fraction(5, 2)}
    assert (model.objective.constant, model.objective.maximize) == (7, True)


def test_names_bounds_and_unlabelled_rows(tmp_path):
    text = (
        "min\nst\n x[1,-2] + 2 bin - X(a_b) + .5 x[1,-2] = 2\n - bin >= -3\n 0 >= -1\n e: >= -1\n"
        "bounds\n bin free\n -Inf <= X(a_b) <= 4.5\n 3 >= x[1,-2]\n one = 1\n"
        "general\n bin\n x[1,-2] X(a_b)\nend"
    )
    model = read(tmp_path, text, "m.lp")
    assert model.objective is None
    assert rows(model) == [
        ("", {"x[1,-2]": Fraction(3, 2), "bin": 2, "X(a_b)": -1}, "=", 2),
        ("", {"bin": -1}, ">=", -3),
        ("", {}, ">=", -1),
        ("e", {}, ">=", -1),
    ]
    assert model.constraints[1].origin.place.endswith("m.lp, line 4")
    assert list(domains(model).values()) == [(0, 3), (None, None), (None, 4), (1, 1)]


def test_a_row_may_start_with_a_sign_on_the_line_of_its_heading(tmp_path):
    model = read(tmp_path, "min x + 3\n st - x >= -9\n gen x\n end", "m.lp")
    assert (rows(model), model.objective.constant) == ([("", {"x": -1}, ">=", -9)], 3)


def test_semi_integers(tmp_path):
    text = "min\nst\nbounds\n 3 <= x <= 4\ngeneral\n x\nsemi-continuous\n x\nend"
    assert brute_force(read(tmp_path, text, "m.lp")) == [(0, 0), (3, 1), (4, 1)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (" x + y\n", " x + [ y ^ 2 ] / 2\n", "line 2: clp does not solve quadratic"),
        ("x + y >= 1", "[ x * y ] >= 1", "line 4: clp does not solve quadratic"),
        (">= 1", "= 1 -> x >= 2", "indicators"),
        ("End", "SOS\n s: S1:: x:1 y:2\nEnd", "special ordered sets"),
        ("End", "General Constraints\n g: x = MAX ( y )\nEnd", "'General Constraints'"),
        ("Minimize", "Minimize multi-objectives\n a: Priority=1\n", "multi-objectives"),
        ("End", "Maximize\n x\nEnd", "second objective"),
        ("Minimize\n x + y", "min: x + y;", "expected Minimize or Maximize"),
        (">= 1", ">= 2 y", "variables belong on the left"),
        (">= 1", ">= y", "a number as the right-hand side"),
        ("x + y >=", "x y >=", "line 4: expected"),
        ("x + y >=", "x + 2 * y >=", "line 4: expected"),
        ("x + y >=", "x + >=", "after the sign"),
        ("x + y >=", "0 <= x + y >=", "point the same way"),
        (" x <= 4", " 2 x <= 4", "no coefficient"),
        (" x <= 4", " x", "or free"),
        (" x + y\n", " 3,5 x + y\n", "line 2: '3,5' has a comma"),
        ("x + y >=", "x + 1,250.5y >=", "line 4: '1,250.5' has a comma"),
        (">= 1", ">= -0,5", "line 4: '0,5' has a comma"),
        ("<= 4", "<= 1,000", "line 6: '1,000' has a comma"),
        (" x <= 4", " 0,5 <= x", "line 6: '0,5' has a comma"),
        ("<= 4", "<= 4, y <= 2", "line 6: a comma follows 4"),
        (" x y", " x, y", "line 8: 'x,' has a comma"),
        ("End\n", "End\n x >= 2", "more follows End"),
    ],
)
def test_faults_are_named(tmp_path, old, new, message):
    with pytest.raises(DataError, match=message):
        read(tmp_path, SMALL.replace(old, new, 1), "m.lp")


KEYWORDS = [
    *("max", "Maximize", "min", "st", "s.t.", "subject", "such", "bound", "Bounds", "gen", "int"),
    *("General", "Generals", "bin", "Binaries", "semi", "sos", "pwl", "end", "End", "free", "inf"),
    *("Infinity", "to", "constraints"),
]
#: In each, the variable @ is general and at most 3, y is binary, and the objective is @.
LAYOUTS = [
    "Maximize\n obj: @\nSubject To\n @ + y <= 7\nBounds\n @ <= 3\nGeneral\n @\nBinary\n y\nEnd\n",
    "max\n @\nst\n @: @\n + y <= 7\nbounds\n 0 <= @ <= 3\nbin\n y\ngen\n @\nsemi\nend\n",
    "max\n@\nst\n@ + y <= 7\nbounds\n@ <= 3\ngen\n@\nbin\ny\nend\n",
    "max\n@\nst\n@ + y <= 7\nbounds\n@ <= 3\nbin\ny\nint\n@\nend\n",
    "max @\n st\n @ + y <= 7\n bounds\n @ <= 3\n General\n @\n bin\n y\n End\n",
    "max @\nst @ + y <= 7\nbounds @ <= 3\ngen @\nbin y\nend",
    "Maximize\n@: @\nSubject To\nc: @ + y <= 7\nBounds\n @ <= 3\nGenerals\n@\nBinaries\ny\nEnd",
    "max\n 1\n @ + 0\nst\n c: y + @ <= 7\nbounds\n @ free\n 0 <= @ <= 3\nint\n y @\nbin\n y\nend",
    "  max\n   @ + 0 y\n  st\n   @ + y <= 7\n  bounds\n   @ <= 3\n  gen\n   @\n  bin\n   y\n  end",
]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_name_may_be_any_keyword(tmp_path, layout):
    for name in KEYWORDS:
        model = read(tmp_path, layout.replace("@", name), "m.lp")
        assert terms(model, model.objective) == {name: 1}
        assert [row[1:] for row in rows(model)] == [({name: 1, "y": 1}, "<=", 7)]
        assert domains(model) == {name: (0, 3), "y": (0, 1)}


@pytest.mark.parametrize("name", ["gen", "bin", "bound", "st", "end"])
def test_an_objective_named_like_a_heading_needs_no_rows(tmp_path, name):
    text = f"max\n obj: {name}\nBounds\n {name} <= 3\nGeneral\n {name}\nEnd"
    model = read(tmp_path, text, "m.lp")
    assert terms(model, model.objective) == {name: 1}


@pytest.mark.parametrize(
    ("old", "new", "domain", "remark"),
    [
        (" x <= 4", " x <= 4\n x free", (None, 4), "NOTE: `free` after an upper bound"),
        (" x <= 4", " x < 4", (0, 4), "NOTE: < is read as <="),
        (" x y", " y bin x", (0, 4), "NOTE: line 8: 'bin' is read as a variable"),
        (" x y", " y\n bin\n x", (0, 1), "NOTE: line 9: 'bin' is read as a heading"),
        ("4\nGeneral\n x", "0\nBinary\n x\nGeneral\n", (0, 0), "NOTE: a binary variable keeps"),
        ("End", "Binary\n x\nEnd", (0, 1), "WARNING: a binary variable is 0 or 1"),
        (" x <= 4", " x <= -4", (0, -4), "WARNING: the lower bound is 0"),
        ("End", "Binary\n X\nEnd", (0, 4), "WARNING: no row or objective has X"),
        (" x <= 4", " xx = 4", (0, None), "WARNING: no row or objective has xx"),
        (" x <= 4", "\\* cap *\\ x <= 4", (0, None), "WARNING: line 6: a comment runs"),
    ],
)
def test_a_doubtful_reading_and_idle_input_are_told(tmp_path, old, new, domain, remark):
    path = saved(tmp_path, SMALL.replace(old, new), "m.lp")
    log = {"NOTE": [], "WARNING": []}
    options = ReadOptions(note=log["NOTE"].append, warning=log["WARNING"].append)
    assert domains(read_model_file(str(path), options))["x"] == domain
    level, _, words = remark.partition(": ")
    assert any(words in line for line in log[level])


def test_a_continuous_variable_is_refused(tmp_path):
    with pytest.raises(SemanticError, match="continuous variable: y"):
        read(tmp_path, SMALL.replace(" x y", " x Y"), "m.lp")


def test_a_file_cut_anywhere_is_an_error(tmp_path):
    for length in range(len(SMALL.rstrip())):
        with pytest.raises(ClpError):
            read(tmp_path, SMALL[:length], "m.lp")
