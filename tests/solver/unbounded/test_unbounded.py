import random
from fractions import Fraction

import pytest

from clp_cli.base.errors import DataError, SemanticError
from clp_cli.model import Linear, Model, Objective, Origin, Variable
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.interface import Monitor, Settings, Verdict
from clp_cli.solver.lowering.passes import Lowering
from clp_cli.solver.unbounded.fourier_motzkin import bounded_projection, refute_quickly
from tests.solver.harness import brute_force, run, seeds
from tests.solver.random_models import small_model

FREE = (None, None)


def model(rows, objective=None, bounds=(0, None), maximize=False):
    count = len(rows[0][0])
    variables = [Variable("xyzuvw"[place], *bounds) for place in range(count)]
    constraints = [
        Linear(range(count), *row, Origin(name=f"row{place}")) for place, row in enumerate(rows)
    ]
    goal = objective and Objective(range(count), objective, maximize)
    return Model(variables, constraints, goal)


CONTRADICTIONS = {
    "two-cycle": [((1, -1), "<", 0), ((-1, 1), "<", 0)],
    "three-cycle": [((1, -1, 0), "<", 0), ((0, 1, -1), "<", 0), ((-1, 0, 1), "<", 0)],
    "parity": [((2, -2), "=", 1)],
    "parity across rows": [((1, 1, -2, 0), "=", 1), ((1, 1, 0, -2), "=", 0)],
    "no unit coefficient": [((6, -10, 15), "=", 1), ((3, 5, 0), "=", 0), ((0, 0, 3), "=", 0)],
    "equal yet different": [((1, -2, 0), "=", 0), ((0, -2, 1), "=", 0), ((1, 0, -1), "<>", 0)],
    "sum of rows": [((0, 1, 1), "<=", 3), ((-1, 1, 1), ">", Fraction(7, 2)), ((1, 0, 0), ">=", 1)],
    "doubling": [((1, -2), ">=", 1), ((-2, 1), ">=", 1), ((1, 0), ">=", 0)],
}


@pytest.mark.parametrize("name", CONTRADICTIONS)
@pytest.mark.parametrize("bounds", [(0, None), FREE, (0, 10**12)])
@pytest.mark.parametrize(
    "settings",
    [{}, {"preprocess": False}, {"max_solutions": None}, {"variable_selection": "fifo"}],
)
def test_contradictions_are_refuted_with_little_work_and_no_warning(name, bounds, settings):
    outcome, heard = run(model(CONTRADICTIONS[name], bounds=bounds), work_limit=10**6, **settings)
    assert (outcome.verdict, heard.warnings) == (Verdict.INFEASIBLE, [])


@pytest.mark.parametrize("settings", [{}, {"max_solutions": None}, {"variable_selection": "fifo"}])
def test_a_long_cycle_through_sums_does_not_creep(settings):
    count = 400
    variables = [Variable(f"x{place}", 0, 10**9) for place in range(count)]
    rows = [
        Linear((place, (place + 1) % count, (place + 7) % count), (2, -1, -1), "<", 0)
        for place in range(count)
    ]
    outcome, _ = run(Model(variables, rows), work_limit=10**9, **settings)
    assert outcome.verdict is Verdict.INFEASIBLE


@pytest.mark.parametrize(
    ("rows", "objective", "maximize", "bounds", "best"),
    [
        ([((1, 1), ">=", 7)], (3, 2), False, (0, None), (0, 7)),
        ([((1, -1), "<=", 1), ((-1, 2), "<=", 4)], (1, 1), True, (0, None), (6, 5)),
        ([((1, -1), ">=", 3), ((1, 1), ">=", -9)], (1, 0), False, FREE, (-3, -6)),
        ([((1, -(10**6)), "=", 0), ((0, 1), ">=", 10**6)], (1, 0), False, FREE, (10**12, 10**6)),
        (
            [((1, -1), "<=", 10**15), ((-1, 2), "<=", 0)],
            (1, 1),
            True,
            (0, None),
            (2 * 10**15, 10**15),
        ),
        (
            [((Fraction("1.4142135623730951"), -1), "=", 0)],
            (1, 0),
            False,
            (1, None),
            (10**16, 14142135623730951),
        ),
        ([((1, 0), "<=", 10**16), ((0, 1), "=", 1)], (1, 0), True, (0, None), (10**16, 1)),
    ],
)
def test_optima_need_no_warning(rows, objective, maximize, bounds, best):
    outcome, heard = run(model(rows, objective, bounds, maximize))
    assert (outcome.verdict, heard.found, heard.warnings) == (Verdict.OPTIMAL, [best], [])


def test_a_solution_beyond_the_first_limit_is_found():
    rows = [((1, -(10**5), 0), "=", 0), ((0, 1, -(10**5)), "=", 0), ((0, 0, 1), "<>", 0)]
    outcome, heard = run(model(rows, bounds=FREE))
    assert outcome.verdict is Verdict.ENOUGH
    assert abs(heard.found[0][0]) >= 10**10


@pytest.mark.parametrize(
    ("rows", "objective", "bounds"),
    [
        ([((1, -1), "<=", 3)], (1, 0), (0, None)),
        ([((7, -5), "=", 1), ((1, 0), "<>", 3)], (1, 0), (0, None)),
        ([((1, 1), "=", 0)], (-1, 0), FREE),
    ],
)
def test_an_endless_objective_names_its_variable(rows, objective, bounds):
    with pytest.raises(SemanticError, match="nothing stops x "):
        run(model(rows, objective, bounds, maximize=True))


@pytest.mark.parametrize("objective", [None, (1, -1)])
def test_an_endless_list_is_announced_before_it_is_stopped(objective):
    endless = model([((1, -1), "<=", 3)], objective, maximize=True)
    outcome, heard = run(endless, max_solutions=None, work_limit=20_000)
    assert outcome.verdict is Verdict.STOPPED and len(heard.found) > 1
    assert heard.warnings[0].startswith("The list of solutions may be endless")


def test_an_endless_direction_with_no_solution_is_infeasible():
    rows = [((0, 2, -2), "=", 1)]
    assert run(model(rows, (1, 0, 0), maximize=True))[0].verdict is Verdict.INFEASIBLE


def test_a_list_that_ends_at_the_limit_says_so():
    outcome, heard = run(model([((1, -(10**8)), "=", 0)]), max_solutions=None)
    assert outcome.verdict is Verdict.EXHAUSTED
    assert len(heard.found) == 11
    assert "1e+09" in heard.warnings[0]


def test_a_free_variable_starts_from_zero():
    assert run(model([((1, 1), "<=", 5)], bounds=FREE))[1].found == [(0, 0)]


def test_a_row_beyond_the_engine_is_named():
    with pytest.raises(DataError, match="row0"):
        run(model([((1, 1), ">=", 10**19), ((1, -1), "<>", 0), ((0, 1), "<=", 5)]))


def test_an_optimum_beyond_the_engine_is_not_called_unbounded():
    with pytest.raises(DataError, match=r"row0: the objective takes [xy] beyond"):
        run(model([((1, 1), "<=", 10**18)], (1, 2), maximize=True))


def test_an_endless_list_is_announced_before_it_starts():
    _, heard = run(model([((1, 1), ">=", 3)]), max_solutions=None, work_limit=1)
    assert "may be endless" in heard.warnings[0]


def test_a_bound_beyond_the_engine_is_named():
    with pytest.raises(DataError, match="x toward its bound 10000000000000000000"):
        run(model([((1, -1), ">=", 0)], (1, 0), (0, 10**19), maximize=True))


def test_elimination_never_loses_a_solution():
    refuted = 0
    for seed in seeds(1200):
        bounded = small_model(f"shadow{seed}", 200)._replace(objective=None)
        rng = random.Random(seed)
        loose = bounded._replace(
            variables=[
                v._replace(upper=None, lower=rng.choice((v.lower, None)))
                if rng.random() < 0.5
                else v
                for v in bounded.variables
            ]
        )
        try:
            lowering = Lowering(loose, Control(Settings(), Monitor()))
            refute_quickly(lowering)
            shadow = bounded_projection(lowering)
            is_refuted = shadow is not None and run(shadow)[0].verdict is Verdict.INFEASIBLE
        except Infeasible:
            is_refuted = True
        except DataError:
            continue
        refuted += is_refuted
        assert not (is_refuted and brute_force(bounded)), bounded
    assert refuted > 0
