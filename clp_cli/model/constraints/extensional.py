"""TABLE: the variables, read in order, form one of the `tuples`."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

from clp_cli.model.base import Operand, Origin, Values
from clp_cli.model.constraints import Constraint, Copy
from clp_cli.model.notation import Notation


class _Fields(NamedTuple):
    variables: Sequence[int]
    tuples: frozenset[tuple[int, ...]]
    origin: Origin = Origin()


class Extensional(_Fields, Constraint):
    def scope(self) -> Sequence[int]:
        return self.variables

    def holds(self, values: Values) -> bool:
        return tuple(values[variable] for variable in self.variables) in self.tuples

    def renumbered(self, new: Mapping[int, int]) -> Self:
        return self._replace(variables=[new[variable] for variable in self.variables])

    def on_copies(self, copy: Copy) -> Self:
        rests = min(self.tuples, default=())
        return self._replace(variables=list(map(copy, map(Operand, self.variables), rests)))

    def text(self, notation: Notation) -> str:
        tuples = " ".join(map(notation.listed, sorted(self.tuples)))
        return f"table {notation.variables(self.variables)} = ({tuples})"

    def violation(self, values: Values, notation: Notation) -> str:
        return f"{[values[variable] for variable in self.variables]} is not among the tuples"
