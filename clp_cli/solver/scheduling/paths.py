"""Longest paths through the precedences, which may have cycles."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence

#: By node, the other end and the gap of each arc.
Arcs = Sequence[Sequence[tuple[int, int]]]


class PositiveCycle(Exception):
    def __init__(self, nodes: list[int]) -> None:
        super().__init__()
        #: In the direction of the arcs.
        self.nodes = nodes


def depth_first_order(arcs: Arcs) -> list[int]:
    """Tails come before heads, except on arcs that close a cycle."""
    finished: list[int] = []
    is_seen = [False] * len(arcs)
    for root in reversed(range(len(arcs))):
        if is_seen[root]:
            continue
        is_seen[root] = True
        path: list[tuple[int, Iterator[tuple[int, int]]]] = [(root, iter(arcs[root]))]
        while path:
            for head, _ in path[-1][1]:
                if not is_seen[head]:
                    is_seen[head] = True
                    path.append((head, iter(arcs[head])))
                    break
            else:
                finished.append(path.pop()[0])
    return finished[::-1]


def components(entering: Arcs, order: Sequence[int]) -> list[int]:
    """For each node, one node of its strongly connected component (Kosaraju's second pass)."""
    leaders = [-1] * len(entering)
    for root in order:
        pending = [root]
        while pending:
            node = pending.pop()
            if leaders[node] < 0:
                leaders[node] = root
                pending += [tail for tail, _ in entering[node]]
    return leaders


def lengthen(
    lengths: list[int], arcs: Arcs, order: Sequence[int], poll: Callable[[], None]
) -> list[int]:
    """Raises the lengths until every arc holds. Returns the node that last raised each, or -1."""
    parents = [-1] * len(arcs)
    queue, is_queued = deque(order), [True] * len(arcs)
    visits = 0
    while queue:
        tail = queue.popleft()
        is_queued[tail] = False
        for head, gap in arcs[tail]:
            if lengths[tail] + gap > lengths[head]:
                lengths[head], parents[head] = lengths[tail] + gap, tail
                if not is_queued[head]:
                    is_queued[head] = True
                    queue.append(head)
        visits += 1
        if visits % len(arcs) == 0 and queue:
            poll()
            _refuse_cycle(parents)
    return parents


def _refuse_cycle(parents: Sequence[int]) -> None:
    """A cycle among the parents always has a positive length."""
    walks = [-1] * len(parents)
    for first in range(len(parents)):
        node = first
        while node >= 0 and walks[node] < 0:
            walks[node], node = first, parents[node]
        if node >= 0 and walks[node] == first:
            cycle = [node]
            while parents[cycle[-1]] != node:
                cycle.append(parents[cycle[-1]])
            raise PositiveCycle(cycle[::-1])
