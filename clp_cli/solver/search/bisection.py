"""Bisection on the objective: a *probe* asks a search for a solution at or below a target.

Asking only for any improvement can take one search for each unit of the objective.
"""

from clp_cli.solver.search.state import State

#: A probe may be started again until it has overrun by this many budgets.
_CHEAP_OVERRUN = 4


class Bisection:
    """Halves the range between the proven bound and the best solution.

    A probe gets a budget of work. One that runs out is given up, and later probes stay between its
    target and the best solution, so a hard probe never starves the run. The last probe, which asks
    for any improvement at all, has no budget.
    """

    def __init__(self, state: State, budget: int) -> None:
        self._state = state
        self._budget = budget
        self._too_hard: int | None = None
        #: The largest value of the goal that the current probe accepts.
        self.target = state.high
        self.work_left = budget

    def next_probe(self) -> int:
        state = self._state
        low = state.low if self._too_hard is None else max(state.low, self._too_hard + 1)
        self.target = state.high if state.best is None else min((low + state.high) // 2, state.high)
        self.work_left = self._budget
        state.announce_probe(self.target)
        return self.target

    @property
    def is_last(self) -> bool:
        return self.target >= self._state.high

    @property
    def has_little_work_to_lose(self) -> bool:
        return self.work_left > -_CHEAP_OVERRUN * self._budget

    def spend(self, work: int) -> bool:
        """Charges the probe, and returns whether it is time for another."""
        self.work_left -= work
        if self.target < self._state.low:
            return True
        if self.is_last or self.work_left > 0:
            return False
        self._too_hard = self.target
        return True
