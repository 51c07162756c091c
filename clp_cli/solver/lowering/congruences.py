"""Gives equalities over wide domains a propagator that reasons about divisibility.

Bounds alone would step through such a domain a value at a time.
"""

from collections.abc import Iterable
from typing import NamedTuple

from clp_cli.engine.loader import Loader
from clp_cli.solver.lowering.program import Program, Row, Terms, to_ints
from clp_cli.solver.lowering.views import view_of

#: With no more values than this, stepping through a domain is as quick.
_NARROW = 16
_LONGEST_ROW = 30


class _Congruence(NamedTuple):
    terms: Terms
    rhs: int

    def scope(self) -> Iterable[int]:
        return self.terms

    def post(self, loader: Loader) -> None:
        from clp_cli.engine.propagators.congruence import Congruence

        views = to_ints(view_of(variable, c) for variable, c in self.terms.items())
        Congruence(loader.engine, views, to_ints(map(abs, self.terms.values())), self.rhs)


def add_congruences(program: Program) -> None:
    """The rows must fit the engine already."""
    lower, upper = program.lower, program.upper
    if max(upper, default=0) - min(lower, default=0) <= _NARROW:
        return
    for place in program.matrix.narrow_rows(program.matrix.count, _LONGEST_ROW):
        row = Row.of(program.matrix, place)
        if row.low == row.high:
            program.tick(len(row.terms))
            wide = sum(abs(c) > 1 and upper[v] - lower[v] > _NARROW for v, c in row.terms.items())
            least, most = program.extent(row.terms) if wide >= 2 else (1, 0)
            if least <= row.low <= most:
                program.redundant.append(_Congruence(row.terms, row.low))
