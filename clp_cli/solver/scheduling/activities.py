"""Reads a model's activities: their modes, and what each mode demands of the resources."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from clp_cli.base.text import listed, printable
from clp_cli.model import Model, Operand, Task
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.lowering.constraints.changeovers import SetupTable
from clp_cli.solver.lowering.constraints.resources import Resource
from clp_cli.solver.lowering.program import OPEN, Row, Terms, summed
from clp_cli.solver.scheduling.network import NEVER, Arc, Break, Demand, Mode, Network


class Unreadable(Exception):
    """The model holds no schedule that the solver can use."""


class Point(NamedTuple):
    """A variable that is an activity's start, or its finish, plus an offset."""

    activity: int
    is_finish: bool = False
    offset: int = 0


class _Alternative(NamedTuple):
    resource: int
    quantity: int
    selector: int
    family: str | None
    place: str


def with_finishes(terms: Terms, finishes: dict[int, tuple[int, Terms]]) -> Terms:
    """Where the terms spell out a start plus the duration of its mode, they get the finish.

    `finishes` has, by start variable, the finish's variable and each selector's duration.
    """
    for start in finishes.keys() & terms if len(terms) > 1 else ():
        sign, (finish, durations) = terms[start], finishes[start]
        if all(terms.get(selector, 0) == sign * length for selector, length in durations.items()):
            rest = {v: c for v, c in terms.items() if v != start and v not in durations}
            terms = {**rest, finish: sign}
    return terms


class Activities:
    def __init__(self, model: Model, control: Control) -> None:
        self._model = model
        self._control = control
        self.lower = [-OPEN if it.lower is None else it.lower for it in model.variables]
        self.upper = [OPEN if it.upper is None else it.upper for it in model.variables]
        self._is_fixed = list(map(int.__eq__, self.lower, self.upper))
        #: Whether every task and resource is in the network just as the model has it.
        self.is_exact = True
        self.points: dict[int, Point] = {}
        #: The 0/1 variables that choose a mode or an alternative.
        self.selectors: set[int] = set()
        self.finishes: dict[int, tuple[int, Terms]] = {}
        # By activity.
        self.names: list[str] = []
        self.starts: list[tuple[int, int]] = []
        self.durations: list[Sequence[int]] = []
        #: By a mode's selector, its activity and its position there.
        self._mode_of: dict[int, tuple[int, int]] = {}
        #: By activity and mode, what it demands; and the modes that a row rules out.
        self._demands: dict[tuple[int, int], list[list[_Alternative]]] = defaultdict(list)
        self._banned: set[tuple[int, int]] = set()
        self._by_task: dict[tuple[Operand, int], int] = {}
        #: One variable may start several tasks, whose activities then keep their distance.
        self._ties: list[tuple[Point, Point]] = []
        self._resources: Sequence[Resource] = ()
        #: By resource, how the load of the tasks that cannot move changes over time.
        self._fixed_loads: dict[int, Counter[int]] = defaultdict(Counter)
        for name, start, durations, _, selectors, _ in model.activities:
            activity = self._add(name, Operand(start), durations)
            self._mode_of.update({it: (activity, at) for at, it in enumerate(selectors)})
            if self.varies(activity):
                self.finishes[start] = len(self.lower), dict(zip(selectors, durations, strict=True))
                self.points[len(self.lower)] = Point(activity, is_finish=True)
                self.lower.append(-OPEN)
                self.upper.append(OPEN)

    @property
    def count(self) -> int:
        return len(self.names)

    def varies(self, activity: int) -> bool:
        return len(set(self.durations[activity])) > 1

    def is_fixed(self, variable: int) -> bool:
        return variable not in self.points and self._is_fixed[variable]

    def _add(self, name: str, start: Operand, durations: Sequence[int]) -> int:
        assert start.variable is not None
        point = Point(self.count, offset=-start.offset)
        if self.points.setdefault(start.variable, point) is not point:
            self._ties.append((self.points[start.variable], point))
        self._by_task.update({(start, duration): point.activity for duration in durations})
        self.names.append(name)
        self.starts.append((start.variable, start.offset))
        self.durations.append(durations)
        return point.activity

    def add_milestone(self, variable: int) -> None:
        self._add(self._model.variables[variable].name, Operand(variable), [0])

    def simplified(self, row: Row) -> tuple[Terms, int, int]:
        """With finishes put in, and fixed variables taken out."""
        terms = with_finishes(row.terms, self.finishes) if self.finishes else row.terms
        if not any(map(self.is_fixed, terms)):
            return terms, row.low, row.high
        fixed = sum(c * self.lower[v] for v, c in terms.items() if self.is_fixed(v))
        free = {v: c for v, c in terms.items() if not self.is_fixed(v)}
        return free, row.low - fixed, row.high - fixed

    def read(self, rows: Sequence[Row], resources: Sequence[Resource]) -> list[Row]:
        """Reads the tasks, and returns the rows that do more than choose among them."""
        self._resources = resources
        optional: dict[int, list[tuple[int, int, _Alternative]]] = defaultdict(list)
        rest = list(rows)
        for index, resource in enumerate(resources):
            families = resource.changeovers.families if resource.changeovers else ()
            for position, task in enumerate(self._control.ticking(resource.tasks, 4)):
                if found := self._read_task(index, task, rest):
                    activity, duration, quantity, presence = found
                    family = families[position] if families else None
                    use = _Alternative(index, quantity, presence, family, task.origin.place)
                    if presence < 0 or presence in self._mode_of:
                        self._add_demand(
                            presence, [(activity, duration, use._replace(selector=-1))]
                        )
                    else:
                        optional[presence].append((activity, duration, use))
        if not self.names:
            raise Unreadable
        if optional or self._mode_of:
            rest = [row for row in rest if not self._read_choice(row, optional)]
        if not self.selectors.issuperset(self._mode_of):
            raise Unreadable
        self.is_exact &= not optional
        return rest

    def _least(self, part: Operand) -> int:
        """A part of a task that may vary counts as its least."""
        if part.variable is None:
            return part.offset
        self.is_exact &= self._is_fixed[part.variable]
        return self.lower[part.variable] + part.offset

    def _read_task(
        self, resource: int, task: Task, rows: list[Row]
    ) -> tuple[int, int, int, int] | None:
        """Its activity, duration, quantity and presence variable or -1. It may add a row."""
        start, length, end, demand, presence, _ = task
        if presence is None and not demand.offset and self._is_switch(demand.variable):
            presence, demand = demand.variable, Operand(None, 1)
        duration, quantity = self._least(length) if length else -1, self._least(demand)
        is_steady = length is not None and (
            length.variable is None or self.is_fixed(length.variable)
        )
        if end and is_steady and start is None:
            start, end = Operand(end.variable, end.offset - duration), None
        if start is None or min(duration, quantity) < 0:
            self.is_exact = False
            return None
        if end:
            parts = [(it.variable, sign) for it, sign in ((end, 1), (start, -1))]
            gap = duration + start.offset - end.offset
            terms = summed((variable, sign) for variable, sign in parts if variable is not None)
            rows.append(Row(terms, gap, gap if is_steady else OPEN, task.origin))
        if start.variable is None or self.is_fixed(start.variable):
            own = self._resources[resource]
            if presence is None and not (own.periods or own.changeovers):
                self._fixed_loads[resource][self._least(start)] += quantity
                self._fixed_loads[resource][self._least(start) + duration] -= quantity
            else:
                self.is_exact = False
            return None
        activity = self._by_task.get((start, duration))
        if activity is None:
            activity = self._add(self._model.variables[start.variable].name, start, [duration])
        return activity, duration, quantity if duration else 0, -1 if presence is None else presence

    def _is_switch(self, variable: int | None) -> bool:
        bounds = None if variable is None else self._model.variables[variable][1:3]
        return bounds == (0, 1) and variable not in self.points

    def _add_demand(self, condition: int, tasks: Sequence[tuple[int, int, _Alternative]]) -> bool:
        """One of the tasks runs if a mode's selector is 1, or always if the condition is -1."""
        activity, mode = self._mode_of.get(condition) or (tasks[0][0], 0)
        durations = self.durations[activity]
        is_whole = (condition >= 0) == (len(durations) > 1)
        if is_whole := is_whole and all(it[:2] == (activity, durations[mode]) for it in tasks):
            self._demands[activity, mode].append([use for *_, use in tasks])
        self.is_exact &= is_whole
        return is_whole

    def _read_choice(
        self, row: Row, optional: dict[int, list[tuple[int, int, _Alternative]]]
    ) -> bool:
        """Returns whether the row only chooses a mode or an alternative, or rules modes out."""
        terms = row.terms
        if not terms or not all(map(self._is_switch, terms)):
            return False
        owners = {self._mode_of.get(variable, (-1,))[0] for variable in terms}
        if len(owners) == 1 and (activity := min(owners)) >= 0:
            selectors = self._model.activities[activity].selectors
            if row.low == row.high == 1 and terms == dict.fromkeys(selectors, 1):
                self.selectors.update(selectors)
            for mode, selector in enumerate(selectors):
                if not row.low <= terms.get(selector, 0) <= row.high:
                    self._banned.add((activity, mode))
            return True
        members = [variable for variable in terms if variable in optional]
        (condition, *more) = [variable for variable in terms if variable not in optional] or [-1]
        is_choice = (
            members
            and all(terms[member] == 1 for member in members)
            and (condition < 0 or (condition in self._mode_of and terms[condition] == -1))
            and row.low == row.high == int(condition < 0)
        )
        if (
            more
            or not is_choice
            or not self._add_demand(condition, [optional[m][0] for m in members])
        ):
            return False
        self.selectors.update(members)
        self.is_exact &= sum(len(optional.pop(member)) for member in members) == len(members)
        return True

    def network(self, origin: int) -> Network:
        """Without the modes and alternatives that cannot fit. Raises `Infeasible`."""
        peaks = [self._most(resource.capacity) for resource in self._resources]
        usable = [list(self._usable_modes(activity, peaks)) for activity in range(self.count)]
        uses = [it for own in usable for _, needs in own for need in needs for it in need]
        tables = self._setups(uses)
        modes_of, modes, demands = [], list[Mode](), list[Demand]()
        for activity, own in enumerate(self._control.ticking(usable, 5)):
            modes_of.append(range(len(modes), len(modes) + len(own)))
            declared = self._model.activities[activity : activity + 1]
            for position, wanted in own:
                numbers = range(len(demands), len(demands) + len(wanted))
                selector = (
                    declared[0].selectors[position] if declared and declared[0].selectors else -1
                )
                modes.append(Mode(self.durations[activity][position], numbers, selector))
                for options in wanted:
                    families = [
                        tables[it.resource].numbers.get(it.family, 0)
                        if it.resource in tables
                        else 0
                        for it in options
                    ]
                    pairs = [(it.resource, it.quantity) for it in options]
                    demands.append(
                        Demand(activity, pairs, [it.selector for it in options], families)
                    )
        network = Network(modes_of, modes, demands)
        totals = [0] * len(peaks)
        for use in uses:
            totals[use.resource] += use.quantity
        # A capacity that is more than all its users could take is cut down to that.
        network.capacities, network.setups = list(map(min, peaks, totals)), tables
        network.breaks = list(self._breaks(origin, peaks, network.capacities))
        for one, other in self._ties:
            network.add_arc(Arc(one.activity, other.activity), one.offset - other.offset)
            network.add_arc(Arc(other.activity, one.activity), other.offset - one.offset)
        return network

    def _most(self, capacity: Operand) -> int:
        if capacity.variable is None:
            most = capacity.offset
        else:
            self.is_exact &= self._is_fixed[capacity.variable]
            most = self.upper[capacity.variable] + capacity.offset
        if most < 0:
            raise Infeasible
        return most

    def _usable_modes(
        self, activity: int, peaks: Sequence[int]
    ) -> Iterator[tuple[int, list[list[_Alternative]]]]:
        excesses, count = [], len(self.durations[activity])
        declared = self._model.activities[activity : activity + 1]
        for mode in range(count):
            demands, certain = self._demands.get((activity, mode), []), Counter[int]()
            for first, *others in demands:
                certain[first.resource] += 0 if others else first.quantity
            totals = [
                [(it, certain[it.resource] + (it.quantity if len(own) > 1 else 0)) for it in own]
                for own in demands
            ]
            fitting = [[it for it, total in own if total <= peaks[it.resource]] for own in totals]
            if not all(fitting):
                name = declared[0].mode_names[mode] if declared else ""
                excess = self._excess(totals[fitting.index([])], peaks)
                excesses.append(f"in mode {printable(name)}, {excess}" if name else excess)
            elif (activity, mode) in self._banned:
                count -= 1
            else:
                yield mode, fitting
        if len(excesses) == count:
            reason = f"{printable(self.names[activity])} needs more than there is: "
            raise Infeasible(f"{reason}{'; '.join(excesses)}." if excesses else "")

    def _excess(self, wanted: Sequence[tuple[_Alternative, int]], peaks: Sequence[int]) -> str:
        amounts = [
            f"{total} of {self._resources[it.resource].origin.name} (capacity {peaks[it.resource]})"
            for it, total in wanted
        ]
        place = wanted[0][0].place
        text = f"any one of {listed(amounts)}" if len(wanted) > 1 else amounts[0]
        return f"{text}, says {place}" if place else text

    def _setups(self, uses: Sequence[_Alternative]) -> dict[int, SetupTable]:
        families = defaultdict(set)
        for use in uses:
            if use.quantity and self._resources[use.resource].changeovers:
                families[use.resource].add(use.family)
        tables = {
            index: SetupTable.of(changeovers.durations, families[index])
            for index, resource in enumerate(self._resources)
            if (changeovers := resource.changeovers)
        }
        return {index: table for index, table in tables.items() if table.numbers}

    def _breaks(
        self, origin: int, peaks: Sequence[int], capacities: Sequence[int]
    ) -> Iterator[list[Break]]:
        shared: dict[tuple[int, int], list[Break]] = {}
        for index, (resource, capacity) in enumerate(zip(self._resources, capacities, strict=True)):
            spans: Sequence[Sequence[Any]] = resource.periods
            key = id(spans), capacity
            if changes := self._fixed_loads.get(index):
                times = sorted(changes)
                loads = zip(
                    pairwise(times), accumulate(map(changes.__getitem__, times)), strict=False
                )
                spans, key = [(*ends, peaks[index] - load) for ends, load in loads], (-1, index)
                if any(left < 0 for *_, left in spans):
                    raise Infeasible
            if key not in shared:
                shifted = (
                    Break(
                        0 if start is None else max(0, start - origin),
                        NEVER if finish is None else finish - origin,
                        left,
                    )
                    for start, finish, left, *_ in self._control.ticking(spans, 1)
                )
                shared[key] = [
                    it for it in shifted if it.start < it.finish and it.capacity < capacity
                ]
            yield shared[key]
