"""The text of a free-format MPS file, and of an LP file in CPLEX's format."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

from clp_cli.base.numerals import format_number
from clp_cli.model import Number, Variable
from clp_cli.procedure.answers.export.program import Program

_MPS_TYPES = {"=": "E", "<=": "L", ">=": "G"}
#: Readers of LP files limit the length of a line.
_LP_WIDTH = 100


def mps_lines(program: Program, poll: Callable[[], None]) -> Iterator[str]:
    yield "NAME clp"
    if program.maximize:
        yield from ("OBJSENSE", "    MAX")
    yield from ("ROWS", f" N  {program.objective_name}")
    entries: list[list[tuple[str, Number]]] = [[] for _ in program.columns]
    for variable, cost in program.costs.items():
        entries[variable].append((program.objective_name, cost))
    for row in program.rows:
        yield f" {_MPS_TYPES[row.relation]}  {row.name}"
        for variable, coefficient in row.terms.items():
            entries[variable].append((row.name, coefficient))
    yield from ("COLUMNS", "    MARKER  'MARKER'  'INTORG'")
    for column, filled in zip(program.columns, entries, strict=True):
        for name, value in filled or [(program.objective_name, 0)]:
            yield f"    {column.name}  {name}  {format_number(value)}"
    yield from ("    MARKER  'MARKER'  'INTEND'", "RHS")
    for row in program.rows:
        poll()
        if row.rhs:
            yield f"    _RHS_  {row.name}  {format_number(row.rhs)}"
    # Both sides are always written: some readers make an integer with no bounds binary.
    yield "BOUNDS"
    for name, lower, upper, *_ in program.columns:
        yield f" MI _BOUND_  {name}" if lower is None else f" LO _BOUND_  {name}  {lower}"
        yield f" PL _BOUND_  {name}" if upper is None else f" UP _BOUND_  {name}  {upper}"
    yield "ENDATA"


def lp_lines(program: Program) -> Iterator[str]:
    columns = program.columns
    yield "Maximize" if program.maximize else "Minimize"
    # Readers number the variables as they meet them, so naming all here keeps their order.
    words = _terms(((index, program.costs.get(index, 0)) for index in range(len(columns))), columns)
    yield from _wrapped(chain([f"{program.objective_name}:"], words))
    yield "Subject To"
    for name, terms, relation, rhs in program.rows:
        words = _terms(terms.items() or [(0, 0)], columns)
        yield from _wrapped(chain([f"{name}:"], words, [f"{relation} {format_number(rhs)}"]))
    if columns and not program.rows:
        # GLPK needs a row.
        yield f" 0 {columns[0].name} >= 0"
    yield "Bounds"
    for name, lower, upper, *_ in columns:
        least, most = "-inf" if lower is None else lower, "+inf" if upper is None else upper
        yield f" {least} <= {name} <= {most}"
    yield "General"
    yield from _wrapped(column.name for column in columns)
    yield "End"


def _signed(value: Number) -> str:
    return f"- {format_number(-value)}" if value < 0 else f"+ {format_number(value)}"


def _terms(terms: Iterable[tuple[int, Number]], columns: Sequence[Variable]) -> Iterator[str]:
    return (f"{_signed(value)} {columns[variable].name}" for variable, value in terms)


def _wrapped(words: Iterable[str]) -> Iterator[str]:
    line = ""
    for word in words:
        if line and len(line) + len(word) >= _LP_WIDTH:
            yield line
            line = "  "
        line += f" {word}"
    yield line
