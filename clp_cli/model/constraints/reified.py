"""REIFY: `control` is 1 when the row holds and 0 when it does not."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

from clp_cli.model.base import Operand, Origin, Values
from clp_cli.model.constraints import Comparisons, Constraint, Copy
from clp_cli.model.constraints.linear import COMPARISONS, Linear
from clp_cli.model.notation import Notation


class _Fields(NamedTuple):
    control: int
    row: Linear
    origin: Origin = Origin()


class Reified(_Fields, Constraint):
    __slots__ = ()

    def scope(self) -> Sequence[int]:
        return (self.control, *self.row.variables)

    def holds(self, values: Values) -> bool:
        return values[self.control] == self.row.holds(values)

    def renumbered(self, new: Mapping[int, int]) -> Self:
        return self._replace(control=new[self.control], row=self.row.renumbered(new))

    def on_copies(self, copy: Copy) -> Self:
        row = self.row.renumbered({it: copy(Operand(it), 0) for it in set(self.row.variables)})
        truth = int(COMPARISONS[row.relation](0, row.rhs))
        return self._replace(control=copy(Operand(self.control), truth), row=row)

    def comparisons(self) -> Comparisons:
        return self.row.comparisons()

    def text(self, notation: Notation) -> str:
        return f"reify {notation.names[self.control]}: ({self.row.text(notation)})"

    def violation(self, values: Values, notation: Notation) -> str:
        truth = "true" if self.row.holds(values) else "false"
        control = f"{notation.names[self.control]} is {values[self.control]}"
        return f"{control}, but the comparison is {truth}: {self.row.violation(values, notation)}"
