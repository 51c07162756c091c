"""One solve, from a model to its verdict."""

from collections.abc import Sequence

from clp_cli.errors import DataError, SemanticError
from clp_cli.model import Linear, Model, Number, Values
from clp_cli.solver.control import Control, Errand, Infeasible, Stopped
from clp_cli.solver.domains import LARGEST_BOUND
from clp_cli.solver.interface import Monitor, Outcome, Settings, Verdict
from clp_cli.solver.lowering import Lowering
from clp_cli.solver.objective import Goal
from clp_cli.solver.portfolio import Recruiter, default_recruiter, take_turns
from clp_cli.solver.scaling import too_large
from clp_cli.solver.state import State

#: The work that a side question about unbounded variables may take, beyond what the solve took.
_ERRAND_WORK = 200_000_000


def solve(
    model: Model, settings: Settings, monitor: Monitor, recruiter: Recruiter | None = None
) -> Outcome:
    """Gives the monitor the solutions, and returns what is proven.

    A `recruiter` replaces the usual strategies in the search for one solution, or the best.
    """
    return _Solve(model, Control(settings, monitor), recruiter).run()


class _Solve:
    def __init__(self, model: Model, control: Control, recruiter: Recruiter | None) -> None:
        self.model = model
        self.control = control
        self.recruiter = recruiter or default_recruiter(model)
        self.best: Values | None = None
        self.bound: Number | None = None
        self.has_reported = False
        self.limit = 0

    def run(self) -> Outcome:
        try:
            verdict = self._decide()
        except Infeasible:
            verdict = Verdict.INFEASIBLE
        except Stopped:
            verdict = Verdict.STOPPED
        if self.best is not None and not self.has_reported:
            self.control.monitor.solutions([self.best])
        bound = self.bound if verdict is Verdict.STOPPED else None
        return Outcome(verdict, bound, self.control.max_depth, self.control.work)

    def _decide(self) -> Verdict:
        self._require_domains()
        lowering = Lowering(self.model, self.control)
        if lowering.domains.unbounded():
            return self._decide_unbounded(lowering)
        return self._decide_within(lowering, 0)

    def _require_domains(self) -> None:
        for name, lower, upper, _, _ in self.model.variables:
            if lower is not None and upper is not None and lower > upper:
                self.control.monitor.note(
                    f"{name} has no possible value: its lower bound {lower} is above"
                    f" its upper bound {upper}."
                )
                raise Infeasible

    def _decide_within(self, lowering: Lowering, limit: int) -> Verdict:
        self.limit = limit
        if self.model.objective is None and self.control.settings.max_solutions != 1:
            return self._list(lowering)
        self._find_best(lowering)
        return self._conclude()

    def _conclude(self) -> Verdict:
        objective = self.model.objective
        if self.best is None:
            return Verdict.INFEASIBLE
        if objective is None:
            return Verdict.ENOUGH
        if self.control.settings.max_solutions == 1:
            return Verdict.OPTIMAL
        self.bound = objective.value(self.best)
        tied = objective._replace(lower=self.bound, upper=self.bound)
        return self._list(Lowering(self.model._replace(objective=tied), self.control))

    def _state(self, lowering: Lowering, *, keeps_solutions: bool) -> State:
        program, scale = lowering.lower(self.limit, keeps_solutions=keeps_solutions)
        return State(program, Goal(program, scale) if scale else None, self.control)

    def _find_best(self, lowering: Lowering) -> None:
        """Leaves the best solution within the limit in `best`, if there is one."""
        keeps_solutions = self.model.objective is None or self.control.has_named_branching
        try:
            state = self._state(lowering, keeps_solutions=keeps_solutions)
        except Infeasible:
            return
        try:
            if self.control.settings.threads > 1 and not self.control.has_named_branching:
                from clp_cli.solver.parallel import work_together

                work_together(state, self.recruiter)
            else:
                take_turns(state, self.recruiter(state, 0), lambda: None)
        finally:
            if state.best is not None:
                self._keep(state.program.model_values(state.best))
            if state.goal and self._is_bound_sound(lowering):
                self.bound = state.goal.scale.value(state.least_cost())
        if state.goal and state.best is not None and state.goal.error > state.tolerance:
            self._finish_exactly(state, state.goal)

    def _is_bound_sound(self, lowering: Lowering) -> bool:
        """A bound found within the working limit says nothing of what lies beyond it."""
        if not lowering.domains.unbounded():
            return True
        from clp_cli.solver.unbounded import can_improve_for_ever

        return not can_improve_for_ever(lowering)

    def _keep(self, values: Values) -> None:
        objective = self.model.objective
        if self.best is not None and objective is not None:
            gain = objective.value(values) - objective.value(self.best)
            if (gain if objective.maximize else -gain) <= 0:
                return
        self.best = values

    def _finish_exactly(self, state: State, goal: Goal) -> None:
        """Bisects the last stretch, finer than the engine's steps, with the exact objective row."""
        low, high = state.best_cost - goal.error, state.best_cost - state.tolerance - 1
        objective = goal.scale.objective
        target = high
        while low <= high:
            self.control.monitor.probing(goal.scale.value(target))
            values = self._ask(self._at_least_as_good(goal.scale.value(target)), None)[1]
            if values is None:
                low = target + 1
            else:
                self._keep(values)
                self.control.monitor.improved(objective.value(values), values)
                cost = int((objective.value(values) - goal.scale.constant) / goal.scale.unit)
                high = cost - state.tolerance - 1
            target = (low + high) // 2 if target != high + 1 else high

    def _at_least_as_good(self, value: Number, *, strictly: bool = False) -> Model:
        objective = self.model.objective
        assert objective is not None
        row = Linear(
            objective.variables,
            objective.coefficients,
            "<" if strictly else "<=",
            value - objective.constant,
            objective.origin,
        )
        if objective.maximize:
            row = row._replace(relation=">" if strictly else ">=")
        return Model(self.model.variables, [*self.model.requirements(), row])

    def _ask(self, model: Model, work_limit: int | None) -> tuple[Verdict, Values | None]:
        """Solves a side question that has no objective, within the working limit."""
        settings = self.control.settings._replace(
            max_solutions=1, variable_selection=None, value_selection=None, work_limit=work_limit
        )
        errand = _Solve(model, Control(settings, Errand(self.control.monitor)), None)
        try:
            verdict = errand._decide_within(Lowering(model, errand.control), self.limit)
        except Infeasible:
            verdict = Verdict.INFEASIBLE
        except Stopped:
            verdict = Verdict.STOPPED
        self.control.work += errand.control.work
        if verdict is Verdict.STOPPED:
            self.control.poll()
        return verdict, errand.best

    def _list(self, lowering: Lowering) -> Verdict:
        from clp_cli.solver.enumeration import Enumeration

        try:
            enumeration = Enumeration(self._state(lowering, keeps_solutions=True), self.model)
        except Infeasible:
            return Verdict.INFEASIBLE
        try:
            has_run_out = enumeration.run(self.control.settings.max_solutions)
        finally:
            self.has_reported = enumeration.count > 0
        if has_run_out:
            return Verdict.EXHAUSTED if enumeration.count else Verdict.INFEASIBLE
        return Verdict.OPTIMAL if self.model.objective else Verdict.ENOUGH

    def _decide_unbounded(self, lowering: Lowering) -> Verdict:
        """Solves within a working limit, then works out whether the verdict rests on it."""
        from clp_cli.solver.unbounded import can_improve_for_ever

        domains = lowering.domains
        self.limit, widest = domains.limits(lowering.known_rows)
        if self.model.objective is None:
            verdict = self._decide_within(lowering, self.limit)
        else:
            if can_improve_for_ever(lowering):
                self._refuse_endless_objective()
            self._find_best(lowering)
            verdict = Verdict.INFEASIBLE if self.best is None else Verdict.OPTIMAL
        if verdict is Verdict.ENOUGH:
            return verdict
        is_doubtful = verdict is Verdict.EXHAUSTED or not self._is_nothing_beyond(lowering)
        is_strained = self.best is not None and bool(domains.straining(self.best, self.limit))
        if is_doubtful and (verdict is Verdict.INFEASIBLE or is_strained):
            verdict = self._try_wider(lowering, widest, verdict)
        if self.model.objective is not None:
            verdict = self._conclude()
            is_doubtful |= verdict is Verdict.EXHAUSTED and self._may_tie_beyond()
        if verdict is Verdict.INFEASIBLE and is_doubtful and domains.overflow is not None:
            raise too_large(domains.overflow)
        if is_doubtful and verdict is not Verdict.ENOUGH:
            self.control.monitor.warning(
                f"This verdict holds for values up to {self.limit:.0e} in size, because no bound"
                f" could be derived for {self._names(domains.unbounded())}."
                " Give bounds to make it unconditional."
            )
        return verdict

    def _try_wider(self, lowering: Lowering, widest: int, verdict: Verdict) -> Verdict:
        before = self.best
        if widest > self.limit:
            self.limit = widest
            if self.model.objective is None:
                return self._decide_within(lowering, widest)
            self._find_best(lowering)
            if self.best is before:
                return verdict
        if self.best is not None and (strained := lowering.domains.straining(self.best, widest)):
            variable = self.model.variables[strained[0]]
            side = variable.upper if self.best[strained[0]] > 0 else variable.lower
            if side is None:
                raise self._endless(strained[:1])
            raise DataError(
                f"The objective takes {variable.name} toward its bound {side}, which is beyond the"
                f" solver's range of plus or minus {LARGEST_BOUND:.0e}."
                " Tighten it or use larger units."
            )
        return verdict

    def _refuse_endless_objective(self) -> None:
        from clp_cli.solver.unbounded import ray_model

        objective = self.model.objective
        assert objective is not None
        ray = self._ask(ray_model(self.model), _ERRAND_WORK)[1]
        if (
            ray is None
            or self._ask(Model(self.model.variables, self.model.requirements()), None)[1] is None
        ):
            return
        pairs = zip(objective.variables, objective.coefficients, strict=True)
        raise self._endless(
            [v for v, c in pairs if ray[v] and c and (ray[v] * c > 0) == objective.maximize]
        )

    def _endless(self, variables: Sequence[int]) -> SemanticError:
        return SemanticError(
            f"The objective is unbounded: it keeps improving as {self._names(variables)} moves"
            " without limit. Bound it with an UPPERBD or LOWERBD row, --var or --domain."
        )

    def _is_nothing_beyond(self, lowering: Lowering) -> bool:
        """Whether it is proven that no solution, or no better one, lies outside the limit."""
        from clp_cli.solver.unbounded import bounded_shadow

        objective = self.model.objective
        if self.best is not None and objective is not None:
            margin = self.control.settings.tolerance * (1 if objective.maximize else -1)
            better = self._at_least_as_good(objective.value(self.best) + margin, strictly=True)
            try:
                lowering = Lowering(better, self.control)
            except Infeasible:
                return True
            if self._is_inside_limit(lowering):
                return True
        shadow = bounded_shadow(lowering, self.control)
        work_limit = _ERRAND_WORK + 2 * self.control.work
        try:
            return shadow is not None and self._ask(shadow, work_limit)[0] is Verdict.INFEASIBLE
        except DataError:
            return False

    def _may_tie_beyond(self) -> bool:
        assert self.bound is not None
        return not self._is_inside_limit(Lowering(self._at_least_as_good(self.bound), self.control))

    def _is_inside_limit(self, lowering: Lowering) -> bool:
        lower, upper = Lowering(self.model, self.control).domains.boxed(self.limit)
        domains = lowering.domains
        return all(
            least is not None and most is not None and low <= least and most <= high
            for low, least, most, high in zip(
                lower, domains.lower, domains.upper, upper, strict=True
            )
        )

    def _names(self, variables: Sequence[int]) -> str:
        names = [self.model.variables[variable].name for variable in variables[:3]]
        return ", ".join(names) + (f" and {len(variables) - 3} more" if len(variables) > 3 else "")
