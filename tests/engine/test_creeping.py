"""One propagation stays short whatever creeps, and loses no solution by it."""

import itertools
import random

import pytest

from clp_cli.base.deadline import Stopped
from clp_cli.model import AllDifferent, Cumulative, Linear, Model, Operand, Task, Variable
from clp_cli.solver.control import Control
from clp_cli.solver.interface import Monitor, Settings
from clp_cli.solver.lowering.passes import Lowering
from clp_cli.solver.search.building import Builder
from tests.solver.harness import assert_lists, check_dives, seeds

SWITCH = 3
WIDTH = 10**12


def engine_for(model):
    control = Control(Settings(preprocess=False), Monitor())
    return Builder(Lowering(model, control).lower(None, keeps_solutions=True)[0], control).engine()


def times(constraints, width=WIDTH):
    return Model([*[Variable("", 0, width)] * 3, Variable("", 0, 1)], constraints)


def before(first, second, gap):
    """Binding when the switch is 1. Its M is too small for the row to be an arc."""
    return Linear((first, second, SWITCH), (1, -1, 50), "<=", 50 - gap)


MACHINE = Cumulative([Task(Operand(time), Operand(None, 3), None) for time in range(3)])
CYCLES = {
    "rows": [before(0, 1, 1), before(1, 2, 0), before(2, 0, 0)],
    "rows and arcs": [before(0, 1, 1), Linear((1, 0), (1, -1), "<=", 0)],
    "weights": [Linear((0, 1, SWITCH), (3, -2, 9), "<=", 8), Linear((0, 1), (-6, 4), "<=", 1)],
    "a machine joins in": [before(0, 1, 3), before(1, 2, 3), before(2, 0, 3), MACHINE],
}


@pytest.mark.parametrize("name", CYCLES)
def test_a_cycle_of_rows_is_refuted_at_once(name):
    engine = engine_for(times(CYCLES[name]))
    engine.trail.decide(2 * SWITCH, 1)
    assert not engine.propagate()
    assert engine.trail.size < 2000
    engine.explain_conflict()
    assert engine.trail.reason.to_list()[:2] == [2 * SWITCH, 1]


def test_a_cycle_that_converges_is_taken_to_its_end():
    million = 10**6
    rows = [Linear((0, 1, SWITCH), (-million, million - 1, 5 * million), "<=", 0)]
    engine = engine_for(times([*rows, Linear((0, 1), (1, -1), "<=", 0)], 10**9))
    engine.trail.decide(2 * SWITCH, 1)
    assert engine.propagate()
    assert (engine.trail.lower[0], engine.trail.size < 2000) == (5 * million, True)


def test_a_cycle_through_a_global_constraint_ends():
    equal = [before(0, 1, 0), before(1, 0, 0)]
    engine = engine_for(
        times([*equal, AllDifferent([Operand(0), Operand(1), Operand(2)]), MACHINE])
    )
    engine.trail.decide(2 * SWITCH, 1)
    engine.propagate()
    assert engine.trail.size < 5000


def slow_model(seed):
    """Two nearly parallel rows, whose wedge has its tip far inside a wide square."""
    rng = random.Random(seed)
    x, y, a = rng.randint(1500, 2500), rng.randint(1500, 2500), rng.randint(300, 900)
    rows = [
        Linear((0, 1, 2), (p, q, rng.randint(1, 3)), "<=", p * x + q * y + rng.randint(0, 4))
        for p, q in ((a + 1, -a), (-1, 1))
    ]
    model = Model([Variable("", x - 900, 9000), Variable("", 0, 9000), Variable("", 0, 1)], rows)
    # The second row keeps y - x from above, and the first one from below.
    near = itertools.product(range(x - 900, 9001), range(-6, 6), (0, 1))
    points = ((u, u + y - x + gap, switch) for u, gap, switch in near)
    return model, [p for p in points if 0 <= p[1] <= 9000 and all(r.holds(p) for r in rows)]


def test_sums_of_cycles_keep_every_solution_and_explain_themselves():
    for seed in seeds(3):
        model, solutions = slow_model(seed)
        assert_lists(model, solutions)
        engine, rng = engine_for(model), random.Random(seed)
        edges = sorted(solutions)[-60:] + rng.sample(solutions, 40)
        assert check_dives(engine, engine.propagate, edges, rng, 8, seed) > 0


def test_a_long_propagation_polls():
    count = 60_000
    chain = [Linear((at, at + 1), (1, -1), "<=", 0) for at in range(count - 1)]
    engine = engine_for(Model([Variable("", 0, 9)] * count, chain))

    def stop():
        raise Stopped

    engine.poll = stop
    with pytest.raises(Stopped):
        for bound in range(1, 10):
            engine.trail.decide(0, bound)
            engine.propagate()
    assert engine.trail.lower[2 * count - 2] < engine.trail.lower[0]
