"""A project as an ordinary model, and the way between its schedules and that model's values.

The variables are each activity's start, then a 0/1 variable for each alternative of a need that
has several, then the makespan if it is to be minimised.
"""

from collections.abc import Iterator

from clp_cli.model.base import Operand, Origin, Values, Variable
from clp_cli.model.cumulative import Cumulative, Task
from clp_cli.model.linear import Linear, Objective, Relation
from clp_cli.model.model import Constraint, Model
from clp_cli.model.scheduling.project import Project, Schedule, makespan

_RELATIONS: dict[str, Relation] = {"EQ": "=", "GE": ">=", "LE": "<="}


class ProjectModel:
    def __init__(self, project: Project, *, minimize: bool = False) -> None:
        self.project = project
        self.minimize = minimize
        self._variables = list(self._starts())
        #: For each activity and need, the variables of its alternatives; none if it has only one.
        self.selectors: list[list[range]] = []
        constraints: list[Constraint] = [*self._alignments(), *self._links()]
        constraints += self._choices()
        constraints += self._resources()
        objective = None
        if minimize:
            constraints += self._finishes()
            objective = Objective([len(self._variables) - 1], [1], origin=Origin(name="makespan"))
        self.model = Model(self._variables, constraints, objective)

    def schedule(self, values: Values) -> Schedule:
        choices = [
            [[values[variable] for variable in need].index(1) if need else 0 for need in needs]
            for needs in self.selectors
        ]
        return Schedule(values[: len(self.selectors)], choices)

    def values(self, schedule: Schedule) -> list[int]:
        values = list(schedule.starts)
        for needs, choices in zip(self.selectors, schedule.choices, strict=True):
            for need, choice in zip(needs, choices, strict=True):
                values += [int(position == choice) for position in range(len(need))]
        if self.minimize:
            values.append(makespan(self.project, schedule))
        return values

    def _starts(self) -> Iterator[Variable]:
        start, finish = self.project.start, self.project.finish
        for activity in self.project.activities:
            variable = Variable(f"start({activity.name})", start.time, None, start.origin)
            if finish:
                latest = finish.time - activity.duration
                variable = variable._replace(upper=latest, upper_origin=finish.origin)
            yield variable

    def _alignments(self) -> Iterator[Linear]:
        for index, activity in enumerate(self.project.activities):
            for kind, date, origin in activity.alignments:
                start = date - activity.duration if kind[0] == "F" else date
                yield Linear((index,), (1,), _RELATIONS[kind[1:]], start, origin)

    def _links(self) -> Iterator[Linear]:
        for link in self.project.links:
            relation: Relation = "=" if link.is_exact else ">="
            gap = self.project.start_gap(link)
            yield Linear((link.after, link.before), (1, -1), relation, gap, link.origin)

    def _choices(self) -> Iterator[Linear]:
        for activity in self.project.activities:
            self.selectors.append([])
            for number, (alternatives, origin) in enumerate(activity.needs, 1):
                first = len(self._variables)
                if len(alternatives) > 1:
                    owner = activity.name + (f"#{number}" if len(activity.needs) > 1 else "")
                    for use in alternatives:
                        name = f"uses({owner},{self.project.resources[use.resource].name})"
                        self._variables.append(Variable(name, 0, 1, origin, origin))
                    count = len(alternatives)
                    yield Linear(range(first, first + count), [1] * count, "=", 1, origin)
                self.selectors[-1].append(range(first, len(self._variables)))

    def _resources(self) -> Iterator[Cumulative]:
        tasks: list[list[Task]] = [[] for _ in self.project.resources]
        for index, activity in enumerate(self.project.activities):
            start, duration = Operand(index), Operand(None, activity.duration)
            for need, selectors in zip(activity.needs, self.selectors[index], strict=True):
                for position, (resource, quantity) in enumerate(need.alternatives):
                    presence = selectors[position] if selectors else None
                    demand = Operand(None, quantity)
                    tasks[resource].append(Task(start, duration, None, demand, presence))
        for (name, capacity, origin), users in zip(self.project.resources, tasks, strict=True):
            if users:
                yield Cumulative(users, Operand(None, capacity), Origin(origin.place, name))

    def _finishes(self) -> Iterator[Linear]:
        project, last = self.project, len(self._variables)
        upper = project.finish.time if project.finish else None
        self._variables.append(Variable("makespan", project.start.time, upper))
        for index, activity in enumerate(project.activities):
            origin = Origin(activity.origin.place, f"finish of {activity.name}")
            yield Linear((last, index), (1, -1), ">=", activity.duration, origin)
