"""Answers for any model from OR-Tools CP-SAT, for models too big for brute force.

Import this after `pytest.importorskip("ortools")`, and never in a process that loads `highspy`:
both bundle HiGHS. Every solution that CP-SAT returns is checked against the model.
"""

from itertools import permutations
from math import lcm

from ortools.sat.python import cp_model

from clp_cli.model import (
    AllDifferent,
    Calendar,
    Cardinality,
    Changeovers,
    Cumulative,
    Element,
    Extensional,
    Lexicographic,
    Linear,
    Pack,
    Reified,
)
from clp_cli.model.check import violations
from clp_cli.model.constraints.linear import COMPARISONS

#: Stands in for a missing bound.
WIDE = 10**6

_OPPOSITE = {"=": "<>", "<>": "=", "<=": ">", ">": "<=", ">=": "<", "<": ">="}


class Undecided(Exception):
    """CP-SAT ran out of time, or the model's numbers are too large for it."""


def best_solution(model, seconds=20.0, wide=WIDE):
    """An optimal solution (any, without an objective) as a tuple, or None if there is none."""
    translation = _Translation(model, wide)
    if model.objective:
        objective = model.objective
        total, _ = translation.whole_sum(objective.variables, objective.coefficients, 0)
        translation.sat.minimize(-total if objective.maximize else total)
    solver = _solver(seconds)
    solver.parameters.linearization_level = 2
    return translation.read(solver) if translation.solve(solver) else None


def optimum(model, seconds=20.0, wide=WIDE):
    """The exact optimal value (0 without an objective), or None if the model is infeasible."""
    values = best_solution(model, seconds, wide)
    if values is None:
        return None
    return model.objective.value(values) if model.objective else 0


def all_solutions(model, seconds=20.0, wide=WIDE):
    """Every solution (every optimal one, with an objective) as a sorted list of tuples."""
    translation = _Translation(model, wide)
    if objective := model.objective:
        best = optimum(model, seconds, wide)
        if best is None:
            return []
        level = best - objective.constant
        translation.linear(Linear(objective.variables, objective.coefficients, "=", level))
    found = set()

    class Collector(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            found.add(translation.read(self))

    solver = _solver(seconds)
    solver.parameters.enumerate_all_solutions = True
    translation.solve(solver, Collector())
    return sorted(found)


def count_solutions(model, seconds=20.0, wide=WIDE):
    return len(all_solutions(model, seconds, wide))


def _solver(seconds):
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.absolute_gap_limit = 0
    return solver


class _Translation:
    def __init__(self, model, wide):
        self.model = model
        self.sat = cp_model.CpModel()
        self.ranges = []
        for variable in model.variables:
            lower = min(-wide, variable.upper or 0) if variable.lower is None else variable.lower
            upper = max(wide, lower) if variable.upper is None else variable.upper
            if lower > upper:
                self.sat.add_bool_or([])
            self.ranges.append((lower, max(lower, upper)))
        self.x = [self.sat.new_int_var(lower, upper, "") for lower, upper in self.ranges]
        posts = {
            Linear: self.linear,
            Reified: self.reified,
            AllDifferent: self.all_different,
            Element: self.element,
            Cardinality: self.cardinality,
            Lexicographic: self.lexicographic,
            Pack: self.pack,
            Extensional: self.extensional,
            Cumulative: self.cumulative,
            Calendar: self.calendar,
            Changeovers: self.changeovers,
        }
        for constraint in model.requirements():
            posts[type(constraint)](constraint)

    def solve(self, solver, callback=None):
        status = solver.solve(self.sat, callback)
        if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
            raise Undecided(f"{solver.status_name(status)} {self.sat.validate()}")
        return status == cp_model.OPTIMAL

    def read(self, source):
        values = tuple(source.value(variable) for variable in self.x)
        assert not violations(self.model, values), f"CP-SAT gave {values} for {self.model}"
        return values

    def whole_sum(self, variables, coefficients, rhs):
        """The sum and the right-hand side, scaled to integers."""
        scale = lcm(rhs.denominator, *(coefficient.denominator for coefficient in coefficients))
        whole = [int(number * scale) for number in (*coefficients, rhs)]
        if max(map(abs, whole)) >= 2**62:
            raise Undecided("a coefficient does not fit in 64 bits")
        terms = [self.x[variable] for variable in variables]
        return cp_model.LinearExpr.weighted_sum(terms, whole[:-1]), whole[-1]

    def operand(self, operand):
        return operand.offset + (0 if operand.variable is None else self.x[operand.variable])

    def magnitude(self, operand):
        bounds = (0,) if operand.variable is None else self.ranges[operand.variable]
        return abs(operand.offset) + max(map(abs, bounds))

    def copy(self, expression, lower, upper):
        variable = self.sat.new_int_var(lower, upper, "")
        self.sat.add(variable == expression)
        return variable

    def truth(self, row):
        flag = self.sat.new_bool_var("")
        self.linear(row).only_enforce_if(flag)
        self.linear(row._replace(relation=_OPPOSITE[row.relation])).only_enforce_if(~flag)
        return flag

    def takes(self, variable, value):
        return self.truth(Linear([variable], [1], "=", value))

    def linear(self, row):
        total, rhs = self.whole_sum(row.variables, row.coefficients, row.rhs)
        return self.sat.add(COMPARISONS[row.relation](total, rhs))

    def reified(self, constraint):
        self.sat.add(self.x[constraint.control] == self.truth(constraint.row))

    def all_different(self, constraint):
        self.sat.add_all_different([self.operand(operand) for operand in constraint.operands])

    def element(self, constraint):
        entries = [self.operand(entry) for entry in constraint.entries]
        if entries:
            position = self.copy(self.x[constraint.selector] - 1, 0, len(entries) - 1)
            self.sat.add_element(position, entries, self.x[constraint.result])
        else:
            self.sat.add_bool_or([])

    def cardinality(self, constraint):
        variables = constraint.variables
        for value, least, most in constraint.counts:
            count = sum(self.takes(variable, value) for variable in variables)
            self.sat.add(count >= least)
            self.sat.add(count <= most)
        if constraint.others_most is None:
            return
        listed = {value for value, _, _ in constraint.counts}
        for variable in variables:
            equals = [self.truth(Linear([variable, other], [1, -1], "=", 0)) for other in variables]
            unlisted = [~self.takes(variable, value) for value in listed]
            self.sat.add(sum(equals) <= constraint.others_most).only_enforce_if(unlisted)

    def lexicographic(self, constraint):
        ties = []
        for pair in zip(constraint.left, constraint.right, strict=True):
            self.linear(Linear(pair, [1, -1], "<=", 0)).only_enforce_if(ties)
            ties.append(self.truth(Linear(pair, [1, -1], "=", 0)))
        if constraint.strict:
            self.sat.add_bool_or([~tie for tie in ties])

    def pack(self, constraint):
        bins = range(constraint.first_bin, constraint.first_bin + len(constraint.loads))
        places = [[self.takes(item, number) for number in bins] for item in constraint.items]
        for choices in places:
            self.sat.add_exactly_one(choices)
        for position, load in enumerate(constraint.loads):
            held = zip(constraint.sizes, places, strict=True)
            self.sat.add(self.x[load] == sum(size * choices[position] for size, choices in held))

    def extensional(self, constraint):
        if not constraint.tuples:
            self.sat.add_bool_or([])
        elif constraint.variables:
            variables = [self.x[variable] for variable in constraint.variables]
            self.sat.add_allowed_assignments(variables, sorted(constraint.tuples))

    def cumulative(self, constraint):
        intervals = [self.interval(task) for task in constraint.tasks]
        demands = [self.amount(task.demand) for task in constraint.tasks]
        self.sat.add_cumulative(intervals, demands, self.amount(constraint.capacity))

    def calendar(self, constraint):
        tasks = constraint.tasks
        reach = max(self.magnitude(task.start) + task.duration.offset for task in tasks)
        demands = [task.demand.offset for task in tasks]
        for start, finish, capacity, _ in constraint.periods:
            start, finish = -reach if start is None else start, reach if finish is None else finish
            fixed = self.sat.new_fixed_size_interval_var(start, max(0, finish - start), "")
            intervals, total = [*map(self.interval, tasks), fixed], sum(demands)
            self.sat.add_cumulative(intervals, [*demands, total], total + capacity)

    def changeovers(self, constraint):
        """A circuit through the tasks that are present, and a node 0 for the two ends."""
        pairs = zip(constraint.tasks, constraint.families, strict=True)
        real = [pair for pair in pairs if pair[0].duration.offset and pair[0].demand.offset]
        nodes = dict(enumerate(real, 1))
        arcs = {pair: self.sat.new_bool_var("") for pair in permutations([0, *nodes], 2)}
        arcs[0, 0] = self.sat.new_bool_var("")
        for number, (task, family) in nodes.items():
            if task.presence is not None:
                arcs[number, number] = self.takes(task.presence, 0)
            for other, (later, following) in nodes.items():
                if other != number:
                    gap = task.duration.offset + constraint.durations.get((family, following), 0)
                    waits = self.operand(task.start) + gap <= self.operand(later.start)
                    self.sat.add(waits).only_enforce_if(arcs[number, other])
        self.sat.add_circuit([(*pair, literal) for pair, literal in arcs.items()])

    def amount(self, operand):
        return self.copy(self.operand(operand), 0, self.magnitude(operand))

    def interval(self, task):
        parts = (task.start, task.duration, task.end)
        reach = sum(self.magnitude(part) for part in parts if part is not None)
        start, end = (self.sat.new_int_var(-reach, reach, "") for _ in range(2))
        duration = self.sat.new_int_var(0, reach, "")
        self.sat.add(start + duration == end)
        for variable, part in zip((start, duration, end), parts, strict=True):
            if part is not None:
                self.sat.add(variable == self.operand(part))
        present = self.copy(1 if task.presence is None else self.x[task.presence], 0, 1)
        return self.sat.new_optional_interval_var(start, duration, end, present, "")
