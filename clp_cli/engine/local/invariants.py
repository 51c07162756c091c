"""A network of values that follow from others, kept up to date as the free ones change.

These are the invariants of constraint-based local search (Van Hentenryck and Michel, 2005). Each
node has a range. Its value is held within that, and what is cut off is its *excess*, so a
constraint is just a node with a narrow range.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Floats, Ints, Lists, Stack, floats, ints

# What a node's value is.
FREE: Final = 0
#: Its constant plus its weighted inputs.
SUM: Final = 1
#: 1 if that sum lies in one of its intervals, and otherwise 0.
TRUTH: Final = 2
#: The input, plus its offset, that the first input selects.
PICK: Final = 3
#: How many of its inputs, plus their offsets, equal its constant.
COUNT: Final = 4


@final
class Invariants:
    work: int
    #: The change in weighted excess since the caller last cleared it.
    change: float
    #: The nodes that have an excess.
    violated: Stack

    # By node.
    kinds: Ints
    lows: Ints
    highs: Ints
    values: Ints
    #: Positive above the range, and negative below it.
    excesses: Ints
    weights: Floats
    constants: Ints
    #: Where its pairs of an input and a coefficient or offset lie in `inputs`.
    starts: Ints
    ends: Ints
    inputs: Stack
    _sums: Ints
    #: The ascending ends of its intervals: the first value inside, the first beyond, and so on.
    _intervals: Lists
    #: Pairs of a node that reads it, and the coefficient there.
    _readers: Lists
    #: For each set of counts that it is in, the count's node less the value counted.
    _counts: Lists
    _places: Ints
    _is_stale: Ints
    _stale: Stack

    def __init__(self, lows: Ints, highs: Ints) -> None:
        count = len(lows)
        self.work = 0
        self.change = 0.0
        self.violated = Stack()
        self.kinds = ints(count, FREE)
        self.lows = lows
        self.highs = highs
        self.values = ints(count, 0)
        self.values[:] = lows
        self.excesses = ints(count, 0)
        self.weights = floats(count, 1.0)
        self.constants = ints(count, 0)
        self.starts = ints(count, 0)
        self.ends = ints(count, 0)
        self.inputs = Stack()
        self._sums = ints(count, 0)
        self._intervals = Lists(count)
        self._readers = Lists(count)
        self._counts = Lists(count)
        self._places = ints(count, -1)
        self._is_stale = ints(count, 0)
        self._stale = Stack()

    def define(self, node: int, kind: int, pairs: Ints, constant: int, intervals: Ints) -> None:
        """For a SUM, TRUTH or PICK. No node may come to depend on itself."""
        self._take_inputs(node, kind, pairs)
        self._sums[node] = constant
        self.constants[node] = constant
        for place in range(0, len(pairs), 2):
            coefficient = 0 if kind == PICK else pairs[place + 1]
            self._readers.add_pair(pairs[place], node, coefficient)
            self._sums[node] += coefficient * self.values[pairs[place]]
        for place in range(len(intervals)):
            self._intervals.add(node, intervals[place])
        self._mark(node)

    def define_counts(self, first: int, count: int, pairs: Ints, least: int) -> None:
        """So many nodes from `first` on count the values from `least` on, which must be all."""
        self._take_inputs(first, COUNT, pairs)
        for node in range(first, first + count):
            self.kinds[node] = COUNT
            self.starts[node] = self.starts[first]
            self.ends[node] = self.ends[first]
            self.constants[node] = least + node - first
            self._mark(node)
        for place in range(0, len(pairs), 2):
            origin = first - least + pairs[place + 1]
            self._counts.add(pairs[place], origin)
            self._sums[origin + self.values[pairs[place]]] += 1

    def _take_inputs(self, node: int, kind: int, pairs: Ints) -> None:
        self.kinds[node] = kind
        self.starts[node] = self.inputs.size
        self.inputs.extend(pairs)
        self.ends[node] = self.inputs.size

    def assign(self, node: int, value: int) -> None:
        """Sets a value within the node's range. The others follow in `settle`."""
        old = self.values[node]
        self.values[node] = value
        readers = self._readers
        for place in range(readers.start[node], readers.end[node], 2):
            self._sums[readers.pool[place]] += readers.pool[place + 1] * (value - old)
            self._mark(readers.pool[place])
        counts = self._counts
        for place in range(counts.start[node], counts.end[node]):
            self._count(counts.pool[place] + old, -1)
            self._count(counts.pool[place] + value, 1)
        self.work += 4 + readers.end[node] - readers.start[node]

    def _count(self, node: int, step: int) -> None:
        self._sums[node] += step
        self._mark(node)

    def _mark(self, node: int) -> None:
        if not self._is_stale[node]:
            self._is_stale[node] = 1
            self._stale.push(node)

    def settle(self) -> None:
        stale = self._stale
        head = 0
        while head < stale.size:
            node = stale.items[head]
            head += 1
            self._is_stale[node] = 0
            raw = self._evaluate(node)
            value = max(self.lows[node], min(raw, self.highs[node]))
            if raw - value != self.excesses[node]:
                self._set_excess(node, raw - value)
            if value != self.values[node]:
                self.assign(node, value)
        self.work += 4 * head
        stale.size = 0

    def _evaluate(self, node: int) -> int:
        kind = self.kinds[node]
        if kind == PICK:
            place = self.selected(node)
            return self.values[self.inputs.items[place]] + self.inputs.items[place + 1]
        if kind != TRUTH:
            return self._sums[node]
        intervals = self._intervals
        low = intervals.start[node]
        high = intervals.end[node]
        while low < high:
            middle = (low + high) >> 1
            if intervals.pool[middle] <= self._sums[node]:
                low = middle + 1
            else:
                high = middle
        return (low - intervals.start[node]) & 1

    def selected(self, node: int) -> int:
        """Where in `inputs` a PICK's current entry is."""
        return self.starts[node] + 2 * self.values[self.inputs.items[self.starts[node]]]

    def _set_excess(self, node: int, excess: int) -> None:
        self.change += self.weights[node] * (abs(excess) - abs(self.excesses[node]))
        if self.excesses[node] == 0:
            self._places[node] = self.violated.size
            self.violated.push(node)
        elif excess == 0:
            last = self.violated.pop()
            self.violated.items[self._places[node]] = last
            self._places[last] = self._places[node]
        self.excesses[node] = excess
