"""Restates a project's model in the coarsest unit of time that loses no best schedule.

Rounding every start of a schedule down to that unit gives another schedule in which nothing
finishes later. So a project in seconds is solved exactly as it is in days.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import gcd
from typing import NamedTuple

from clp_cli.model import Break, Calendar, Constraint, Cumulative, Linear, Model, Number, Values
from clp_cli.model.base import Clock
from clp_cli.solver.control import Control, SubsolveMonitor
from clp_cli.solver.findings import Findings
from clp_cli.solver.scheduling.network import NEVER, Network
from clp_cli.solver.scheduling.structure import Structure

#: A project that starts further from 0 than this is moved there, whatever its unit.
_FARTHEST_ORIGIN = 10**12


def coarsest_grid(structure: Structure, findings: Findings, control: Control) -> "Grid | None":
    """For the exact structure of a project. None if its own unit and origin serve."""
    network, options = structure.network, control.settings.schedule
    unit = gcd(*(it for activity in structure.model.activities for it in activity.durations))
    view = network
    if unit != 1:
        if not options.places_activities:
            view = network.within(network.horizon(), control.poll)
        finishes = zip(view.earliest_finish, view.durations, strict=True)
        times = [*view.earliest, *view.arcs.values(), *structure.due_dates.values()]
        times += [finish for finish, least in finishes if finish > least]
        times += [time for own in view.breaks for span in own for time in span[:2]]
        for resource in structure.resources:
            times += resource.changeovers.durations.values() if resource.changeovers else ()
        # Deadlines can be rounded down, unless an activity is to be placed right at one.
        if options.selection == "RJRAND":
            times += [view.finish, *view.latest, *view.latest_finish]
        unit = gcd(unit, *(time for time in times if time != NEVER)) or 1
    is_needed = unit > 1 or abs(structure.origin) > _FARTHEST_ORIGIN
    return Grid(structure, view, unit, findings) if is_needed else None


class _CoarseClock(NamedTuple):
    """Writes a restated time as the user's. Workers are sent it with the model."""

    fine: Clock | None
    origin: int
    unit: int

    def text(self, time: int) -> str:
        time = self.origin + time * self.unit
        return self.fine.text(time) if self.fine else str(time)


class Grid(SubsolveMonitor):
    """The restated model, and the monitor that takes its solutions back to the user's units."""

    def __init__(self, structure: Structure, view: Network, unit: int, findings: Findings) -> None:
        super().__init__(findings)
        self._structure = structure
        self._unit = unit
        model = structure.model
        #: By variable that is a time, its value where the restated one is 0.
        self._bases = {it.start: structure.origin for it in model.activities}
        self._bases |= dict.fromkeys(structure.tardiness.values(), 0)
        if structure.makespan is not None:
            self._bases[structure.makespan] = structure.origin
        variables = list(model.variables)
        for index, base in self._bases.items():
            _, lower, upper, *_ = variables[index]
            variables[index] = variables[index]._replace(
                lower=None if lower is None else -((base - lower) // unit),
                upper=None if upper is None else (upper - base) // unit,
            )
        rows = [self._row(it) for it in model.constraints if isinstance(it, Linear)]
        if objective := model.objective:
            row = self._row(Linear(objective.variables, objective.coefficients, "=", 0))
            objective = objective._replace(
                coefficients=row.coefficients, constant=objective.constant - row.rhs
            )
        activities = [
            it._replace(durations=[duration // unit for duration in it.durations])
            for it in model.activities
        ]
        clock = _CoarseClock(model.clock, structure.origin, unit)
        self.model = Model(variables, [*rows, *self._resources(view)], objective, activities, clock)

    def _row(self, row: Linear) -> Linear:
        terms = list(zip(row.variables, row.coefficients, strict=True))
        return row._replace(
            coefficients=[c * self._unit if v in self._bases else c for v, c in terms],
            rhs=row.rhs - sum(c * self._bases.get(v, 0) for v, c in terms),
        )

    def _resources(self, view: Network) -> Iterator[Constraint]:
        unit, network = self._unit, self._structure.network
        for index, (old, capacity, _, changeovers, origin) in enumerate(self._structure.resources):
            tasks = [
                it._replace(duration=it.duration._replace(offset=it.duration.offset // unit))
                for it in old
                if it.duration
            ]
            yield Cumulative(tasks, capacity, origin)
            near = view.breaks[index]
            periods = [
                Break(start // unit, None if finish == NEVER else finish // unit, left)
                for start, finish, left in near
            ]
            # The breaks beyond the horizon need not fit the unit, so one endless break covers them.
            if far := network.breaks[index][len(near) : len(near) + 1]:
                periods.append(Break(far[0].start // unit, None, 0))
            if periods:
                yield Calendar(tasks, periods, origin)
            if changeovers:
                durations = {pair: time // unit for pair, time in changeovers.durations.items()}
                yield changeovers._replace(tasks=tasks, durations=durations)

    def coarse(self, values: Sequence[int | None], *, is_guide: bool) -> list[int | None]:
        """Times are rounded down, but in a mere guide never so far that two become equal."""
        coarse, previous = list(values), None
        times = sorted(
            (it - self._bases[v], v) for v in self._bases if (it := values[v]) is not None
        )
        for time, variables in groupby(times, key=lambda pair: pair[0]):
            least = previous + 1 if is_guide and previous is not None else -NEVER
            previous = max(time // self._unit, least)
            for _, variable in variables:
                coarse[variable] = previous
        return coarse

    def fine(self, values: Values) -> list[int]:
        bases = self._bases
        return [bases[v] + self._unit * it if v in bases else it for v, it in enumerate(values)]

    def improved(self, objective: Number, values: Values) -> None:
        self.parent.improved(objective, self.fine(values))

    def bounded(self, bound: Number) -> None:
        self.parent.bounded(bound)

    def probing(self, target: Number) -> None:
        self.parent.probing(target)

    def detail(self, text: str) -> None:
        self.parent.detail(text)
