"""A project while it is being read: everything still goes by name, in order of first mention."""

from typing import NamedTuple

from clp_cli.model import Number, Origin
from clp_cli.model.planning.clock import Clock
from clp_cli.model.planning.project import Alignment, DueDate, Resource

#: What two spellings of one name have in common.
key = str.casefold


class Request(NamedTuple):
    """So many units of a resource, or of a pool."""

    name: str
    #: None where a data set's row leaves it out.
    quantity: int | None


class DraftDemand(NamedTuple):
    alternatives: tuple[Request, ...]
    origin: Origin


class DraftLink(NamedTuple):
    before: str
    after: str
    kind: str
    lag: int
    origin: Origin


class DraftMode:
    def __init__(self, name: str, origin: Origin) -> None:
        self.name = name
        self.origin = origin
        self.duration: int | None = None
        self.demands: list[DraftDemand] = []


class DraftActivity:
    def __init__(self, name: str, origin: Origin) -> None:
        self.name = name
        self.origin = origin
        #: What holds in every mode. It is the only mode if none is named.
        self.common = DraftMode("", origin)
        self.modes: dict[str, DraftMode] = {}
        self.family: str | None = None
        self.due: DueDate | None = None
        self.weight: Number | None = None
        self.priority: int | None = None
        self.alignments: list[Alignment] = []
        self.in_data_set = False
        #: Whether an ACTIVITY statement, and a REQUIRES statement, has named it.
        self.stated = self.required = False

    def mode(self, name: str, origin: Origin) -> DraftMode:
        if key(name) not in self.modes:
            mode = self.modes[key(name)] = DraftMode(name, origin)
            mode.duration, mode.demands = self.common.duration, list(self.common.demands)
        return self.modes[key(name)]

    def align(self, kind: str, date: int, place: str, clock: Clock | None) -> None:
        """Adds a limit. Messages show rows in units, so its name gives the date."""
        name = f"{kind} of {self.name}" + (f" at {clock.text(date)}" if clock else "")
        self.alignments.append(Alignment(kind, date, Origin(place, name)))

    def every_mode(self) -> list[DraftMode]:
        return [self.common, *self.modes.values()]

    def final_modes(self) -> list[DraftMode]:
        return list(self.modes.values()) or [self.common]


class DraftPool(NamedTuple):
    name: str
    origin: Origin
    #: Each member's units per unit of the pool, by the member's key.
    members: dict[str, int | None]


class Draft:
    def __init__(self) -> None:
        self.activities: dict[str, DraftActivity] = {}
        self.resources: dict[str, Resource] = {}
        #: The resources that the Resource data set gives a capacity.
        self.sized: set[str] = set()
        self.pools: dict[str, DraftPool] = {}
        self.links: list[DraftLink] = []
        #: The first spelling of each.
        self.families: dict[str, str] = {}

    def activity(self, name: str, origin: Origin) -> DraftActivity:
        known = self.activities.get(key(name))
        return known or self.activities.setdefault(key(name), DraftActivity(name, origin))

    def resource(self, name: str, origin: Origin) -> Resource:
        return self.resources.setdefault(key(name), Resource(name, origin=origin))
