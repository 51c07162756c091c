"""Solves a model within the bounds that it has, and a working limit for those it lacks."""

from functools import partial

from clp_cli.model import Linear, Model, Number, Objective, Relation, Values
from clp_cli.solver.control import Control, Infeasible, Stopped, SubsolveMonitor
from clp_cli.solver.interface import Verdict
from clp_cli.solver.lowering.objective import Goal
from clp_cli.solver.lowering.passes import Lowering
from clp_cli.solver.search.portfolio import ModelStrategyChoice, take_turns
from clp_cli.solver.search.state import State


def at_least_as_good(model: Model, value: Number, *, strictly: bool = False) -> Model:
    """The model with a row in place of its objective."""
    objective = model.objective
    assert objective is not None
    weak: Relation = ">=" if objective.maximize else "<="
    strict: Relation = ">" if objective.maximize else "<"
    relation, rhs = strict if strictly else weak, value - objective.constant
    row = Linear(objective.variables, objective.coefficients, relation, rhs, objective.origin)
    return Model(model.variables, [*model.requirements(), row])


class BoundedSolve:
    """Keeps the best solution and bound as it goes, so that a stopped run still has them."""

    def __init__(self, model: Model, control: Control, choose: ModelStrategyChoice) -> None:
        self.model = model
        self.control = control
        self.best: Values | None = None
        self.bound: Number | None = None
        #: Whether solutions have been listed, so that `best` must not be reported as well.
        self.has_reported = False
        self.limit = 0
        #: Whether a bound found within the limit may fail beyond it, and so must not be told.
        self.hides_bounds = False
        self._is_subsolve = False
        self._choose_for_model = choose
        self._choose = partial(choose, model)

    def decide(self, lowering: Lowering) -> Verdict:
        if self.model.objective is None and self.control.settings.max_solutions != 1:
            return self._list(lowering, None)
        self.find_best(lowering)
        return self.conclude()

    def find_best(self, lowering: Lowering) -> None:
        """Leaves the best solution within the limit in `best`, if there is one."""
        control = self.control
        keeps_solutions = self.model.objective is None or control.has_named_branching
        state = self._state(lowering, keeps_solutions=keeps_solutions)
        if state is None:
            return
        state.announces_bounds = not self.hides_bounds
        try:
            if control.settings.threads > 1 and not control.has_named_branching:
                from clp_cli.solver.search.parallel import work_together

                work_together(state, self._choose)
            else:
                take_turns(state, self._choose(state, 0), lambda: None)
        finally:
            if state.best is not None:
                self._keep(state.program.model_values(state.best))
            if state.goal and not self.hides_bounds:
                self.bound = state.goal.scale.value(state.least_cost())
        is_coarse = state.goal is not None and state.goal.error > state.tolerance
        if state.goal and is_coarse and state.best is not None and not self._is_subsolve:
            self._finish_exactly(state, state.goal)

    def conclude(self) -> Verdict:
        """After `find_best`, lists the solutions that tie with the best, if more are wanted."""
        objective = self.model.objective
        if self.best is None:
            return Verdict.INFEASIBLE
        if objective is None:
            return Verdict.ENOUGH
        if self.control.settings.max_solutions == 1:
            return Verdict.OPTIMAL
        self.bound = objective.value(self.best)
        tied = objective._replace(lower=self.bound, upper=self.bound)
        return self._list(Lowering(self.model._replace(objective=tied), self.control), self.bound)

    def ask(self, model: Model, work_limit: int | None) -> tuple[Verdict, Values | None]:
        """Finds some solution of another model, within the same working limit."""
        if (own_limit := self.control.settings.work_limit) is not None:
            left = own_limit - self.control.work
            work_limit = left if work_limit is None else min(work_limit, left)
        settings = self.control.settings._replace(
            max_solutions=1, variable_selection=None, value_selection=None, work_limit=work_limit
        )
        subsolve = BoundedSolve(
            model, Control(settings, SubsolveMonitor(self.control.monitor)), self._choose_for_model
        )
        subsolve.limit, subsolve._is_subsolve = self.limit, True
        try:
            verdict = subsolve.decide(Lowering(model, subsolve.control))
        except Infeasible:
            verdict = Verdict.INFEASIBLE
        except Stopped:
            verdict = Verdict.STOPPED
        self.control.work += subsolve.control.work
        if verdict is Verdict.STOPPED:
            self.control.poll()
        return verdict, subsolve.best

    def _state(self, lowering: Lowering, *, keeps_solutions: bool) -> State | None:
        """None if lowering finds no solution within the limit."""

        def build() -> State:
            program, scale = lowering.lower(self.limit, keeps_solutions=keeps_solutions)
            return State(program, Goal(program, scale) if scale else None, self.control)

        try:
            return self.control.unless_stopped(build)
        except Infeasible:
            return None

    def _keep(self, values: Values) -> None:
        objective = self.model.objective
        if self.best is None or objective is None or _is_better(objective, values, self.best):
            self.best = values

    def _finish_exactly(self, state: State, goal: Goal) -> None:
        """Bisects the last stretch, finer than the engine's steps, with the exact objective row."""
        scale, monitor = goal.scale, self.control.monitor
        low, high = state.best_cost - goal.error, state.best_cost - state.tolerance - 1
        # The best solution is nearly always optimal already, which one probe at the top shows.
        target = high
        while low <= high:
            monitor.probing(scale.value(target))
            # The objective stays, to guide the search.
            guide = scale.objective._replace(lower=None, upper=None)
            probe = at_least_as_good(self.model, scale.value(target))._replace(objective=guide)
            values = self.ask(probe, None)[1]
            if values is None:
                low = target + 1
            else:
                self._keep(values)
                monitor.improved(scale.objective.value(values), values)
                high = scale.cost(scale.objective.value(values)) - state.tolerance - 1
            target = (low + high) // 2

    def _list(self, lowering: Lowering, optimum: Number | None) -> Verdict:
        from clp_cli.solver.search.enumeration import Enumeration

        state = self._state(lowering, keeps_solutions=True)
        if state is None:
            return Verdict.INFEASIBLE
        if state.goal and optimum is not None:
            steps = state.goal.most_steps(state.goal.scale.cost(optimum))
            state.add_fact(state.goal.view ^ 1, -steps)
        enumeration = Enumeration(state, self.model, self._choose)
        try:
            has_run_out = enumeration.run(self.control.settings.max_solutions)
        finally:
            self.has_reported = enumeration.count > 0
        if has_run_out:
            return Verdict.EXHAUSTED if enumeration.count else Verdict.INFEASIBLE
        return Verdict.OPTIMAL if self.model.objective else Verdict.ENOUGH


def _is_better(objective: Objective, values: Values, other: Values) -> bool:
    gain = objective.value(values) - objective.value(other)
    return gain > 0 if objective.maximize else gain < 0
