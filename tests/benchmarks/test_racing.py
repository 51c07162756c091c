"""Each solver, run as the benchmark runs it, on models small enough for brute force."""

import itertools
import json
from fractions import Fraction
from random import Random

import pytest
from click.testing import CliRunner

from benchmarks.__main__ import main
from benchmarks.folders import Instance
from benchmarks.generators.sets import SETS
from benchmarks.linear_model import Problem, Row, total
from benchmarks.racing import Method, run_race
from benchmarks.reading import read_problem
from benchmarks.solvers import Clp, peers
from benchmarks.writing import decimal_text, write_problem


def rows_of_every_kind():
    problem = Problem()
    x, y, z = problem.variables(3, -2, 3)
    problem.add([(x, Fraction(1, 2)), (y, Fraction(3, 2))], "LT", 4)
    problem.add([(x, 1), (z, -2)], "GT", -3)
    problem.add([(x, 2), (y, -1)], "NE", 5)
    problem.add([(x, 1), (y, 1), (z, 1)], "EQ", 4)
    problem.add_difference(x, z, "GE", -1)
    problem.add_difference(y, z, "LE", 2)
    problem.optimise("MAX", [(x, Fraction(5, 2)), (y, 1)])
    return problem


def globals_of_every_kind():
    problem = Problem()
    a, b, c, d, e = problem.variables(5, 1, 3)
    first, second = problem.variables(2, 0, 3)
    problem.post("alldiff", [a, b], 0)
    problem.post("alldiff", [c, d], 1)
    problem.post("element", a, [3, 1, 1], c)
    problem.post("element_of_variables", e, [a, b, c], d)
    problem.post("gcc", [a, b, c, d], [(1, 1, 2)])
    problem.post("lexico", [c, a], [d, e])
    problem.post("pack", [a, b], [1, 2], [first, second])
    problem.post("reify", problem.variable(), Row([(d, 1), (e, 1)], "GE", 4))
    problem.post("table", [d, e], [(1, 1), (1, 2), (1, 3), (2, 1), (3, 3)])
    return problem


def brute_force(problem):
    domains = map(range, problem.lower, [upper + 1 for upper in problem.upper])
    return [values for values in itertools.product(*domains) if not problem.fault(values)]


@pytest.mark.parametrize("name", ["clp", "cpsat", "highs", "scip", "gecode"])
def test_solver_agrees_with_brute_force(name, tmp_path, monkeypatch, pytestconfig):
    monkeypatch.setenv("PYTHONPATH", str(pytestconfig.rootpath))
    solver = {"clp": Clp(), **peers()}[name]
    if not solver.version():
        pytest.skip(f"{name} is not installed")
    rows, mixed = rows_of_every_kind(), globals_of_every_kind()
    best = decimal_text(max(total(rows.objective, values) for values in brute_force(rows)))
    count = len(brute_force(mixed))
    assert count > 1
    instances = [
        Instance("rows", write_problem(rows, tmp_path, "rows"), "solve", ""),
        Instance("mixed", write_problem(mixed, tmp_path, "mixed"), "all", ""),
    ]
    results = run_race(instances, [solver], Method(60)).results
    listing = ("unsupported", "") if name in ("highs", "scip") else ("finished", str(count))
    assert [(result.state, result.value) for result in results] == [("finished", best), listing]


@pytest.mark.parametrize("set_name", ["families", "mip", "statements"])
def test_generated_models_are_seeded_and_survive_a_round_trip(set_name, tmp_path):
    for name, make, _ in SETS[set_name][::3]:
        problem = make(Random(1))
        assert vars(make(Random(1))) == vars(problem), name
        again = read_problem(str(write_problem(problem, tmp_path, name)))
        assert (again.lower, again.upper) == (problem.lower, problem.upper), name
        assert dict(again.objective) == dict(problem.objective), name
        assert [(dict(terms), *rest) for terms, *rest in again.rows] == [
            (dict(terms), *rest) for terms, *rest in problem.rows
        ], name


def test_a_wrong_answer_in_the_index_is_reported_and_saved(tmp_path):
    if not peers()["highs"].version():
        pytest.skip("HiGHS is not installed")
    write_problem(rows_of_every_kind(), tmp_path, "rows")
    (tmp_path / "INDEX.tsv").write_text("name\ttask\tanswer\nrows\tsolve\t99\n")
    saved = tmp_path / "race.json"
    race = CliRunner().invoke(main, ["race", str(tmp_path), "--solvers=highs", f"--save={saved}"])
    assert "highs on rows: wrong; the known answer is 99" in race.stdout
    assert json.loads(saved.read_text())["results"][0]["state"] == "wrong"
    # Under click 8.1, the race's progress on standard error comes first.
    table = race.stdout[race.stdout.index("Whole-process") :]
    assert CliRunner().invoke(main, ["report", str(saved)]).stdout == table


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["race", "nowhere"], "neither a folder"),
        (["race", "--models", "nothing*"], "No model in families matches"),
        (["race", "--solvers", "magic"], "No solver is called magic"),
        (["race", "--save", "nowhere/race.json"], "there is no folder"),
    ],
)
def test_mistakes_are_explained_before_anything_runs(arguments, message):
    result = CliRunner().invoke(main, arguments)
    assert result.exit_code == 2
    assert message in result.output
