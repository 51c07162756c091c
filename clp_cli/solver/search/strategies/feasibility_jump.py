"""Feasibility jump (Luteberget and Sartor, 2023), a local search on rows, as a strategy.

It needs no LP, and so often has the first solution of a large model.
"""

import math
from collections.abc import Iterator

from clp_cli.engine.arithmetic import Random
from clp_cli.engine.local.feasibility_jump import FeasibilityJump
from clp_cli.solver.lowering.presolve.machines import Machines
from clp_cli.solver.lowering.program import Program
from clp_cli.solver.search.state import WORK_PER_VALUE, State
from clp_cli.solver.search.strategies.base import Stepping
from clp_cli.solver.search.strategies.lns import LpGuide

_STEP_WORK = 200_000
#: An attempt at more than the least gain may take this many times the work of starting it.
_STARTS_PER_ATTEMPT = 20
#: Its further share just after it found the best solution. That halves once it has worked in vain
#: for the part below of the work that the whole run had taken by then.
_LEADING_SHARE = 6.0
_LEAD_LASTS = 0.4
#: Its further share once the LP search has stalled, and nothing has improved for most of the run.
_STALLED_SHARE = 2.0


def has_only_rows(program: Program) -> bool:
    """Whether any point that satisfies the rows is a solution. `Machines` only restate rows."""
    others = [part for part in program.extensions if not isinstance(part, Machines)]
    return not (program.distinct or program.disequalities or others or program.encodings)


class FeasibilityJumpSearch(Stepping):
    """Feasibility jump on a program of rows alone. The goal's bound makes the objective a row."""

    name = "feasibility jump"

    def __init__(self, state: State, seed: int, lp_search: LpGuide | None) -> None:
        super().__init__(state, seed)
        self._lp_search = lp_search
        #: The number of the latest solution from anywhere, and the run's work when it came.
        self._latest = 0, 0
        #: At its latest solution: its own work, that of the whole run, and the solution's number.
        self._work_at_success = self._run_at_success = self._own_solution = 0

    def steps(self) -> Iterator[int]:
        state = self.state
        jump = FeasibilityJump(state.builder.matrix, state.facts, Random(self.seed))
        values = state.cheapest_values()
        told = wanted_gain = 0
        while True:
            if state.goal and state.goal.is_auxiliary:
                values[state.goal.variable] = max(state.high - wanted_gain, state.low)
                jump.pin(state.goal.variable)
            start, seen, high = jump.work, state.solution_count, state.high
            jump.start_from(values)
            if state.best is not None:
                jump.polish(state.costs)
            work_limit = start + _STEP_WORK + _STARTS_PER_ATTEMPT * (jump.work - start)
            is_found = False
            while not is_found and seen == state.solution_count:
                if is_found := jump.run(jump.work + _STEP_WORK):
                    jump.polish(state.costs)
                    jump.work += WORK_PER_VALUE * len(values)
                    self._work_at_success = jump.work
                    state.offer(list(jump.values))
                    self._run_at_success = state.control.work
                    self._own_solution = state.solution_count
                yield jump.work - told
                told = jump.work
                if wanted_gain and jump.work > work_limit:
                    break
            # Handling a solution takes work, so after a quick success it aims at a larger gain.
            is_quick = is_found and seen > 0 and jump.work <= work_limit
            wanted_gain = 2 * (high - state.high) if is_quick else wanted_gain // 4
            values = state.preferred_values()

    def share(self) -> float:
        """Large while the best solution is its own, and for longer the later in the run it came."""
        idle = self.work - self._work_at_success
        share = 1.0 / math.sqrt(1.0 + idle / 1e6)
        if self._own_solution == self.state.solution_count and self._run_at_success:
            share += _LEADING_SHARE / (1.0 + (idle / (_LEAD_LASTS * self._run_at_success)) ** 2)
        work = self.state.control.work
        if self._latest[0] != self.state.solution_count:
            self._latest = self.state.solution_count, work
        if self._own_solution and self._lp_search and self._lp_search.is_stalled:
            share += _STALLED_SHARE * (1.0 - self._latest[1] / (work + 1)) ** 2
        return share
