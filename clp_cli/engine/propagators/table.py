"""Variables that must form one of a list of tuples: Compact-Table (Demeulenaere et al., 2016).

The tuples still possible are bits in trailed words. A *slot* is one value of one column, with the
words and masks of the tuples that have it. Only words that it occurs in are listed, so memory is
linear in the table however many values a column has.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Ints, Lists, Stack, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.loader import Loader
from clp_cli.engine.propagators.base import Propagator
from clp_cli.engine.propagators.holes import Holes
from clp_cli.engine.propagators.values import Values

#: Tuples per word, which keeps every mask positive.
_BITS: Final = 62


@final
class Tuples:
    """A table's slots. It never changes, so all engines share it."""

    word_count: int
    #: By column, its first slot; and then the number of slots.
    starts: Stack
    #: By slot. They ascend within a column.
    values: Stack
    #: By slot, pairs of a word and a mask.
    masks: Lists
    #: What it was made from, and another process would make it from again.
    columns: list[list[int]]

    def __init__(self, columns: list[list[int]]) -> None:
        self.columns = columns
        self.word_count = (len(columns[0]) + _BITS - 1) // _BITS
        self.starts = Stack()
        self.values = Stack()
        slots: list[dict[int, int]] = []
        for column in columns:
            self.starts.push(self.values.size)
            slots.append({})
            for value in sorted(set(column)):
                slots[len(slots) - 1][value] = self.values.size
                self.values.push(value)
        self.starts.push(self.values.size)
        self.masks = Lists(self.values.size)
        for place in range(len(columns)):
            self._mark(columns[place], slots[place])

    def _mark(self, column: list[int], slots: dict[int, int]) -> None:
        masks = self.masks
        one: int = 1
        for row in range(len(column)):
            slot: int = slots[column[row]]
            end = masks.end[slot]
            if end > masks.start[slot] and masks.pool[end - 2] == row // _BITS:
                masks.pool[end - 1] |= one << (row % _BITS)
            else:
                masks.add_pair(slot, row // _BITS, one << (row % _BITS))


@final
class Table(Propagator):
    """For distinct variables. Those with no holes keep their bounds on supported values."""

    _values: Values
    _holes: Holes
    _views: Ints
    _tuples: Tuples
    _masks: Lists
    #: The cells of the words, and of how many slots each column has left.
    _first_word: int
    _first_size: int
    #: Each column's slots, with those that are left first.
    _order: Ints
    #: By slot, the place in `_masks` where a possible tuple was last seen.
    _residues: Ints
    #: By word, the tuples that the reason being written has yet to rule out.
    _pending: Ints
    _has_run: bool

    def __init__(self, loader: Loader, views: Ints, tuples: Tuples) -> None:
        Propagator.__init__(self, loader.trail, 1)
        engine: Engine = loader.engine
        self._values = engine.values
        self._holes = Holes(engine)
        self._views = views
        self._tuples = tuples
        self._masks = tuples.masks
        self._order = ints(tuples.values.size, 0)
        self._residues = ints(tuples.values.size, 0)
        self._pending = ints(tuples.word_count, 0)
        self._has_run = False
        self.is_costly = True
        for slot in range(tuples.values.size):
            self._order[slot] = slot
            self._residues[slot] = tuples.masks.start[slot]
        self._first_word = self.trail.cells.size
        for _ in range(tuples.word_count):
            self.trail.new_cell(-1)
        self._first_size = self.trail.cells.size
        engine.add(self)
        for column in range(len(views)):
            self.trail.new_cell(tuples.starts.items[column + 1] - tuples.starts.items[column])
            if engine.values.is_encoded(views[column] >> 1):
                self._remove_unlisted(loader, column)
            self._holes.watch_domain(views[column], self, -1)

    def _remove_unlisted(self, loader: Loader, column: int) -> None:
        view = self._views[column]
        listed = self._tuples.values
        slot = self._tuples.starts.items[column]
        last = self._tuples.starts.items[column + 1] - 1
        for value in range(self.trail.lower[view], self.trail.upper(view) + 1):
            while slot < last and listed.items[slot] < value:
                slot += 1
            if listed.items[slot] != value:
                loader.add_clause([2 * self._values.variable_for(view, value) + 1, 0])

    def propagate(self) -> bool:
        changed_count = 0
        changed = -1
        for column in range(len(self._views)):
            if self._drop_lost_values(column):
                changed_count += 1
                changed = column
        for column in range(len(self._views)):
            # A column's own losses cannot take the support from its other values.
            is_supported = changed_count == 0 or (changed_count == 1 and column == changed)
            can_skip = (
                is_supported and self._has_run and self._values.is_encoded(self._views[column] >> 1)
            )
            if not can_skip and not self._drop_unsupported_values(column):
                return False
        self._has_run = True
        return True

    def _drop_lost_values(self, column: int) -> bool:
        """Clears the tuples of values that the variable has lost. Returns whether it lost any."""
        trail = self.trail
        masks = self._masks
        view = self._views[column]
        start = self._tuples.starts.items[column]
        end = start + trail.cells.items[self._first_size + column]
        old_end = end
        trail.work += 4 + 2 * (end - start)
        for place in range(end - 1, start - 1, -1):
            slot = self._order[place]
            if self._values.may_take(view, self._tuples.values.items[slot]):
                continue
            end -= 1
            self._order[place] = self._order[end]
            self._order[end] = slot
            trail.work += masks.end[slot] - masks.start[slot]
            for pair in range(masks.start[slot], masks.end[slot], 2):
                cell = self._first_word + masks.pool[pair]
                if trail.cells.items[cell] & masks.pool[pair + 1] != 0:
                    trail.set_cell(cell, trail.cells.items[cell] & ~masks.pool[pair + 1])
        if end < old_end:
            trail.set_cell(self._first_size + column, end - start)
        return end < old_end

    def _is_supported(self, slot: int) -> bool:
        masks = self._masks
        cells = self.trail.cells
        pair = self._residues[slot]
        if cells.items[self._first_word + masks.pool[pair]] & masks.pool[pair + 1] != 0:
            return True
        self.trail.work += (masks.end[slot] - masks.start[slot]) >> 1
        for pair in range(masks.start[slot], masks.end[slot], 2):
            if cells.items[self._first_word + masks.pool[pair]] & masks.pool[pair + 1] != 0:
                self._residues[slot] = pair
                return True
        return False

    def _drop_unsupported_values(self, column: int) -> bool:
        trail = self.trail
        view = self._views[column]
        has_holes = self._values.is_encoded(view >> 1)
        start = self._tuples.starts.items[column]
        end = start + trail.cells.items[self._first_size + column]
        old_end = end
        least = INFINITY
        most = -INFINITY
        trail.work += 4 + 2 * (end - start)
        for place in range(end - 1, start - 1, -1):
            slot = self._order[place]
            if self._is_supported(slot):
                least = min(least, self._tuples.values.items[slot])
                most = max(most, self._tuples.values.items[slot])
            else:
                end -= 1
                self._order[place] = self._order[end]
                self._order[end] = slot
        if end == start:
            return trail.push(trail.zero, 1, self.index, column)
        if end < old_end:
            trail.set_cell(self._first_size + column, end - start)
        if not has_holes:
            return trail.push(view, least, self.index, column) and trail.push(
                view ^ 1, -most, self.index, column
            )
        for place in range(end, old_end):
            if not self._holes.remove(
                view, self._tuples.values.items[self._order[place]], self.index, column
            ):
                return False
        return True

    def explain(self, detail: int, view: int, bound: int, position: int) -> None:
        """Rules out each tuple that contradicts the atom, by the cheapest facts first."""
        holes = self._holes
        tuples = self._tuples
        self._mark_contradicting(detail, view, bound)
        self.trail.work += 10 * tuples.values.size + 2 * tuples.word_count * len(self._views)
        for column in range(len(self._views)):
            self._rule_out_lost(column, 0)
        for column in range(len(self._views)):
            other = self._views[column]
            if holes.was_fixed(other, position):
                is_needed = False
                for slot in range(tuples.starts.items[column], tuples.starts.items[column + 1]):
                    if tuples.values.items[slot] != self.trail.lower[other] and self._rule_out(
                        slot
                    ):
                        is_needed = True
                if is_needed:
                    holes.because_fixed(other, position)
        for column in range(len(self._views)):
            self._rule_out_lost(column, position)

    def _mark_contradicting(self, column: int, view: int, bound: int) -> None:
        masks = self._masks
        subject = self._views[column]
        least = -INFINITY
        most = INFINITY
        if view == subject:
            most = bound - 1
        elif view == subject ^ 1:
            least = 1 - bound
        elif view != self.trail.zero:
            least = self._holes.begin_removal_reason(subject, view, bound)
            most = least
        for slot in range(self._tuples.starts.items[column], self._tuples.starts.items[column + 1]):
            if least <= self._tuples.values.items[slot] <= most:
                for pair in range(masks.start[slot], masks.end[slot], 2):
                    self._pending[masks.pool[pair]] |= masks.pool[pair + 1]

    def _rule_out_lost(self, column: int, position: int) -> None:
        view = self._views[column]
        for slot in range(self._tuples.starts.items[column], self._tuples.starts.items[column + 1]):
            value = self._tuples.values.items[slot]
            if self._holes.lacked(view, value, position) and self._rule_out(slot):
                self._holes.because_lacked(view, value, position)

    def _rule_out(self, slot: int) -> bool:
        """Returns whether the slot had any pending tuple."""
        masks = self._masks
        found: int = 0
        for pair in range(masks.start[slot], masks.end[slot], 2):
            found |= self._pending[masks.pool[pair]] & masks.pool[pair + 1]
            self._pending[masks.pool[pair]] &= ~masks.pool[pair + 1]
        return found != 0
