"""The complete searches, in the forms that work with other workers."""

from clp_cli.engine.search.depth_first import SOLVED
from clp_cli.solver.search.crew import HOMES, Crew
from clp_cli.solver.search.shared_search import DividedSearch, LemmaSource, LemmaTrade
from clp_cli.solver.search.shared_tree import SharedTree
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.branch_and_bound import LpBranchAndBound
from clp_cli.solver.search.strategies.cores import CoreGuidedSearch
from clp_cli.solver.search.strategies.lns import LpGuide
from clp_cli.solver.search.strategies.searches import Searches
from clp_cli.solver.search.strategies.shared_cores import CoreAssistant, CoreLeader
from clp_cli.solver.search.strategies.shared_root import HeardRoot, TellingBranchAndBound
from clp_cli.solver.search.strategies.symmetry import SymmetricLearning
from clp_cli.solver.search.strategies.tree_search import Backtracking, Learning


class DividedBacktracking(Backtracking):
    """Workers divide the tree of the last probe."""

    def __init__(self, state: State, seed: int, learning: Learning, crew: Crew) -> None:
        super().__init__(state, seed, learning)
        self._division = DividedSearch(crew.division(self.name))

    def advance(self, work: int) -> int:
        state, division = self.state, self._division
        search = self.search = self.search or self.build()
        trail = search.engine.trail
        start = trail.work
        state.exchange(search.engine)
        if not division.resume(search):
            return work
        while not state.is_settled and search.run(start + work) == SOLVED:
            trail.work += 40 * trail.variable_count
            state.offer(trail.values())
            state.exchange_goal(search.engine)
        state.exchange(search.engine)
        division.pause(search)
        self.observe(search)
        return trail.work - start

    def progress(self) -> float:
        return self._division.progress


class SharedSearches(Searches):
    def __init__(self, state: State, seed: int, crew: Crew) -> None:
        super().__init__(state, seed)
        self._crew = crew

    def learning(self) -> Learning:
        """At its home it starts as it does on one thread, in the model's own order."""
        is_home = self._crew.number == HOMES[Learning.name]
        seed = self.state.control.settings.seed if is_home else self.seed + 1
        learning = Learning(self.state, seed)
        learning.trades.append(LemmaTrade(self._crew, learning.name))
        return learning

    def symmetric(self, learning: Learning) -> SymmetricLearning:
        """Its clauses leave out solutions, so they go only to its like, whose orders are equal."""
        symmetric = super().symmetric(learning)
        symmetric.trades.append(LemmaSource(self._crew, learning.name))
        symmetric.trades.append(LemmaTrade(self._crew, symmetric.name))
        return symmetric

    def backtracking(self, learning: Learning) -> Backtracking:
        return DividedBacktracking(self.state, self.seed, learning, self._crew)

    def cores(self) -> CoreGuidedSearch:
        kind = CoreLeader if self._crew.is_leader else CoreAssistant
        return kind(self.state, self.seed, self._crew)

    def branch_and_bound(self, cores: CoreGuidedSearch | None) -> LpBranchAndBound:
        search = (
            TellingBranchAndBound(self.state, self.seed, cores, self._crew)
            if self._crew.is_leader
            else super().branch_and_bound(cores)
        )
        search.shared = SharedTree(self._crew)
        return search

    def guide(self, search: LpBranchAndBound) -> LpGuide:
        return search if self._crew.is_leader else HeardRoot(self._crew)
