"""Tabu search over machine sequences.

A move takes an activity of a critical block to an end of the block, or an end inside it (Zhang,
Li, Guan and Rao, 2007). Moves are ranked by Balas and Vazacopoulos's estimate (1998), and may not
restore the order of a pair that was lately reversed (Dell'Amico and Trubian, 1993).
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY, Random
from clp_cli.engine.arrays import Ints, Stack, ints
from clp_cli.engine.scheduling.instance import ARC, Instance
from clp_cli.engine.scheduling.sequences import Sequences

#: Pairs share the slots of a table this large. A clash only forbids a move for a little while.
_SLOTS: Final = 1 << 14


@final
class TabuSearch:
    # The best schedule since `restart`.
    makespan: int
    starts: Ints
    #: Moves since that schedule was found.
    idle: int
    sequences: Sequences
    _instance: Instance
    _random: Random
    _clock: int
    _tenure: int
    _forbidden_until: Ints
    _path: Stack
    # The best allowed move, and a forbidden one to fall back on: two places on the path.
    _estimate: int
    _ties: int
    _source: int
    _target: int
    _spares: int
    _spare_source: int
    _spare_target: int

    def __init__(self, instance: Instance, seed: int) -> None:
        self.makespan = INFINITY
        self.starts = ints(instance.count, 0)
        self.idle = 0
        self.sequences = Sequences(instance)
        self._instance = instance
        self._random = Random(seed)
        self._clock = 0
        self._tenure = 5 + min(20, instance.count // (len(instance.capacities) ** 2 + 1))
        self._forbidden_until = ints(_SLOTS, 0)
        self._path = Stack()

    def restart(self, order: Ints, machines: Ints) -> None:
        self.sequences.load(order, machines)
        self._clock += 10 * self._tenure
        self._keep()

    def _keep(self) -> None:
        self.makespan = self.sequences.makespan
        self.starts[:] = self.sequences.heads[: self.sequences.count]
        self.idle = 0

    def run(self, work: int, patience: int, target: int) -> None:
        """Stops after so much work, so many idle moves, or at the target makespan."""
        sequences = self.sequences
        limit = sequences.work + work
        while sequences.work < limit and self.idle < patience and self.makespan > target:
            self._clock += 1
            self.idle += 1
            self._trace_path()
            if self._choose_move():
                self._make_move(self._source, self._target)
            if sequences.makespan < self.makespan:
                self._keep()

    def _trace_path(self) -> None:
        """A random critical path, from its start."""
        sequences = self.sequences
        leaving = self._instance.leaving
        path = self._path
        path.size = 0
        activity = sequences.count
        ties = 0
        for first in range(sequences.count):
            if self._instance.earliest[first] + sequences.tails[first] == sequences.makespan:
                other = sequences.before[first]
                is_first = (
                    other == sequences.count
                    or sequences.heads[other] + sequences.durations[other] < sequences.heads[first]
                )
                if is_first and self._begins_path(first):
                    ties += 1
                    if ties == 1 or self._random.below(ties) == 0:
                        activity = first
        while activity != sequences.count:
            path.push(activity)
            tail = sequences.tails[activity]
            following = sequences.after[activity]
            ties = 1
            if sequences.tails[following] + sequences.durations[activity] != tail:
                following = sequences.count
                ties = 0
            for arc in range(leaving.start[activity], leaving.end[activity], ARC):
                if sequences.tails[leaving.pool[arc]] + leaving.pool[arc + 1] == tail:
                    ties += 1
                    if ties == 1 or self._random.below(ties) == 0:
                        following = leaving.pool[arc]
            activity = following
        sequences.work += sequences.count // 3 + 5 * path.size

    def _begins_path(self, activity: int) -> bool:
        entering = self._instance.entering
        heads = self.sequences.heads
        for arc in range(entering.start[activity], entering.end[activity], ARC):
            if heads[entering.pool[arc]] + entering.pool[arc + 1] == heads[activity]:
                return False
        return True

    def _choose_move(self) -> bool:
        path = self._path
        self._estimate = INFINITY
        self._spares = 0
        first = 0
        while first < path.size:
            last = first
            while (
                last + 1 < path.size
                and self.sequences.after[path.items[last]] == path.items[last + 1]
            ):
                last += 1
            self._try_block(first, last)
            first = last + 1
        if self._estimate == INFINITY and self._spares > 0:
            self._source = self._spare_source
            self._target = self._spare_target
        return self._estimate < INFINITY or self._spares > 0

    def _try_block(self, first: int, last: int) -> None:
        """A change at the very start of the project, or at its very end, gains nothing."""
        tries_front = self.sequences.heads[self._path.items[first]] > 0
        tries_back = last + 1 < self._path.size
        for place in range(first, last + 1):
            if tries_front and place > first:
                self._try(place, first)
                if place > first + 1:
                    self._try(first, place)
            if tries_back and place < last and not (tries_front and place == first):
                self._try(place, last)
                if place < last - 1:
                    self._try(last, place)

    def _try(self, source: int, target: int) -> None:
        sequences = self.sequences
        moved = self._path.items[source]
        anchor = self._path.items[target]
        # Only a move that surely closes no cycle is considered.
        if target > source + 1:
            if sequences.tails[anchor] + sequences.durations[moved] < sequences.link_tails[moved]:
                return
        elif (
            target < source - 1
            and sequences.heads[anchor] + sequences.durations[anchor] < sequences.link_heads[moved]
        ):
            return
        estimate = self._estimate_move(source, target)
        if estimate > self._estimate:
            return
        if estimate >= self.makespan and self._is_forbidden(source, target):
            self._spares += 1
            if self._random.below(self._spares) == 0:
                self._spare_source = source
                self._spare_target = target
            return
        self._ties = self._ties + 1 if estimate == self._estimate else 1
        if self._ties == 1 or self._random.below(self._ties) == 0:
            self._estimate = estimate
            self._source = source
            self._target = target

    def _occupant(self, place: int, source: int, target: int) -> int:
        """The activity at a place of the path, between the move's two ends, once it is made."""
        if place == target:
            return self._path.items[source]
        return self._path.items[place + 1 if source < target else place - 1]

    def _estimate_move(self, source: int, target: int) -> int:
        """The longest path through the reordered activities, if nothing else changed."""
        sequences = self.sequences
        first = min(source, target)
        last = max(source, target)
        outer = sequences.before[self._path.items[first]]
        time = sequences.heads[outer] + sequences.durations[outer]
        longest = 0
        for place in range(first, last + 1):
            activity = self._occupant(place, source, target)
            time = max(time, sequences.link_heads[activity])
            longest = max(longest, time + sequences.link_tails[activity])
            time += sequences.durations[activity]
        sequences.work += 5 + last - first
        return max(longest, time + sequences.tails[sequences.after[self._path.items[last]]])

    def _slot(self, source: int, place: int, swapped: bool) -> int:
        """Stands for the pair in the order that it has on the path, or in the other."""
        earlier = self._path.items[min(source, place)]
        later = self._path.items[max(source, place)]
        if swapped:
            earlier, later = later, earlier
        return (earlier * 1021 + later) & (_SLOTS - 1)

    def _is_forbidden(self, source: int, target: int) -> bool:
        for place in range(min(source, target), max(source, target) + 1):
            if (
                place != source
                and self._forbidden_until[self._slot(source, place, True)] > self._clock
            ):
                return True
        return False

    def _make_move(self, source: int, target: int) -> None:
        moved = self._path.items[source]
        anchor = self._path.items[target]
        if source < target:
            is_made = self.sequences.move_after(moved, anchor)
        else:
            is_made = self.sequences.move_before(moved, anchor)
        until = self._clock + self._tenure + self._random.below(self._tenure)
        for place in range(min(source, target), max(source, target) + 1):
            if place != source:
                self._forbidden_until[self._slot(source, place, not is_made)] = until
