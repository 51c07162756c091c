"""A whole model."""

from collections.abc import Sequence
from typing import NamedTuple

from clp_cli.base.numerals import Number
from clp_cli.model.base import Clock, Origin, Values, Variable
from clp_cli.model.constraints import Constraint
from clp_cli.model.constraints.linear import Linear, Relation, weighted_sum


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


class DeclaredActivity(NamedTuple):
    """Which variables stand for an activity."""

    name: str
    start: int
    #: By mode, its duration and its name.
    durations: Sequence[int]
    mode_names: Sequence[str]
    #: The 0/1 variable of each mode, if there are several.
    selectors: Sequence[int] = ()
    #: Smaller is more urgent, and None is the least urgent.
    priority: int | None = None


class Model(NamedTuple):
    """What the user wrote. Constraints name a variable by its position in `variables`."""

    variables: Sequence[Variable]
    constraints: Sequence[Constraint]
    objective: Objective | None = None
    #: A project declares these. They constrain nothing, but help the solver to see a schedule.
    activities: Sequence[DeclaredActivity] = ()
    #: With one, the log shows the times of activities as dates.
    clock: Clock | None = None

    def requirements(self) -> list[Constraint]:
        """Everything but the domains that a solution must satisfy."""
        return [*self.constraints, *(self.objective.bound_rows() if self.objective else ())]
