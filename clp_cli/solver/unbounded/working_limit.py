"""Solves a model with unbounded variables within a working limit, and looks beyond that limit.

A verdict stands alone if nothing that could change it lies beyond; otherwise it gets a warning.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress

from clp_cli.base.deadline import Stopped
from clp_cli.base.errors import DataError, UnboundedError
from clp_cli.model import Linear, Model, Number, Objective, Relation, Variable
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.findings import Conclusion
from clp_cli.solver.interface import Monitor, Settings, Verdict
from clp_cli.solver.lowering.domains import Domains
from clp_cli.solver.lowering.objective import integer_objective
from clp_cli.solver.lowering.passes import Lowering
from clp_cli.solver.lowering.program import Row
from clp_cli.solver.lowering.scaling import too_large
from clp_cli.solver.search.bounded_solve import BoundedSolve
from clp_cli.solver.search.narrowing import at_least_as_good, cutoff_row
from clp_cli.solver.unbounded.fourier_motzkin import bounded_projection

#: The work that a side question may take, beyond twice what the solve took.
_SUBSOLVE_WORK = 100_000_000
#: How many rows a stopped run still looks at, for bounds that would lift the limit.
_LAST_ROWS = 300
_REMEDY = "Add a bound with an UPPERBD or LOWERBD row, --var or --domain."
_WEAK: dict[Relation, Relation] = {"<": "<=", ">": ">="}


def ray_model(model: Model, objective: Objective) -> Model:
    """Its solutions are directions in which any solution can move for ever, and improve.

    A disequality fails at no more than one point along a line, so it does not stand in the way.
    The variables of any other constraint that is not a row stay where they are.
    """
    held: set[int] = set()
    gains: Relation = ">" if objective.maximize else "<"
    rows = [Linear(objective.variables, objective.coefficients, gains, 0)]
    for constraint in model.requirements():
        if isinstance(constraint, Linear):
            if constraint.relation != "<>":
                relation = _WEAK.get(constraint.relation, constraint.relation)
                rows.append(constraint._replace(relation=relation, rhs=0))
        elif constraint.blocks_rays:
            held.update(constraint.scope())
    variables = [
        Variable(
            variable.name,
            None if variable.lower is None and place not in held else 0,
            None if variable.upper is None and place not in held else 0,
        )
        for place, variable in enumerate(model.variables)
    ]
    return Model(variables, rows)


def _largest_side(row: Row) -> int:
    return max(abs(row.low) if row.has_low else 0, abs(row.high) if row.has_high else 0)


class WorkingLimit:
    def __init__(self, solve: BoundedSolve, lowering: Lowering) -> None:
        self._solve = solve
        self._findings = solve.findings
        self._lowering = lowering
        self._model = lowering.model
        self._domains = lowering.domains
        self._limit, self._widest_limit = self._domains.limits(lowering.known_rows)
        # The ties of an optimum are sought in a box that holds it.
        while self._findings.best and not self._domains.admit(self._findings.best, self._limit):
            self._limit *= 10
        self._findings.unbounded_names = self._names(self._domains.unbounded())

    def find_best(self) -> Conclusion:
        objective = self._model.objective
        if objective is None:
            return self._satisfy(self._solve.find_best)
        try:
            return self._checked(self._optimise(objective))
        except Stopped:
            value = self._findings.value
            if value is not None and self._findings.limit and self._is_inside_limit_at(value):
                self._findings.lift_limit(beyond=value)
            raise

    def list_solutions(self) -> Conclusion:
        if self._solve.control.settings.max_solutions is None:
            self._findings.warning(
                f"The list of solutions may be endless, because no bound could be derived for"
                f" {self._findings.unbounded_names}. It covers values up to"
                f" {self._limit:.0e} in size. Give bounds, or --maxsolns."
            )
        return self._satisfy(self._solve.list_solutions)

    def _satisfy(self, search: Callable[[Lowering, int], Conclusion]) -> Conclusion:
        conclusion = search(self._lowering, self._limit)
        if conclusion.verdict is Verdict.INFEASIBLE:
            if self._is_refuted(self._lowering):
                return conclusion._replace(limit=None)
            if self._widen():
                conclusion = search(self._lowering, self._limit)
        return self._checked(conclusion)

    def _checked(self, conclusion: Conclusion) -> Conclusion:
        """A row that forces a variable out of the solver's range is no proof of infeasibility."""
        is_doubtful = conclusion.verdict is Verdict.INFEASIBLE and conclusion.limit is not None
        if is_doubtful and self._domains.overflow is not None:
            raise too_large(self._domains.overflow)
        return conclusion

    def _optimise(self, objective: Objective) -> Conclusion:
        findings = self._findings
        if self._is_pulled_outward(objective):
            self._refuse_endless(objective)
        conclusion = self._solve.find_best(self._lowering, self._limit)
        is_proven = self._is_best_anywhere(objective)
        if not is_proven and (findings.best is None or self._strained()):
            before = findings.best
            if not self._widen():
                self._refuse_strained()
            else:
                conclusion = self._solve.find_best(self._lowering, self._limit)
                if findings.best is not before:
                    is_proven = self._is_best_anywhere(objective)
                    if not is_proven:
                        self._refuse_strained()
        return conclusion._replace(limit=None) if is_proven else conclusion

    def _widen(self) -> bool:
        can_widen = self._widest_limit > self._limit
        self._limit = max(self._limit, self._widest_limit)
        return can_widen

    def _is_pulled_outward(self, objective: Objective) -> bool:
        """Whether the objective favours a side on which some variable has no bound."""
        domains = self._domains
        return any(
            (domains.upper if (cost > 0) == objective.maximize else domains.lower)[variable] is None
            for variable, cost in zip(objective.variables, objective.coefficients, strict=True)
        )

    def _refuse_endless(self, objective: Objective) -> None:
        """Raises if there is both a solution and a direction in which it improves for ever."""
        self._findings.may_be_unbounded = True
        directions = ray_model(self._model, objective)
        conclusion, ray = self._solve.ask(directions, self._limit, _SUBSOLVE_WORK)
        is_linear = not any(other.blocks_rays for other in self._lowering.others)
        self._findings.may_be_unbounded = not (
            is_linear and conclusion.verdict is Verdict.INFEASIBLE
        )
        plain = Model(self._model.variables, self._model.requirements())
        if ray is not None and self._solve.ask(plain, self._limit, None, self._lowering)[1]:
            sign = 1 if objective.maximize else -1
            costs = zip(objective.variables, objective.coefficients, strict=True)
            raise self._endless([v for v, cost in costs if sign * cost * ray[v] > 0])

    def _strained(self) -> list[int]:
        best = self._findings.best
        return [] if best is None else self._domains.near_limit(best, self._limit)

    def _refuse_strained(self) -> None:
        """A best solution that leans on the widest limit is no optimum."""
        best = self._findings.best
        for place in self._strained():
            variable = self._model.variables[place]
            side = variable.upper if best and best[place] > 0 else variable.lower
            if side is None and self._findings.may_be_unbounded:
                raise UnboundedError(
                    f"The objective seems unbounded: it still improves as {variable.name} nears"
                    f" {self._limit:.0e} in size. {_REMEDY}"
                )
            rows = (row for row in self._lowering.known_rows if place in row.terms)
            widest = max(rows, key=_largest_side, default=None)
            where = f"{widest.origin}: " if side is None and widest and str(widest.origin) else ""
            goal = "" if side is None else f" toward its bound {side},"
            raise DataError(
                f"{where}the objective takes {variable.name}{goal} beyond the solver's range"
                f" of plus or minus {self._limit:.0e}."
                " Tighten its bounds or use larger units."
            )

    def _endless(self, variables: Sequence[int]) -> UnboundedError:
        return UnboundedError(
            f"The objective is unbounded: nothing stops {self._names(variables)} from improving it"
            f" for ever. {_REMEDY}"
        )

    def _is_best_anywhere(self, objective: Objective) -> bool:
        """Whether nothing beyond the limit beats the best solution by more than the tolerance."""
        findings, control = self._findings, self._solve.control
        if findings.value is None:
            return self._is_refuted(self._lowering)
        scale = integer_objective(objective)[1]
        target = findings.value - scale.unit * scale.whole_units(control.settings.tolerance)
        with suppress(Infeasible):
            better = at_least_as_good(self._model, target, strictly=True)
            lowering = Lowering(better, control, self._domains)
            if not (self._is_inside_limit(lowering.domains) or self._is_refuted(lowering)):
                return False
        findings.lift_limit(beyond=target)
        return True

    def _is_inside_limit_at(self, value: Number) -> bool:
        """Whether all that is this good lies within the limit, as far as a moment's work shows."""
        rows = [cutoff_row(self._model, value), *self._lowering.known_rows[:_LAST_ROWS]]
        domains = self._domains.copy()
        with suppress(Infeasible):
            domains.derive(rows, Control(Settings(), Monitor()))
        return self._is_inside_limit(domains)

    def _is_refuted(self, lowering: Lowering) -> bool:
        """Whether the model is proven to have no solution, whatever the limit."""
        budget = _SUBSOLVE_WORK + 2 * self._solve.control.work
        try:
            projection = bounded_projection(lowering)
            return (
                projection is not None
                and self._solve.ask(projection, None, budget)[0].is_refutation
            )
        except Infeasible:
            return True
        except DataError:
            return False

    def _is_inside_limit(self, domains: Domains) -> bool:
        lower, upper = self._domains.boxed(self._findings.limit or self._limit)
        bounds = zip(lower, domains.lower, domains.upper, upper, strict=True)
        return all(
            least is not None and most is not None and low <= least and most <= high
            for low, least, most, high in bounds
        )

    def _names(self, variables: Sequence[int]) -> str:
        names = [self._model.variables[variable].name for variable in variables[:3]]
        return ", ".join(names) + (f" and {len(variables) - 3} more" if len(variables) > 3 else "")
