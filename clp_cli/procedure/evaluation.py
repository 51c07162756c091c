"""What EVALVARSEL and EVALACTSEL share: one timed attempt with each strategy, and its report."""

from collections.abc import Iterator, Sequence

from clp_cli.base.deadline import Deadline
from clp_cli.options import Options
from clp_cli.report.log import Log
from clp_cli.report.status import Result
from clp_cli.solver.interface import Monitor, Outcome

#: DECRMAXTIME never goes below this, or the clock's noise would decide which strategies succeed.
_SHORTEST_LIMIT = 0.05
_MACRO_VARIABLES = {"VARSEL": "_ORCLPEVS_", "ACTSEL": "_ORCLPEAS_"}


class Attempt(Monitor):
    """Runs to a deadline of its own."""

    def __init__(self, outer: Monitor, deadline: Deadline) -> None:
        self.outer = outer
        self._deadline = deadline

    def should_stop(self) -> bool:
        # The question also drives the progress display.
        self.outer.should_stop()
        return self._deadline.expired()


class Evaluation:
    def __init__(self, kind: str, options: Options, total: Deadline, log: Log) -> None:
        """`kind` is VARSEL or ACTSEL. Only with the first does MAXTIME= limit each attempt."""
        self._total = total
        self._kind = kind
        self._log = log
        self._shrinks = options.decrmaxtime
        self._limits = [options.maxtime] if kind == "VARSEL" and options.maxtime else []
        self._is_cpu = kind == "VARSEL" and options.timetype == "cpu"
        self._terms: list[str] = []

    def turns(self, strategies: Sequence[str]) -> Iterator[tuple[str, Deadline]]:
        """Each strategy gets an equal share of the time that is left."""
        for done, strategy in enumerate(strategies):
            left = self._total.remaining()
            share = [] if left is None else [left / (len(strategies) - done)]
            limit = min(self._limits + share, default=None)
            yield strategy, self._total.within(limit, cpu=self._is_cpu)

    def set_pace(self, seconds: float) -> None:
        """An attempt has succeeded in this time. With DECRMAXTIME, no later one gets longer."""
        if self._shrinks:
            self._limits.append(max(seconds, _SHORTEST_LIMIT))

    def report(self, strategy: str, seconds: float, solution: str, outcome: Outcome) -> None:
        self._terms.append(
            f"{self._kind}TYPE={strategy.upper()} EVAL_TIME={seconds:.2f} SOLUTION={solution} "
            f"MAX_{self._kind}={outcome.max_depth}"
        )
        self._log.note(f"{self._terms[-1]}.")

    def conclude(self, result: Result) -> Result:
        if result.solution_status == "SOLN_LIMIT_REACHED":
            result = result._replace(solution_status="EVALUATION_COMPLETE")
        line = (_MACRO_VARIABLES[self._kind], " ".join(self._terms))
        return result._replace(macro_variables=(*result.macro_variables, line))
