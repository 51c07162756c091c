"""Lets short equalities, such as the arithmetic on an index, pass holes as well as bounds.

In `k = 10 i + j`, a row moves only bounds. A *channel* also removes a value of `i` that no `k` has.
"""

from collections.abc import Iterable
from typing import NamedTuple

from clp_cli.engine.loader import Loader
from clp_cli.engine.propagators.value_clauses import post_channel
from clp_cli.solver.lowering.constraints.counting import give_literals, has_literals, width
from clp_cli.solver.lowering.program import Program, Row, Terms, to_ints
from clp_cli.solver.lowering.views import view_of

_MOST_COMBINATIONS = 2048
_LARGEST_NUMBER = 1 << 30


class Definition(NamedTuple):
    """A variable is the terms plus a constant, and no two sets of their values give the same."""

    terms: Terms
    constant: int


class _Channel(NamedTuple):
    variable: int
    definition: Definition

    def scope(self) -> Iterable[int]:
        return self.variable, *self.definition.terms

    def post(self, loader: Loader) -> None:
        terms, constant = self.definition
        views = [*map(view_of, self.scope()), loader.trail.zero]
        coefficients = [1, *(-coefficient for coefficient in terms.values()), 0]
        post_channel(loader, to_ints(views), to_ints(coefficients), constant)


def definitions(program: Program, variable: int) -> list[Definition]:
    """What the short equalities say of a variable, in one or two variables of few values."""
    found = (_solved(program, row, variable) for row in program.short_equalities.get(variable, ()))
    return [definition for definition in found if definition is not None]


def _solved(program: Program, row: Row, variable: int) -> Definition | None:
    sign = row.terms[variable]
    others = {other: -sign * c for other, c in row.terms.items() if other != variable}
    terms = {other: c for other, c in others.items() if not program.is_fixed(other)}
    constant = sign * row.low + sum(
        c * program.lower[v] for v, c in others.items() if v not in terms
    )
    numbers = [constant, *terms.values(), *map(program.lower.__getitem__, terms)]
    if abs(sign) != 1 or not terms or max(map(abs, numbers)) > _LARGEST_NUMBER:
        return None
    # As with the digits of a number, each step must be longer than all the smaller ones together.
    reach, combinations = 0, 1
    for other in sorted(terms, key=lambda other: abs(terms[other])):
        if abs(terms[other]) <= reach:
            return None
        reach += abs(terms[other]) * width(program, other)
        combinations *= width(program, other) + 1
    return Definition(terms, constant) if combinations <= _MOST_COMBINATIONS else None


def add_channels(program: Program) -> None:
    """Ties the value variables of each defined variable to those of its definition."""
    waiting = [variable for variable in program.short_equalities if variable in program.encodings]
    tied: set[frozenset[int]] = set()
    for variable in waiting:
        for definition in definitions(program, variable):
            scope, room = frozenset((variable, *definition.terms)), 3 * width(program, variable)
            if scope in tied or room > program.clause_room:
                continue
            fresh = [other for other in definition.terms if not has_literals(program, other)]
            is_useful = all(
                other in program.symbols or width(program, other) < width(program, variable)
                for other in fresh
            )
            origin = program.short_equalities[variable][0].origin
            if is_useful and all(give_literals(program, other, origin) for other in fresh):
                program.clause_room -= room
                program.add_extension(_Channel(variable, definition))
                tied.add(scope)
                waiting += fresh
