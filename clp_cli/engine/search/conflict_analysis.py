"""Turns a conflict into a clause, cutting at the first unique implication point.

Each atom of a reason is traced to the earliest entry that made it true, and that entry is asked
to explain no more than the bound needed from it (Feydy and Stuckey, 2009).
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Ints, Stack, grown, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.trail import DECISION, Trail

# An entry's state during one analysis.
_UNSEEN: Final = 0
_NEEDED: Final = 1
_RESOLVED: Final = 2
_IMPLIED: Final = 3
_NOT_IMPLIED: Final = 4

_MINIMISE_DEPTH: Final = 12


@final
class ConflictAnalysis:
    #: The learned atoms, as pairs. The first is the one to assert; the second became false last.
    clause: Stack
    #: The level that the conflict really belongs to. At 0 the clause is empty.
    conflict_level: int
    jump_level: int
    glue: int
    #: The atoms that took part, as pairs.
    involved: Stack
    _engine: Engine
    _trail: Trail
    _states: Ints
    _needs: Ints
    _touched: Stack
    _kept: Stack
    #: By level, how many needed entries it has.
    _counts: Ints
    #: By view, the latest needed entry, or -1.
    _holders: Ints

    def __init__(self, engine: Engine) -> None:
        self.clause = Stack()
        self.conflict_level = 0
        self.jump_level = 0
        self.glue = 0
        self.involved = Stack()
        self._engine = engine
        self._trail = engine.trail
        self._states = ints(16, _UNSEEN)
        self._needs = ints(16, 0)
        self._touched = Stack()
        self._kept = Stack()
        self._counts = ints(16, 0)
        self._holders = ints(len(engine.trail.lower), -1)

    def analyse(self) -> None:
        self._begin()
        pivot = self._resolve()
        if pivot >= 0:
            self.conflict_level = self._trail.levels[pivot]
            self._write_clause(pivot)
        self._end()

    def guilty_levels(self) -> list[int]:
        """The levels whose decisions are enough to cause the conflict, the latest first."""
        trail = self._trail
        levels = [trail.level] if trail.failed_source == DECISION else []
        self._begin()
        for entry in range(trail.size - 1, -1, -1):
            if self._states[entry] != _NEEDED:
                continue
            if trail.sources[entry] == DECISION:
                levels.append(trail.levels[entry])
            else:
                self._engine.explain(entry, self._needs[entry])
                self._absorb_reason()
        self._end()
        return levels

    def _begin(self) -> None:
        trail = self._trail
        if trail.size > len(self._states):
            self._states = grown(self._states, trail.size)
            self._needs = grown(self._needs, trail.size)
        if trail.level >= len(self._counts):
            self._counts = grown(self._counts, trail.level + 1)
        self.clause.size = 0
        self.involved.size = 0
        self.conflict_level = 0
        self.jump_level = 0
        self._engine.explain_conflict()
        self._absorb_reason()

    def _end(self) -> None:
        trail = self._trail
        for index in range(self._touched.size):
            entry = self._touched.items[index]
            self._states[entry] = _UNSEEN
            self._counts[trail.levels[entry]] = 0
            self._holders[trail.views[entry]] = -1
        self._touched.size = 0

    def _absorb_reason(self) -> None:
        trail = self._trail
        reason = trail.reason
        trail.work += 10 + 3 * reason.size
        for index in range(0, reason.size, 2):
            bound = reason.items[index + 1]
            entry = trail.entry_of(reason.items[index], bound)
            if self._states[entry] == _NEEDED:
                self._needs[entry] = max(self._needs[entry], bound)
                continue
            self._states[entry] = _NEEDED
            self._needs[entry] = bound
            self._counts[trail.levels[entry]] += 1
            self._touched.push(entry)
            self.involved.push_pair(reason.items[index], bound)
        reason.size = 0

    def _resolve(self) -> int:
        """Replaces the latest needed entry by its reason until it is alone on its level."""
        trail = self._trail
        for entry in range(trail.size - 1, -1, -1):
            if self._states[entry] != _NEEDED:
                continue
            level = trail.levels[entry]
            if self._counts[level] == 1:
                return entry
            self._states[entry] = _RESOLVED
            self._counts[level] -= 1
            self._engine.explain(entry, self._needs[entry])
            self._absorb_reason()
        return -1

    def _write_clause(self, pivot: int) -> None:
        trail = self._trail
        kept = self._kept
        kept.size = 0
        for index in range(self._touched.size):
            entry = self._touched.items[index]
            if self._states[entry] == _NEEDED:
                view = trail.views[entry]
                self._holders[view] = max(self._holders[view], entry)
                kept.push(entry)
        clause = self.clause
        clause.push_pair(trail.views[pivot] ^ 1, 1 - self._needs[pivot])
        self.glue = 1
        for index in range(kept.size):
            entry = kept.items[index]
            if entry == pivot or self._holders[trail.views[entry]] != entry:
                continue
            if self._follows(entry, self._needs[entry], 0):
                continue
            level = trail.levels[entry]
            if self._counts[level] > 0:
                self._counts[level] = -1
                self.glue += 1
            clause.push_pair(trail.views[entry] ^ 1, 1 - self._needs[entry])
            if level > self.jump_level:
                self.jump_level = level
                clause.items[clause.size - 2] = clause.items[2]
                clause.items[clause.size - 1] = clause.items[3]
                clause.items[2] = trail.views[entry] ^ 1
                clause.items[3] = 1 - self._needs[entry]

    def _follows(self, entry: int, bound: int, depth: int) -> bool:
        """Whether the clause's atoms from before the entry imply it up to `bound`.

        Only earlier atoms count, so no two atoms can be dropped on account of each other.
        """
        trail = self._trail
        if depth > _MINIMISE_DEPTH or not self._engine.is_cheap_to_explain(entry):
            return False
        reason = trail.reason
        start = reason.size
        self._engine.explain(entry, bound)
        end = reason.size
        trail.work += 10 + 2 * (end - start)
        index = start
        while index < end and self._is_covered(
            reason.items[index], reason.items[index + 1], entry, depth
        ):
            index += 2
        reason.size = start
        return index == end

    def _is_covered(self, view: int, bound: int, subject: int, depth: int) -> bool:
        trail = self._trail
        holder = self._holders[view]
        if 0 <= holder < subject and self._needs[holder] >= bound:
            return True
        entry = trail.entry_of(view, bound)
        state = self._states[entry]
        if state != _UNSEEN:
            return state == _IMPLIED
        if self._counts[trail.levels[entry]] == 0:
            return False
        follows = self._follows(entry, trail.bounds[entry], depth + 1)
        self._states[entry] = _IMPLIED if follows else _NOT_IMPLIED
        self._touched.push(entry)
        return follows
