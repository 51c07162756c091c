"""Clauses over atoms, given and learned, with two watched atoms each (Moskewicz et al., 2001)."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Lists, Stack, floats, ints, sort_by_key
from clp_cli.engine.propagators.base import Propagator
from clp_cli.engine.trail import Trail

# A clause is a header and then its atoms, as pairs, with the watched ones first.
_END: Final = 0
#: How many decision levels it spanned when learned (Audemard and Simon, 2009); 0 if given.
_GLUE: Final = 1
#: When it last took part in a conflict.
_USED: Final = 2
#: Where the last search for a new watch stopped (Gent, 2013).
_CURSOR: Final = 3
_HEADER: Final = 4

# A watch is: the bound that falsifies the atom, the clause, and another atom of the clause which,
# if true, saves the visit. A clause of two atoms is never visited, and is given as -1 - clause.
_WATCH: Final = 4

_DOOMED: Final = -1


@final
class Clauses(Propagator):
    learned_count: int
    #: The integers that the learned clauses take.
    learned_size: int
    #: By the view whose rise falsifies the watched atom.
    watches: Lists
    _arena: Stack
    _clock: int

    def __init__(self, trail: Trail) -> None:
        Propagator.__init__(self, trail, 0)
        self.learned_count = 0
        self.learned_size = 0
        self.watches = Lists(len(trail.lower))
        self._arena = Stack()
        self._clock = 0

    def add(self, atoms: Stack, glue: int) -> int:
        """Stores two or more atoms on distinct views, watches the first two, returns the clause."""
        clause = self._arena.size
        self._clock += 1
        self._arena.push_pair(_HEADER + atoms.size, glue)
        self._arena.push_pair(self._clock, _HEADER + 4)
        for index in range(0, atoms.size, 2):
            self._arena.push_pair(atoms.items[index], atoms.items[index + 1])
        self._watch(clause, 0)
        self._watch(clause, 2)
        if glue > 0:
            self.learned_count += 1
            self.learned_size += _HEADER + atoms.size
        return clause

    def _watch(self, clause: int, slot: int) -> None:
        atom = clause + _HEADER + slot
        other = clause + _HEADER + 2 - slot
        place = self.watches.extend(self._arena.items[atom] ^ 1, _WATCH)
        self.watches.pool[place] = 1 - self._arena.items[atom + 1]
        is_binary = self._arena.items[clause + _END] == _HEADER + 4
        self.watches.pool[place + 1] = -1 - clause if is_binary else clause
        self.watches.pool[place + 2] = self._arena.items[other]
        self.watches.pool[place + 3] = self._arena.items[other + 1]

    def react(self, entry: int) -> bool:
        trail = self.trail
        watches = self.watches
        arena = self._arena
        view = trail.views[entry]
        old = trail.old_bounds[entry]
        bound = trail.bounds[entry]
        place = watches.start[view]
        end = watches.end[view]
        trail.work += (end - place) >> 2
        holds = True
        while place < end:
            trigger = watches.pool[place]
            is_hit = (old < trigger) & (trigger <= bound)
            if not is_hit or trail.lower[watches.pool[place + 2]] >= watches.pool[place + 3]:
                place += _WATCH
                continue
            clause = watches.pool[place + 1]
            if clause < 0:
                place += _WATCH
                if trail.push(
                    watches.pool[place - 2], watches.pool[place - 1], self.index, -1 - clause
                ):
                    continue
                holds = False
                break
            first = clause + _HEADER
            if arena.items[first] == view ^ 1:
                self._swap(first, first + 2)
            other_view = arena.items[first]
            other_bound = arena.items[first + 1]
            trail.work += 8
            if trail.lower[other_view] < other_bound and self._find_watch(clause):
                self._watch(clause, 2)
                end -= _WATCH
                for offset in range(_WATCH):
                    watches.pool[place + offset] = watches.pool[end + offset]
                continue
            watches.pool[place + 2] = other_view
            watches.pool[place + 3] = other_bound
            place += _WATCH
            if not trail.push(other_view, other_bound, self.index, clause):
                holds = False
                break
        watches.end[view] = end
        return holds

    def _find_watch(self, clause: int) -> bool:
        """Moves an unwatched atom that is not false into the second place, if there is one."""
        trail = self.trail
        arena = self._arena
        end = clause + arena.items[clause + _END]
        cursor = clause + arena.items[clause + _CURSOR]
        atom = cursor
        while atom < end and trail.lower[arena.items[atom] ^ 1] + arena.items[atom + 1] > 0:
            atom += 2
        trail.work += (atom - cursor) >> 1
        if atom == end:
            atom = clause + _HEADER + 4
            while atom < cursor and trail.lower[arena.items[atom] ^ 1] + arena.items[atom + 1] > 0:
                atom += 2
            trail.work += (atom - clause) >> 1
            if atom == cursor:
                return False
        arena.items[clause + _CURSOR] = atom - clause
        self._swap(clause + _HEADER + 2, atom)
        return True

    def _swap(self, first: int, second: int) -> None:
        arena = self._arena
        for offset in range(2):
            item = arena.items[first + offset]
            arena.items[first + offset] = arena.items[second + offset]
            arena.items[second + offset] = item

    def explain(self, detail: int, view: int, bound: int, position: int) -> None:
        arena = self._arena
        arena.items[detail + _USED] = self._clock
        for atom in range(detail + _HEADER, detail + arena.items[detail + _END], 2):
            if arena.items[atom] != view:
                self.trail.because(arena.items[atom] ^ 1, 1 - arena.items[atom + 1])

    def reduce(self) -> None:
        """Drops the less useful half of the learned clauses."""
        arena = self._arena
        clauses = ints(self.learned_count, 0)
        order = ints(self.learned_count, 0)
        badness = floats(self.learned_count, 0.0)
        count = 0
        clause = 0
        while clause < arena.size:
            glue = arena.items[clause + _GLUE]
            if glue > 0:
                idle = self._clock - arena.items[clause + _USED]
                clauses[count] = clause
                order[count] = count
                badness[count] = (idle + 100.0) * (0.05 if glue <= 2 else min(glue, 30))
                count += 1
            clause += arena.items[clause + _END]
        sort_by_key(order, count, badness)
        for rank in range(count // 2, count):
            arena.items[clauses[order[rank]] + _GLUE] = _DOOMED
        self._compact()

    def _compact(self) -> None:
        trail = self.trail
        arena = self._arena
        # A clause that is the reason of an entry stays. Its cursor leads back to that entry.
        for entry in range(trail.size):
            if trail.sources[entry] == self.index:
                arena.items[trail.details[entry] + _CURSOR] = -1 - entry
        self.watches.clear()
        self.learned_count = 0
        self.learned_size = 0
        kept = 0
        clause = 0
        while clause < arena.size:
            size = arena.items[clause + _END]
            cursor = arena.items[clause + _CURSOR]
            glue = arena.items[clause + _GLUE]
            if cursor < 0:
                trail.details[-1 - cursor] = kept
            if cursor < 0 or (glue != _DOOMED and not self._is_settled(clause)):
                for offset in range(size):
                    arena.items[kept + offset] = arena.items[clause + offset]
                arena.items[kept + _CURSOR] = _HEADER + 4
                arena.items[kept + _GLUE] = size if glue == _DOOMED else glue
                self.learned_count += glue != 0
                self.learned_size += size if glue != 0 else 0
                self._watch(kept, 0)
                self._watch(kept, 2)
                kept += size
            clause += size
        trail.work += arena.size + len(trail.lower)
        arena.size = kept

    def _is_settled(self, clause: int) -> bool:
        arena = self._arena
        for atom in range(clause + _HEADER, clause + arena.items[clause + _END], 2):
            if self.trail.root[arena.items[atom]] >= arena.items[atom + 1]:
                return True
        return False
