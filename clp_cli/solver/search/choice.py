"""Chooses the strategies of the portfolio, from what the program holds and what the user asked."""

from clp_cli.model import Model
from clp_cli.solver.lowering.reformulation import hard_systems
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.base import Strategy
from clp_cli.solver.search.strategies.components import Components
from clp_cli.solver.search.strategies.cores import suits_cores
from clp_cli.solver.search.strategies.feasibility_jump import FeasibilityJumpSearch, has_only_rows
from clp_cli.solver.search.strategies.lns import LargeNeighbourhoodSearch
from clp_cli.solver.search.strategies.local_search import LocalSearch
from clp_cli.solver.search.strategies.searches import Searches
from clp_cli.solver.search.strategies.tree_search import FromStart, Named, Sampling, SasOrder
from clp_cli.solver.search.subproblem import Subproblem


def searches_for(state: State, seed: int) -> Searches:
    if state.mailbox is None:
        return Searches(state, seed)
    from clp_cli.solver.search.strategies.shared import SharedSearches

    return SharedSearches(state, seed, state.mailbox)


def general_strategies(state: State, model: Model, seed: int) -> list[Strategy]:
    """The portfolio for a program in which no special structure was found.

    The model may be left empty if it has only rows.
    """
    control, program = state.control, state.program
    if control.has_named_branching:
        return [Named(state, model)]
    make = searches_for(state, seed)
    cores = make.cores() if suits_cores(state) and control.uses("cores") else None
    learning, lp_search = make.learning(), make.branch_and_bound(cores)
    searches = [learning, lp_search, make.backtracking(learning)]
    strategies = [search for search in searches if control.uses(search.name)] or [learning]
    guide = make.guide(lp_search) if state.goal and lp_search in strategies else None
    extras: list[Strategy] = []
    if has_only_rows(program):
        extras.append(FeasibilityJumpSearch(state, seed, guide))
    if cores:
        extras.append(cores)
    if state.goal:
        extras.append(LargeNeighbourhoodSearch(state, seed, guide))
    else:
        extras.append(Sampling(state, seed))
        if control.uses(SasOrder.name):
            strategies.insert(0, SasOrder(state))
    if model.constraints and not isinstance(state, Subproblem):
        extras.append(LocalSearch(state, seed, model))
    if systems := hard_systems(program, state.given_row_count, len(program.lower)):
        from clp_cli.solver.search.strategies.lattice import LatticeSearch

        extras.append(LatticeSearch(state, seed, systems))
    if control.settings.preprocess and has_only_rows(program):
        extras.append(make.symmetric(learning))
    if control.settings.preprocess and program.is_linear:
        extras.append(
            Components(state, seed, lambda part, seed: general_strategies(part, model, seed))
        )
    if state.hinted:
        strategies.insert(0, FromStart(state))
    return strategies + [extra for extra in extras if control.uses(extra.name)]
