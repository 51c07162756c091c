"""A program of rows alone, presolved again within tighter bounds, and searched as one of its own.

Restarts, neighbourhoods and components are all made this way. Solutions go up to the parent, and
the parent's facts may come down. A subproblem's own facts stay with it, because its presolve keeps
only one best solution.
"""

from fractions import Fraction

from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.matrix import Matrix
from clp_cli.model import Objective
from clp_cli.solver.lowering.objective import Goal, Scale
from clp_cli.solver.lowering.program import Program, to_ints
from clp_cli.solver.search.state import State

#: A subproblem's cost is its parent's steps.
_IN_STEPS = Scale(Fraction(1), 0, Objective((), ()))
#: The work that setting up a small subproblem counts as.
_SETUP_WORK = 100_000


class Subproblem(State):
    """Its `best` starts as the parent's. That may break its rows, and serves only as a guide."""

    def __init__(
        self, parent: State, bounds: Ints, matrix: Matrix | None, *, is_thorough: bool
    ) -> None:
        """`matrix` replaces the parent's rows. Raises `Infeasible`."""
        from clp_cli.engine.presolve.working import Working
        from clp_cli.solver.lowering.presolve.reductions import adopt, reduce

        control = parent.control
        rows = (
            Working(parent.program.matrix, parent.given_row_count, bounds, parent.costs)
            if matrix is None
            else Working(matrix, matrix.count, bounds, parent.costs)
        )
        if control.settings.preprocess or rows.is_infeasible:
            reduce(rows, control, keeps_solutions=False, is_thorough=is_thorough)
        program = Program([], [], control.tick)
        adopt(program, rows, compacts=True)
        program.objective = rows.kept_costs()
        super().__init__(
            program, Goal(program, _IN_STEPS, is_exact=True) if parent.goal else None, control
        )
        self.parent = parent
        self.postsolve = rows.postsolve
        self.tolerance = 0
        #: What it took to set up.
        self.work = rows.work + _SETUP_WORK * (200 + len(program.lower)) // 200
        self._solutions_seen = 0
        if parent.hint is not None and parent.best is None:
            self.hint = self.projected(parent.hint)

    def announce_solution(self, values: list[int], cost: int) -> None:
        self.parent.offer(self.postsolve.expand(to_ints(values)))
        self._solutions_seen = self.parent.solution_count

    def announce_bound(self) -> None:
        """Its bound holds for its parent only if it has all the parent's solutions."""

    def announce_probe(self, steps: int) -> None:
        pass

    def pull(self) -> None:
        """Takes in what the parent has learned."""
        parent = self.parent
        if parent.is_settled or not self.postsolve.project_bounds(parent.facts, self.facts):
            self.is_settled = True
            return
        if self.goal:
            self.lower_high(self.goal.most_steps(parent.high))
        if parent.best is not None and parent.solution_count != self._solutions_seen:
            self._solutions_seen = parent.solution_count
            self.best, self.best_cost = list(self.projected(to_ints(parent.best))), parent.high + 1
            self.solution_count += 1
            self.fewest_steps = self.high + 1

    def projected(self, values: Ints) -> Ints:
        own = ints(len(self.program.lower), 0)
        self.postsolve.project(values, own)
        return own


class Restart(Subproblem):
    """All that its parent still has to search, so its bounds hold for the parent too."""

    def announce_bound(self) -> None:
        parent = self.parent
        if self.is_settled:
            parent.is_settled = True
        elif self.goal:
            parent.raise_low(min(self.goal.least_cost(self.low), parent.high + 1))
        parent.announce_bound()

    def announce_probe(self, steps: int) -> None:
        if self.goal:
            self.parent.announce_probe(self.goal.least_cost(steps))

    def pull(self) -> None:
        if isinstance(self.parent, Restart):
            self.parent.pull()
        super().pull()
