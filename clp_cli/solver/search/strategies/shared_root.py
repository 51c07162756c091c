"""Tells the other workers of the leader's root LP, which their neighbourhoods are built around."""

from array import array

from clp_cli.engine.arrays import Floats
from clp_cli.solver.search.crew import Crew
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.branch_and_bound import LpBranchAndBound
from clp_cli.solver.search.strategies.cores import CoreGuidedSearch

_POINT = "root point"
_STANDING = "root standing"


class TellingBranchAndBound(LpBranchAndBound):
    def __init__(self, state: State, seed: int, cores: CoreGuidedSearch | None, crew: Crew) -> None:
        super().__init__(state, seed, cores)
        self._crew = crew
        self._told_bound: float | None = None

    def advance(self, work: int) -> int:
        done, closed = super().advance(work), self.gap_closed()
        if self.search and closed is not None:
            if self._told_bound != self.search.relaxation.root_bound:
                self._told_bound = self.search.relaxation.root_bound
                point = [array("d", memoryview(side).tobytes()) for side in self.root_point()]
                self._crew.post(_POINT, tuple(point))
            self._crew.post(_STANDING, (closed, self.share(), self.is_hopeless))
        return done


class HeardRoot:
    def __init__(self, crew: Crew) -> None:
        self._points = crew.subscribe(_POINT, 1)
        self._standings = crew.subscribe(_STANDING, 1)
        self._standings.append((None, 1.0, False))

    def gap_closed(self) -> float | None:
        closed: float | None = self._standings[0][0]
        return closed

    def share(self) -> float:
        return float(self._standings[0][1])

    @property
    def is_hopeless(self) -> bool:
        return bool(self._standings[0][2])

    def root_point(self) -> tuple[Floats, Floats]:
        point: tuple[Floats, Floats] = self._points[0]
        return point
