"""What a search expects of whatever picks its decisions."""

from __future__ import annotations

from clp_cli.engine.arrays import Ints, Stack, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.trail import Trail


def is_too_deep(trail: Trail) -> bool:
    """Whether decisions remove a wide domain's values one by one, so that it must be halved."""
    return trail.level > 2 * trail.variable_count + 100


class Brancher:
    engine: Engine
    trail: Trail
    #: The decision that `pick` chose.
    view: int
    bound: int
    #: The share of the variable's values that it keeps.
    fraction: float
    #: Whether all the variables that tell solutions apart were fixed before that decision.
    is_auxiliary: bool
    #: Whether the decision agrees with the LP's point, so that the LP need not run after it.
    is_foregone: bool
    #: By variable, the value to try first.
    phases: Ints

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.trail = engine.trail
        self.view = 0
        self.bound = 0
        self.fraction = 0.5
        self.is_auxiliary = False
        self.is_foregone = False
        self.phases = ints(engine.trail.variable_count, 0)

    def pick(self) -> bool:
        """Chooses an atom that is neither true nor false. False means that all is fixed."""
        raise NotImplementedError

    def note_conflict(self, atoms: Stack) -> None:
        """Takes the atoms, as pairs, that took part in a conflict."""

    def note_backtrack(self, level: int) -> None:
        """Called before the levels above `level` are undone."""

    def set_phases(self, values: Ints) -> None:
        self.phases[: len(values)] = values

    def follow(self, solution: Ints) -> None:
        """From now on, tries a solution's values first."""
        self.set_phases(solution)

    def aim(self, variable: int, target: int) -> None:
        """Chooses a decision that moves an unfixed variable toward a value."""
        least = self.trail.lower[2 * variable]
        most = -self.trail.lower[2 * variable + 1]
        if target <= least:
            self.view = 2 * variable + 1
            self.bound = -least
        elif (
            target < most
            and self.engine.values.is_encoded(variable)
            and self.engine.values.may_take(2 * variable, target)
        ):
            self.view = 2 * self.engine.values.variable_for(2 * variable, target)
            self.bound = 1
        else:
            self.view = 2 * variable
            self.bound = min(target, most)

    def halve(self, variable: int, target: int) -> None:
        """Chooses the half of an unfixed variable's domain that is nearer a value."""
        least = self.trail.lower[2 * variable]
        self.split(variable, least + (-self.trail.lower[2 * variable + 1] - least) // 2, target)

    def halve_instead(self) -> None:
        """Replaces the chosen decision, on a wide domain, by the half that holds its bound."""
        if self.trail.upper(self.view) - self.trail.lower[self.view] > 16:
            self.is_foregone = False
            self.halve(self.view >> 1, -self.bound if self.view & 1 else self.bound)

    def split(self, variable: int, point: int, target: int) -> None:
        """Chooses between variable <= point and variable > point, by the side a value is on."""
        self.view = 2 * variable + (target <= point)
        self.bound = -point if target <= point else point + 1
