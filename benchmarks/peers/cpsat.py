"""OR-Tools CP-SAT. Further arguments set its `linearization_level` and its number of workers."""

import sys
from collections.abc import Sequence
from itertools import islice
from typing import Any

from ortools.sat.python import cp_model

from benchmarks.linear_model import RELATIONS, Problem, Row, Terms
from benchmarks.peers import FINISHED, STOPPED
from benchmarks.peers.translation import finite_domains
from benchmarks.reading import read_problem

_OPPOSITE = {"EQ": "NE", "NE": "EQ", "LE": "GT", "GE": "LT"}


class _Translation:
    """A method per global constraint. Those that CP-SAT lacks get their usual Boolean model."""

    def __init__(self, problem: Problem) -> None:
        self.model = cp_model.CpModel()
        self.domains = finite_domains(problem)
        self.x = [self.model.new_int_var(lower, upper, "") for lower, upper in self.domains]
        self.literals: dict[int, dict[int, Any]] = {}
        for row in problem.rows:
            self.linear(row.whole())
        for kind, *arguments in problem.globals:
            getattr(self, kind)(*arguments)
        if problem.sense:
            total = self.total(Row(problem.objective, "EQ", 0).whole().terms)
            (self.model.maximize if problem.sense == "MAX" else self.model.minimize)(total)

    def total(self, terms: Terms) -> cp_model.LinearExpr:
        variables = [self.x[variable] for variable, _ in terms]
        return cp_model.LinearExpr.weighted_sum(variables, [int(weight) for _, weight in terms])

    def linear(self, row: Row) -> cp_model.Constraint:
        return self.model.add(RELATIONS[row.relation](self.total(row.terms), row.rhs))

    def takes(self, variable: int, value: int) -> Any:
        if variable not in self.literals:
            lower, upper = self.domains[variable]
            flags = [self.model.new_bool_var("") for _ in range(lower, upper + 1)]
            self.model.add_map_domain(self.x[variable], flags, lower)
            self.model.add_exactly_one(flags)
            self.literals[variable] = dict(enumerate(flags, lower))
        return self.literals[variable].get(value, 0)

    def alldiff(self, variables: list[int], step: int) -> None:
        self.model.add_all_different(self.x[each] + step * at for at, each in enumerate(variables))

    def element(self, index: int, entries: Sequence[Any], result: int) -> None:
        self.model.add(self.x[index] >= 1)
        self.model.add_element(self.x[index], [entries[0], *entries], self.x[result])

    def element_of_variables(self, index: int, entries: list[int], result: int) -> None:
        self.element(index, [self.x[entry] for entry in entries], result)

    def gcc(self, variables: list[int], counts: list[list[int]]) -> None:
        for value, least, most in counts:
            taken = cp_model.LinearExpr.sum([self.takes(each, value) for each in variables])
            self.model.add_linear_constraint(taken, least, most)

    def lexico(self, left: list[int], right: list[int]) -> None:
        tied: Any = self.model.new_constant(1)
        for first, second in zip(left, right, strict=True):
            still_tied = self.model.new_bool_var("")
            self.model.add_implication(still_tied, tied)
            self.model.add(self.x[first] <= self.x[second]).only_enforce_if(tied)
            self.model.add(self.x[first] == self.x[second]).only_enforce_if(still_tied)
            self.model.add(self.x[first] < self.x[second]).only_enforce_if(tied, ~still_tied)
            tied = still_tied

    def pack(self, items: list[int], sizes: list[int], loads: list[int]) -> None:
        for number, load in enumerate(loads, 1):
            held = [self.takes(item, number) for item in items]
            self.model.add(cp_model.LinearExpr.weighted_sum(held, sizes) == self.x[load])
        self.linear(Row([(load, 1) for load in loads], "EQ", sum(sizes)))

    def reify(self, control: int, written: Sequence[Any]) -> None:
        row, flag = Row(*written).whole(), self.x[control]
        self.linear(row).only_enforce_if(flag)
        self.linear(row._replace(relation=_OPPOSITE[row.relation])).only_enforce_if(~flag)

    def table(self, variables: list[int], tuples: list[list[int]]) -> None:
        self.model.add_allowed_assignments([self.x[each] for each in variables], tuples)


class _Printer(cp_model.CpSolverSolutionCallback):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.width = width

    def on_solution_callback(self) -> None:
        print(" ".join(map(str, islice(self.response_proto.solution, self.width))))


def main(path: str, task: str, seconds: str, linearization: str = "", workers: str = "1") -> None:
    problem = read_problem(path)
    translation = _Translation(problem)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = int(workers)
    solver.parameters.max_time_in_seconds = float(seconds)
    solver.parameters.enumerate_all_solutions = task == "all"
    if linearization:
        solver.parameters.linearization_level = int(linearization)
    status = solver.solve(
        translation.model, _Printer(len(problem.names)) if task == "all" else None
    )
    if status == cp_model.MODEL_INVALID:
        sys.exit(translation.model.validate().splitlines()[0])
    if task != "all" and status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        print(*map(solver.value, translation.x))
    print(FINISHED if status in (cp_model.OPTIMAL, cp_model.INFEASIBLE) else STOPPED)


if __name__ == "__main__":
    main(*sys.argv[1:])
