"""Lowers a calendar, as a resource that a fixed task partly fills during each break."""

from clp_cli.model import Calendar, Cumulative, Linear, Operand, Task
from clp_cli.solver.lowering.constraints import cumulative
from clp_cli.solver.lowering.program import Program


def implied_rows(constraint: Calendar) -> list[Linear]:
    return cumulative.implied_rows(Cumulative(constraint.tasks, origin=constraint.origin))


def lower(program: Program, constraint: Calendar) -> None:
    tasks, periods, origin = constraint
    intervals = [cumulative.interval_of(program, task, origin) for task in tasks]
    total = sum(it.demand.offset for it in intervals)
    first = min((cumulative.span(program, it.start)[0] for it in intervals), default=0)
    last = max((cumulative.span(program, it.end)[1] for it in intervals), default=0)
    fixed = []
    for position in constraint.touched(first, last):
        left, right = periods[position].within(first, last)
        if (taken := total - periods[position].capacity) > 0 and left < right:
            length = Operand(None, right - left)
            fixed.append(Task(Operand(None, left), length, None, Operand(None, taken)))
    if fixed:
        cumulative.lower(program, Cumulative([*tasks, *fixed], Operand(None, total), origin))
