"""The procedure's side of its link to the solver."""

import time
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from clp_cli.base.numerals import format_number
from clp_cli.model import Model, Number, Values
from clp_cli.procedure.context import Context
from clp_cli.procedure.problem import Problem, SolverFault
from clp_cli.report.progress import Progress
from clp_cli.solver.interface import Monitor, Preparation
from clp_cli.tables.sink import Sink
from clp_cli.tables.write.encode import SpeltRecords

#: The share of the time that checking solutions may take before they are final.
_CHECKING_SHARE = 0.03


class RunMonitor(Monitor):
    """Checks each solution before it is written, keeps the log, and watches the deadline.

    It also holds the best solution so far, which outlives whatever happens to the search.
    """

    def __init__(self, context: Context, show_progress: bool) -> None:
        self._context = context
        self._show_progress = show_progress
        self._problem = Problem(Model((), ()), ())
        self._sinks: Sequence[Sink] = ()
        self.progress = Progress(context.log)
        #: How many solutions were written, and the best objective value among them.
        self.count = 0
        self.objective: Number | None = None
        #: Solutions not yet written: the latest, and before it the latest that was checked.
        self._incumbents: list[Values] = []
        self._checked: Values | None = None
        self._next_check = 0.0
        #: A solution that the run began with, and its objective value. Nothing worse is written.
        self._start: Values | None = None
        self._start_value: Number = 0
        #: By how much the solver's answer was worse than that.
        self.lag: Number = 0

    def attach(self, problem: Problem, sinks: Sequence[Sink]) -> None:
        """Gives each of the problem's data sets its sink."""
        self._problem = problem
        self._sinks = sinks

    def begin_with(self, values: Values) -> None:
        """Takes a solution that has passed the check."""
        self._start = self._checked = values
        if objective := self._problem.model.objective:
            self.progress.best = self._start_value = objective.value(values)

    def _shortfall(self, value: Number) -> Number:
        objective = self._problem.model.objective
        return (self._start_value - value) * (1 if objective and objective.maximize else -1)

    def should_stop(self) -> bool:
        self.progress.tick()
        return self._context.deadline.expired()

    def solutions(self, batch: Sequence[Values]) -> None:
        if not batch:
            return
        objective = self._problem.model.objective
        # The solutions of a batch have one objective value.
        if self._start and objective and (lag := self._shortfall(objective.value(batch[0]))) > 0:
            self.lag = lag
            if self.count:
                return
            batch = [self._start]
        is_checked = isinstance(batch, SpeltRecords) or (
            len(batch) == 1 and batch[0] is self._checked
        )
        if not is_checked:
            self._problem.check(batch)
        self._incumbents.clear()
        first, self.count = self.count + 1, self.count + len(batch)
        self.progress.solutions = self.count
        if objective:
            values = list(map(objective.value, batch))
            values += [] if self.objective is None else [self.objective]
            self.objective = max(values) if objective.maximize else min(values)
        if self._show_progress and (objective is None or self.count > 1):
            for number in range(first, self.count + 1):
                self.detail(f"Solution {number} is found")
        for dataset, sink in zip(self._problem.datasets, self._sinks, strict=True):
            if self._context.output.on_terminal and not isinstance(dataset.destination, str):
                self.progress.close()
            sink.write(dataset.records(batch, first))

    def preparation(self) -> Preparation:
        from clp_cli.procedure.checked_batch import checked

        return partial(checked, self._problem.model)

    def improved(self, objective: Number, values: Values) -> None:
        if self._start and self._shortfall(objective) > 0:
            return
        started = time.monotonic()
        if started >= self._next_check:
            self._problem.check([values])
            self._checked = values
            self._next_check = started + (time.monotonic() - started) / _CHECKING_SHARE
        older = [] if self._checked is None or self._checked is values else [self._checked]
        self._incumbents = [*older, values]
        self.progress.best = objective
        self.detail(f"A solution has the objective {format_number(objective)}")

    def salvage(self) -> None:
        """Writes the best solution that passes the check, if the search did not hand one over."""
        while self._incumbents:
            with suppress(SolverFault):
                self.solutions([self._incumbents.pop()])
        if self._start and not self.count:
            self.solutions([self._start])

    def bounded(self, bound: Number) -> None:
        self.progress.bound = bound

    def probing(self, target: Number) -> None:
        bound = self.progress.bound
        known = "" if bound is None else f"; the bound is {format_number(bound)}"
        self.detail(f"Probing for an objective of {format_number(target)} or better{known}")

    def detail(self, text: str) -> None:
        if self._show_progress:
            self.note(f"[{self.progress.seconds():.2f} s] {text}.")

    def note(self, text: str) -> None:
        self._context.log.note(text)

    def warning(self, text: str) -> None:
        self._context.log.warning(text)
