"""Mixed global constraints against CP-SAT, on models big enough for learning to matter."""

import random

import pytest

from clp_cli.engine import is_compiled
from clp_cli.model import (
    AllDifferent,
    Cardinality,
    Element,
    Extensional,
    Lexicographic,
    Linear,
    Model,
    Objective,
    Operand,
    Pack,
    Reified,
    Variable,
)
from clp_cli.solver.interface import Verdict
from tests.solver.harness import run


def planted_model(rng):
    """Each constraint is built around one assignment, so the model is tight but has solutions."""
    size = rng.randint(6, 9)
    values = [*rng.sample(range(1, size + 1), size), *rng.choices(range(1, size + 1), k=size)]
    decisions = range(len(values))
    variables = [Variable("x", 1, size + rng.choice((0, 0, 0, 2, 3000))) for _ in values]

    def new(value, lower, upper):
        values.append(value)
        variables.append(Variable("y", lower, upper))
        return len(values) - 1

    def element():
        selector = rng.choice(decisions)
        if rng.random() < 0.5:
            entries = [Operand(None, rng.randint(-9, 20)) for _ in range(size)]
        else:
            entries = [Operand(rng.choice(decisions), rng.randint(0, 1)) for _ in range(size)]
        value = entries[values[selector] - 1].value(values)
        alike = [each for each in decisions if values[each] == value]
        return Element(selector, entries, rng.choice([*alike, new(value, -9, 20)]))

    def cardinality():
        chosen = rng.sample(decisions, size)
        taken = [values[each] for each in chosen]
        counts = [
            (value, taken.count(value) - rng.randint(0, 1), taken.count(value) + rng.randint(0, 1))
            for value in rng.sample(range(1, size + 1), 4)
        ]
        return Cardinality(chosen, counts, max(map(taken.count, taken)))

    def lexicographic():
        sides = sorted((rng.sample(decisions, 4) for _ in range(2)), key=read)
        return Lexicographic(*sides, read(sides[0]) != read(sides[1]))

    def pack():
        items = rng.sample(decisions, size + 3)
        held = [(item, rng.randint(3, 12)) for item in items]
        totals = [
            sum(weight for item, weight in held if values[item] == number)
            for number in range(1, size + 1)
        ]
        loads = [new(total, 0, max(totals)) for total in totals]
        return Pack(items, [weight for _, weight in held], loads)

    def table():
        chosen = rng.sample(decisions, 3)
        tuples = {tuple(rng.choices(range(1, size + 1), k=3)) for _ in range(rng.choice((30, 200)))}
        return Extensional(chosen, frozenset({*tuples, read(chosen)}))

    def reified():
        row = Linear(
            rng.sample(decisions, 2), [1, -1], rng.choice(("=", "<>", "<")), rng.randint(-1, 1)
        )
        return Reified(new(int(row.holds(values)), 0, 1), row)

    def read(chosen):
        return tuple(values[each] for each in chosen)

    makers = rng.choices([element, element, cardinality, lexicographic, pack, table, reified], k=9)
    constraints = [AllDifferent([Operand(each) for each in range(size)])]
    constraints += [make() for make in makers]
    priced = rng.sample(range(len(values)), 7)
    return Model(variables, constraints, Objective(priced, [rng.randint(-4, 9) for _ in priced]))


@pytest.mark.skipif(not is_compiled(), reason="too large to run interpreted")
@pytest.mark.parametrize("seed", range(20))
def test_optimum_agrees_with_cpsat(seed):
    cpsat = pytest.importorskip("tests.oracles.cpsat")
    model = planted_model(random.Random(seed))
    best = cpsat.optimum(model)
    for disabled in (frozenset(), frozenset({"backtracking", "branch and bound"})):
        outcome, recorder = run(model, disabled=disabled, work_limit=10**9)
        assert (outcome.verdict, model.objective.value(recorder.found[0])) == (
            Verdict.OPTIMAL,
            best,
        )
