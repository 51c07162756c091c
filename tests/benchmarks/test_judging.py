"""The benchmark must notice every kind of wrong answer."""

from fractions import Fraction

import pytest

from benchmarks.judging import Result, check_claim, cross_check
from benchmarks.linear_model import Problem, Row
from benchmarks.racing import Method, Race
from benchmarks.reporting import quality_report, shifted_geometric_mean, speed_report
from benchmarks.solvers import Claim


def knapsack():
    problem = Problem()
    x, y = problem.variables(2, 0, 3)
    problem.add([(x, Fraction(1, 10)), (y, Fraction(2, 10))], "LT", Fraction(1, 2))
    problem.optimise("MAX", [(x, Fraction(3, 2)), (y, 2)])
    return problem


@pytest.mark.parametrize(
    ("goal", "claim", "state", "value"),
    [
        ("MAX", Claim(True, [(2, 1)], "5"), "finished", "5"),
        ("MAX", Claim(False, [(0, 1), (3, 0)]), "stopped", "4.5"),
        ("MAX", Claim(True, [(2, 1)], "6"), "wrong", ""),
        ("MAX", Claim(True, [(3, 1)]), "wrong", ""),
        ("MAX", Claim(True, [(4, 0)]), "wrong", ""),
        ("MAX", Claim(True, [(1,)]), "wrong", ""),
        ("all", Claim(True, [(0, 0), (0, 1)]), "finished", "2"),
        ("all", Claim(True, [(0, 1), (0, 1)]), "wrong", ""),
        ("", Claim(False, [(0, 1)]), "finished", "feasible"),
        ("", Claim(False, []), "stopped", ""),
    ],
)
def test_each_solution_is_checked(goal, claim, state, value):
    result = check_claim(Result("m", "s", goal), claim, knapsack())
    assert (result.state, result.value) == (state, value)


@pytest.mark.parametrize(
    ("goal", "state", "value", "answer", "rival", "wrong"),
    [
        ("MIN", "finished", "5", "5", "6", False),
        ("MIN", "finished", "6", "5", "", True),
        ("MIN", "stopped", "6", "5", "5", False),
        ("MIN", "stopped", "4", "5", "", True),
        ("MIN", "finished", "6", "", "5", True),
        ("MAX", "finished", "6", "", "5", False),
        ("MAX", "finished", "", "", "5", True),
        ("MAX", "finished", "", "infeasible", "", False),
        ("", "finished", "", "feasible", "", True),
        ("", "finished", "feasible", "infeasible", "", True),
        ("all", "finished", "91", "92", "0", True),
        ("all", "finished", "91", "", "92", True),
        ("all", "finished", "0", "0", "0", False),
    ],
)
def test_proofs_are_compared_with_what_else_is_known(goal, state, value, answer, rival, wrong):
    results = [Result("m", "a", goal, 1, state, value), Result("m", "b", goal, 1, "stopped", rival)]
    assert (cross_check(results, answer)[0].state == "wrong") == wrong


@pytest.mark.parametrize(
    ("constraint", "right", "wrong"),
    [
        (("alldiff", [0, 1], 1), (1, 1, 0), (2, 1, 0)),
        (("element", 0, [7, 8], 1), (2, 8, 0), (0, 8, 0)),
        (("element_of_variables", 0, [0, 1], 2), (2, 8, 8), (1, 8, 8)),
        (("gcc", [0, 1, 2], [(1, 1, 2)]), (1, 1, 0), (1, 1, 1)),
        (("lexico", [0, 1], [1, 2]), (1, 2, 0), (1, 1, 0)),
        (("pack", [0], [4], [1, 2]), (2, 0, 4), (3, 0, 0)),
        (("reify", 0, Row([(1, 1)], "GE", 2)), (0, 1, 0), (0, 2, 0)),
        (("table", [0, 2], [(1, 2)]), (1, 0, 2), (2, 0, 1)),
    ],
)
def test_global_constraints_are_checked(constraint, right, wrong):
    problem = Problem()
    problem.variables(3, 0, 9)
    problem.post(*constraint)
    assert problem.fault(right) == ""
    assert constraint[0] in problem.fault(wrong)


def table_rows(report):
    lines = [line.strip("|").split("|") for line in report.splitlines() if line.startswith("|")]
    return [[cell.strip() for cell in line] for line in lines]


def test_reports_charge_the_limit_and_compare_with_the_best_peer():
    results = [
        Result("one", "clp", "MIN", 0.9, "finished", "80"),
        Result("one", "a", "MIN", 10.2, "stopped", "100"),
        Result("one", "b", "MIN", 0.1, "wrong", "", "its solution breaks a row"),
        Result("two", "clp", "MIN", 3.9, "finished", "7"),
        Result("two", "a", "MIN", 0.3, "finished", "7"),
        Result("two", "b", "MIN"),
    ]
    race = Race(Method(9.9), "machine", {"clp": "1", "a": "1", "b": "1"}, results)
    rows = table_rows(speed_report(race))
    assert ["one", "80", "0.90", "(100)", "wrong"] in rows
    assert ["clp", "1.900", "2/2", "0"] in rows
    assert ["b", "9.900", "0/2", "1"] in rows
    assert ["best peer", "1.900", "1/2", "0"] in rows
    assert "plus 0.1 s: two." in speed_report(race)
    assert ["clp", "-10.00%", "1", "1", "0"] in table_rows(quality_report(race))
    assert shifted_geometric_mean([0.0, 0.3]) == pytest.approx(0.1)
