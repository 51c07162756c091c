"""Divisibility and lattice reformulations against brute force."""

import random
from fractions import Fraction

import pytest

from clp_cli.model import Linear, Model, Objective, Variable
from clp_cli.solver import techniques
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.interface import Monitor, Settings
from clp_cli.solver.lowering.lll import Lattice
from clp_cli.solver.lowering.passes import Lowering
from clp_cli.solver.lowering.reformulation import Reformulation, hard_systems
from clp_cli.solver.search.building import Builder
from clp_cli.solver.search.state import State
from tests.solver.harness import (
    assert_explanations_hold,
    assert_finds_one_of,
    assert_lists,
    brute_force,
    optimal,
    program_solutions,
    seeds,
)


def equalities(seed):
    rng = random.Random(seed)
    widths = rng.choice(((18, 18, 2), (20, 20, 1, 1), (3, 3, 3, 3, 2), (1,) * 9))
    variables = [Variable("", low := rng.randint(-9, 3), low + width) for width in widths]
    point = [rng.randint(variable.lower, variable.upper) for variable in variables]
    rows = []
    for _ in range(rng.choice((1, 1, 2))):
        weights = [rng.choice((1, -1, 2, 6, 35)) * rng.randint(1, 12) for _ in variables]
        total = sum(map(int.__mul__, weights, point)) + rng.choice((0, 0, 1))
        sides = rng.choice((((total, "="),), ((total, "="),), ((total, ">="), (total + 2, "<="))))
        rows += [Linear(range(len(widths)), weights, relation, rhs) for rhs, relation in sides]
    costs = [rng.randint(-3, 3) for _ in variables]
    return Model(variables, rows, rng.choice((None, Objective(range(len(widths)), costs))))


def test_a_reformulation_has_the_same_solutions_one_for_one():
    reformulated = 0
    for seed in seeds(200):
        model, control = equalities(seed)._replace(objective=None), Control(Settings(), Monitor())
        found = []
        try:
            program, _ = Lowering(model, control).lower(None, keeps_solutions=True)
            count = program.matrix.count
            reformulation = Reformulation(program, State(program, None, control).facts, count)
            assert sum(reformulation.build(hard_systems(program, count, 99), control)) >= 0
            reformulated += bool(reformulation.multiples)
            found = program_solutions(Builder(reformulation.program, control).engine())
        except Infeasible:
            pass
        assert sorted(tuple(program.model_values(v)) for v in found) == brute_force(model), model
    assert reformulated > len(seeds(200)) // 5


@pytest.mark.usefixtures("short_slices")
def test_searches_on_the_lattice_match_brute_force():
    for seed in seeds(150):
        model = equalities(seed)
        expected = optimal(model, brute_force(model))
        disabled = techniques.ALL - {"lattice", "parallel rows"}
        assert_finds_one_of(model, expected, disabled=disabled)
        assert_lists(model, expected, disabled=disabled)
        assert_lists(model, expected)


def test_congruences_explain_themselves():
    models = (equalities(seed)._replace(objective=None) for seed in seeds(120))
    assert sum(assert_explanations_hold(model, random.Random(1)) for model in models) > 0


def test_a_reduced_basis_is_short_and_its_dual_reads_it_off():
    rng = random.Random(1)
    basis = [
        [int(row == column) for column in range(6)] + [rng.randrange(10**12)] for row in range(6)
    ]
    lattice = Lattice(basis, [1, 4, 1, 9, 1, 1, 2])
    assert sum(lattice.reduce()) > 0
    assert max(abs(item) for vector in lattice.basis for item in vector) < 1000
    duals = list(lattice.dual_basis())[::-1]
    for place, (form, denominator) in enumerate(duals):
        read = [Fraction(sum(map(int.__mul__, form, v)), denominator) for v in lattice.basis]
        assert read == [int(other == place) for other in range(6)]
