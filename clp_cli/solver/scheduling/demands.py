"""What a project asks of its resources, less the modes and alternatives that cannot fit."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from clp_cli.base.errors import DataError
from clp_cli.base.text import listed, printable
from clp_cli.model.planning.project import Activity, Mode, Project

LARGEST_QUANTITY = 10**12


class Impossible(Exception):
    """The project has no schedule, for the plain reason in the message."""


class Demand(NamedTuple):
    """A need, without the alternatives that exceed a capacity."""

    activity: int
    #: Resource and quantity.
    uses: list[tuple[int, int]]
    #: Where each of them stands among the need's alternatives.
    positions: list[int]


class UsableMode(NamedTuple):
    duration: int
    demands: range
    #: Where it stands among the activity's modes.
    position: int


class Demands:
    """Modes and demands are numbered through the whole project. Raises `Impossible`."""

    def __init__(self, project: Project, unit: int) -> None:
        self._project = project
        self._peaks = [resource.peak for resource in project.resources]
        self.demands: list[Demand] = []
        self.modes: list[UsableMode] = []
        #: By activity.
        self.modes_of: list[range] = []
        for index, activity in enumerate(project.activities):
            first = len(self.modes)
            self._add_modes(index, activity, unit)
            self.modes_of.append(range(first, len(self.modes)))

    def _add_modes(self, index: int, activity: Activity, unit: int) -> None:
        excesses = []
        for position, mode in enumerate(activity.modes):
            try:
                own = list(self._demands_of(index, mode))
            except Impossible as excess:
                excesses.append(f"in mode {printable(mode.name)}, " * bool(mode.name) + str(excess))
                continue
            numbers = range(len(self.demands), len(self.demands) + len(own))
            self.modes.append(UsableMode(mode.duration // unit, numbers, position))
            self.demands += own
        if len(excesses) == len(activity.modes):
            name = printable(activity.name)
            raise Impossible(f"{name} needs more than there is: {'; '.join(excesses)}.")

    def _demands_of(self, index: int, mode: Mode) -> Iterator[Demand]:
        resources, peaks = self._project.resources, self._peaks
        certain = Counter[int]()
        for need in mode.demands:
            if len(need.alternatives) == 1:
                certain[need.alternatives[0].resource] += need.alternatives[0].quantity
        for alternatives, origin in mode.demands:
            wanted = [
                (resource, certain[resource] + (quantity if len(alternatives) > 1 else 0))
                for resource, quantity in alternatives
            ]
            positions = [
                position
                for position, (resource, quantity) in enumerate(wanted)
                if mode.duration == 0 or quantity <= peaks[resource]
            ]
            if not positions:
                excesses = [
                    f"{quantity} of {resources[resource].name} (capacity {peaks[resource]})"
                    for resource, quantity in wanted
                ]
                raise Impossible(
                    f"{'any one of ' if len(wanted) > 1 else ''}{listed(excesses)}"
                    f"{f', says {origin.place}' if origin.place else ''}"
                )
            uses = [alternatives[position] for position in positions]
            yield Demand(
                index, [(r, amount * (mode.duration > 0)) for r, amount in uses], positions
            )


def capacities(project: Project, demands: Sequence[Demand]) -> list[int]:
    """Each resource's peak. One that is more than all its users could take is cut down to that."""
    totals = [0] * len(project.resources)
    for activity, uses, _ in demands:
        for resource, quantity in uses:
            totals[resource] += quantity
            if quantity > LARGEST_QUANTITY:
                raise DataError(
                    f"{printable(project.activities[activity].name)} needs more than "
                    f"{LARGEST_QUANTITY:.0e} of a resource, which is the limit. Use larger units."
                )
    pairs = zip(project.resources, totals, strict=True)
    return [min(resource.peak, total) for resource, total in pairs]
