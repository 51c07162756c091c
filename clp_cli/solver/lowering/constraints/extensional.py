"""TABLE, as a Compact-Table propagator on the tuples that fit the domains."""

from array import array
from collections.abc import Iterable, Sequence
from itertools import combinations, permutations, product
from math import prod
from typing import NamedTuple

from clp_cli.engine.loader import Loader
from clp_cli.engine.propagators.table import Table, Tuples
from clp_cli.model import Extensional, Linear, Origin
from clp_cli.solver.control import Infeasible
from clp_cli.solver.lowering.constraints.counting import (
    give_holes,
    is_worth_encoding,
    weight_taking,
    width,
)
from clp_cli.solver.lowering.constraints.nogoods import Box, forbidden_boxes
from clp_cli.solver.lowering.program import OPEN, Program, Terms, summed
from clp_cli.solver.lowering.views import view_of

#: The largest tables that the LP is told of: dense ones by their combinations, others by cells.
_MOST_COMBINATIONS = 256
_MOST_RELAXED_CELLS = 3000
#: The most combinations of a table that may become clauses.
_MOST_COVERED = 4096
_FEW_VALUES = 4
#: No clauses are tried if the allowed and the forbidden tuples both exceed this for each clause.
_TUPLES_PER_CLAUSE = 3
#: A row takes as long to make as so many clauses on value variables.
_ROW_COST = 15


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
        Table(loader, array("q", map(view_of, self.variables)), self.tuples)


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
    if not columns or _lower_as_rows(program, columns, constraint.origin):
        return
    program.add_extension(_Table(list(columns), Tuples(list(columns.values()))))
    if not program.objective or len(columns) == 1:
        return
    combinations_count = prod(len(set(column)) for column in columns.values())
    if combinations_count <= min(4 * len(rows), _MOST_COMBINATIONS) and all(
        width(program, variable) == 1 or variable in program.encodings for variable in columns
    ):
        _relax_dense(program, columns, constraint.origin)
    elif len(rows) * len(columns) <= _MOST_RELAXED_CELLS:
        _relax_sparse(program, columns, len(rows), constraint.origin)


def _lower_as_rows(program: Program, columns: dict[int, list[int]], origin: Origin) -> bool:
    """A table that a few clauses describe becomes 0/1 rows, which presolve and the LP can read."""
    domains = {variable: sorted(set(column)) for variable, column in columns.items()}
    sizes = tuple(map(len, domains.values()))
    if prod(sizes) > min(_MOST_COVERED, program.clause_room) or not all(
        width(program, variable) == 1 or variable in program.encodings for variable in columns
    ):
        return False
    count = len(next(iter(columns.values())))
    # Tables on bits are usually logic, whose clauses are worth more than a quick propagator.
    most = 2 * max(sum(sizes), count if max(sizes) <= _FEW_VALUES else 0)
    if min(count, prod(sizes) - count) > _TUPLES_PER_CLAUSE * most:
        return False
    ranks = zip(*(map(domains[v].index, column) for v, column in columns.items()), strict=True)
    boxes = forbidden_boxes(sizes, frozenset(ranks), most)
    program.tick(prod(sizes))
    program.clause_room -= _ROW_COST * (most if boxes is None else len(boxes))
    if boxes is None:
        return False
    taking = []
    for variable, values in domains.items():
        if encoding := program.encodings.get(variable):
            for value in set(range(values[0], values[-1])).difference(values):
                program.upper[encoding.first + value - encoding.least] = 0
        taking.append([weight_taking(program, [(variable, 1)], it, origin) for it in values])
    for box in boxes:
        _forbid(program, box, taking, origin)
    return True


def _forbid(
    program: Program, box: Box, taking: list[list[tuple[Terms, int]]], origin: Origin
) -> None:
    """Counts the columns that are inside the box, so as to get a clause or an at-most-one row."""
    sides = [pair for pair in zip(box, taking, strict=True) if len(pair[0]) < len(pair[1])]
    terms: list[tuple[int, int]] = []
    most = len(sides) - 1
    for side, literals in sides:
        by_others = len(side) > 1 and (len(sides) > 2 or 2 * len(side) > len(literals))
        sign = -1 if by_others else 1
        most -= by_others
        for rank, (literal, constant) in enumerate(literals):
            if (rank in side) != by_others:
                terms += [(variable, sign * weight) for variable, weight in literal.items()]
                most -= sign * constant
    program.add_row(dict(terms), -OPEN, most, origin)


def _possible_tuples(program: Program, constraint: Extensional) -> list[tuple[int, ...]]:
    """Sorted, so that each value's tuples fall into few words of the bit set."""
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


def _relax_dense(program: Program, columns: dict[int, list[int]], origin: Origin) -> None:
    """For the LP: what each value needs of another column, and which other tuples are forbidden.

    This is weaker than the convex hull, but needs no new variables and solves rosters sooner.
    """

    def at_most(weights: Iterable[tuple[int, int, int]], most: int) -> None:
        parts = [
            weight_taking(program, [(x, weight)], value, origin) for x, value, weight in weights
        ]
        terms = summed(term for part, _ in parts for term in part.items())
        program.add_relaxation_row(terms, -OPEN, most - sum(part[1] for part in parts), origin)

    domains = {variable: sorted(set(column)) for variable, column in columns.items()}
    partners: dict[tuple[int, int], dict[int, set[int]]] = {}
    for first, second in permutations(columns, 2):
        needs = partners[first, second] = {value: set() for value in domains[first]}
        for value, partner in zip(columns[first], columns[second], strict=True):
            needs[value].add(partner)
        for needed in dict.fromkeys(map(frozenset, needs.values())):
            if len(needed) < len(domains[second]):
                takers = [(first, value, 1) for value in needs if needs[value] <= needed]
                at_most([*takers, *((second, partner, -1) for partner in sorted(needed))], 0)
    listed = set(zip(*columns.values(), strict=True))
    for values in product(*domains.values()):
        chosen = list(zip(columns, values, strict=True))
        if values not in listed and all(
            partner in partners[first, second][value]
            for (first, value), (second, partner) in combinations(chosen, 2)
        ):
            at_most([(variable, value, 1) for variable, value in chosen], len(chosen) - 1)


def _relax_sparse(
    program: Program, columns: dict[int, list[int]], count: int, origin: Origin
) -> None:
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
