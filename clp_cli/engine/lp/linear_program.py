"""Integer rows, and their scaled floating-point image in the simplex."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY, Random, ceil_div, floor_div, gcd
from clp_cli.engine.arrays import Floats, Ints, Stack, floats, ints
from clp_cli.engine.lp.simplex import Simplex
from clp_cli.engine.lp.sparse import Vectors
from clp_cli.engine.matrix import Matrix
from clp_cli.engine.trail import Trail

#: The relative size of the random costs that keep ties from stalling the simplex.
_PERTURBATION: Final = 5e-7


@final
class LinearProgram:
    """The rows as the root leaves them: without fixed variables, or sides that always hold."""

    trail: Trail
    rows: Matrix
    #: By row, its place in the matrix that it came from.
    sources: Stack
    #: By column, its variable; by variable, its column or -1.
    variables: Stack
    columns: Ints
    #: The objective: a coefficient by variable, and what the variables with no column add.
    objective: Ints
    constant: int
    simplex: Simplex
    #: A variable is its column's value times this; a row is multiplied by its scale.
    column_scales: Floats
    row_scales: Floats
    cost_scale: float
    #: Scaled but not perturbed.
    true_costs: Floats
    #: By row, the sum of its coefficients and its larger side, in absolute value.
    row_sizes: Floats
    objective_size: float
    #: By row, in how many of the sampled optima it was binding.
    binding_counts: Ints
    samples: int
    #: By view, the bounds that the simplex has.
    _loaded: Ints

    def __init__(self, trail: Trail, source: Matrix, objective: Ints, cost_scale: float) -> None:
        """`cost_scale` is that of an earlier problem whose basis is to stay optimal, or 0."""
        self.cost_scale = cost_scale
        self.trail = trail
        self.objective = objective
        self.rows = Matrix()
        self.sources = Stack()
        self.variables = Stack()
        self.columns = ints(trail.variable_count, -1)
        self._load(source)

    def _load(self, source: Matrix) -> None:
        trail = self.trail
        for row in range(source.count):
            self._add_row(source, row)
        for term in range(self.rows.variables.size):
            self.columns[self.rows.variables.items[term]] = 0
        self.constant = 0
        self.objective_size = 1.0
        for variable in range(trail.variable_count):
            cost = self.objective[variable]
            if trail.root[2 * variable] + trail.root[2 * variable + 1] == 0:
                self.constant += cost * trail.root[2 * variable]
            elif cost != 0 or self.columns[variable] == 0:
                self.columns[variable] = self.variables.size
                self.variables.push(variable)
                self.objective_size += abs(cost)
        self.objective_size += abs(self.constant)
        self.binding_counts = ints(self.rows.count, 0)
        self.samples = 0
        self._choose_scales()
        self._build_simplex()
        self._set_costs()
        self._loaded = ints(2 * self.variables.size, INFINITY)
        trail.work += (
            3000
            + 4 * source.variables.size
            + 20 * self.rows.variables.size
            + 2 * trail.variable_count
        )

    def _add_row(self, source: Matrix, row: int) -> None:
        trail = self.trail
        rows = self.rows
        start = rows.variables.size
        least = 0
        most = 0
        constant = 0
        for term in range(source.starts.items[row], source.starts.items[row + 1]):
            variable = source.variables.items[term]
            coefficient = source.coefficients.items[term]
            low = coefficient * trail.root[2 * variable]
            high = -coefficient * trail.root[2 * variable + 1]
            if low == high:
                constant += low
            else:
                least += min(low, high)
                most += max(low, high)
                rows.add_term(variable, coefficient)
        low = source.lows.items[row] - constant
        high = source.highs.items[row] - constant
        if rows.variables.size == start or (low <= least and high >= most):
            rows.drop_open_row()
            return
        if low <= least and low != high:
            low = -INFINITY
            high -= self._clip(start, 1, most - high)
        elif high >= most and low != high:
            high = INFINITY
            low += self._clip(start, -1, low - least)
        divisor = 0
        for term in range(start, rows.variables.size):
            if divisor != 1:
                divisor = gcd(abs(rows.coefficients.items[term]), divisor)
        if divisor > 1 and ceil_div(low, divisor) <= floor_div(high, divisor):
            for term in range(start, rows.variables.size):
                rows.coefficients.items[term] = floor_div(rows.coefficients.items[term], divisor)
            low = low if low == -INFINITY else ceil_div(low, divisor)
            high = high if high == INFINITY else floor_div(high, divisor)
        rows.end_row(low, high)
        self.sources.push(row)

    def _clip(self, start: int, sign: int, excess: int) -> int:
        """Tightens the open row's coefficients as presolve does. Returns the fall of its side."""
        rows = self.rows
        fall = 0
        for term in range(start, rows.variables.size):
            coefficient = sign * rows.coefficients.items[term]
            if abs(coefficient) > excess:
                view = 2 * rows.variables.items[term] + (coefficient < 0)
                fall -= (abs(coefficient) - excess) * self.trail.root[view ^ 1]
                rows.coefficients.items[term] = sign * (excess if coefficient > 0 else -excess)
        return fall

    def _choose_scales(self) -> None:
        """Scales the general integers' columns geometrically, then each row's largest to 1."""
        rows = self.rows
        count = self.variables.size
        self.column_scales = floats(count, 1.0)
        self.row_scales = floats(rows.count, 1.0)
        self.row_sizes = floats(rows.count, 0.0)
        smallest = floats(count, 1e100)
        largest = floats(count, 0.0)
        for row in range(rows.count):
            low = 1e100
            high = 0.0
            for term in range(rows.starts.items[row], rows.starts.items[row + 1]):
                size = abs(float(rows.coefficients.items[term]))
                low = min(low, size)
                high = max(high, size)
                self.row_sizes[row] += size
            scale = (low * high) ** -0.5
            for term in range(rows.starts.items[row], rows.starts.items[row + 1]):
                column = self.columns[rows.variables.items[term]]
                size = scale * abs(float(rows.coefficients.items[term]))
                smallest[column] = min(smallest[column], size)
                largest[column] = max(largest[column], size)
            sides = abs(rows.lows.items[row]) % INFINITY + abs(rows.highs.items[row]) % INFINITY
            self.row_sizes[row] += sides
        for column in range(count):
            view = 2 * self.variables.items[column]
            width = -float(self.trail.root[view] + self.trail.root[view + 1])
            if largest[column] > 0.0:
                scale = (smallest[column] * largest[column]) ** -0.5
                self.column_scales[column] = max(
                    min(scale, width, 1e3), 1e-3 if width > 1.0 else 1.0
                )
        for row in range(rows.count):
            high = 0.0
            for term in range(rows.starts.items[row], rows.starts.items[row + 1]):
                scale = self.column_scales[self.columns[rows.variables.items[term]]]
                high = max(high, scale * abs(float(rows.coefficients.items[term])))
            self.row_scales[row] = 1.0 / high

    def _build_simplex(self) -> None:
        rows = self.rows
        scaled = Vectors()
        scaled.reserve(rows.variables.size)
        for row in range(rows.count):
            for term in range(rows.starts.items[row], rows.starts.items[row + 1]):
                column = self.columns[rows.variables.items[term]]
                scale = self.row_scales[row] * self.column_scales[column]
                scaled.add(column, scale * rows.coefficients.items[term])
            scaled.end_vector()
        self.simplex = Simplex(scaled, self.variables.size)
        for row in range(rows.count):
            # A missing side lies a little beyond the row's reach, so that it never binds.
            least = -1.0
            most = 1.0
            for term in range(rows.starts.items[row], rows.starts.items[row + 1]):
                coefficient = rows.coefficients.items[term]
                view = 2 * rows.variables.items[term] + (coefficient < 0)
                least += abs(coefficient) * float(self.trail.root[view])
                most -= abs(coefficient) * float(self.trail.root[view ^ 1])
            low = least if rows.lows.items[row] == -INFINITY else float(rows.lows.items[row])
            high = most if rows.highs.items[row] == INFINITY else float(rows.highs.items[row])
            slack = self.variables.size + row
            self.simplex.lower[slack] = -max(high, low) * self.row_scales[row]
            self.simplex.upper[slack] = -low * self.row_scales[row]

    def _set_costs(self) -> None:
        count = self.variables.size
        total = 0.0
        costly = 0
        for column in range(count):
            cost = self.objective[self.variables.items[column]]
            total += abs(cost) * self.column_scales[column]
            costly += cost != 0
        fitting = costly / total if costly > 0 else 1.0
        if not 0.1 * fitting < self.cost_scale < 10.0 * fitting:
            self.cost_scale = fitting
        self.true_costs = floats(count + self.rows.count, 0.0)
        # A variable's perturbation does not depend on which others have a column.
        random = Random(0)
        for variable in range(self.trail.variable_count):
            noise = random.fraction()
            column = self.columns[variable]
            if column < 0:
                continue
            cost_here = self.objective[variable] * self.column_scales[column] * self.cost_scale
            self.true_costs[column] = cost_here
            low = self.trail.root[2 * variable]
            high = -self.trail.root[2 * variable + 1]
            nudge = _PERTURBATION * (1.0 + noise) * (abs(cost_here) + 0.1)
            is_down = cost_here < 0.0 or (cost_here == 0.0 and abs(high) < abs(low))
            self.simplex.costs[column] = cost_here + (-nudge if is_down else nudge)

    def inherit_basis(self, old: LinearProgram, old_rows: Ints) -> None:
        """Starts from another problem's basis. `old_rows` maps the source's rows to its rows."""
        count = self.variables.size
        for column in range(count):
            before = old.columns[self.variables.items[column]]
            if before >= 0:
                self.simplex.inherit(column, old.simplex, before)
        for row in range(self.rows.count):
            before = old_rows[self.sources.items[row]]
            if before >= 0:
                self.simplex.inherit(count + row, old.simplex, old.variables.size + before)

    def note_binding_rows(self) -> None:
        self.samples += 1
        for row in range(self.rows.count):
            self.binding_counts[row] += self.simplex.places[self.variables.size + row] < 0
        self.trail.work += self.rows.count >> 1

    def load_bounds(self) -> None:
        """Gives the simplex the trail's bounds."""
        trail = self.trail
        for column in range(self.variables.size):
            view = 2 * self.variables.items[column]
            low = trail.lower[view]
            high = trail.lower[view + 1]
            if low != self._loaded[2 * column] or high != self._loaded[2 * column + 1]:
                self._loaded[2 * column] = low
                self._loaded[2 * column + 1] = high
                scale = self.column_scales[column]
                self.simplex.set_bounds(column, low / scale, -high / scale)
        trail.work += self.variables.size >> 1

    def value(self, column: int) -> float:
        return self.simplex.value(column) * self.column_scales[column]

    def activity(self, row: int) -> float:
        return -self.simplex.value(self.variables.size + row) / self.row_scales[row]

    def slack(self, row: int) -> float:
        """The distance to the row's nearer side."""
        activity = self.activity(row)
        return min(self.rows.highs.items[row] - activity, activity - self.rows.lows.items[row])

    def is_near_high(self, row: int) -> bool:
        activity = self.activity(row)
        return self.rows.highs.items[row] - activity <= activity - self.rows.lows.items[row]

    def is_binding(self, row: int) -> bool:
        return self.simplex.places[self.variables.size + row] < 0

    def bound(self) -> float:
        """The objective at the simplex's point. It is a hint: nothing is concluded from it."""
        return self.simplex.objective / self.cost_scale + self.constant
