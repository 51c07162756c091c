"""Lowers a model and runs the portfolio on it, to find a best solution or to list solutions.

Variables with no bound are kept within a working limit, which the caller chooses.
"""

from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING

from clp_cli.base.deadline import Stopped
from clp_cli.model import Linear, Model, Number, Objective, Values, Variable
from clp_cli.solver.control import Control, Infeasible, SubsolveMonitor
from clp_cli.solver.findings import Conclusion, Findings
from clp_cli.solver.interface import Monitor, Settings, Verdict
from clp_cli.solver.lowering.objective import Goal, Scale
from clp_cli.solver.lowering.passes import Lowering
from clp_cli.solver.search.dispatch import run_portfolio
from clp_cli.solver.search.narrowing import Narrowed, Narrowing, at_least_as_good
from clp_cli.solver.search.portfolio import ModelStrategyChoice
from clp_cli.solver.search.state import State

if TYPE_CHECKING:
    from clp_cli.solver.search.walks import Walk

#: The most values of the variable that `_finish_exactly` minimises.
_MOST_UNITS = 10**14
#: A smaller budget is mostly spent before further workers have started.
_WORK_FOR_WORKERS = 200_000_000


class BoundedSolve:
    """Its findings are kept as it goes, so that a stopped run still has them."""

    def __init__(
        self, model: Model, settings: Settings, monitor: Monitor, choose: ModelStrategyChoice
    ) -> None:
        self.model = model
        self.findings = Findings(model, monitor)
        self.control = Control(settings, self.findings)
        self._choose = choose

    @cached_property
    def _is_plain(self) -> bool:
        is_linear = all(isinstance(part, Linear) for part in self.model.constraints)
        return is_linear and not self.control.has_named_branching

    def _needed(self, state: State) -> Model:
        """The model, if the search needs more of it than the program says. Workers are sent it."""
        return Model((), ()) if self._is_plain and not state.program.extensions else self.model

    def find_best(self, lowering: Lowering, limit: int | None) -> Conclusion:
        """Leaves the best solution within the limit in the findings, if there is one."""
        control, findings = self.control, self.findings
        keeps_solutions = self.model.objective is None or control.has_named_branching
        narrowed = lowering
        while state := self._state(narrowed, limit, keeps_solutions=keeps_solutions):
            findings.limit = limit if narrowed.domains.unbounded() else None
            if (start := findings.best or control.settings.start) is not None:
                state.take_hint(start)
            try:
                self._search(state, Narrowing(findings, state, lowering, narrowed, limit).check)
            except Narrowed as narrowing:
                narrowed = narrowing.lowering
                continue
            if state.goal and state.goal.error > state.tolerance and state.best:
                self._finish_exactly(narrowed, state, state.goal)
            break
        else:
            findings.limit = limit if narrowed.domains.unbounded() else None
        return self.conclusion()

    def conclusion(self) -> Conclusion:
        """Once a search has shown that nothing beats the findings."""
        findings = self.findings
        found = Verdict.OPTIMAL if self.model.objective else Verdict.ENOUGH
        verdict = Verdict.INFEASIBLE if findings.best is None else found
        return Conclusion(verdict, None if verdict is Verdict.ENOUGH else findings.limit)

    def list_solutions(
        self, lowering: Lowering, limit: int | None, walk: "Callable[[State], Walk] | None" = None
    ) -> Conclusion:
        """With an objective, `lowering` must hold it at the value of the best solution."""
        from clp_cli.solver.search.enumeration import Enumeration

        findings = self.findings
        basis = limit if lowering.domains.unbounded() else None
        state = self._state(lowering, limit, keeps_solutions=True)
        if state is None:
            assert findings.best is None
            return Conclusion(Verdict.INFEASIBLE, basis)
        if state.goal and findings.value is not None:
            steps = state.goal.most_steps(state.goal.scale.cost(findings.value))
            state.lower_high(steps)
        choose = partial(self._choose, self._needed(state))
        enumeration = Enumeration(
            state, self._needed(state), choose, findings.best, walk(state) if walk else None
        )
        if enumeration.run(self.control.settings.max_solutions):
            return Conclusion(Verdict.EXHAUSTED if enumeration.count else Verdict.INFEASIBLE, basis)
        return Conclusion(Verdict.OPTIMAL if self.model.objective else Verdict.ENOUGH, None)

    def ask(
        self, model: Model, limit: int | None, budget: int | None, known: Lowering | None = None
    ) -> tuple[Conclusion, Values | None]:
        """Finds some solution of another model. Only with a budget can the verdict be STOPPED.

        `known` is the lowering of a model with the same variables and fewer constraints.
        """
        subsolve = self._subsolve(model, budget, SubsolveMonitor(self.findings))
        return self._run(subsolve, limit, known), subsolve.findings.best

    def _subsolve(self, model: Model, budget: int | None, monitor: Monitor) -> "BoundedSolve":
        control = self.control
        is_brief = budget is not None and budget < _WORK_FOR_WORKERS
        if (own_limit := control.settings.work_limit) is not None:
            left = own_limit - control.work
            budget = left if budget is None else min(budget, left)
        settings = control.settings._replace(
            max_solutions=1,
            start=None,
            variable_selection=None,
            value_selection=None,
            tolerance=0,
            threads=1 if is_brief else control.settings.threads,
            work_limit=budget,
        )
        return BoundedSolve(model, settings, monitor, self._choose)

    def _run(
        self, subsolve: "BoundedSolve", limit: int | None, known: Lowering | None
    ) -> Conclusion:
        try:
            lowering = Lowering(subsolve.model, subsolve.control, known.domains if known else None)
            conclusion = subsolve.find_best(lowering, limit)
        except Infeasible:
            conclusion = Conclusion(Verdict.INFEASIBLE, None)
        except Stopped:
            conclusion = Conclusion(Verdict.STOPPED, None)
        self.control.work += subsolve.control.work
        if conclusion.verdict is Verdict.STOPPED:
            self.control.poll()
        return conclusion

    def _state(
        self, lowering: Lowering, limit: int | None, *, keeps_solutions: bool
    ) -> State | None:
        """None if lowering finds no solution within the limit."""
        try:
            program, scale = lowering.lower(limit, keeps_solutions=keeps_solutions)
            goal = Goal(program, scale, is_exact=lowering.is_exact) if scale else None
            return State(program, goal, self.control)
        except Infeasible:
            return None

    def _search(self, state: State, between: Callable[[], None]) -> None:
        choose = partial(self._choose, self._needed(state))
        try:
            run_portfolio(state, choose, between, is_steered=self.control.is_steered)
        finally:
            if state.goal is None and state.best is not None:
                self.findings.offer(state.program.model_values(state.best))
            state.announce_bound()

    def _finish_exactly(self, lowering: Lowering, state: State, goal: Goal) -> None:
        """Closes the gap that is left when the engine had to count the cost in coarse steps.

        It solves again under the exact objective row. A new variable counts how far the cost is
        above the bound, in units that fit the engine's integers.
        """
        scale, findings = goal.scale, self.findings
        low, high = goal.least_cost(state.fewest_steps), state.best_cost - state.tolerance - 1
        while low <= high:
            unit = (high - low) // _MOST_UNITS + 1
            findings.probing(scale.value(high))
            model = _with_excess(at_least_as_good(self.model, scale.value(high)), scale, low, unit)
            subsolve = self._subsolve(model, None, _Refinement(findings))
            conclusion = self._run(subsolve, findings.limit, lowering)
            if subsolve.findings.best is None:
                assert conclusion.verdict is Verdict.INFEASIBLE
                low = high + 1
            else:
                assert conclusion.verdict is Verdict.OPTIMAL and findings.value is not None
                low += unit * subsolve.findings.best[-1]
                high = scale.cost(findings.value) - state.tolerance - 1
            findings.bounded(scale.value(low))


def _with_excess(model: Model, scale: Scale, low: int, unit: int) -> Model:
    """Minimises a last variable: by how many whole units the cost is above `low`."""
    objective, excess = scale.objective, len(model.variables)
    row = Linear(
        (*objective.variables, excess),
        (*objective.coefficients, -scale.unit * unit),
        ">=" if objective.maximize else "<=",
        scale.value(low + unit - 1) - objective.constant,
        objective.origin,
    )
    variables = [*model.variables, Variable("", 0, _MOST_UNITS)]
    return Model(variables, [*model.constraints, row], Objective((excess,), (1,)))


class _Refinement(SubsolveMonitor):
    """Passes on each solution of a model with one more variable, as soon as it is found."""

    def __init__(self, findings: Findings) -> None:
        super().__init__(findings)
        self._findings = findings

    def improved(self, objective: Number, values: Values) -> None:
        self._findings.offer(values[:-1])
