"""How procedures put rows into groups: by their values as their formats show them."""

from collections.abc import Callable
from functools import cache
from itertools import groupby

from clp_cli.sas.builtins.formats import parse_format, suited
from clp_cli.sas.builtins.values import Unsupported, Value
from clp_cli.sas.data.datasets import DataSet, Ordering, Record, Variable, polled
from clp_cli.sas.session import Session


def appearance(variable: Variable, session: Session) -> Callable[[Value], Value]:
    """Gives equal results for the values that belong in one group."""
    if not variable.format:
        return lambda value: value
    return cache(parse_format(suited(variable.format, variable.is_text), session.formats).write)


def by_groups(data: DataSet, ordering: Ordering, session: Session) -> list[list[Record]]:
    """Each run of rows whose BY values look the same."""
    looks = []
    for at in ordering.positions(data):
        variable = data.variables[at]
        try:
            looks.append((at, appearance(variable, session)))
        except Unsupported as fault:
            session.warn_once(f"{fault} The BY groups of {variable.name} are made without it.")
            looks.append((at, lambda value: value))
    rows = (row for _, row in ordering.keyed(data, polled(data.rows, session.poll)))
    return [list(run) for _, run in groupby(rows, lambda row: [it(row[at]) for at, it in looks])]
