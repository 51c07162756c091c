"""Lowers a limit that holds for a span of time, as a resource that a fixed task partly fills."""

from clp_cli.model import CapacityWindow, Cumulative, Linear, Operand, Task
from clp_cli.solver.lowering.constraints import cumulative
from clp_cli.solver.lowering.program import Program


def implied_rows(constraint: CapacityWindow) -> list[Linear]:
    return cumulative.implied_rows(Cumulative(constraint.tasks, origin=constraint.origin))


def lower(program: Program, constraint: CapacityWindow) -> None:
    tasks, start, finish, capacity, origin = constraint
    jobs = [cumulative.job_of(program, task, origin) for task in tasks]
    total = sum(job.demand.offset for job in jobs)
    if total <= capacity:
        return
    left = min(cumulative.span(program, job.start)[0] for job in jobs)
    right = max(cumulative.span(program, job.end)[1] for job in jobs)
    left = left if start is None else max(left, start)
    right = right if finish is None else min(right, finish)
    if left < right:
        taken = Operand(None, total - capacity)
        fixed = Task(Operand(None, left), Operand(None, right - left), None, taken)
        cumulative.lower(program, Cumulative([*tasks, fixed], Operand(None, total), origin))
