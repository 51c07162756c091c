"""The LP as a propagator: it finds conflicts, bounds the goal and fixes variables."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Floats, Ints, Stack, floats, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.lp.basis_store import BasisStore
from clp_cli.engine.lp.linear_program import LinearProgram
from clp_cli.engine.lp.proof import Proof
from clp_cli.engine.lp.simplex import CUT_OFF, INFEASIBLE, NO_CUTOFF, OPTIMAL, UNFINISHED
from clp_cli.engine.matrix import Matrix
from clp_cli.engine.propagators.base import Propagator
from clp_cli.engine.propagators.linear import explain_sum
from clp_cli.engine.trail import UNEXPLAINED

# Values of `least_use` for `reload`, which say which old cuts stay.
KEEP_ALL: Final = 0.0
KEEP_USED: Final = 0.15
KEEP_BINDING: Final = 1.0
KEEP_NONE: Final = 2.0

#: A value this close to an integer counts as one.
INTEGRALITY: Final = 1e-6
#: The most bases that are kept for the nodes of a tree, and the most rows in all of them.
_MOST_BASES: Final = 4000
_BASIS_ROOM: Final = 1000000


@final
class _Reasons(Propagator):
    """Explains the LP's pushes. The engine holds this, and not the LP, so they form no cycle."""

    proofs: Stack

    def __init__(self, engine: Engine) -> None:
        Propagator.__init__(self, engine.trail, 0)
        self.is_costly = True
        self.proofs = Stack()
        engine.register(self)

    def explain(self, detail: int, view: int, bound: int, position: int) -> None:
        trail = self.trail
        # A weaker bound could take the sum beyond what the proof was sized for.
        pushed = trail.bounds[position] if position < trail.size else bound
        proofs = self.proofs
        end = proofs.items[detail]
        rhs = proofs.items[detail + 1]
        explain_sum(trail, proofs, detail + 2, end, rhs, view, pushed, position)


@final
class Relaxation(Propagator):
    engine: Engine
    problem: LinearProgram
    #: The view that the objective stays under, or -1.
    goal: int
    #: How the last solve ended.
    status: int
    #: The most work in one call. An unfinished solve goes on in the next.
    work_per_call: int
    #: The rows from this one on are cuts.
    first_cut: int
    #: Cuts that have left the LP, and may come back.
    retired_cuts: Matrix
    #: By variable, its value and reduced cost at the latest optimum of the root.
    root_values: Floats
    root_costs: Floats
    root_bound: float
    #: What the last call proved of the goal, whether or not it pushed it.
    proven_floor: int
    bases: BasisStore
    _root_bases: BasisStore
    _calls: int
    _proof: Proof
    #: The proofs behind entries of the trail. A cell holds how much of it is in use.
    _reasons: _Reasons
    _proofs_size: int
    _root_proof: Stack
    _proven_goal: int

    def __init__(self, engine: Engine, rows: Matrix, objective: Ints, goal: int) -> None:
        Propagator.__init__(self, engine.trail, 0)
        trail = engine.trail
        self.engine = engine
        self.goal = goal
        self.status = UNFINISHED
        self.work_per_call = 2000000
        self.root_values = floats(trail.variable_count, 0.0)
        self.root_costs = floats(trail.variable_count, 0.0)
        self.root_bound = -NO_CUTOFF
        self.proven_floor = -INFINITY
        self.retired_cuts = Matrix()
        self._proof = Proof(trail)
        self._reasons = _Reasons(engine)
        self._proofs_size = trail.new_cell(0)
        self._root_proof = Stack()
        self._proven_goal = INFINITY
        self.problem = LinearProgram(trail, rows, objective, 0.0)
        self.first_cut = self.problem.rows.count
        self._calls = 0
        self._start(0)

    def _start(self, first_number: int) -> None:
        simplex = self.problem.simplex
        capacity = min(_BASIS_ROOM // (simplex.row_count + 1) + 1, _MOST_BASES)
        self.bases = BasisStore(simplex, capacity, first_number)
        self._root_bases = BasisStore(simplex, 1, 0)
        self.problem.load_bounds()
        self.problem.simplex.refactor()
        self.status = UNFINISHED

    def reload(self, cuts: Matrix, least_use: float) -> None:
        """Builds the LP again without what the root has fixed, and with more cuts.

        An old cut stays if it binds now, or did in `least_use` of the samples. None does above 1.
        """
        old = self.problem
        rows = Matrix()
        old_rows = ints(old.rows.count + cuts.count, -1)
        for row in range(old.rows.count):
            use = 1.0 if old.is_binding(row) else old.binding_counts[row] / (old.samples + 1.0)
            if row < self.first_cut or use >= least_use:
                old_rows[rows.count] = row
                rows.copy_row(old.rows, row)
            else:
                self.retired_cuts.copy_row(old.rows, row)
        for row in range(cuts.count):
            rows.copy_row(cuts, row)
        self.problem = LinearProgram(self.trail, rows, old.objective, old.cost_scale)
        self.problem.inherit_basis(old, old_rows)
        given = 0
        for row in range(self.problem.rows.count):
            given += self.problem.sources.items[row] < self.first_cut
        self.first_cut = given
        self._start(self.bases.next_number)

    def recall_root(self) -> None:
        """Goes back to the root's basis, from wherever a search has taken the simplex."""
        self._root_bases.recall(self._root_bases.next_number - 1)

    def fixed_share(self) -> float:
        """The share of the columns that the root has fixed since the LP was built."""
        variables = self.problem.variables
        fixed = 0
        for column in range(variables.size):
            view = 2 * variables.items[column]
            fixed += self.trail.root[view] + self.trail.root[view + 1] == 0
        return fixed / (variables.size + 1e-9)

    def cutoff(self) -> float:
        """The simplex's objective beyond which the goal's upper bound is surely passed."""
        if self.goal < 0:
            return NO_CUTOFF
        most = float(self.trail.upper(self.goal) - self.problem.constant)
        return (most + 0.01 + 3e-6 * abs(most)) * self.problem.cost_scale

    def propagate(self) -> bool:
        trail = self.trail
        problem = self.problem
        most = INFINITY if self.goal < 0 else trail.upper(self.goal)
        self.proven_floor = -INFINITY
        problem.load_bounds()
        if self.status == OPTIMAL and most == self._proven_goal and problem.simplex.is_feasible():
            return True
        self._proven_goal = most
        self._solve(self.cutoff())
        if self.status == CUT_OFF:
            if self._prove_bound() and self._proof.slack < 0:
                return self._apply()
            self._solve(NO_CUTOFF)
        if self.status == INFEASIBLE:
            return not self._proof.derive(problem, -1) or self._apply()
        self._calls += 1
        if self.status == UNFINISHED and self._calls & 15 != 0:
            return True
        if self.goal < 0:
            if trail.level == 0 and self.status == OPTIMAL:
                self._remember_root(False)
            return True
        if trail.level > 0 and trail.level & 3 != 1 and not self._may_fix():
            return True
        is_proven = self._prove_bound()
        if trail.level == 0 and self.status == OPTIMAL:
            self._remember_root(is_proven)
        return not is_proven or self._apply()

    def _solve(self, cutoff: float) -> None:
        simplex = self.problem.simplex
        self.status = simplex.solve(1000000, simplex.work + self.work_per_call, cutoff)
        self.charge()

    def estimate(self) -> float:
        """Solves for the bound alone, and concludes nothing."""
        self._solve(self.cutoff())
        self._proven_goal = -INFINITY
        return self.problem.bound()

    def charge(self) -> None:
        """Adds the simplex's work to the trail's."""
        self.trail.work += self.problem.simplex.work
        self.problem.simplex.work = 0

    def _may_fix(self) -> bool:
        """Whether floating point expects a proof to push anything."""
        problem = self.problem
        simplex = problem.simplex
        room = (self.trail.upper(self.goal) - problem.bound()) * problem.cost_scale
        self.trail.work += simplex.column_count >> 1
        for column in range(simplex.column_count):
            width = simplex.upper[column] - simplex.lower[column]
            if abs(simplex.reduced_costs[column]) * width > room:
                return True
        return False

    def _prove_bound(self) -> bool:
        self.problem.simplex.find_duals(self.problem.true_costs)
        return self._proof.derive(self.problem, self.goal)

    def _apply(self) -> bool:
        trail = self.trail
        proof = self._proof
        source = UNEXPLAINED
        detail = trail.cells.items[self._proofs_size]
        if trail.explaining and trail.level > 0:
            source = self._reasons.index
            self._reasons.proofs.size = detail
            proof.store(self._reasons.proofs)
            trail.set_cell(self._proofs_size, self._reasons.proofs.size)
        if proof.slack < 0:
            self._proven_goal = -INFINITY
            return trail.push(trail.zero, 1, source, detail)
        for term in range(0, proof.terms.size, 2):
            view = proof.terms.items[term]
            rise = proof.allowed_rise(term)
            if rise < 0:
                continue
            if view == self.goal ^ 1:
                self.proven_floor = -trail.lower[view] - rise
            if view != self.goal ^ 1 or trail.level == 0:
                trail.push(view ^ 1, -trail.lower[view] - rise, source, detail)
        return True

    def has_bound(self) -> bool:
        return self.status == OPTIMAL or self.status == CUT_OFF

    def is_point_allowed(self) -> bool:
        """Whether the LP's optimum is within the trail's bounds, so that it need not be solved
        again.
        """
        problem = self.problem
        problem.load_bounds()
        return self.status == OPTIMAL and problem.simplex.is_feasible()

    def _remember_root(self, is_proven: bool) -> None:
        problem = self.problem
        self.root_bound = problem.bound()
        self._root_bases.keep()
        for variable in range(self.trail.variable_count):
            column = problem.columns[variable]
            self.root_values[variable] = self.trail.lower[2 * variable]
            self.root_costs[variable] = 0.0
            if column >= 0:
                scale = problem.column_scales[column] * problem.cost_scale
                self.root_values[variable] = problem.value(column)
                self.root_costs[variable] = problem.simplex.reduced_costs[column] / scale
        proof = self._proof
        if is_proven and proof.slack >= 0:
            self._root_proof.size = 0
            self._root_proof.push(proof.slack)
            for term in range(0, proof.terms.size, 2):
                view = proof.terms.items[term]
                self._root_proof.push_pair(view, proof.terms.items[term + 1])
                self._root_proof.push(self.trail.lower[view])

    def refix(self) -> None:
        """At any level, draws new facts from the root's proof and the goal's latest bound."""
        trail = self.trail
        proof = self._root_proof
        if proof.size == 0:
            return
        slack = proof.items[0]
        for term in range(1, proof.size, 3):
            rise = trail.root[proof.items[term]] - proof.items[term + 2]
            if rise > 0 and rise > slack // proof.items[term + 1]:
                self.engine.is_infeasible = True
                return
            slack -= rise * proof.items[term + 1]
        for term in range(1, proof.size, 3):
            view = proof.items[term]
            self.engine.add_fact(view ^ 1, -trail.root[view] - slack // proof.items[term + 1])
        trail.work += 2 * proof.size
