"""Writes a generated model as a CONDATA table, or as a PROC CLP step with a JSON twin."""

import csv
import json
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import groupby
from pathlib import Path

from benchmarks.linear_model import Global, Number, Problem, Row, Terms


def decimal_text(number: Number) -> str:
    """Exact for numbers with a finite decimal expansion of up to 28 digits."""
    if number.denominator == 1:
        return str(number)
    return f"{Decimal(number.numerator) / number.denominator:f}"


def write_problem(problem: Problem, folder: Path, name: str) -> Path:
    if not problem.globals:
        _write_condata(problem, folder / f"{name}.csv")
        return folder / f"{name}.csv"
    (folder / f"{name}.json").write_text(json.dumps(vars(problem)), encoding="utf-8")
    (folder / f"{name}.sas").write_text("\n".join(_step(problem)) + "\n", encoding="utf-8")
    return folder / f"{name}.sas"


def _write_condata(problem: Problem, path: Path) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["_ID_", *problem.names, "_TYPE_", "_RHS_"])

        def write(name: str, cells: Terms, kind: str, rhs: str = "") -> None:
            line = [""] * len(problem.names)
            for variable, number in cells:
                line[variable] = decimal_text(number)
            writer.writerow([name, *line, kind, rhs])

        if problem.sense:
            write("objective", problem.objective, problem.sense)
        for number, row in enumerate(problem.rows, 1):
            write(f"c{number}", row.terms, row.relation, decimal_text(row.rhs))
        if set(problem.lower) == {0} and set(problem.upper) == {1}:
            write("binary", [(variable, 1) for variable in range(len(problem.names))], "BINARY")
            return
        lower = [-(10**20) if bound is None else bound for bound in problem.lower]
        upper: Terms = [(at, bound) for at, bound in enumerate(problem.upper) if bound is not None]
        write("lower", list(enumerate(lower)), "LOWERBD")
        write("upper", upper, "UPPERBD")


def _step(problem: Problem) -> Iterator[str]:
    yield "proc clp out=solutions;"
    domains = list(zip(problem.lower, problem.upper, strict=True))
    for domain, run in groupby(range(len(domains)), domains.__getitem__):
        first, *rest = run
        names = f"(x{first + 1}-x{rest[-1] + 1})" if rest else f"x{first + 1}"
        bounds = ", ".join("." if bound is None else str(bound) for bound in domain)
        yield f"  var {names} = [{bounds}];"
    for row in problem.rows:
        yield f"  lincon {_relation(row)};"
    for number, constraint in enumerate(problem.globals, 1):
        yield f"  {_statement(constraint, number)};"
    if problem.sense:
        yield f"  {problem.sense.lower()}imize {_sum(problem.objective)};"
    yield "run;"


def _sum(terms: Terms) -> str:
    text = " + ".join(f"{decimal_text(weight)}*x{variable + 1}" for variable, weight in terms)
    return f" {text}".replace("+ -", "- ").replace(" 1*", " ").lstrip()


def _relation(row: Row) -> str:
    return f"{_sum(row.terms)} {row.relation.lower()} {decimal_text(row.rhs)}"


def _names(variables: Sequence[int]) -> str:
    return "(" + " ".join(f"x{variable + 1}" for variable in variables) + ")"


def _numbers(numbers: Iterable[int]) -> str:
    return "(" + ", ".join(map(str, numbers)) + ")"


def _statement(constraint: Global, number: int) -> str:
    match constraint:
        case ["alldiff", variables, 0]:
            return f"alldiff {_names(variables)}"
        case ["alldiff", variables, step]:
            array = f"array a{number}[{len(variables)}] {_names(variables)}"
            return f"{array}; foreach (a{number}, diff, {step})"
        case ["element", index, constants, result]:
            return f"element (x{index + 1}, {_numbers(constants)}, x{result + 1})"
        case ["element_of_variables", index, entries, result]:
            listed = _names(entries).replace(" ", ", ")
            return f"element (x{index + 1}, {listed}, x{result + 1})"
        case ["gcc", variables, counts]:
            return f"gcc {_names(variables)} = ({' '.join(map(_numbers, counts))})"
        case ["lexico", left, right]:
            return f"lexico ({_names(left)} lex_le {_names(right)})"
        case ["pack", items, sizes, loads]:
            return f"pack ({_names(items)} {_numbers(sizes)} {_names(loads)})"
        case ["reify", control, row]:
            return f"reify x{control + 1}: ({_relation(Row(*row))})"
        case ["table", variables, tuples]:
            return f"table {_names(variables)} = ({' '.join(map(_numbers, tuples))})"
    raise ValueError(f"no statement for {constraint!r}")
