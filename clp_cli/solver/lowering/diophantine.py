"""Solves systems of equalities over the integers, by the column steps of Hermite's normal form."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from clp_cli.solver.control import Control
from clp_cli.solver.lowering.program import Row

Vector = list[int]
#: The work of solving a system, and of reducing its basis, grows with the cube of this or worse.
MOST_VARIABLES = 80


class Solutions(NamedTuple):
    """The integer solutions are just `point` plus the integer combinations of `basis`."""

    variables: list[int]
    point: Vector
    basis: list[Vector]


def weighted_systems(rows: Sequence[Row]) -> Iterator[list[Row]]:
    """The small connected sets of rows that have a coefficient other than 1 or -1."""
    if not any(map(_is_weighted, rows)):
        return
    for system in _connected(rows):
        parts = [system] if _is_small(system) else _connected(list(filter(_is_weighted, system)))
        yield from (part for part in parts if _is_small(part) and any(map(_is_weighted, part)))


def _is_weighted(row: Row) -> bool:
    return max(map(abs, row.terms.values()), default=0) > 1


def _is_small(rows: Sequence[Row]) -> bool:
    return len(rows) <= 2 * MOST_VARIABLES and len(variables_of(rows)) <= MOST_VARIABLES


def variables_of(rows: Sequence[Row]) -> list[int]:
    return sorted({variable for row in rows for variable in row.terms})


def _connected(rows: Sequence[Row]) -> Iterator[list[Row]]:
    uses: dict[int, list[int]] = defaultdict(list)
    for place, row in enumerate(rows):
        for variable in row.terms:
            uses[variable].append(place)
    seen = set()
    for first in range(len(rows)):
        if first in seen:
            continue
        seen.add(first)
        places = [first]
        for place in places:
            for variable in rows[place].terms:
                fresh = [other for other in uses.pop(variable, ()) if other not in seen]
                seen.update(fresh)
                places += fresh
        yield [rows[place] for place in sorted(places)]


def plus_multiple(vector: Vector, factor: int, other: Vector) -> Vector:
    return [own + factor * added for own, added in zip(vector, other, strict=True)]


def nearest_quotient(dividend: int, divisor: int) -> int:
    return (2 * dividend + divisor) // (2 * divisor)


def integer_solutions(equalities: Sequence[Row], control: Control) -> Solutions | None:
    """None if there is none, whatever the bounds."""
    variables = variables_of(equalities)
    count = len(variables)
    places = {variable: place for place, variable in enumerate(variables)}
    point = [0] * count
    basis = [[int(row == column) for column in range(count)] for row in range(count)]
    for row in equalities:
        terms = [(places[variable], c) for variable, c in row.terms.items()]
        sums = [sum(c * vector[place] for place, c in terms) for vector in basis]
        rest = row.low - sum(c * point[place] for place, c in terms)
        # Euclid's algorithm on all the sums at once leaves one vector that moves the row.
        while len(moving := [at for at, total in enumerate(sums) if total]) > 1:
            control.tick(count * len(moving) // 8)
            pivot = min(moving, key=lambda at: abs(sums[at]))
            for at in moving:
                if at != pivot:
                    factor = nearest_quotient(sums[at], sums[pivot])
                    sums[at] -= factor * sums[pivot]
                    basis[at] = plus_multiple(basis[at], -factor, basis[pivot])
        if rest % sums[moving[0]] if moving else rest:
            return None
        if moving:
            point = plus_multiple(point, rest // sums[moving[0]], basis.pop(moving[0]))
    return Solutions(variables, point, basis)
