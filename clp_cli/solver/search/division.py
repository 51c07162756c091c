"""Divides one search tree among workers: an idle one asks for a subtree, and a busy one gives one.

The leader has the `Coordinator`. A worker's messages reach it in order, so the subtrees that it
knows of always cover all that is left of the tree, and the tree is done when none is left.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.solver.lowering.views import negation

#: Decisions, and whether the other side of each is still to be searched.
Path = Sequence[tuple[int, int, bool]]


class Subtree(NamedTuple):
    """The part of the tree where some atoms hold, which `cube` lists as pairs."""

    cube: Sequence[int] = ()
    #: The goal's lower bound there, and its share of the tree.
    floor: int = -INFINITY
    size: float = 1.0


class Report(NamedTuple):
    """What a worker tells the coordinator."""

    round: int
    #: The share of the tree that it has closed so far.
    progress: float
    #: Whether it has no subtree, or has finished it.
    is_idle: bool
    floor: int = -INFINITY
    given: Subtree | None = None
    #: What is left of its subtree, if the rest must not be searched twice.
    path: Path | None = None


class Status(NamedTuple):
    """What the coordinator tells a worker. A new round is a new tree, without the old subtrees."""

    round: int = 0
    progress: float = 0.0
    #: Whether a worker is waiting for a subtree, and whether none is ready for the next that asks.
    is_wanted: bool = False
    lacks_spare: bool = False
    grant: Subtree | None = None


class Division:
    """One worker's side of a divided tree."""

    def __init__(self, send: Callable[[Report], None]) -> None:
        self.status = Status()
        #: The subtree that it is working on.
        self.subtree: Subtree | None = None
        self._send = send
        self._grant: Subtree | None = None
        self._has_asked = False

    def receive(self, status: Status) -> None:
        if status.round != self.status.round:
            self.subtree, self._grant, self._has_asked = None, None, False
        self.status = status
        self._grant = status.grant or self._grant

    def take(self) -> Subtree | None:
        """Asks for a subtree, and returns it once it has been granted."""
        if not self._has_asked:
            self.finish(0.0)
        self.subtree, self._grant = self._grant, None
        return self.subtree

    def finish(self, progress: float) -> None:
        self.subtree, self._has_asked = None, True
        self._send(Report(self.status.round, progress, is_idle=True))

    def report(
        self, progress: float, floor: int, given: Subtree | None, path: Path | None = None
    ) -> None:
        if given:
            self.status = self.status._replace(is_wanted=False, lacks_spare=False)
        self._send(Report(self.status.round, progress, False, floor, given, path))


class Coordinator:
    def __init__(self, send: Callable[[int, Status], None], round_: int = 0) -> None:
        self.round = round_
        self._send = send
        self._pool = [Subtree()]
        # By worker.
        self._assigned: dict[int, Subtree] = {}
        self._paths: dict[int, Path] = {}
        self._progress: dict[int, float] = {}
        self._waiting: list[int] = []

    @property
    def is_done(self) -> bool:
        return not (self._pool or self._assigned)

    @property
    def floor(self) -> int:
        return min((it.floor for it in (*self._pool, *self._assigned.values())), default=INFINITY)

    def renewed(self) -> "Coordinator":
        fresh = Coordinator(self._send, self.round + 1)
        for worker in self._progress:
            self._send(worker, Status(fresh.round))
        return fresh

    def receive(self, worker: int, report: Report) -> None:
        if report.round != self.round:
            self._send(worker, Status(self.round))
            return
        self._progress[worker] = report.progress
        if report.given:
            self._pool.append(report.given)
        if report.is_idle:
            self._assigned.pop(worker, None)
            self._paths.pop(worker, None)
            self._waiting.append(worker)
        else:
            subtree = self._assigned[worker]
            self._assigned[worker] = subtree._replace(floor=max(subtree.floor, report.floor))
            if report.path is not None:
                self._paths[worker] = report.path
        self._assign()
        for other in self._assigned if report.is_idle else [worker]:
            self._send(other, self._status(None))

    def reclaim(self, worker: int) -> None:
        """Takes back what a lost worker had not reported as done."""
        self._waiting = [other for other in self._waiting if other != worker]
        subtree, path = self._assigned.pop(worker, None), self._paths.pop(worker, None)
        if subtree:
            cubes = [subtree.cube] if path is None else _cubes_left(path)
            self._pool += [subtree._replace(cube=cube) for cube in cubes]
            self._assign()

    def _assign(self) -> None:
        while self._pool and self._waiting:
            worker = self._waiting.pop(0)
            self._assigned[worker] = self._pool.pop(0)
            self._send(worker, self._status(self._assigned[worker]))

    def _status(self, grant: Subtree | None) -> Status:
        progress = sum(self._progress.values())
        return Status(self.round, progress, bool(self._waiting), not self._pool, grant)


def _cubes_left(path: Path) -> list[Sequence[int]]:
    atoms: list[int] = []
    cubes: list[Sequence[int]] = []
    for view, bound, is_open in path:
        if is_open:
            cubes.append([*atoms, negation(view), 1 - bound])
        atoms += (view, bound)
    return [*cubes, atoms]
