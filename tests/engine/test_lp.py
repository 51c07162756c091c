"""The simplex against vertex enumeration, and every proof and cut against brute force."""

import itertools
import math
import random
from fractions import Fraction

import pytest

from clp_cli.engine.cuts.clique import CliqueCuts
from clp_cli.engine.cuts.cover import CoverCuts
from clp_cli.engine.cuts.mixed_integer_rounding import RoundingCuts
from clp_cli.engine.cuts.pool import CutPool
from clp_cli.engine.cuts.zero_half import ZeroHalfCuts
from clp_cli.engine.lp import simplex
from clp_cli.engine.lp.proof import Proof
from clp_cli.engine.lp.relaxation import KEEP_ALL
from clp_cli.engine.lp.simplex import Simplex
from clp_cli.engine.lp.sparse import Vectors
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.interface import Monitor, Settings
from clp_cli.solver.lowering.objective import Goal
from clp_cli.solver.lowering.passes import Lowering
from clp_cli.solver.search.branch_and_cut import relax
from clp_cli.solver.search.state import State
from tests.solver.harness import brute_force, check_dives, seeds
from tests.solver.random_models import knapsack_model

PLENTY = 10**12


def solve_exactly(rows, sides):
    """The point where three planes meet, by Cramer's rule, or None."""

    def determinant(m):
        return sum(
            m[0][i]
            * (m[1][(i + 1) % 3] * m[2][(i + 2) % 3] - m[1][(i + 2) % 3] * m[2][(i + 1) % 3])
            for i in range(3)
        )

    if not (whole := determinant(rows)):
        return None
    swapped = (
        [[*row[:i], side, *row[i + 1 :]] for row, side in zip(rows, sides, strict=True)]
        for i in range(3)
    )
    return [Fraction(determinant(matrix), whole) for matrix in swapped]


def best_vertex(rows, bounds, costs):
    def dot(first, second):
        return sum(a * b for a, b in zip(first, second, strict=True))

    planes = [(row, side) for row, pair in zip(rows, bounds, strict=True) for side in pair]
    points = (solve_exactly(*zip(*trio, strict=True)) for trio in itertools.combinations(planes, 3))
    inside = (
        point
        for point in points
        if point
        and all(
            low <= dot(row, point) <= high for row, (low, high) in zip(rows, bounds, strict=True)
        )
    )
    return min((dot(costs, point) for point in inside), default=None)


def test_the_simplex_finds_the_best_vertex_from_any_warm_start():
    outcomes = set()
    for seed in seeds(80):
        rng = random.Random(seed)
        rows = [[rng.randint(-4, 4) for _ in range(3)] for _ in range(3)]
        ranges = [sorted(rng.sample(range(-9, 10), 2)) for _ in rows]
        costs = [rng.randint(-5, 5) for _ in range(3)]
        vectors = Vectors()
        for row in rows:
            for column, value in enumerate(row):
                vectors.add(column, value)
            vectors.end_vector()
        lp = Simplex(vectors, 3)
        for place, (cost, (low, high)) in enumerate(zip(costs, ranges, strict=True)):
            lp.costs[place] = cost
            lp.set_bounds(3 + place, -high, -low)
        lp.refactor()
        for _ in range(3):
            box = [sorted(rng.choices(range(-4, 5), k=2)) for _ in range(3)]
            for column, (low, high) in enumerate(box):
                lp.set_bounds(column, low, high)
            status = lp.solve(1000, PLENTY, simplex.NO_CUTOFF)
            best = best_vertex([*rows, [1, 0, 0], [0, 1, 0], [0, 0, 1]], ranges + box, costs)
            assert status == (simplex.INFEASIBLE if best is None else simplex.OPTIMAL), seed
            assert best is None or lp.objective == pytest.approx(float(best), abs=1e-6), seed
            outcomes.add(status)
    assert simplex.INFEASIBLE in outcomes


def test_dormant_columns_never_hide_a_better_point():
    """With one row, the best point takes the columns in the order of cost for weight."""
    count = 5000
    for seed in seeds(6):
        rng = random.Random(seed)
        weights = [rng.uniform(1, 9) for _ in range(count)]
        vectors = Vectors()
        for column, weight in enumerate(weights):
            vectors.add(column, weight)
        vectors.end_vector()
        lp = Simplex(vectors, count)
        for column in range(count):
            lp.costs[column] = rng.uniform(1, 9)
            lp.set_bounds(column, 0, 1)
        lp.refactor()
        for need in (10, 15_000, 300, 40_000):
            lp.set_bounds(count, -50_000, -need)
            status = lp.solve(100_000, PLENTY, simplex.NO_CUTOFF)
            best, left = 0.0, float(need)
            for column in sorted(range(count), key=lambda at: lp.costs[at] / weights[at]):
                best += lp.costs[column] * min(left / weights[column], 1)
                left = max(left - weights[column], 0)
            assert status == (simplex.INFEASIBLE if left else simplex.OPTIMAL)
            assert left or lp.objective == pytest.approx(best)


def relaxed_models(count, least=0):
    """Each with its LP, and its solutions over the program's variables, the goal included."""
    for seed in range(max(len(seeds(count)), least)):
        model = knapsack_model(seed, 500)
        control = Control(Settings(preprocess=False), Monitor())
        try:
            program, scale = Lowering(model, control).lower(0, keeps_solutions=True)
        except Infeasible:
            continue
        state = State(program, Goal(program, scale), control)
        engine = state.builder.engine()
        solutions = [[*values, state.goal.steps(values)] for values in brute_force(model)]
        yield model, relax(state, engine, state.relaxation_rows()), solutions


def test_explanations_of_conflicts_and_fixings():
    rng = random.Random(1)
    checked = 0
    for model, relaxation, solutions in relaxed_models(200):
        engine = relaxation.engine

        def propagate(engine=engine, relaxation=relaxation):
            return engine.propagate() and relaxation.propagate() and engine.propagate()

        checked += check_dives(engine, propagate, solutions, rng, 6, model)
    assert checked > 0


def test_any_multipliers_give_a_valid_proof():
    rng = random.Random(2)
    checked = 0
    for model, relaxation, solutions in relaxed_models(120):
        problem, proof = relaxation.problem, Proof(relaxation.trail)
        for goal in (relaxation.goal, -1):
            for row in range(problem.rows.count):
                noise = rng.choice((0, 1e-9, 1, 1e9, 1e200, math.inf, math.nan))
                problem.simplex.multipliers[row] = rng.uniform(-1, 1) * rng.choice((1, 1, 1, noise))
            if proof.derive(problem, goal):
                flat = proof.terms.to_list()
                for values in solutions:
                    views = [-values[v >> 1] if v & 1 else values[v >> 1] for v in flat[::2]]
                    assert sum(map(int.__mul__, views, flat[1::2])) <= proof.rhs, model
                checked += 1
    assert checked > 0


SEPARATORS = {
    "cover": lambda pool, lp: CoverCuts(pool).separate(lp.first_cut),
    "clique": lambda pool, lp: CliqueCuts(pool, lp.engine).separate(PLENTY),
    "rounding": lambda pool, lp: RoundingCuts(pool).separate_rows(PLENTY),
    "zero-half": lambda pool, lp: ZeroHalfCuts(pool).separate(PLENTY),
    "gomory": lambda pool, lp: RoundingCuts(pool).separate_tableau(50, PLENTY),
}


@pytest.mark.parametrize("kind", SEPARATORS)
def test_cuts_keep_every_solution_and_cut_off_the_point(kind):
    count = 0
    for model, relaxation, solutions in relaxed_models(400, least=100):
        for _ in range(4):
            relaxation.estimate()
            if relaxation.status != simplex.OPTIMAL:
                break
            pool = CutPool(relaxation.problem)
            SEPARATORS[kind](pool, relaxation)
            cuts = pool.cuts
            starts, highs = cuts.starts.to_list(), cuts.highs.to_list()
            terms = list(zip(cuts.variables.to_list(), cuts.coefficients.to_list(), strict=True))
            for start, end, high in zip(starts, starts[1:], highs, strict=False):
                cut = terms[start:end]
                assert sum(c * pool.point[2 * v] for v, c in cut) > high, model
                assert all(sum(c * s[v] for v, c in cut) <= high for s in solutions), model
            count += cuts.count
            assert relaxation.engine.propagate()
            relaxation.reload(pool.select(20, 1000), KEEP_ALL)
    assert count > 5
