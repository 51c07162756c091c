"""Files mean what the programs that wrote them meant.

Those in written/ are the unchanged output of Cbc 2.10, GLPK 5.0, HiGHS, OR-Tools, PuLP 3.3,
Pyomo 6.11 and SCIP. Each optimum comes from trying every point of the model that the writer was
given, less a constant that the writer leaves out: PuLP always does, and Cbc in an LP file.
"""

from pathlib import Path

import pytest

from tests.command.running import clp, saved

WRITTEN, CASES = (Path(__file__).with_name(name) for name in ("written", "cases"))
OPTIMA = {
    "cbc-free-bounds.lp": 5,
    "cbc-keywords.lp": -2.5,
    "cbc-ranges.mps": -2.5,
    "glpk-constant.lp": -2.5,
    "glpk-fixed.mps": -2.5,
    "glpk-keywords.mps": -10,
    "highs-st.lp": 12,
    "highs-infinity.lp": 13.25,
    "ortools-two-constants.lp": -0.5,
    "ortools-unused.mps": -4.5,
    "pulp-end.lp": -6,
    "pulp-binary.lp": 2,
    "pulp-empty-row.lp": -1,
    "pulp-maximise.mps": -7,
    "pyomo-subject-to.lp": -30,
    "pyomo-constant.mps": 13.5,
    "pyomo-first-writer.lp": 13.5,
    "scip-keywords.lp": 3,
}


@pytest.mark.parametrize("name", sorted(path.name for path in WRITTEN.iterdir()))
def test_the_optimum_is_the_writers_own(name):
    ran = clp(WRITTEN / name)
    assert (ran.terms["SOLUTION_STATUS"], float(ran.terms["OBJECTIVE"])) == (
        "OPTIMAL",
        OPTIMA[name],
    )
    assert f"WARNING: {WRITTEN}" not in ran.err


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("objective-named-gen.lp", "7"),
        ("objective-named-bound.lp", "7"),
        ("cbc-free.lp", "-33"),
        ("glpk-constant.mps", "455"),
        ("unused-column.mps", "19"),
        ("sas-max-row.mps", "9"),
    ],
)
def test_small_cases(name, optimum):
    assert clp(CASES / name).terms["OBJECTIVE"] == optimum


def test_the_sign_of_a_constant_follows_the_writer(tmp_path):
    path = CASES / "glpk-constant.mps"
    log = clp(path).err
    assert "constant is 250: its right-hand side, as GLPK" in log and "OBJSENSE MAX" in log
    unsigned = clp(saved(tmp_path, path.read_text().partition("*\n")[2], "m.mps"))
    assert unsigned.terms["OBJECTIVE"] == "-45"
    assert "constant is -250: its right-hand side, negated" in unsigned.err
    advised = saved(tmp_path, path.read_text().replace("ROWS", "OBJSENSE MAX\nROWS"), "m.mps")
    assert clp(advised).terms["OBJECTIVE"] == "2150"


def test_an_unused_variable_that_may_be_continuous_is_refused(tmp_path):
    text = (WRITTEN / "ortools-unused.mps").read_text(encoding="utf-8")
    ran = clp(saved(tmp_path, text.replace("Continuous     : 0", "Continuous     : 1"), "m.mps"))
    assert "continuous variable" in ran.err and "u?" in ran.err
