"""Flat 64-bit arrays, which hold all of the engine's hot state."""

from __future__ import annotations

from array import array
from typing import TypeAlias, final

Ints: TypeAlias = "array[int]"
Floats: TypeAlias = "array[float]"


def ints(size: int, value: int) -> Ints:
    return array("q", [value]) * size


def floats(size: int, value: float) -> Floats:
    return array("d", [value]) * size


def grown(old: Ints, size: int) -> Ints:
    """A copy with room for at least `size` items, and for more, so that growing is amortised."""
    larger = ints(max(size, 2 * len(old)), 0)
    larger[: len(old)] = old
    return larger


def grown_floats(old: Floats, size: int) -> Floats:
    larger = floats(max(size, 2 * len(old)), 0.0)
    larger[: len(old)] = old
    return larger


def catch_up(copy: Ints, source: Ints) -> dict[int, int]:
    """Makes the copy equal to its source, and returns the items that changed, by index."""
    changes: dict[int, int] = {}
    for index in range(len(source)):
        if copy[index] != source[index]:
            copy[index] = source[index]
            changes[index] = source[index]
    return changes


def sort_by_key(order: Ints, count: int, keys: Floats) -> None:
    """Sorts `order[:count]` so that `keys[order[i]]` ascends (Shell's method)."""
    gap = 1
    while gap < count // 3:
        gap = 3 * gap + 1
    while gap > 0:
        for index in range(gap, count):
            item = order[index]
            place = index
            while place >= gap and keys[order[place - gap]] > keys[item]:
                order[place] = order[place - gap]
                place -= gap
            order[place] = item
        gap //= 3


@final
class Stack:
    """A growing list of integers: `items[:size]`."""

    items: Ints
    size: int

    def __init__(self) -> None:
        self.items = ints(16, 0)
        self.size = 0

    def push(self, item: int) -> None:
        if self.size == len(self.items):
            self.items = grown(self.items, 0)
        self.items[self.size] = item
        self.size += 1

    def push_pair(self, first: int, second: int) -> None:
        if self.size + 2 > len(self.items):
            self.items = grown(self.items, 0)
        self.items[self.size] = first
        self.items[self.size + 1] = second
        self.size += 2

    def extend(self, items: Ints) -> None:
        self.reserve(len(items))
        for index in range(len(items)):
            self.items[self.size + index] = items[index]
        self.size += len(items)

    def reserve(self, extra: int) -> None:
        if self.size + extra > len(self.items):
            self.items = grown(self.items, self.size + extra)

    def pop(self) -> int:
        self.size -= 1
        return self.items[self.size]

    def to_list(self) -> list[int]:
        return [self.items[index] for index in range(self.size)]


@final
class Lists:
    """Many growing lists in one pool. List `key` is `pool[start[key] : end[key]]`.

    Adding to a list may move that list, and replace `pool`, but moves no other list.
    """

    pool: Ints
    start: Ints
    end: Ints
    _limit: Ints
    _used: int

    def __init__(self, count: int) -> None:
        self.pool = ints(64, 0)
        self.start = ints(count, 0)
        self.end = ints(count, 0)
        self._limit = ints(count, 0)
        self._used = 0

    def extend(self, key: int, count: int) -> int:
        """Makes the list `count` longer, and returns where in the pool the new items go."""
        if self.end[key] + count > self._limit[key]:
            self._move(key, 2 * (self.end[key] - self.start[key] + count))
        self.end[key] += count
        return self.end[key] - count

    def add(self, key: int, item: int) -> None:
        place = self.extend(key, 1)
        self.pool[place] = item

    def add_pair(self, key: int, first: int, second: int) -> None:
        place = self.extend(key, 2)
        self.pool[place] = first
        self.pool[place + 1] = second

    def reserve(self, sizes: Ints) -> None:
        """Gives empty lists their room in one piece, which spares the copies that growth leaves."""
        total = 0
        for key in range(len(sizes)):
            total += sizes[key]
        self.pool = grown(self.pool, self._used + total)
        for key in range(len(sizes)):
            self._move(key, max(sizes[key], self.end[key] - self.start[key]))

    def clear(self) -> None:
        for key in range(len(self.start)):
            self.start[key] = 0
            self.end[key] = 0
            self._limit[key] = 0
        self._used = 0

    def _move(self, key: int, capacity: int) -> None:
        if self._used + capacity > len(self.pool):
            self.pool = grown(self.pool, self._used + capacity)
        size = self.end[key] - self.start[key]
        for index in range(size):
            self.pool[self._used + index] = self.pool[self.start[key] + index]
        self.start[key] = self._used
        self.end[key] = self._used + size
        self._used += capacity
        self._limit[key] = self._used
