"""What a Gantt chart shows, whether it is drawn as SVG or in a terminal."""

from collections.abc import Iterable, Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from clp_cli.base.text import printable
from clp_cli.model.planning.project import Project, Resource
from clp_cli.model.planning.schedule import Placement, Schedule, changeovers, holders, placements
from clp_cli.report.scheduling.axis import Axis


class Bar(NamedTuple):
    start: int
    finish: int
    label: str
    #: The name, times and resources, for a tooltip.
    description: str
    #: Bars with the same number get the same colour, and None gets grey.
    colour: int | None = None
    #: The due date, if the activity finishes after it.
    missed: int | None = None
    is_changeover: bool = False


class Shade(NamedTuple):
    """A time in which a resource has less than its own capacity."""

    start: int
    finish: int
    description: str
    is_closed: bool


class Band(NamedTuple):
    """One resource or one activity. Bars that overlap in time lie in different lanes."""

    label: str
    lanes: list[list[Bar]]
    shades: list[Shade]


class Chart(NamedTuple):
    bands: list[Band]
    axis: Axis

    def legend(self) -> list[str]:
        """The names of the marks that the chart uses, such as `late`."""
        bars = [bar for band in self.bands for lane in band.lanes for bar in lane]
        shades = [shade for band in self.bands for shade in band.shades]
        marks = {
            "time off": any(shade.is_closed for shade in shades),
            "less capacity": not all(shade.is_closed for shade in shades),
            "changeover": any(bar.is_changeover for bar in bars),
            "late": any(bar.missed is not None for bar in bars),
        }
        return [mark for mark, is_used in marks.items() if is_used]


def lay_out(project: Project, schedule: Schedule, by: str) -> Chart:
    """Colours tell chains of linked activities apart, or by "activity" their first resources."""
    placed = placements(project, schedule)
    axis = Axis(project.start.time, max(it.finish for it in placed), project.clock)
    shades = [list(_shades(project, resource, axis)) for resource in project.resources]
    setups = [
        (index, later, _changeover(project.resources[index], earlier, later, duration))
        for index, users in holders(placed).items()
        for earlier, later, duration in changeovers(project.resources[index], users)
    ]
    bands = _by_activity if by == "activity" else _by_resource
    return Chart(bands(project, placed, shades, setups), axis)


#: Each changeover, with its resource and the activity that it prepares for.
_Setups = list[tuple[int, Placement, Bar]]


def _by_activity(
    project: Project, placed: list[Placement], shades: list[list[Shade]], setups: _Setups
) -> list[Band]:
    before: dict[int, list[Bar]] = {}
    for _, later, bar in setups:
        before.setdefault(id(later), []).append(bar)
    bands = []
    for it in sorted(placed, key=lambda it: (it.start, it.finish)):
        bar = _bar(project, it, _uses(project, it), next(iter(it.held), None))
        own = {shade[:2]: shade for resource in it.held for shade in shades[resource]}
        own |= {shade[:2]: shade for r in it.held for shade in shades[r] if shade.is_closed}
        lanes = _lanes([*before.get(id(it), ()), bar])
        bands.append(Band(printable(it.activity.name), lanes, list(own.values())))
    return bands


def _by_resource(
    project: Project, placed: list[Placement], shades: list[list[Shade]], setups: _Setups
) -> list[Band]:
    bars: dict[int | None, list[Bar]] = {index: [] for index in range(len(project.resources))}
    for it, chain in zip(placed, _chains(project), strict=True):
        for resource in it.held or [None]:
            label = _amount(it.activity.name, 1 if resource is None else it.held[resource])
            bars.setdefault(resource, []).append(_bar(project, it, label, chain))
    for index, _, bar in setups:
        bars[index].append(bar)
    return [
        Band(_heading(project, resource), _lanes(own), [] if resource is None else shades[resource])
        for resource, own in bars.items()
    ]


def _bar(project: Project, placed: Placement, label: str, colour: int | None) -> Bar:
    activity, due = placed.activity, placed.activity.due
    facts = [f"{project.when(placed.start)} to {project.when(placed.finish)}"]
    if placed.mode.name:
        facts.append(f"mode {printable(placed.mode.name)}")
    if placed.held:
        facts.append(_uses(project, placed))
    if due:
        facts.append(f"due {project.when(due.date)}")
    if placed.tardiness:
        facts.append(f"{placed.tardiness} late")
    description = f"{printable(activity.name)}: {', '.join(facts)}"
    missed = due.date if due and placed.tardiness else None
    return Bar(placed.start, placed.finish, label, description, colour, missed)


def _changeover(resource: Resource, earlier: Placement, later: Placement, duration: int) -> Bar:
    """Drawn as late in its gap as time off allows. If it fits nowhere, it ends the gap."""
    finish = later.start
    for period in reversed(resource.calendar):
        if period.capacity == 0 and period.start < finish and period.finish > finish - duration:
            finish = period.start
    finish = finish if finish - duration >= earlier.finish else later.start
    families = (printable(it.activity.family or "") for it in (earlier, later))
    description = (
        f"Changeover of {printable(resource.name)} from {' to '.join(families)}: {duration}"
    )
    return Bar(finish - duration, finish, "", description, is_changeover=True)


def _shades(project: Project, resource: Resource, axis: Axis) -> Iterator[Shade]:
    """The times below the resource's usual capacity. Overtime does not raise what is usual."""
    for start, finish, capacity, _ in resource.breaks():
        left = axis.start if start is None else max(start, axis.start)
        right = axis.finish if finish is None else min(finish, axis.finish)
        if left < right and capacity < max(1, resource.capacity):
            what = f"capacity {capacity}" if capacity else "time off"
            when = f"{project.when(left)} to {project.when(right)}"
            yield Shade(left, right, f"{printable(resource.name)}: {what}, {when}", capacity == 0)


def _uses(project: Project, placed: Placement) -> str:
    return ", ".join(
        _amount(project.resources[r].name, amount) for r, amount in placed.held.items()
    )


def _amount(name: str, quantity: int) -> str:
    return printable(name) + (f" x{quantity}" if quantity != 1 else "")


def _heading(project: Project, resource: int | None) -> str:
    if resource is None:
        return "(no resource)"
    name, capacity, *_ = project.resources[resource]
    return printable(name) + (f" ({capacity})" if capacity != 1 else "")


def _lanes(bars: Iterable[Bar]) -> list[list[Bar]]:
    """The fewest lanes that hold the bars, filled from the top."""
    lanes: list[list[Bar]] = []
    busy: list[tuple[int, int]] = []
    free: list[int] = []
    for bar in sorted(bars, key=lambda bar: (bar.start, bar.start - bar.finish)):
        while busy and busy[0][0] <= bar.start:
            heappush(free, heappop(busy)[1])
        if not free:
            free.append(len(lanes))
            lanes.append([])
        lane = heappop(free)
        lanes[lane].append(bar)
        heappush(busy, (bar.finish, lane))
    return lanes or [[]]


def _chains(project: Project) -> list[int]:
    """Numbers the groups of linked activities, or each activity if all are linked together."""
    leaders = list(range(len(project.activities)))

    def leader(activity: int) -> int:
        while leaders[activity] != activity:
            leaders[activity] = activity = leaders[leaders[activity]]
        return activity

    for link in project.links:
        leaders[leader(link.after)] = leader(link.before)
    numbers: dict[int, int] = {}
    chains = [numbers.setdefault(leader(index), len(numbers)) for index in range(len(leaders))]
    return chains if len(numbers) > 1 else list(range(len(chains)))
