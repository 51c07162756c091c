"""What the strategies of one search share: proven bounds, called *facts*, and the best solution.

The objective is counted in the *steps* of a `Goal`. A fact need hold only in the solutions that are
still sought, which after the first are the better ones.
"""

from collections.abc import Sequence
from functools import cached_property
from operator import ne
from typing import TYPE_CHECKING

from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.matrix import Matrix
from clp_cli.model import Number
from clp_cli.solver.control import Control
from clp_cli.solver.lowering.objective import Goal
from clp_cli.solver.lowering.program import Program, dense, to_ints
from clp_cli.solver.lowering.views import negation
from clp_cli.solver.search.building import Builder

if TYPE_CHECKING:
    from clp_cli.solver.search.mailbox import Mailbox

#: The work that handling a solution counts as, for each variable.
WORK_PER_VALUE = 40


class State:
    def __init__(self, program: Program, goal: Goal | None, control: Control) -> None:
        self.program = program
        self.goal = goal
        self.control = control
        self.builder = Builder(program, control)
        #: How many of the rows are constraints. The goal's row, if it has one, comes after them.
        self.given_row_count = program.matrix.count - bool(goal and goal.is_auxiliary)
        #: By view, lower bounds that hold in every solution still sought.
        self.facts = program.view_bounds()
        #: Values to try first until there is a solution, and the variables they were given for.
        self.hint: Ints | None = None
        self.hinted: list[int] = []
        #: The best solution, over the program's variables, and its cost.
        self.best: list[int] | None = None
        self.best_cost = 0
        #: The fewest steps that any solution so far takes.
        self.fewest_steps = 0
        self.solution_count = 0
        #: By how many steps the solutions after the first have improved on it.
        self.gain = 0
        #: Equalities between variables that probing has found, for the next presolve.
        self.relations = Matrix()
        #: The link to the other workers on this program, if there are any.
        self.mailbox: Mailbox | None = None
        #: No solution is left to seek.
        self.is_settled = False
        self.tolerance = goal.scale.whole_units(control.settings.tolerance) if goal else 0
        self._told_bound: Number | None = None
        self._told_target: int | None = None

    @property
    def low(self) -> int:
        """The fewest steps that the goal can take."""
        return self.facts[self.goal.view] if self.goal else 0

    @property
    def high(self) -> int:
        """The most steps that a solution worth finding can take."""
        return -self.facts[self.goal.negated_view] if self.goal else 0

    @cached_property
    def free_count(self) -> int:
        """How many variables the program itself leaves unfixed."""
        return sum(map(ne, self.program.lower, self.program.upper))

    @cached_property
    def costs(self) -> Ints:
        """By variable, its coefficient in the goal."""
        return dense(self.goal.terms if self.goal else {}, len(self.program.lower))

    def relaxation_rows(self) -> Matrix:
        """The rows of the LP, which has the objective itself in place of the goal's row."""
        return self.builder.relaxation_rows(self.given_row_count)

    def offer(self, values: list[int]) -> bool:
        """Takes a solution of the program, and returns whether it is the best so far.

        Any values beyond the program's own variables are dropped.
        """
        del values[len(self.program.lower) :]
        if self.program.structure:
            self.program.structure.tighten(values)
        goal = self.goal
        cost = goal.cost(values) if goal else 0
        is_best = self.best is None or cost < self.best_cost
        steps = goal.steps(values) if goal else 0
        self.announce_bound()
        self.gain += 0 if self.best is None else max(self.fewest_steps - steps, 0)
        self.fewest_steps = steps if self.best is None else min(steps, self.fewest_steps)
        if is_best:
            self.best, self.best_cost = values, cost
            self.solution_count += 1
        if goal and goal.is_auxiliary:
            values[goal.variable] = steps
        if is_best:
            self.announce_solution(values, cost)
        if goal:
            self.lower_high(min(steps - 1, goal.most_steps(cost - self.tolerance - 1)))
        else:
            self.is_settled = True
        return is_best

    def offer_current(self, engine: Engine) -> None:
        """Takes the solution at which an engine stands, and charges it for the copying."""
        engine.trail.work += WORK_PER_VALUE * engine.trail.variable_count
        self.offer(engine.trail.values())

    def offer_from(self, engine: Engine, values: list[int]) -> None:
        """Takes a solution that an engine found, and has that engine look only for better ones."""
        engine.trail.work += WORK_PER_VALUE * len(values)
        self.offer(values)
        if self.goal is None or self.is_settled:
            engine.is_infeasible = True
        else:
            engine.add_fact(self.goal.negated_view, -self.high)

    def announce_solution(self, values: list[int], cost: int) -> None:
        if self.goal:
            value = self.goal.scale.value(cost)
            self.control.monitor.improved(value, self.program.model_values(values))

    def add_fact(self, view: int, bound: int) -> None:
        if bound + self.facts[negation(view)] > 0:
            self.is_settled = True
        elif bound > self.facts[view]:
            self.facts[view] = bound

    def raise_low(self, steps: int) -> None:
        """Records a proof that no solution still sought takes fewer steps."""
        if self.goal:
            self.add_fact(self.goal.view, steps)
        else:
            self.is_settled |= steps > 0

    def lower_high(self, steps: int) -> None:
        """Seeks only solutions of at most so many steps from now on."""
        if self.goal:
            self.add_fact(self.goal.negated_view, -steps)

    def exchange(self, engine: Engine) -> None:
        """Brings an engine's root bounds and the shared ones up to date with each other."""
        engine.import_facts(self.facts)
        if engine.is_infeasible:
            self.is_settled = True
        else:
            engine.export_facts(self.facts)

    def exchange_goal(self, engine: Engine) -> None:
        """Exchanges only the goal's bounds, which is cheap enough to do after every step."""
        if self.goal:
            engine.add_fact(self.goal.negated_view, -self.high)
            self.add_fact(self.goal.view, engine.trail.root[self.goal.view])
        self.is_settled |= engine.is_infeasible

    def least_cost(self) -> int:
        """The proven bound on the cost of any solution, found or not."""
        assert self.goal is not None
        cost = self.goal.least_cost(self.low)
        if self.best is None:
            return cost
        # Facts say nothing of the solutions that were too near the best one to be sought.
        unsought = min(self.best_cost - self.tolerance, self.goal.least_cost(self.fewest_steps))
        return unsought if self.is_settled else min(cost, unsought)

    def announce_bound(self) -> None:
        if self.goal and (bound := self.goal.scale.value(self.least_cost())) != self._told_bound:
            self._told_bound = bound
            self.control.monitor.bounded(bound)

    def announce_probe(self, steps: int) -> None:
        if self.goal and steps != self._told_target:
            self._told_target = steps
            self.control.monitor.probing(self.goal.scale.value(self.goal.least_cost(steps)))

    def take_hint(self, start: Sequence[int | None]) -> None:
        """Sets the values to try first, from those of the model's variables. Any may be None."""
        program, self.hint, self.hinted = self.program, self.cheapest_values(), []
        kept, shifts = list(range(program.model_size)), [0] * program.model_size
        if program.postsolve:
            kept, shifts = program.postsolve.kept.to_list(), program.postsolve.shifts.to_list()
        for variable, (given, shift) in enumerate(zip(kept, shifts, strict=True)):
            if given < len(start) and (value := start[given]) is not None:
                lower, upper = program.lower[variable], program.upper[variable]
                self.hint[variable] = max(lower, min(value - shift, upper))
                self.hinted.append(variable)
        # A variable above its lower bound is a choice that the start made, so it is tried first.
        hint = self.hint
        self.hinted.sort(key=lambda variable: hint[variable] == program.lower[variable])

    def preferred_values(self) -> Ints:
        """The value to try first for each variable."""
        if self.best is not None:
            return to_ints(self.best)
        return self.cheapest_values() if self.hint is None else self.hint[:]

    def optimistic_values(self) -> Ints:
        """The preferred values, but the cheapest wherever there is a cost (Nadel, 2019)."""
        return self._cheapened(self.preferred_values())

    def cheapest_values(self) -> Ints:
        """For each variable the value that the objective favours, or else zero."""
        values = self._cheapened(ints(len(self.program.lower), 0))
        if self.goal and self.goal.is_auxiliary:
            values[self.goal.variable] = self.low
        return values

    def _cheapened(self, values: Ints) -> Ints:
        lower, upper = self.program.lower, self.program.upper
        for variable, cost in (self.goal.terms if self.goal else {}).items():
            values[variable] = (lower if cost > 0 else upper)[variable]
        return values
