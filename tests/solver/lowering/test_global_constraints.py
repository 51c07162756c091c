"""Each global constraint against brute force, alone and mixed, in each form that it can take."""

import itertools
import random

import pytest

from clp_cli.model import (
    AllDifferent,
    Cardinality,
    Cumulative,
    Extensional,
    Linear,
    Model,
    Objective,
    Operand,
    Pack,
    Reified,
    Task,
    Variable,
)
from clp_cli.model.check import violations
from clp_cli.model.constraints.linear import COMPARISONS
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.interface import Monitor, Settings
from clp_cli.solver.lowering import program
from clp_cli.solver.lowering.constraints import (
    all_different,
    cardinality,
    counting,
    element,
    lexicographic,
)
from clp_cli.solver.lowering.constraints.pack import Rescaling
from clp_cli.solver.lowering.passes import Lowering
from clp_cli.solver.search.building import Builder
from clp_cli.solver.search.walks import NearWalk
from tests.oracles.random_globals import MAKERS, calendar, changeovers, cumulative, small_variables
from tests.solver.harness import (
    assert_explanations_hold,
    assert_lists,
    assert_matches_brute_force,
    brute_force,
    check_dives,
    program_solutions,
    seeds,
    state_of,
)


@pytest.fixture(params=["narrow", "wide", "some wide"])
def widths(request, monkeypatch):
    """Lowers the thresholds, so that domains small enough for brute force count as wide."""
    monkeypatch.setattr(all_different, "_FEWEST_COUNTED", 2)
    monkeypatch.setattr(cardinality, "_FEWEST_MATCHED", 1)
    monkeypatch.setattr(cardinality, "_FEWEST_TOTALLED", 2)
    if request.param != "narrow":
        widest = 0 if request.param == "wide" else 3
        for module in (program, cardinality, element, lexicographic):
            monkeypatch.setattr(module, "WIDEST_ENCODED", widest)
        for module in (counting, cardinality):
            monkeypatch.setattr(module, "WIDEST_FOR_HOLES", widest)


def reified(rng, variables):
    chosen = rng.choices(range(len(variables)), k=rng.randint(1, 3))
    coefficients = [rng.choice((1, 1, -1, -1, 2)) for _ in chosen]
    row = Linear(chosen, coefficients, rng.choice([*COMPARISONS, "="]), rng.randint(-1, 2))
    return Reified(rng.randrange(len(variables)), row)


def reified_pair(rng, variables):
    pair, signs = rng.sample(range(len(variables)), 2), rng.choices((1, -1), k=2)
    row = Linear(pair, signs, rng.choice(("=", "<>")), rng.randint(-2, 2))
    return Reified(rng.randrange(len(variables)), row)


def random_model(rng, makers):
    variables = small_variables(rng, rng.randint(2, 6))
    constraints = [maker(rng, variables) for maker in makers]
    weights = [rng.randint(-3, 3) for _ in variables]
    objective = Objective(range(len(variables)), weights) if rng.random() < 0.3 else None
    return Model(variables, constraints, objective)


@pytest.mark.parametrize("maker", [*MAKERS, reified_pair])
def test_alone(maker, widths):
    checked = 0
    for seed in seeds(60):
        rng = random.Random(seed)
        model = random_model(rng, [maker])
        assert_matches_brute_force(model)
        checked += assert_explanations_hold(model._replace(objective=None), rng, dives=4)
    assert checked or len(seeds(60)) < 60


def test_mixed(widths):
    for seed in seeds(250):
        rng = random.Random(seed)
        model = random_model(
            rng, rng.choices([*MAKERS, MAKERS[0], reified, reified_pair], k=rng.randint(2, 3))
        )
        assert_matches_brute_force(model)
        assert_explanations_hold(model._replace(objective=None), rng, dives=4)


def test_a_walk_from_a_known_solution_meets_every_solution_once():
    checked = 0
    for seed in seeds(150):
        rng = random.Random(seed)
        model = random_model(rng, [rng.choice((*MAKERS, cumulative))])._replace(objective=None)
        if expected := brute_force(model):
            walk, found = NearWalk(state_of(model), rng.choice(expected)), []
            while not walk.is_exhausted:
                found += walk.advance(500, 7)
            assert sorted(found) == expected, model
            checked += 1
    assert checked or len(seeds(150)) < 150


def tight_packing(rng):
    bins, capacity = rng.randint(2, 3), rng.choice((7, 12, 150, 400, 5000))
    sizes = [
        rng.randint(capacity // 5, capacity * 3 // 4) for _ in range(2 * bins + rng.randint(0, 1))
    ]
    variables = [Variable("item", 1, bins)] * len(sizes)
    variables += [Variable("load", 0, capacity - rng.choice((0, 0, 1, 2))) for _ in range(bins)]
    pack = Pack(range(len(sizes)), sizes, range(len(sizes), len(variables)))
    return Model(variables, [pack])


def packings(model):
    """Brute force over the items alone, since they decide the loads."""
    (pack,) = model.constraints
    bins = range(1, len(pack.loads) + 1)
    for places in itertools.product(bins, repeat=len(pack.items)):
        held = list(zip(pack.sizes, places, strict=True))
        values = (*places, *(sum(size for size, at in held if at == number) for number in bins))
        if not violations(model, values):
            yield values


def assert_reasons_hold(model, rng, dives):
    """For models whose solutions are known to be right, but whose domains defy brute force."""
    control = Control(Settings(preprocess=False), Monitor())
    try:
        builder = Builder(Lowering(model, control).lower(0, keeps_solutions=True)[0], control)
    except Infeasible:
        return 0
    engine = builder.engine()
    solutions = program_solutions(builder.engine())
    return check_dives(engine, engine.propagate, solutions, rng, dives, model)


def test_tight_packings():
    for seed in seeds(120):
        rng = random.Random(seed)
        model = tight_packing(rng)
        assert_lists(model, list(packings(model)), disabled=frozenset({"backtracking"}))
        assert_reasons_hold(model, rng, dives=8)


@pytest.mark.parametrize("capacity", range(2, 16))
def test_rescaled_sizes_still_fit(capacity):
    """Superadditive and rising, so whatever fitted a bin of any size fits its rescaled size."""
    cuts = [Rescaling(capacity, cut, 0) for cut in range(capacity // 2 + 1)]
    for rescale in cuts + [Rescaling(capacity, 0, parts) for parts in range(1, 11)]:
        assert rescale(0) == 0 < rescale(capacity)
        for first in range(capacity + 1):
            for second in range(capacity + 1 - first):
                assert 0 <= rescale(first) <= rescale(first + second) - rescale(second), rescale


def crowded_group(rng):
    """About as many variables as values, with holes, so that sets of values fill up."""
    size = rng.randint(4, 6)
    variables = [
        Variable("x", least, least + rng.randint(1, 4)) for least in rng.choices(range(3), k=size)
    ]
    holes = [Linear([x], [1], "<>", rng.randint(1, 4)) for x in rng.choices(range(size), k=3)]
    if rng.random() < 0.5:
        leasts = rng.choices((0, 0, 1, 1, 2), k=5)
        counts = [(value, least, least + rng.randint(0, 1)) for value, least in enumerate(leasts)]
        return Model(variables, [Cardinality(range(size), counts, rng.choice((None, 1))), *holes])
    group = AllDifferent([Operand(x, rng.choice((0, 0, 0, 1))) for x in range(size)])
    total = Linear(range(size), [1] * size, "<=", sum(each.upper for each in variables) - 1)
    return Model(variables, [group, total, *holes])


def test_crowded_groups(widths):
    for seed in seeds(60):
        rng = random.Random(seed)
        assert_explanations_hold(crowded_group(rng), rng, dives=10)


def test_tables_of_several_words(widths):
    for seed in seeds(12):
        rng = random.Random(seed)
        every = list(itertools.product(range(-2, 3), repeat=4))
        tables = [
            Extensional(rng.sample(range(5), 4), frozenset(rng.sample(every, rng.randint(62, 190))))
            for _ in range(3)
        ]
        assert assert_explanations_hold(Model([Variable("x", -2, 2)] * 5, tables), rng, dives=10)


@pytest.mark.parametrize("maker", MAKERS)
def test_rows_for_the_lp_admit_every_solution(maker):
    for seed in seeds(150):
        rng = random.Random(seed)
        model = random_model(rng, [maker])
        model = model._replace(
            objective=Objective(range(len(model.variables)), [1] * len(model.variables))
        )
        control = Control(Settings(preprocess=False), Monitor())
        try:
            lowered, _ = Lowering(model, control).lower(0, keeps_solutions=True)
        except Infeasible:
            continue
        for values in program_solutions(Builder(lowered, control).engine())[::5]:
            for row in lowered.relaxation_rows:
                total = sum(weight * values[variable] for variable, weight in row.terms.items())
                assert row.low <= total <= row.high, model


@pytest.mark.parametrize("maker", [calendar, changeovers, cumulative])
def test_resource_whose_tasks_are_surely_present_or_absent(maker):
    for seed in seeds(150):
        rng = random.Random(seed)
        times = [Variable(name, 0, 3) for name in "xyz"]
        flags = [Variable("never", 0, 0), Variable("always", 1, 1), Variable("maybe", 0, 1)]
        part = maker(rng, times)
        tasks = [it._replace(presence=rng.choice((3, 3, 4, 5, None))) for it in part.tasks]
        machine = [Cumulative(tasks, Operand(None, 1))] if rng.random() < 0.7 else []
        assert_matches_brute_force(Model([*times, *flags], [*machine, part._replace(tasks=tasks)]))


def test_cumulative_whose_capacity_is_also_part_of_a_task():
    for first, second, demand, upper in itertools.product(range(3), range(3), (0, None), (1, 2, 3)):
        load = Operand(demand, 1)
        tasks = [
            Task(Operand(0), Operand(None, 2), None, load),
            Task(Operand(0, first), Operand(None, 1 + second), None),
        ]
        assert_matches_brute_force(
            Model([Variable("x", 0, upper)], [Cumulative(tasks, Operand(0))])
        )
