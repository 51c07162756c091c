"""Builds engines from a program. Each strategy has its own, and all number the variables alike."""

from __future__ import annotations

from collections.abc import Sequence

from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.loader import Loader
from clp_cli.engine.matrix import Matrix
from clp_cli.solver.control import Control
from clp_cli.solver.lowering.constraints import all_different
from clp_cli.solver.lowering.program import Program, to_ints
from clp_cli.solver.lowering.views import view_of

_ROWS_PER_POLL = 2000


class Builder:
    def __init__(self, program: Program, control: Control) -> None:
        self.program = program
        self.control = control
        program.flatten(all_fit=True)
        self.matrix = program.matrix
        self._lower = to_ints(program.lower)
        self._upper = to_ints(program.upper)
        self._disequalities = [
            (
                to_ints(view_of(variable, c) for variable, c in disequality.terms.items()),
                to_ints(map(abs, disequality.terms.values())),
                disequality.rhs,
            )
            for disequality in program.disequalities
        ]

    def relaxation_rows(self, count: int) -> Matrix:
        """The rows of the LP: those made for it alone, and the first `count` of the others."""
        matrix = Matrix()
        for row in self.program.relaxation_rows:
            self.control.tick(2)
            matrix.add_row(row.terms, *row.engine_sides())
        matrix.copy_rows(self.matrix, 0, count)
        return matrix

    def engine(
        self,
        facts: Ints | None = None,
        *,
        is_lean: bool = False,
        is_brief: bool = False,
        spares: Sequence[int] = (),
    ) -> Engine:
        """An engine at its root fixed point, or one that says that it is infeasible.

        `facts` are lower bounds by view. A lean engine leaves out what only pays when learning,
        and a brief one the costly rules of resources.
        `spares` are the upper bounds of further variables from 0, which are the caller's to use.
        """
        program = self.program
        engine = Engine(self._lower + ints(len(spares), 0), self._upper + to_ints(spares))
        engine.poll = self.control.poll
        loader = Loader(engine)
        loader.recognises = self.control.uses("row recognition")
        loader.is_brief, options = is_brief, self.control.settings.schedule
        for side, word in enumerate(("LAST", "FIRST")):
            loader.finds_edges[side] = options.edge_finder in (word, "BOTH")
            loader.finds_not_last[side] = (options.not_last, options.not_first)[side]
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
