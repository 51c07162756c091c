"""Lowers the constraints that are not linear rows.

Each kind has a module with two functions:

- `implied_rows(constraint) -> list[Linear]`: rows that every solution satisfies. They bound
  variables before the working limit is imposed, and are not otherwise posted.
- `lower(program, constraint) -> None`: adds the constraint to a `Program`.
"""

from functools import cache
from importlib import import_module
from typing import Any, Protocol, cast

from clp_cli.model import (
    AllDifferent,
    Calendar,
    Cardinality,
    Changeovers,
    Constraint,
    Cumulative,
    Element,
    Extensional,
    Lexicographic,
    Linear,
    Pack,
    Reified,
)
from clp_cli.solver.lowering.program import Program

#: Named rather than imported, so that a model pays only for the kinds that it uses.
_MODULES = {
    AllDifferent: "all_different",
    Calendar: "calendar",
    Cardinality: "cardinality",
    Changeovers: "changeovers",
    Cumulative: "cumulative",
    Element: "element",
    Extensional: "extensional",
    Lexicographic: "lexicographic",
    Pack: "pack",
    Reified: "reified",
}


class Lowerer(Protocol):
    def implied_rows(self, constraint: Any) -> list[Linear]: ...

    def lower(self, program: Program, constraint: Any) -> None: ...


@cache
def _module(name: str) -> Lowerer:
    return cast(Lowerer, import_module(f"{__name__}.{name}"))


def lowerer(constraint: Constraint) -> Lowerer:
    return _module(_MODULES[type(constraint)])
