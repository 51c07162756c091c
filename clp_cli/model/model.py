"""A whole model."""

from collections.abc import Sequence
from typing import NamedTuple

from clp_cli.model.base import Variable
from clp_cli.model.combinatorial import (
    AllDifferent,
    Cardinality,
    Element,
    Extensional,
    Lexicographic,
    Pack,
)
from clp_cli.model.cumulative import CapacityWindow, Changeovers, Cumulative
from clp_cli.model.linear import Linear, Objective, Reified

Constraint = (
    Linear
    | Reified
    | AllDifferent
    | Element
    | Cardinality
    | Lexicographic
    | Pack
    | Extensional
    | Cumulative
    | CapacityWindow
    | Changeovers
)


class Model(NamedTuple):
    """What the user wrote. Constraints name a variable by its position in `variables`."""

    variables: Sequence[Variable]
    constraints: Sequence[Constraint]
    objective: Objective | None = None

    def requirements(self) -> list[Constraint]:
        """Everything but the domains that a solution must satisfy."""
        return [*self.constraints, *(self.objective.bound_rows() if self.objective else ())]
