"""Solves a model with unbounded variables within a working limit, and looks beyond that limit.

A verdict stands alone if nothing that could change it lies beyond; otherwise it gets a warning.
"""

from collections.abc import Sequence

from clp_cli.base.errors import DataError, SemanticError
from clp_cli.model import AllDifferent, Linear, Model, Objective, Relation, Variable
from clp_cli.solver.control import Infeasible
from clp_cli.solver.interface import Verdict
from clp_cli.solver.lowering.passes import Lowering
from clp_cli.solver.lowering.program import Row
from clp_cli.solver.lowering.scaling import too_large
from clp_cli.solver.search.bounded_solve import BoundedSolve, at_least_as_good
from clp_cli.solver.unbounded.fourier_motzkin import bounded_projection

#: The work that a side question may take, beyond twice what the solve took.
_SUBSOLVE_WORK = 100_000_000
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
        elif not isinstance(constraint, AllDifferent):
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
    return max(abs(row.low) * row.has_low, abs(row.high) * row.has_high)


class WorkingLimit:
    def __init__(self, solve: BoundedSolve, lowering: Lowering) -> None:
        self._solve = solve
        self._lowering = lowering
        self._model = solve.model
        self._domains = lowering.domains
        #: Whether the objective might improve for ever, although no direction for that was found.
        self._may_be_endless = False
        solve.limit, self._widest_limit = self._domains.limits(lowering.known_rows)

    def decide(self) -> Verdict:
        objective = self._model.objective
        verdict, is_doubtful = self._optimise(objective) if objective else self._satisfy()
        if is_doubtful and verdict is Verdict.INFEASIBLE and self._domains.overflow is not None:
            raise too_large(self._domains.overflow)
        if is_doubtful:
            self._solve.control.monitor.warning(
                f"This verdict holds for values up to {self._solve.limit:.0e} in size, because no"
                f" bound could be derived for {self._names(self._domains.unbounded())}."
                " Give bounds to make it unconditional."
            )
        return verdict

    def _satisfy(self) -> tuple[Verdict, bool]:
        solve = self._solve
        if solve.control.settings.max_solutions is None:
            solve.control.monitor.warning(
                f"The list of solutions may be endless, because no bound could be derived for"
                f" {self._names(self._domains.unbounded())}. It covers values up to"
                f" {solve.limit:.0e} in size. Give bounds, or --maxsolns."
            )
        verdict = solve.decide(self._lowering)
        if verdict is Verdict.EXHAUSTED and solve.control.settings.max_solutions is None:
            return verdict, False
        if verdict is Verdict.INFEASIBLE:
            if self._is_refuted(self._lowering):
                return verdict, False
            if self._widen():
                verdict = solve.decide(self._lowering)
        return verdict, verdict is not Verdict.ENOUGH

    def _optimise(self, objective: Objective) -> tuple[Verdict, bool]:
        solve = self._solve
        solve.hides_bounds = self._is_pulled_outward(objective)
        if solve.hides_bounds:
            self._refuse_endless(objective)
        solve.find_best(self._lowering)
        is_doubtful = not self._is_best_anywhere(objective)
        if is_doubtful and (solve.best is None or self._strained()):
            before = solve.best
            if not self._widen():
                self._refuse_strained()
            else:
                solve.find_best(self._lowering)
                if solve.best is not before:
                    is_doubtful = not self._is_best_anywhere(objective)
                    if is_doubtful:
                        self._refuse_strained()
        verdict = solve.conclude()
        if verdict is Verdict.EXHAUSTED and solve.bound is not None:
            ties = Lowering(at_least_as_good(self._model, solve.bound), solve.control)
            is_doubtful |= not self._is_inside_limit(ties)
        return verdict, is_doubtful

    def _widen(self) -> bool:
        can_widen = self._widest_limit > self._solve.limit
        self._solve.limit = self._widest_limit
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
        verdict, ray = self._solve.ask(ray_model(self._model, objective), _SUBSOLVE_WORK)
        is_linear = all(isinstance(other, AllDifferent) for other in self._lowering.others)
        self._may_be_endless = not (is_linear and verdict is Verdict.INFEASIBLE)
        plain = Model(self._model.variables, self._model.requirements())
        if ray is not None and self._solve.ask(plain, None)[1] is not None:
            sign = 1 if objective.maximize else -1
            costs = zip(objective.variables, objective.coefficients, strict=True)
            raise self._endless([v for v, cost in costs if sign * cost * ray[v] > 0])

    def _strained(self) -> list[int]:
        best = self._solve.best
        return [] if best is None else self._domains.straining(best, self._solve.limit)

    def _refuse_strained(self) -> None:
        """A best solution that leans on the widest limit is no optimum."""
        best = self._solve.best
        for place in self._strained():
            variable = self._model.variables[place]
            side = variable.upper if best and best[place] > 0 else variable.lower
            if side is None and self._may_be_endless:
                raise SemanticError(
                    f"The objective seems unbounded: it still improves as {variable.name} nears"
                    f" {self._solve.limit:.0e} in size. {_REMEDY}"
                )
            rows = (row for row in self._lowering.known_rows if place in row.terms)
            widest = max(rows, key=_largest_side, default=None)
            where = f"{widest.origin}: " if side is None and widest and str(widest.origin) else ""
            goal = "" if side is None else f" toward its bound {side},"
            raise DataError(
                f"{where}the objective takes {variable.name}{goal} beyond the solver's range"
                f" of plus or minus {self._solve.limit:.0e}."
                " Tighten its bounds or use larger units."
            )

    def _endless(self, variables: Sequence[int]) -> SemanticError:
        return SemanticError(
            f"The objective is unbounded: nothing stops {self._names(variables)} from improving it"
            f" for ever. {_REMEDY}"
        )

    def _is_best_anywhere(self, objective: Objective) -> bool:
        solve = self._solve
        if solve.best is None:
            return self._is_refuted(self._lowering)
        margin = solve.control.settings.tolerance * (1 if objective.maximize else -1)
        better = at_least_as_good(self._model, objective.value(solve.best) + margin, strictly=True)
        try:
            lowering = Lowering(better, solve.control)
        except Infeasible:
            return True
        return self._is_inside_limit(lowering) or self._is_refuted(lowering)

    def _is_refuted(self, lowering: Lowering) -> bool:
        """Whether the model is proven to have no solution, whatever the limit."""
        work_limit = _SUBSOLVE_WORK + 2 * self._solve.control.work
        try:
            projection = bounded_projection(lowering)
            return (
                projection is not None
                and self._solve.ask(projection, work_limit)[0] is Verdict.INFEASIBLE
            )
        except Infeasible:
            return True
        except DataError:
            return False

    def _is_inside_limit(self, lowering: Lowering) -> bool:
        lower, upper = self._domains.boxed(self._solve.limit)
        bounds = zip(lower, lowering.domains.lower, lowering.domains.upper, upper, strict=True)
        return all(
            least is not None and most is not None and low <= least and most <= high
            for low, least, most, high in bounds
        )

    def _names(self, variables: Sequence[int]) -> str:
        names = [self._model.variables[variable].name for variable in variables[:3]]
        return ", ".join(names) + (f" and {len(variables) - 3} more" if len(variables) > 3 else "")
