"""Runs a case, and holds all that the solver says against the solutions that are known."""

import random
import time

from pytest import MonkeyPatch

from clp_cli.base.errors import DataError, SemanticError
from clp_cli.model.check import first_violation
from clp_cli.solver.interface import Settings, Verdict
from clp_cli.solver.run import solve
from tests.fuzz.cases import WORK_LIMIT
from tests.solver.conftest import shrink_slices
from tests.solver.harness import Recorder
from tests.solver.lockstep import Lockstep

#: Each solve's deadline, and how long after it the solve may end.
SECONDS = 1.0
GRACE = 0.5
#: No working limit is smaller, so even a verdict with a warning must hold this far.
LEAST_LIMIT = 10**9


class Wrong(Exception):
    pass


class Timed(Recorder):
    def __init__(self):
        super().__init__()
        self._end = time.process_time() + SECONDS

    def should_stop(self):
        return self.lateness() > 0

    def lateness(self):
        return time.process_time() - self._end


def require(holds, what):
    if not holds:
        raise Wrong(what)


def judge(case):
    """Raises `Wrong`, or says how the run ended."""
    with MonkeyPatch.context() as patch:
        if case.short_slices:
            shrink_slices(patch)
        Lockstep(patch, random.Random(0), mortality=0.01)
        return _judge(case)


def _judge(case):
    model, known = case.build()
    require(first_violation(model, known) is None, "the fuzzer's own solutions are wrong")
    settings = [Settings(**case.settings)]
    if case.dropped:
        settings.append(Settings(preprocess=False, seed=1, work_limit=WORK_LIMIT // 4))
    runs = []
    for each in settings:
        heard = Timed()
        try:
            runs.append((each, solve(model, each, heard), heard))
        except SemanticError:
            require(case.dropped, "a bounded objective is called unbounded")
            return "unbounded"
        except DataError:
            return "out of range"
        finally:
            require(heard.lateness() < GRACE, "the deadline is overrun")
        require(first_violation(model, heard.found) is None, "a solution breaks the model")
    known = {*known, *(values for _, _, heard in runs for values in heard.found)}
    for each, outcome, heard in runs:
        near = {values for values in known if max(map(abs, values), default=0) <= LEAST_LIMIT}
        _check(model, each, outcome, heard, near if heard.warnings else known)
    _, outcome, heard = runs[0]
    if outcome.verdict is Verdict.STOPPED:
        return "stopped"
    return "decided with a warning" if heard.warnings else "decided"


def _check(model, settings, outcome, heard, known):
    verdict, found, objective = outcome.verdict, heard.found, model.objective
    require(len(set(found)) == len(found), "a solution is repeated")
    if verdict is Verdict.INFEASIBLE:
        require(not known and not found, "INFEASIBLE is wrong")
    elif verdict in (Verdict.OPTIMAL, Verdict.ENOUGH):
        require(len(found) == settings.max_solutions, "the number of solutions is wrong")
    if objective:
        sign = -1 if objective.maximize else 1
        values = {objective.value(solution) for solution in found}
        require(values == set(heard.improvements[-1:]), "the best solution is lost")
        least = min((sign * objective.value(solution) for solution in known), default=None)
        if least is not None and outcome.best_bound is not None:
            require(sign * outcome.best_bound <= least, "BEST_BOUND is wrong")
        if least is not None and verdict in (Verdict.OPTIMAL, Verdict.EXHAUSTED):
            excess = sign * heard.improvements[-1] - least
            require(excess <= settings.tolerance, "OPTIMAL is wrong")
            is_told = any("tolerance" in note for note in heard.notes)
            require(excess <= 0 or is_told, "a tolerance goes unmentioned")
        known = {solution for solution in known if objective.value(solution) in values}
    if verdict is Verdict.EXHAUSTED:
        require(found and known <= set(found), "ALL_SOLUTIONS is wrong")
