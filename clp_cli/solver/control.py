"""Counts a solve's work, and lets any of its phases be stopped.

Work is counted in steps of inner loops, not in seconds, so a run repeats on any machine.
"""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from clp_cli.base.deadline import Stopped
from clp_cli.solver.interface import Monitor, Settings

Item = TypeVar("Item")

_STEPS_PER_POLL = 3000


class Infeasible(Exception):
    """Lowering or presolve found that there is no solution. It may give a reason for the log."""


class GaveUp(Stopped):
    """DM=, DPR= or RESTARTS= ended the search."""


class Control:
    """A solve's settings and monitor, and the work done so far."""

    def __init__(self, settings: Settings, monitor: Monitor) -> None:
        self.settings = settings
        self.monitor = monitor
        self.work = 0
        self.max_depth = 0
        self._steps = 0

    def uses(self, technique: str) -> bool:
        return technique not in self.settings.disabled

    def poll(self) -> None:
        limit = self.settings.work_limit
        if self.monitor.should_stop() or (limit is not None and self.work > limit):
            raise Stopped

    def tick(self, steps: int = 1) -> None:
        """Polls now and then, for loops of plain Python. A step is about a microsecond."""
        self._steps += steps
        if self._steps >= _STEPS_PER_POLL:
            self._steps = 0
            self.poll()

    def ticking(self, items: Iterable[Item], steps: int) -> Iterator[Item]:
        """For a long loop in which each item takes so many steps."""
        for item in items:
            self.tick(steps)
            yield item

    def spend(self, work: int) -> None:
        self.work += work
        self.poll()

    @property
    def has_named_branching(self) -> bool:
        return bool(self.settings.variable_selection or self.settings.value_selection)

    @property
    def is_steered(self) -> bool:
        """Whether the user has given the search one order to follow, which needs one worker."""
        options = self.settings.schedule
        return self.has_named_branching or options.places_activities or options.may_give_up


class SubsolveMonitor(Monitor):
    """The monitor of a solve made on behalf of another: it stops with that one, and is silent."""

    def __init__(self, parent: Monitor) -> None:
        self.parent = parent

    def should_stop(self) -> bool:
        return self.parent.should_stop()

    def mishap(self, text: str) -> None:
        self.parent.mishap(text)
