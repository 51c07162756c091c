"""The Cumulative constraint: whole solution sets, and the reason for every push."""

from math import prod
from random import Random
from unittest.mock import patch

import pytest

from clp_cli.base.errors import DataError
from clp_cli.model import Cumulative, Model, Objective, Operand, Task, Variable
from clp_cli.model.planning.search_options import SearchOptions
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.interface import Monitor, Settings, Verdict
from clp_cli.solver.lowering.constraints import resources, task_orders
from clp_cli.solver.lowering.program import Program, to_ints
from clp_cli.solver.search.building import Builder
from tests.solver.harness import (
    assert_explanations_hold,
    assert_matches_brute_force,
    brute_force,
    check_dives,
    run,
    seeds,
)

EVERY_RULE = SearchOptions(edge_finder="BOTH", not_first=True, not_last=True)


def constant(value):
    return Operand(None, value)


def general_model(rng):
    """Any part may be a variable, be negative, be left out or share a variable."""
    variables = []

    def operand(least, most, chance):
        low = rng.randint(least, most)
        if rng.random() >= chance:
            return constant(max(low, 0))
        if variables and (
            rng.random() < 0.15 or prod(v.upper - v.lower + 1 for v in variables) > 300
        ):
            return Operand(rng.randrange(len(variables)), rng.randint(0, 1))
        variables.append(Variable(f"x{len(variables)}", low, low + rng.randint(1, 3)))
        return Operand(len(variables) - 1)

    def task():
        parts = [operand(-2, 1, 0.9), operand(-1, 3, 0.3), operand(0, 3, 0.9)]
        if (missing := rng.choice((0, 1, 2, 2, 2, 3))) < 3:
            parts[missing] = None
        return Task(*parts, operand(0, 2, 0.25), operand(0, 0, 0.25).variable)

    variables.append(Variable("first", 0, 2))
    tasks = [task() for _ in range(rng.randint(1, 4))]
    constraint = Cumulative(tasks, operand(0, 3, 0.3))
    weights = [rng.randint(-2, 2) for _ in variables]
    return Model(
        variables,
        [constraint],
        Objective(range(len(weights)), weights) if rng.random() < 0.3 else None,
    )


def crowded_model(rng):
    """Enough tasks, in tight enough windows, for the rules on sets to fire."""
    capacity = rng.choice((1, 1, 2, 3, 4))
    variables, tasks = [], []
    for _ in range(rng.randint(4, 5)):
        start = rng.randint(0, 4)
        variables.append(Variable(f"s{len(tasks)}", start, start + rng.randint(2, 5)))
        task = Task(Operand(len(variables) - 1), constant(rng.choice((1, 2, 2, 3, 3))), None)
        if len(variables) < 6 and rng.random() < 0.15:
            variables.append(Variable(f"p{len(tasks)}", 0, 1))
            task = task._replace(presence=len(variables) - 1)
        tasks.append(task._replace(demand=constant(rng.randint((capacity + 1) // 2, capacity))))
    return Model(variables, [Cumulative(tasks, constant(capacity))])


def engine_for(model, rules, pairs):
    program = Program([it.lower for it in model.variables], [it.upper for it in model.variables])
    with patch.object(task_orders, "_MOST_PAIRS", pairs):
        resources.lower(program, model.constraints[0])
    return program, Builder(program, Control(Settings(schedule=rules), Monitor())).engine()


def test_solution_sets_match_brute_force():
    for seed in seeds(400):
        assert_matches_brute_force(general_model(Random(seed)))


def test_reasons_hold_with_variable_parts():
    checked = 0
    for seed in seeds(400):
        rng = Random(seed)
        checked += assert_explanations_hold(general_model(rng)._replace(objective=None), rng)
    assert checked > len(seeds(400))


def test_reasons_hold_for_the_rules_on_sets():
    checked = 0
    for seed in seeds(120):
        rng = Random(seed)
        model = crowded_model(rng)
        solutions = brute_force(model)
        for pairs in (0, 100):
            try:
                program, engine = engine_for(model, EVERY_RULE, pairs)
            except Infeasible:
                assert not solutions, model
                continue
            whole = [to_ints([*values, *program.lower[len(values) :]]) for values in solutions]
            for values in whole:
                task_orders.order_table(program).settle(values)
            trail = engine.trail
            assert not (engine.is_infeasible and solutions), model
            assert all(
                trail.lower[2 * k] <= v <= trail.upper(2 * k)
                for each in whole
                for k, v in enumerate(each)
            ), model
            checked += check_dives(engine, engine.propagate, whole, rng, 25, model)
    assert checked > 20 * len(seeds(120))


def bounds_after(windows, capacity=1, rules=EVERY_RULE):
    """Windows are (earliest start, latest start, duration, demand)."""
    variables = [Variable(f"s{k}", low, high) for k, (low, high, _, _) in enumerate(windows)]
    tasks = [
        Task(Operand(k), constant(d), None, constant(q)) for k, (_, _, d, q) in enumerate(windows)
    ]
    _, engine = engine_for(Model(variables, [Cumulative(tasks, constant(capacity))]), rules, 100)
    trail = engine.trail
    return (
        None
        if engine.is_infeasible
        else [(trail.lower[2 * k], trail.upper(2 * k)) for k in range(len(tasks))]
    )


def test_edge_finding_puts_a_task_after_a_set():
    assert bounds_after([(1, 7, 3, 1), (1, 7, 3, 1), (0, 20, 5, 1)])[2] == (7, 20)


def test_not_last_is_applied_only_on_request():
    windows = [(0, 14, 11, 1), (1, 17, 10, 1), (4, 18, 2, 1)]
    assert bounds_after(windows)[2] == (4, 15)
    assert bounds_after(windows, rules=SearchOptions())[2] == (4, 18)


def test_too_much_work_is_refuted_without_search():
    assert bounds_after([(0, 37, 3, 2)] * 34, capacity=5) is None


def test_a_short_task_crosses_a_long_obstacle_in_one_step():
    day = 10**12
    variables = [Variable("short", 0, 2 * day), Variable("other", 0, 2 * day)]
    tasks = [Task(Operand(k), constant(1), None) for k in range(2)]
    tasks += [Task(constant(0), constant(day), None)] * 3
    model = Model(variables, [Cumulative(tasks, constant(3))], Objective([0, 1], [1, 1]))
    outcome, recorder = run(model, work_limit=10**7)
    assert (outcome.verdict, recorder.found) == (Verdict.OPTIMAL, [(day, day)])


def test_numbers_beyond_the_engine_are_refused():
    tasks = [Task(Operand(k), constant(2), None, constant(10**19)) for k in range(3)]
    model = Model(
        [Variable(f"s{k}", 0, 9) for k in range(3)], [Cumulative(tasks, constant(2 * 10**19))]
    )
    with pytest.raises(DataError, match="too large"):
        run(model)
