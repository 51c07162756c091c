"""Chooses the strategies that suit a program."""

from clp_cli.model import Model
from clp_cli.solver.lowering.reformulation import hard_systems
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.base import Strategy
from clp_cli.solver.search.strategies.branch_and_bound import LpBranchAndBound
from clp_cli.solver.search.strategies.components import Components
from clp_cli.solver.search.strategies.cores import CoreAssistant, CoreGuidedSearch, suits_cores
from clp_cli.solver.search.strategies.feasibility_jump import FeasibilityJumpSearch, is_linear
from clp_cli.solver.search.strategies.lns import LargeNeighbourhoodSearch
from clp_cli.solver.search.strategies.local_search import LocalSearch
from clp_cli.solver.search.strategies.symmetry import SymmetricLearning
from clp_cli.solver.search.strategies.tree_search import (
    Backtracking,
    DividedBacktracking,
    FromStart,
    Learning,
    Named,
    Sampling,
    SasOrder,
)
from clp_cli.solver.search.subproblem import Subproblem


def general_strategies(state: State, model: Model, seed: int) -> list[Strategy]:
    """The portfolio for a program in which no special structure was found."""
    control = state.control
    if control.has_named_branching:
        return [Named(state, model)]
    cores = None
    if suits_cores(state) and control.uses(CoreGuidedSearch.name):
        is_assistant = state.crew is not None and not state.crew.is_leader
        cores = (CoreAssistant if is_assistant else CoreGuidedSearch)(state, seed)
    learning, lp_search = Learning(state, seed), LpBranchAndBound(state, seed, cores)
    backtracking = DividedBacktracking if state.crew else Backtracking
    searches = [learning, lp_search, backtracking(state, seed, learning)]
    strategies = [search for search in searches if control.uses(search.name)] or [learning]
    extras: list[Strategy] = (
        [FeasibilityJumpSearch(state, seed)] if is_linear(state.program) else []
    )
    if cores:
        extras.append(cores)
    if state.goal:
        extras.append(
            LargeNeighbourhoodSearch(state, seed, lp_search if lp_search in strategies else None)
        )
    else:
        extras.append(Sampling(state, seed))
        strategies = [SasOrder(state)] * control.uses(SasOrder.name) + strategies
    is_whole = not isinstance(state, Subproblem)
    if is_whole and model.constraints:
        extras.append(LocalSearch(state, seed, model))
    if systems := hard_systems(state.program, state.given_row_count, len(state.program.lower)):
        from clp_cli.solver.search.strategies.lattice import LatticeSearch

        extras.append(LatticeSearch(state, seed, systems))
    if control.settings.preprocess and is_linear(state.program):
        extras.append(SymmetricLearning(state, seed, learning))
    if control.settings.preprocess and state.program.is_linear:
        extras.append(
            Components(state, seed, lambda part, seed: general_strategies(part, model, seed))
        )
    if state.hinted:
        strategies.insert(0, FromStart(state))
    return strategies + [extra for extra in extras if control.uses(extra.name)]
