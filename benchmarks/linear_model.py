"""A benchmark model, and the exact check of its solutions.

Nothing here comes from `clp_cli`, so a fault in its readers or its own check cannot hide.
"""

import operator
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import Any, NamedTuple

Number = int | Fraction
#: Pairs of a variable's position and its coefficient.
Terms = Sequence[tuple[int, Number]]
#: A key of `MEANINGS`, then the arguments of its test.
Global = Sequence[Any]

RELATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "EQ": operator.eq,
    "LE": operator.le,
    "GE": operator.ge,
    "NE": operator.ne,
    "LT": operator.lt,
    "GT": operator.gt,
}


def total(terms: Terms, values: Sequence[int]) -> Number:
    return sum(weight * values[variable] for variable, weight in terms if values[variable])


class Row(NamedTuple):
    terms: Terms
    relation: str
    rhs: Number

    def holds(self, values: Sequence[int]) -> bool:
        return bool(RELATIONS[self.relation](total(self.terms, values), self.rhs))

    def whole(self) -> "Row":
        """The same row in coprime integers, with no strict relation."""
        numbers = [self.rhs, *(coefficient for _, coefficient in self.terms)]
        scale = lcm(*(number.denominator for number in numbers))
        scaled = [int(number * scale) for number in numbers]
        divisor = gcd(*scaled) or 1
        rhs, *coefficients = (number // divisor for number in scaled)
        terms = [(term[0], whole) for term, whole in zip(self.terms, coefficients, strict=True)]
        relation, step = {"LT": ("LE", -1), "GT": ("GE", 1)}.get(self.relation, (self.relation, 0))
        return Row(terms, relation, rhs + step)


def _pack_holds(x: Sequence[int], items: list[int], sizes: list[int], loads: list[int]) -> bool:
    filled: Counter[int] = Counter()
    for item, size in zip(items, sizes, strict=True):
        filled[x[item]] += size
    return all(1 <= number <= len(loads) for number in filled) and all(
        filled[number] == x[load] for number, load in enumerate(loads, 1)
    )


#: What each global constraint says of the values `x`. Positions and bins count from 1.
MEANINGS: dict[str, Callable[..., bool]] = {
    "alldiff": lambda x, variables, step: (
        len({x[variable] + step * place for place, variable in enumerate(variables)})
        == len(variables)
    ),
    "element": lambda x, index, constants, result: (x[index], x[result]) in enumerate(constants, 1),
    "element_of_variables": lambda x, index, entries, result: (
        1 <= x[index] <= len(entries) and x[entries[x[index] - 1]] == x[result]
    ),
    "gcc": lambda x, variables, counts: all(
        least <= sum(x[variable] == value for variable in variables) <= most
        for value, least, most in counts
    ),
    "lexico": lambda x, left, right: [x[each] for each in left] <= [x[each] for each in right],
    "pack": _pack_holds,
    "reify": lambda x, control, row: x[control] == Row(*row).holds(x),
    "table": lambda x, variables, tuples: [x[each] for each in variables] in map(list, tuples),
}


class Problem:
    """Integer variables x1, x2, ..., linear rows, global constraints and perhaps an objective."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self.lower: list[int | None] = []
        self.upper: list[int | None] = []
        self.rows: list[Row] = []
        self.globals: list[Global] = []
        #: "MIN", "MAX", or "" for no objective.
        self.sense = ""
        self.objective: Terms = []
        #: The objective's constant, which only an MPS file has.
        self.constant: Number = 0

    def variable(self, lower: int | None = 0, upper: int | None = 1) -> int:
        self.names.append(f"x{len(self.names) + 1}")
        self.lower.append(lower)
        self.upper.append(upper)
        return len(self.names) - 1

    def variables(self, count: int, lower: int | None = 0, upper: int | None = 1) -> list[int]:
        return [self.variable(lower, upper) for _ in range(count)]

    def grid(
        self, height: int, width: int, lower: int = 0, upper: int | None = 1
    ) -> list[list[int]]:
        return [self.variables(width, lower, upper) for _ in range(height)]

    def add(self, terms: Iterable[tuple[int, Number]], relation: str, rhs: Number) -> None:
        self.rows.append(Row(_merged(terms), relation, rhs))

    def add_sum(self, variables: Iterable[int], relation: str, rhs: Number) -> None:
        self.add(((variable, 1) for variable in variables), relation, rhs)

    def add_difference(self, left: int, right: int, relation: str, rhs: Number = 0) -> None:
        self.add([(left, 1), (right, -1)], relation, rhs)

    def post(self, kind: str, *arguments: object) -> None:
        self.globals.append((kind, *arguments))

    def optimise(self, sense: str, terms: Iterable[tuple[int, Number]]) -> None:
        self.sense, self.objective = sense, _merged(terms)

    def fault(self, values: Sequence[int]) -> str:
        """Why `values` is no solution, or "" if it is one."""
        if len(values) != len(self.names):
            return f"has {len(values)} values for {len(self.names)} variables"
        for name, lower, upper, value in zip(
            self.names, self.lower, self.upper, values, strict=True
        ):
            if (lower is not None and value < lower) or (upper is not None and value > upper):
                return f"puts {name} outside its domain"
        for number, row in enumerate(self.rows, 1):
            if not row.holds(values):
                return f"breaks linear constraint {number}"
        for number, (kind, *arguments) in enumerate(self.globals, 1):
            if not MEANINGS[kind](values, *arguments):
                return f"breaks global constraint {number} ({kind})"
        return ""


def _merged(terms: Iterable[tuple[int, Number]]) -> Terms:
    sums: dict[int, Number] = {}
    for variable, coefficient in terms:
        sums[variable] = sums.get(variable, 0) + coefficient
    return [term for term in sums.items() if term[1]]
