"""One solve, from a model to its verdict."""

from clp_cli.model import Model
from clp_cli.solver.control import Control, Infeasible, Stopped
from clp_cli.solver.interface import Monitor, Outcome, Settings, Verdict
from clp_cli.solver.lowering.passes import Lowering
from clp_cli.solver.lowering.presolve.machines import whole_shop
from clp_cli.solver.search.bounded_solve import BoundedSolve
from clp_cli.solver.search.portfolio import general_strategies
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.base import Strategy
from clp_cli.solver.search.strategies.tree_search import Learning


def solve(model: Model, settings: Settings, monitor: Monitor) -> Outcome:
    """Gives the monitor the solutions, and returns what is proven."""
    control = Control(settings, monitor)
    bounded = BoundedSolve(model, control, choose_strategies)
    try:
        verdict = _decide(bounded)
    except Infeasible:
        verdict = Verdict.INFEASIBLE
    except Stopped:
        verdict = Verdict.STOPPED
    if bounded.best is not None and not bounded.has_reported:
        monitor.solutions([bounded.best])
    bound = bounded.bound if verdict is Verdict.STOPPED else None
    return Outcome(verdict, bound, control.max_depth, control.work)


def choose_strategies(model: Model, state: State, worker: int) -> list[Strategy]:
    """A machine shop written as rows borrows scheduling mode's heuristics."""
    control = state.control
    seed = control.settings.seed + 1000 * worker
    is_free = not control.has_named_branching and control.uses("learning")
    if is_free and (shop := whole_shop(state.program)):
        from clp_cli.solver.scheduling.shops import shop_strategies

        if heuristics := shop_strategies(state, shop, seed):
            return [*heuristics, Learning(state, seed)]
    return general_strategies(state, model, seed)


def _decide(bounded: BoundedSolve) -> Verdict:
    for name, lower, upper, _, _ in bounded.model.variables:
        if lower is not None and upper is not None and lower > upper:
            bounded.control.monitor.note(
                f"{name} has no possible value: its lower bound {lower} is above"
                f" its upper bound {upper}."
            )
            return Verdict.INFEASIBLE
    lowering = bounded.control.unless_stopped(lambda: Lowering(bounded.model, bounded.control))
    if lowering.domains.has_wide_domain():
        from clp_cli.solver.unbounded.fourier_motzkin import refute_quickly

        refute_quickly(lowering)
    if lowering.domains.unbounded():
        from clp_cli.solver.unbounded.working_limit import WorkingLimit

        return WorkingLimit(bounded, lowering).decide()
    return bounded.decide(lowering)
