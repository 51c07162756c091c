"""Finds a program's symmetries, and for each a lexicographic order that breaks it.

All the orders rank the variables alike, so the greatest of any set of symmetric solutions satisfies
them all (Crawford and others, 1996).
"""

from collections.abc import Iterator
from itertools import takewhile

from clp_cli.engine.symmetry.automorphisms import FOUND, GOING_ON, Automorphisms
from clp_cli.model import Lexicographic
from clp_cli.solver.lowering.partition import Partition
from clp_cli.solver.lowering.program import WIDEST_ENCODED, to_ints
from clp_cli.solver.search.state import State

_MOST_WORK = 200_000_000
#: The search ends once it has failed this many times more than it has succeeded.
_MOST_FAILURES = 10
#: The most variables that one order compares.
_LONGEST_ORDER = 2000


class SymmetrySearch:
    def __init__(self, state: State) -> None:
        """The program must be rows alone."""
        self.orders: list[Lexicographic] = []
        self._program = program = state.program
        self._finder = Automorphisms(program.matrix, program.view_bounds(), state.costs)
        free = (v for v in range(len(program.lower)) if not program.is_fixed(v))
        self._ranking = to_ints(sorted(free, key=lambda variable: state.costs[variable] == 0))
        self._orbits = Partition()

    @property
    def moved_share(self) -> float:
        return self._orbits.join_count / max(len(self._ranking), 1)

    def steps(self) -> Iterator[int]:
        """Yields its work."""
        told = 0
        for _ in self._search():
            yield self._finder.work - told
            told = self._finder.work
            if told > _MOST_WORK:
                return

    def _search(self) -> Iterator[None]:
        finder = self._finder
        while not finder.settle():
            yield
        latest: dict[int, int] = {}
        failures = 0
        # Exchanging neighbours gives the orders that sort interchangeable columns completely.
        for variable in self._ranking:
            neighbour = latest.get(finder.colours[variable], variable)
            latest[finder.colours[variable]] = variable
            if self._orbits.leader(neighbour) == self._orbits.leader(variable):
                continue
            finder.aim(neighbour, variable)
            while (result := finder.step()) == GOING_ON:
                yield
            if result == FOUND:
                self._add_order()
            else:
                failures += 1
            if failures > _MOST_FAILURES + len(self.orders):
                return
            yield

    def _add_order(self) -> None:
        images, lower, upper = self._finder.images, self._program.lower, self._program.upper
        moved = self._finder.moved(self._ranking)
        self._finder.work += 100 * len(moved)
        for variable in moved:
            self._orbits.join(variable, images[variable])
        start = list(
            takewhile(lambda v: upper[v] - lower[v] < WIDEST_ENCODED, moved[:_LONGEST_ORDER])
        )
        self.orders.append(Lexicographic([images[v] for v in start], start, strict=False))
