"""Branch and cut on one LP relaxation: the root, dives, cutting planes, and then the tree.

The LP strategy, the neighbourhoods and the lattice search each run these phases in their own order.
"""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from clp_cli.engine.core import Engine
from clp_cli.engine.lp.branching import PseudoCosts
from clp_cli.engine.lp.occasional import OccasionalRelaxation
from clp_cli.engine.lp.relaxation import KEEP_ALL, KEEP_NONE, Relaxation
from clp_cli.engine.matrix import Matrix
from clp_cli.engine.search.branch_and_bound import BranchAndBound
from clp_cli.engine.search.depth_first import EXHAUSTED, SOLVED, Search
from clp_cli.solver.lowering.program import dense
from clp_cli.solver.search.cutting_planes import add_cuts, add_node_cuts, solve_root
from clp_cli.solver.search.dives import Dives
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.base import STEP_WORK

if TYPE_CHECKING:
    from clp_cli.solver.search.shared_tree import SharedTree

#: The LP is built again once the root has fixed this share of its columns.
_RELOAD_SHARE = 0.15
#: A tree with less than this share closed restarts once its columns, or its gap, have fallen to the
#: shares below of what they were when the root was last cut.
_MOST_PROGRESS_LOST = 0.4
_FEWER_COLUMNS = 0.6
_SMALLER_GAP = 0.4
#: Limits on the share of a tree's work that cuts at its nodes take.
_LEAST_CUT_SHARE = 0.005
_MOST_CUT_SHARE = 0.3


def relax(state: State, engine: Engine, rows: Matrix) -> Relaxation:
    goal = state.goal
    objective = dense(goal.terms if goal else {}, engine.trail.variable_count)
    return Relaxation(engine, rows, objective, goal.view if goal else -1)


def attach_relaxation(state: State, search: Search) -> Relaxation | None:
    """Lets the LP prune a depth-first search, without changing its order."""
    if not state.control.uses("branch and bound") or search.engine.is_infeasible:
        return None
    relaxation = relax(state, search.engine, state.relaxation_rows())
    search.last_resort = OccasionalRelaxation(relaxation)
    return relaxation


class BranchAndCut:
    """Its generators yield after each step. An infeasible engine means nothing better is left."""

    def __init__(self, state: State, engine: Engine, rows: Matrix, seed: int) -> None:
        self.state = state
        self.relaxation = relaxation = relax(state, engine, rows)
        self.engine = engine
        self.trail = engine.trail
        self.tree = BranchAndBound(relaxation, PseudoCosts(len(engine.trail.lower)))
        self.tree_work = 0
        self.may_restart = False
        self.cuts_nodes = True
        #: Set if workers divide the tree.
        self.shared: SharedTree | None = None
        self.dives = Dives(state, relaxation, seed)
        self._has_left_root = False
        self._refixed_at = state.high
        self._cut_rounds = 0
        self._gap_when_cut = 0.0
        self._columns_when_cut = 0
        self._cut_work = 0
        #: The share of the tree's work that cuts at nodes may take. It follows what they close.
        self._cut_share = 0.1

    def settle_root(self) -> Iterator[None]:
        """Solves the root's LP, and drops what that fixes."""
        self._return_to_root()
        yield from solve_root(self.relaxation)
        while not self.engine.is_infeasible and self.relaxation.fixed_share() > _RELOAD_SHARE:
            self.relaxation.reload(Matrix(), KEEP_ALL)
            yield from solve_root(self.relaxation)

    def _return_to_root(self) -> None:
        self.tree.leave()
        if self._has_left_root:
            self.relaxation.recall_root()
        self._has_left_root = False

    def branch(self, is_due: Callable[[], bool]) -> Iterator[None]:
        """Works on the tree until it is finished, or something else is due."""
        while not self.engine.is_infeasible and not is_due():
            if self._refixed_at != self.state.high:
                self._refixed_at = self.state.high
                self.relaxation.refix()
            if self.relaxation.fixed_share() > _RELOAD_SHARE:
                yield from self.settle_root()
            if self._is_restart_due:
                yield from self._restart()
            if self.shared and not self.shared.resume(self.tree):
                self._wait()
                yield
                continue
            self.tree.wants_cuts = (
                self.cuts_nodes and self._cut_work < self._cut_share * self.tree_work
            )
            start = self.trail.work
            self._has_left_root = True
            result = self.tree.run(start + STEP_WORK)
            self.tree_work += self.trail.work - start
            if result == SOLVED:
                self.state.offer_from(self.engine, list(self.tree.solution))
            elif self.tree.awaits_cuts:
                self._cut_node()
            if self.shared and not self.engine.is_infeasible:
                self.shared.pause(self.tree, is_exhausted=result == EXHAUSTED)
            yield

    def _wait(self) -> None:
        """Gives the rest of the step to the other strategies."""
        self.trail.work += STEP_WORK

    @property
    def progress(self) -> float:
        """The share of the whole tree that is closed."""
        return (self.shared or self.tree).progress

    def cut_root(self, rounds: int) -> Iterator[None]:
        shared = self.shared
        yield from self.settle_root()
        if shared and not shared.is_leader:
            while not shared.cuts:
                self._wait()
                yield
            if self.engine.propagate():
                self.relaxation.reload(shared.cuts.pop(), KEEP_NONE)
        else:
            yield from add_cuts(self.relaxation, self.state.control, rounds)
        yield from self.settle_root()
        if shared and shared.is_leader:
            shared.send_cuts(self.relaxation)
        self._cut_rounds = rounds
        self._gap_when_cut = self._gap
        self._columns_when_cut = self.relaxation.problem.variables.size

    @property
    def _gap(self) -> float:
        """At least 1, even where floating point puts the bound above the best solution."""
        return max(1.0, self.state.high + 1 - self.relaxation.root_bound)

    @property
    def _is_restart_due(self) -> bool:
        """Whether the root has changed so much that it pays to start the tree again."""
        if self.shared and not self.shared.is_leader:
            return self.shared.is_outdated
        if self.state.goal is None or self.progress > _MOST_PROGRESS_LOST or not self.may_restart:
            return False
        has_shrunk = (
            self.relaxation.problem.variables.size < _FEWER_COLUMNS * self._columns_when_cut
        )
        return has_shrunk or self._gap < _SMALLER_GAP * self._gap_when_cut

    def _restart(self) -> Iterator[None]:
        if self.shared is None or self.shared.is_leader or self.shared.cuts:
            yield from self.cut_root(self._cut_rounds)
        self._return_to_root()
        self.tree = BranchAndBound(self.relaxation, self.tree.branching.costs)
        if self.shared:
            self.shared.start_afresh()

    def _cut_node(self) -> None:
        start = self.trail.work
        gap = max(self.state.high + 1 - self.relaxation.problem.bound(), 1.0)
        closed = min(add_node_cuts(self.relaxation, self.state.control) / gap, 1.0)
        deserved = min(max(2.0 * closed, _LEAST_CUT_SHARE), _MOST_CUT_SHARE)
        self._cut_share += 0.2 * (deserved - self._cut_share)
        self._cut_work += self.trail.work - start

    @property
    def is_dive_due(self) -> bool:
        return self.dives.are_due(self.tree_work)

    def dive(self) -> Iterator[None]:
        if not self.engine.is_infeasible:
            self._return_to_root()
            self._has_left_root = True
            yield from self.dives.dive(self.tree_work)
