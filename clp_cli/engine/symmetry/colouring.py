"""Colour refinement: variables keep a common colour only while the rows treat them alike.

A colour is a hash. Two that collide merely stay together, and so no result may rest on colours.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.matrix import Matrix

_MASK: Final = (1 << 31) - 1


def blend(colour: int, number: int) -> int:
    """A colour that depends on both."""
    mixed = ((colour & _MASK) * 1103515245 + (number & _MASK) * 48271 + (number >> 31)) & _MASK
    mixed = (mixed ^ mixed >> 15) * 1540483477
    return (mixed ^ mixed >> 29) & _MASK


def refine_once(matrix: Matrix, colours: Ints, sums: Ints) -> None:
    """Blends each colour with those of its rows. `sums` is zero before and after."""
    for row in range(matrix.count):
        total = blend(blend(1, matrix.lows.items[row]), matrix.highs.items[row])
        for term in range(matrix.starts.items[row], matrix.starts.items[row + 1]):
            total += blend(colours[matrix.variables.items[term]], matrix.coefficients.items[term])
        for term in range(matrix.starts.items[row], matrix.starts.items[row + 1]):
            sums[matrix.variables.items[term]] += blend(total, matrix.coefficients.items[term])
    for variable in range(len(colours)):
        colours[variable] = blend(colours[variable], sums[variable])
        sums[variable] = 0


@final
class Cells:
    """The variables of each colour, as linked lists."""

    count: int
    #: By variable, the one of its colour that was added before it, or -1.
    earlier: Ints
    _colours: Ints
    _latest: Ints

    def __init__(self, variable_count: int) -> None:
        self.count = 0
        self.earlier = ints(variable_count, -1)
        self._colours = ints(2 * variable_count + 1, -1)
        self._latest = ints(2 * variable_count + 1, -1)

    def clear(self) -> None:
        self.count = 0
        for slot in range(len(self._colours)):
            self._colours[slot] = -1
            self._latest[slot] = -1

    def add(self, variable: int, colour: int) -> None:
        slot = self._slot(colour)
        self.count += self._colours[slot] < 0
        self.earlier[variable] = self._latest[slot]
        self._colours[slot] = colour
        self._latest[slot] = variable

    def latest(self, colour: int) -> int:
        """The last variable added with that colour, or -1."""
        return self._latest[self._slot(colour)]

    def _slot(self, colour: int) -> int:
        slot = colour % len(self._colours)
        while self._colours[slot] >= 0 and self._colours[slot] != colour:
            slot = slot + 1 if slot + 1 < len(self._colours) else 0
        return slot
