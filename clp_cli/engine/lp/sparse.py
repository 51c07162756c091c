"""Sparse floating-point vectors, stored end to end."""

from __future__ import annotations

from typing import final

from clp_cli.engine.arrays import Floats, Ints, floats, grown, grown_floats, ints


@final
class Vectors:
    """Vector k is `indices` and `values` from `starts[k]` to `starts[k + 1]`."""

    count: int
    size: int
    starts: Ints
    indices: Ints
    values: Floats

    def __init__(self) -> None:
        self.count = 0
        self.size = 0
        self.starts = ints(16, 0)
        self.indices = ints(64, 0)
        self.values = floats(64, 0.0)

    def reserve(self, extra: int) -> None:
        if self.size + extra > len(self.indices):
            self.indices = grown(self.indices, self.size + extra)
            self.values = grown_floats(self.values, self.size + extra)

    def add(self, index: int, value: float) -> None:
        if self.size == len(self.indices):
            self.reserve(1)
        self.indices[self.size] = index
        self.values[self.size] = value
        self.size += 1

    def end_vector(self) -> None:
        self.count += 1
        if self.count == len(self.starts):
            self.starts = grown(self.starts, 0)
        self.starts[self.count] = self.size

    def truncate(self, count: int) -> None:
        self.count = count
        self.size = self.starts[count]

    def transpose(self, source: Vectors, count: int) -> None:
        """Becomes the transpose of `source`, whose indices are below `count`."""
        self.truncate(0)
        self.reserve(source.size)
        if count + 2 > len(self.starts):
            self.starts = grown(self.starts, count + 2)
        for index in range(count + 2):
            self.starts[index] = 0
        for place in range(source.size):
            self.starts[source.indices[place] + 2] += 1
        for index in range(count):
            self.starts[index + 2] += self.starts[index + 1]
        for vector in range(source.count):
            for place in range(source.starts[vector], source.starts[vector + 1]):
                target = self.starts[source.indices[place] + 1]
                self.starts[source.indices[place] + 1] = target + 1
                self.indices[target] = vector
                self.values[target] = source.values[place]
        self.count = count
        self.size = source.size
