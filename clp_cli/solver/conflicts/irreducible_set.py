"""Finds an irreducible set of constraints and bounds that cannot hold together.

The set starts as the whole model and only ever shrinks to a part that a solve has proved
infeasible, so it is a true conflict whenever the search is stopped. Constraints go first, while
every bound still keeps the solves finite; then the periods of the calendars that are left, and
then the bounds.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

from clp_cli.base.errors import DataError, SemanticError
from clp_cli.model import (
    Break,
    Calendar,
    Constraint,
    Cumulative,
    Linear,
    Model,
    Objective,
    Operand,
    Task,
    Values,
    Variable,
)
from clp_cli.model.constraints.task import ResourceConstraint
from clp_cli.model.notation import LONG_LIST
from clp_cli.solver.conflicts.core_guess import guess_cores
from clp_cli.solver.conflicts.model_rotation import ModelRotation
from clp_cli.solver.conflicts.submodel import anchored, shifted_inside, submodel
from clp_cli.solver.interface import Monitor, Settings, Verdict
from clp_cli.solver.run import solve

#: Each round retries what the last left undecided. A trial may take this multiple of the first
#: solve's work, or this much if that is more. Bounds sit out the last round, since a trial that
#: is still undecided without them is most likely searching an endless domain.
_ROUNDS = ((2, 5_000_000, True), (4, 50_000_000, True), (16, 1_000_000_000, False))
#: This many single members left undecided show that the first round's trials are too short.
_FIRST_PATIENCE = 4
#: A tolerance so wide that a trial with an objective ends at its first solution.
_ANY_SOLUTION = 10**100
#: With fewer constraints than this, halving alone is as quick as a guess at the guilty ones.
_WORTH_A_GUESS = 30
#: A project's long list of bounds or periods is halved only until so many trials have dropped
#: nothing. One more is counted for each so many variables, and several for an undecided trial.
_MOST_FRUITLESS = 60
_VARIABLES_PER_TRIAL = 400
_UNDECIDED_TRIALS = 20

_Item = TypeVar("_Item")
#: Tries to drop a block. Gives what stays of it, and whether a solution showed that it cannot go.
_Drop = Callable[[list[_Item]], tuple[list[_Item], bool]]


class Conflict(NamedTuple):
    constraints: list[Constraint]
    #: Each is a row `x >= lower` or `x <= upper`, with that bound's origin.
    bounds: list[Linear]
    #: How many of the constraints, of their periods, and of the bounds were not shown to be needed.
    doubtful: tuple[int, int, int] = (0, 0, 0)
    #: Whether its infeasibility was shown only within the solver's limit for unbounded variables.
    rests_on_limit: bool = False

    @property
    def irreducible(self) -> bool:
        return not any(self.doubtful)


def find_conflict(model: Model, settings: Settings, monitor: Monitor, *, work: int = 0) -> Conflict:
    """`model` must be infeasible, and `work` is what it took to show that."""
    for index, variable in enumerate(model.variables):
        lower, upper = variable.lower, variable.upper
        if lower is not None and upper is not None and lower > upper:
            return Conflict([], _bound_rows(index, variable))
    return _Search(model, settings, monitor).run(work)


def _bound_rows(index: int, variable: Variable) -> list[Linear]:
    rows = []
    if variable.lower is not None:
        rows.append(Linear((index,), (1,), ">=", variable.lower, variable.lower_origin))
    if variable.upper is not None:
        rows.append(Linear((index,), (1,), "<=", variable.upper, variable.upper_origin))
    return rows


class Trial(Monitor):
    """Keeps a trial solve out of the log."""

    def __init__(self, outer: Monitor) -> None:
        self._outer = outer
        self.solution: Values | None = None
        self.warned = False

    def should_stop(self) -> bool:
        return self._outer.should_stop()

    def solutions(self, batch: Sequence[Values]) -> None:
        self.solution = next(iter(batch), self.solution)

    def warning(self, text: str) -> None:
        self.warned = True


class _Search:
    """A member is an index into `_members`, which holds the constraints and then the bounds."""

    def __init__(self, model: Model, settings: Settings, monitor: Monitor) -> None:
        self._model = model
        self._settings = Settings(
            preprocess=settings.preprocess,
            tolerance=_ANY_SOLUTION,
            seed=settings.seed,
            disabled=settings.disabled,
        )
        self._monitor = monitor
        self._rests_on_limit = False
        #: How many variables the latest trial had.
        self._trial_size = 0
        self._members = model.requirements()
        if model.objective and model.objective.maximize:
            # Of OBJ's two bounds, the one that the objective strains against goes last.
            self._members[len(model.constraints) :] = model.objective.bound_rows()[::-1]
        self._first_bound = len(self._members)
        self._bounds_of: dict[int, range] = {}
        for index in sorted({variable for part in self._members for variable in part.scope()}):
            first = len(self._members)
            self._members += _bound_rows(index, model.variables[index])
            self._bounds_of[index] = range(first, len(self._members))
        self._within_bounds = list(map(_any_value, model.variables))
        self._active = set(range(len(self._members)))
        self._needed: set[int] = set()
        self._needed_periods: set[tuple[int, Break]] = set()
        self._rotation = ModelRotation(self._members, monitor.should_stop)

    def run(self, work: int) -> Conflict:
        for number, (multiple, least, tries_bounds) in enumerate(_ROUNDS):
            patience = _FIRST_PATIENCE if number == 0 else len(self._members)
            limit, before = max(multiple * work, least), self._constraints()
            self._settings = self._settings._replace(work_limit=limit)
            self._narrow(limit)
            constraints = [m for m in self._open() if m < self._first_bound]
            self._halve(constraints, self._drop, patience)
            self._drop_idle_bounds()
            is_new = number == 0 or self._constraints() != before
            for member in self._constraints():
                drop = partial(self._drop_periods, member)
                self._refine(self._open_periods(member), drop, patience, is_new=is_new)
            if tries_bounds or is_new:
                if is_new and self._model.activities:
                    self._drop_groups()
                self._refine(self._open_bounds(), self._drop, patience, is_new=is_new)
        self._trim_tasks()
        parts = [self._members[member] for member in self._constraints()]
        bounds = [self._bound(m) for m in sorted(self._active) if m >= self._first_bound]
        periods = sum(len(self._open_periods(member)) for member in self._constraints())
        open_bounds = len(self._open_bounds())
        doubtful = len(self._open()) - open_bounds, periods, open_bounds
        return Conflict(parts, bounds, doubtful, self._rests_on_limit)

    def _constraints(self) -> list[int]:
        return sorted(member for member in self._active if member < self._first_bound)

    def _open(self) -> list[int]:
        return sorted(self._active - self._needed)

    def _open_bounds(self) -> list[int]:
        return [member for member in self._open() if member >= self._first_bound]

    def _open_periods(self, member: int) -> list[Break]:
        part = self._members[member]
        periods = part.periods if isinstance(part, Calendar) else ()
        return [period for period in periods if (member, period) not in self._needed_periods]

    def _bound(self, member: int) -> Linear:
        row = self._members[member]
        assert isinstance(row, Linear)
        return row

    def _narrow(self, work: int) -> None:
        """Jumps to a small part of a large model, if a search can point at one."""
        constraints = self._constraints()
        if len(set(constraints) - self._needed) < _WORTH_A_GUESS:
            return
        parts = [self._members[member] for member in constraints]
        variables = [
            self._variable(index, self._active) for index in range(len(self._model.variables))
        ]
        for places in guess_cores(variables, parts, Trial(self._monitor), work):
            rest = self._active.difference(constraints).union(constraints[at] for at in places)
            if len(places) < len(parts) and self._try(rest)[0]:
                return

    def _halve(
        self, items: list[_Item], drop: _Drop[_Item], patience: int, *, is_long: bool = False
    ) -> None:
        """Tries to drop whole blocks, and halves each block that cannot go."""
        blocks = [items] if items else []
        while blocks and patience > 0 and not self._monitor.should_stop():
            block, is_decided = drop(blocks.pop())
            if block and is_long:
                patience -= 1 if is_decided else _UNDECIDED_TRIALS
                patience -= self._trial_size // _VARIABLES_PER_TRIAL
            elif len(block) == 1 and not is_decided:
                patience -= 1
            if len(block) > 1:
                blocks += [block[: len(block) // 2], block[len(block) // 2 :]]

    def _refine(
        self, items: list[_Item], drop: _Drop[_Item], patience: int, *, is_new: bool
    ) -> None:
        """A project's long list is halved briefly, and again only if the constraints change."""
        if len(items) <= LONG_LIST or not self._model.activities:
            self._halve(items, drop, patience)
        elif is_new:
            self._halve(items, drop, _MOST_FRUITLESS, is_long=True)

    def _drop(self, block: list[int]) -> tuple[list[int], bool]:
        block = [m for m in block if m in self._active and m not in self._needed]
        infeasible, values = self._try(self._active.difference(block)) if block else (True, None)
        if values:
            broken = [m for m in block if not self._members[m].holds(values)]
            if len(broken) == 1:
                self._needed |= self._rotation.needed(self._active, broken[0], values)
        return [] if infeasible else block, values is not None

    def _drop_periods(self, member: int, block: list[Break]) -> tuple[list[Break], bool]:
        calendar, gone = self._members[member], set(block)
        assert isinstance(calendar, Calendar)
        rest = [period for period in calendar.periods if period not in gone]
        self._members[member] = calendar._replace(periods=rest)
        infeasible, values = self._try(self._active)
        if not infeasible:
            self._members[member] = calendar
        if values and len(block) == 1:
            self._needed_periods.add((member, block[0]))
        return [] if infeasible else block, values is not None

    def _drop_groups(self) -> None:
        """Treats the many bounds that come from a schedule's start, or its finish, as one."""
        groups = defaultdict(list)
        for member in self._open_bounds():
            groups[self._bound(member).origin, self._bound(member).relation].append(member)
        for group in groups.values():
            if len(group) > LONG_LIST and not self._monitor.should_stop():
                self._drop(group)

    def _drop_idle_bounds(self) -> None:
        """A bound is idle if moving its variable back towards it can break no constraint."""
        #: For each variable, the relations of the bounds that may be holding it back.
        pressed: dict[int, set[str]] = defaultdict(set)
        for member in self._constraints():
            part = self._members[member]
            if isinstance(part, Linear) and part.relation not in ("=", "<>"):
                for variable, coefficient in zip(part.variables, part.coefficients, strict=True):
                    if coefficient:
                        downward = (coefficient > 0) == (part.relation in ("<", "<="))
                        pressed[variable].add(">=" if downward else "<=")
            else:
                for variable in part.scope():
                    pressed[variable].update((">=", "<="))
        self._active = {
            member
            for member in self._active
            if member < self._first_bound
            or self._bound(member).relation in pressed[self._bound(member).variables[0]]
        }

    def _trim_tasks(self) -> None:
        """Shows a resource with only the tasks that the rest of the conflict holds in place."""
        parts = {member: self._members[member] for member in self._active}
        others = (part for part in parts.values() if not isinstance(part, ResourceConstraint))
        held = {variable for part in others for variable in part.scope()}
        for member, part in parts.items():
            if isinstance(part, Cumulative):
                tasks = [task for task in part.tasks if _may_matter(task, part.capacity, held)]
                self._members[member] = part._replace(tasks=tasks)
            elif isinstance(part, Calendar):
                tasks = [task for task in part.tasks if not held.isdisjoint(task.scope())]
                self._members[member] = part._replace(tasks=tasks)
        is_changed = any(self._members[member] != part for member, part in parts.items())
        if is_changed and not self._try(self._active)[0]:
            for member, part in parts.items():
                self._members[member] = part

    def _try(self, members: set[int]) -> tuple[bool, list[int] | None]:
        """Whether the members conflict, which makes them the active ones; else any solution."""
        parts = [self._members[m] for m in sorted(members) if m < self._first_bound]
        used = sorted({variable for part in parts for variable in part.scope()})
        model = submodel(self._model, parts, {it: self._variable(it, members) for it in used})
        self._trial_size = len(used)
        trial = Trial(self._monitor)
        if used:
            aimed = self._aimed(anchored(model), members)
            try:
                verdict = solve(aimed, self._settings, trial).verdict
            except (DataError, SemanticError):
                # Without its bounds, a row may be too large for the engine's integers.
                return False, None
            infeasible = verdict is Verdict.INFEASIBLE
            if trial.solution is None and not infeasible:
                return False, None
        else:
            infeasible = not all(part.holds(()) for part in parts)
        if infeasible:
            self._active, self._rests_on_limit = members, trial.warned
            return True, None
        values = self._within_bounds.copy()
        for variable, value in zip(used, shifted_inside(model, trial.solution or ()), strict=True):
            values[variable] = value
        return False, values

    def _aimed(self, trial: Model, members: Collection[int]) -> Model:
        """Keeps OBJ's bound as an objective, since the first solve was steered by it too."""
        objective = self._model.objective
        row = trial.constraints[-1]
        if objective is None or self._first_bound - 1 not in members or not isinstance(row, Linear):
            return trial
        has_own_row = self._first_bound > len(self._model.constraints)
        is_finite = all(None not in trial.variables[variable][1:3] for variable in row.variables)
        if not (has_own_row and is_finite):
            return trial
        maximize = row.relation == ">="
        lower, upper = (row.rhs, None) if maximize else (None, row.rhs)
        aim = Objective(row.variables, row.coefficients, maximize, lower=lower, upper=upper)
        return trial._replace(constraints=trial.constraints[:-1], objective=aim)

    def _variable(self, index: int, members: Collection[int]) -> Variable:
        variable = self._model.variables[index]
        for member in self._bounds_of.get(index, ()):
            if member not in members:
                is_lower = self._bound(member).relation == ">="
                variable = (
                    variable._replace(lower=None) if is_lower else variable._replace(upper=None)
                )
        return variable


def _may_matter(task: Task, capacity: Operand, held: set[int]) -> bool:
    is_too_large = capacity.variable is not None or task.demand.offset > capacity.offset
    return is_too_large or not task.scope() or not held.isdisjoint(task.scope())


def _any_value(variable: Variable) -> int:
    return (variable.upper or 0) if variable.lower is None else variable.lower
