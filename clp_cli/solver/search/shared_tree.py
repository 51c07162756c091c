"""What workers that divide a branch-and-bound tree tell each other: nodes, cuts, pseudo-costs.

The leader alone separates the root's cuts, and decides when to grow the tree again.
"""

from clp_cli.engine.arrays import Stack
from clp_cli.engine.lp.relaxation import Relaxation
from clp_cli.engine.matrix import Matrix
from clp_cli.engine.search.branch_and_bound import BranchAndBound
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.search.division import Subtree
from clp_cli.solver.search.mailbox import Mailbox

_NODES = "nodes"
_CUTS = "cuts"
_COSTS = "pseudo-costs"


class SharedTree:
    def __init__(self, mailbox: Mailbox) -> None:
        self.is_leader = mailbox.is_leader
        #: The leader's latest cuts, until they are taken.
        self.cuts = mailbox.subscribe(_CUTS, 1)
        self._mailbox = mailbox
        self._division = mailbox.division(_NODES)
        self._advice = mailbox.subscribe(_COSTS, 1)
        self._round = 0
        self._nodes_when_advised = 0

    @property
    def progress(self) -> float:
        return self._division.status.progress

    @property
    def is_outdated(self) -> bool:
        """Whether this worker's tree belongs to an earlier round."""
        return self._round != self._division.status.round

    def send_cuts(self, relaxation: Relaxation) -> None:
        rows, cuts = relaxation.problem.rows, Matrix()
        cuts.copy_rows(rows, relaxation.first_cut, rows.count)
        self._mailbox.send(_CUTS, cuts)

    def start_afresh(self) -> None:
        if self.is_leader:
            self._mailbox.renew(_NODES)
        self._round = self._division.status.round

    def resume(self, tree: BranchAndBound) -> bool:
        """Returns whether the tree has nodes to work on."""
        if self._advice:
            tree.branching.costs.take_advice(self._advice.pop(), tree.branching.reliability)
        if self._division.subtree is None and (subtree := self._division.take()):
            tree.adopt(to_ints(subtree.cube), subtree.floor)
        return self._division.subtree is not None

    def pause(self, tree: BranchAndBound, *, is_exhausted: bool) -> None:
        division, cube = self._division, Stack()
        if tree.node_count > 1.5 * self._nodes_when_advised + 10:
            self._nodes_when_advised = tree.node_count
            self._mailbox.send(_COSTS, tree.branching.costs.averages())
        if is_exhausted:
            division.finish(tree.progress)
            return
        floor = tree.split_off(cube) if division.status.is_wanted else 0
        given = Subtree(cube.to_list(), floor) if cube.size else None
        division.report(tree.progress, tree.proven_floor(), given)
