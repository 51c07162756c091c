"""EVALACTSEL: one attempt with each activity selection strategy, reported in `_ORCLPEAS_`."""

from collections.abc import Sequence

from clp_cli.base.deadline import Deadline
from clp_cli.model import Model, Values
from clp_cli.options import Options
from clp_cli.procedure.context import Context
from clp_cli.solver.interface import Monitor, Outcome, Settings, Verdict
from clp_cli.solver.run import solve

#: DECRMAXTIME never goes below this, or the clock's noise would decide which strategies succeed.
_SHORTEST_LIMIT = 0.05


class _Attempt(Monitor):
    """Runs to a deadline of its own, and holds back its schedule."""

    def __init__(self, outer: Monitor, deadline: Deadline) -> None:
        self.found: tuple[int, ...] | None = None
        self._outer = outer
        self._deadline = deadline

    def should_stop(self) -> bool:
        return self._outer.should_stop() or self._deadline.expired()

    def solutions(self, batch: Sequence[Values]) -> None:
        self.found = tuple(batch[0])

    def note(self, text: str) -> None:
        self._outer.note(text)


class Evaluation:
    """The time limit is shared out among the strategies. A schedule is written only once."""

    def __init__(self, model: Model, options: Options, context: Context) -> None:
        #: The solution status, where it is not the one that the verdict implies.
        self.status: str | None = None
        self._model = model
        self._shrinks = bool(options.decrmaxtime)
        self._deadline = context.deadline
        self._terms: list[str] = []
        self._numbers: dict[tuple[int, ...], int] = {}

    def run(self, settings: Settings, monitor: Monitor) -> Outcome:
        selections = settings.schedule.evaluate
        quickest = None
        for done, selection in enumerate(selections):
            left = self._deadline.remaining()
            share = None if left is None else left / (len(selections) - done)
            limits = [limit for limit in (share, quickest) if limit is not None]
            deadline = self._deadline.within(min(limits, default=None))
            attempt = _Attempt(monitor, deadline)
            options = settings.schedule._replace(selection=selection)
            outcome = solve(
                self._model, settings._replace(max_solutions=1, schedule=options), attempt
            )
            seconds = deadline.elapsed()
            if attempt.found is not None:
                solution = str(self._write(attempt.found, monitor))
                quickest = max(seconds, _SHORTEST_LIMIT) if self._shrinks else None
            elif outcome.verdict is Verdict.INFEASIBLE:
                solution = "NOT_FOUND REASON=INFEASIBLE"
            else:
                limit = "RESTART" if outcome.has_given_up else "TIME"
                solution = f"NOT_FOUND REASON={limit}_LIMIT_REACHED"
            self._terms.append(
                f"ACTSELTYPE={selection} EVAL_TIME={seconds:.2f} SOLUTION={solution} "
                f"MAX_ACTSEL={outcome.max_depth}"
            )
            monitor.note(f"{self._terms[-1]}.")
            if outcome.verdict is Verdict.INFEASIBLE:
                return outcome
            if self._deadline.signal:
                return Outcome(Verdict.STOPPED)
        self.status = "EVALUATION_COMPLETE"
        return Outcome(Verdict.ENOUGH)

    def _write(self, values: tuple[int, ...], monitor: Monitor) -> int:
        if values not in self._numbers:
            self._numbers[values] = len(self._numbers) + 1
            monitor.solutions([values])
        return self._numbers[values]

    def macro_variables(self) -> tuple[tuple[str, str], ...]:
        return (("_ORCLPEAS_", " ".join(self._terms)),)
