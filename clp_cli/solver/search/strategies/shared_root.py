"""Tells the other workers of the leader's root LP, which their neighbourhoods are built around."""

from array import array

from clp_cli.engine.arrays import Floats
from clp_cli.solver.search.mailbox import Mailbox
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.branch_and_bound import LpBranchAndBound
from clp_cli.solver.search.strategies.cores import CoreGuidedSearch

_POINT = "root point"
_PROGRESS = "root progress"


class LeaderBranchAndBound(LpBranchAndBound):
    def __init__(
        self, state: State, seed: int, cores: CoreGuidedSearch | None, mailbox: Mailbox
    ) -> None:
        super().__init__(state, seed, cores)
        self._mailbox = mailbox
        self._sent_bound: float | None = None

    def advance(self, work: int) -> int:
        done, closed = super().advance(work), self.gap_closed()
        if self.search and closed is not None:
            if self._sent_bound != self.search.relaxation.root_bound:
                self._sent_bound = self.search.relaxation.root_bound
                point = [array("d", memoryview(side).tobytes()) for side in self.root_point()]
                self._mailbox.send(_POINT, tuple(point))
            self._mailbox.send(_PROGRESS, (closed, self.share(), self.is_stalled))
        return done


class LeaderRoot:
    def __init__(self, mailbox: Mailbox) -> None:
        self._points = mailbox.subscribe(_POINT, 1)
        self._progress = mailbox.subscribe(_PROGRESS, 1)
        self._progress.append((None, 1.0, False))

    def gap_closed(self) -> float | None:
        closed: float | None = self._progress[0][0]
        return closed

    def share(self) -> float:
        return float(self._progress[0][1])

    @property
    def is_stalled(self) -> bool:
        return bool(self._progress[0][2])

    def root_point(self) -> tuple[Floats, Floats]:
        point: tuple[Floats, Floats] = self._points[0]
        return point
