"""Decides which columns of a very wide LP lie *dormant* (sifting: Bixby and others, 1992).

A column with a large reduced cost is unlikely to enter the basis. It is therefore not priced until
a solve is about to end, when it is woken if it has come to sit at the wrong bound.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import floor_of
from clp_cli.engine.arrays import Floats, floats, ints, sort_by_key

_ANY_COST: Final = 1e300
#: Only a column with a range this short lies dormant, because waking may flip it.
_NARROW: Final = 4.0
_SAMPLES: Final = 256


@final
class Sifting:
    _column_count: int
    _row_count: int
    #: About how many columns are kept awake, and the reduced cost above which the others are not.
    _awake_count: float
    _dormant_cost: float

    def __init__(self, column_count: int, row_count: int) -> None:
        self._column_count = column_count
        self._row_count = row_count
        self._awake_count = 1000.0 + 3.0 * row_count
        self._dormant_cost = _ANY_COST

    def pays(self) -> bool:
        return self._column_count > 3.0 * self._awake_count

    def has_dormant(self) -> bool:
        return self._dormant_cost < _ANY_COST

    def keeps_awake(self, reduced_cost: float, width: float) -> bool:
        return reduced_cost <= self._dormant_cost or width > _NARROW

    def wake_all(self) -> None:
        self._dormant_cost = _ANY_COST

    def adapt(self, misplaced: int) -> None:
        """Keeps more columns awake if many dormant ones were found at the wrong bound."""
        if misplaced > 10 + self._row_count // 20:
            self._awake_count = min(1.3 * self._awake_count, self._column_count / 3.1)
        elif misplaced == 0:
            self._awake_count = max(0.95 * self._awake_count, 1000.0 + 2.0 * self._row_count)

    def keep_cheapest(self, reduced_costs: Floats, moves: Floats) -> None:
        """Sets the threshold from a sample of the columns. Those with no move do not count."""
        sample = floats(_SAMPLES, 0.0)
        order = ints(_SAMPLES, 0)
        for rank in range(_SAMPLES):
            column = rank * self._column_count // _SAMPLES
            order[rank] = rank
            sample[rank] = reduced_costs[column] if moves[column] != 0.0 else _ANY_COST
        sort_by_key(order, _SAMPLES, sample)
        cheapest = min(floor_of(_SAMPLES * self._awake_count / self._column_count), _SAMPLES - 1)
        self._dormant_cost = max(sample[order[cheapest]], 1e-5)
