"""What the portfolio expects of a strategy, which is any search or heuristic that takes turns."""

from collections.abc import Iterator

from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.forecast import Forecast

#: The work after which a strategy pauses, so that the portfolio can end its turn.
STEP_WORK = 300_000
#: Most strategies agree to a restart once less than this share of the variables is left.
RESTART_SHARE = 0.9


class Strategy:
    """Works in short slices, and tells the shared state of every solution and bound it finds.

    It should build its engine in its first slice, since it may never get one.
    """

    name = ""

    def __init__(self, state: State) -> None:
        self.state = state
        self.is_retired = False
        #: The work that it has been charged so far.
        self.work = 0
        self.forecast = Forecast()

    def advance(self, work: int) -> int:
        """Does about that much work, and returns how much it did."""
        raise NotImplementedError

    def share(self) -> float:
        """Its claim on the next slices, relative to the usual claim of 1."""
        return 1.0

    def may_restart(self, share_left: float) -> bool:
        """Whether it would give up its work for a program with that share of the variables."""
        return False

    def close(self) -> None:
        """Drops whatever refers back to it, so that it is freed without the garbage collector."""


class Stepping(Strategy):
    """A strategy written as a generator, which yields the work done since it last did."""

    def __init__(self, state: State, seed: int) -> None:
        super().__init__(state)
        self.seed = seed
        self._steps = self.steps()

    def steps(self) -> Iterator[int]:
        raise NotImplementedError

    def advance(self, work: int) -> int:
        done = 0
        for step in self._steps:
            # Even a step that did nothing counts, so that the slice always ends.
            done += max(step, 100)
            if done >= work or self.state.is_settled:
                return done
        self.is_retired = True
        return done

    def may_restart(self, share_left: float) -> bool:
        return share_left < RESTART_SHARE

    def close(self) -> None:
        self._steps = iter(())
