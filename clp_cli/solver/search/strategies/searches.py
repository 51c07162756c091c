"""Makes the complete searches of a lone worker. `shared.py` has the forms for several."""

from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.branch_and_bound import LpBranchAndBound
from clp_cli.solver.search.strategies.cores import CoreGuidedSearch
from clp_cli.solver.search.strategies.lns import LpGuide
from clp_cli.solver.search.strategies.symmetry import SymmetricLearning
from clp_cli.solver.search.strategies.tree_search import Backtracking, Learning


class Searches:
    def __init__(self, state: State, seed: int) -> None:
        self.state = state
        self.seed = seed

    def learning(self) -> Learning:
        return Learning(self.state, self.seed)

    def symmetric(self, learning: Learning) -> SymmetricLearning:
        return SymmetricLearning(self.state, self.seed, learning)

    def backtracking(self, learning: Learning) -> Backtracking:
        return Backtracking(self.state, self.seed, learning)

    def cores(self) -> CoreGuidedSearch:
        return CoreGuidedSearch(self.state, self.seed)

    def branch_and_bound(self, cores: CoreGuidedSearch | None) -> LpBranchAndBound:
        return LpBranchAndBound(self.state, self.seed, cores)

    def guide(self, search: LpBranchAndBound) -> LpGuide:
        return search
