"""A project as an ordinary model, and the way between its schedules and that model's values.

The variables are each activity's start; then a 0/1 variable for each mode of an activity, and each
alternative of a need, that has several; then the makespan, or each tardiness, if that is minimised.
"""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from clp_cli.model import (
    Calendar,
    Changeovers,
    Constraint,
    Cumulative,
    DeclaredActivity,
    Linear,
    Model,
    Objective,
    Operand,
    Origin,
    Relation,
    Task,
    Values,
    Variable,
)
from clp_cli.model.constraints.linear import NAMED_RELATIONS
from clp_cli.model.planning.project import Activity, Project, peaks_and_breaks
from clp_cli.model.planning.schedule import Schedule, finishes, placements
from clp_cli.model.planning.search_options import Criterion


class _Sum(NamedTuple):
    variables: tuple[int, ...]
    coefficients: tuple[int, ...]
    constant: int = 0


_ZERO = _Sum((), ())


class CompiledProject:
    def __init__(self, project: Project, criterion: Criterion | None = None) -> None:
        self.project = project
        self.criterion = criterion
        self._variables = list(self._starts())
        #: For each activity, the variables of its modes; none if it has only one.
        self.mode_selectors: list[range] = []
        #: For each activity, mode and need, the same for the alternatives.
        self.selectors: list[list[list[range]]] = []
        choices = [row for activity in project.activities for row in self._choices(activity)]
        self._choice_end = len(self._variables)
        constraints: list[Constraint] = [*self._dates(), *self._links(), *choices]
        constraints += self._resources()
        objective = None
        if criterion == "makespan":
            constraints += self._finishes()
            objective = Objective([self._choice_end], [1], origin=Origin(name="makespan"))
        elif criterion == "tardiness":
            constraints += self._due_dates()
            weights = [activity.due.weight for activity in project.activities if activity.due]
            variables = range(self._choice_end, len(self._variables))
            objective = Objective(variables, weights, origin=Origin(name="tardiness"))
        declared = [
            DeclaredActivity(
                activity.name,
                start,
                [mode.duration for mode in activity.modes],
                [mode.name for mode in activity.modes],
                self.mode_selectors[start],
                activity.priority,
            )
            for start, activity in enumerate(project.activities)
        ]
        self.model = Model(self._variables, constraints, objective, declared, project.clock)

    @property
    def has_alternatives(self) -> bool:
        return any(any(demands) for modes in self.selectors for demands in modes)

    def schedule(self, values: Values) -> Schedule:
        def chosen(selectors: range) -> int:
            return [values[variable] for variable in selectors].index(1) if selectors else 0

        modes = list(map(chosen, self.mode_selectors))
        pairs = zip(self.selectors, modes, strict=True)
        choices = [list(map(chosen, by_mode[mode])) for by_mode, mode in pairs]
        return Schedule(values[: len(modes)], modes, choices)

    @property
    def may_repeat(self) -> bool:
        """Whether two solutions can be one schedule, because two demands may swap resources."""
        modes = (mode for activity in self.project.activities for mode in activity.modes)
        uses = ([it.resource for own in mode.demands for it in own.alternatives] for mode in modes)
        return any(len(set(resources)) < len(resources) for resources in uses)

    def identity(self, values: Values) -> Hashable:
        """Equal for two solutions that would be written alike."""
        schedule = self.schedule(values)
        held = (frozenset(placed.held.items()) for placed in placements(self.project, schedule))
        return (*schedule.starts, *schedule.modes, *held)

    def values(self, schedule: Schedule) -> list[int]:
        values = [*schedule.starts, *[0] * (self._choice_end - len(schedule.starts))]
        for index, mode in enumerate(schedule.modes):
            if self.mode_selectors[index]:
                values[self.mode_selectors[index][mode]] = 1
            for demand, at in zip(
                self.selectors[index][mode], schedule.choices[index], strict=True
            ):
                if demand:
                    values[demand[at]] = 1
        if self.criterion == "makespan":
            values.append(max(finishes(self.project, schedule)))
        elif self.criterion == "tardiness":
            pairs = zip(self.project.activities, finishes(self.project, schedule), strict=True)
            values += [max(0, finish - it.due.date) for it, finish in pairs if it.due]
        return values

    def _starts(self) -> Iterator[Variable]:
        start, finish = self.project.start, self.project.finish
        for activity in self.project.activities:
            variable = Variable(f"start({activity.name})", start.time, None, start.origin)
            if finish and (duration := activity.fixed_duration) is not None:
                variable = variable._replace(
                    upper=finish.time - duration, upper_origin=finish.origin
                )
            yield variable

    def _selectors(self, names: list[str], origin: Origin) -> range:
        first = len(self._variables)
        if len(names) > 1:
            self._variables += [Variable(name, 0, 1, origin, origin) for name in names]
        return range(first, len(self._variables))

    def _choices(self, activity: Activity) -> Iterator[Linear]:
        origin = Origin(activity.origin.place, f"modes of {activity.name}")
        modes = self._selectors([f"mode({activity.name},{m.name})" for m in activity.modes], origin)
        self.mode_selectors.append(modes)
        self.selectors.append([[] for _ in activity.modes])
        if modes:
            yield Linear(modes, [1] * len(modes), "=", 1, origin)
        resources = self.project.resources
        for position, (_, demands, name) in enumerate(activity.modes):
            for number, (alternatives, origin) in enumerate(demands, 1):
                owner = f"{activity.name}:{name}" if modes else activity.name
                owner += f"#{number}" if len(demands) > 1 else ""
                names = [f"uses({owner},{resources[use.resource].name})" for use in alternatives]
                uses = self._selectors(names, origin)
                self.selectors[-1][position].append(uses)
                if uses and modes:
                    yield Linear([*uses, modes[position]], [*[1] * len(uses), -1], "=", 0, origin)
                elif uses:
                    yield Linear(uses, [1] * len(uses), "=", 1, origin)

    def _end(self, index: int, end: str) -> _Sum:
        """An activity's start, for "S", or its finish."""
        activity = self.project.activities[index]
        duration = 0 if end == "S" else activity.fixed_duration
        if duration is not None:
            return _Sum((index,), (1,), duration)
        durations = (mode.duration for mode in activity.modes)
        return _Sum((index, *self.mode_selectors[index]), (1, *durations))

    def _dates(self) -> Iterator[Linear]:
        finish = self.project.finish
        for index, activity in enumerate(self.project.activities):
            for kind, date, origin in activity.alignments:
                relation = NAMED_RELATIONS[kind[1:]]
                yield _apart(self._end(index, kind[0]), _ZERO, relation, date, origin)
            if finish and activity.fixed_duration is None:
                yield _apart(self._end(index, "F"), _ZERO, "<=", finish.time, finish.origin)

    def _links(self) -> Iterator[Linear]:
        for link in self.project.links:
            earlier = self._end(link.before, link.kind[0])
            later = self._end(link.after, link.kind[1])
            yield _apart(later, earlier, "=" if link.is_exact else ">=", link.lag, link.origin)

    def _resources(self) -> Iterator[Constraint]:
        project = self.project
        tasks: list[list[Task]] = [[] for _ in project.resources]
        for index, activity in enumerate(project.activities):
            start, modes = Operand(index), self.mode_selectors[index]
            for position, mode in enumerate(activity.modes):
                duration, whole = Operand(None, mode.duration), modes[position] if modes else None
                for demand, uses in zip(mode.demands, self.selectors[index][position], strict=True):
                    for choice, (at, quantity) in enumerate(demand.alternatives):
                        presence, amount = uses[choice] if uses else whole, Operand(None, quantity)
                        tasks[at].append(
                            Task(start, duration, None, amount, presence, demand.origin)
                        )
        limits = peaks_and_breaks(project.resources)
        for resource, users, (peak, breaks) in zip(project.resources, tasks, limits, strict=True):
            if not users:
                continue
            origin = Origin(resource.origin.place, resource.name)
            yield Cumulative(users, Operand(None, peak), origin)
            if breaks:
                yield Calendar(users, breaks, origin)
            if resource.setups:
                families = [project.activities[task.scope()[0]].family for task in users]
                yield Changeovers(users, families, *resource.setups)

    def _finishes(self) -> Iterator[Linear]:
        project, last = self.project, _Sum((len(self._variables),), (1,))
        upper = project.finish.time if project.finish else None
        self._variables.append(Variable("makespan", project.start.time, upper))
        for index, activity in enumerate(project.activities):
            origin = Origin(activity.origin.place, f"finish of {activity.name}")
            yield _apart(last, self._end(index, "F"), ">=", 0, origin)

    def _due_dates(self) -> Iterator[Linear]:
        for index, activity in enumerate(self.project.activities):
            if due := activity.due:
                late = _Sum((len(self._variables),), (1,))
                self._variables.append(Variable(f"tardiness({activity.name})"))
                yield _apart(late, self._end(index, "F"), ">=", -due.date, due.origin)


def _apart(later: _Sum, earlier: _Sum, relation: Relation, gap: int, origin: Origin) -> Linear:
    coefficients = (*later.coefficients, *(-c for c in earlier.coefficients))
    rhs = gap + earlier.constant - later.constant
    return Linear(later.variables + earlier.variables, coefficients, relation, rhs, origin)
