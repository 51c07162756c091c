"""An INFEASIBLE verdict points out rows of long decimals, whatever kind of input has them."""

import pytest

from tests.command.running import ROOT, clp, saved

NOTE = "A row of long decimals may be rounded: "
SUM = "15.6869982467*a + 26.7601734797*b + 39.6788779182*c"
DOMAINS = ("--var", "(a b c)=[0,9]")


def test_every_kind_of_input(tmp_path):
    table = (
        "_ID_,a,b,c,_TYPE_,_RHS_\nspend,15.6869982467,26.7601734797,39.6788779182,EQ,177.170803728"
    )
    for arguments in (
        [ROOT / "tests/inputs/model_files/cases/rounded-row.lp"],
        [saved(tmp_path, table), *DOMAINS],
        [*DOMAINS, "--lincon", f"spend: {SUM} = 177.170803728"],
        [*DOMAINS, "--lincon", f"spend: {SUM} = 177.170803728", "--explain"],
    ):
        ran = clp(*arguments)
        assert ran.terms["SOLUTION_STATUS"] == "INFEASIBLE"
        assert f"{NOTE}spend." in ran.err


def test_the_advice_finds_the_solution():
    ran = clp(*DOMAINS, "--lincon", f"{SUM} >= 177.170803, {SUM} <= 177.170804")
    assert ran.solutions == [(2, 1, 3)] and NOTE not in ran.err


@pytest.mark.parametrize(
    ("row", "is_noted"),
    [("0.33333*a = 1", True), ("0.11111*a >= 1", True), ("1234567.25*a + 0.00001*b = 1", False)],
)
def test_short_decimals_are_not_suspected(row, is_noted):
    ran = clp(*DOMAINS, "--lincon", row)
    assert (ran.terms["SOLUTION_STATUS"], NOTE in ran.err) == ("INFEASIBLE", is_noted)
