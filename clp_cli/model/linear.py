"""Linear rows, reified rows and the objective."""

import operator
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from clp_cli.base.numerals import Number
from clp_cli.model.base import Origin, Values

Relation = Literal["=", "<=", ">=", "<>", "<", ">"]

COMPARISONS: dict[Relation, Callable[[Number, Number], bool]] = {
    "=": operator.eq,
    "<=": operator.le,
    ">=": operator.ge,
    "<>": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
}


def weighted_sum(variables: Sequence[int], weights: Sequence[Number], values: Values) -> Number:
    total: Number = sum(map(operator.mul, weights, map(values.__getitem__, variables)))
    return total


class Linear(NamedTuple):
    """The sum of coefficient times variable, compared with `rhs`. A variable may recur."""

    variables: Sequence[int]
    coefficients: Sequence[Number]
    relation: Relation
    rhs: Number
    origin: Origin = Origin()

    def scope(self) -> Sequence[int]:
        return self.variables

    def activity(self, values: Values) -> Number:
        return weighted_sum(self.variables, self.coefficients, values)

    def holds(self, values: Values) -> bool:
        return COMPARISONS[self.relation](self.activity(values), self.rhs)


class Reified(NamedTuple):
    """`control` is 1 when the row holds and 0 when it does not."""

    control: int
    row: Linear
    origin: Origin = Origin()

    def scope(self) -> Sequence[int]:
        return (self.control, *self.row.variables)

    def holds(self, values: Values) -> bool:
        return values[self.control] == self.row.holds(values)


class Objective(NamedTuple):
    """What to optimise. Only solutions whose value lies within `lower` and `upper` count."""

    variables: Sequence[int]
    coefficients: Sequence[Number]
    maximize: bool = False
    constant: Number = 0
    origin: Origin = Origin()
    lower: Number | None = None
    upper: Number | None = None
    bounds_origin: Origin = Origin()

    def value(self, values: Values) -> Number:
        return self.constant + weighted_sum(self.variables, self.coefficients, values)

    def bound_rows(self) -> list[Linear]:
        """The OBJ statement's bounds, as ordinary rows."""
        sides: list[tuple[Relation, Number | None]] = [(">=", self.lower), ("<=", self.upper)]
        origin = self.bounds_origin
        return [
            Linear(self.variables, self.coefficients, relation, bound - self.constant, origin)
            for relation, bound in sides
            if bound is not None
        ]
