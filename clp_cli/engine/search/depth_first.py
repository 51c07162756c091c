"""Depth-first search, with learning that can be switched on and off as it goes.

The levels up to `floor` are a committed path: each is an open decision, whose other side is still
to come, or a closed one, whose other side is done. Backjumps and restarts stay above the floor,
so nothing is visited twice and no clause is needed to block a solution (Gebser et al., 2007).
Without learning every conflict moves the floor, which is plain backtracking.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY, floor_of
from clp_cli.engine.arrays import Ints, Stack
from clp_cli.engine.core import Engine
from clp_cli.engine.propagators.base import Propagator
from clp_cli.engine.search.branching import Brancher, is_too_deep
from clp_cli.engine.search.conflict_analysis import ConflictAnalysis
from clp_cli.engine.search.lemmas import Lemmas
from clp_cli.engine.trail import Trail

# How a run ends.
PAUSED: Final = 0
SOLVED: Final = 1
#: Nothing is left under the assumptions.
EXHAUSTED: Final = 2

# A level's flags.
_CLOSED: Final = 1
_AUXILIARY: Final = 2

_WHOLE: Final = 1 << 52
#: The store of learned clauses grows up to this many, or this many integers, and then stays level.
_MOST_CLAUSES: Final = 15000
_MOST_CLAUSE_SIZE: Final = 1000000


def luby(index: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, ... for `index` from 1 (Luby, Sinclair and Zuckerman, 1993)."""
    while True:
        size = 1
        while size < index:
            size = 2 * size + 1
        if size == index:
            return (size + 1) >> 1
        index -= size >> 1


@final
class Search:
    engine: Engine
    brancher: Brancher
    #: Run whenever all else is at a fixed point: the LP, if there is one.
    last_resort: Propagator | None
    learns: bool
    #: Restarts come after this many conflicts times the Luby sequence; 0 means never.
    restart_unit: int
    conflicts: int
    #: A run pauses when `conflicts` reaches this.
    conflict_limit: int
    #: Over the analysed conflicts: how many levels their clauses spanned, out of how many.
    _glue_total: int
    _depth_total: int
    max_depth: int
    floor: int
    lemmas: Lemmas
    #: An atom to decide first, while it is open. Workers that take opposite ones repeat less.
    lead_view: int
    lead_bound: int
    #: Whether a lead that is no longer open is replaced by the brancher's first choice.
    chooses_lead: bool
    _trail: Trail
    _analysis: ConflictAnalysis
    _assumptions: Stack
    _flags: Stack
    #: By level from 0, where its subtree starts and ends on a line from 0 to _WHOLE.
    _spans: Stack
    _restarts: int
    _next_restart: int
    _clause_limit: int
    _is_exhausted: bool

    def __init__(self, engine: Engine, brancher: Brancher) -> None:
        self.engine = engine
        self.brancher = brancher
        self.last_resort = None
        self.learns = True
        self.restart_unit = 0
        self.conflicts = 0
        self.conflict_limit = INFINITY
        self._glue_total = 0
        self._depth_total = 0
        self.max_depth = 0
        self.floor = 0
        self.lemmas = Lemmas(engine)
        self.lead_view = engine.trail.zero
        self.lead_bound = 0
        self.chooses_lead = False
        self._trail = engine.trail
        self._analysis = ConflictAnalysis(engine)
        self._assumptions = Stack()
        self._flags = Stack()
        self._spans = Stack()
        self._spans.push_pair(0, _WHOLE)
        self._restarts = 0
        self._next_restart = 0
        self._clause_limit = 2000
        self._is_exhausted = False

    def start(self, assumptions: Ints) -> None:
        """Returns to the root, to search under atoms given as pairs. What was learned stays."""
        self._backtrack(0)
        self.lemmas.adopt()
        self.floor = 0
        self._is_exhausted = False
        self._assumptions.size = 0
        self._assumptions.extend(assumptions)

    def resume(self, other: Search) -> None:
        """From the root, takes over the committed path of a search on another engine."""
        self.max_depth = other.max_depth
        self._assumptions.extend(other._assumptions.items[: other._assumptions.size])
        for level in range(other.floor):
            view = other._trail.decisions.items[2 * level]
            bound = other._trail.decisions.items[2 * level + 1]
            flags = other._flags.items[level]
            start = other._spans.items[2 * level + 2]
            end = other._spans.items[2 * level + 3]
            if not (self.engine.propagate() and self._decide(view, bound, flags, start, end)):
                self._flip(self._trail.level)
                return
            self.floor = level + 1

    def run(self, work_limit: int) -> int:
        """Searches until `trail.work` reaches the limit. A solution is left on the trail."""
        trail = self._trail
        trail.explaining = self.learns
        while not self._is_exhausted:
            if trail.work >= work_limit or self.conflicts >= self.conflict_limit:
                return PAUSED
            if not self._propagate():
                self._recover()
            elif 2 * trail.level < self._assumptions.size:
                view = self._assumptions.items[2 * trail.level]
                bound = self._assumptions.items[2 * trail.level + 1]
                self._is_exhausted = not self._branch(view, bound, _CLOSED, 1.0)
            elif self.restart_unit > 0 and self.conflicts >= self._next_restart:
                self._restart()
            elif 2 * trail.level == self._assumptions.size and self._has_lead():
                self._branch(self.lead_view, self.lead_bound, 0, 0.5)
            elif self.brancher.pick():
                if is_too_deep(trail):
                    self.brancher.halve_instead()
                flags = _AUXILIARY if self.brancher.is_auxiliary else 0
                self._branch(self.brancher.view, self.brancher.bound, flags, self.brancher.fraction)
                self.max_depth = max(self.max_depth, trail.level - self._assumptions.size // 2)
            else:
                return SOLVED
        return EXHAUSTED

    def skip_solution(self) -> None:
        """Moves past the solution on the trail, and all that differ in auxiliaries alone."""
        level = self._trail.level
        while level > 0 and self._flags.items[level - 1] & _AUXILIARY:
            level -= 1
        self._flip(level)

    def collect(self, work_limit: int, variables: Ints, found: Stack, most: int) -> int:
        """Appends the variables' values in up to `most` further solutions. Returns how many."""
        count = 0
        while count < most and self.run(work_limit) == SOLVED:
            for index in range(len(variables)):
                found.push(self._trail.lower[2 * variables[index]])
            self._trail.work += 50 * len(variables)
            count += 1
            self.skip_solution()
        return count

    def failed_assumptions(self) -> list[int]:
        """After a learning run ends EXHAUSTED, the places of assumptions that cannot all hold."""
        if self.engine.is_infeasible:
            return []
        return [level - 1 for level in self._analysis.guilty_levels()]

    def split_off(self, cube: Stack) -> float:
        """Gives up the other side of the first open decision. Returns its share of the tree.

        The atoms that lead there go to `cube`, which stays empty if no decision is open.
        """
        decisions = self._trail.decisions
        for level in range(0 if self._is_exhausted else self._trail.level):
            if self._flags.items[level] == 0:
                for index in range(2 * level):
                    cube.push(decisions.items[index])
                cube.push_pair(decisions.items[2 * level] ^ 1, 1 - decisions.items[2 * level + 1])
                self._flags.items[level] = _CLOSED
                self.floor = max(self.floor, level + 1)
                spans = self._spans
                return (spans.items[2 * level + 1] - spans.items[2 * level + 3]) / float(_WHOLE)
        return 0.0

    def committed_path(self) -> list[tuple[int, int, bool]]:
        """What is left to search: decisions, and whether the other side of each is left too."""
        atoms = (
            self._trail.decisions if 2 * self.floor > self._assumptions.size else self._assumptions
        )
        return [
            (
                atoms.items[2 * level],
                atoms.items[2 * level + 1],
                level < self.floor and not self._flags.items[level] & _CLOSED,
            )
            for level in range(max(self.floor, self._assumptions.size // 2))
        ]

    def is_exhausted(self) -> bool:
        return self._is_exhausted

    def locality(self) -> float:
        """The share of a conflict's levels that its clause spans. Near 1, learning is no help."""
        return (self._glue_total + 70.0) / (self._depth_total + 100.0)

    def progress(self) -> float:
        """The share of the tree that is done, if every value of a variable took equally long."""
        return self._spans.items[2 * min(self.floor, self._trail.level)] / float(_WHOLE)

    def _has_lead(self) -> bool:
        if self._trail.lower[self.lead_view] < self.lead_bound <= self._trail.upper(self.lead_view):
            return True
        if not (self.chooses_lead and self.brancher.pick()):
            return False
        self.lead_view = self.brancher.view
        self.lead_bound = self.brancher.bound
        return True

    def _propagate(self) -> bool:
        is_assuming = 2 * self._trail.level < self._assumptions.size
        if self.last_resort is None or is_assuming or self.brancher.is_foregone:
            return self.engine.propagate()
        return self.engine.propagate_with(self.last_resort)

    def _branch(self, view: int, bound: int, flags: int, fraction: float) -> bool:
        start = self._spans.items[2 * self._trail.level]
        width = self._spans.items[2 * self._trail.level + 1] - start
        return self._decide(view, bound, flags, start, start + floor_of(fraction * width))

    def _decide(self, view: int, bound: int, flags: int, start: int, end: int) -> bool:
        self._flags.size = self._trail.level
        self._flags.push(flags)
        self._spans.size = 2 * self._trail.level + 2
        self._spans.push_pair(start, end)
        return self._trail.decide(view, bound)

    def _backtrack(self, level: int) -> None:
        self.brancher.is_foregone = False
        if level < self._trail.level:
            self.brancher.note_backtrack(level)
            self.engine.backtrack(level)

    def _restart(self) -> None:
        self._restarts += 1
        self._next_restart = self.conflicts + self.restart_unit * luby(self._restarts)
        if not self.learns:
            self.floor = 0
        # Late facts are pushed again after every backtrack, until the root takes them in.
        needs_root = self.engine.has_late_facts() or self.lemmas.incoming.size > 0
        self._backtrack(max(self.floor, 0 if needs_root else self._assumptions.size // 2))
        if self._trail.level == 0:
            self.lemmas.adopt()

    def _recover(self) -> None:
        trail = self._trail
        self.conflicts += 1
        if trail.level == 0 or self.engine.is_infeasible:
            self.engine.is_infeasible = True
            self._is_exhausted = True
        elif self.learns:
            self._learn()
        else:
            # A sample of the conflicts is enough to weigh the variables.
            if self.conflicts < 20000 or self.conflicts & 15 == 0:
                self.engine.explain_conflict()
                self.brancher.note_conflict(trail.reason)
                trail.reason.size = 0
            self._flip(trail.level)

    def _learn(self) -> None:
        analysis = self._analysis
        clauses = self.engine.clauses
        analysis.analyse()
        self.brancher.note_conflict(analysis.involved)
        self._glue_total += analysis.glue
        self._depth_total += self._trail.level - self._assumptions.size // 2
        if analysis.conflict_level == 0:
            self.engine.is_infeasible = True
            self._is_exhausted = True
            return
        view = analysis.clause.items[0]
        bound = analysis.clause.items[1]
        asserts = analysis.conflict_level > self.floor
        if asserts:
            self._backtrack(max(analysis.jump_level, self.floor))
        else:
            self._flip(analysis.conflict_level)
        is_bulky = clauses.learned_size > _MOST_CLAUSE_SIZE and clauses.learned_count > 1000
        if clauses.learned_count >= self._clause_limit or is_bulky:
            clauses.reduce()
            self._clause_limit = max(
                min(self._clause_limit + 200, _MOST_CLAUSES), clauses.learned_count + 500
            )
        self.lemmas.offer(analysis.clause, analysis.glue)
        if analysis.clause.size == 2:
            self.engine.add_fact(view, bound)
            return
        clause = clauses.add(analysis.clause, analysis.glue)
        if asserts:
            self._trail.push(view, bound, clauses.index, clause)

    def _flip(self, level: int) -> None:
        """All below `level` is done: takes the other side of the last open decision up to it."""
        while not self._try_flip(level):
            level = self._trail.level

    def _try_flip(self, level: int) -> bool:
        """False means that the other side is empty, as it can be on a path from a weaker engine."""
        decisions = self._trail.decisions
        while level > 0 and self._flags.items[level - 1] & _CLOSED:
            level -= 1
        if level == 0:
            self._is_exhausted = True
            return True
        view = decisions.items[2 * level - 2] ^ 1
        bound = 1 - decisions.items[2 * level - 1]
        flags = self._flags.items[level - 1] | _CLOSED
        start = self._spans.items[2 * level + 1]
        end = self._spans.items[2 * level - 1]
        # Stepping through a wide domain must not pile up a level for each value.
        is_step = 2 * level - 2 > self._assumptions.size and decisions.items[2 * level - 4] == view
        if is_step and self._flags.items[level - 2] == flags:
            level -= 1
        self._backtrack(level - 1)
        self.floor = level
        return self._decide(view, bound, flags, start, end)
