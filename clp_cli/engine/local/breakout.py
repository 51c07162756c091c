"""Mends one violated node at a time, and raises its weight when no move helps (Morris, 1993).

The members of a *ring*, such as a permutation, move by exchanging values, which keeps it whole.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import Random
from clp_cli.engine.arrays import Floats, Ints, Stack, floats, ints
from clp_cli.engine.local.invariants import COUNT, FREE, PICK, SUM, Invariants

#: The most moves of one variable that a step tries.
_MOST_MOVES: Final = 100
_FEW_VALUES: Final = 24
_NO_MOVE: Final = 1e300
#: The chance of taking a move that changes nothing.
_SIDEWAYS: Final = 0.9
#: After so many rises, for each thousand nodes, this share of what the weights gained is kept.
_RISES_REMEMBERED: Final = 100
_FADING: Final = 0.7


@final
class Breakout:
    #: The chance that a dead end raises a weight.
    eagerness: float
    #: By node, whether it is a constraint that a ring is meant to keep.
    is_ring_rule: Ints
    _network: Invariants
    _random: Random
    #: By node, its first weight, which is also what its weight rises by.
    _units: Floats
    #: By node, where its ring lies in `_members`.
    _ring_starts: Ints
    _ring_ends: Ints
    _members: Stack
    _rises: int
    # The best move of this step: a value, and the partner that takes the old one, or -1.
    _best_change: float
    _best_value: int
    _best_partner: int
    _ties: int

    def __init__(self, network: Invariants, random: Random) -> None:
        count = len(network.values)
        self.eagerness = 1.0
        self.is_ring_rule = ints(count, 0)
        self._network = network
        self._random = random
        self._units = floats(count, 0.0)
        self._units[:] = network.weights
        self._ring_starts = ints(count, 0)
        self._ring_ends = ints(count, 0)
        self._members = Stack()
        self._rises = 0
        self._ties = 0

    def add_ring(self, members: Ints) -> None:
        start = self._members.size
        for place in range(len(members)):
            self._members.push(members[place])
            self._ring_starts[members[place]] = start
            self._ring_ends[members[place]] = start + len(members)

    def run(self, work_limit: int) -> bool:
        """Returns whether no node has an excess."""
        network = self._network
        while network.violated.size > 0 and network.work < work_limit:
            node = network.violated.items[self._random.below(network.violated.size)]
            variable = self._variable_under(node)
            self._best_change = _NO_MOVE
            self._try_moves(variable, self.is_ring_rule[node] == 1)
            is_level = self._best_change < 1e-9 and self._random.fraction() < _SIDEWAYS
            if self._best_change < -1e-9 or is_level:
                self._move(variable, self._best_value, self._best_partner)
            elif self._random.fraction() < self.eagerness:
                self._raise_weight(node)
            network.work += 50
        return network.violated.size == 0

    def _raise_weight(self, node: int) -> None:
        """Raises a node's weight. Now and then all weights decay, so that old violations fade."""
        network = self._network
        network.weights[node] += self._units[node]
        self._rises += 1
        if self._rises > _RISES_REMEMBERED * (1 + (len(self._units) >> 10)):
            self._rises = 0
            for other in range(len(self._units)):
                unit = self._units[other]
                network.weights[other] = unit + _FADING * (network.weights[other] - unit)
            network.work += len(self._units)

    def _variable_under(self, node: int) -> int:
        """Goes down through inputs at random, preferring those that could lessen an excess."""
        network = self._network
        while network.kinds[node] != FREE and network.ends[node] > network.starts[node]:
            start = network.starts[node]
            if network.kinds[node] == PICK:
                entry = network.inputs.items[network.selected(node)]
                is_fixed = network.lows[entry] == network.highs[entry]
                node = network.inputs.items[start] if is_fixed or self._random.below(2) else entry
                continue
            count = (network.ends[node] - start) >> 1
            place = start + 2 * self._random.below(count)
            for _ in range(4 * count if network.excesses[node] != 0 else 0):
                if self._could_help(node, place):
                    break
                place = start + 2 * self._random.below(count)
                network.work += 4
            node = network.inputs.items[place]
        return node

    def _could_help(self, node: int, place: int) -> bool:
        network = self._network
        other = network.inputs.items[place]
        number = network.inputs.items[place + 1]
        must_fall = network.excesses[node] > 0
        if network.kinds[node] == COUNT:
            return (network.values[other] + number == network.constants[node]) == must_fall
        if network.kinds[node] == SUM:
            end = network.lows[other] if (number > 0) == must_fall else network.highs[other]
            return network.values[other] != end
        return True

    def _try_moves(self, variable: int, is_any_value: bool) -> None:
        network = self._network
        random = self._random
        low = network.lows[variable]
        width = network.highs[variable] - low
        start = self._ring_starts[variable]
        size = self._ring_ends[variable] - start
        if network.kinds[variable] != FREE:
            return
        for index in range(min(size, _MOST_MOVES)):
            partner = self._members.items[
                start + (random.below(size) if size > _MOST_MOVES else index)
            ]
            if network.lows[partner] <= network.values[variable] <= network.highs[partner]:
                self._try(variable, network.values[partner], partner)
        # A ring may have begun with the wrong values, which no exchange can mend.
        if self._best_change < _NO_MOVE and not is_any_value:
            return
        for index in range(min(width + 1, _FEW_VALUES)):
            if width < _FEW_VALUES:
                self._try(variable, low + index, -1)
                continue
            # Steps of every order of size.
            step = 1 + random.below(1 + (width >> random.below(1 + (index >> 1))))
            self._try(variable, network.values[variable] + (step if index & 1 else -step), -1)

    def _try(self, variable: int, value: int, partner: int) -> None:
        network = self._network
        old = network.values[variable]
        if value == old or not network.lows[variable] <= value <= network.highs[variable]:
            return
        network.change = 0.0
        self._move(variable, value, partner)
        change = network.change
        self._move(variable, old, partner)
        if change > self._best_change + 1e-9:
            return
        self._ties = 1 if change < self._best_change - 1e-9 else self._ties + 1
        if self._random.below(self._ties) == 0:
            self._best_change = change
            self._best_value = value
            self._best_partner = partner

    def _move(self, variable: int, value: int, partner: int) -> None:
        network = self._network
        if partner >= 0:
            network.assign(partner, network.values[variable])
        network.assign(variable, value)
        network.settle()
