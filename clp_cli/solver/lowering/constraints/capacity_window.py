"""Lowers a limit that holds for a span of time, as a resource that a fixed task partly fills."""

from clp_cli.model import CapacityWindow, Cumulative, Linear, Operand, Task
from clp_cli.solver.lowering.constraints import cumulative
from clp_cli.solver.lowering.program import Program


def implied_rows(constraint: CapacityWindow) -> list[Linear]:
    return cumulative.implied_rows(Cumulative(constraint.tasks, origin=constraint.origin))


def lower(program: Program, constraint: CapacityWindow) -> None:
    tasks, start, finish, capacity, origin = constraint
    intervals = [cumulative.interval_of(program, task, origin) for task in tasks]
    total = sum(it.demand.offset for it in intervals)
    if total <= capacity:
        return
    left = min(cumulative.span(program, it.start)[0] for it in intervals)
    right = max(cumulative.span(program, it.end)[1] for it in intervals)
    left = left if start is None else max(left, start)
    right = right if finish is None else min(right, finish)
    if left < right:
        taken = Operand(None, total - capacity)
        fixed = Task(Operand(None, left), Operand(None, right - left), None, taken)
        cumulative.lower(program, Cumulative([*tasks, fixed], Operand(None, total), origin))
