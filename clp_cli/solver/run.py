"""One solve, from a model to its verdict."""

from contextlib import suppress

from clp_cli.base.deadline import Stopped
from clp_cli.base.errors import DataError
from clp_cli.base.numerals import format_number
from clp_cli.model import Model, Values
from clp_cli.model.check import each_violation
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.findings import Conclusion, Findings
from clp_cli.solver.interface import Monitor, Outcome, Settings, Verdict
from clp_cli.solver.lowering.domains import WIDEST_LIMIT
from clp_cli.solver.lowering.passes import Lowering
from clp_cli.solver.lowering.presolve.machines import whole_shop
from clp_cli.solver.search.bounded_solve import BoundedSolve
from clp_cli.solver.search.choice import general_strategies, searches_for
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.base import Strategy

#: The work that may go into refuting a model within its horizon, before the solve proper.
_HORIZON_WORK = 30_000_000
#: The most solutions that wait in memory to see whether their list turns out to be whole.
_MOST_HELD = 10_000


def solve(model: Model, settings: Settings, monitor: Monitor) -> Outcome:
    """Gives the monitor the solutions, and returns what is proven."""
    bounded = BoundedSolve(model, settings, monitor, choose_strategies)
    findings, control = bounded.findings, bounded.control
    try:
        conclusion = _decide(bounded)
    except Infeasible:
        assert findings.best is None
        conclusion = Conclusion(Verdict.INFEASIBLE, None)
    except Stopped:
        has_bound = findings.reportable_bound is not None
        conclusion = Conclusion(Verdict.STOPPED, findings.limit if has_bound else None)
    if findings.best is not None and not findings.has_listed:
        monitor.solutions([findings.best])
    _disclose(conclusion, findings)
    bound = findings.reportable_bound if conclusion.verdict is Verdict.STOPPED else None
    return Outcome(conclusion.verdict, bound, control.max_depth, control.work)


def _disclose(conclusion: Conclusion, findings: Findings) -> None:
    """Tells the user if the result depends on a working limit, or on the tolerance."""
    is_stopped = conclusion.verdict is Verdict.STOPPED
    if conclusion.limit is not None:
        findings.warning(
            f"This {'bound' if is_stopped else 'verdict'} holds for values up to"
            f" {conclusion.limit:.0e} in size, because no bound could be derived for"
            f" {findings.unbounded_names}. Give bounds to make it unconditional."
        )
    bound = findings.bound
    if not is_stopped and bound is not None and findings.value not in (None, bound):
        findings.note(
            f"The objective is optimal within the tolerance. No solution is better than"
            f" {format_number(bound)}."
        )


def choose_strategies(model: Model, state: State, worker: int) -> list[Strategy]:
    """A machine shop written as rows borrows scheduling mode's heuristics."""
    control = state.control
    seed = control.settings.seed + 1000 * worker
    is_free = not control.has_named_branching and control.uses("learning")
    if is_free and (shop := whole_shop(state.program)):
        from clp_cli.solver.scheduling.shops import shop_strategies

        if heuristics := shop_strategies(state, shop, seed):
            return [*heuristics, searches_for(state, seed).learning()]
    return general_strategies(state, model, seed)


def _decide(bounded: BoundedSolve) -> Conclusion:
    model, control, findings = bounded.model, bounded.control, bounded.findings
    for name, lower, upper, _, _ in model.variables:
        if lower is not None and upper is not None and lower > upper:
            findings.note(
                f"{name} has no possible value: its lower bound {lower} is above"
                f" its upper bound {upper}."
            )
            raise Infeasible
    wants_more = control.settings.max_solutions != 1
    if (start := _feasible_start(model, control)) is not None:
        findings.offer(start)
        if model.objective is None and not wants_more:
            return Conclusion(Verdict.ENOUGH, None)
    whole = narrowed = Lowering(model, control)
    if whole.domains.has_wide_domain():
        narrowed = _narrowed(bounded, whole, is_listing=wants_more and model.objective is None)
    if model.objective is None:
        return _settle(bounded, narrowed, lists=wants_more)
    if wants_more:
        return _list_optima(bounded, whole, narrowed)
    return _settle(bounded, narrowed, lists=False)


def _list_optima(bounded: BoundedSolve, whole: Lowering, narrowed: Lowering) -> Conclusion:
    """A list that is called whole must hold the optimum, so only a partial one has a tolerance."""
    model, control, findings = bounded.model, bounded.control, bounded.findings
    wanted, tolerance = control.settings.max_solutions, control.settings.tolerance
    if tolerance and (wanted is None or wanted > _MOST_HELD):
        if tolerance > Settings().tolerance:
            findings.warning(
                "The objective's tolerance is not used, since a whole list must hold the optimum."
            )
        control.settings = control.settings._replace(tolerance=0)
    optimum = _settle(bounded, narrowed, lists=False)
    if findings.best is None or model.objective is None:
        return optimum
    tied = model.objective._replace(lower=findings.value, upper=findings.value)
    ties = Lowering(model._replace(objective=tied), control, whole.domains)
    if findings.bound == findings.value or not control.settings.tolerance:
        listing = _settle(bounded, ties, lists=True)
    else:
        with findings.holding_back() as held:
            listing = _settle(bounded, ties, lists=True)
        if listing.verdict is Verdict.EXHAUSTED:
            control.settings = control.settings._replace(tolerance=0)
            return _list_optima(bounded, whole, narrowed)
        findings.solutions(held)
    return listing._replace(limit=optimum.limit or listing.limit)


def _feasible_start(model: Model, control: Control) -> Values | None:
    """The start if it is a solution. It is checked here, since a verdict may depend on it."""
    start = control.settings.start
    known = [value for value in start or () if value is not None and abs(value) <= WIDEST_LIMIT]
    is_whole = start is not None and len(known) == len(model.variables)
    return known if is_whole and not any(each_violation(model, known, control.poll)) else None


def _narrowed(bounded: BoundedSolve, whole: Lowering, *, is_listing: bool) -> Lowering:
    """Reasons about wide domains. The result keeps a best solution, and all if they are listed."""
    from clp_cli.solver.unbounded.fourier_motzkin import refute_quickly
    from clp_cli.solver.unbounded.horizon import within_horizon

    refute_quickly(whole)
    control = bounded.control
    if not control.uses("horizon"):
        return whole
    narrowed = within_horizon(whole, whole.model.objective)
    if narrowed and not (is_listing or control.has_named_branching):
        return narrowed
    # A listing or a named branching must see the solutions beyond the horizon too. But if there is
    # none within it there is none at all, and that is often quick to prove.
    if narrowed := narrowed or (whole.model.objective and within_horizon(whole, None)):
        plain = Model(whole.model.variables, whole.model.requirements())
        if not narrowed.domains.unbounded():
            with suppress(DataError):
                if bounded.ask(plain, None, _HORIZON_WORK, narrowed)[0].is_refutation:
                    raise Infeasible
    return whole


def _settle(bounded: BoundedSolve, lowering: Lowering, *, lists: bool) -> Conclusion:
    if not lowering.domains.unbounded():
        return (bounded.list_solutions if lists else bounded.find_best)(lowering, None)
    from clp_cli.solver.unbounded.working_limit import WorkingLimit

    limited = WorkingLimit(bounded, lowering)
    return limited.list_solutions() if lists else limited.find_best()
