"""Chooses among the variables that the LP leaves fractional."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import floor_of
from clp_cli.engine.arrays import Floats, Ints, floats, ints, sort_by_key
from clp_cli.engine.lp.relaxation import INTEGRALITY, Relaxation
from clp_cli.engine.lp.simplex import CUT_OFF, INFEASIBLE

_DEAD_END: Final = 1e30


@final
class PseudoCosts:
    """By view, the average rise of the LP's bound per unit that the view was pushed up."""

    counts: Ints
    _sums: Floats
    _total: float
    _total_count: int

    def __init__(self, view_count: int) -> None:
        self.counts = ints(view_count, 0)
        self._sums = floats(view_count, 0.0)
        self._total = 1e-6
        self._total_count = 1

    def record(self, view: int, gain: float) -> None:
        self._sums[view] += gain
        self.counts[view] += 1
        self._total += gain
        self._total_count += 1

    def averages(self) -> dict[int, float]:
        """The average rise for each view that has been observed."""
        return {view: self.expected(view) for view in range(len(self.counts)) if self.counts[view]}

    def take_advice(self, averages: dict[int, float], weight: int) -> None:
        """Counts another tree's averages as observations, until a view has so many."""
        view: int
        gain: float
        for view, gain in averages.items():
            while self.counts[view] < weight:
                self.record(view, gain)

    def average(self) -> float:
        return self._total / self._total_count

    def expected(self, view: int) -> float:
        return self._sums[view] / self.counts[view] if self.counts[view] > 0 else self.average()


@final
class ReliabilityBranching:
    """Pseudo-costs, with trial solves until they can be trusted (Achterberg et al., 2005)."""

    #: The choice: the view to raise first, how far its value is from that, and the new bound.
    view: int
    distance: float
    bound: int
    #: How many observations make a pseudo-cost reliable.
    reliability: int
    trial_work: int
    costs: PseudoCosts
    #: While a variable from this one on is fractional, no earlier one is chosen.
    first_preferred: int
    _relaxation: Relaxation
    _candidates: Ints
    _values: Floats
    _keys: Floats

    def __init__(self, relaxation: Relaxation, costs: PseudoCosts) -> None:
        count = relaxation.trail.variable_count
        self.view = 0
        self.distance = 0.0
        self.bound = 0
        self.reliability = 4
        self.trial_work = 0
        self.costs = costs
        self.first_preferred = count
        self._relaxation = relaxation
        self._candidates = ints(count, 0)
        self._values = floats(count, 0.0)
        self._keys = floats(count, 0.0)

    def choose(self, may_try: bool) -> bool:
        """False means that no variable is fractional."""
        problem = self._relaxation.problem
        count = self._gather()
        if count == 0:
            return False
        count = self._keep_preferred(count)
        best = self._candidates[0]
        for index in range(1, count):
            if self._keys[self._candidates[index]] < self._keys[best]:
                best = self._candidates[index]
        if may_try and count > 1:
            best = self._try_candidates(count)
        variable = problem.variables.items[best]
        floor = floor_of(self._values[best])
        fraction = self._values[best] - floor
        is_up = fraction >= 0.3
        self.view = 2 * variable + (not is_up)
        self.bound = floor + 1 if is_up else -floor
        self.distance = 1.0 - fraction if is_up else fraction
        return True

    def _gather(self) -> int:
        problem = self._relaxation.problem
        trail = problem.trail
        count = 0
        for row in range(problem.rows.count):
            column = problem.simplex.basis[row]
            if column >= problem.variables.size:
                continue
            value = problem.value(column)
            view = 2 * problem.variables.items[column]
            if not trail.lower[view] < value < -trail.lower[view + 1]:
                continue
            fraction = value - floor_of(value)
            if INTEGRALITY < fraction < 1.0 - INTEGRALITY:
                rise = self.costs.expected(view) * (1.0 - fraction)
                self._keys[column] = -self._score(rise, self.costs.expected(view + 1) * fraction)
                self._values[column] = value
                self._candidates[count] = column
                count += 1
        trail.work += 2 * problem.rows.count + 6 * count
        return count

    def _keep_preferred(self, count: int) -> int:
        """Keeps only the preferred candidates. With no objective, only the last of those stays."""
        variables = self._relaxation.problem.variables
        kept = 0
        for index in range(count):
            column = self._candidates[index]
            if variables.items[column] >= self.first_preferred:
                if self._relaxation.goal >= 0 or kept == 0:
                    self._candidates[kept] = column
                    kept += 1
                else:
                    self._candidates[0] = max(self._candidates[0], column)
        return kept if kept > 0 else count

    def _score(self, up: float, down: float) -> float:
        least = 1e-3 * self.costs.average()
        return max(up, least) * max(down, least)

    def _try_candidates(self, count: int) -> int:
        relaxation = self._relaxation
        problem = relaxation.problem
        start = relaxation.trail.work
        sort_by_key(self._candidates, count, self._keys)
        best = self._candidates[0]
        best_score = -1.0
        is_saved = False
        since_best = 0
        for index in range(count):
            column = self._candidates[index]
            view = 2 * problem.variables.items[column]
            score = -self._keys[column]
            if min(self.costs.counts[view], self.costs.counts[view + 1]) < self.reliability:
                if not is_saved:
                    problem.simplex.save()
                    is_saved = True
                score = self._score(self._try(column, True), self._try(column, False))
            since_best += 1
            if score > best_score:
                best = column
                best_score = score
                since_best = 0
            relaxation.charge()
            is_long = relaxation.trail.work - start > relaxation.work_per_call
            if since_best >= 8 or score >= _DEAD_END * 1e-12 or is_long:
                break
        problem.simplex.release()
        self.trial_work += relaxation.trail.work - start
        return best

    def _try(self, column: int, is_up: bool) -> float:
        """The rise of the bound after a few pivots on one side of a branch."""
        problem = self._relaxation.problem
        simplex = problem.simplex
        lower = simplex.lower[column]
        upper = simplex.upper[column]
        before = simplex.objective
        point = floor_of(self._values[column]) + is_up
        scaled = point / problem.column_scales[column]
        simplex.set_bounds(column, scaled if is_up else lower, upper if is_up else scaled)
        status = simplex.solve(
            25, simplex.work + self._relaxation.work_per_call, self._relaxation.cutoff()
        )
        gain = max(simplex.objective - before, 0.0) / problem.cost_scale
        simplex.restore()
        simplex.lower[column] = lower
        simplex.upper[column] = upper
        if status != INFEASIBLE:
            view = 2 * problem.variables.items[column] + (not is_up)
            self.costs.record(view, gain / abs(point - self._values[column]))
        return _DEAD_END if status == INFEASIBLE or status == CUT_OFF else gain
