"""The groups of PROC MEANS, and the statistics of each."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast

from clp_cli.sas.builtins.statistics import STATISTICS, statistic
from clp_cli.sas.builtins.values import Fault, Number, Value, is_missing, sort_key
from clp_cli.sas.data.datasets import DataSet, Ordering, Record, check_size, polled
from clp_cli.sas.procs.grouping import appearance, by_groups
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.namelists import positions_of, read_items
from clp_cli.sas.syntax.tokens import Cursor

#: Each statistic by its names.
KEYWORDS = {"STDDEV": "STD"} | {name: name for name in ("N", "NMISS", *STATISTICS)}
_SPELLINGS = {"NMISS": "NMiss", "QRANGE": "QRange", "STD": "StdDev", "STDERR": "StdErr"}


def spelling(name: str) -> str:
    """As in a heading, and after AUTONAME."""
    return name if name in ("CSS", "CV", "USS") else _SPELLINGS.get(name, name.title())


def analysed_positions(cursor: Cursor, data: DataSet) -> list[int]:
    """Reads a list of variables, which must be numbers."""
    positions = positions_of(cursor, read_items(cursor), data)
    for variable in (data.variables[at] for at in positions):
        if variable.is_text:
            raise Fault(f"{variable.name} is text, so it has no statistics.")
    return positions


class Group(NamedTuple):
    #: Its values of the BY variables, and then of the CLASS variables.
    heading: list[Value]
    #: _TYPE_: a bit for each CLASS variable that it is grouped by, with the last one lowest.
    kind: int
    rows: Sequence[Record]

    def measure(self, name: str, position: int, session: Session) -> Number:
        cells = (row[position] for row in polled(self.rows, session.poll))
        numbers = cast(list[float], [cell for cell in cells if cell is not None])
        if name in ("N", "NMISS"):
            return float(len(numbers) if name == "N" else len(self.rows) - len(numbers))
        return statistic(name, numbers)


class Classes(NamedTuple):
    positions: Sequence[int]
    #: Those of the variables whose missing value is a class too.
    with_missing: set[int]
    #: Whether only the groups by all of the variables are wanted.
    nway: bool


def groups(data: DataSet, by: Ordering, classes: Classes, session: Session) -> Iterator[Group]:
    """In the order of the output: by BY group, then by _TYPE_, then by the classes' values."""
    needed = [at for at in classes.positions if at not in classes.with_missing]
    width, made = len(classes.positions), 0
    kinds = range(2**width - 1 if classes.nway else 0, 2**width)
    check_size("The result", kinds.stop - kinds.start, width)
    ordering, by_positions = Ordering([""] * width, [False] * width), by.positions(data)
    for run in by_groups(data, by, session):
        rows = [
            it for it in polled(run, session.poll) if not any(is_missing(it[at]) for at in needed)
        ]
        levels = [_levels(data, at, rows, session) for at in classes.positions]
        for kind in kinds:
            found: dict[tuple[Value, ...], list[Record]] = {}
            active = [kind >> (width - 1 - number) & 1 for number in range(width)]
            plan = list(zip(classes.positions, levels, active, strict=True))
            for row in polled(rows, session.poll):
                key = tuple(
                    level[row[at]] if on else data.variables[at].missing for at, level, on in plan
                )
                found.setdefault(key, []).append(row)
            check_size("The result", made := made + len(found), width)
            for *_, key in ordering.sort(((*map(sort_key, it), it) for it in found), session.poll):
                yield Group([*(run[0][at] for at in by_positions), *key], kind, found[key])


def _levels(data: DataSet, at: int, rows: Sequence[Record], session: Session) -> dict[Value, Value]:
    """For each value of a CLASS variable, the least value that looks the same."""
    look = appearance(data.variables[at], session)
    looks = {row[at]: look(row[at]) for row in polled(rows, session.poll)}
    least: dict[Value, Value] = {}
    for value, seen in polled(looks.items(), session.poll):
        least[seen] = min(least.get(seen, value), value, key=sort_key)
    return {value: least[seen] for value, seen in polled(looks.items(), session.poll)}
