"""A project while it is being read: everything still goes by name, in order of first mention."""

from dataclasses import dataclass, field
from typing import NamedTuple

from clp_cli.model import Origin
from clp_cli.model.project import Alignment


def key(name: str) -> str:
    return name.casefold()


class Request(NamedTuple):
    """So many units of a resource, or of a pool."""

    name: str
    #: None where a data set's row leaves it out.
    quantity: int | None


class DraftNeed(NamedTuple):
    alternatives: tuple[Request, ...]
    origin: Origin


class DraftLink(NamedTuple):
    before: str
    after: str
    kind: str
    lag: int
    origin: Origin


@dataclass
class DraftActivity:
    name: str
    origin: Origin
    duration: int | None = None
    priority: int | None = None
    alignments: list[Alignment] = field(default_factory=list)
    needs: list[DraftNeed] = field(default_factory=list)
    in_data_set: bool = False
    #: Whether an ACTIVITY statement, and a REQUIRES statement, has named it.
    stated: bool = False
    required: bool = False


@dataclass
class DraftResource:
    name: str
    origin: Origin
    capacity: int | None = None
    stated: bool = False


@dataclass
class DraftPool:
    name: str
    origin: Origin
    #: Each member's units per unit of the pool, by the member's key.
    members: dict[str, int | None] = field(default_factory=dict)


@dataclass
class Draft:
    activities: dict[str, DraftActivity] = field(default_factory=dict)
    resources: dict[str, DraftResource] = field(default_factory=dict)
    pools: dict[str, DraftPool] = field(default_factory=dict)
    links: list[DraftLink] = field(default_factory=list)

    def activity(self, name: str, origin: Origin) -> DraftActivity:
        if key(name) not in self.activities:
            self.activities[key(name)] = DraftActivity(name, origin)
        return self.activities[key(name)]

    def resource(self, name: str, origin: Origin) -> DraftResource:
        if key(name) not in self.resources:
            self.resources[key(name)] = DraftResource(name, origin)
        return self.resources[key(name)]
