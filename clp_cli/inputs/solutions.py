"""Reads a solution data set back, as values for the model's variables."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from clp_cli.base.errors import DataError
from clp_cli.base.numerals import format_number
from clp_cli.base.text import listed, nearest
from clp_cli.model import Values, Variable
from clp_cli.tables.read.faults import Faults
from clp_cli.tables.read.formats import read_table
from clp_cli.tables.table import ReadOptions, Row, Table


class Candidate(NamedTuple):
    """A supposed solution."""

    #: None when a fault leaves nothing that the constraints could be checked on.
    values: Values | None
    #: What is wrong with it that no constraint of the model would show.
    faults: Sequence[str] = ()
    #: The variables that were given no value. `values` holds 0 for them.
    unknown: frozenset[int] = frozenset()


def read_solution_table(source: str | Table, options: ReadOptions) -> Table:
    """Any table that a run can write, also with the status line that standard output ends in."""
    return read_table(source, options._replace(skip_status_lines=True))


def read_solutions(
    source: str | Table,
    variables: Sequence[Variable],
    options: ReadOptions,
    *,
    partial: bool = False,
) -> list[Candidate]:
    """With `partial`, only some of the variables need a column."""
    table = read_solution_table(source, options)
    unused = {column.name.upper(): position for position, column in enumerate(table.columns)}
    positions = [unused.pop(name.upper(), None) for name, *_ in variables]
    unknown = frozenset(index for index, position in enumerate(positions) if position is None)
    if unknown:
        names = [variables[index].name for index in sorted(unknown)]
        absent = f"{table.name} has no column for {listed(names)}."
        if len(unknown) == len(variables):
            raise DataError(f"{absent} None of its columns is a variable of the model.")
        if not partial:
            spare = [table.columns[position].name for position in unused.values()]
            if similar := nearest(names[0], spare[:2000]):
                raise DataError(f"{absent} Is {similar} meant to be {names[0]}?")
            raise DataError(f"{absent} Add --complete to solve for the variables that it lacks.")
        options.note(f"{absent} Values for those are solved for.")
    if unused:
        names = [table.columns[position].name for position in unused.values()]
        options.note(f"{table.name}: these columns are no variables of the model: {listed(names)}.")
    faults = Faults(table)
    candidates = []
    for row in table.rows:
        options.poll()
        candidates.append(_candidate(table, row, positions, faults)._replace(unknown=unknown))
    faults.raise_any()
    return candidates


def _candidate(
    table: Table, row: Row, positions: Sequence[int | None], faults: Faults
) -> Candidate:
    cells = row.dense(len(table.columns))
    values, fractions = [], []
    for position in positions:
        if position is None:
            values.append(0)
            continue
        cell = cells[position]
        if isinstance(cell, int):
            values.append(cell)
        elif isinstance(cell, Fraction):
            name = table.columns[position].name
            fractions.append(f"{name} is {format_number(cell)}, which is not an integer")
        else:
            faults.cell(row, position, "cannot be the value of a variable.")
    return Candidate(None if fractions else values, fractions)
