"""The small values that every part of a model is made of."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

#: One value per variable, in the order of `Model.variables`.
Values = Sequence[int]


class Origin(NamedTuple):
    """Where the user wrote something."""

    #: Such as "plan.csv, row 4" or "job.sas, line 12".
    place: str = ""
    #: The user's own name for it, such as a row's `_ID_`.
    name: str = ""

    def __str__(self) -> str:
        if self.name and self.place:
            return f"{self.name} ({self.place})"
        return self.name or self.place


class Variable(NamedTuple):
    """An integer variable. A bound of None is no bound; crossed bounds make a model infeasible."""

    name: str
    lower: int | None = 0
    upper: int | None = None
    lower_origin: Origin = Origin()
    upper_origin: Origin = Origin()

    def admits(self, value: int) -> bool:
        return (self.lower is None or self.lower <= value) and (
            self.upper is None or value <= self.upper
        )


class Operand(NamedTuple):
    """A variable plus an offset, or the offset alone when `variable` is None."""

    variable: int | None
    offset: int = 0

    def value(self, values: Values) -> int:
        return self.offset if self.variable is None else values[self.variable] + self.offset

    def renumbered(self, new: Mapping[int, int]) -> "Operand":
        return self if self.variable is None else Operand(new[self.variable], self.offset)


class Break(NamedTuple):
    """Over [start, finish) a resource has only this capacity. None is no end."""

    start: int | None
    finish: int | None
    capacity: int
    #: The row of the calendar. It is empty for the usual capacity between periods of overtime.
    origin: Origin = Origin()

    def within(self, start: int, finish: int) -> tuple[int, int]:
        """The part of [start, finish) that it covers."""
        return (
            start if self.start is None else max(start, self.start),
            finish if self.finish is None else min(finish, self.finish),
        )


def variables_among(operands: Sequence[Operand]) -> tuple[int, ...]:
    return tuple(operand.variable for operand in operands if operand.variable is not None)


class Clock(Protocol):
    def text(self, time: int) -> str:
        """A time as the user would write it."""
