from contextlib import suppress
from itertools import combinations

import pytest

from clp_cli.engine import is_compiled
from clp_cli.engine.arrays import ints
from clp_cli.engine.symmetry.automorphisms import FOUND, GOING_ON, Automorphisms
from clp_cli.model import Linear, Model, Objective, Variable
from clp_cli.solver.control import Infeasible
from clp_cli.solver.interface import Verdict
from clp_cli.solver.search.strategies.symmetry import SymmetricLearning
from clp_cli.solver.search.strategies.tree_search import Learning
from clp_cli.solver.search.symmetry import SymmetrySearch
from tests.solver.harness import assert_strategy_decides, brute_force, run, seeds, state_of
from tests.solver.random_models import symmetric_model


def states(count):
    for seed in seeds(count):
        model = symmetric_model(seed)
        with suppress(Infeasible):
            yield model, state_of(model)


@pytest.mark.parametrize("colours_are_useless", [False, True])
def test_a_symmetry_maps_the_solutions_onto_themselves_at_the_same_cost(colours_are_useless):
    found = 0
    for model, state in states(100):
        solutions, count = set(brute_force(model)), len(model.variables)
        finder = Automorphisms(state.program.matrix, state.program.view_bounds(), state.costs)
        if colours_are_useless:
            finder.colours[:] = ints(len(finder.colours), 0)
        while not (colours_are_useless or finder.settle()):
            pass
        for source, target in combinations(range(min(count, 5)), 2):
            finder.aim(source, target)
            while (result := finder.step()) == GOING_ON:
                pass
            if result == FOUND:
                found += 1
                for values in solutions:
                    image = tuple(values[finder.images[v]] for v in range(count))
                    assert image in solutions, model
                    cost = model.objective.value if model.objective else len
                    assert cost(image) == cost(values), model
    assert found > 10


def test_the_orders_keep_a_solution_from_every_symmetric_set():
    removed = 0
    for model, state in states(300):
        search = SymmetrySearch(state)
        assert sum(search.steps()) >= 0
        solutions = brute_force(model)
        for values in solutions:
            # Each exchange makes the solution greater in one ranking, so this ends.
            for _ in solutions:
                if not (order := next((o for o in search.orders if not o.holds(values)), None)):
                    break
                sources = dict(zip(order.right, order.left, strict=True))
                values = tuple(values[sources.get(v, v)] for v in range(len(values)))
                removed += 1
            assert values in solutions and all(o.holds(values) for o in search.orders), model
    assert removed > 0


@pytest.mark.usefixtures("short_slices")
def test_learning_under_the_orders_matches_brute_force():
    decided = [
        assert_strategy_decides(
            symmetric_model(seed), lambda state: SymmetricLearning(state, 0, Learning(state))
        )
        for seed in seeds(400)
    ]
    assert sum(decided) > len(decided) / 4


@pytest.mark.skipif(not is_compiled(), reason="too slow when interpreted")
def test_interchangeable_colours_are_not_tried_in_every_order():
    """A ring of five needs three colours, and each node joined to all others one more."""
    hubs, colours = 9, 11
    nodes = range(5 + hubs)
    edges = [(a, b) for a, b in combinations(nodes, 2) if b >= 5 or b - a in (1, 4)]
    variables = [Variable(f"x{node}_{c}", 0, 1) for node in nodes for c in range(colours)]
    rows = [Linear(range(n * colours, (n + 1) * colours), [1] * colours, "=", 1) for n in nodes]
    rows += [
        Linear((a * colours + c, b * colours + c), (1, 1), "<=", 1)
        for a, b in edges
        for c in range(colours)
    ]
    model = Model(variables, rows, Objective((), ()))
    settings = {"work_limit": 100_000_000, "disabled": frozenset({"branch and bound"})}
    assert run(model, **settings)[0].verdict is Verdict.INFEASIBLE
    settings["disabled"] |= {"symmetry"}
    assert run(model, **settings)[0].verdict is Verdict.STOPPED
