"""The exact check of solutions against the model. It shares no code with the solver."""

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import repeat

from clp_cli.base.numerals import Number
from clp_cli.model.base import Values, Variable
from clp_cli.model.constraints import Constraint
from clp_cli.model.constraints.linear import COMPARISONS, Linear
from clp_cli.model.model import Model

#: From this many solutions on, checking a row down whole columns beats checking each solution.
_COLUMN_BATCH = 8
_ROWS_PER_POLL = 256


def violations(model: Model, values: Values) -> list[Variable | Constraint]:
    """The domains and constraints that one assignment breaks."""
    return list(each_violation(model, values))


def each_violation(
    model: Model, values: Values, poll: Callable[[], None] = lambda: None
) -> Iterator[Variable | Constraint]:
    """`poll` is called often, and may raise to end the check."""
    for variable, value in zip(model.variables, values, strict=True):
        if not variable.admits(value):
            yield variable
    for number, part in enumerate(model.requirements(), 1):
        if type(part) is not Linear or number % _ROWS_PER_POLL == 0:
            poll()
        if type(part) is Linear:
            # Most values of a large model are 0, and a product with a fraction is slow.
            variables, coefficients, relation, rhs, _ = part
            total: Number = 0
            for term, index in enumerate(variables):
                if value := values[index]:
                    total += coefficients[term] * value
            if not COMPARISONS[relation](total, rhs):
                yield part
        elif not part.holds(values):
            yield part


def first_violation(model: Model, solutions: Sequence[Values]) -> Variable | Constraint | None:
    """Something that one of the solutions breaks, or None when all of them are right."""
    if len(solutions) < _COLUMN_BATCH:
        return next((part for values in solutions for part in each_violation(model, values)), None)
    columns = list(zip(*solutions, strict=True))
    for variable, column in zip(model.variables, columns, strict=True):
        if not (variable.admits(min(column)) and variable.admits(max(column))):
            return variable
    for part in model.requirements():
        if isinstance(part, Linear):
            if not _holds_down_columns(part, columns, len(solutions)):
                return part
        elif not all(map(part.holds, solutions)):
            return part
    return None


def _holds_down_columns(row: Linear, columns: Sequence[Sequence[int]], count: int) -> bool:
    totals: Iterable[Number] = repeat(0, count)
    for variable, coefficient in zip(row.variables, row.coefficients, strict=True):
        column: Iterable[Number] = columns[variable]
        if coefficient not in (1, -1):
            column = map(operator.mul, column, repeat(coefficient))
        totals = list(map(operator.sub if coefficient == -1 else operator.add, totals, column))
    return all(map(COMPARISONS[row.relation], set(totals), repeat(row.rhs)))
