"""Domain consistency for members that take each value a limited number of times (Régin, 1996).

One assignment within the limits is kept. It needs no undoing, since backtracking only adds
choices. In the graph on values, an edge leads from a member's value to each other that it could
take; a value with room leads to a hub, and the hub to each value above its least. A member can move
to a value exactly when the two lie in one strongly connected component.

Every reason has the same form: the members on some closed set of values can take no other.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Ints, Lists, Stack, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.propagators.holes import Holes
from clp_cli.engine.propagators.redundant import Redundant
from clp_cli.engine.propagators.values import Values
from clp_cli.engine.trail import STORED, UNEXPLAINED

_NONE: Final = -1
#: The runs that a conflict earns it. Its removals are seldom worth their cost, and earn none.
_CONFLICT_REWARD: Final = 4


@final
class Matching(Redundant):
    """A member is a view plus an offset, and its values run from 0 to below `len(leasts)`."""

    _values: Values
    _holes: Holes
    _views: Ints
    _offsets: Ints
    _leasts: Ints
    _mosts: Ints
    _hub: int
    #: By member, its value in the assignment, and by value, how many have it.
    _assigned: Ints
    _counts: Ints
    #: By value, the edges that leave it, as pairs of another node and the member that would move.
    _edges: Lists
    #: By node, whether the latest search reached it, from where, and by which member.
    _reached: Ints
    _parents: Ints
    _movers: Ints
    _queue: Stack
    # Tarjan's algorithm, by node.
    _components: Ints
    _numbers: Ints
    _lows: Ints
    _cursors: Ints
    _path: Stack
    #: By component, where its reason is stored.
    _reasons: Ints

    def __init__(
        self, engine: Engine, views: Ints, offsets: Ints, leasts: Ints, mosts: Ints
    ) -> None:
        Redundant.__init__(self, engine.trail, 0, _CONFLICT_REWARD)
        size = len(leasts) + 1
        self._values = engine.values
        self._holes = Holes(engine)
        self._views = views
        self._offsets = offsets
        self._leasts = leasts
        self._mosts = mosts
        self._hub = len(leasts)
        self._assigned = ints(len(views), _NONE)
        self._counts = ints(size, 0)
        self._edges = Lists(size)
        self._reached = ints(size, 0)
        self._parents = ints(size, 0)
        self._movers = ints(size, 0)
        self._queue = Stack()
        self._components = ints(size, 0)
        self._numbers = ints(size, 0)
        self._lows = ints(size, 0)
        self._cursors = ints(size, 0)
        self._path = Stack()
        self._reasons = ints(size, 0)
        engine.add(self)
        for member in range(len(views)):
            self._holes.watch_bounds(views[member], self, -1)

    def _may_take(self, member: int, value: int) -> bool:
        return self._values.may_take(self._views[member], value - self._offsets[member])

    def _least(self, member: int) -> int:
        return self.trail.lower[self._views[member]] + self._offsets[member]

    def _end(self, member: int) -> int:
        return 1 - self.trail.lower[self._views[member] ^ 1] + self._offsets[member]

    def _assign(self, member: int, value: int) -> None:
        if self._assigned[member] != _NONE:
            self._counts[self._assigned[member]] -= 1
        if value != _NONE:
            self._counts[value] += 1
        self._assigned[member] = value

    def prune(self) -> bool:
        for member in range(len(self._views)):
            if self._assigned[member] != _NONE and not self._may_take(
                member, self._assigned[member]
            ):
                self._assign(member, _NONE)
        for member in range(len(self._views)):
            if self._assigned[member] == _NONE and not self._place(member):
                self._write_reason(member)
                return self.trail.fail()
        self._link()
        for value in range(self._hub):
            while self._counts[value] < self._leasts[value]:
                if not self._fill(value):
                    self._write_reason(_NONE)
                    return self.trail.fail()
        self._find_components()
        return self._remove_crossing_edges()

    def _forget_search(self) -> None:
        self._queue.size = 0
        for node in range(self._hub + 1):
            self._reached[node] = 0
        self.trail.work += self._hub

    def _reach(self, node: int, parent: int, mover: int) -> None:
        self._reached[node] = 1
        self._parents[node] = parent
        self._movers[node] = mover
        self._queue.push(node)

    def _shift_toward(self, value: int) -> None:
        """Moves the members along the path by which the search reached a value."""
        while value != _NONE and self._movers[value] != _NONE:
            self._assign(self._movers[value], value)
            value = self._parents[value]

    def _offer(self, member: int, parent: int) -> bool:
        """Extends the search by a member's values, and ends it if one of them has room."""
        self.trail.work += 2 * (self._end(member) - self._least(member))
        for value in range(self._least(member), self._end(member)):
            if not self._reached[value] and self._may_take(member, value):
                self._reach(value, parent, member)
                if self._counts[value] < self._mosts[value]:
                    self._shift_toward(value)
                    return True
        return False

    def _place(self, member: int) -> bool:
        """Gives an unassigned member a value, moving others aside."""
        self.trail.work += self._end(member) - self._least(member)
        # A value that is short comes first, since filling it later takes a search of the graph.
        for value in range(self._least(member), self._end(member)):
            if self._counts[value] < self._leasts[value] and self._may_take(member, value):
                self._assign(member, value)
                return True
        self._forget_search()
        if self._offer(member, _NONE):
            return True
        head = 0
        while head < self._queue.size:
            value = self._queue.items[head]
            head += 1
            self.trail.work += len(self._views) >> 1
            for other in range(len(self._views)):
                if self._assigned[other] == value and self._offer(other, value):
                    return True
        return False

    def _fill(self, value: int) -> bool:
        """Brings one more member to a value, from one that can spare it."""
        self._explore(self._hub)
        if not self._reached[value]:
            return False
        self._shift_toward(value)
        self._link()
        return True

    def _link(self) -> None:
        edges = self._edges
        edges.end[self._hub] = edges.start[self._hub]
        for value in range(self._hub):
            edges.end[value] = edges.start[value]
            if self._counts[value] < self._mosts[value]:
                edges.add_pair(value, self._hub, _NONE)
            if self._counts[value] > self._leasts[value]:
                edges.add_pair(self._hub, value, _NONE)
        for member in range(len(self._views)):
            own = self._assigned[member]
            self.trail.work += 5 + 4 * (self._end(member) - self._least(member))
            for value in range(self._least(member), self._end(member)):
                if value != own and self._may_take(member, value):
                    edges.add_pair(own, value, member)

    def _explore(self, start: int) -> None:
        edges = self._edges
        self._forget_search()
        self._reach(start, _NONE, _NONE)
        head = 0
        while head < self._queue.size:
            node = self._queue.items[head]
            head += 1
            self.trail.work += edges.end[node] - edges.start[node]
            for edge in range(edges.start[node], edges.end[node], 2):
                if not self._reached[edges.pool[edge]]:
                    self._reach(edges.pool[edge], node, edges.pool[edge + 1])

    def _find_components(self) -> None:
        """Names each component by its first node. `_queue` holds the nodes that await theirs."""
        edges = self._edges
        path = self._path
        self._queue.size = 0
        self.trail.work += 10 * self._hub
        for node in range(self._hub + 1):
            self._numbers[node] = _NONE
            self._components[node] = _NONE
            self._reasons[node] = _NONE
            self._cursors[node] = edges.start[node]
        visited = 0
        for root in range(self._hub + 1):
            if self._numbers[root] == _NONE:
                path.push(root)
            while path.size > 0:
                node = path.items[path.size - 1]
                if self._numbers[node] == _NONE:
                    self._numbers[node] = visited
                    self._lows[node] = visited
                    self._queue.push(node)
                    visited += 1
                edge = self._cursors[node]
                while edge < edges.end[node] and self._numbers[edges.pool[edge]] != _NONE:
                    if self._components[edges.pool[edge]] == _NONE:
                        self._lows[node] = min(self._lows[node], self._lows[edges.pool[edge]])
                    edge += 2
                self._cursors[node] = edge
                if edge < edges.end[node]:
                    path.push(edges.pool[edge])
                    continue
                path.size -= 1
                while self._lows[node] == self._numbers[node] and self._components[node] == _NONE:
                    self._components[self._queue.pop()] = node

    def _remove_crossing_edges(self) -> bool:
        edges = self._edges
        for node in range(self._hub):
            for edge in range(edges.start[node], edges.end[node], 2):
                value = edges.pool[edge]
                is_crossing = self._components[value] != self._components[node]
                if (
                    is_crossing
                    and value != self._hub
                    and not self._remove(edges.pool[edge + 1], value)
                ):
                    return False
        return True

    def _remove(self, member: int, value: int) -> bool:
        """Removals into one component share a reason, which is stored once."""
        trail = self.trail
        absence = (
            2 * self._values.variable_for(self._views[member], value - self._offsets[member]) + 1
        )
        component = self._components[value]
        if trail.level == 0:
            return trail.push(absence, 0, UNEXPLAINED, 0)
        if trail.lower[absence] == 0:
            return True
        if self._reasons[component] != _NONE:
            return trail.push(absence, 0, STORED, self._reasons[component])
        self._explore(value)
        self._write_reason(_NONE)
        self._reasons[component] = trail.stored.size
        return trail.push_explained(absence, 0)

    def _write_reason(self, unassigned: int) -> None:
        """The members on reached values, and the unassigned one, can take no other value."""
        trail = self.trail
        for member in range(len(self._views)):
            own = self._assigned[member]
            if member != unassigned and (own == _NONE or not self._reached[own]):
                continue
            view = self._views[member]
            offset = self._offsets[member]
            trail.work += 2 * self._hub
            for value in range(trail.root[view], 1 - trail.root[view ^ 1]):
                if not self._reached[value + offset]:
                    self._holes.because_lacked(view, value, trail.size)
