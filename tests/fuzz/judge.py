"""Runs a case, and holds all that the solver says against the solutions that are known."""

import random
import time

from pytest import MonkeyPatch

from clp_cli.base.errors import DataError, SemanticError
from clp_cli.model.check import first_violation
from clp_cli.model.planning.search_options import SearchOptions
from clp_cli.solver.interface import Settings, Verdict
from clp_cli.solver.run import solve
from tests.fuzz.project_cases import ProjectCase
from tests.fuzz.settings import WORK_LIMIT
from tests.oracles.schedules import MEASURES, as_written, is_valid
from tests.solver.conftest import shrink_slices
from tests.solver.harness import Recorder
from tests.solver.lockstep import Lockstep
from tests.solver.scheduling.projects import ENGINE_ONLY, solve_project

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
        return _judge_project(case) if isinstance(case, ProjectCase) else _judge_model(case)


def _judge_model(case):
    model, known = case.build()
    require(first_violation(model, known) is None, "the fuzzer's own solutions are wrong")
    settings = [Settings(**case.settings, start=case.given(model, known))]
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
    objective = model.objective
    value, sign = objective and objective.value, -1 if objective and objective.maximize else 1
    for each, outcome, heard in runs:
        near = {values for values in known if max(map(abs, values), default=0) <= LEAST_LIMIT}
        _check(each, outcome, heard, heard.found, near if heard.warnings else known, value, sign)
    return _ending(*runs[0][1:])


def _judge_project(case):
    project, known = case.build()
    require(all(is_valid(project, it) for it in known), "the fuzzer's own schedules are wrong")
    criterion = case.options.criterion
    asked = [(case.options, case.settings, *case.given(project, known))]
    if case.horizon is None or case.core.finish is None:
        plain = {"disabled": ENGINE_ONLY, "seed": 1, "work_limit": WORK_LIMIT // 4}
        asked.append((SearchOptions(criterion), plain, None, ()))
    runs = []
    for options, settings, given, omitted in asked:
        outcome, found, heard = solve_project(
            project, options, given=given, omitted=omitted, recorder=Timed(), **settings
        )
        require(heard.lateness() < GRACE, "the deadline is overrun")
        runs.append(
            (Settings(**settings), outcome, heard, [as_written(project, it) for it in found])
        )
        known = [*known, *found]
    measure = MEASURES.get(criterion)
    values = {as_written(project, it): measure and measure(project, it) for it in known}
    for settings, outcome, heard, found in runs:
        _check(settings, outcome, heard, found, set(values), measure and values.get, 1)
        if measure and values:
            least = min(values.values())
            require(all(bound <= least for bound in heard.bounds), "a bound in the log is wrong")
    return _ending(*runs[0][1:3])


def _ending(outcome, heard):
    if outcome.verdict is Verdict.STOPPED:
        return "stopped"
    return "decided with a warning" if heard.warnings else "decided"


def _check(settings, outcome, heard, found, known, value, sign):
    """`value` gives a solution's objective, if there is one. `sign` is -1 if that is maximised."""
    verdict = outcome.verdict
    require(len(set(found)) == len(found), "a solution is repeated")
    if verdict is Verdict.INFEASIBLE:
        require(not known and not found, "INFEASIBLE is wrong")
    elif verdict in (Verdict.OPTIMAL, Verdict.ENOUGH):
        require(len(found) == settings.max_solutions, "the number of solutions is wrong")
    if value:
        values = set(map(value, found))
        require(values == set(heard.improvements[-1:]), "the best solution is lost")
        least = min((sign * value(solution) for solution in known), default=None)
        if least is not None and outcome.best_bound is not None:
            require(sign * outcome.best_bound <= least, "BEST_BOUND is wrong")
        if least is not None and verdict in (Verdict.OPTIMAL, Verdict.EXHAUSTED):
            excess = sign * heard.improvements[-1] - least
            require(excess <= settings.tolerance, "OPTIMAL is wrong")
            is_told = any("tolerance" in note for note in heard.notes)
            require(excess <= 0 or is_told, "a tolerance goes unmentioned")
        known = {solution for solution in known if value(solution) in values}
    if verdict is Verdict.EXHAUSTED:
        require(found and known <= set(found), "ALL_SOLUTIONS is wrong")
