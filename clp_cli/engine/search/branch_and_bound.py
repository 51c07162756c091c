"""Branch and bound on the LP: depth-first plunges from the open node with the best bound.

Floating point only orders the nodes and picks the branches. A node is closed by a conflict in the
engine or by an exact proof, and by nothing else.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY, nearest
from clp_cli.engine.arrays import Ints, Stack, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.lp.branching import PseudoCosts, ReliabilityBranching
from clp_cli.engine.lp.relaxation import Relaxation
from clp_cli.engine.lp.simplex import OPTIMAL, UNFINISHED
from clp_cli.engine.search.branching import Brancher, is_too_deep
from clp_cli.engine.search.conflict_analysis import ConflictAnalysis
from clp_cli.engine.search.depth_first import EXHAUSTED, PAUSED, SOLVED
from clp_cli.engine.search.nodes import Nodes
from clp_cli.engine.trail import Trail

#: With more nodes set aside than this, plunges run to their end, so that memory stays level.
_MOST_WAITING: Final = 20000
#: Backtracks before the search jumps to the best open node. A jump costs the LP many pivots.
_PLUNGE_LENGTH: Final = 100
_LONGEST_CLAUSE: Final = 10
_FAR_AWAY: Final = 1000
_MOST_CLAUSES: Final = 3000
#: The share of the work that trial solves may take, after a start.
_TRIAL_SHARE: Final = 0.5
#: Visits after which a node whose LP is still unfinished is branched without it.
_MOST_ATTEMPTS: Final = 200
#: The LP and the propagators can raise each other's bounds for ever. A node gets this many turns.
_MOST_SOLVES: Final = 20


@final
class BranchAndBound:
    node_count: int
    #: How many nodes were refuted, and how many of those by the LP.
    refuted_count: int
    lp_refuted_count: int
    #: The share of the tree that is closed, if the two sides of each branch were equal.
    progress: float
    #: The solution that `run` last reported.
    solution: Ints
    branching: ReliabilityBranching
    #: If `wants_cuts` is set, `run` pauses at the first LP optimum of the next plunge, and sets
    #: `awaits_cuts`.
    wants_cuts: bool
    awaits_cuts: bool
    #: Whether others have parts of the tree too, so that running out of nodes proves nothing.
    _is_shared: bool
    _is_plunge_new: bool
    _engine: Engine
    _trail: Trail
    _relaxation: Relaxation
    _analysis: ConflictAnalysis
    #: Chooses where to split a domain when the LP does not.
    _aim: Brancher
    _nodes: Nodes
    #: The node being worked on, or -1.
    _current: int
    #: The node decided at each level of the trail.
    _path: Stack
    _route: Stack
    #: The open siblings along the current plunge.
    _plunge: Stack
    _plunge_steps: int
    _attempts: int
    #: How many levels have been undone since the LP was last solved.
    _strayed: int
    _work: int
    #: A running share of the analysed conflicts that gave a clause worth keeping.
    _yield: float

    def __init__(self, relaxation: Relaxation, costs: PseudoCosts) -> None:
        self._engine = relaxation.engine
        self._trail = relaxation.trail
        self._relaxation = relaxation
        self.node_count = 0
        self.refuted_count = 0
        self.lp_refuted_count = 0
        self.progress = 0.0
        self.solution = ints(self._trail.variable_count, 0)
        self.branching = ReliabilityBranching(relaxation, costs)
        self.wants_cuts = False
        self.awaits_cuts = False
        self._is_shared = False
        self._is_plunge_new = False
        self._analysis = ConflictAnalysis(self._engine)
        self._aim = Brancher(self._engine)
        self._nodes = Nodes()
        self._nodes.floors[0] = -INFINITY
        self._current = 0
        self._path = Stack()
        self._route = Stack()
        self._plunge = Stack()
        self._plunge_steps = 0
        self._attempts = 0
        self._strayed = 0
        self._work = 0
        self._yield = 1.0

    def leave(self) -> None:
        """Returns to the root, so that others may use the engine. `run` finds its way back."""
        self._backtrack(0)
        self._strayed += _FAR_AWAY

    def adopt(self, cube: Ints, floor: int) -> None:
        """A tree that is new, or has run out of nodes, goes on below some atoms, given as pairs."""
        nodes = self._nodes
        self._is_shared = True
        node = 0
        nodes.hold(node)
        for index in range(0, len(cube), 2):
            parent = node
            node = nodes.add(parent, cube[index], cube[index + 1], 0.0, 0.0)
            nodes.release(parent)
        nodes.floors[node] = max(nodes.floors[node], floor)
        self._current = node
        self._plunge_steps = 0
        self._is_plunge_new = node > 0

    def split_off(self, cube: Stack) -> int:
        """Gives up an open node, and returns its floor. Its atoms go to `cube`, if there is one."""
        nodes = self._nodes
        plunge = self._plunge
        if nodes.waiting.size + plunge.size + (self._current >= 0) < 2:
            return 0
        if nodes.waiting.size > 0:
            given = nodes.take_best()
        else:
            given = plunge.items[0]
            plunge.size -= 1
            for index in range(plunge.size):
                plunge.items[index] = plunge.items[index + 1]
        cube.reserve(2 * nodes.depths[given])
        cube.size = 2 * nodes.depths[given]
        node = given
        for index in range(cube.size - 2, -1, -2):
            cube.items[index] = nodes.views[node]
            cube.items[index + 1] = nodes.bounds[node]
            node = nodes.parents[node]
        nodes.release(given)
        return nodes.floors[given]

    def proven_floor(self) -> int:
        """No open node allows the goal a smaller value."""
        nodes = self._nodes
        floor = INFINITY if self._current < 0 else nodes.floors[self._current]
        for index in range(self._plunge.size):
            floor = min(floor, nodes.floors[self._plunge.items[index]])
        for index in range(nodes.waiting.size):
            floor = min(floor, nodes.floors[nodes.waiting.items[index]])
        self._trail.work += nodes.waiting.size
        return floor

    def run(self, work_limit: int) -> int:
        """After SOLVED, the caller must lower the goal's bound or stop."""
        trail = self._trail
        self.awaits_cuts = False
        while trail.work < work_limit and not self.awaits_cuts:
            if self._engine.is_infeasible or (self._current < 0 and not self._select()):
                self._engine.is_infeasible = self._engine.is_infeasible or not self._is_shared
                return EXHAUSTED
            start = trail.work
            is_solved = self._visit()
            self._work += trail.work - start
            if is_solved:
                return SOLVED
        return PAUSED

    def _select(self) -> bool:
        nodes = self._nodes
        plunge = self._plunge
        self._plunge_steps += 1
        is_full = nodes.waiting.size > _MOST_WAITING
        if plunge.size > 0 and (is_full or self._plunge_steps < _PLUNGE_LENGTH):
            self._current = plunge.pop()
            return True
        while plunge.size > 0:
            nodes.set_aside(plunge.pop())
        if nodes.waiting.size == 0:
            return False
        self._current = nodes.take_best()
        self._plunge_steps = 0
        self._is_plunge_new = True
        return True

    def _visit(self) -> bool:
        """Closes or branches the current node, or finds a solution in it."""
        nodes = self._nodes
        relaxation = self._relaxation
        node = self._current
        self._trail.explaining = self._yield > 0.1 or self.node_count & 1023 < 32
        if not self._reach(node):
            self._close()
            return False
        self.node_count += 1
        # Each level that was undone would cost about a node's pivots.
        node_work = (self._work - self.branching.trial_work) // self.node_count
        if (
            self._strayed > 1
            and node > 0
            and self._strayed * node_work > 2 * relaxation.problem.simplex.fresh_cost()
        ):
            relaxation.bases.recall(nodes.bases[nodes.parents[node]])
        self._strayed = 0
        is_open = self._propagate()
        if relaxation.status == UNFINISHED and is_open and self._attempts < _MOST_ATTEMPTS:
            self._attempts += 1
            return False
        self._attempts = 0
        if not is_open:
            self.refuted_count += 1
            self._learn()
            self._close()
            return False
        nodes.floors[node] = max(nodes.floors[node], relaxation.proven_floor)
        if relaxation.status != OPTIMAL:
            return self._branch_blindly()
        if self.node_count & 3 == 0:
            relaxation.problem.note_binding_rows()
        if self.wants_cuts and self._is_plunge_new:
            self.wants_cuts = False
            self.awaits_cuts = True
            return False
        self._is_plunge_new = False
        may_try = self.branching.trial_work < _TRIAL_SHARE * self._work + 1000000
        cost = relaxation.problem.bound()
        if not self.branching.choose(may_try):
            return self._walk_to_point()
        if is_too_deep(self._trail):
            return self._branch_on(self.branching.view >> 1)
        self._branch(self.branching.view, self.branching.bound, cost, self.branching.distance)
        return False

    def _reach(self, node: int) -> bool:
        """Makes the node's decisions, keeping those that the trail shares with it."""
        nodes = self._nodes
        goal = self._relaxation.goal
        if goal >= 0 and nodes.floors[node] > -self._trail.root[goal ^ 1]:
            return False
        route = self._route
        route.size = 0
        while node > 0 and (
            nodes.depths[node] > self._path.size or self._path.items[nodes.depths[node] - 1] != node
        ):
            if nodes.is_dead[node]:
                return False
            route.push(node)
            node = nodes.parents[node]
        self._backtrack(nodes.depths[node])
        while route.size > 0:
            if not self._engine.propagate():
                self._kill(self._trail.level)
                return False
            node = route.pop()
            nodes.hold(node)
            self._path.push(node)
            if not self._trail.decide(nodes.views[node], nodes.bounds[node]):
                self._kill(self._trail.level)
                return False
        return True

    def _backtrack(self, level: int) -> None:
        self._engine.backtrack(level)
        while self._path.size > level:
            self._strayed += 1
            self._nodes.release(self._path.pop())

    def _kill(self, level: int) -> None:
        """The node at a level of the path is refuted."""
        if level == 0:
            self._engine.is_infeasible = True
        else:
            self._nodes.is_dead[self._path.items[level - 1]] = 1
            self._backtrack(level - 1)

    def _propagate(self) -> bool:
        trail = self._trail
        relaxation = self._relaxation
        for _ in range(_MOST_SOLVES):
            if not self._engine.propagate():
                return False
            size = trail.size
            is_open = relaxation.propagate()
            self._observe_gain()
            if not is_open:
                self.lp_refuted_count += 1
                return False
            if trail.size == size:
                return True
            if not self._engine.propagate():
                return False
            if relaxation.is_point_allowed():
                return True
        return True

    def _observe_gain(self) -> None:
        nodes = self._nodes
        node = self._current
        relaxation = self._relaxation
        if nodes.distances[node] > 0.0 and relaxation.has_bound():
            gain = max(relaxation.problem.bound() - nodes.parent_costs[node], 0.0)
            self.branching.costs.record(nodes.views[node], gain / nodes.distances[node])
        nodes.distances[node] = 0.0

    def _learn(self) -> None:
        trail = self._trail
        if not trail.explaining or trail.level == 0 or self._engine.is_infeasible:
            self._kill(trail.level)
            return
        analysis = self._analysis
        clauses = self._engine.clauses
        analysis.analyse()
        is_useful = analysis.clause.size <= 2 * _LONGEST_CLAUSE
        self._yield += 0.02 * ((is_useful or analysis.conflict_level < trail.level) - self._yield)
        self._kill(analysis.conflict_level)
        if analysis.clause.size == 2:
            self._engine.add_fact(analysis.clause.items[0], analysis.clause.items[1])
        elif is_useful and analysis.clause.size > 0:
            if clauses.learned_count >= _MOST_CLAUSES:
                clauses.reduce()
            clause = clauses.add(analysis.clause, analysis.glue)
            trail.push(analysis.clause.items[0], analysis.clause.items[1], clauses.index, clause)

    def _close(self) -> None:
        self.progress += 0.5 ** float(self._nodes.depths[self._current])
        self._nodes.release(self._current)
        self._current = -1
        self._trail.work += 30

    def _branch(self, view: int, bound: int, cost: float, distance: float) -> None:
        nodes = self._nodes
        parent = self._current
        if self._relaxation.status == OPTIMAL:
            nodes.bases[parent] = self._relaxation.bases.keep()
        other_distance = 1.0 - distance if distance > 0.0 else 0.0
        self._plunge.push(nodes.add(parent, view ^ 1, 1 - bound, cost, other_distance))
        self._current = nodes.add(parent, view, bound, cost, distance)
        nodes.release(parent)

    def _walk_to_point(self) -> bool:
        """Tries the LP's integral point in the engine. If it fails, branches where it did."""
        trail = self._trail
        problem = self._relaxation.problem
        level = trail.level
        culprit = -1
        for step in range(2 * trail.variable_count):
            variable = step % trail.variable_count
            column = problem.columns[variable]
            if column < 0 and step < trail.variable_count:
                continue
            target = nearest(problem.value(column)) if column >= 0 else self._idle_target(variable)
            while culprit < 0 and not trail.is_fixed(2 * variable):
                self._aim.aim(variable, target)
                trail.decide(self._aim.view, self._aim.bound)
                if not self._engine.propagate():
                    culprit = variable
        if culprit < 0:
            for variable in range(trail.variable_count):
                self.solution[variable] = trail.lower[2 * variable]
        self._engine.backtrack(level)
        return culprit < 0 or self._branch_on(culprit)

    def _idle_target(self, variable: int) -> int:
        return -INFINITY if 2 * variable == self._relaxation.goal else 0

    def _branch_on(self, variable: int) -> bool:
        problem = self._relaxation.problem
        column = problem.columns[variable]
        is_guided = column >= 0 and self._relaxation.status == OPTIMAL
        target = nearest(problem.value(column)) if is_guided else self._idle_target(variable)
        if is_guided and self._trail.upper(2 * variable) - self._trail.lower[2 * variable] < 16:
            self._aim.aim(variable, target)
        else:
            self._aim.halve(variable, target)
        cost = problem.bound() if is_guided else self._nodes.parent_costs[self._current]
        self._branch(self._aim.view, self._aim.bound, cost, 0.0)
        return False

    def _branch_blindly(self) -> bool:
        """Branches without the LP's point, for when the simplex has failed."""
        trail = self._trail
        for variable in range(trail.variable_count):
            if not trail.is_fixed(2 * variable):
                return self._branch_on(variable)
            self.solution[variable] = trail.lower[2 * variable]
        return True
