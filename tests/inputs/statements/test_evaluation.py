"""EVALVARSEL and DECRMAXTIME."""

import re

import pytest

from clp_cli.base.deadline import Deadline
from clp_cli.model import Model
from clp_cli.options import Options
from clp_cli.procedure.answers.evaluation import Evaluated
from clp_cli.procedure.problem import Problem
from clp_cli.report.log import Log
from clp_cli.report.status import Result
from clp_cli.solver.interface import VARIABLE_SELECTIONS, Monitor, Outcome, Settings, Verdict
from tests.inputs.statements.running import SAMPLES, clp

ATTEMPT = r"VARSELTYPE=(\w+) EVAL_TIME=\d+\.\d\d SOLUTION=(\w+) MAX_VARSEL=(\d+)"


def test_each_strategy_writes_the_solution_that_it_finds_alone():
    run = clp(SAMPLES / "queens.sas", "--evalvarsel")
    line = run.output.splitlines()[-2]
    assert re.fullmatch(rf"_ORCLPEVS_( {ATTEMPT})+", line)
    attempts = re.findall(ATTEMPT, line)
    assert [name.lower() for name, _, _ in attempts] == list(VARIABLE_SELECTIONS)
    for name, number, depth in attempts:
        alone = clp(SAMPLES / "queens.sas", "--varselect", name)
        assert [run.solutions[int(number) - 1]] == alone.solutions
        assert int(depth) > 0
    assert (run.code, run.terms["SOLUTION_STATUS"]) == (0, "EVALUATION_COMPLETE")


def test_an_infeasible_model_is_infeasible_for_every_strategy():
    run = clp("-e", "var (a b c)=[1,2]; alldiff ();", "--evalvarsel=fifo,maxc")
    assert [solution for _, solution, _ in re.findall(ATTEMPT, run.output)] == ["INFEASIBLE"] * 2
    assert run.code == 3


class Scripted(Problem):
    """Each strategy needs so many seconds, on a clock that only it advances."""

    def __init__(self, needs):
        super().__init__(Model((), ()), ())
        self.needs = needs
        self.now = 0

    def solve(self, settings, monitor):
        for _ in range(self.needs[settings.variable_selection]):
            if monitor.should_stop():
                return Outcome(Verdict.STOPPED)
            self.now += 1
        monitor.solutions([()])
        return Outcome(Verdict.ENOUGH)


@pytest.mark.parametrize(
    ("options", "total", "expected"),
    [
        ({"maxtime": 10}, None, [(10, "NOT_FOUND"), (4, "1"), (8, "2")]),
        (
            {"maxtime": 10, "decrmaxtime": True},
            None,
            [(10, "NOT_FOUND"), (4, "1"), (4, "NOT_FOUND")],
        ),
        ({"maxtime": 15}, 15, [(5, "NOT_FOUND"), (4, "1"), (6, "NOT_FOUND")]),
    ],
)
def test_time_limits(options, total, expected, monkeypatch):
    problem = Scripted({"fifo": 99, "minr": 4, "maxc": 8})
    monkeypatch.setattr("clp_cli.base.deadline.time.monotonic", lambda: problem.now)
    options = Options(evalvarsel=tuple(problem.needs), **options)
    evaluation = Evaluated(problem, options, Deadline(total), Log())
    evaluation.solve(Settings(), Monitor())
    ((_, text),) = evaluation.conclude(Result()).macro_variables
    found = re.findall(r"EVAL_TIME=(\d+)\.00 SOLUTION=(\w+)", text)
    assert [(int(seconds), solution) for seconds, solution in found] == expected
