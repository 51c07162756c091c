"""Reads a benchmark model: a CONDATA table, an MPS file, or the JSON twin of a `.sas` program."""

import csv
from fractions import Fraction
from math import ceil, floor

from benchmarks.linear_model import RELATIONS, Number, Problem, Row, Terms
from benchmarks.mps import is_mps, read_mps

_SYMBOLS = {"=": "EQ", "<=": "LE", ">=": "GE", "<>": "NE", "<": "LT", ">": "GT"}
_NO_BOUND = 10**20


def read_problem(path: str) -> Problem:
    if path.endswith(".sas"):
        return _read_twin(path.removesuffix(".sas") + ".json")
    return read_mps(path) if is_mps(path) else _read_condata(path)


def _read_twin(path: str) -> Problem:
    import json

    problem = Problem()
    with open(path, encoding="utf-8") as file:
        vars(problem).update(json.load(file))
    problem.rows = [Row(*row) for row in problem.rows]
    return problem


def _number(text: str) -> Number:
    try:
        return int(text)
    except ValueError:
        if text.strip().lower().lstrip("+-") == "inf":
            return -_NO_BOUND if "-" in text else _NO_BOUND
        return Fraction(text)


def _read_condata(path: str) -> Problem:
    problem = Problem()
    declared: dict[str, list[Terms]] = {"LOWERBD": [], "UPPERBD": [], "BINARY": [], "FIXED": []}
    with open(path, newline="", encoding="utf-8-sig") as file:
        lines = csv.reader(file)
        header = next(lines)
        upper_case = [name.upper() for name in header]
        kind_column, rhs_column = upper_case.index("_TYPE_"), upper_case.index("_RHS_")
        columns = [
            at for at, name in enumerate(upper_case) if name not in ("_TYPE_", "_RHS_", "_ID_")
        ]
        positions = {column: position for position, column in enumerate(columns)}
        problem.names = [header[column] for column in columns]
        for line in filter(None, lines):
            cells = [
                (positions[column], _number(text))
                for column, text in enumerate(line)
                if text and text != "." and column in positions
            ]
            kind = _SYMBOLS.get(line[kind_column], line[kind_column].upper())
            if kind in RELATIONS:
                rhs = line[rhs_column]
                problem.add(cells, kind, 0 if rhs in ("", ".") else _number(rhs))
            elif kind in ("MIN", "MAX"):
                problem.optimise(kind, cells)
            elif kind in declared:
                declared[kind].append(cells)
            else:
                raise ValueError(f"line {lines.line_num} has the unknown _TYPE_ {kind!r}")
    _set_domains(problem, declared)
    return problem


def _set_domains(problem: Problem, declared: dict[str, list[Terms]]) -> None:
    lower: dict[int, int] = {}
    upper: dict[int, int] = {}

    def narrow(variable: int, least: Number | None, most: Number | None) -> None:
        if least is not None:
            lower[variable] = max(ceil(least), lower.get(variable, -_NO_BOUND))
        if most is not None:
            upper[variable] = min(floor(most), upper.get(variable, _NO_BOUND))

    cells = {kind: [cell for row in rows for cell in row] for kind, rows in declared.items()}
    for variable, value in cells["LOWERBD"]:
        narrow(variable, value, None)
    for variable, value in cells["UPPERBD"]:
        narrow(variable, None, value)
    for variable, _ in cells["BINARY"]:
        narrow(variable, 0, 1)
    for variable in range(len(problem.names)):
        lower.setdefault(variable, 0)
    for variable, value in cells["FIXED"]:
        narrow(variable, value, value)
    for variable in range(len(problem.names)):
        least, most = lower[variable], upper.get(variable, _NO_BOUND)
        problem.lower.append(least if least > -_NO_BOUND else None)
        problem.upper.append(most if most < _NO_BOUND else None)
