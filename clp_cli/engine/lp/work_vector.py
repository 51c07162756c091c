"""The vector that solves work on: dense values, and a list of where the nonzeros are."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Floats, Ints, floats, ints

#: Smaller values are noise, and count as zero.
TINY: Final = 1e-13
#: Stands for a value that cancelled, so that its index is not listed twice.
CANCELLED: Final = 1e-100
#: Above this share of nonzeros, plain loops are quicker than keeping the list.
_DENSE: Final = 0.2


@final
class WorkVector:
    values: Floats
    indices: Ints
    count: int
    #: Whether the list of nonzeros is kept. It is not during a solve that is expected to be dense.
    is_listed: bool
    #: A running share of nonzeros in its results.
    density: float

    def __init__(self, size: int) -> None:
        self.values = floats(size, 0.0)
        self.indices = ints(size + 1, 0)
        self.count = 0
        self.is_listed = True
        self.density = 0.0

    def clear(self) -> None:
        for place in range(self.count):
            self.values[self.indices[place]] = 0.0
        self.count = 0

    def add(self, index: int, value: float) -> None:
        old = self.values[index]
        if old == 0.0 and self.is_listed:
            self.indices[self.count] = index
            self.count += 1
        new = old + value
        self.values[index] = new if new != 0.0 else CANCELLED

    def copy_from(self, source: WorkVector) -> None:
        self.clear()
        for place in range(source.count):
            index = source.indices[place]
            self.indices[place] = index
            self.values[index] = source.values[index]
        self.count = source.count

    def choose_manner(self) -> None:
        self.is_listed = self.density < _DENSE and self.count < _DENSE * len(self.values)

    def relist(self) -> int:
        """Lists just the nonzeros, and drops noise. Returns the work done."""
        span = self.count if self.is_listed else len(self.values)
        count = 0
        if self.is_listed:
            for place in range(span):
                index = self.indices[place]
                is_kept = abs(self.values[index]) > TINY
                self.indices[count] = index
                self.values[index] *= is_kept
                count += is_kept
        else:
            for index in range(span):
                is_kept = abs(self.values[index]) > TINY
                self.indices[count] = index
                self.values[index] *= is_kept
                count += is_kept
        self.count = count
        return span >> 1

    def tidy(self) -> int:
        """Ends a solve. Returns the work done."""
        work = self.relist()
        self.is_listed = True
        self.density += 0.05 * (self.count / (len(self.values) + 1.0) - self.density)
        return work
