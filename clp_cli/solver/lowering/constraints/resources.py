"""Lowers a resource as a whole: its capacity, its calendar and its changeovers."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from clp_cli.model import (
    Break,
    Calendar,
    Changeovers,
    Constraint,
    Cumulative,
    Linear,
    Operand,
    Origin,
    Task,
)
from clp_cli.solver.lowering.constraints import cumulative
from clp_cli.solver.lowering.constraints.changeovers import add_changeovers
from clp_cli.solver.lowering.constraints.task_orders import ONE, Orders, interval_at
from clp_cli.solver.lowering.program import Program

Part = Cumulative | Calendar | Changeovers


class Resource(NamedTuple):
    tasks: Sequence[Task]
    capacity: Operand = ONE
    periods: Sequence[Break] = ()
    changeovers: Changeovers | None = None
    origin: Origin = Origin()


def split_resources(constraints: Iterable[Constraint]) -> tuple[list[Resource], list[Constraint]]:
    """The resources, and the other constraints. Neighbours on the same tasks are one resource."""
    resources: list[Resource] = []
    others = []
    for part in constraints:
        if not isinstance(part, Part):
            others.append(part)
            continue
        last = resources[-1] if resources and resources[-1].tasks == part.tasks else None
        if isinstance(part, Cumulative):
            resources.append(Resource(part.tasks, part.capacity, origin=part.origin))
        elif isinstance(part, Calendar):
            if last is None or last.periods or last.capacity.variable is not None:
                total = Operand(None, sum(task.demand.offset for task in part.tasks))
                resources.append(Resource(part.tasks, total, origin=part.origin))
            resources[-1] = resources[-1]._replace(periods=part.periods)
        else:
            if last is None or last.changeovers or last.capacity != ONE:
                tasks = [it._replace(demand=ONE) if it.demand.offset else it for it in part.tasks]
                resources.append(Resource(tasks, origin=part.origin))
            resources[-1] = resources[-1]._replace(changeovers=part)
    return resources, others


def implied_rows(constraint: Part) -> list[Linear]:
    capacity = constraint.capacity if isinstance(constraint, Cumulative) else ONE
    return cumulative.implied_rows(constraint.tasks, capacity, constraint.origin)


def lower(program: Program, constraint: Part) -> None:
    add(program, split_resources([constraint])[0][0])


def add(program: Program, resource: Resource) -> None:
    tasks, capacity, periods, changeovers, origin = resource
    intervals = [cumulative.interval_of(program, task, origin) for task in tasks]
    capacity, fixed = cumulative.natural(program, capacity), []
    if periods and intervals:
        # What a calendar takes away is held by tasks that cannot move.
        peak = min(capacity.offset, sum(it.demand.offset for it in intervals))
        first = min(cumulative.span(program, it.start)[0] for it in intervals)
        last = max(cumulative.span(program, it.end)[1] for it in intervals)
        capacity = Operand(None, peak)
        for period in map(periods.__getitem__, Calendar(tasks, periods).touched(first, last)):
            left, right = period.within(first, last)
            if period.capacity < peak and left < right:
                fixed.append(
                    interval_at(Operand(None, left), right - left, peak - period.capacity, ONE)
                )
    # A machine's own tasks are ordered in pairs, and the timetable keeps them off its breaks.
    is_machine = bool(fixed) and capacity == ONE
    if is_machine:
        lasting = cumulative.loading(program, intervals)
        Orders.of(program).separate(program, lasting, [1] * len(lasting), 1)
    cumulative.add_resource(program, intervals + fixed, capacity, origin, is_implied=is_machine)
    if changeovers:
        add_changeovers(program, intervals, changeovers)
