"""A project to be scheduled."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from clp_cli.base.numerals import Number
from clp_cli.model import Break, Origin
from clp_cli.model.planning.clock import Clock

#: The first letter says which end of the activity is meant, the rest how it compares with the date.
ALIGNMENT_TYPES = ("SEQ", "SGE", "SLE", "FEQ", "FGE", "FLE")
#: The letters are the ends of the predecessor and of the successor. A final E makes the lag exact.
LAG_TYPES = ("FS", "SS", "FF", "SF", "FSE", "SSE", "FFE", "SFE")


class Period(NamedTuple):
    """From the start up to the finish, a resource has this capacity in place of its own."""

    start: int
    finish: int
    capacity: int = 0
    origin: Origin = Origin()


class Setups(NamedTuple):
    """The time that must pass between two neighbours on a resource, by their families."""

    durations: Mapping[tuple[str | None, str | None], int]
    origin: Origin = Origin()


class Resource(NamedTuple):
    name: str
    capacity: int = 1
    origin: Origin = Origin()
    #: In order of time, and no two overlap.
    calendar: Sequence[Period] = ()
    #: Only where the capacity is never above 1.
    setups: Setups | None = None

    @property
    def peak(self) -> int:
        return max([self.capacity, *(period.capacity for period in self.calendar)])

    def breaks(self) -> Iterator[Break]:
        """Each span of time with less than the peak."""
        peak, since = self.peak, None
        for period in self.calendar:
            if self.capacity < peak and since != period.start:
                yield Break(since, period.start, self.capacity)
            if period.capacity < peak:
                yield Break(*period)
            since = period.finish
        if self.capacity < peak:
            yield Break(since, None, self.capacity)


def peaks_and_breaks(resources: Sequence[Resource]) -> Iterator[tuple[int, Sequence[Break]]]:
    """For each resource. A calendar that several share is read once, and they share the result."""
    known: dict[tuple[int, int], tuple[int, Sequence[Break]]] = {}
    for resource in resources:
        if (key := (id(resource.calendar), resource.capacity)) not in known:
            known[key] = resource.peak, tuple(resource.breaks())
        yield known[key]


class Alternative(NamedTuple):
    resource: int
    quantity: int = 1


class Demand(NamedTuple):
    """Exactly one of the alternatives is held from the activity's start to its finish."""

    alternatives: tuple[Alternative, ...]
    origin: Origin = Origin()


class Mode(NamedTuple):
    """One way to do an activity. It has no name where the user gave no choice."""

    duration: int = 0
    demands: tuple[Demand, ...] = ()
    name: str = ""


class Alignment(NamedTuple):
    kind: str
    date: int
    origin: Origin = Origin()


class DueDate(NamedTuple):
    """Each unit of time by which the activity finishes later costs the weight."""

    date: int
    weight: Number = 1
    origin: Origin = Origin()


class Activity(NamedTuple):
    name: str
    #: Exactly one is chosen.
    modes: tuple[Mode, ...] = (Mode(),)
    alignments: tuple[Alignment, ...] = ()
    #: Smaller is more urgent, and None is the least urgent. It only guides the search.
    priority: int | None = None
    origin: Origin = Origin()
    family: str | None = None
    due: DueDate | None = None

    @property
    def fixed_duration(self) -> int | None:
        """None if it depends on the mode."""
        duration = self.modes[0].duration
        return duration if all(mode.duration == duration for mode in self.modes) else None


class Link(NamedTuple):
    """One end of `before`, plus the lag, comes no later than one end of `after`."""

    before: int
    after: int
    kind: str = "FS"
    lag: int = 0
    origin: Origin = Origin()

    @property
    def is_exact(self) -> bool:
        return self.kind.endswith("E")


class Limit(NamedTuple):
    time: int
    origin: Origin = Origin()


class Project(NamedTuple):
    """Activities and resources are named by their positions."""

    activities: Sequence[Activity]
    resources: Sequence[Resource] = ()
    links: Sequence[Link] = ()
    #: No activity starts before `start`, or finishes after `finish`.
    start: Limit = Limit(0)
    finish: Limit | None = None
    #: With one, times are shown as dates.
    clock: Clock | None = None

    @property
    def has_modes(self) -> bool:
        return any(activity.modes[0].name for activity in self.activities)

    def when(self, time: int) -> str:
        return self.clock.text(time) if self.clock else str(time)
