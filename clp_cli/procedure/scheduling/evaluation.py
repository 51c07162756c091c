"""EVALACTSEL: one attempt with each activity selection strategy, reported in `_ORCLPEAS_`."""

from collections.abc import Sequence

from clp_cli.model import Model, Values
from clp_cli.procedure.evaluation import Attempt, Evaluation
from clp_cli.solver.interface import Monitor, Outcome, Settings, Verdict
from clp_cli.solver.run import solve


class _HeldAttempt(Attempt):
    """Holds back its schedule, since one that two strategies find is written only once."""

    found: tuple[int, ...] | None = None

    def solutions(self, batch: Sequence[Values]) -> None:
        self.found = tuple(batch[0])

    def note(self, text: str) -> None:
        self.outer.note(text)


def try_selections(
    model: Model, settings: Settings, monitor: Monitor, evaluation: Evaluation
) -> Outcome:
    written: list[Values] = []
    for selection, deadline in evaluation.turns(settings.schedule.evaluate):
        attempt = _HeldAttempt(monitor, deadline)
        options = settings.schedule._replace(selection=selection)
        outcome = solve(model, settings._replace(max_solutions=1, schedule=options), attempt)
        seconds = deadline.elapsed()
        if attempt.found is not None:
            if attempt.found not in written:
                written.append(attempt.found)
                monitor.solutions([attempt.found])
            solution = str(written.index(attempt.found) + 1)
            evaluation.set_pace(seconds)
        elif outcome.verdict is Verdict.INFEASIBLE:
            solution = "NOT_FOUND REASON=INFEASIBLE"
        else:
            limit = "RESTART" if outcome.has_given_up else "TIME"
            solution = f"NOT_FOUND REASON={limit}_LIMIT_REACHED"
        evaluation.report(selection, seconds, solution, outcome)
        if outcome.verdict is Verdict.INFEASIBLE:
            return outcome
        if deadline.signal:
            return Outcome(Verdict.STOPPED)
    return Outcome(Verdict.ENOUGH)
