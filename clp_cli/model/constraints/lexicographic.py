"""LEXICO: `left` comes before `right` in dictionary order, or equals it unless `strict`."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

from clp_cli.model.base import Operand, Origin, Values
from clp_cli.model.constraints import Comparisons, Constraint, Copy
from clp_cli.model.notation import Notation


class _Fields(NamedTuple):
    left: Sequence[int]
    right: Sequence[int]
    strict: bool
    origin: Origin = Origin()


class Lexicographic(_Fields, Constraint):
    def scope(self) -> Sequence[int]:
        return (*self.left, *self.right)

    def holds(self, values: Values) -> bool:
        left = [values[variable] for variable in self.left]
        right = [values[variable] for variable in self.right]
        return left < right if self.strict else left <= right

    def renumbered(self, new: Mapping[int, int]) -> Self:
        left, right = ([new[it] for it in side] for side in (self.left, self.right))
        return self._replace(left=left, right=right)

    def on_copies(self, copy: Copy) -> Self:
        left = [copy(Operand(it), 0) for it in self.left]
        return self._replace(left=left, right=[copy(Operand(it), 1) for it in self.right])

    def comparisons(self) -> Comparisons:
        return Comparisons(list(map(Operand, self.scope())))

    def text(self, notation: Notation) -> str:
        left, right = notation.variables(self.left), notation.variables(self.right)
        return f"lexico ({left} {'LEX_LT' if self.strict else 'LEX_LE'} {right})"

    def violation(self, values: Values, notation: Notation) -> str:
        left, right = ([values[it] for it in side] for side in (self.left, self.right))
        return f"the left side is {left} and the right side is {right}"
