"""A table of the 0/1 variables that put one task before another, and what is done with it."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import truth
from clp_cli.engine.arrays import Ints
from clp_cli.engine.loader import Loader

# A task is its start variable and offset, its end variable and offset, and its presence variable.
# A variable of -1 is none.
_START: Final = 0
_END: Final = 2
_PRESENCE: Final = 4
# A pair is two tasks' places, the view that says that both are present in that order, and the view
# of the other order. Where both tasks are certain, these are the two views of one variable.
_PAIR: Final = 4


def post_arcs(loader: Loader, arcs: Ints) -> None:
    """Each is a tail, a head, a gap and the 0/1 view that switches it on. A view of -1 is zero."""
    for arc in range(0, len(arcs), 4):
        tail = arcs[arc] if arcs[arc] >= 0 else loader.trail.zero
        head = arcs[arc + 1] if arcs[arc + 1] >= 0 else loader.trail.zero
        loader.add_arc(tail, head, arcs[arc + 2], arcs[arc + 3], truth(arcs[arc + 3]))


@final
class OrderTable:
    tasks: Ints
    pairs: Ints

    def __init__(self, tasks: Ints, pairs: Ints) -> None:
        self.tasks = tasks
        self.pairs = pairs

    def post(self, loader: Loader) -> None:
        pairs = self.pairs
        for pair in range(0, len(pairs), _PAIR):
            one = pairs[pair]
            other = pairs[pair + 1]
            self._post_order(loader, one, other, pairs[pair + 2])
            self._post_order(loader, other, one, pairs[pair + 3])
            if pairs[pair + 2] != pairs[pair + 3] ^ 1:
                loader.atoms.size = 0
                for side in range(2):
                    loader.atoms.push_pair(pairs[pair + 2 + side], 1)
                for side in range(2):
                    presence = self.tasks[pairs[pair + side] + _PRESENCE]
                    if presence >= 0:
                        loader.atoms.push_pair(2 * presence + 1, 0)
                loader.add_atoms()

    def _post_order(self, loader: Loader, earlier: int, later: int, view: int) -> None:
        """An arc that the bounds already decide is left out, as most in a neighbourhood are."""
        tasks = self.tasks
        trail = loader.trail
        for side in range(2):
            presence = tasks[(later if side else earlier) + _PRESENCE]
            if presence >= 0:
                loader.add_ternary(view ^ 1, 2 * presence, trail.zero)
        tail = 2 * tasks[earlier + _END] if tasks[earlier + _END] >= 0 else trail.zero
        head = 2 * tasks[later + _START] if tasks[later + _START] >= 0 else trail.zero
        gap = tasks[earlier + _END + 1] - tasks[later + _START + 1]
        if trail.lower[tail] + gap > trail.upper(head):
            loader.add_ternary(view ^ 1, trail.zero, trail.zero)
        elif trail.upper(tail) + gap > trail.lower[head]:
            loader.add_arc(tail, head, gap, view, truth(view))

    def settle(self, values: Ints) -> None:
        """Gives each of its variables the value that the tasks' times and presences imply."""
        pairs = self.pairs
        for pair in range(0, len(pairs), _PAIR):
            for side in range(2):
                view = pairs[pair + 2 + side]
                if view & 1 == 0:
                    earlier = pairs[pair + side]
                    values[view >> 1] = self._precedes(earlier, pairs[pair + 1 - side], values)

    def _precedes(self, earlier: int, later: int, values: Ints) -> bool:
        for side in range(2):
            presence = self.tasks[(later if side else earlier) + _PRESENCE]
            if presence >= 0 and values[presence] == 0:
                return False
        return self._time(earlier + _END, values) <= self._time(later + _START, values)

    def _time(self, field: int, values: Ints) -> int:
        variable = self.tasks[field]
        return self.tasks[field + 1] + (values[variable] if variable >= 0 else 0)

    def keep(self, values: Ints, is_free: Ints, bounds: Ints) -> None:
        """Fixes in `bounds`, by view, the order of each two tasks whose starts are not free."""
        pairs = self.pairs
        for pair in range(0, len(pairs), _PAIR):
            one = self.tasks[pairs[pair] + _START]
            other = self.tasks[pairs[pair + 1] + _START]
            if not ((one >= 0 and is_free[one]) or (other >= 0 and is_free[other])):
                for side in range(2):
                    variable = pairs[pair + 2 + side] >> 1
                    bounds[2 * variable] = max(bounds[2 * variable], values[variable])
                    bounds[2 * variable + 1] = max(bounds[2 * variable + 1], -values[variable])
