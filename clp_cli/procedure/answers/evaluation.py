"""EVALVARSEL: one attempt with each variable selection strategy, reported in `_ORCLPEVS_`."""

from collections.abc import Sequence

from clp_cli.base.deadline import Deadline
from clp_cli.model import Number, Values
from clp_cli.options import Options
from clp_cli.procedure.evaluation import Attempt, Evaluation
from clp_cli.procedure.problem import Problem
from clp_cli.report.log import Log
from clp_cli.report.status import Result
from clp_cli.solver.interface import VARIABLE_SELECTIONS, Monitor, Outcome, Settings, Verdict


class _OpenAttempt(Attempt):
    """Passes on what it finds, but does not repeat what an earlier attempt has said."""

    def __init__(self, outer: Monitor, deadline: Deadline, said: set[str]) -> None:
        super().__init__(outer, deadline)
        self.found = 0
        self._said = said

    def solutions(self, batch: Sequence[Values]) -> None:
        self.found += len(batch)
        self.outer.solutions(batch)

    def improved(self, objective: Number, values: Values) -> None:
        self.outer.improved(objective, values)

    def bounded(self, bound: Number) -> None:
        self.outer.bounded(bound)

    def probing(self, target: Number) -> None:
        self.outer.probing(target)

    def note(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            self.outer.note(text)

    def warning(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            self.outer.warning(text)


class Evaluated(Problem):
    """MAXTIME= limits each attempt. The command's own deadline is shared out among them."""

    def __init__(self, inner: Problem, options: Options, outer: Deadline, log: Log) -> None:
        super().__init__(inner.model, inner.datasets, inner.tolerance)
        self._inner = inner
        self._strategies = options.evalvarsel or VARIABLE_SELECTIONS
        self._evaluation = Evaluation("VARSEL", options, outer, log)

    def solve(self, settings: Settings, monitor: Monitor) -> Outcome:
        evaluation, rows, said = self._evaluation, 0, set[str]()
        ending = Outcome(Verdict.ENOUGH)
        for strategy, deadline in evaluation.turns(self._strategies):
            attempt = _OpenAttempt(monitor, deadline, said)
            chosen = settings._replace(variable_selection=strategy, max_solutions=1, threads=1)
            outcome = self._inner.solve(chosen, attempt)
            seconds, rows = deadline.elapsed(), rows + attempt.found
            solution = str(rows) if attempt.found else "NOT_FOUND"
            if outcome.verdict is Verdict.INFEASIBLE:
                solution, ending = "INFEASIBLE", outcome
            evaluation.report(strategy, seconds, solution, outcome)
            if deadline.signal:
                return Outcome(Verdict.STOPPED)
            if outcome.verdict is not Verdict.STOPPED:
                evaluation.set_pace(seconds)
        return ending

    def conclude(self, result: Result) -> Result:
        return self._evaluation.conclude(self._inner.conclude(result))
