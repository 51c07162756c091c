"""Covers the combinations that a small table forbids with a few large boxes.

A box has a set of values for each column. Forbidding it is one clause. The boxes are grown and
chosen greedily, as two-level logic minimisers do (Brayton and others, 1984).
"""

from collections.abc import Sequence
from functools import lru_cache
from math import prod

#: For each column, the ranks of the values in the box.
Box = tuple[frozenset[int], ...]


class _Space:
    """A set of combinations is an integer, with a bit for each."""

    def __init__(self, sizes: Sequence[int]) -> None:
        self.sizes = sizes
        self.strides = [prod(sizes[:column]) for column in range(len(sizes))]
        self.everything = (1 << prod(sizes)) - 1

    def bit(self, ranks: Sequence[int]) -> int:
        return 1 << sum(map(int.__mul__, ranks, self.strides))

    def grow(self, place: int, allowed: int, first: int) -> tuple[int, Box]:
        """Widens one combination, from the column `first` on, while it holds no allowed one."""
        points, box = 1 << place, {}
        for column in (*range(first, len(self.sizes)), *range(first)):
            size, stride = self.sizes[column], self.strides[column]
            layer = points >> (place // stride % size * stride)
            box[column] = frozenset(r for r in range(size) if not layer << (r * stride) & allowed)
            points = sum(layer << (rank * stride) for rank in box[column])
        return points, tuple(box[column] for column in range(len(box)))


@lru_cache(maxsize=256)
def forbidden_boxes(
    sizes: tuple[int, ...], tuples: frozenset[tuple[int, ...]], most: int
) -> list[Box] | None:
    """None if it seems to take more than `most`. The tuples hold ranks, counted from 0."""
    space = _Space(sizes)
    allowed = sum(map(space.bit, tuples))
    left = space.everything ^ allowed
    boxes: list[Box] = []
    forbidden = left.bit_count()
    while left:
        # Later boxes cover less, so a cover that falls behind will not catch up.
        if len(boxes) >= min(most, 5 + most - most * left.bit_count() // forbidden):
            return None
        place = (left & -left).bit_length() - 1
        grown = dict(space.grow(place, allowed, first) for first in range(len(sizes)))
        points = max(grown, key=lambda points: (points & left).bit_count())
        boxes.append(grown[points])
        left &= ~points
    return boxes
