"""Collects the cuts of one round, and picks those worth adding."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY, floor_div, gcd, square_root
from clp_cli.engine.arrays import Floats, Ints, Stack, floats, grown_floats, ints, sort_by_key
from clp_cli.engine.lp.linear_program import LinearProgram
from clp_cli.engine.matrix import Matrix
from clp_cli.engine.trail import Trail

#: The least distance from the LP's point at which a cut counts.
LEAST_EFFICACY: Final = 1e-4
_LARGEST_COEFFICIENT: Final = 1000000000
_LARGEST_MAGNITUDE: Final = 1e17
_MOST_PARALLEL: Final = 0.9


@final
class CutPool:
    problem: LinearProgram
    trail: Trail
    #: By view, its value at the LP's point.
    point: Floats
    cuts: Matrix
    #: Cuts with more terms are dropped.
    longest: int
    _scores: Floats
    _norms: Floats
    #: By variable, the cut being written.
    _sums: Ints
    _touched: Stack

    def __init__(self, problem: LinearProgram) -> None:
        trail = problem.trail
        self.problem = problem
        self.trail = trail
        self.point = floats(len(trail.lower), 0.0)
        self.cuts = Matrix()
        self.longest = trail.variable_count
        self._scores = floats(16, 0.0)
        self._norms = floats(16, 0.0)
        self._sums = ints(trail.variable_count, 0)
        self._touched = Stack()
        self._read_point()

    def _read_point(self) -> None:
        for variable in range(self.trail.variable_count):
            column = self.problem.columns[variable]
            value = (
                float(self.trail.root[2 * variable]) if column < 0 else self.problem.value(column)
            )
            self.point[2 * variable] = value
            self.point[2 * variable + 1] = -value

    def add_term(self, view: int, coefficient: int) -> None:
        """Adds to the cut being written. The caller makes sure that the sums cannot overflow."""
        if self._sums[view >> 1] == 0:
            self._touched.push(view >> 1)
        self._sums[view >> 1] += -coefficient if view & 1 else coefficient

    def end_cut(self, rhs: int) -> bool:
        """Finishes `terms <= rhs`, and keeps it if it is violated and well scaled."""
        cuts = self.cuts
        start = cuts.variables.size
        magnitude = abs(float(rhs))
        largest = 0
        for index in range(self._touched.size):
            variable = self._touched.items[index]
            coefficient = self._sums[variable]
            if coefficient != 0:
                self._sums[variable] = 0
                cuts.add_term(variable, coefficient)
                reach = max(
                    abs(self.trail.root[2 * variable]), abs(self.trail.root[2 * variable + 1])
                )
                magnitude += abs(coefficient) * (1.0 + reach)
                largest = max(largest, abs(coefficient))
        self.trail.work += 8 * self._touched.size
        self._touched.size = 0
        if magnitude < _LARGEST_MAGNITUDE and 0 < largest <= _LARGEST_COEFFICIENT:
            rhs = self._tidy(start, rhs, largest)
            if cuts.variables.size - start <= self.longest and self._rate(start, rhs):
                cuts.end_row(-INFINITY, rhs)
                return True
        cuts.drop_open_row()
        return False

    def _tidy(self, start: int, rhs: int, largest: int) -> int:
        """Moves terms that hardly count to the right-hand side, and divides out a common factor."""
        cuts = self.cuts
        kept = start
        divisor = 0
        for term in range(start, cuts.variables.size):
            variable = cuts.variables.items[term]
            coefficient = cuts.coefficients.items[term]
            view = 2 * variable + (coefficient < 0)
            least = self.trail.root[view]
            width = -self.trail.root[view ^ 1] - least
            if abs(coefficient) * width < 0.002 * largest:
                rhs -= abs(coefficient) * least
                continue
            cuts.variables.items[kept] = variable
            cuts.coefficients.items[kept] = coefficient
            kept += 1
            if divisor != 1:
                divisor = gcd(abs(coefficient), divisor)
        cuts.variables.size = kept
        cuts.coefficients.size = kept
        if divisor <= 1:
            return rhs
        for term in range(start, kept):
            cuts.coefficients.items[term] = floor_div(cuts.coefficients.items[term], divisor)
        return floor_div(rhs, divisor)

    def _rate(self, start: int, rhs: int) -> bool:
        cuts = self.cuts
        violation = -float(rhs)
        norm = 1e-9
        for term in range(start, cuts.variables.size):
            variable = cuts.variables.items[term]
            coefficient = float(cuts.coefficients.items[term])
            violation += coefficient * self.point[2 * variable]
            norm += coefficient * coefficient * self._scale(variable) * self._scale(variable)
        norm = square_root(norm)
        if cuts.count == len(self._scores):
            self._scores = grown_floats(self._scores, 0)
            self._norms = grown_floats(self._norms, 0)
        self._scores[cuts.count] = -violation / norm / (1.0 + 0.002 * (cuts.variables.size - start))
        self._norms[cuts.count] = norm
        return violation > LEAST_EFFICACY * norm

    def _scale(self, variable: int) -> float:
        column = self.problem.columns[variable]
        return 1.0 if column < 0 else self.problem.column_scales[column]

    def review(self, retired: Matrix, most_terms: int) -> Matrix:
        """Takes back the retired cuts that are violated, and returns the latest of the others."""
        kept = Matrix()
        for row in range(retired.count):
            activity = 0.0
            for term in range(retired.starts.items[row], retired.starts.items[row + 1]):
                variable = retired.variables.items[term]
                activity += retired.coefficients.items[term] * self.point[2 * variable]
            if activity > retired.highs.items[row] + 1e-3:
                for term in range(retired.starts.items[row], retired.starts.items[row + 1]):
                    self.add_term(
                        2 * retired.variables.items[term], retired.coefficients.items[term]
                    )
                self.end_cut(retired.highs.items[row])
            elif retired.variables.size - retired.starts.items[row] <= most_terms:
                kept.copy_row(retired, row)
        self.trail.work += 3 * retired.variables.size
        return kept

    def select(self, most_cuts: int, most_terms: int) -> Matrix:
        """The deepest cuts, leaving out any that is nearly parallel to a deeper one."""
        cuts = self.cuts
        order = ints(cuts.count, 0)
        for cut in range(cuts.count):
            order[cut] = cut
        sort_by_key(order, cuts.count, self._scores)
        dense = floats(self.trail.variable_count, 0.0)
        chosen = Matrix()
        for rank in range(min(cuts.count, 4 * most_cuts)):
            cut = order[rank]
            if chosen.count == most_cuts or chosen.variables.size > most_terms:
                break
            for term in range(cuts.starts.items[cut], cuts.starts.items[cut + 1]):
                variable = cuts.variables.items[term]
                weight = self._scale(variable) ** 2.0 / self._norms[cut]
                dense[variable] = weight * cuts.coefficients.items[term]
            if not self._is_parallel(dense, order, chosen):
                order[chosen.count] = cut
                chosen.copy_row(cuts, cut)
            for term in range(cuts.starts.items[cut], cuts.starts.items[cut + 1]):
                dense[cuts.variables.items[term]] = 0.0
        return chosen

    def _is_parallel(self, dense: Floats, order: Ints, chosen: Matrix) -> bool:
        self.trail.work += chosen.variables.size >> 1
        for row in range(chosen.count):
            product = 0.0
            for term in range(chosen.starts.items[row], chosen.starts.items[row + 1]):
                product += dense[chosen.variables.items[term]] * chosen.coefficients.items[term]
            if product > _MOST_PARALLEL * self._norms[order[row]]:
                return True
        return False
