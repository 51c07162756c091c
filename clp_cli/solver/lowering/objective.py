"""The objective in three forms: the user's number, an exact integer cost, and an engine view."""

import math
from fractions import Fraction
from typing import NamedTuple

from clp_cli.model import Number, Objective
from clp_cli.solver.lowering.program import OPEN, Program, Terms, negated
from clp_cli.solver.lowering.scaling import integer_terms, too_large
from clp_cli.solver.lowering.wide_rows import magnitude

#: Leaves room in one engine row for the terms and for the variable that bounds them.
_WIDEST_OBJECTIVE = 1 << 57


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


class Goal:
    """The view that bisection bounds. It counts the cost in steps, and is at least `terms`.

    A solution's cost lies between `base + step * terms` and that plus `error`. The error is 0
    unless the cost is too wide for the engine, and had to be counted in coarser steps.
    """

    def __init__(self, program: Program, scale: Scale) -> None:
        """Adds the view's variable and row to the program."""
        self.scale = scale
        self._cost = program.objective
        self._offset = program.objective_offset
        free = {v: c for v, c in self._cost.items() if not program.is_fixed(v)}
        self.step = math.gcd(*free.values()) or 1
        width = magnitude(program, free)
        if width // self.step > _WIDEST_OBJECTIVE:
            self.step = width // (_WIDEST_OBJECTIVE // 2)
        half = self.step // 2
        self.terms = {v: steps for v, c in free.items() if (steps := (c + half) // self.step)}
        if magnitude(program, self.terms) > 2 * _WIDEST_OBJECTIVE:
            raise too_large(scale.objective.origin)
        rest = {v: c - self.step * self.terms.get(v, 0) for v, c in self._cost.items()}
        least, most = program.extent(rest)
        self.base = self._offset + least
        self.error = most - least
        #: Whether the view is a variable of its own, rather than the one in `terms`.
        self.is_auxiliary = [abs(c) for c in self.terms.values()] != [1]
        if self.is_auxiliary:
            variable = program.new_variable(*program.extent(self.terms))
            program.add_row({**self.terms, variable: -1}, -OPEN, 0, scale.objective.origin)
            self.view = 2 * variable
        else:
            ((variable, sign),) = self.terms.items()
            self.view = 2 * variable + (sign < 0)

    def cost(self, values: list[int]) -> int:
        return self._offset + sum(c * values[variable] for variable, c in self._cost.items())

    def steps(self, values: list[int]) -> int:
        return sum(c * values[variable] for variable, c in self.terms.items())

    def least_cost(self, steps: int) -> int:
        return self.base + self.step * steps

    def most_steps(self, cost: int) -> int:
        """No solution of that cost or less takes more steps."""
        return (cost - self.base) // self.step
