"""MPS and LP files, with the command's other options."""

from itertools import product

import pytest

import clp_cli
from tests.command.running import PLAN, ROOT, clp, saved

NAMES = ["x", "X", "y(1,2)", "-z", "7", 'a"b;c', "_ID_", "#d"]
AWKWARD = "\n".join(
    [
        *("OBJSENSE MAX", "ROWS", " N gain", " L room", "COLUMNS"),
        *(f" {name} gain {at + 1} room 1" for at, name in enumerate(NAMES)),
        *("RHS", " room 11", "BOUNDS", *(f" UI b {name} 2" for name in NAMES), "ENDATA"),
    ]
)
BEST = (0, 0, 1, 2, 2, 2, 2, 2)


@pytest.fixture
def model(tmp_path):
    return saved(tmp_path, AWKWARD, "model.mps")


def test_the_sample():
    costs = [
        640 * early + 680 * late + 845.5 * night + 300 * crane
        for early, late, night, crane in product(range(10), range(10), range(4), range(2))
        if early + night >= 5 and early + late + 2 * crane >= 9
        if late + night >= 4 and abs(early - late) <= 2
    ]
    assert clp_cli.solve(ROOT / "samples" / "crews.lp").objective == min(costs)
    manual = (ROOT / "docs" / "mps-and-lp.md").read_text(encoding="utf-8")
    assert (ROOT / "samples" / "crews.lp").read_text() in manual


@pytest.mark.parametrize("extension", ["csv", "tsv", "json", "xlsx"])
def test_names_survive_a_round_trip(model, extension):
    out = model.with_suffix(f".{extension}")
    assert clp(model, "--out", out).terms["OBJECTIVE"] == "63"
    verified = clp(model, "--verify", out)
    assert (verified.terms["SOLUTION_STATUS"], verified.terms["OBJECTIVE"]) == ("VERIFIED", "63")
    assert "holds, with the objective 63" in clp(model, "--start", out).err


def test_names_survive_in_python(model):
    solutions = clp_cli.solve(model).solutions
    assert solutions.to_dict("records") == [dict(zip(NAMES, BEST, strict=True))]
    assert clp_cli.solve(model, verify=solutions).solution_status == "VERIFIED"


def test_a_sas_data_set_refuses_names_before_the_solve(tmp_path):
    path = saved(tmp_path, "max\n x + X\nst\nbinary\n x X\nend", "m.lp")
    ran = clp(path, "--out", tmp_path / "out.sas7bdat", "--showprogress")
    assert ran.terms == {"STATUS": "DATA_ERROR"}
    assert "x, X, since SAS ignores letter case" in ran.err and "A solution" not in ran.err


def test_statements_tell_names_apart_by_case(model):
    ran = clp(model, "--lincon", "X >= 2, '-Z'n <= 0, x + 0 = (0)")
    assert ran.solutions == [(0, 2, 1, 0, 2, 2, 2, 2)]
    assert "cannot tell the columns x, X apart" in clp(model, "--var", "x=[0,1]").err


def test_statements_add_to_a_file(tmp_path):
    text = "min\n x + y\nst\n y >= -4\nbounds\n x >= 5\n y free\ngen\n x y\nsemi\n x\nend"
    path = saved(tmp_path, text, "m.lp")
    ran = clp(path, "--var", "z=[1,1]", "--lincon", "x >= z")
    assert ran.data == ["z,x,y,x_on", "1,5,-4,1"]
    assert clp(path, "--obj-lb", "-2").terms["OBJECTIVE"] == "-2"


def test_conflicts_and_slacks_use_the_names(model):
    ran = clp(model, "--lincon", "x >= 3", "--explain")
    assert ran.code == 3 and "model.mps: x <= 2" in ran.err
    clp(model, "--slacks", model.with_name("slacks.csv"))
    assert model.with_name("slacks.csv").read_text().endswith("1,room,LE,11,11,0\n")


@pytest.mark.parametrize("extension", ["mps", "lp"])
def test_exports_read_back(tmp_path, model, extension):
    statements = (
        "var (a e1 free)=[-4,6] b=[-inf,3]; max 2.5*a - e1 + free + b - 7.25;"
        "lincon a/3 + b < 2, a <> free, 2 <= e1 + b, 0*a <= 1; obj ub=9;"
    )
    crossed = ["--var", "x=[3,2]"]
    for source in ([model], [saved(tmp_path, PLAN)], ["-e", statements], crossed, ["--var", "x"]):
        path = tmp_path / f"exported.{extension}"
        first, again = clp(*source, "--export", path).terms, clp(path).terms
        assert first["STATUS"] == "OK"
        for term in ("SOLUTION_STATUS", "OBJECTIVE"):
            assert again.get(term) == first.get(term)
