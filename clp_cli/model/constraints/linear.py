"""A linear row: a sum of coefficient times variable, compared with `rhs`. A variable may recur."""

import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Literal, NamedTuple, Self

from clp_cli.base.numerals import Number
from clp_cli.model.base import Origin, Values
from clp_cli.model.constraints import Comparisons, Constraint
from clp_cli.model.notation import Notation, exact

Relation = Literal["=", "<=", ">=", "<>", "<", ">"]

COMPARISONS: dict[Relation, Callable[[Number, Number], bool]] = {
    "=": operator.eq,
    "<=": operator.le,
    ">=": operator.ge,
    "<>": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
}
#: SAS's word for each.
NAMED_RELATIONS: dict[str, Relation] = {
    "EQ": "=", "LE": "<=", "GE": ">=", "NE": "<>", "LT": "<", "GT": ">",
}  # fmt: skip


def weighted_sum(variables: Sequence[int], weights: Sequence[Number], values: Values) -> Number:
    total: Number = sum(map(operator.mul, weights, map(values.__getitem__, variables)))
    return total


class _Fields(NamedTuple):
    variables: Sequence[int]
    coefficients: Sequence[Number]
    relation: Relation
    rhs: Number
    origin: Origin = Origin()


class Linear(_Fields, Constraint):
    __slots__ = ()

    def scope(self) -> Sequence[int]:
        return self.variables

    def activity(self, values: Values) -> Number:
        return weighted_sum(self.variables, self.coefficients, values)

    def holds(self, values: Values) -> bool:
        return COMPARISONS[self.relation](self.activity(values), self.rhs)

    def renumbered(self, new: Mapping[int, int]) -> Self:
        return self._replace(variables=[new[variable] for variable in self.variables])

    def comparisons(self) -> Comparisons:
        return Comparisons(rows=[self])

    def text(self, notation: Notation) -> str:
        terms = []
        for variable, coefficient in zip(self.variables, self.coefficients, strict=True):
            sign, size = ("-", -coefficient) if coefficient < 0 else ("+", coefficient)
            if size:
                factor = "" if size == 1 else f"{exact(size)}*"
                terms.append(f"{sign} {factor}{notation.names[variable]}")
        if terms:
            terms[0] = terms[0][2:] if terms[0][0] == "+" else f"-{terms[0][2:]}"
        return f"{' '.join(terms) or 0} {self.relation} {exact(self.rhs)}"

    def violation(self, values: Values, notation: Notation) -> str:
        left, right = exact(self.activity(values)), exact(self.rhs)
        return f"the left side is {left} and the right side is {right}"
