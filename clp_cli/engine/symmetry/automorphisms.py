"""Looks for a symmetry that takes one variable to another, without backtracking.

Two colourings are refined in step, and whatever they colour alike is left in place (Darga, Sakallah
and Markov, 2008). It may miss a symmetry. Any that it reports has been checked row by row.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Ints, Lists, ints
from clp_cli.engine.matrix import Matrix
from clp_cli.engine.symmetry.colouring import Cells, blend, refine_once

# How a step ends.
GOING_ON: Final = 0
FOUND: Final = 1
FAILED: Final = 2


@final
class Automorphisms:
    work: int
    #: By variable, a colour that every variable in its orbit shares, once `settle` has finished.
    colours: Ints
    #: By variable, where the symmetry last found takes it.
    images: Ints
    _matrix: Matrix
    #: By view, its lower bound.
    _bounds: Ints
    _costs: Ints
    _uses: Lists
    _left: Ints
    _right: Ints
    _cells: Cells
    _cell_count: int
    #: By variable, zero between uses.
    _scratch: Ints

    def __init__(self, matrix: Matrix, bounds: Ints, costs: Ints) -> None:
        count = len(costs)
        self.work = 4 * matrix.variables.size
        self.colours = ints(count, 0)
        self.images = ints(count, 0)
        self._matrix = matrix
        self._bounds = bounds
        self._costs = costs
        self._uses = Lists(count)
        self._left = ints(count, 0)
        self._right = ints(count, 0)
        self._cells = Cells(count)
        self._cell_count = 0
        self._scratch = ints(count, 0)
        self._load()

    def _load(self) -> None:
        matrix = self._matrix
        for variable in range(len(self.colours)):
            colour = blend(blend(1, self._costs[variable]), self._bounds[2 * variable])
            self.colours[variable] = blend(colour, self._bounds[2 * variable + 1])
        for row in range(matrix.count):
            for term in range(matrix.starts.items[row], matrix.starts.items[row + 1]):
                self._uses.add(matrix.variables.items[term], row)

    def settle(self) -> bool:
        """Refines `colours` once, and returns whether nothing changed."""
        return not self._splits(self.colours)

    def aim(self, source: int, target: int) -> None:
        self._left[:] = self.colours
        self._right[:] = self.colours
        self._single_out(source, target)

    def step(self) -> int:
        refine_once(self._matrix, self._right, self._scratch)
        self.work += 2 * self._matrix.variables.size
        if self._splits(self._left):
            return GOING_ON
        cells = self._cells
        cells.clear()
        for variable in range(len(self.images) - 1, -1, -1):
            if self._left[variable] != self._right[variable]:
                cells.add(variable, self._right[variable])
        for variable in range(len(self.images)):
            image = variable
            if self._left[variable] != self._right[variable]:
                image = cells.latest(self._left[variable])
                if image < 0:
                    return FAILED
                if cells.earlier[image] >= 0:
                    self._single_out(variable, image)
                    return GOING_ON
            self.images[variable] = image
        return FOUND if self._keeps_variables() and self._keeps_rows() else FAILED

    def _single_out(self, source: int, target: int) -> None:
        colour = blend(self._left[source], source + 1)
        self._left[source] = colour
        self._right[target] = colour
        self._cell_count = 0

    def _splits(self, colours: Ints) -> bool:
        refine_once(self._matrix, colours, self._scratch)
        self.work += 2 * self._matrix.variables.size + 10 * len(colours)
        self._cells.clear()
        for variable in range(len(colours)):
            self._cells.add(variable, colours[variable])
        before = self._cell_count
        self._cell_count = self._cells.count
        return self._cell_count > before

    def _keeps_variables(self) -> bool:
        """Whether `images` is a permutation that keeps bounds and costs."""
        is_taken = ints(len(self.images), 0)
        for variable in range(len(self.images)):
            image = self.images[variable]
            if is_taken[image] or self._costs[image] != self._costs[variable]:
                return False
            is_taken[image] = 1
            for side in range(2):
                if self._bounds[2 * image + side] != self._bounds[2 * variable + side]:
                    return False
        return True

    def _keeps_rows(self) -> bool:
        matrix = self._matrix
        self.work += 3 * matrix.variables.size
        for row in range(matrix.count):
            is_moved = False
            for term in range(matrix.starts.items[row], matrix.starts.items[row + 1]):
                variable = matrix.variables.items[term]
                self._scratch[self.images[variable]] = matrix.coefficients.items[term]
                is_moved = is_moved or self.images[variable] != variable
            is_kept = not is_moved or self._has_image(row)
            for term in range(matrix.starts.items[row], matrix.starts.items[row + 1]):
                self._scratch[self.images[matrix.variables.items[term]]] = 0
            if not is_kept:
                return False
        return True

    def _has_image(self, row: int) -> bool:
        """Whether some row has the same sides, and the terms that are in the scratch."""
        matrix = self._matrix
        uses = self._uses
        rarest = self.images[matrix.variables.items[matrix.starts.items[row]]]
        for term in range(matrix.starts.items[row], matrix.starts.items[row + 1]):
            image = self.images[matrix.variables.items[term]]
            if uses.end[image] - uses.start[image] < uses.end[rarest] - uses.start[rarest]:
                rarest = image
        for place in range(uses.start[rarest], uses.end[rarest]):
            other = uses.pool[place]
            self.work += 3
            if (
                matrix.length(other) == matrix.length(row)
                and matrix.lows.items[other] == matrix.lows.items[row]
                and matrix.highs.items[other] == matrix.highs.items[row]
                and self._is_in_scratch(other)
            ):
                return True
        return False

    def _is_in_scratch(self, row: int) -> bool:
        matrix = self._matrix
        for term in range(matrix.starts.items[row], matrix.starts.items[row + 1]):
            if self._scratch[matrix.variables.items[term]] != matrix.coefficients.items[term]:
                return False
        return True

    def moved(self, order: Ints) -> list[int]:
        """The variables that `images` moves, in that order."""
        return [
            order[rank] for rank in range(len(order)) if self.images[order[rank]] != order[rank]
        ]
