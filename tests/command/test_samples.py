"""The CONDATA samples, against answers worked out here by trying every plan."""

from fractions import Fraction
from itertools import product
from operator import mul

from clp_cli.tables.read.formats import read_table
from tests.command.running import ROOT, clp

SAMPLES = ROOT / "samples"


def optimum(name):
    ran = clp(SAMPLES / name)
    assert (ran.code, ran.terms["SOLUTION_STATUS"]) == (0, "OPTIMAL")
    assert "WARNING" not in ran.err.replace("WARNING: The solver's engine", "")
    return Fraction(ran.terms["OBJECTIVE"])


def best_by_trial(name, plans):
    """For a table whose variables stand between `_ID_` and `_TYPE_`, and that has no NE row."""
    rows = [
        ([cell or 0 for cell in cells], kind, rhs)
        for _, *cells, kind, rhs in read_table(str(SAMPLES / name)).records()
    ]

    def total(cells, plan):
        return sum(map(mul, cells, plan))

    signs = {"LE": 1, "GE": -1}
    limits = [(cells, signs[kind], rhs) for cells, kind, rhs in rows if kind in signs]
    values = [
        total(rows[0][0], plan)
        for plan in plans
        if all(sign * total(cells, plan) <= sign * rhs for cells, sign, rhs in limits)
    ]
    return max(values) if rows[0][1] == "MAX" else min(values)


def test_workshop():
    def profit(tables, desks, shelves):
        """In quarters, with as many chairs as the rest allows."""
        chairs = min(
            (950 - 21 * tables - 15 * desks - 6 * shelves) // 4,
            (960 - 18 * tables - 16 * desks - 6 * shelves) // 5,
            (700 - 14 * tables - 11 * desks - 5 * shelves) // 4,
        )
        return (chairs >= 4 * tables) * (182 * chairs + 840 * tables + 669 * desks + 248 * shelves)

    best = max(profit(*plan) for plan in product(range(5, 46), range(26), range(12, 41)))
    assert optimum("workshop.csv") == Fraction(best, 4)


def test_depots():
    rents, room, pallets = (900, 1250, 780), (260, 380, 210), (90, 120, 70, 110)
    freight = ((288, 576, 427, 297), (459, 348, 259, 660), (396, 660, 182, 429))
    costs = [
        sum(rents[depot] for depot in set(plan)) + sum(freight[d][s] for s, d in enumerate(plan))
        for plan in product(range(3), repeat=4)
        if all(sum(pallets[s] for s in range(4) if plan[s] == d) <= room[d] for d in range(3))
    ]
    assert optimum("depots.csv") == min(costs)


def test_exams():
    timetables = [
        (algebra, biology, chemistry, 4, economics, biology)
        for algebra, biology, chemistry, economics in product(range(1, 5), repeat=4)
        if algebra < chemistry and economics >= algebra + 2
        if biology not in (chemistry, 4, economics)
    ]
    assert clp(SAMPLES / "exams.csv", "--findallsolns").solutions == timetables


def test_nurses():
    plans = (plan for plan in product(range(5), repeat=7) if sum(plan) <= 10)
    assert optimum("nurses.sas7bdat") == best_by_trial("nurses.sas7bdat", plans)


def test_projects():
    assert optimum("projects.xlsx") == best_by_trial("projects.xlsx", product((0, 1), repeat=8))
