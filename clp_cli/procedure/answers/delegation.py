"""A problem and a monitor that pass everything on, for subclasses that change one thing."""

from collections.abc import Sequence

from clp_cli.model import Number, Values
from clp_cli.procedure.problem import Problem
from clp_cli.report.status import Result
from clp_cli.solver.interface import Monitor, Outcome, Settings


class DelegatingProblem(Problem):
    def __init__(self, inner: Problem) -> None:
        super().__init__(inner.model, inner.datasets, inner.tolerance)
        self.inner = inner

    def solve(self, settings: Settings, monitor: Monitor) -> Outcome:
        return self.inner.solve(settings, monitor)

    def check(self, batch: Sequence[Values]) -> None:
        self.inner.check(batch)

    def conclude(self, result: Result) -> Result:
        return self.inner.conclude(result)


class DelegatingMonitor(Monitor):
    """Also counts the solutions that went through it."""

    def __init__(self, outer: Monitor) -> None:
        self.outer = outer
        self.found = 0

    def should_stop(self) -> bool:
        return self.outer.should_stop()

    def solutions(self, batch: Sequence[Values]) -> None:
        self.found += len(batch)
        self.outer.solutions(batch)

    def improved(self, objective: Number, values: Values) -> None:
        self.outer.improved(objective, values)

    def bounded(self, bound: Number) -> None:
        self.outer.bounded(bound)

    def probing(self, target: Number) -> None:
        self.outer.probing(target)

    def note(self, text: str) -> None:
        self.outer.note(text)

    def warning(self, text: str) -> None:
        self.outer.warning(text)
