"""Everything that is done with one LP, in order: the root, dives, cuts, and the tree."""

from collections.abc import Callable, Iterator

from clp_cli.engine.arithmetic import Random
from clp_cli.engine.arrays import ints
from clp_cli.engine.core import Engine
from clp_cli.engine.lp import diving
from clp_cli.engine.lp.branching import PseudoCosts
from clp_cli.engine.lp.diving import DivingBrancher
from clp_cli.engine.lp.occasional import OccasionalRelaxation
from clp_cli.engine.lp.relaxation import KEEP_ALL, Relaxation
from clp_cli.engine.matrix import Matrix
from clp_cli.engine.search.branch_and_bound import BranchAndBound
from clp_cli.engine.search.depth_first import EXHAUSTED, PAUSED, SOLVED, Search
from clp_cli.engine.search.ordered import IN_ORDER, OrderedBrancher
from clp_cli.solver.lowering.program import dense, to_ints
from clp_cli.solver.search.cutting_planes import add_cuts, add_node_cuts, solve_root
from clp_cli.solver.search.state import State

#: The work between pauses.
_STEP = 300_000
#: The LP is built again once the root has fixed this share of its columns.
_RELOAD_SHARE = 0.15
#: A tree with less than this share closed restarts when its columns or its gap fall this far.
_YOUNG = 0.4
_FEWER_COLUMNS = 0.6
_SMALLER_GAP = 0.4
#: Limits on the share of a tree's work that cuts at its nodes take.
_LEAST_CUT_SHARE = 0.005
_MOST_CUT_SHARE = 0.3
#: As a dive's work grows toward this, it rounds more variables at a time, up to that share.
_DIVE_WORK = 600_000_000
_LONGEST_STRIDE = 0.1
_LONG_DIVE = 30_000_000
_NO_ASSUMPTIONS = ints(0, 0)
_DIVE_RULES = (diving.UPWARD, diving.GUIDED, diving.CHEAPEST_PER_ROW, diving.NEAREST)
#: Where every cost is positive, the cost for each row served is the best guide.
_COVERING_DIVE_RULES = (diving.CHEAPEST_PER_ROW, diving.GUIDED, diving.UPWARD, diving.NEAREST)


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
    """Its generators pause often, and end when the engine is infeasible: nothing better is left."""

    def __init__(self, state: State, relaxation: Relaxation, costs: PseudoCosts, seed: int) -> None:
        self.state = state
        self.relaxation = relaxation
        self.engine = relaxation.engine
        self.trail = relaxation.trail
        self.tree = BranchAndBound(relaxation, costs)
        self.tree_work = 0
        self.may_restart = False
        self.cuts_nodes = True
        self._random = Random(seed)
        self._diver: tuple[Search, DivingBrancher] | None = None
        is_covering = state.goal is not None and min(state.goal.terms.values(), default=0) > 0
        self._dive_rules = _COVERING_DIVE_RULES if is_covering else _DIVE_RULES
        self._dive_count = 0
        self._dive_work = 0
        self._has_left_root = False
        self._fruitless_dives = 0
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
            self.tree.wants_cuts = (
                self.cuts_nodes and self._cut_work < self._cut_share * self.tree_work
            )
            start = self.trail.work
            self._has_left_root = True
            result = self.tree.run(start + _STEP)
            self.tree_work += self.trail.work - start
            if result == SOLVED:
                self._offer(list(self.tree.solution))
            elif self.tree.awaits_cuts:
                self._cut_node()
            yield

    def cut_root(self, rounds: int) -> Iterator[None]:
        yield from self.settle_root()
        yield from add_cuts(self.relaxation, self.state.control, rounds)
        yield from self.settle_root()
        self._cut_rounds = rounds
        self._gap_when_cut = self._gap
        self._columns_when_cut = self.relaxation.problem.variables.size

    @property
    def _gap(self) -> float:
        """At least 1, even where floating point puts the bound above the best solution."""
        return max(1.0, self.state.high + 1 - self.relaxation.root_bound)

    @property
    def _is_restart_due(self) -> bool:
        """Whether the root has changed so much that a young tree is better grown again."""
        if self.state.goal is None or self.tree.progress > _YOUNG or not self.may_restart:
            return False
        has_shrunk = (
            self.relaxation.problem.variables.size < _FEWER_COLUMNS * self._columns_when_cut
        )
        return has_shrunk or self._gap < _SMALLER_GAP * self._gap_when_cut

    def _restart(self) -> Iterator[None]:
        yield from self.cut_root(self._cut_rounds)
        self.tree = BranchAndBound(self.relaxation, self.tree.branching.costs)

    def _cut_node(self) -> None:
        start = self.trail.work
        gap = max(self.state.high + 1 - self.relaxation.problem.bound(), 1.0)
        closed = min(add_node_cuts(self.relaxation, self.state.control) / gap, 1.0)
        deserved = min(max(2.0 * closed, _LEAST_CUT_SHARE), _MOST_CUT_SHARE)
        self._cut_share += 0.2 * (deserved - self._cut_share)
        self._cut_work += self.trail.work - start

    @property
    def has_dived_long(self) -> bool:
        return self._dive_work > _LONG_DIVE

    @property
    def is_dive_due(self) -> bool:
        share = 0.5 if self.state.best is None else 0.3 / (2 + self._fruitless_dives)
        return self._dive_work < share * self.tree_work

    def dive(self) -> Iterator[None]:
        """Follows the LP down one path, learning from a few dead ends."""
        if self.engine.is_infeasible:
            return
        self._return_to_root()
        search, brancher = self._diver = self._diver or self._new_diver()
        brancher.rule = self._dive_rules[self._dive_count % len(self._dive_rules)]
        if self.state.best is not None:
            brancher.set_phases(to_ints(self.state.best))
        elif brancher.rule == diving.GUIDED:
            brancher.rule = self._dive_rules[2]
        self._has_left_root = True
        self._dive_count += 1
        self._fruitless_dives += 1
        start, conflicts, smooth_work = self.trail.work, search.conflicts, 0
        patience = 10 if self.state.best is not None else 20 * self._dive_count
        # Once there is a solution, a rule that rounds little at a time must not take over.
        allowance = 2 * _DIVE_WORK if self._dive_count == 1 else _LONG_DIVE + self.tree_work // 4
        search.start(_NO_ASSUMPTIONS)
        search.conflict_limit = conflicts + patience
        result = PAUSED
        while result == PAUSED and search.conflicts < search.conflict_limit:
            is_smooth = search.conflicts == conflicts
            smooth_work = self.trail.work - start if is_smooth else smooth_work
            brancher.stride = _LONGEST_STRIDE * min(smooth_work / _DIVE_WORK, 1) ** 2 * is_smooth
            result = search.run(self.trail.work + _STEP)
            if result == SOLVED:
                self._fruitless_dives = 0
                self._offer(self.trail.values())
            elif result == EXHAUSTED:
                self.engine.is_infeasible = True
            elif self.state.best is not None and self.trail.work - start > allowance:
                break
            elif self.state.best is None and self.trail.work - start < 2 * smooth_work:
                # A first solution is worth as much work again as the way down took.
                search.conflict_limit = max(search.conflict_limit, search.conflicts + 1)
            yield
        search.start(_NO_ASSUMPTIONS)
        self._dive_work += self.trail.work - start

    def _new_diver(self) -> tuple[Search, DivingBrancher]:
        count = self.trail.variable_count
        rest = OrderedBrancher(self.engine, to_ints(range(count)), count, IN_ORDER)
        rest.set_phases(self.state.cheapest_values())
        brancher = DivingBrancher(self.relaxation, rest, self._random)
        search = Search(self.engine, brancher)
        search.last_resort = self.relaxation
        return search, brancher

    def _offer(self, values: list[int]) -> None:
        state = self.state
        self.trail.work += 40 * len(values)
        state.offer(values)
        if state.goal is None or state.is_settled:
            self.engine.is_infeasible = True
        else:
            self.engine.add_fact(state.goal.view ^ 1, -state.high)
