"""What any kind of constraint gets: a lowering through its decomposition, text, and a switch."""

import json
from pathlib import Path
from random import Random

import pytest

from clp_cli.engine.arithmetic import Random as EngineRandom
from clp_cli.inputs.statements import keywords, parser
from clp_cli.model import (
    AllDifferent,
    Cumulative,
    Linear,
    Model,
    Objective,
    Operand,
    Reified,
    Switched,
    Task,
    Variable,
)
from clp_cli.model.check import violations
from clp_cli.model.notation import Notation
from clp_cli.solver.interface import Verdict
from clp_cli.solver.search.local_model import LocalModel
from tests.inputs.statements.running import clp
from tests.model.maximum import Maximum, maximum
from tests.oracles.random_globals import MAKERS, calendar, changeovers, cumulative, small_variables
from tests.procedure.answers.models import random_row
from tests.solver.harness import (
    assert_explanations_hold,
    assert_matches_brute_force,
    brute_force,
    run,
    seeds,
)


def row(rng, variables):
    return random_row(rng, len(variables))


def reified(rng, variables):
    return Reified(rng.randrange(len(variables)), row(rng, variables))


def largest(rng, variables):
    result, *others = rng.choices(range(len(variables)), k=rng.randint(2, 4))
    return Maximum(result, others)


def switched(rng, variables):
    inner = rng.choice(KINDS[:-1])(rng, variables)
    return Switched(rng.randrange(len(variables)), inner, rng.randint(0, 1))


KINDS = [*MAKERS, row, reified, cumulative, calendar, changeovers, largest, switched]


@pytest.mark.parametrize("make", KINDS)
def test_a_switched_constraint_keeps_just_its_solutions(make):
    checked, states = 0, set()
    for seed in seeds(40):
        rng = Random(seed)
        variables = [
            *small_variables(rng, 3),
            Variable("on", -(seed % 5 == 0), 1 + (seed % 7 == 0)),
        ]
        part, when = make(rng, variables[: rng.choice((3, 3, 4))]), rng.randint(0, 1)
        model = Model(variables, [Switched(3, part, when)])
        expected = [
            values
            for values in brute_force(Model(variables, []))
            if values[3] == 1 - when or (values[3] == when and part.holds(values))
        ]
        assert brute_force(model) == expected
        states.update(values[3] == when for values in expected)
        assert_matches_brute_force(model)
        costs = [rng.randint(-2, 2) for _ in variables]
        assert_matches_brute_force(model._replace(objective=Objective(range(4), costs)))
        checked += assert_explanations_hold(model, rng, dives=2)
    assert checked and (states == {True, False} or len(seeds(40)) < 40)


@pytest.mark.parametrize("make", KINDS)
def test_renumbering_keeps_the_meaning_and_each_violation_has_words(make):
    for seed in seeds(30):
        rng = Random(seed)
        variables = small_variables(rng, 3)
        part, notation = make(rng, variables), Notation(variables)
        turned = part.renumbered({0: 2, 1: 1, 2: 0})
        assert turned.text(Notation(variables[::-1])) == part.text(notation)
        for values in brute_force(Model(variables, [])):
            assert turned.holds(values[::-1]) == part.holds(values)
            if not part.holds(values):
                broken = list(part.broken_parts(values))
                assert broken and all(it.violation(values, notation) for it in broken)


def test_a_switch_says_what_it_is_and_how_it_is_broken():
    notation = Notation([Variable(name) for name in ("x", "y", "idle")])
    part = Switched(2, AllDifferent([Operand(0), Operand(1)]), 0)
    assert part.text(notation) == "if idle = 0: (alldiff (x, y))"
    assert part.violation([4, 4, 0], notation) == "idle is 0, and x = y = 4"
    assert part.violation([4, 5, 2], notation) == "idle is 2, outside 0 to 1"


def test_switched_tasks_with_no_upper_bound_get_an_unconditional_optimum():
    tasks = [Task(Operand(start), Operand(None, 3), None) for start in (0, 1)]
    variables = [Variable("a"), Variable("b"), Variable("on", None)]
    objective = Objective([0, 1, 2], [1, 1, -5])
    outcome, recorder = run(Model(variables, [Switched(2, Cumulative(tasks))], objective))
    assert (outcome.verdict, recorder.improvements[-1]) == (Verdict.OPTIMAL, -2)
    assert not recorder.warnings


def test_a_new_kind_is_solved_and_listed_through_its_decomposition():
    for seed in seeds(40):
        rng = Random(seed)
        variables = small_variables(rng, 4)
        assert_matches_brute_force(Model(variables, [largest(rng, variables), row(rng, variables)]))


def test_a_new_kind_needs_only_its_parser_entry_to_reach_every_answer(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(keywords.KEYWORDS, "MAXIMUM", "MAXIMUM")
    monkeypatch.setitem(parser._GLOBAL_CONSTRAINTS, "MAXIMUM", maximum)
    model = ["-e", "var (top a b)=[0,2]; maximum (top a b);"]
    listing = json.loads(clp(*model, "--findallsolns", "--format", "json").output)["solutions"]
    found = sorted((it["a"], it["b"], it["top"]) for it in listing)
    assert found == [(a, b, max(a, b)) for a in range(3) for b in range(3)]
    Path("plan.csv").write_text("top,a,b\n1,2,0\n")
    log = clp(*model, "--verify", "plan.csv").log
    assert "maximum (top a b)\n    top is 1, a is 2, b is 0\n" in log
    log = clp(*model, "--lincon", "a > top, b >= 1", "--explain").log
    assert "Conflict of 2 constraints; without any one" in log and "maximum (top a b)" in log


def test_local_search_decomposes_a_new_kind_and_leaves_out_what_it_cannot_hold():
    variables = [*[Variable("x", 0, 5)] * 4, Variable("wide", 0, 10**6)]
    machine = Cumulative([Task(Operand(start), Operand(None, 1), None) for start in (0, 4)])
    sparse = AllDifferent([Operand(1), Operand(4)])
    held = [Maximum(0, [1, 2, 3]), Linear([0, 1, 2, 3], [1, 1, 1, 1], "=", 17)]
    local = LocalModel(Model(variables, [sparse, machine, *held]), lambda steps: None)
    list(local.translate())
    assert local.left_out == [sparse, machine]
    network, search = local.start(EngineRandom(0))
    assert search.run(1_000_000)
    assert not violations(Model(variables, held), list(network.values)[:5])
