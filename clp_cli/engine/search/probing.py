"""Tries each 0/1 variable both ways at the root, and keeps what either outcome proves."""

from __future__ import annotations

from clp_cli.engine.arithmetic import truth
from clp_cli.engine.arrays import Stack
from clp_cli.engine.core import Engine
from clp_cli.engine.matrix import Matrix
from clp_cli.engine.trail import Trail


def probe(engine: Engine, work_limit: int, relations: Matrix) -> None:
    """A variable that both outcomes fix is a function of the one tried, and gets a row for it."""
    trail = engine.trail
    trail.explaining = False
    implied = Stack()
    for variable in range(trail.variable_count):
        view = 2 * variable
        if trail.work > work_limit or not engine.propagate():
            return
        if trail.lower[view] != 0 or trail.lower[view + 1] != -1:
            continue
        if not _try(engine, view):
            continue
        implied.size = 0
        for entry in range(1, trail.size):
            implied.push_pair(trail.views[entry], trail.bounds[entry])
        engine.backtrack(0)
        if not _try(engine, view + 1):
            continue
        for index in range(0, implied.size, 2):
            _relate(trail, variable, implied.items[index], implied.items[index + 1], relations)
            implied.items[index + 1] = min(
                implied.items[index + 1], trail.lower[implied.items[index]]
            )
        engine.backtrack(0)
        for index in range(0, implied.size, 2):
            engine.add_fact(implied.items[index], implied.items[index + 1])
    engine.propagate()


def _relate(trail: Trail, switch: int, view: int, bound: int, relations: Matrix) -> None:
    """With the switch at 0 now, for a view that it raised to `bound` when it was 1."""
    span = bound - trail.root[view]
    is_tied = bound == -trail.root[view ^ 1] and trail.upper(view) == trail.root[view]
    if is_tied and view >> 1 > switch and 0 < span < 1000000:
        relations.add_term(view >> 1, -1 if view & 1 else 1)
        relations.add_term(switch, -span)
        relations.end_row(trail.root[view], trail.root[view])


def _try(engine: Engine, view: int) -> bool:
    """Leaves the view decided if that holds; otherwise its opposite is a fact."""
    engine.trail.decide(view, truth(view))
    if engine.propagate():
        return True
    engine.backtrack(0)
    engine.add_fact(view ^ 1, truth(view ^ 1))
    return False
