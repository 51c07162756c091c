"""Divides one tree among workers. An idle worker asks for a *parcel*, and a busy one gives it up.

The first worker keeps the ledger. A worker's messages reach it in order, so at any time the parcels
in the ledger cover all that is left of the tree, and the tree is done when none is left.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from clp_cli.engine.arithmetic import INFINITY

#: Decisions, and whether the other side of each is still to be searched.
Path = Sequence[tuple[int, int, bool]]


class Parcel(NamedTuple):
    """The part of the tree where some atoms hold, which `cube` lists as pairs."""

    cube: Sequence[int] = ()
    #: The goal's lower bound there, and its share of the tree.
    floor: int = -INFINITY
    size: float = 1.0


class Report(NamedTuple):
    """A worker's news of a tree."""

    round: int
    #: The share of the tree that it has closed so far.
    progress: float
    #: Whether it has no parcel, or has finished it.
    is_idle: bool
    floor: int = -INFINITY
    given: Parcel | None = None
    #: What is left of its parcel, if the rest must not be searched twice.
    path: Path | None = None


class Status(NamedTuple):
    """The ledger's news. A new round is a new tree, and voids the parcels of the old one."""

    round: int = 0
    progress: float = 0.0
    #: Whether a worker is waiting for a parcel, and whether none is ready for the next that asks.
    is_wanted: bool = False
    lacks_spare: bool = False
    grant: Parcel | None = None


class Division:
    """One worker's side of a divided tree."""

    def __init__(self, send: Callable[[Report], None]) -> None:
        self.status = Status()
        #: The parcel that it is working on.
        self.parcel: Parcel | None = None
        self._send = send
        self._grant: Parcel | None = None
        self._has_asked = False

    def hear(self, status: Status) -> None:
        if status.round != self.status.round:
            self.parcel, self._grant, self._has_asked = None, None, False
        self.status = status
        self._grant = status.grant or self._grant

    def take(self) -> Parcel | None:
        """For a worker with no parcel. It may have to ask again later."""
        if not self._has_asked:
            self.finish(0.0)
        self.parcel, self._grant = self._grant, None
        return self.parcel

    def finish(self, progress: float) -> None:
        self.parcel, self._has_asked = None, True
        self._send(Report(self.status.round, progress, is_idle=True))

    def report(
        self, progress: float, floor: int, given: Parcel | None, path: Path | None = None
    ) -> None:
        if given:
            self.status = self.status._replace(is_wanted=False, lacks_spare=False)
        self._send(Report(self.status.round, progress, False, floor, given, path))


class Ledger:
    def __init__(self, tell: Callable[[int, Status], None], round_: int = 0) -> None:
        self.round = round_
        self._tell = tell
        self._pool = [Parcel()]
        # By worker.
        self._held: dict[int, Parcel] = {}
        self._paths: dict[int, Path] = {}
        self._progress: dict[int, float] = {}
        self._waiting: list[int] = []

    @property
    def is_done(self) -> bool:
        return not (self._pool or self._held)

    @property
    def floor(self) -> int:
        return min((it.floor for it in (*self._pool, *self._held.values())), default=INFINITY)

    def renewed(self) -> "Ledger":
        fresh = Ledger(self._tell, self.round + 1)
        for worker in self._progress:
            self._tell(worker, Status(fresh.round))
        return fresh

    def hear(self, worker: int, report: Report) -> None:
        if report.round != self.round:
            self._tell(worker, Status(self.round))
            return
        self._progress[worker] = report.progress
        if report.given:
            self._pool.append(report.given)
        if report.is_idle:
            self._held.pop(worker, None)
            self._paths.pop(worker, None)
            self._waiting.append(worker)
        else:
            parcel = self._held[worker]
            self._held[worker] = parcel._replace(floor=max(parcel.floor, report.floor))
            if report.path is not None:
                self._paths[worker] = report.path
        self._deal()
        for other in self._held if report.is_idle else [worker]:
            self._tell(other, self._status(None))

    def reclaim(self, worker: int) -> None:
        """Takes back what a lost worker had not reported as done."""
        self._waiting = [other for other in self._waiting if other != worker]
        parcel, path = self._held.pop(worker, None), self._paths.pop(worker, None)
        if parcel:
            cubes = [parcel.cube] if path is None else _cubes_left(path)
            self._pool += [parcel._replace(cube=cube) for cube in cubes]
            self._deal()

    def _deal(self) -> None:
        while self._pool and self._waiting:
            worker = self._waiting.pop(0)
            self._held[worker] = self._pool.pop(0)
            self._tell(worker, self._status(self._held[worker]))

    def _status(self, grant: Parcel | None) -> Status:
        progress = sum(self._progress.values())
        return Status(self.round, progress, bool(self._waiting), not self._pool, grant)


def _cubes_left(path: Path) -> list[Sequence[int]]:
    atoms: list[int] = []
    cubes: list[Sequence[int]] = []
    for view, bound, is_open in path:
        if is_open:
            cubes.append([*atoms, view ^ 1, 1 - bound])
        atoms += (view, bound)
    return [*cubes, atoms]
