"""Clique and implied-bound cuts, from what the engine propagates when a 0/1 view is made true."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import truth
from clp_cli.engine.arrays import Floats, Ints, Lists, Stack, floats, ints, sort_by_key
from clp_cli.engine.core import Engine
from clp_cli.engine.cuts.pool import CutPool

_NEAR: Final = 1e-4
_MOST_IMPLIED_CUTS: Final = 2000


@final
class CliqueCuts:
    _pool: CutPool
    _engine: Engine
    #: The 0/1 views that the LP leaves fractional, and by view its value in the LP.
    _seeds: Ints
    _keys: Floats
    #: By seed, the views that cannot be true with it.
    _rivals: Lists
    #: By view, how many members of the growing clique it excludes.
    _hits: Ints
    _clique: Stack

    def __init__(self, pool: CutPool, engine: Engine) -> None:
        count = len(engine.trail.lower)
        self._pool = pool
        self._engine = engine
        self._seeds = ints(count, 0)
        self._keys = floats(count, 0.0)
        self._rivals = Lists(count)
        self._hits = ints(count, 0)
        self._clique = Stack()

    def separate(self, work_limit: int) -> None:
        """At the root. A view that fails when it is tried becomes a fact."""
        pool = self._pool
        trail = pool.trail
        count = 0
        for view in range(trail.zero):
            value = self._truth_of(view)
            self._keys[view] = -value
            if _NEAR < value < 1.0 - _NEAR and self._is_boolean(view):
                self._seeds[count] = view
                count += 1
        sort_by_key(self._seeds, count, self._keys)
        for rank in range(count):
            if trail.work < work_limit and not self._engine.is_infeasible:
                self._probe(self._seeds[rank])
        for rank in range(count):
            if trail.work < 2 * work_limit:
                self._grow_clique(self._seeds[rank])

    def _truth_of(self, view: int) -> float:
        return self._pool.point[view] + (view & 1)

    def _is_boolean(self, view: int) -> bool:
        trail = self._pool.trail
        is_column = self._pool.problem.columns[view >> 1] >= 0
        return is_column and trail.root[view & -2] == 0 and trail.root[view | 1] == -1

    def _probe(self, seed: int) -> None:
        pool = self._pool
        trail = pool.trail
        engine = self._engine
        if not engine.propagate() or trail.is_fixed(seed):
            return
        trail.decide(seed, truth(seed))
        if not engine.propagate():
            engine.backtrack(0)
            engine.add_fact(seed ^ 1, truth(seed ^ 1))
            return
        for entry in range(1, trail.size):
            view = trail.views[entry]
            if trail.latest[view] != entry or pool.problem.columns[view >> 1] < 0:
                continue
            if self._is_boolean(view):
                self._rivals.add(seed, view ^ 1)
            rise = trail.lower[view] - trail.root[view]
            needed = trail.root[view] + rise * self._truth_of(seed)
            is_small = rise < 1000000000 and pool.cuts.count < _MOST_IMPLIED_CUTS
            if is_small and pool.point[view] < needed - 0.01 and not self._is_boolean(view):
                pool.add_term(view ^ 1, 1)
                pool.add_term(seed, rise)
                pool.end_cut(-trail.root[view] - rise * (seed & 1))
        engine.backtrack(0)

    def _grow_clique(self, seed: int) -> None:
        """Keeps adding the view with the largest LP value among those that exclude all members."""
        rivals = self._rivals
        clique = self._clique
        clique.size = 0
        total = 0.0
        member = seed
        while member >= 0:
            clique.push(member)
            total += self._truth_of(member)
            for place in range(rivals.start[member], rivals.end[member]):
                self._hits[rivals.pool[place]] += 1
            self._pool.trail.work += 3 * (rivals.end[member] - rivals.start[member])
            best = -1
            for place in range(rivals.start[member], rivals.end[member]):
                view = rivals.pool[place]
                if self._hits[view] == clique.size and (
                    best < 0 or self._keys[view] < self._keys[best]
                ):
                    best = view
            member = best
        rhs = 1
        for index in range(clique.size):
            member = clique.items[index]
            for place in range(rivals.start[member], rivals.end[member]):
                self._hits[rivals.pool[place]] = 0
            if total > 1.01:
                self._pool.add_term(member, 1)
                rhs -= member & 1
        if total > 1.01:
            self._pool.end_cut(rhs)
