"""Gecode with dom/wdeg. This writes FlatZinc, then becomes Gecode's own FlatZinc interpreter.

So the output is FlatZinc's, not that of the other peers.
"""

import os
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from benchmarks.linear_model import Problem, Row
from benchmarks.peers.translation import finite_domains
from benchmarks.reading import read_problem

_LARGEST = 2**31 - 2


def _array(items: Iterable[object]) -> str:
    return "[" + ",".join(map(str, items)) + "]"


def _names(variables: Iterable[int], prefix: str = "x") -> str:
    return _array(f"{prefix}{variable}" for variable in variables)


class _FlatZinc:
    """A method per global constraint, each posting Gecode's own propagator for it."""

    def __init__(self, problem: Problem) -> None:
        self.domains = finite_domains(problem)
        self.declarations = [
            f"var {lower}..{upper}: x{variable};"
            for variable, (lower, upper) in enumerate(self.domains)
        ]
        self.constraints: list[str] = []
        for row in problem.rows:
            self.linear(row)
        for kind, *arguments in problem.globals:
            getattr(self, kind)(*arguments)
        self.goal = self.optimise(problem) if problem.sense else "satisfy"

    def text(self) -> str:
        count = len(self.domains)
        output = f"array [1..{count}] of var int: x :: output_array([1..{count}])"
        search = f"solve :: int_search(x, dom_w_deg, indomain_min, complete) {self.goal};\n"
        everything = f"{output} = {_names(range(count))};"
        return "\n".join([*self.declarations, everything, *self.constraints, search])

    def post(self, predicate: str, *arguments: object, annotation: str = "") -> None:
        self.constraints.append(
            f"constraint {predicate}({','.join(map(str, arguments))}){annotation};"
        )

    def optimise(self, problem: Problem) -> str:
        terms = Row(problem.objective, "EQ", 0).whole().terms
        ends = [[weight * bound for bound in self.domains[variable]] for variable, weight in terms]
        least, most = max(-_LARGEST, sum(map(min, ends))), min(_LARGEST, sum(map(max, ends)))
        goal = len(self.domains)
        self.declarations.append(f"var {least}..{most}: x{goal};")
        self.linear(Row([*terms, (goal, -1)], "EQ", 0))
        return f"{problem.sense.lower()}imize x{goal}"

    def linear(self, written: Row, *control: str) -> None:
        terms, relation, rhs = written.whole()
        sign = -1 if relation == "GE" else 1
        name = "int_lin_" + relation.lower().replace("ge", "le") + ("_reif" if control else "")
        weights = _array(sign * weight for _, weight in terms)
        self.post(name, weights, _names(variable for variable, _ in terms), sign * rhs, *control)

    def alldiff(self, variables: list[int], step: int) -> None:
        if step:
            offsets = _array(step * place for place in range(len(variables)))
            self.post("all_different_offset", offsets, _names(variables))
        else:
            self.post("all_different_int", _names(variables))

    def element(self, index: int, constants: list[int], result: int) -> None:
        self.post("array_int_element", f"x{index}", _array(constants), f"x{result}")

    def element_of_variables(self, index: int, entries: list[int], result: int) -> None:
        self.post("array_var_int_element", f"x{index}", _names(entries), f"x{result}")

    def gcc(self, variables: list[int], counts: list[list[int]]) -> None:
        columns = map(_array, zip(*counts, strict=True))
        listed = {value for value, _, _ in counts}
        lower = min(self.domains[variable][0] for variable in variables)
        upper = max(self.domains[variable][1] for variable in variables)
        closed = "_closed" if listed.issuperset(range(lower, upper + 1)) else ""
        self.post(f"global_cardinality_low_up{closed}", _names(variables), *columns)

    def lexico(self, left: list[int], right: list[int]) -> None:
        self.post("array_int_lq", _names(left), _names(right))

    def pack(self, items: list[int], sizes: list[int], loads: list[int]) -> None:
        self.post("gecode_bin_packing_load", _names(loads), _names(items), _array(sizes), 1)

    def reify(self, control: int, row: Sequence[Any]) -> None:
        flag = f"b{len(self.declarations)}"
        self.declarations.append(f"var bool: {flag} :: var_is_introduced;")
        self.post("bool2int", flag, f"x{control}")
        self.linear(Row(*row), flag)

    def table(self, variables: list[int], tuples: list[list[int]]) -> None:
        self.post("gecode_table_int", _names(variables), _array(v for row in tuples for v in row))


def main(path: str, task: str, seconds: str, program: str) -> None:
    with open("model.fzn", "w", encoding="ascii") as file:
        file.write(_FlatZinc(read_problem(path)).text())
    options = ["-p", "1", "-time", str(round(float(seconds) * 1000))]
    os.execv(program, [program, *options, *(["-a"] if task == "all" else []), "model.fzn"])


if __name__ == "__main__":
    main(*sys.argv[1:])
