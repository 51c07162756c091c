"""Reads an MPS file of integer variables whose names have no blanks, perhaps gzipped."""

import gzip
from fractions import Fraction
from functools import cache
from math import ceil, floor

from benchmarks.linear_model import Number, Problem, Row

SUFFIXES = (".mps.gz", ".mps")

_NO_BOUND = 10**20
_SECTIONS = ("NAME", "OBJSENSE", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA")


def is_mps(path: object) -> bool:
    return str(path).endswith(SUFFIXES)


def mps_text(path: str) -> str:
    with (gzip.open if path.endswith(".gz") else open)(path, "rt", encoding="utf-8") as file:
        return str(file.read())


def _number(text: str) -> Number:
    """A decimal of eight or more places that rounds a simple fraction stands for that fraction."""
    if text.lower().lstrip("+-") in ("inf", "infinity"):
        return -_NO_BOUND if "-" in text else _NO_BOUND
    value = Fraction(text)
    if 10**7 % value.denominator:
        places = next(places for places in range(8, 1000) if 10**places % value.denominator == 0)
        simple = value.limit_denominator(1000)
        slack = max(Fraction(1, 2 * 10**places), abs(value) / 2**51)
        value = simple if simple and abs(simple - value) <= slack else value
    return value.numerator if value.denominator == 1 else value


def read_mps(path: str) -> Problem:
    sections = _sections(mps_text(path))
    number = cache(_number)
    types = {name: kind for kind, name in map(str.split, sections["ROWS"])}
    terms: dict[str, list[tuple[int, Number]]] = {name: [] for name in types}
    columns: dict[str, int] = {}
    integers: set[int] = set()
    is_marked = False
    for name, *pairs in map(str.split, sections["COLUMNS"]):
        if pairs[0] == "'MARKER'":
            is_marked = pairs[1] == "'INTORG'"
            continue
        column = columns.setdefault(name, len(columns))
        if is_marked:
            integers.add(column)
        for at in range(0, len(pairs), 2):
            if value := number(pairs[at + 1]):
                terms[pairs[at]].append((column, value))
    problem = Problem()
    problem.names = list(columns)
    _set_bounds(problem, sections["BOUNDS"], columns, integers)
    sides, ranges = (
        {row: number(text) for row, text in _pairs(sections[name])} for name in ("RHS", "RANGES")
    )
    for name, kind in types.items():
        if kind != "N":
            problem.rows += _rows(terms[name], kind, sides.get(name, 0), ranges.get(name))
    goal = next((name for name, kind in types.items() if kind == "N"), "")
    if terms.get(goal) or sides.get(goal):
        problem.sense = "MAX" if "MAX" in "".join(sections["OBJSENSE"]).upper() else "MIN"
        problem.objective, problem.constant = terms[goal], -sides.get(goal, 0)
    return problem


def _sections(text: str) -> dict[str, list[str]]:
    sections: dict[str, list[str]] = {name: [] for name in _SECTIONS}
    lines = sections["NAME"]
    for line in text.splitlines():
        if line[:1] in " \t":
            if line.strip():
                lines.append(line)
        elif line[0] != "*":
            heading, *rest = line.split()
            if heading == "ENDATA":
                return sections
            if heading not in sections:
                raise ValueError(f"the section {heading} is not supported")
            lines = sections[heading]
            lines += rest
    raise ValueError("there is no ENDATA")


def _pairs(lines: list[str]) -> list[tuple[str, str]]:
    return [
        (fields[at], fields[at + 1])
        for fields in map(str.split, lines)
        for at in range(len(fields) % 2, len(fields), 2)
    ]


def _rows(
    terms: list[tuple[int, Number]], kind: str, side: Number, width: Number | None
) -> list[Row]:
    if width is None:
        return [Row(terms, {"L": "LE", "G": "GE", "E": "EQ"}[kind], side)]
    other = side + {"L": -abs(width), "G": abs(width), "E": width}[kind]
    return [Row(terms, "GE", min(side, other)), Row(terms, "LE", max(side, other))]


def _set_bounds(
    problem: Problem, lines: list[str], columns: dict[str, int], integers: set[int]
) -> None:
    """An integer column that no line names is binary."""
    lower: dict[int, Number] = {}
    upper: dict[int, Number] = {}
    number = cache(_number)
    for kind, _, name, *rest in map(str.split, lines):
        column = columns[name]
        if kind not in ("UP", "LO", "FX", "LI", "UI", "FR", "MI", "PL", "BV"):
            raise ValueError(f"the bound type {kind} is not supported")
        if kind in ("BV", "LI", "UI"):
            integers.add(column)
        if kind in ("LO", "LI", "FX"):
            lower[column] = number(rest[0])
        elif kind in ("FR", "MI", "BV"):
            lower[column] = 0 if kind == "BV" else -_NO_BOUND
        if kind in ("UP", "UI", "FX"):
            upper[column] = number(rest[0])
        elif kind in ("FR", "PL", "BV"):
            upper[column] = 1 if kind == "BV" else _NO_BOUND
    for name, column in columns.items():
        most = upper.get(column, 1 if column in integers and column not in lower else _NO_BOUND)
        least = lower.get(column, 0 if most >= 0 else -_NO_BOUND)
        if column not in integers and least != most:
            raise ValueError(f"{name} is continuous")
        problem.lower.append(ceil(least) if least > -_NO_BOUND else None)
        problem.upper.append(floor(most) if most < _NO_BOUND else None)
