"""The complete searches, in the forms that work with other workers."""

from clp_cli.engine.search.depth_first import SOLVED
from clp_cli.solver.search.mailbox import OWNERS, Mailbox
from clp_cli.solver.search.shared_search import ClauseExchange, ClauseImport, DividedSearch
from clp_cli.solver.search.shared_tree import SharedTree
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.branch_and_bound import LpBranchAndBound
from clp_cli.solver.search.strategies.cores import CoreGuidedSearch
from clp_cli.solver.search.strategies.lns import LpGuide
from clp_cli.solver.search.strategies.searches import Searches
from clp_cli.solver.search.strategies.shared_cores import CoreFollower, CoreLeader
from clp_cli.solver.search.strategies.shared_root import LeaderBranchAndBound, LeaderRoot
from clp_cli.solver.search.strategies.symmetry import SymmetricLearning
from clp_cli.solver.search.strategies.tree_search import Backtracking, Learning


class DividedBacktracking(Backtracking):
    """Workers divide the tree of the last probe."""

    def __init__(self, state: State, seed: int, learning: Learning, mailbox: Mailbox) -> None:
        super().__init__(state, seed, learning)
        self._division = DividedSearch(mailbox.division(self.name))

    def advance(self, work: int) -> int:
        state, division = self.state, self._division
        search = self.search = self.search or self.build()
        trail = search.engine.trail
        start = trail.work
        state.exchange(search.engine)
        if not division.resume(search):
            return work
        while not state.is_settled and search.run(start + work) == SOLVED:
            state.offer_current(search.engine)
            state.exchange_goal(search.engine)
        state.exchange(search.engine)
        division.pause(search)
        self.observe(search)
        return trail.work - start

    def progress(self) -> float:
        return self._division.progress


class SharedSearches(Searches):
    def __init__(self, state: State, seed: int, mailbox: Mailbox) -> None:
        super().__init__(state, seed)
        self._mailbox = mailbox

    def learning(self) -> Learning:
        """On the worker that owns it, it starts as on one thread, in the model's own order."""
        is_owner = self._mailbox.number == OWNERS[Learning.name]
        seed = self.state.control.settings.seed if is_owner else self.seed + 1
        learning = Learning(self.state, seed)
        learning.clause_sharing.append(ClauseExchange(self._mailbox, learning.name))
        return learning

    def symmetric(self, learning: Learning) -> SymmetricLearning:
        """Its clauses exclude solutions, so they go only to searches with the same orders."""
        symmetric = super().symmetric(learning)
        symmetric.clause_sharing.append(ClauseImport(self._mailbox, learning.name))
        symmetric.clause_sharing.append(ClauseExchange(self._mailbox, symmetric.name))
        return symmetric

    def backtracking(self, learning: Learning) -> Backtracking:
        return DividedBacktracking(self.state, self.seed, learning, self._mailbox)

    def cores(self) -> CoreGuidedSearch:
        kind = CoreLeader if self._mailbox.is_leader else CoreFollower
        return kind(self.state, self.seed, self._mailbox)

    def branch_and_bound(self, cores: CoreGuidedSearch | None) -> LpBranchAndBound:
        search = (
            LeaderBranchAndBound(self.state, self.seed, cores, self._mailbox)
            if self._mailbox.is_leader
            else super().branch_and_bound(cores)
        )
        search.shared = SharedTree(self._mailbox)
        return search

    def guide(self, search: LpBranchAndBound) -> LpGuide:
        return search if self._mailbox.is_leader else LeaderRoot(self._mailbox)
