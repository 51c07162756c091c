"""EVALVARSEL: one attempt with each variable selection strategy, reported in `_ORCLPEVS_`."""

from clp_cli.base.deadline import Deadline
from clp_cli.options import Options
from clp_cli.procedure.answers.delegation import DelegatingMonitor, DelegatingProblem
from clp_cli.procedure.problem import Problem
from clp_cli.report.log import Log
from clp_cli.report.status import Result
from clp_cli.solver.interface import VARIABLE_SELECTIONS, Monitor, Outcome, Settings, Verdict

#: DECRMAXTIME never goes below this, or the clock's noise would decide which strategies succeed.
_SHORTEST_LIMIT = 0.05


class _Attempt(DelegatingMonitor):
    """Runs to a deadline of its own, and does not repeat what an earlier attempt has said."""

    def __init__(self, outer: Monitor, deadline: Deadline, said: set[str]) -> None:
        super().__init__(outer)
        self._deadline = deadline
        self._said = said

    def should_stop(self) -> bool:
        # The question also drives the progress display.
        self.outer.should_stop()
        return self._deadline.expired()

    def note(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            super().note(text)

    def warning(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            super().warning(text)


class Evaluation(DelegatingProblem):
    """MAXTIME= limits each attempt. The command's own deadline is shared out among them."""

    def __init__(self, inner: Problem, options: Options, outer: Deadline, log: Log) -> None:
        super().__init__(inner)
        self._strategies = options.evalvarsel or VARIABLE_SELECTIONS
        self._options = options
        self._outer = outer
        self._log = log
        self._terms: list[str] = []

    def solve(self, settings: Settings, monitor: Monitor) -> Outcome:
        limit, rows, infeasible, work = self._options.maxtime, 0, False, 0
        said: set[str] = set()
        for done, strategy in enumerate(self._strategies):
            deadline = self._deadline(limit, len(self._strategies) - done)
            attempt = _Attempt(monitor, deadline, said)
            chosen = settings._replace(variable_selection=strategy, max_solutions=1, threads=1)
            outcome = self.inner.solve(chosen, attempt)
            seconds, rows = deadline.elapsed(), rows + attempt.found
            solution = str(rows) if attempt.found else "NOT_FOUND"
            if outcome.verdict is Verdict.INFEASIBLE:
                solution, infeasible, work = "INFEASIBLE", True, outcome.work
            self._terms.append(
                f"VARSELTYPE={strategy.upper()} EVAL_TIME={seconds:.2f} SOLUTION={solution} "
                f"MAX_VARSEL={outcome.max_depth}"
            )
            self._log.note(f"{self._terms[-1]}.")
            if self._outer.signal:
                return Outcome(Verdict.STOPPED)
            if self._options.decrmaxtime and outcome.verdict is not Verdict.STOPPED:
                seconds = max(seconds, _SHORTEST_LIMIT)
                limit = seconds if limit is None else min(limit, seconds)
        return Outcome(Verdict.INFEASIBLE if infeasible else Verdict.ENOUGH, work=work)

    def _deadline(self, limit: float | None, attempts_left: int) -> Deadline:
        if (remaining := self._outer.remaining()) is not None:
            share = remaining / attempts_left
            limit = share if limit is None else min(limit, share)
        return self._outer.within(limit, cpu=self._options.timetype == "cpu")

    def conclude(self, result: Result) -> Result:
        result = self.inner.conclude(result)
        if result.solution_status == "SOLN_LIMIT_REACHED":
            result = result._replace(solution_status="EVALUATION_COMPLETE")
        line = ("_ORCLPEVS_", " ".join(self._terms))
        return result._replace(macro_variables=(*result.macro_variables, line))
