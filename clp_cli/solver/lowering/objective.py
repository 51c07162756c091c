"""The objective in three forms: the user's number, an exact integer cost, and an engine view."""

import math
from fractions import Fraction
from operator import mul
from typing import NamedTuple

from clp_cli.model import Number, Objective
from clp_cli.solver.lowering.program import OPEN, Program, Terms, negated
from clp_cli.solver.lowering.scaling import integer_terms, too_large
from clp_cli.solver.lowering.views import negation, view_of
from clp_cli.solver.lowering.wide_rows import magnitude

#: Leaves room in one engine row for the terms and for the variable that bounds them.
_WIDEST_OBJECTIVE = 1 << 58
#: Leaves the LP room to multiply the rows by whole numbers, when it proves a bound.
_WIDEST_PROVABLE = 1 << 50
_LEAST_RESOLUTION = 1 << 20


class Scale(NamedTuple):
    """The user's objective is `constant + unit * cost`. The unit is negative when maximising."""

    unit: Fraction
    constant: Number
    objective: Objective

    def value(self, cost: int) -> Number:
        value = self.constant + self.unit * cost
        return value.numerator if value.denominator == 1 else value

    def cost(self, value: Number) -> int:
        return int((value - self.constant) / self.unit)

    def whole_units(self, amount: Number) -> int:
        return math.floor(amount / abs(self.unit))


def integer_objective(objective: Objective) -> tuple[Terms, Scale]:
    """The cost to minimise."""
    terms, multiplier = integer_terms(objective.variables, objective.coefficients, objective.origin)
    unit = Fraction(-1 if objective.maximize else 1, multiplier)
    return negated(terms) if objective.maximize else terms, Scale(
        unit, objective.constant, objective
    )


def _dot(terms: Terms, values: list[int]) -> int:
    return sum(map(mul, terms.values(), map(values.__getitem__, terms)))


class Goal:
    """The view that bisection bounds. It counts the cost in steps, and is at least `terms`.

    A solution's cost lies between `base + step * terms` and that plus `error`. The error is 0
    unless the cost is too wide for the engine, and had to be counted in coarser steps.
    """

    def __init__(self, program: Program, scale: Scale, *, is_exact: bool = False) -> None:
        """Adds the view's variable and row to the program. An exact goal has no error."""
        self.scale = scale
        self._cost = program.objective
        self._offset = program.objective_offset
        free = {v: c for v, c in self._cost.items() if not program.is_fixed(v)}
        self.step = math.gcd(*free.values()) or 1
        width = magnitude(program, free)
        if width // self.step > _WIDEST_PROVABLE and not is_exact:
            self.step = self._coarse_step(program, free, width)
        # Each remainder is made to add nothing at its variable's bound that is nearer zero.
        lower, upper = program.lower, program.upper
        rounded = ((v, c if lower[v] >= -upper[v] else c + self.step - 1) for v, c in free.items())
        self.terms = {v: steps for v, c in rounded if (steps := c // self.step)}
        if (
            width // self.step > _WIDEST_PROVABLE // 4
            and magnitude(program, self.terms) > _WIDEST_OBJECTIVE
        ):
            raise too_large(scale.objective.origin)
        remainders = ((v, c - self.step * self.terms.get(v, 0)) for v, c in self._cost.items())
        rest = {v: remainder for v, remainder in remainders if remainder}
        least, most = program.extent(rest)
        self.base = self._offset + least
        self.error = most - least
        #: Whether the view is a variable of its own, rather than the one in `terms`.
        self.is_auxiliary = [abs(c) for c in self.terms.values()] != [1]
        if self.is_auxiliary:
            variable = program.new_variable(*program.extent(self.terms))
            program.add_row({**self.terms, variable: -1}, -OPEN, 0, scale.objective.origin)
            self.view = view_of(variable)
        else:
            ((variable, sign),) = self.terms.items()
            self.view = view_of(variable, sign)
        self.variable, self.negated_view = variable, negation(self.view)

    def _coarse_step(self, program: Program, terms: Terms, width: int) -> int:
        """The step for a wide cost. On very wide domains, accuracy comes before the LP's proofs."""
        reach = magnitude(program, dict.fromkeys(terms, 1))
        room = min(max(_WIDEST_PROVABLE, reach * _LEAST_RESOLUTION), _WIDEST_OBJECTIVE // 4)
        return self.step if width // self.step <= room else width // room + 1

    def cost(self, values: list[int]) -> int:
        return self._offset + _dot(self._cost, values)

    def steps(self, values: list[int]) -> int:
        return _dot(self.terms, values)

    def least_cost(self, steps: int) -> int:
        return self.base + self.step * steps

    def most_steps(self, cost: int) -> int:
        """No solution of that cost or less takes more steps."""
        return (cost - self.base) // self.step
