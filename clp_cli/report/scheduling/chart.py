"""What a Gantt chart shows, whether it is drawn as SVG or in a terminal."""

from heapq import heappop, heappush
from typing import NamedTuple

from clp_cli.base.text import printable
from clp_cli.model.scheduling.project import Project, Schedule, holdings, makespan


class Bar(NamedTuple):
    start: int
    finish: int
    label: str
    #: The whole story, for a tooltip.
    description: str
    #: Bars with the same number belong together; None belongs with nothing.
    colour: int | None


class Band(NamedTuple):
    """One resource or one activity. Bars that overlap in time lie in different lanes."""

    label: str
    lanes: list[list[Bar]]


class Chart(NamedTuple):
    bands: list[Band]
    start: int
    finish: int

    def ticks(self, most: int) -> range:
        """Round times for the axis: multiples of 1, 2 or 5 times a power of ten."""
        span, power = max(1, self.finish - self.start), 1
        while 5 * power * most < span:
            power *= 10
        step = next(factor * power for factor in (1, 2, 5) if factor * power * most >= span)
        return range(-(-self.start // step) * step, self.finish + 1, step)


def lay_out(project: Project, schedule: Schedule, by: str) -> Chart:
    """Colours tell chains of linked activities apart, or by "activity" their first resources."""
    chains = _chains(project)
    bands: list[Band] = []
    bars: dict[int | None, list[Bar]] = {index: [] for index in range(len(project.resources))}
    for index, (activity, start, choices) in enumerate(
        zip(project.activities, *schedule, strict=True)
    ):
        name, finish = printable(activity.name), start + activity.duration
        held = holdings(activity, choices)
        uses = ", ".join(
            _amount(project.resources[resource].name, quantity)
            for resource, quantity in held.items()
        )
        description = f"{name}: {start} to {finish}" + (f", {uses}" if uses else "")
        if by == "activity":
            bands.append(
                Band(name, [[Bar(start, finish, uses, description, next(iter(held), None))]])
            )
            continue
        for resource in held or [None]:
            label = name if resource is None else _amount(name, held[resource])
            bars.setdefault(resource, []).append(
                Bar(start, finish, label, description, chains[index])
            )
    if by == "activity":
        bands.sort(key=lambda band: band.lanes[0][0][:2])
    else:
        bands = [Band(_heading(project, resource), _lanes(own)) for resource, own in bars.items()]
    return Chart(bands, project.start.time, makespan(project, schedule))


def _amount(name: str, quantity: int) -> str:
    return printable(name) + (f" x{quantity}" if quantity != 1 else "")


def _heading(project: Project, resource: int | None) -> str:
    if resource is None:
        return "(no resource)"
    name, capacity, _ = project.resources[resource]
    return printable(name) + (f" ({capacity})" if capacity != 1 else "")


def _lanes(bars: list[Bar]) -> list[list[Bar]]:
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
    """Numbers the groups of linked activities. If all are in one, each is its own."""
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
