"""The strategies together: taking turns, bisecting and stopping."""

import random
import tracemalloc
from fractions import Fraction

import pytest

from clp_cli.engine.arrays import Stack, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.search.depth_first import Search
from clp_cli.engine.search.ordered import IN_ORDER, OrderedBrancher
from clp_cli.model import Linear, Model, Objective, Variable
from clp_cli.solver.interface import Monitor, Settings, Verdict
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.run import solve
from clp_cli.solver.search.strategies.forecast import Forecast
from tests.solver.harness import (
    assert_finds_one_of,
    assert_lists,
    brute_force,
    optimal,
    run,
    seeds,
)
from tests.solver.random_models import covering_model, knapsack_model, medium_model, small_model

LP_ONLY = frozenset(
    {"learning", "backtracking", "sas order", "sampling", "feasibility jump", "neighbourhoods"}
)


@pytest.mark.usefixtures("short_slices")
@pytest.mark.parametrize("make", [small_model, knapsack_model, covering_model])
def test_interleaved_strategies_match_brute_force(make):
    for seed in seeds(200):
        model = make(seed)
        solutions = brute_force(model)
        expected = optimal(model, solutions)
        assert_finds_one_of(model, expected, preprocess=seed % 2 == 0, seed=seed)
        assert_finds_one_of(model, expected, disabled=LP_ONLY, preprocess=seed % 2 == 1)
        assert_finds_one_of(model, expected, variable_selection="minr")
        assert_lists(model, expected)
        everything = Model(model.variables, model.requirements())
        assert_lists(everything, solutions)
        listed = run(everything, max_solutions=None, variable_selection="fifo")[1].found
        assert listed == solutions, model


@pytest.mark.usefixtures("short_slices")
def test_a_run_stopped_anywhere_tells_the_truth():
    stopped = 0
    for seed in seeds(300):
        model = knapsack_model(seed)
        objective = model.objective
        best = objective.value(optimal(model, brute_force(model))[0])
        sign = -1 if objective.maximize else 1
        outcome, heard = run(model, work_limit=random.Random(seed).randrange(20_000))
        bounds = heard.bounds + [outcome.best_bound] * (outcome.best_bound is not None)
        assert all(sign * bound <= sign * best for bound in bounds), model
        assert [objective.value(values) for values in heard.found] == heard.improvements[-1:]
        assert outcome.verdict is Verdict.STOPPED or heard.improvements[-1] == best, model
        stopped += outcome.verdict is Verdict.STOPPED
    assert stopped > 0


def test_a_path_can_be_resumed_where_its_decisions_are_facts():
    weak, strong = Engine(ints(2, 0), ints(2, 1)), Engine(ints(2, 0), to_ints([0, 1]))
    first, second = (
        Search(engine, OrderedBrancher(engine, to_ints([0, 1]), 2, IN_ORDER))
        for engine in (weak, strong)
    )
    found = Stack()
    first.collect(10**9, to_ints([0, 1]), found, 1)
    second.resume(first)
    second.collect(10**9, to_ints([0, 1]), found, 9)
    assert found.to_list() == [0, 0, 0, 1]


def test_a_tree_is_not_restarted_for_ever_on_a_gap_below_zero():
    outcome, _ = run(medium_model(2071), disabled=LP_ONLY, preprocess=False, work_limit=10**8)
    assert outcome.verdict is Verdict.OPTIMAL


def test_bisection_halves_the_range():
    variables = [Variable("x", 0, 10**9), Variable("y", 0, 10**9)]
    rows = [Linear((0, 1), (1, 1), "<=", 10**9), Linear((0, 1), (1, -2), "<=", 0)]
    model = Model(variables, rows, Objective((0,), (1,), maximize=True))
    outcome, heard = run(model, variable_selection="fifo", value_selection="min")
    assert (outcome.verdict, heard.improvements[-1]) == (Verdict.OPTIMAL, 666_666_666)
    assert 10 < len(heard.probes) <= 32


def test_the_tolerance_bounds_how_far_an_optimum_may_be_off():
    for seed in seeds(150):
        model = knapsack_model(seed)
        best = model.objective.value(optimal(model, brute_force(model))[0])
        outcome, heard = run(model, tolerance=Fraction(15, 2))
        assert outcome.verdict is Verdict.OPTIMAL
        assert abs(model.objective.value(heard.found[0]) - best) <= 7, model


def test_an_objective_too_fine_for_the_engine_is_still_exact():
    tiny = Fraction(1, 10**30)
    variables = [Variable(name, 0, 30) for name in "xyz"]
    objective = Objective(range(3), (1, 1 + tiny, 1 - tiny), maximize=True)
    model = Model(variables, [Linear(range(3), (1, 1, 1), "<=", 20)], objective)
    assert run(model, tolerance=0)[1].found == [(0, 20, 0)]


def test_the_same_seed_repeats_a_run():
    model = medium_model(7)
    first, second = run(model, seed=5), run(model, seed=5)
    assert (first[0], first[1].improvements) == (second[0], second[1].improvements)


def test_listing_takes_no_memory_per_solution():
    class Counter(Monitor):
        count = 0

        def solutions(self, batch):
            self.count += len(batch)

    def peak(count):
        model, counter = Model([Variable("x", 0, 10**9)], []), Counter()
        tracemalloc.start()
        solve(model, Settings(max_solutions=count), counter)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert counter.count == count
        return size

    assert peak(200_000) < 1.2 * peak(40_000)


def test_a_forecast_is_trusted_only_while_progress_keeps_pace():
    steady, stalling = Forecast(), Forecast()
    for step in range(1, 20):
        steady.observe(step * 10**6, step / 100)
        stalling.observe(step * 10**6, 1 - 0.5**step)
    assert steady.work_left == pytest.approx(81 * 10**6)
    assert stalling.work_left == float("inf")
