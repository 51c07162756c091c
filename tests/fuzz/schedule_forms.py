"""Small schedules written as plain models, in each way that the solver may recognise as one.

Some are nearly schedules, with one part that a heuristic must not overlook.
"""

import itertools

from clp_cli.model import (
    AllDifferent,
    Cumulative,
    Linear,
    Model,
    Objective,
    Operand,
    Reified,
    Task,
    Variable,
)
from tests.fuzz.brute_force import TooHard, each_solution

_MOST_STARTS = 2500
_MOST_STEPS = 50_000
_MOST_SOLUTIONS = 600


def _constant(value):
    return Operand(None, value)


class _Writer:
    def __init__(self, rng):
        self.rng = rng
        self.variables, self.constraints = [], []
        self.starts, self.durations, self.ends = [], [], []
        self.origin = rng.choice((0, 0, 0, 1, -3))
        self.span = rng.randint(3, 6)

    def variable(self, name, lower, upper):
        self.variables.append(Variable(f"{name}{len(self.variables)}", lower, upper))
        return len(self.variables) - 1

    def row(self, variables, coefficients, relation, rhs):
        self.constraints.append(Linear(variables, coefficients, relation, rhs))

    def time(self):
        return self.origin + self.rng.randint(0, self.span)

    def add_task(self):
        rng = self.rng
        lower, upper = self.origin + rng.choice((0, 0, 0, 1, 2)), self.origin + self.span
        start, duration, end = (
            self.variable("s", lower, upper),
            rng.choice((0, 1, 1, 1, 2, 2, 3)),
            None,
        )
        if rng.random() < 0.3:
            end = self.variable("e", self.origin, upper + rng.choice((duration, 3, 1)))
            # Without this row, only a resource that names the end ties it to the start.
            if rng.random() < 0.7:
                self.row((end, start), (1, -1), rng.choice(("=", "=", "=", ">=")), duration)
        self.starts.append(start)
        self.durations.append(duration)
        self.ends.append(end)

    def gap(self, task):
        """Mostly the task's duration."""
        return self.durations[task] if self.rng.random() < 0.8 else self.rng.randint(0, 3)

    def add_precedence(self):
        rng = self.rng
        first, second = sorted(rng.sample(range(len(self.starts)), 2))
        earlier, later, gap = self.starts[first], self.starts[second], self.gap(first)
        if self.ends[first] is not None and rng.random() < 0.7:
            earlier, gap = self.ends[first], 0
        if rng.random() < 0.15:
            earlier, later, gap = later, earlier, -rng.randint(0, self.span)
        self.row((later, earlier), (1, -1), "=" if rng.random() < 0.1 else ">=", gap)

    def add_either_or(self, first, second):
        big = self.rng.choice((self.span + 3, 1000, 10**6, self.span))
        terms = (self.starts[first], self.starts[second], self.variable("y", 0, 1))
        self.row(terms, (1, -1, big), "<=", big - self.gap(first))
        self.row(terms, (-1, 1, -big), "<=", -self.gap(second))

    def task(self, task, demand):
        rng, start, end = self.rng, Operand(self.starts[task]), self.ends[task]
        duration = _constant(self.gap(task))
        if end is None or rng.random() < 0.2:
            return Task(start._replace(offset=rng.choice((0,) * 9 + (1,))), duration, None, demand)
        end = Operand(end)
        parts = rng.choice(((start, duration, end), (start, None, end), (None, duration, end)))
        return Task(*parts, demand)

    def add_resources(self):
        rng = self.rng
        capacities = [rng.choice((1, 1, 2, 3)) for _ in range(rng.randint(1, 2))]
        users = [[] for _ in capacities]
        for task in range(len(self.starts)):
            if len(users) == 2 and rng.random() < 0.25:
                switches = [self.variable("on", 0, 1) for _ in users]
                self.row(switches, (1, 1), rng.choice(("=", "=", "=", ">=", "<=")), 1)
                for tasks, switch in zip(users, switches, strict=True):
                    tasks.append(self.task(task, Operand(switch)))
                continue
            for tasks, capacity in zip(users, capacities, strict=True):
                if rng.random() < 0.75:
                    tasks.append(self.task(task, _constant(rng.randint(1, capacity))))
        for tasks, capacity in zip(users, capacities, strict=True):
            for _ in range(rng.choice((0, 0, 1, 2))):
                time = self.time() + rng.choice((0, 0, 3, 1000))
                is_variable = rng.random() < 0.5
                start = (
                    Operand(self.variable("off", time, time)) if is_variable else _constant(time)
                )
                length, demand = rng.randint(1, 2), rng.choice((capacity, 1))
                tasks.append(Task(start, _constant(length), None, _constant(demand)))
            if tasks:
                self.constraints.append(Cumulative(tasks, _constant(capacity)))

    def add_other_constraint(self):
        """One that no schedule heuristic knows. About half of them cannot bind."""
        rng, far = self.rng, self.rng.choice((0, 100))
        pair, kind = rng.sample(self.starts, 2), rng.randrange(5)
        if kind == 0:
            self.row(pair, (1, rng.randint(1, 2)), "<=", self.time() + self.time() + 2 + far)
        elif kind == 1:
            self.row(pair, (1, 1), ">=", self.time() + self.origin - far)
        elif kind == 2:
            self.row(pair[:1], (1,), "<>", self.time() + far)
        elif kind == 3:
            self.constraints.append(AllDifferent([Operand(pair[0], far), Operand(pair[1])]))
        else:
            row = Linear(pair, (1, -1), "<=", rng.randint(-1, 1) + far)
            self.constraints.append(Reified(self.variable("b", rng.randint(0, 1), 1), row))

    def follow(self, variable, task, date=0):
        """The variable is at least the time by which the task ends after the date."""
        if self.ends[task] is not None and self.rng.random() < 0.7:
            self.row((variable, self.ends[task]), (1, -1), ">=", -date)
        else:
            self.row((variable, self.starts[task]), (1, -1), ">=", self.gap(task) - date)

    def objective(self):
        rng, tasks = self.rng, range(len(self.starts))
        kind = rng.choice(("makespan",) * 4 + ("tardiness", "tardiness", "starts", "both", None))
        terms = {}
        if kind in ("makespan", "both"):
            last = self.variable("last", self.origin, self.origin + self.span + rng.randint(1, 3))
            terms[last] = rng.choice((1, 1, 1, 3))
            for task in tasks:
                if rng.random() < 0.93:
                    self.follow(last, task)
        if kind == "tardiness":
            for task in rng.sample(tasks, rng.randint(1, 3)):
                late = self.variable("late", rng.choice((0, 0, 0, 0, -1, 1)), rng.randint(2, 3))
                terms[late] = rng.choice((0, 1, 1, 2, 5))
                self.follow(late, task, self.time())
        if kind in ("starts", "both"):
            terms |= {start: rng.choice((0, 1, 1, 1, 2, 3, 3, -1)) for start in self.starts}
        if kind is None:
            return None
        maximize, sign = rng.choice(((False, 1),) * 8 + ((True, -1), (True, 1)))
        weights = [sign * weight for weight in terms.values()]
        return Objective(list(terms), weights, maximize, rng.choice((0, 0, 7)))


def _drawn(rng):
    writer, form = _Writer(rng), rng.choice(("cumulative", "cumulative", "big M", "both"))
    count = rng.choice((3, 4, 4, 5))
    while count > 3 and (writer.span + 1) ** count > _MOST_STARTS:
        count -= 1
    # A switch follows its tasks at once, so that brute force can refute it early.
    density = 0 if form == "cumulative" else rng.choice((1, 1, 0.6))
    for task in range(count):
        writer.add_task()
        for earlier in range(task):
            if rng.random() < density:
                writer.add_either_or(earlier, task)
    for _ in range(rng.randint(0, 3)):
        writer.add_precedence()
    if form != "big M":
        writer.add_resources()
    for _ in range(rng.choice((0, 0, 0, 1, 2))):
        writer.add_other_constraint()
    objective = writer.objective()
    return Model(writer.variables, writer.constraints, objective)


def schedule_model(rng):
    """One with few enough solutions to list. Most of those with none are drawn again."""
    while True:
        model = _drawn(rng)
        try:
            solutions = list(itertools.islice(each_solution(model, _MOST_STEPS), _MOST_SOLUTIONS))
        except TooHard:
            continue
        count = len(solutions)
        if count < _MOST_SOLUTIONS and (count or rng.random() < 0.2):
            return model
