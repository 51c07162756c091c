"""Small inputs on which a verdict is easy to get wrong, or a search easy to get stuck."""

import os
from pathlib import Path

import pytest

import clp_cli
from tests.command.running import PLAN, clp, real, saved

CASES = Path(__file__).parent / "cases"
#: Far more than any of them needs, so that only a search that is stuck reaches it.
LIMIT = ("--maxtime", "60")


@pytest.mark.parametrize(
    ("arguments", "status", "found", "objective"),
    [
        ("chain-listing.sas --findallsolns", "ALL_SOLUTIONS", "1", "20"),
        ("chain-optimum.sas", "OPTIMAL", "1", "1933"),
        ("huge-obj-bound.sas", "OPTIMAL", "1", "200000000000000000000"),
        ("big-m.sas", "OPTIMAL", "1", "8"),
        ("remainders.csv", "OPTIMAL", "1", "494253522279"),
        ("exact-total.csv", "INFEASIBLE", None, None),
        ("one-row-listing.sas --maxsolns 2", "SOLN_LIMIT_REACHED", "2", None),
        ("one-row-listing.sas --maxsolns 2 --varselect fifo", "SOLN_LIMIT_REACHED", "2", None),
        ("three-tasks.sas", "INFEASIBLE", None, None),
        ("three-tasks.sas --findallsolns", "INFEASIBLE", None, None),
        ("three-tasks.sas --varselect fifo", "INFEASIBLE", None, None),
    ],
)
def test_the_verdict_is_right_and_unconditional(arguments, status, found, objective):
    name, *flags = arguments.split()
    ran = clp(CASES / name, *flags, *LIMIT)
    terms = map(ran.terms.get, ("SOLUTION_STATUS", "SOLUTIONS_FOUND", "OBJECTIVE"))
    assert (*terms, "WARNING" in ran.err) == (status, found, objective, False)


def test_a_cumulative_that_creeps_outward_is_called_unbounded():
    ran = clp(CASES / "creeping-cumulative.sas", *LIMIT)
    assert (ran.terms["STATUS"], "unbounded" in ran.err) == ("SEMANTIC_ERROR", True)


def test_the_bound_of_a_stopped_listing_allows_for_the_tolerance():
    flags = ["--obj-tol", "5", "--findallsolns", "--maxtime", "1", "--out", os.devnull]
    assert int(clp(CASES / "tolerance-bound.sas", *flags).terms["BEST_BOUND"]) >= 10


def test_an_optimum_that_rests_on_the_tolerance_says_so():
    ran = clp(CASES / "tolerance-bound.sas", "--obj-tol", "5", "--nopreprocess")
    assert (ran.terms["OBJECTIVE"], "within the tolerance" in ran.err) == ("7", True)
    assert "tolerance" not in clp(CASES / "tolerance-bound.sas").err


@pytest.mark.parametrize(
    ("bound", "best"),
    [("ub=1e20", 10**20), ("ub=inf", 9 * 10**20), ("ub=1e400", 9 * 10**20), ("lb=1e21", None)],
)
def test_only_an_infinite_objective_bound_is_none(bound, best):
    text = "var x=[0,9]; maximize 1e20*x;"
    flag = f"--obj-{bound}"
    for ran in (clp("-e", f"{text} obj {bound};"), clp("-e", text, flag)):
        assert ran.terms.get("OBJECTIVE") == (best and str(best))


def test_a_lower_bound_beyond_the_range_is_refused_rather_than_dropped():
    ran = clp("--var", "x=[1e20,inf]")
    assert (ran.terms["STATUS"], "beyond the solver's range" in ran.err) == ("DATA_ERROR", True)


def test_workers_run_beside_many_open_files(tmp_path):
    resource = pytest.importorskip("resource")
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, 2048), hard))
    held = [os.open(os.devnull, os.O_RDONLY) for _ in range(1100)]
    try:
        assert clp_cli.solve(saved(tmp_path, PLAN), nthreads=2).objective == 11
    finally:
        for descriptor in held:
            os.close(descriptor)
        resource.setrlimit(resource.RLIMIT_NOFILE, (soft, hard))


@pytest.mark.parametrize("count", [8, 12, 20])
def test_workers_make_do_with_few_descriptors(tmp_path, count):
    resource = pytest.importorskip("resource")
    ran = real(
        CASES / "exact-total.csv",
        *("--nthreads", 16, "--out", tmp_path / "out.csv"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (count, count)),
    )
    assert ran.terms["SOLUTION_STATUS"] == "INFEASIBLE"
    assert "of the 16 workers" in ran.err
