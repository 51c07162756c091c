"""Elementary matrices, each the identity but for one row or one column."""

from __future__ import annotations

from typing import final

from clp_cli.engine.arrays import Stack
from clp_cli.engine.lp.sparse import Vectors
from clp_cli.engine.lp.work_vector import TINY, WorkVector


@final
class Etas:
    """Each has a pivot row and a vector. One direction gathers into the pivot; one scatters."""

    vectors: Vectors
    _pivots: Stack

    def __init__(self) -> None:
        self.vectors = Vectors()
        self._pivots = Stack()

    def clear(self) -> None:
        self.vectors.truncate(0)
        self._pivots.size = 0

    def end(self, pivot: int) -> None:
        """Ends the one whose entries were added to `vectors`. One with none is left out."""
        if self.vectors.size > self.vectors.starts[self.vectors.count]:
            self.vectors.end_vector()
            self._pivots.push(pivot)

    def gather(self, vector: WorkVector, is_backward: bool) -> int:
        """Returns the work done."""
        vectors = self.vectors
        for step in range(vectors.count):
            eta = vectors.count - 1 - step if is_backward else step
            # Two sums run side by side, so that neither waits for the other's additions.
            even = 0.0
            odd = 0.0
            place = vectors.starts[eta]
            end = vectors.starts[eta + 1]
            while place + 1 < end:
                even += vectors.values[place] * vector.values[vectors.indices[place]]
                odd += vectors.values[place + 1] * vector.values[vectors.indices[place + 1]]
                place += 2
            if place < end:
                even += vectors.values[place] * vector.values[vectors.indices[place]]
            if abs(even + odd) > TINY:
                vector.add(self._pivots.items[eta], -(even + odd))
        return vectors.count + (vectors.size >> 2)

    def scatter(self, vector: WorkVector, is_backward: bool) -> int:
        vectors = self.vectors
        work = vectors.count
        for step in range(vectors.count):
            eta = vectors.count - 1 - step if is_backward else step
            value = vector.values[self._pivots.items[eta]]
            if abs(value) <= TINY:
                continue
            work += vectors.starts[eta + 1] - vectors.starts[eta]
            if vector.is_listed:
                for place in range(vectors.starts[eta], vectors.starts[eta + 1]):
                    vector.add(vectors.indices[place], -value * vectors.values[place])
            else:
                for place in range(vectors.starts[eta], vectors.starts[eta + 1]):
                    vector.values[vectors.indices[place]] -= value * vectors.values[place]
        return work >> 1
