"""Feasibility jump, a local search for solutions, as a strategy."""

import math
from collections.abc import Iterator

from clp_cli.engine.arithmetic import Random
from clp_cli.engine.local.feasibility_jump import FeasibilityJump
from clp_cli.solver.lowering.presolve.machines import Machines
from clp_cli.solver.lowering.program import Program
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.base import Stepping

_STEP = 200_000
#: A demand for more than the least gain gets this many times the work of starting.
_PATIENCE = 20
#: Its share when it has just improved on all the others, and after what part of the run's work up
#: to then that is halved.
_LEADING_SHARE = 6.0
_LEAD_LASTS = 0.4


def rows_say_all(program: Program) -> bool:
    """Whether any point that keeps the rows is a solution, though others may read it too."""
    others = [part for part in program.extensions if not isinstance(part, Machines)]
    return not (program.distinct or program.disequalities or others or program.encodings)


class FeasibilityJumpSearch(Stepping):
    """Feasibility jump on a program of rows alone. The goal's bound makes the objective a row."""

    name = "feasibility jump"

    def __init__(self, state: State, seed: int) -> None:
        super().__init__(state, seed)
        #: At its latest solution: its own work, that of the whole run, and the solution's number.
        self._work_at_success = self._run_at_success = self._own_solution = 0

    def steps(self) -> Iterator[int]:
        state = self.state
        jump = FeasibilityJump(state.builder.matrix, state.facts, Random(self.seed))
        values = state.cheapest_values()
        told = demand = 0
        while True:
            if state.goal and state.goal.is_auxiliary:
                values[state.goal.view >> 1] = max(state.high - demand, state.low)
                jump.pin(state.goal.view >> 1)
            start, seen, high = jump.work, state.solution_count, state.high
            jump.start_from(values)
            if state.best is not None:
                jump.polish(state.costs)
            patience = start + _STEP + _PATIENCE * (jump.work - start)
            is_found = False
            while not is_found and seen == state.solution_count:
                if is_found := jump.run(jump.work + _STEP):
                    jump.polish(state.costs)
                    jump.work += 40 * len(values)
                    self._work_at_success = jump.work
                    state.offer(list(jump.values))
                    self._run_at_success = state.control.work
                    self._own_solution = state.solution_count
                yield jump.work - told
                told = jump.work
                if demand and jump.work > patience:
                    break
            # Each solution has a price, so quick successes are asked for larger gains.
            is_quick = is_found and seen > 0 and jump.work <= patience
            demand = 2 * (high - state.high) if is_quick else demand // 4
            values = state.preferred_values()

    def share(self) -> float:
        """Large while the best solution is its own, and for longer the later in the run it came."""
        idle = self.work - self._work_at_success
        share = 1.0 / math.sqrt(1.0 + idle / 1e6)
        if self._own_solution == self.state.solution_count and self._run_at_success:
            share += _LEADING_SHARE / (1.0 + (idle / (_LEAD_LASTS * self._run_at_success)) ** 2)
        return share
