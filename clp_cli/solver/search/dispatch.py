"""Runs a portfolio on one thread or on several."""

from collections.abc import Callable

from clp_cli.solver.search.portfolio import StrategyChoice, take_turns
from clp_cli.solver.search.state import State


def run_portfolio(
    state: State,
    choose: StrategyChoice,
    between: Callable[[], None] = lambda: None,
    *,
    is_steered: bool,
) -> None:
    """A search that the user steers has one order to follow, and so gets no further workers."""
    if state.control.settings.threads > 1 and not is_steered:
        from clp_cli.solver.search.parallel.solving import work_together

        work_together(state, choose, between)
    else:
        take_turns(state, choose, between)
