"""What a solve leaves behind: no memory, and no list that lacks the optimum."""

import gc
import random
from fractions import Fraction
from pathlib import Path

import pytest

import clp_cli
from clp_cli.model import Linear, Model, Objective, Variable
from clp_cli.model.planning.search_options import SearchOptions
from clp_cli.solver.interface import Verdict
from tests.solver.harness import brute_force, optimal, run, seeds
from tests.solver.scheduling.projects import shop_project, solve_project

SAMPLES = Path(__file__).parents[2] / "samples"


def knapsack(rng, count, rows):
    every = range(count)
    weights = [[rng.randint(1, 30) for _ in every] for _ in range(rows)]
    return Model(
        [Variable(f"x{index}", 0, 1) for index in every],
        [Linear(every, row, "<=", sum(row) // 2) for row in weights],
        Objective(every, [Fraction(rng.randint(2, 9), 2) for _ in every], maximize=True),
    )


@pytest.mark.parametrize("most", [None, 2, 3, 10**6])
def test_a_whole_list_holds_the_optimum_whatever_the_tolerance(most):
    for seed in seeds(40):
        model = knapsack(random.Random(seed), 7, 2)
        expected = optimal(model, brute_force(model))
        outcome, heard = run(model, max_solutions=most, tolerance=5)
        if outcome.verdict is Verdict.EXHAUSTED:
            assert sorted(heard.found) == expected, seed
        else:
            assert len(set(heard.found)) == most, seed
            worst = min(map(model.objective.value, heard.found))
            assert worst >= model.objective.value(expected[0]) - 5, seed


def test_the_best_furniture_plan_is_listed_under_a_wide_tolerance():
    answer = clp_cli.solve(
        statements="var c=[0,5] d s=[0,6]; lincon 3*c + 4*d <= 20, c + 2*d + s <= 12, c + d >= 4;"
        "maximize 20*c + 32.5*d + 12*s;",
        findallsolns=True,
        obj_tol=30,
    )
    assert (answer.solution_status, answer.objective) == ("ALL_SOLUTIONS", 193)
    assert any("tolerance is not used" in line for line in answer.log)


def statements_of(name):
    text = (SAMPLES / "statements" / name).read_text()
    return text.split("proc clp", 1)[1].split(";", 1)[1].rsplit("run", 1)[0]


@pytest.mark.parametrize(
    "solve",
    [
        lambda: run(knapsack(random.Random(1), 60, 10), work_limit=60_000_000),
        lambda: run(knapsack(random.Random(1), 60, 10), work_limit=30_000_000, threads=2),
        lambda: clp_cli.solve(SAMPLES / "workshop.csv", lincon="tables >= 30", explain=True),
        lambda: clp_cli.solve(SAMPLES / "exams.csv", findallsolns=True),
        lambda: clp_cli.solve(SAMPLES / "crews.lp"),
        lambda: clp_cli.solve(
            actdata=SAMPLES / "schedules" / "house.act.csv", min_makespan=True, maxsolns=3
        ),
        lambda: solve_project(
            shop_project(10, 10), SearchOptions("makespan"), work_limit=40_000_000
        ),
        lambda: clp_cli.solve(statements=statements_of("roster.sas")),
        lambda: clp_cli.solve(statements=statements_of("bin_packing.sas")),
        lambda: clp_cli.solve(statements=statements_of("car_sequencing.sas")),
    ],
)
def test_nothing_of_a_solve_waits_for_the_garbage_collector(solve):
    def ours():
        return sum(str(type(it).__module__).startswith("clp_cli.") for it in gc.get_objects())

    solve()
    gc.collect()
    gc.disable()
    try:
        before = ours()
        solve()
        assert ours() <= before
    finally:
        gc.enable()
