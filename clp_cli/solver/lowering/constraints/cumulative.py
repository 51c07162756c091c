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
from clp_cli.model import Cumulative, Linear, Operand, Origin, Relation, Task
from clp_cli.solver.control import Infeasible
from clp_cli.solver.lowering.constraints.task_orders import (
    ONE,
    Interval,
    Orders,
    interval_at,
    view_of,
)
from clp_cli.solver.lowering.domains import LARGEST_BOUND
from clp_cli.solver.lowering.program import Program, summed, to_ints
from clp_cli.solver.lowering.scaling import too_large

#: The most tasks for which rules of quadratic cost are used.
_MOST_QUADRATIC = 1000
#: How many fruitless runs of a rule one success pays for: on a machine, and on anything else.
_PRECEDENCE_REWARD = 6
_EDGE_REWARD = 2
_SMALL_REWARD = 1


class Rules(NamedTuple):
    """By direction of time, forward first: rules to run at every node, whether they pay or not."""

    edge_finding: tuple[bool, bool] = (False, False)
    not_last: tuple[bool, bool] = (False, False)


def implied_rows(constraint: Cumulative) -> list[Linear]:
    def row(relation: Relation, *terms: tuple[int, Operand]) -> Linear:
        variable = [(part.variable, sign) for sign, part in terms if part.variable is not None]
        rhs = -sum(sign * part.offset for sign, part in terms)
        variables, signs = [v for v, _ in variable], [sign for _, sign in variable]
        return Linear(variables, signs, relation, rhs, constraint.origin)

    rows = [row(">=", (1, constraint.capacity))]
    for start, duration, end, demand, presence, _ in constraint.tasks:
        rows += [row(">=", (1, part)) for part in (duration, demand) if part is not None]
        if start is not None and end is not None:
            length = [] if duration is None else [(-1, duration)]
            rows.append(row("=" if length else ">=", (1, end), (-1, start), *length))
        if presence is not None:
            rows += [row(">=", (1, Operand(presence))), row("<=", (1, Operand(presence, -1)))]
    return rows


def lower(program: Program, constraint: Cumulative, rules: Rules | None = None) -> None:
    origin = constraint.origin
    intervals = [interval_of(program, task, origin) for task in constraint.tasks]
    add_resource(
        program, intervals, _natural(program, constraint.capacity), rules or Rules(), origin
    )


def span(program: Program, part: Operand) -> tuple[int, int]:
    if part.variable is None:
        return part.offset, part.offset
    return program.lower[part.variable] + part.offset, program.upper[part.variable] + part.offset


def _natural(program: Program, part: Operand) -> Operand:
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
    duration = _natural(program, duration)
    if start is None:
        if end is None:
            raise Infeasible
        start = derived(end, -1, duration)
    if end is None or duration.variable is None:
        end = derived(start, 1, duration)
    presence = ONE
    if task.presence is not None:
        program.restrict(task.presence, 0, 1)
        presence = _natural(program, Operand(task.presence))
    return Interval(start, end, duration, _natural(program, task.demand), presence)


def add_resource(
    program: Program,
    intervals: Sequence[Interval],
    capacity: Operand,
    rules: Rules,
    origin: Origin,
    *,
    is_implied: bool = False,
) -> None:
    """Each job's end must equal its start plus its duration, and nothing may be negative."""
    intervals = [it for it in intervals if all(span(program, part)[1] > 0 for part in it[2:])]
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
    # In this order, the jobs that exclude each other are the first so many.
    count = next((i for i in range(1, len(sizes)) if sizes[i - 1] + sizes[i] <= most), len(sizes))
    orders = Orders.of(program)
    is_ordered = not is_implied and orders.separate(program, lasting, sizes, most)
    can_sum = (
        len(intervals) <= _MOST_QUADRATIC and 4 * len(intervals) * max(times) <= MAGNITUDE_LIMIT
    )
    if count > 2 and can_sum:
        program.add_extension(
            _Machine(
                lasting[:count], orders.tables(lasting[:count]), rules, count == len(intervals)
            )
        )
    each_fits = all(span(program, it.demand)[1] <= least for it in intervals)
    if not (is_ordered and count == len(intervals) and each_fits):
        has_energy = (
            can_sum
            and count < len(intervals)
            and 4 * (total + most) * max(times) <= MAGNITUDE_LIMIT
        )
        program.add_extension(Pool(intervals, capacity, rules if has_energy else None, is_implied))


def variables_of(intervals: Iterable[Interval]) -> Iterator[int]:
    return (part.variable for it in intervals for part in it if part.variable is not None)


def tasks_of(loader: Loader, intervals: Sequence[Interval]) -> Tasks:
    zero = loader.trail.zero
    fields = (
        field for it in intervals for part in it for field in (view_of(part, zero), part.offset)
    )
    return Tasks(loader.trail, to_ints(fields))


class Pool(NamedTuple):
    intervals: Sequence[Interval]
    capacity: Operand
    #: None leaves out the reasoning on energy.
    rules: Rules | None
    is_implied: bool

    def scope(self) -> Iterable[int]:
        own = [] if self.capacity.variable is None else [self.capacity.variable]
        return [*own, *variables_of(self.intervals)]

    def post(self, loader: Loader) -> None:
        tasks = tasks_of(loader, self.intervals)
        capacity = view_of(self.capacity, loader.trail.zero), self.capacity.offset
        Timetable(loader.engine, tasks, *capacity)
        if self.rules:
            for side, is_forced in zip(
                (tasks, tasks.mirrored()), self.rules.edge_finding, strict=True
            ):
                EnergyWindows(loader.engine, side, *capacity, 0 if is_forced else _SMALL_REWARD)


class _Machine:
    """Jobs of which no two overlap. This only adds strength to the pairs or the timetable."""

    def __init__(
        self, intervals: Sequence[Interval], views: tuple[Ints, Ints], rules: Rules, is_whole: bool
    ) -> None:
        self._reward = _PRECEDENCE_REWARD if is_whole else _SMALL_REWARD
        self._edge_reward = _EDGE_REWARD if is_whole else _SMALL_REWARD
        self._intervals = [it._replace(demand=ONE) for it in intervals]
        self._rules = rules
        self._views = views

    def scope(self) -> Iterable[int]:
        return variables_of(self._intervals)

    def post(self, loader: Loader) -> None:
        tasks = tasks_of(loader, self._intervals)
        sides = (tasks, tasks.mirrored())
        for side, views, finds_edges, not_last in zip(
            sides, self._views, *self._rules, strict=True
        ):
            edge_reward = 0 if finds_edges else self._edge_reward
            Disjunctive(loader.engine, side, views, self._reward, edge_reward, not_last)


def post_machine(loader: Loader, durations: Mapping[int, int], views: Sequence[int]) -> None:
    """For start variables that rows keep apart. The views are laid out as by `Orders.tables`."""
    count = len(durations)
    if count > 2:
        intervals = [
            interval_at(Operand(start), duration, 1, ONE) for start, duration in durations.items()
        ]
        backward = to_ints(view for later in range(count) for view in views[later::count])
        _Machine(intervals, (to_ints(views), backward), Rules(), is_whole=True).post(loader)
