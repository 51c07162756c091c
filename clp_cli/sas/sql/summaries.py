"""The summaries that SQLite lacks, or would round in a way that depends on its version."""

from collections.abc import Callable

from clp_cli.sas.builtins.statistics import statistic, total
from clp_cli.sas.builtins.values import Number
from clp_cli.sas.limits import MAX_ROWS

_NEEDING_TWO = ("CV", "STD", "STDERR", "VAR")


class Gatherer:
    """A statistic of one group, with its rows in their order however SQLite finds them."""

    def __init__(self, name: str, is_distinct: bool, impossible: Callable[[], None]) -> None:
        self._name, self._is_distinct, self._impossible = name, is_distinct, impossible
        #: The numbers of a row in each table of the query, and last its value.
        self._rows: list[tuple[float, ...]] = []
        self._distinct: set[float] = set()
        #: The total and count of the rows that were let go, in a join too large for a data set.
        self._total, self._count = 0.0, 0

    def step(self, *row: float) -> None:
        if row[-1] is None:
            return
        if self._is_distinct:
            self._distinct.add(float(row[-1]))
            return
        self._rows.append(row)
        if len(self._rows) > MAX_ROWS and self._name in ("MEAN", "SUM"):
            self._add_up()

    def finalize(self) -> Number:
        if self._name in ("MEAN", "SUM"):
            self._add_up()
            count = self._count
            divisor = count if self._name == "MEAN" else 1
            result = statistic("SUM", [self._total / divisor]) if count else None
        else:
            numbers = self._numbers()
            count, result = len(numbers), statistic(self._name, numbers)
        if result is None and count >= (2 if self._name in _NEEDING_TWO else 1):
            self._impossible()
        return result

    def _numbers(self) -> list[float]:
        return sorted(self._distinct) or [float(row[-1]) for row in sorted(self._rows)]

    def _add_up(self) -> None:
        numbers = self._numbers()
        self._total, self._count = total([self._total, *numbers]), self._count + len(numbers)
        self._rows.clear()
