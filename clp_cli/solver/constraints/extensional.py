"""TABLE, as a Compact-Table propagator on the tuples that fit the domains."""

from array import array
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from clp_cli.engine.loader import Loader
from clp_cli.engine.propagators.table import Table, Tuples
from clp_cli.model import Extensional, Linear, Origin
from clp_cli.solver.constraints.counting import give_holes, is_worth_encoding, weight_taking
from clp_cli.solver.control import Infeasible
from clp_cli.solver.program import Program, summed

#: With an objective, a table of up to this many cells gets a 0/1 variable per tuple for the LP.
_MOST_RELAXED_CELLS = 1000


def implied_rows(constraint: Extensional) -> list[Linear]:
    rows = []
    for variable, column in zip(
        constraint.variables, zip(*constraint.tuples, strict=True), strict=False
    ):
        rows.append(Linear((variable,), (1,), ">=", min(column), constraint.origin))
        rows.append(Linear((variable,), (1,), "<=", max(column), constraint.origin))
    return rows if constraint.tuples else [Linear((), (), ">=", 1, constraint.origin)]


class _Table(NamedTuple):
    variables: Sequence[int]
    tuples: Tuples

    def scope(self) -> Iterable[int]:
        return self.variables

    def post(self, loader: Loader) -> None:
        Table(loader, array("q", [2 * variable for variable in self.variables]), self.tuples)


def lower(program: Program, constraint: Extensional) -> None:
    rows = _possible_tuples(program, constraint)
    if not rows:
        raise Infeasible
    columns = dict(zip(constraint.variables, map(list, zip(*rows, strict=True)), strict=True))
    for variable, column in list(columns.items()):
        values = set(column)
        program.restrict(variable, min(values), max(values))
        if len(values) == 1:
            del columns[variable]
        elif is_worth_encoding(program, variable, len(values)):
            give_holes(program, variable, constraint.origin)
    if not columns:
        return
    program.add_extension(_Table(list(columns), Tuples(list(columns.values()))))
    if program.objective and len(rows) * len(columns) <= _MOST_RELAXED_CELLS:
        _relax(program, columns, len(rows), constraint.origin)


def _possible_tuples(program: Program, constraint: Extensional) -> list[tuple[int, ...]]:
    """In order, which gathers each value's tuples into few words."""
    rows = sorted(constraint.tuples)
    first_places: dict[int, int] = {}
    for place, (variable, column) in enumerate(
        zip(constraint.variables, zip(*rows, strict=True), strict=False)
    ):
        lower, upper = program.lower[variable], program.upper[variable]
        if min(column) < lower or max(column) > upper:
            rows = [row for row in rows if lower <= row[place] <= upper]
        if (first := first_places.setdefault(variable, place)) != place:
            rows = [row for row in rows if row[place] == row[first]]
    return rows


def _relax(program: Program, columns: dict[int, list[int]], count: int, origin: Origin) -> None:
    """One tuple is chosen, and it gives each variable its value: the convex hull of the table."""
    flags = [program.new_boolean() for _ in range(count)]
    program.add_row(dict.fromkeys(flags, 1), 1, 1, origin)
    for variable, column in columns.items():
        if variable not in program.encodings:
            least = min(column)
            steps = [(flag, least - value) for flag, value in zip(flags, column, strict=True)]
            program.add_row(summed([(variable, 1), *steps]), least, least, origin)
            continue
        takers: dict[int, list[int]] = {}
        for flag, value in zip(flags, column, strict=True):
            takers.setdefault(value, []).append(flag)
        for value, group in takers.items():
            terms, constant = weight_taking(program, [(variable, 1)], value, origin)
            program.add_row(terms | dict.fromkeys(group, -1), -constant, -constant, origin)
