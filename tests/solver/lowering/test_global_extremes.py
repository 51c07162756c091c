"""Global constraints on wide and unbounded domains, with huge numbers, and at size."""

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
    Variable,
)
from clp_cli.solver.interface import Verdict
from tests.solver.harness import run

#: Far less than crossing any of these domains, or trying the permutations, would take.
WORK = 50_000_000
HUGE = 10**30
compiled_only = pytest.mark.skipif(not is_compiled(), reason="too large to run interpreted")


def between(count, lower=0, upper=None):
    return [Variable("x", lower, upper)] * count


def constants(*values):
    return [Operand(None, value) for value in values]


def operands(*variables):
    return [Operand(variable) for variable in variables]


def less(left, right):
    return Linear([left, right], [1, -1], "<", 0)


LISTED = {
    "element of constants": (
        Model(between(2, None), [Element(0, constants(10**12, -7), 1)]),
        [(1, 10**12), (2, -7)],
    ),
    "element of an element": (
        Model(
            [*between(1, 4, 5), *between(4, None)],
            [Element(1, operands(3), 2), Element(4, operands(0), 3)],
        ),
        [(4, 1, 4, 4, 1), (5, 1, 5, 5, 1)],
    ),
    "element with a huge entry": (
        Model(
            between(2, 0, 9),
            [Element(0, [Operand(0, HUGE), Operand(0, 1), *constants(-HUGE, 0)], 1)],
        ),
        [(2, 3), (4, 0)],
    ),
    "element that selects its own result": (
        Model(
            [*between(1, 1, 6), *between(1, 1, 3), *between(1, 0, 9)],
            [Element(0, constants(5, -5, 17, 4, 5, 4), 0), Element(1, constants(7, 7, 12), 2)],
        ),
        [(4, 1, 7), (4, 2, 7), (5, 1, 7), (5, 2, 7)],
    ),
    "table": (
        Model(between(2), [Extensional([0, 1], frozenset({(10**15, 1), (2, 10**11), (-1, 0)}))]),
        [(2, 10**11), (10**15, 1)],
    ),
    "table with a huge entry": (
        Model(between(2, 0, 9), [Extensional([0, 1], frozenset({(HUGE, 1), (2, 3), (4, 5)}))]),
        [(2, 3), (4, 5)],
    ),
    "gcc that lists every value": (
        Model(between(2, None), [Cardinality([0, 1], [(-(10**12), 1, 2), (5, 1, 1)])]),
        [(-(10**12), 5), (5, -(10**12))],
    ),
    "gcc that forbids the others": (
        Model(
            between(2, 0, 10**14),
            [Cardinality([0, 1], [(3, 0, 1), (10**13, 0, HUGE), (HUGE, 0, 1)], 0)],
        ),
        [(3, 10**13), (10**13, 3), (10**13, 10**13)],
    ),
    "pack": (
        Model(between(3, None), [Pack([0], [10**14], [1, 2])]),
        [(1, 10**14, 0), (2, 0, 10**14)],
    ),
    "alldiff with huge offsets": (
        Model(between(3, 0, 1), [AllDifferent([Operand(0, HUGE), Operand(1, HUGE), Operand(2)])]),
        [(0, 1, 0), (0, 1, 1), (1, 0, 0), (1, 0, 1)],
    ),
}


@pytest.mark.parametrize("name", LISTED)
def test_solutions_are_listed_with_no_doubt_about_bounds(name):
    model, expected = LISTED[name]
    outcome, recorder = run(model, max_solutions=None, work_limit=WORK)
    assert (outcome.verdict, sorted(recorder.found)) == (Verdict.EXHAUSTED, expected)
    assert not recorder.warnings


def hidden_pigeons():
    """13 of 26 variables share the 12 lowest even values, which no bound shows."""
    evens = frozenset((2 * value,) for value in range(12))
    tables = [Extensional([variable], evens) for variable in range(13)]
    return Model(between(26, 0, 39), [AllDifferent(operands(*range(26))), *tables])


IMPOSSIBLE = {
    "41 pigeons": Model(between(41, 1, 40), [AllDifferent(operands(*range(41)))]),
    "hidden pigeons": hidden_pigeons(),
    "two pigeons a hole": Model(between(41, 1, 20), [Cardinality(range(41), [], 2)]),
    "orders in a cycle": Model(
        between(6, 0, 10**9),
        [Lexicographic([0, 1, 2], [3, 4, 5], True), Lexicographic([3, 4, 5], [0, 1, 2], False)],
    ),
    "a result below every entry": Model(
        between(4, 0, 10**9), [Element(0, operands(1, 2), 3), less(3, 1), less(3, 2)]
    ),
    "a variable that repeats too often": Model(
        between(2, 0, 10**9), [Cardinality([0, 1, 0], [], 1)]
    ),
    "two items a bin": Model(
        [*between(31, 1, 15), *between(15, 0, 100)],
        [Pack(range(31), [34, 35, 36] * 10 + [37], range(31, 46))],
    ),
}


@pytest.mark.parametrize("name", IMPOSSIBLE)
def test_refuted_without_crossing_domains_or_trying_permutations(name):
    assert run(IMPOSSIBLE[name], work_limit=WORK)[0].verdict is Verdict.INFEASIBLE


@compiled_only
@pytest.mark.parametrize(
    ("constraint", "least_total"),
    [
        (AllDifferent(operands(*range(6))), 15),
        (Cardinality(range(6), [(0, 0, 1), (10**6, 1, 1)], 2), 10**6 + 6),
        (Lexicographic([0, 1, 2], [3, 4, 5], True), 1),
    ],
)
def test_optimum_on_unbounded_variables(constraint, least_total):
    model = Model(between(6), [constraint], Objective(range(6), [1] * 6))
    outcome, recorder = run(model, work_limit=10 * WORK)
    assert (outcome.verdict, sum(recorder.found[0])) == (Verdict.OPTIMAL, least_total)
    assert not recorder.warnings


@compiled_only
def test_many_unbounded_variables_differ():
    model = Model(between(400), [AllDifferent(operands(*range(400)))])
    assert run(model, work_limit=WORK)[0].verdict is Verdict.ENOUGH


@compiled_only
def test_element_of_a_long_list():
    squares = constants(*(place * place % 10007 for place in range(1, 10007)))
    model = Model(between(2), [Element(0, squares, 1), Linear([1], [1], "=", 9)])
    assert run(model, max_solutions=None, work_limit=WORK)[1].found == [(3, 9), (10004, 9)]
