"""Lowers a resource: to a timetable, to sets of tasks that exclude each other, and to pairs."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from clp_cli.engine.arithmetic import MAGNITUDE_LIMIT
from clp_cli.engine.arrays import Ints
from clp_cli.engine.loader import Loader
from clp_cli.engine.propagators.resources.disjunctive import Disjunctive
from clp_cli.engine.propagators.resources.energy import EnergyWindows
from clp_cli.engine.propagators.resources.tasks import Tasks
from clp_cli.engine.propagators.resources.timetable import Timetable
from clp_cli.model import Linear, Operand, Origin, Relation, Task
from clp_cli.solver.control import Infeasible
from clp_cli.solver.lowering.constraints.task_orders import ONE, Interval, Orders, interval_at
from clp_cli.solver.lowering.domains import LARGEST_BOUND
from clp_cli.solver.lowering.program import Program, summed, to_ints
from clp_cli.solver.lowering.scaling import too_large
from clp_cli.solver.lowering.views import variable_of, view_of

#: The most tasks for which rules of quadratic cost are used.
_MOST_QUADRATIC = 1000
#: How many fruitless runs of a rule one success pays for: on a machine, and on anything else.
_PRECEDENCE_REWARD = 6
_EDGE_REWARD = 2
_SMALL_REWARD = 1


def implied_rows(tasks: Sequence[Task], capacity: Operand, origin: Origin) -> list[Linear]:
    def row(relation: Relation, *terms: tuple[int, Operand]) -> Linear:
        variable = [(part.variable, sign) for sign, part in terms if part.variable is not None]
        rhs = -sum(sign * part.offset for sign, part in terms)
        variables, signs = [v for v, _ in variable], [sign for _, sign in variable]
        return Linear(variables, signs, relation, rhs, origin)

    rows = [row(">=", (1, capacity))]
    for start, duration, end, demand, presence, _ in tasks:
        rows += [row(">=", (1, part)) for part in (duration, demand) if part is not None]
        if start is not None and end is not None:
            length = [] if duration is None else [(-1, duration)]
            rows.append(row("=" if length else ">=", (1, end), (-1, start), *length))
        if presence is not None:
            rows += [row(">=", (1, Operand(presence))), row("<=", (1, Operand(presence, -1)))]
    return rows


def span(program: Program, part: Operand) -> tuple[int, int]:
    if part.variable is None:
        return part.offset, part.offset
    return program.lower[part.variable] + part.offset, program.upper[part.variable] + part.offset


def natural(program: Program, part: Operand) -> Operand:
    """Keeps the operand from being negative, and makes it a constant if it is fixed."""
    least, most = span(program, part)
    if most < 0:
        raise Infeasible
    if part.variable is not None:
        program.restrict(part.variable, -part.offset, most - part.offset)
    return Operand(None, most) if max(least, 0) == most else part


def interval_of(program: Program, task: Task, origin: Origin) -> Interval:
    """Supplies whichever of start, duration and end is missing, and ties the three together."""

    def derived(first: Operand, sign: int, second: Operand) -> Operand:
        if second.variable is None or (first.variable == second.variable and sign < 0):
            variable = first.variable if second.variable is None else None
            return Operand(variable, first.offset + sign * second.offset)
        (low, high), ends = span(program, first), span(program, second)[::sign]
        result = Operand(program.new_variable(low + sign * ends[0], high + sign * ends[1]))
        equate((1, first), (sign, second), (-1, result))
        return result

    def equate(*terms: tuple[int, Operand]) -> None:
        rhs = -sum(sign * part.offset for sign, part in terms)
        row = summed((part.variable, sign) for sign, part in terms if part.variable is not None)
        if row:
            program.add_row(row, rhs, rhs, origin)
        elif rhs:
            raise Infeasible

    start, duration, end = task.start, task.duration, task.end
    if duration is None:
        duration = Operand(None, 0) if start is None or end is None else derived(end, -1, start)
    elif start is not None and end is not None:
        equate((1, start), (1, duration), (-1, end))
    duration = natural(program, duration)
    if start is None:
        if end is None:
            raise Infeasible
        start = derived(end, -1, duration)
    if end is None or duration.variable is None:
        end = derived(start, 1, duration)
    presence = ONE
    if task.presence is not None:
        program.restrict(task.presence, 0, 1)
        presence = natural(program, Operand(task.presence))
    return Interval(start, end, duration, natural(program, task.demand), presence)


def loading(program: Program, intervals: Iterable[Interval]) -> list[Interval]:
    """Those that can be present, last some time and take some of the resource."""
    return [it for it in intervals if all(span(program, part)[1] > 0 for part in it[2:])]


def add_resource(
    program: Program,
    intervals: Sequence[Interval],
    capacity: Operand,
    origin: Origin,
    *,
    is_implied: bool = False,
) -> None:
    """Each interval's end must equal its start plus its duration, and nothing may be negative."""
    intervals = loading(program, intervals)
    least, most = span(program, capacity)
    total = sum(span(program, it.demand)[1] for it in intervals)
    if total <= least:
        return
    times = [abs(time) for it in intervals for part in it[:3] for time in span(program, part)]
    if max(times) > 4 * LARGEST_BOUND or total + most > MAGNITUDE_LIMIT:
        raise too_large(origin)
    intervals.sort(key=lambda it: -span(program, it.demand)[0])
    lasting = [it for it in intervals if span(program, it.duration)[0] > 0]
    sizes = [span(program, it.demand)[0] for it in lasting]
    # In this order, the intervals that exclude each other are the first so many.
    count = next((i for i in range(1, len(sizes)) if sizes[i - 1] + sizes[i] <= most), len(sizes))
    orders = Orders.of(program)
    is_ordered = not is_implied and orders.separate(program, lasting, sizes, most)
    can_sum = (
        len(intervals) <= _MOST_QUADRATIC and 4 * len(intervals) * max(times) <= MAGNITUDE_LIMIT
    )
    if count > 2 and can_sum:
        exclusive = lasting[:count]
        program.add_extension(
            _Machine(exclusive, orders.tables(exclusive), count == len(intervals))
        )
    each_fits = all(span(program, it.demand)[1] <= least for it in intervals)
    if not (is_ordered and count == len(intervals) and each_fits):
        has_energy = can_sum and count < len(intervals)
        has_energy &= 4 * (total + most) * max(times) <= MAGNITUDE_LIMIT
        program.add_extension(Pool(fields_of(intervals), capacity, has_energy, is_implied))


def fields_of(intervals: Iterable[Interval]) -> Ints:
    """As the engine's `Tasks` takes them. They are made once, for many engines."""
    parts = (part for it in intervals for part in it)
    return to_ints(field for part in parts for field in (view_or_none(part), part.offset))


def view_or_none(part: Operand) -> int:
    return -1 if part.variable is None else view_of(part.variable)


def variables_of(fields: Ints) -> Iterator[int]:
    return (variable_of(view) for view in set(fields[::2]) if view >= 0)


class Pool(NamedTuple):
    fields: Ints
    capacity: Operand
    #: Whether reasoning on energy is of use, and fits the engine's integers.
    has_energy: bool
    is_implied: bool

    def scope(self) -> Iterable[int]:
        own = [] if self.capacity.variable is None else [self.capacity.variable]
        return [*own, *variables_of(self.fields)]

    def post(self, loader: Loader) -> None:
        tasks, view = Tasks(loader.trail, self.fields), view_or_none(self.capacity)
        capacity = loader.trail.zero if view < 0 else view, self.capacity.offset
        Timetable(loader.engine, tasks, *capacity)
        if self.has_energy and not loader.is_brief:
            for side, own in enumerate((tasks, tasks.mirrored())):
                reward = 0 if loader.finds_edges[side] else _SMALL_REWARD
                EnergyWindows(loader.engine, own, *capacity, reward)


class _Machine:
    """Intervals of which no two overlap. This only adds strength to the pairs or the timetable."""

    def __init__(
        self, intervals: Sequence[Interval], views: tuple[Ints, Ints], is_whole: bool
    ) -> None:
        self._reward = _PRECEDENCE_REWARD if is_whole else _SMALL_REWARD
        self._edge_reward = _EDGE_REWARD if is_whole else _SMALL_REWARD
        self._fields = fields_of(it._replace(demand=ONE) for it in intervals)
        self._views = views

    def scope(self) -> Iterable[int]:
        return variables_of(self._fields)

    def post(self, loader: Loader) -> None:
        tasks = Tasks(loader.trail, self._fields)
        for side, own in enumerate(() if loader.is_brief else (tasks, tasks.mirrored())):
            edge_reward = 0 if loader.finds_edges[side] else self._edge_reward
            not_last = bool(loader.finds_not_last[side])
            Disjunctive(loader.engine, own, self._views[side], self._reward, edge_reward, not_last)


def post_machine(loader: Loader, durations: Mapping[int, int], views: Sequence[int]) -> None:
    """For start variables that rows keep apart. The views are laid out as by `Orders.tables`."""
    count = len(durations)
    if count > 2 and not loader.is_brief:
        intervals = [
            interval_at(Operand(start), length, 1, ONE) for start, length in durations.items()
        ]
        backward = to_ints(view for later in range(count) for view in views[later::count])
        _Machine(intervals, (to_ints(views), backward), is_whole=True).post(loader)
