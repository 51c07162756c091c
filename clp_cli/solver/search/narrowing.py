"""Lowers a model again once its best solution bounds the variables that had no bound.

On domains as wide as the working limit, fractional costs have to be counted in coarse steps and
fractional rows split into digits, which leaves the LP little to prove bounds with.
"""

import math
from copy import copy

from clp_cli.model import Linear, Model, Number, Relation
from clp_cli.solver.findings import Findings
from clp_cli.solver.lowering.domains import Domains
from clp_cli.solver.lowering.passes import Lowering
from clp_cli.solver.lowering.program import Row
from clp_cli.solver.lowering.scaling import integer_row
from clp_cli.solver.search.state import State

#: It is worth starting again for domains that are this many times narrower, on average.
_LEAST_GAIN = 30
#: The work before the first check. Later ones come each time that the work has doubled.
_FIRST_CHECK = 2_000_000


def at_least_as_good(model: Model, value: Number, *, strictly: bool = False) -> Model:
    """The model with a row in place of its objective."""
    objective = model.objective
    assert objective is not None
    weak: Relation = ">=" if objective.maximize else "<="
    strict: Relation = ">" if objective.maximize else "<"
    relation, rhs = strict if strictly else weak, value - objective.constant
    row = Linear(objective.variables, objective.coefficients, relation, rhs, objective.origin)
    return Model(model.variables, [*model.requirements(), row])


def cutoff_row(model: Model, value: Number) -> Row:
    row = at_least_as_good(model._replace(constraints=()), value).constraints[-1]
    assert isinstance(row, Linear)
    cutoff = integer_row(row)
    assert isinstance(cutoff, Row)
    return cutoff


class Narrowed(Exception):
    def __init__(self, lowering: Lowering) -> None:
        self.lowering = lowering


class Narrowing:
    def __init__(
        self,
        findings: Findings,
        state: State,
        whole: Lowering,
        current: Lowering,
        limit: int | None,
    ) -> None:
        self._findings = findings
        self._whole = whole
        self._current = current
        self._limit = limit
        self._value = None if current is whole else findings.value
        is_coarse = state.goal is not None and (state.goal.error > 0 or state.program.has_carries)
        may_gain = is_coarse and whole.domains.unbounded()
        self._next_check = whole.control.work + _FIRST_CHECK if may_gain else math.inf

    def check(self) -> None:
        """Raises `Narrowed`, with domains that still hold every solution as good as the best."""
        whole, value = self._whole, self._findings.value
        if whole.control.work < self._next_check or value is None or value == self._value:
            return
        self._next_check, self._value = 2 * whole.control.work, value
        domains = whole.domains.copy()
        domains.derive([cutoff_row(whole.model, value), *whole.known_rows], whole.control)
        if self._log_width(domains) + math.log(_LEAST_GAIN) < self._log_width(
            self._current.domains
        ):
            narrowed = copy(whole)
            narrowed.domains = domains
            raise Narrowed(narrowed)

    def _log_width(self, domains: Domains) -> float:
        lower, upper = domains.boxed(self._limit)
        variables = self._whole.domains.unbounded()
        return sum(math.log(upper[v] - lower[v] + 1) for v in variables) / len(variables)
