"""Reads a solution data set back, as values for the model's variables."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from clp_cli.base.errors import DataError
from clp_cli.base.numerals import format_number
from clp_cli.base.spelling import corrected
from clp_cli.base.text import listed
from clp_cli.model import Values, Variable
from clp_cli.tables.read.build import column_name
from clp_cli.tables.read.faults import Faults
from clp_cli.tables.read.formats import read_table
from clp_cli.tables.table import ReadOptions, Row, Table

#: By variable, with None for a value that is not given.
PartialValues = Sequence[int | None]

#: The columns of a schedule data set that hold names.
SCHEDULE_TEXT = frozenset({"ACTIVITY", "RESOURCE", "OBSTYPE", "MODE"})
#: How far from a whole number a solver that works in doubles may leave an integer.
_INTEGRALITY = Fraction(1, 10**5)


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
    return read_table(source, options._replace(skip_status_lines=True, case_sensitive=True))


def _match_columns(
    table: Table, variables: Sequence[Variable]
) -> tuple[list[int | None], list[str]]:
    """Each variable's column, and the other columns' names.

    Letter case counts only among names that differ in nothing else.
    """
    names = [column_name(variable.name) for variable in variables]
    spellings = Counter(map(str.upper, names))

    def by_case(name: str) -> str:
        return name if spellings[name.upper()] > 1 else name.upper()

    key: Callable[[str], str] = by_case if len(spellings) < len(names) else str.upper
    if len(spellings) < len(names) and len(set(names)) < len(names):
        alike = [name for name, count in Counter(names).items() if count > 1]
        raise DataError(f"{table.name} cannot tell apart the variables named {listed(alike)}.")
    unused: dict[str, int] = {}
    for position, column in enumerate(table.columns):
        if (earlier := unused.setdefault(key(column.name), position)) != position:
            raise DataError(
                f"{table.name}: the column names {table.columns[earlier].name} and {column.name} "
                "differ only in letter case. Rename one of them."
            )
    positions = [unused.pop(key(name), None) for name in names]
    return positions, [table.columns[position].name for position in unused.values()]


def _report_spare(
    table: Table, spare: Sequence[str], positions: Sequence[int | None], options: ReadOptions
) -> None:
    """While a variable has no column, a spare one may have been meant for it."""
    if spare:
        say = options.warning if None in positions else options.note
        say(f"{table.name}: these columns are no variables of the model: {listed(spare)}.")


def read_partial_solutions(
    table: Table, variables: Sequence[Variable], options: ReadOptions
) -> Iterator[PartialValues]:
    """A missing column, an empty cell and a fraction each leave a variable without a value."""
    positions, spare = _match_columns(table, variables)
    _report_spare(table, spare, positions, options)
    faults = Faults(table)
    for row in table.rows:
        cells = row.dense(len(table.columns))
        values: list[int | None] = []
        for position in positions:
            cell = None if position is None else cells[position]
            if isinstance(cell, Fraction):
                cell = round(cell) if abs(cell - round(cell)) <= _INTEGRALITY else None
            if cell is None or isinstance(cell, int):
                values.append(cell)
            else:
                faults.cell(row, position or 0, "cannot be the value of a variable.")
        faults.raise_any()
        yield values


def read_solutions(
    source: str | Table,
    variables: Sequence[Variable],
    options: ReadOptions,
    *,
    partial: bool = False,
) -> list[Candidate]:
    """With `partial`, only some of the variables need a column."""
    table = read_solution_table(source, options)
    positions, spare = _match_columns(table, variables)
    unknown = frozenset(index for index, position in enumerate(positions) if position is None)
    if unknown:
        names = [variables[index].name for index in sorted(unknown)]
        absent = f"{table.name} has no column for {listed(names)}."
        if len(unknown) == len(variables):
            raise DataError(f"{absent} None of its columns is a variable of the model.")
        if not partial:
            if similar := corrected(names[0], spare):
                raise DataError(f"{absent} Is {similar} meant to be {names[0]}?")
            raise DataError(f"{absent} Add --complete to solve for the variables that it lacks.")
        options.note(f"{absent} Values for those are solved for.")
    _report_spare(table, spare, positions, options)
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
