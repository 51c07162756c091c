"""A whole model."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from clp_cli.model.base import Variable
from clp_cli.model.combinatorial import (
    AllDifferent,
    Cardinality,
    Element,
    Extensional,
    Lexicographic,
    Pack,
)
from clp_cli.model.cumulative import Calendar, Changeovers, Cumulative
from clp_cli.model.linear import Linear, Objective, Reified

if TYPE_CHECKING:
    from clp_cli.model.planning.clock import Clock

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
    | Calendar
    | Changeovers
)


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
    clock: "Clock | None" = None

    def requirements(self) -> list[Constraint]:
        """Everything but the domains that a solution must satisfy."""
        return [*self.constraints, *(self.objective.bound_rows() if self.objective else ())]
