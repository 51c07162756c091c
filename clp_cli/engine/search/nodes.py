"""The nodes of a branch-and-bound tree, each a decision below its parent's."""

from __future__ import annotations

from typing import final

from clp_cli.engine.arrays import Floats, Ints, Stack, floats, grown, grown_floats, ints


@final
class Nodes:
    """Node 0 is the root. A node's storage is reused once it and all below it are closed."""

    parents: Ints
    depths: Ints
    views: Ints
    bounds: Ints
    #: Whether the node was refuted, and with it all below.
    is_dead: Ints
    #: The proven lower bound on the goal within the node.
    floors: Ints
    #: The LP's bound at the parent, and how far the decision moves the parent's point.
    parent_costs: Floats
    distances: Floats
    #: The number of the LP's basis at the node, once it has children.
    bases: Ints
    #: The nodes set aside, as a heap with the least `parent_costs` on top.
    waiting: Stack
    _holds: Ints
    _free: Stack
    _count: int

    def __init__(self) -> None:
        self.parents = ints(64, -1)
        self.depths = ints(64, 0)
        self.views = ints(64, 0)
        self.bounds = ints(64, 0)
        self.is_dead = ints(64, 0)
        self.floors = ints(64, 0)
        self.bases = ints(64, -1)
        self.parent_costs = floats(64, 0.0)
        self.distances = floats(64, 0.0)
        self.waiting = Stack()
        self._holds = ints(64, 0)
        self._holds[0] = 2
        self._free = Stack()
        self._count = 1

    def add(self, parent: int, view: int, bound: int, cost: float, distance: float) -> int:
        """A new open node, which must be released once."""
        if self._free.size == 0:
            self._free.push(self._count)
            self._count += 1
            if self._count > len(self.parents):
                self._grow()
        node = self._free.pop()
        self.parents[node] = parent
        self.depths[node] = self.depths[parent] + 1
        self.views[node] = view
        self.bounds[node] = bound
        self.is_dead[node] = 0
        self.bases[node] = -1
        self.floors[node] = self.floors[parent]
        self.parent_costs[node] = cost
        self.distances[node] = distance
        self._holds[node] = 1
        self._holds[parent] += 1
        return node

    def hold(self, node: int) -> None:
        self._holds[node] += 1

    def release(self, node: int) -> None:
        self._holds[node] -= 1
        while self._holds[node] == 0:
            self._free.push(node)
            node = self.parents[node]
            self._holds[node] -= 1

    def set_aside(self, node: int) -> None:
        heap = self.waiting
        heap.push(node)
        place = heap.size - 1
        while place > 0 and self._precedes(node, heap.items[(place - 1) >> 1]):
            heap.items[place] = heap.items[(place - 1) >> 1]
            place = (place - 1) >> 1
        heap.items[place] = node

    def take_best(self) -> int:
        heap = self.waiting
        best = heap.items[0]
        node = heap.pop()
        place = 0
        while 2 * place + 1 < heap.size:
            child = 2 * place + 1
            if child + 1 < heap.size and self._precedes(heap.items[child + 1], heap.items[child]):
                child += 1
            if not self._precedes(heap.items[child], node):
                break
            heap.items[place] = heap.items[child]
            place = child
        heap.items[place] = node
        return best

    def _precedes(self, first: int, second: int) -> bool:
        return self.parent_costs[first] < self.parent_costs[second]

    def _grow(self) -> None:
        self.parents = grown(self.parents, 0)
        self.depths = grown(self.depths, 0)
        self.views = grown(self.views, 0)
        self.bounds = grown(self.bounds, 0)
        self.is_dead = grown(self.is_dead, 0)
        self.floors = grown(self.floors, 0)
        self.bases = grown(self.bases, 0)
        self.parent_costs = grown_floats(self.parent_costs, 0)
        self.distances = grown_floats(self.distances, 0)
        self._holds = grown(self._holds, 0)
