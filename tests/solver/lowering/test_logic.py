"""Clause forms, channels and rectangles, against brute force."""

import itertools
import math
import random

import pytest

from clp_cli.engine.core import Engine
from clp_cli.engine.loader import Loader
from clp_cli.engine.matrix import Matrix
from clp_cli.model import Element, Linear, Model, Objective, Operand, Reified, Variable
from clp_cli.solver.control import Infeasible
from clp_cli.solver.lowering.constraints.nogoods import forbidden_boxes
from clp_cli.solver.lowering.program import to_ints
from tests.solver.harness import (
    assert_explanations_hold,
    assert_finds_one_of,
    assert_lists,
    assert_matches_brute_force,
    optimal,
    seeds,
    state_of,
)
from tests.solver.logic_models import indexed_model, tables_model


@pytest.mark.parametrize("make", [indexed_model, tables_model])
def test_solution_sets_and_explanations(make):
    checked = 0
    for seed in seeds(250):
        model = make(seed)
        assert_matches_brute_force(model)
        checked += assert_explanations_hold(model._replace(objective=None), random.Random(seed), 3)
    assert checked


def test_boxes_cover_just_the_forbidden_combinations():
    covered = 0
    for seed in seeds(200):
        rng = random.Random(seed)
        sizes = tuple(rng.randint(1, 4) for _ in range(rng.randint(1, 4)))
        every = list(itertools.product(*map(range, sizes)))
        allowed = frozenset(rng.sample(every, rng.randint(1, len(every))))
        boxes = forbidden_boxes(sizes, allowed, 2 * math.prod(sizes))
        forbidden = {point for box in boxes for point in itertools.product(*box)}
        assert forbidden == set(every) - allowed
        covered += len(forbidden) > len(boxes)
    assert covered


@pytest.mark.parametrize("strides", [(3,), (3, 1)])
def test_holes_pass_through_the_arithmetic_on_an_index(strides):
    """The fourth entry, which x = 1 selects, is the only one that cannot match."""
    variables = [Variable("x", 0, 2), Variable("y", 0, len(strides) - 1), Variable("place", 1, 9)]
    variables += [Variable("low", 0, 1), Variable("high", 5, 6), Variable("result", 0, 1)]
    entries = [Operand(4 if place // 3 == 1 else 3) for place in range(9)]
    index = Linear((2, 0, 1)[: len(strides) + 1], (1, *(-each for each in strides)), "=", 1)
    state = state_of(Model(variables, [index, Element(2, entries, 5)]))
    values = state.builder.engine().values
    assert [values.may_take(0, value) for value in range(3)] == [True, False, True]


@pytest.mark.parametrize(
    ("terms", "high"),
    [({0: 1, 1: 6}, 9), ({0: -1, 1: -4}, -4), ({1: 2, 2: -1, 3: -1}, 0), ({0: 2, 1: 11}, 18)],
)
def test_a_row_that_is_implications_becomes_clauses(terms, high):
    engine, matrix = Engine(to_ints([0] * 4), to_ints([9, 1, 1, 1])), Matrix()
    matrix.add_row(terms, -(1 << 62), high)
    Loader(engine).add_rows(matrix, 0, 1)
    assert list(engine.rows.uses.start) == list(engine.rows.uses.end)
    assert list(engine.clauses.watches.start) != list(engine.clauses.watches.end)


def packing(rng):
    """Four or five rectangles, and all the ways to place them. Some gaps or ways may be odd."""
    count = rng.randint(4, 5)
    sizes = [rng.randint(1, 2) for _ in range(2 * count)]
    origins = [rng.choice((2, 2, -4)) for _ in range(2)]
    variables = []
    for place in range(2 * count):
        lower = origins[place % 2] + rng.randint(0, 1)
        variables.append(Variable("corner", lower, lower + rng.choice((1, 2, 2)[: 7 - count])))
    variables.append(Variable("top", origins[1] + 3, origins[1] + 4))
    rows = [
        Linear((y, 2 * count), (1, -1), "<=", -sizes[y] + (rng.random() < 0.05))
        for y in range(1, 2 * count, 2)
    ]
    clauses = []
    for a, b in itertools.combinations(range(0, 2 * count, 2), 2):
        pairs = [(a, b), (b, a), (a + 1, b + 1), (b + 1, a + 1)]
        if rng.random() < 0.03:
            pairs[0] = (a, b + 1)
        ways = [Linear(it, (1, -1), "<=", -sizes[it[0]] + (rng.random() < 0.03)) for it in pairs]
        clauses += [ways[: rng.choice((4,) * 9 + (3,))]] * (rng.random() < 0.97)
    points = itertools.product(*(range(each.lower, each.upper + 1) for each in variables))
    solutions = [
        (*point, *(int(way.holds(point)) for ways in clauses for way in ways))
        for point in points
        if all(any(way.holds(point) for way in ways) for ways in clauses)
        and all(row.holds(point) for row in rows)
    ]
    for ways in clauses:
        switches = range(len(variables), len(variables) + len(ways))
        variables += [Variable("way", 0, 1)] * len(ways)
        rows += [*map(Reified, switches, ways), Linear(switches, [1] * len(ways), ">=", 1)]
    return Model(variables, rows), solutions, 2 * count


def test_rectangles_lose_no_packing():
    found = 0
    for seed in seeds(24):
        model, solutions, top = packing(random.Random(seed))
        assert_lists(model, solutions, disabled=frozenset({"backtracking"}))
        shortest = model._replace(objective=Objective((top,), (1,)))
        assert_finds_one_of(shortest, optimal(shortest, solutions))
        try:
            found += bool(solutions and state_of(model, preprocess=True).program.redundant)
        except Infeasible:
            assert not solutions
    assert found or len(seeds(24)) < 24
