import json
import subprocess
import sys
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path
from random import Random

import pytest

from clp_cli.model import Linear, Model, Objective, Origin, Variable
from clp_cli.procedure.answers.export import export
from clp_cli.procedure.answers.export.names import Names
from clp_cli.procedure.context import Context
from clp_cli.solver.interface import Monitor, Settings
from clp_cli.solver.run import solve
from tests.inputs.statements.reading import brute_force
from tests.inputs.statements.running import clp
from tests.procedure.answers.models import random_row

needs_highs = pytest.mark.skipif(not find_spec("highspy"), reason="highspy is not installed")

# In a process of its own, because OR-Tools bundles another copy of HiGHS.
HIGHS = """
import json, sys, highspy
for path in sys.argv[1:]:
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    assert highs.readModel(path) == highspy.HighsStatus.kOk, path
    highs.run()
    status = highs.modelStatusToString(highs.getModelStatus())
    optimum = highs.getObjectiveValue() if status == "Optimal" else status
    print(json.dumps([optimum, highs.getLp().col_names_, highs.getLp().row_names_]))
"""


def highs(*paths):
    done = subprocess.run([sys.executable, "-c", HIGHS, *paths], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines() if line.startswith("[")]


def random_model(generator):
    """The model, and the same one with some of its bounds restated as rows."""
    numbers = (-3, -1, 0, 1, 1, 2, Fraction(1, 3), Fraction(-7, 10))
    lowers = [generator.randint(-3, 1) for _ in range(4)]
    widths = generator.choices((-1, 0, 1, 3, 5), (1, 9, 20, 30, 30), k=4)
    variables = [Variable(f"x{i}", lowers[i], lowers[i] + widths[i]) for i in range(4)]
    rows = [random_row(generator, 4, coefficients=numbers) for _ in range(generator.randint(0, 4))]
    objective = Objective(
        range(4),
        generator.choices(numbers, k=4),
        maximize=generator.random() < 0.5,
        constant=generator.choice(numbers),
        upper=generator.choice((None, None, 2)),
    )
    free = variables[0]
    restated = [Linear([0], [2], ">=", 2 * free.lower), Linear([0], [-1], ">=", -free.upper)]
    loose = [Variable("x0", None, None), *variables[1:]]
    return Model(variables, rows, objective), Model(loose, rows + restated, objective)


class Best(Monitor):
    values = None

    def solutions(self, batch):
        self.values = next(iter(batch), None)


@needs_highs
@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_highs_reaches_our_optimum(suffix):
    generator = Random(suffix)
    models = [random_model(generator) for _ in range(150)]
    paths = [f"{number}.{suffix}" for number in range(len(models))]
    for (_, loose), path in zip(models, paths, strict=True):
        export(loose, path, Context.silent())
    for (model, loose), path, (theirs, *_) in zip(models, paths, highs(*paths), strict=True):
        values = [model.objective.value(solution) for solution in brute_force(model)]
        best = Best()
        solve(loose, Settings(), best)
        if values:
            optimum = max(values) if model.objective.maximize else min(values)
            assert model.objective.value(best.values) == optimum
            assert theirs == pytest.approx(float(optimum), abs=1e-5), Path(path).read_text()
        else:
            assert best.values is None
            assert "nfeasible" in theirs, Path(path).read_text()


AWKWARD = """inflow nancy free END st 2nd e1 E a-b a+b a_b a:b $a *a x' größe
    RHS name max Bounds bin MARKER"""


@needs_highs
@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_awkward_names_do_not_change_the_model(suffix):
    names = [*AWKWARD.split(), "unit cost", "line\nbreak", "x" * 400, "row1", "objective"]
    variables = [Variable(name, 0, 999) for name in names]
    rows = [Linear([i], [1], "<=", i + 1, Origin(name=name)) for i, name in enumerate(names)]
    objective = Objective(range(len(names)), [1] * len(names), maximize=True)
    export(
        Model(variables, [*rows, *rows, rows[0]._replace(origin=Origin())], objective),
        f"m.{suffix}",
        Context.silent(),
    )
    ((optimum, columns, row_names),) = highs(f"m.{suffix}")
    assert optimum == sum(range(len(names) + 1))
    assert (len(set(columns)), len(set(row_names))) == (len(names), 2 * len(names) + 1)
    assert columns[names.index("a_b")] == row_names[names.index("a_b")] == "a_b"


@pytest.mark.parametrize(
    ("suffix", "changed", "kept"),
    [
        ("lp", "e E e1 E8cats eels e.1 inf free st Bounds end scenario cones", "east e_1 stock"),
        ("mps", "- + RHS bounds", "e1 free a-b"),
    ],
)
def test_a_name_that_some_reader_misreads_gets_an_underscore(suffix, changed, kept):
    names = Names(lambda: None, for_lp=suffix == "lp")
    assert names.users("row", changed.split()) == [f"_{name}" for name in changed.split()]
    assert names.users("row", kept.split()) == kept.split()


@pytest.mark.parametrize(("suffix", "longest"), [("lp", 100), ("mps", 159)])
def test_long_names_are_cut_and_stay_distinct(suffix, longest):
    wanted = [f"{start}{'x' * 200}{end}" for start in "1y" for end in range(12)]
    given = Names(lambda: None, for_lp=suffix == "lp").users("variable", wanted)
    assert (len(set(given)), set(map(len, given))) == (24, {longest})


def test_an_lp_file_has_no_exponent_no_bare_constant_and_at_least_one_row():
    clp("-e", "var e1=[0,9]; maximize 3*e1 + 7", "--export", "m.lp", "--nosolve")
    assert Path("m.lp").read_text().splitlines()[1:7] == [
        " objective: + 3 _e1 + 7 objective_constant",
        "Subject To",
        " 0 _e1 >= 0",
        "Bounds",
        " 0 <= _e1 <= 9",
        " 1 <= objective_constant <= 1",
    ]


@needs_highs
def test_names_and_sense_are_kept():
    assert clp("plan.csv", "--export", "plan.mps").terms["OBJECTIVE"] == "193"
    only = clp("plan.csv", "--export", "plan.LP", "--nosolve")
    assert (only.code, only.solutions, list(only.terms)) == (0, [], ["STATUS", "SOLUTION_TIME"])
    Path("plan.LP").rename("second.lp")
    expected = [193, ["chairs", "desks", "shelves"], ["budget", "paint", "orders"]]
    assert highs("plan.mps", "second.lp") == [expected, expected]


@pytest.mark.parametrize(
    ("statements", "path", "words"),
    [
        ("var a b;\nalldiff (a b)", "m.lp", "not ALLDIFF at -e, line 2"),
        ("var a b; reify a: (b = 1)", "m.lp", "not REIFY at -e, line 1"),
        ("var a=[0,9] b; lincon apart: a <> b", "m.mps", "apart (-e, line 1) cannot be exported"),
        ("var a b; lincon fine: 1.4142135623730951*a < b", "m.mps", "fine (-e, line 1) cannot be"),
        ("var a=[0,1e17]", "m.lp", "domain of a cannot be exported"),
        ("activity a=(1); requires a=(oven); resource oven", "m.lp", "CUMULATIVE at oven"),
    ],
)
def test_what_cannot_be_expressed_is_refused_by_name(statements, path, words):
    run = clp("-e", statements, "--export", path)
    assert run.code == 1
    assert words in run.log
    assert not Path(path).exists()


def test_an_unknown_format_is_a_wrong_use_of_the_command():
    run = clp("plan.csv", "--export", "plan.txt")
    assert (run.code, "must end in .mps or .lp" in run.log) == (2, True)


def test_a_wide_disequality_comes_with_a_warning():
    run = clp("-e", "var (a b)=[0,1e7]; lincon a <> b", "--export", "m.lp", "--nosolve")
    assert "WARNING: The disequality at -e, line 1 ranges so widely" in run.log
