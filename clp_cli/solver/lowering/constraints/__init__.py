"""Lowers the constraints that are not linear rows.

A kind is lowered by the module here that is named like its own file, with two functions:

- `implied_rows(constraint) -> list[Linear]`: rows that every solution satisfies. They bound
  variables before the working limit is imposed, and are not otherwise posted.
- `lower(program, constraint) -> None`: adds the constraint to a `Program`.

A kind that has no such module is lowered through its decomposition. The three kinds that make up a
resource share `resources.py`.
"""

from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Protocol, cast

from clp_cli.model import Constraint, Linear
from clp_cli.solver.control import Infeasible
from clp_cli.solver.lowering.program import Disequality, Program
from clp_cli.solver.lowering.scaling import integer_row


class Lowerer(Protocol):
    def implied_rows(self, constraint: Any) -> list[Linear]: ...

    def lower(self, program: Program, constraint: Any) -> None: ...


class _Decomposing:
    def implied_rows(self, constraint: Constraint) -> list[Linear]:
        return [row for row in constraint.implied_rows() if isinstance(row, Linear)]

    def lower(self, program: Program, constraint: Constraint) -> None:
        parts = constraint.decompose(program)
        assert parts is not None, "a kind needs a lowering or a decomposition"
        for part in parts:
            if not isinstance(part, Linear):
                lowerer(part).lower(program, part)
            elif isinstance(row := integer_row(part), Disequality):
                program.disequalities.append(row)
            elif row.low > row.high:
                raise Infeasible
            else:
                program.add_row(row.terms, row.low, row.high, row.origin)


@cache
def _lowerer(kind_module: str) -> Lowerer:
    own = kind_module.rpartition(".")[2]
    name = f"{__name__}.{'resources' if own in ('cumulative', 'calendar', 'changeovers') else own}"
    return cast(Lowerer, import_module(name)) if find_spec(name) else _Decomposing()


def lowerer(constraint: Constraint) -> Lowerer:
    return _lowerer(type(constraint).__module__)
