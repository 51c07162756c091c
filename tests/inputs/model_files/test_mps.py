import gzip
from fractions import Fraction

import pytest

from clp_cli.base.errors import ClpError, DataError, SemanticError
from tests.inputs.model_files.reading import read, rows, terms
from tests.inputs.statements.reading import brute_force, domains

PLAIN = """\
NAME plan
ROWS
 N gain
 L room
COLUMNS
 M 'MARKER' 'INTORG'
 x gain 3 room 1
 y gain 2.0 room 0.5
 M 'MARKER' 'INTEND'
RHS
 rhs room 4
BOUNDS
 UP b x 3
 UP b y 5
ENDATA
"""
FIXED = """\
NAME          with blanks
ROWS
 N  the cost
 G  row 1     $ a comment
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x 1       the cost             1   row 1                2
    x  2      row 1     0.333333333333333
RHS
              row 1                4
BOUNDS
 UP           x 1                  3
 PL           x  2
ENDATA
"""


@pytest.fixture
def mps(tmp_path):
    def changed(old="", new="", log=None):
        assert old in PLAIN
        return read(tmp_path, PLAIN.replace(old, new, 1), "m.mps", log)

    return changed


def test_numbers_are_exact_and_whole_ones_are_int(mps):
    model = mps()
    assert rows(model) == [("room", {"x": 1, "y": Fraction(1, 2)}, "<=", 4)]
    assert list(map(type, model.objective.coefficients)) == [int, int]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (" rhs room", " room"),
        (" UP b x 3\n UP b y", " UP x 3\n UP y"),
        (" x gain", "x gain"),
        (" rhs room", "RHS room"),
        ("RHS\n", "\n* note\n  rhs\n"),
        ("room 4", "room 0.4D1 $ four"),
        (" L room", " l\troom\r"),
        (" L room", "LAZYCONS\n L room"),
        (" UP b y 5", " UP b y 5\n up b y 5.0\n LO b y 0"),
        ("NAME plan\n", "\ufeff"),
        ("ENDATA\n", "ENDATA"),
    ],
)
def test_other_spellings_mean_the_same(mps, old, new):
    log = []
    assert mps(old, new, log) == mps()
    assert log == []


def test_packing_encodings_and_line_ends(tmp_path):
    text = PLAIN.replace(" y ", " \u00e9 ")
    for content, name in (
        (gzip.compress(text.encode()), "m.MPS.GZ"),
        (text.encode("utf-16"), "m.mps"),
        (text.encode("latin-1"), "m.Mps"),
        (text.replace("\n", "\r"), "m.mps"),
    ):
        assert domains(read(tmp_path, content, name)) == {"x": (0, 3), "\u00e9": (0, 5)}


def test_the_fixed_form_has_blanks_in_names(tmp_path):
    log = []
    model = read(tmp_path, FIXED, "m.mps", log)
    assert rows(model) == [("row 1", {"x 1": 2, "x  2": Fraction(1, 3)}, ">=", 4)]
    assert domains(model) == {"x 1": (0, 3), "x  2": (0, None)}
    assert len(log) == 1 and "0.333333333333333 is 1/3" in log[0]
    with pytest.raises(DataError, match="line 10: 'row 2' is not in ROWS"):
        read(tmp_path, FIXED.replace("row 1                4", "row 2                4"), "m.mps")


@pytest.mark.parametrize(
    "head", ["OBJSENSE\n  MAX", "OBJSENSE MAXIMIZE", "objsens\nmaximise", "*SENSE:Maximize"]
)
def test_senses(mps, head):
    assert mps("NAME plan", head).objective.maximize


@pytest.mark.parametrize("kind", ["MAX", "max", "MIN"])
def test_the_form_of_sas(tmp_path, kind):
    text = PLAIN.replace(" N gain", f" {kind} gain").replace(" y ", " RHS ")
    text = text.replace("ENDATA", "BRANCH\n UP b x 2\n RHS 1\nENDATA")
    log = []
    model = read(tmp_path, text, "m.mps", log)
    assert model.objective.maximize == (kind != "MIN")
    assert domains(model) == {"x": (0, 3), "RHS": (0, 5)}
    assert len(log) == 1 and "BRANCH is ignored" in log[0]


def test_a_variable_that_only_bounds_name(mps):
    log = []
    model = mps("ENDATA", " MI b $z\n UI b $z 4\nENDATA", log)
    assert domains(model) == {"x": (0, 3), "y": (0, 5), "$z": (None, 4)}
    assert len(log) == 1 and "only BOUNDS names is in no row: $z" in log[0]


def test_the_objective_among_several_free_rows(mps):
    log = []
    model = mps("ROWS\n", "OBJNAME\n gain\nROWS\n N other\n", log)
    assert terms(model, model.objective) == {"x": 3, "y": 2}
    assert "other" in log[0] and len(model.constraints) == 1
    assert mps("ROWS\n", "ROWS\n N other\n").objective is None
    assert mps("room 4", "room 4 gain 2.5").objective.constant == Fraction(-5, 2)


@pytest.mark.parametrize(
    ("kind", "width", "sides"),
    [
        *(("L", width, [(">=", 1), ("<=", 4)]) for width in (3, -3)),
        *(("G", width, [(">=", 4), ("<=", 7)]) for width in (3, -3)),
        ("E", 3, [(">=", 4), ("<=", 7)]),
        ("E", -3, [(">=", 1), ("<=", 4)]),
        ("L", 0, [("=", 4)]),
        ("E", "-1e30", [("<=", 4)]),
    ],
)
def test_ranges_share_their_terms(tmp_path, kind, width, sides):
    text = PLAIN.replace(" L ", f" {kind} ").replace("BOUNDS", f"RANGES\n room {width}\nBOUNDS")
    found = read(tmp_path, text, "m.mps").constraints
    assert [(row.relation, row.rhs) for row in found] == sides
    assert found[0].variables is found[-1].variables
    assert found[0].coefficients is found[-1].coefficients


def test_an_infinite_side_always_holds_or_never(mps):
    assert mps("room 4", "room 1e30").constraints == []
    assert brute_force(mps("room 4", "room -inf")) == []


@pytest.mark.parametrize(
    ("lines", "domain", "remark"),
    [
        ("", (0, 1), "is 0 or 1: y"),
        (" LO b y 0\n", (0, None), "has no upper one: y"),
        (" MI b y -3\n UP b y 2\n", (None, 2), "take no value"),
        (" UP b y -2\n", (None, -2), "unbounded below: y"),
        (" UP b y -2\n LO b y 0\n", (0, -2), ""),
        (" FR b y\n UP b y 4\n", (None, 4), ""),
        (" UP b y 2\n UP b y 4\n", (0, 4), "given twice"),
        (" BV b y 1\n", (0, 1), ""),
        (" LO b y 1\n SC b y 4\n", (0, 4), ""),
    ],
)
def test_bounds_on_which_solvers_differ(mps, lines, domain, remark):
    log = []
    assert domains(mps(" UP b y 5\n", lines, log))["y"] == domain
    assert [remark in line for line in log] == [True] * bool(remark)


@pytest.mark.parametrize(("lower", "upper"), [(3, 5), (-5, -3), (-1, 2), (4, 2)])
def test_a_semi_integer_is_zero_or_within_its_bounds(mps, lower, upper):
    model = mps(" UP b x 3\n UP b y 5", f" FX b x 0\n LO b y {lower}\n SI b y {upper}")
    assert sorted(values[1] for values in brute_force(model)) == sorted(
        {0, *range(lower, upper + 1)}
    )


def test_a_continuous_variable_is_refused_unless_it_is_fixed(tmp_path):
    text = PLAIN.replace("RHS\n", " flow room 1\nRHS\n").replace("ENDATA", "{}ENDATA")
    for bound in ("", " FX b flow 1.5\n", " SC b flow 4\n"):
        with pytest.raises(SemanticError, match="1 continuous variable: flow"):
            read(tmp_path, text.format(bound), "m.mps")
    assert domains(read(tmp_path, text.format(" FX b flow 2\n"), "m.mps"))["flow"] == (2, 2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("ENDATA", "QUADOBJ\n x x 1\nENDATA", "line 15: QUADOBJ holds quadratic terms"),
        ("ENDATA", "QCMATRIX room\n x x 1\nENDATA", "quadratic"),
        ("ENDATA", "SOS\n S1 s\nENDATA", "special ordered sets"),
        ("ENDATA", "INDICATORS\n IF room x 1\nENDATA", "indicator"),
        ("ENDATA", "BRANCH\nPRICES\nENDATA", "'PRICES' is no section"),
        ("ROWS\n N", "OBJSENSE MIN\nROWS\n MAX", "opposite directions"),
        ("ENDATA", "ENDATA\nQSECTION\n x x 1\nENDATA", "follows ENDATA"),
        ("'INTEND'", "'SOSORG'", "marker 'SOSORG'"),
        ("3 room 1", "3 Room 1", "line 7: 'Room' is not in ROWS"),
        ("3 room 1", "3 gain 1", "line 7: this is a second value"),
        ("3 room 1", "3 room", "line 7: a line of COLUMNS"),
        ("0.5", "0,5", "line 8: '0,5' has a comma"),
        ("0.5", "half", "line 8: 'half' is not a number"),
        ("0.5", "1e30", "line 8: '1e30' is infinite"),
        ("0.5", "1e9999", "too large"),
        ("RHS\n", " x room 2\nRHS\n", "column 'x' has appeared before"),
        (" L room", " L room\n G room", "already a row"),
        (" L room", " X room", "types N L G E"),
        ("room 4", "room 4\n other gain 1", "second set"),
        ("UP b y 5", "UP b z 5", "'z' is not in COLUMNS"),
        ("UP b y 5", "UI b Y 5", "line 14: 'Y' is not in COLUMNS"),
        ("UP b y 5", "UP b y", "line 14: a line of BOUNDS"),
        ("UP b y 5", "UB b y 5", "'UB' is not one of the types"),
        ("UP b y 5", "LO b y 1e30", "wrong sign"),
        ("UP b y 5", "SC b y 0", "take for no bound"),
        ("BOUNDS", "RANGES\n gain 1\nBOUNDS", "N row can have no range"),
        ("ROWS", "OBJSENSE\nROWS", "must be MAX or MIN"),
        ("ROWS", "OBJNAME room\nROWS", "not an N row"),
        ("plan", "\0", "damaged"),
    ],
)
def test_faults_are_named(mps, old, new, message):
    with pytest.raises(DataError, match=message):
        mps(old, new)


def test_a_file_cut_anywhere_is_an_error(tmp_path):
    for whole in (PLAIN.rstrip().encode(), gzip.compress(PLAIN.encode())):
        for length in range(len(whole)):
            with pytest.raises(ClpError):
                read(tmp_path, whole[:length], "m.mps")


def test_a_fault_is_placed_in_a_long_file(mps):
    columns = "".join(f" column_number_{at} gain 1 room {at}\n" for at in range(3000))
    assert len(mps(" x gain", f"{columns} x gain").constraints[0].variables) == 3001
    with pytest.raises(DataError, match="line 2507: 'rom' is not in ROWS"):
        mps(" x gain", f"{columns.replace('room 2500', 'rom 2500')} x gain")
