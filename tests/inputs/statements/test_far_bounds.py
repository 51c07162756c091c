"""A bound of size 1e20 or more is no bound on its own side, and is refused on the other."""

import pytest

from tests.command.running import clp, saved


@pytest.mark.parametrize(
    "domain", ["[1e20,.]", "[1e21,5]", "[inf,inf]", "[.,-1e20]", "[-inf,-inf]"]
)
@pytest.mark.parametrize(
    "step",
    [
        "proc clp; var x={}; run;",
        "proc clp domain={}; var x; run;",
        "proc clp domain={} schedule=s; activity a=(1); run;",
    ],
)
def test_a_bound_that_leaves_no_usable_value_is_refused(tmp_path, step, domain):
    ran = clp(saved(tmp_path, step.format(domain), "job.sas"), "--nosolve")
    assert "beyond the solver's range" in ran.err
    assert ran.terms["STATUS"] in ("DATA_ERROR", "SEMANTIC_ERROR")


def test_so_is_one_in_a_row_or_a_flag(tmp_path):
    table = saved(tmp_path, "x,_TYPE_,_RHS_\n-1e20,UPPERBD,\n", "plan.csv")
    assert "row 2: for x, an upper bound of -1e20 or less" in clp(table).err
    assert "a lower bound of 1e20 or more" in clp("--var", "x", "--domain", "1e20,inf").err


def test_a_far_bound_on_its_own_side_is_none(tmp_path):
    step = "proc clp domain=[-1e20,1e30]; var x; lincon x = -7; run;"
    assert clp(saved(tmp_path, step, "job.sas")).out.splitlines()[:2] == ["x", "-7"]
