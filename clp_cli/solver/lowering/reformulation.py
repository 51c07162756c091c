"""Rewrites weighted equalities over a reduced lattice basis (Aardal, Hurkens and Lenstra, 2000).

Their integer solutions are `point + basis . multiples`. When the basis is reduced, the feasible
region is thin along its last vectors, so a search that branches on the multiples is short.
"""

from collections.abc import Generator, Sequence
from copy import copy
from itertools import islice

from clp_cli.engine.matrix import Matrix
from clp_cli.model import Origin
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.lowering.diophantine import (
    MOST_VARIABLES,
    Solutions,
    integer_solutions,
    variables_of,
    weighted_systems,
)
from clp_cli.solver.lowering.lll import Lattice
from clp_cli.solver.lowering.program import Program, Row
from clp_cli.solver.lowering.wide_rows import WIDEST_SUM, magnitude

#: A system is hard if a weighted variable has more values than this, or a weight is larger.
_FEW = 16
_MOST_SYSTEMS = 50
_MOST_ROWS = 2000
#: The counted work of one product of long integers in Python.
_PRODUCT_WORK = 60


#: Rows of a program's matrix, each with its place there.
System = dict[Row, int]


def hard_systems(program: Program, row_count: int, variable_count: int) -> list[System]:
    """The systems that bounds solve slowly, among the first so many rows and variables."""
    lower, upper, matrix = program.lower, program.upper, program.matrix
    narrow = matrix.narrow_rows(row_count, MOST_VARIABLES)
    places = {Row.of(matrix, place): place for place in narrow if len(narrow) <= _MOST_ROWS}
    rows = [row for row in places if max(row.terms, default=0) < variable_count]

    def is_hard(system: Sequence[Row]) -> bool:
        terms = [(abs(c), upper[v] - lower[v]) for row in system for v, c in row.terms.items()]
        return sum(size > _FEW or (size > 1 and width > _FEW) for size, width in terms) >= 2

    systems = islice(filter(is_hard, weighted_systems(rows)), _MOST_SYSTEMS)
    return [{row: places[row] for row in system} for system in systems]


class Reformulation:
    """A program with further variables, which follow one to one from those of the given one."""

    def __init__(self, given: Program, facts: Sequence[int], row_count: int) -> None:
        """The rows from `row_count` on stay the last."""
        self.program = program = copy(given)
        program.lower, program.upper = list(facts[0::2]), [-bound for bound in facts[1::2]]
        program.rows, program.matrix = [], Matrix()
        self._given = given.matrix
        self.row_count = row_count
        #: The multiples, the best to branch on last. They are the last variables.
        self.multiples: list[int] = []

    def build(self, systems: Sequence[System], control: Control) -> Generator[int, None, None]:
        """Yields its work. Raises `Infeasible`. A system whose numbers grow too large stays."""
        program = self.program
        replaced: set[int] = set()
        slacked = [[self._as_equality(row) for row in system] for system in systems]
        for system, equalities in zip(systems, slacked, strict=True):
            solutions = integer_solutions(equalities, control)
            if solutions is None:
                raise Infeasible
            yield _PRODUCT_WORK * len(solutions.variables) ** 2 * len(system)
            if (yield from self._link(solutions)):
                replaced.update(system.values())
            else:
                for slack in set(variables_of(equalities)).difference(variables_of(list(system))):
                    program.upper[slack] = program.lower[slack]
        first = 0
        for place in [*sorted(replaced), self.row_count]:
            program.matrix.copy_rows(self._given, first, place)
            first = place + 1
        program.flatten(all_fit=True)
        first, self.row_count = self.row_count, program.matrix.count
        program.matrix.copy_rows(self._given, first, self._given.count)

    def _as_equality(self, row: Row) -> Row:
        program = self.program
        terms = dict(row.terms)
        if row.low < row.high:
            terms[program.new_variable(0, row.high - row.low)] = -1
        return Row(terms, row.low, row.low, row.origin)

    def _link(self, solutions: Solutions) -> Generator[int, None, bool]:
        program, variables = self.program, solutions.variables
        spans = [(program.lower[variable], program.upper[variable]) for variable in variables]
        # Under these weights every domain is about equally wide.
        widest = max(high - low for low, high in spans) + 1
        weights = [(2 * widest // (2 * (high - low) + 1)) ** 2 for low, high in spans]
        lattice = Lattice(solutions.basis, weights)
        for products in lattice.reduce():
            yield _PRODUCT_WORK * products
        # Multiples count from a point near zero, where floating point is at its best.
        origin = [min(max(0, low), high) for low, high in spans]
        offset = lattice.remainder([a - b for a, b in zip(solutions.point, origin, strict=True)])
        point = [a + b for a, b in zip(origin, offset, strict=True)]
        ranges = []
        for form, denominator in lattice.dual_basis():
            ends = [
                sorted((c * (low - at), c * (high - at)))
                for c, (low, high), at in zip(form, spans, point, strict=True)
            ]
            least, most = map(sum, zip(*ends, strict=True))
            ranges.append((-(-least // denominator), most // denominator))
            yield _PRODUCT_WORK * len(variables) * len(lattice.basis)
        multiples = [program.new_variable(*span) for span in reversed(ranges)]
        links = []
        for place, variable in enumerate(variables):
            steps = zip(multiples, lattice.basis, strict=True)
            terms = {variable: 1} | {m: -vector[place] for m, vector in steps if vector[place]}
            links.append(Row(terms, point[place], point[place], Origin()))
        if any(magnitude(program, link.terms) > WIDEST_SUM for link in links):
            del program.lower[len(program.lower) - len(multiples) :]
            del program.upper[len(program.lower) :]
            return False
        program.rows += links
        self.multiples += multiples
        return True
