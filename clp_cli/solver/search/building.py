"""Builds engines from a program. They all number the variables as it does."""

from __future__ import annotations

from collections.abc import Iterable

from clp_cli.engine.arithmetic import INFINITY, MAGNITUDE_LIMIT
from clp_cli.engine.arrays import Ints
from clp_cli.engine.core import Engine
from clp_cli.engine.loader import Loader
from clp_cli.engine.matrix import Matrix
from clp_cli.solver.control import Control
from clp_cli.solver.lowering.constraints import all_different
from clp_cli.solver.lowering.program import Program, Row, to_ints

_ROWS_PER_POLL = 2000
#: Rows fit, so none reaches this far, and a side beyond it can be moved here.
_OUT_OF_REACH = MAGNITUDE_LIMIT // 2 + 1


def to_matrix(rows: Iterable[Row], control: Control) -> Matrix:
    matrix = Matrix()
    for place, row in enumerate(rows):
        if place % 64 == 0:
            control.poll()
        low = -INFINITY if row.low <= -_OUT_OF_REACH else min(row.low, _OUT_OF_REACH)
        high = INFINITY if row.high >= _OUT_OF_REACH else max(row.high, -_OUT_OF_REACH)
        matrix.add_row(row.terms, low, high)
    return matrix


class Builder:
    def __init__(self, program: Program, control: Control) -> None:
        self.program = program
        self.control = control
        self.matrix = to_matrix(program.rows, control)
        self._lower = to_ints(program.lower)
        self._upper = to_ints(program.upper)
        self._disequalities = [
            (
                to_ints(2 * variable + (c < 0) for variable, c in disequality.terms.items()),
                to_ints(map(abs, disequality.terms.values())),
                disequality.rhs,
            )
            for disequality in program.disequalities
        ]

    def relaxation_rows(self, count: int) -> Matrix:
        """The rows of the LP: those made for it alone, and the first `count` of the others."""
        matrix = to_matrix(self.program.relaxation_rows, self.control)
        for row in range(count):
            matrix.copy_row(self.matrix, row)
        return matrix

    def engine(self, facts: Ints | None = None, *, is_lean: bool = False) -> Engine:
        """An engine at its root fixed point, or one that says that it is infeasible.

        `facts` are lower bounds by view. A lean engine leaves out what only pays when learning.
        """
        program = self.program
        engine = Engine(self._lower, self._upper)
        engine.poll = self.control.poll
        loader = Loader(engine)
        loader.recognises = self.control.uses("row recognition")
        if facts is not None:
            loader.add_bounds(facts)
        for owner, (least, size, first, is_private) in program.encodings.items():
            self.control.tick(size)
            loader.add_encoding(owner, least, size, first, is_lean and is_private)
        loader.reserve(self.matrix)
        for start in range(0, self.matrix.count, _ROWS_PER_POLL):
            self.control.poll()
            loader.add_rows(self.matrix, start, min(start + _ROWS_PER_POLL, self.matrix.count))
        for views, coefficients, rhs in self._disequalities:
            self.control.tick(len(views))
            loader.add_disequality(views, coefficients, rhs)
        for group in program.distinct:
            self.control.poll()
            all_different.post(loader, group, is_lean=is_lean)
        for extension in (*program.extensions, *program.redundant):
            self.control.poll()
            if not engine.is_infeasible:
                extension.post(loader)
        engine.propagate()
        return engine
