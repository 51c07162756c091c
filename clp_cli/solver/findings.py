"""Keeps a solve's best solution and bound, and the working limit that each claim depends on.

A variable with no bound is searched only up to a *working limit*. All results pass through here, so
that one which holds only within that limit is never reported as unconditional.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from clp_cli.model import Model, Number, Values
from clp_cli.solver.control import SubsolveMonitor
from clp_cli.solver.interface import Monitor, Preparation, Verdict


class Conclusion(NamedTuple):
    """How a search ended. Only a proof about the values beyond `limit` may remove the limit."""

    verdict: Verdict
    #: The verdict may fail if an unbounded variable goes beyond this. None if it cannot fail.
    limit: int | None

    @property
    def is_refutation(self) -> bool:
        return self.verdict is Verdict.INFEASIBLE and self.limit is None


class Findings(SubsolveMonitor):
    """Stands between a solve's searches and its caller. Solutions and bounds only ever improve."""

    def __init__(self, model: Model, parent: Monitor) -> None:
        super().__init__(parent)
        self.model = model
        self.best: Values | None = None
        self.value: Number | None = None
        #: Whether solutions have been listed, so that `best` must not be reported as well.
        self.has_listed = False
        #: The working limit of the current search, if its model has unbounded variables.
        self.limit: int | None = None
        #: The variables that it applies to, for the log.
        self.unbounded_names = ""
        #: Whether the objective may be unbounded, which makes a bound within the limit misleading.
        self.may_be_unbounded = False
        #: By the working limit that it rests on, the tightest bound on the objective.
        self._bounds: dict[int | None, Number] = {}
        self._held: list[Values] | None = None
        self._sign = -1 if model.objective and model.objective.maximize else 1

    def offer(self, values: Values) -> None:
        if self.model.objective is not None:
            self.improved(self.model.objective.value(values), values)
        elif self.best is None:
            self.best = values

    def prefer(self, values: Values) -> None:
        """Takes a solution in place of the best one, even if it is only as good."""
        self.offer(values)
        if self.model.objective and self.model.objective.value(values) == self.value:
            self.best = values

    def tied_model(self) -> Model:
        """The model whose solutions are those as good as the best."""
        objective = self.model.objective
        tied = objective and objective._replace(lower=self.value, upper=self.value)
        return self.model._replace(objective=tied)

    def improved(self, objective: Number, values: Values) -> None:
        if self.value is None or self._sign * objective < self._sign * self.value:
            self.best, self.value = values, objective
            self.parent.improved(objective, values)

    def bounded(self, bound: Number) -> None:
        known = self._bounds.get(self.limit)
        if known is None or self._sign * bound > self._sign * known:
            self._bounds[self.limit] = bound
            if self.reportable_bound is not None:
                self.parent.bounded(bound)

    @property
    def bound(self) -> Number | None:
        """The best bound on the objective that holds within the current working limit."""
        return self._bounds.get(self.limit)

    @property
    def reportable_bound(self) -> Number | None:
        return None if self.limit is not None and self.may_be_unbounded else self.bound

    def lift_limit(self, *, beyond: Number) -> None:
        """Records a proof that no solution beyond the limit is better than `beyond`."""
        within, self.limit = self._bounds.get(self.limit), None
        if within is not None:
            self.bounded(self._sign * min(self._sign * within, self._sign * beyond))

    def solutions(self, batch: Sequence[Values]) -> None:
        if self._held is None:
            self.has_listed = True
            self.parent.solutions(batch)
        else:
            self._held += batch

    @contextmanager
    def holding_back(self) -> Iterator[list[Values]]:
        """Gathers the solutions that are listed meanwhile, and does not pass them on."""
        self._held = []
        try:
            yield self._held
        finally:
            self._held = None

    def preparation(self) -> Preparation:
        return self.parent.preparation()

    def probing(self, target: Number) -> None:
        self.parent.probing(target)

    def detail(self, text: str) -> None:
        self.parent.detail(text)

    def note(self, text: str) -> None:
        self.parent.note(text)

    def warning(self, text: str) -> None:
        self.parent.warning(text)
