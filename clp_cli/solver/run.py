"""One solve, from a model to its verdict."""

from clp_cli.model import Model
from clp_cli.solver.attempt import Attempt
from clp_cli.solver.control import Control, Infeasible, Stopped
from clp_cli.solver.interface import Monitor, Outcome, Settings, Verdict
from clp_cli.solver.lowering import Lowering
from clp_cli.solver.portfolio import Recruiter


def solve(
    model: Model, settings: Settings, monitor: Monitor, recruiter: Recruiter | None = None
) -> Outcome:
    """Gives the monitor the solutions, and returns what is proven.

    A `recruiter` replaces the usual strategies in the search for one solution, or the best.
    """
    control = Control(settings, monitor)
    attempt = Attempt(model, control, recruiter)
    try:
        verdict = _decide(attempt)
    except Infeasible:
        verdict = Verdict.INFEASIBLE
    except Stopped:
        verdict = Verdict.STOPPED
    if attempt.best is not None and not attempt.has_reported:
        monitor.solutions([attempt.best])
    bound = attempt.bound if verdict is Verdict.STOPPED else None
    return Outcome(verdict, bound, control.max_depth, control.work)


def _decide(attempt: Attempt) -> Verdict:
    for name, lower, upper, _, _ in attempt.model.variables:
        if lower is not None and upper is not None and lower > upper:
            attempt.control.monitor.note(
                f"{name} has no possible value: its lower bound {lower} is above"
                f" its upper bound {upper}."
            )
            return Verdict.INFEASIBLE
    lowering = attempt.control.unless_stopped(lambda: Lowering(attempt.model, attempt.control))
    if lowering.domains.has_wide_domain():
        from clp_cli.solver.shadow import refute_quickly

        refute_quickly(lowering)
    if lowering.domains.unbounded():
        from clp_cli.solver.unbounded import Unbounded

        return Unbounded(attempt, lowering).decide()
    return attempt.decide(lowering)
