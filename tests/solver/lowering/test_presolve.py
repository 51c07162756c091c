"""Each step alone must change some programs, and keep their solutions or at least an optimum."""

import itertools

import pytest

from clp_cli.model import Linear, Model, Variable
from clp_cli.solver import techniques
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.interface import Monitor, Settings
from clp_cli.solver.lowering.passes import Lowering
from clp_cli.solver.search.building import Builder
from tests.solver.harness import brute_force, optimal, program_solutions, seeds
from tests.solver.random_models import covering_model, small_model

KEEPING = (
    "tightening",
    "parallel rows",
    "dominated rows",
    "aliases",
    "distinct cliques",
    "clique merging",
)
DROPPING = ("substitution", "switched columns", "slack columns", "dual fixing", "dominated columns")


def lowered(model, steps, keeps_solutions):
    control = Control(Settings(disabled=techniques.ALL - set(steps)), Monitor())
    try:
        return Lowering(model, control).lower(0, keeps_solutions=keeps_solutions)[0], control
    except Infeasible:
        return None, control


def shape(program):
    if program is None:
        return None
    matrix = program.matrix
    parts = (matrix.variables, matrix.coefficients, matrix.lows, matrix.highs)
    return program.lower, program.upper, [part.to_list() for part in parts], program.distinct


@pytest.mark.parametrize("step", KEEPING + DROPPING)
def test_step(step):
    changed = 0
    for seed in seeds(240):
        for model in (small_model(f"{step}{seed}", 150), covering_model(seed)):
            program, control = lowered(model, [step], step in KEEPING)
            changed += shape(program) != shape(lowered(model, [], step in KEEPING)[0])
            found = set()
            if program:
                solutions = program_solutions(Builder(program, control).engine())
                found = {tuple(program.model_values(values)) for values in solutions}
            expected = brute_force(model)
            if step in KEEPING:
                assert found == set(expected), model
            else:
                assert found <= set(expected), model
                assert not expected or found & set(optimal(model, expected)), model
    assert changed > 0


def test_the_disequalities_of_queens_become_three_groups():
    rows = [
        Linear((first, second), (1, -1), "<>", step * (second - first))
        for first, second in itertools.combinations(range(8), 2)
        for step in (0, 1, -1)
    ]
    model = Model([Variable(f"q{place}", 1, 8) for place in range(8)], rows)
    program, _ = lowered(model, ["distinct cliques"], True)
    assert [len(group) for group in program.distinct] == [8, 8, 8]


def test_rows_go_to_the_propagator_that_suits_them():
    variables = [Variable(name, 0, 1) for name in "abc"] + [Variable(n, 0, 50) for n in "xy"]
    rows = [
        Linear((0, 1, 2), (3, 3, 4), "<=", 5),
        Linear((0, 1, 2), (2, 5, 1), ">=", 1),
        Linear((3, 4, 0), (1, -1, 1000), ">=", 4),
    ]
    program, control = lowered(Model(variables, rows), ["row recognition"], True)
    engine = Builder(program, control).engine()
    assert engine.at_most_ones.members.size == 3
    assert engine.precedences.variables() == [3, 4]
    assert list(engine.rows.uses.start) == list(engine.rows.uses.end)
