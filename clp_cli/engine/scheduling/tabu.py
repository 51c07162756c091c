"""Tabu search over machine sequences.

A move takes an activity of a critical block to an end of the block, or an end inside it (Zhang,
Li, Guan and Rao, 2007), or a critical activity to its best place on another machine (Mastrolilli
and Gambardella, 2000). Moves are ranked by Balas and Vazacopoulos's estimate (1998), and may not
restore the order of a pair that was lately reversed (Dell'Amico and Trubian, 1993), nor a machine
that was lately left.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY, Random
from clp_cli.engine.arrays import Ints, Lists, ints
from clp_cli.engine.scheduling.instance import Instance
from clp_cli.engine.scheduling.sequences import OPTION, Sequences

#: Pairs share the slots of a table this large. A clash only forbids a move for a little while.
_SLOTS: Final = 1 << 14
#: The least number of moves for which an order stays forbidden where there is a choice of
#: machines, and for which a machine that was left does.
_FLEXIBLE_TENURE: Final = 3
_ABSENCE: Final = 4
_LOAD_WEIGHT: Final = 0.25


@final
class _Move:
    """Puts the activity at a place of the path just after `earlier`, by `option`.

    If it stays on its machine, `target` is the place of the last that it passes.
    """

    source: int
    target: int
    option: int
    earlier: int
    #: How many moves had an equal claim to be this one.
    ties: int

    def __init__(self) -> None:
        self.ties = 0

    def draw(self, random: Random, source: int, target: int, option: int, earlier: int) -> None:
        self.ties += 1
        if self.ties == 1 or random.below(self.ties) == 0:
            self.source = source
            self.target = target
            self.option = option
            self.earlier = earlier


@final
class TabuSearch:
    # The best schedule since `restart`, with the number of each activity's option.
    makespan: int
    starts: Ints
    picks: Ints
    #: Moves since that schedule was found.
    idle: int
    sequences: Sequences
    _clock: int
    _tenure: int
    _random: Random
    _forbidden_until: Ints
    #: By place in the pool of options.
    _left_until: Ints
    #: A critical path is `_path[_path_start:]`.
    _path: Ints
    _path_start: int
    #: By machine, where the last look for a place on it ended.
    _fingers: Ints
    # The best allowed move, and a forbidden one to fall back on.
    _estimate: int
    _best: _Move
    _spare: _Move

    def __init__(self, instance: Instance, options: Lists, seed: int) -> None:
        self.makespan = INFINITY
        self.starts = ints(instance.count, 0)
        self.picks = ints(instance.count, 0)
        self.idle = 0
        self.sequences = Sequences(instance, options)
        self._random = Random(seed)
        self._clock = 0
        self._tenure = 4 + min(20, instance.count // (len(instance.capacities) ** 2 + 1))
        for activity in range(instance.count):
            if options.end[activity] - options.start[activity] > OPTION:
                self._tenure = _FLEXIBLE_TENURE
        self._forbidden_until = ints(_SLOTS, 0)
        self._left_until = ints(len(options.pool), 0)
        self._path = ints(instance.count, 0)
        self._fingers = ints(len(instance.capacities), 0)
        self._best = _Move()
        self._spare = _Move()

    def restart(self, order: Ints, picks: Ints) -> None:
        self.sequences.load(order, picks)
        self._clock += 10 * self._tenure
        self._keep()

    def _keep(self) -> None:
        sequences = self.sequences
        self.makespan = sequences.makespan
        self.idle = 0
        for activity in range(sequences.count):
            self.starts[activity] = sequences.ends[activity] - sequences.durations[activity]
            option = sequences.taken[activity] - sequences.options.start[activity]
            self.picks[activity] = option // OPTION
        sequences.work += sequences.count

    def run(self, work: int, patience: int, target: int) -> None:
        """Stops after so much work, so many idle moves, or at the target makespan."""
        sequences = self.sequences
        limit = sequences.work + work
        while sequences.work < limit and self.idle < patience and self.makespan > target:
            self._clock += 1
            self.idle += 1
            self._trace_path()
            self._try_moves()
            if self._best.ties + self._spare.ties > 0:
                self._make(self._best if self._best.ties > 0 else self._spare)
            if sequences.makespan < self.makespan:
                self._keep()

    def _trace_path(self) -> None:
        """A random critical path, from its end."""
        sequences = self.sequences
        activity = -1
        ties = 0
        for index in range(sequences.sinks.size):
            if sequences.ends[sequences.sinks.items[index]] == sequences.makespan:
                ties += 1
                if ties == 1 or self._random.below(ties) == 0:
                    activity = sequences.sinks.items[index]
        place = sequences.count
        while activity < sequences.count:
            place -= 1
            self._path[place] = activity
            activity = self._critical_predecessor(activity)
        self._path_start = place
        sequences.work += sequences.sinks.size + 5 * (sequences.count - place)

    def _critical_predecessor(self, activity: int) -> int:
        sequences = self.sequences
        links = sequences.entering
        start = sequences.ends[activity] - sequences.durations[activity]
        chosen = sequences.before[activity]
        if sequences.link_heads[activity] < start:
            return chosen
        ties = 1 if sequences.ends[chosen] == start and chosen < sequences.count else 0
        if sequences.ends[links.others[activity]] + links.lags[activity] == start:
            ties += 1
            if ties == 1 or self._random.below(ties) == 0:
                chosen = links.others[activity]
        for at in range(links.more.start[activity], links.more.end[activity], 2):
            if sequences.ends[links.more.pool[at]] + links.more.pool[at + 1] == start:
                ties += 1
                if ties == 1 or self._random.below(ties) == 0:
                    chosen = links.more.pool[at]
        return chosen

    def _try_moves(self) -> None:
        """A change at the very start of the project, or at its very end, gains nothing."""
        sequences = self.sequences
        count = sequences.count
        self._estimate = INFINITY
        self._best.ties = 0
        self._spare.ties = 0
        first = self._path_start
        while first < count:
            last = first
            while last + 1 < count and sequences.after[self._path[last]] == self._path[last + 1]:
                last += 1
            opener = self._path[first]
            tries_front = sequences.ends[opener] > sequences.durations[opener]
            if tries_front and last > first:
                self._try_front(first, last)
            if last + 1 < count and last > first:
                self._try_back(first + tries_front, last)
            first = last + 1
        options = sequences.options
        for place in range(self._path_start, count):
            if options.end[self._path[place]] - options.start[self._path[place]] > OPTION:
                self._try_machines(place)

    # An estimate is the longest path through the reordered activities, if nothing else changed.
    # Those that the moved activity passes keep their order, and four lengths sum them up: `total`
    # from the machine to the machine, `inward` from a link to the machine, `outward` from the
    # machine to a link, and `across` from link to link. So each further move takes constant time.

    def _try_front(self, first: int, last: int) -> None:
        """The first of a block after each other one, and each other one before the first."""
        sequences = self.sequences
        opener = self._path[first]
        entry = sequences.ends[sequences.before[opener]]
        total = sequences.durations[opener]
        inward = sequences.link_heads[opener] + total
        outward = total + sequences.link_rests[opener]
        across = inward + sequences.link_rests[opener]
        # Where the machine gets to, and the longest path, through those that the first passes.
        time = entry
        longest = 0
        for place in range(first + 1, last + 1):
            activity = self._path[place]
            head = sequences.link_heads[activity]
            duration = sequences.durations[activity]
            rest = sequences.link_rests[activity]
            tail = sequences.tails[sequences.after[activity]]
            if place > first + 1:
                end = max(entry, head) + duration
                estimate = max(across, end + max(rest, outward), max(inward, end + total) + tail)
                if estimate <= self._estimate:
                    self._try(place, first, estimate)
            time = max(time, head) + duration
            longest = max(longest, time + rest)
            end = max(time, sequences.link_heads[opener]) + sequences.durations[opener]
            estimate = max(longest, end + max(sequences.link_rests[opener], tail))
            if estimate <= self._estimate:
                self._try(first, place, estimate)
            total += duration
            inward = max(inward, head) + duration
            outward = max(outward, total + rest)
            across = max(across, inward + rest)
        sequences.work += 12 * (last - first)

    def _try_back(self, first: int, last: int) -> None:
        """The same with time reversed, for the last of a block and those from `first` on."""
        sequences = self.sequences
        closer = self._path[last]
        entry = sequences.tails[sequences.after[closer]]
        total = sequences.durations[closer]
        inward = sequences.link_rests[closer] + total
        outward = total + sequences.link_heads[closer]
        across = inward + sequences.link_heads[closer]
        time = entry
        longest = 0
        for place in range(last - 1, first - 1, -1):
            activity = self._path[place]
            head = sequences.link_heads[activity]
            duration = sequences.durations[activity]
            rest = sequences.link_rests[activity]
            end = sequences.ends[sequences.before[activity]]
            if place < last - 1:
                tail = max(entry, rest) + duration
                estimate = max(across, tail + max(head, outward), max(inward, tail + total) + end)
                if estimate <= self._estimate:
                    self._try(place, last, estimate)
            time = max(time, rest) + duration
            longest = max(longest, time + head)
            tail = max(time, sequences.link_rests[closer]) + sequences.durations[closer]
            estimate = max(longest, tail + max(sequences.link_heads[closer], end))
            if estimate <= self._estimate:
                self._try(last, place, estimate)
            total += duration
            inward = max(inward, rest) + duration
            outward = max(outward, total + head)
            across = max(across, inward + head)
        sequences.work += 12 * (last - first)

    def _try(self, source: int, target: int, estimate: int) -> None:
        sequences = self.sequences
        moved = self._path[source]
        anchor = self._path[target]
        # Only a move that surely closes no cycle is considered.
        if target > source + 1 and sequences.tails[anchor] < sequences.link_rests[moved]:
            return
        if target < source - 1 and sequences.ends[anchor] < sequences.link_heads[moved]:
            return
        earlier = anchor if target > source else sequences.before[anchor]
        is_allowed = estimate < self.makespan or not self._is_forbidden(source, target)
        move = self._record(estimate, is_allowed)
        move.draw(self._random, source, target, sequences.taken[moved], earlier)

    def _record(self, estimate: int, is_allowed: bool) -> _Move:
        """Where a move that is no worse than the best so far has its chance to be kept."""
        if not is_allowed:
            return self._spare
        if estimate < self._estimate:
            self._estimate = estimate
            self._best.ties = 0
        return self._best

    def _try_machines(self, source: int) -> None:
        sequences = self.sequences
        options = sequences.options
        moved = self._path[source]
        head = sequences.link_heads[moved]
        rest = sequences.link_rests[moved]
        earlier = sequences.before[moved]
        later = sequences.after[moved]
        left_behind = (
            max(sequences.ends[earlier], sequences.link_heads[later]) + sequences.tails[later]
        )
        left_behind = max(left_behind, sequences.ends[earlier] + sequences.link_rests[earlier])
        for option in range(options.start[moved], options.end[moved], OPTION):
            duration = options.pool[option + 1]
            # Time that is added to the shop's load is seldom won back.
            handicap: int = int(_LOAD_WEIGHT * (duration - sequences.durations[moved]))
            sequences.work += 3
            if option == sequences.taken[moved]:
                continue
            if max(left_behind, head + duration + rest) + handicap > self._estimate:
                continue
            # Between these two ends no cycle is closed, and beyond them no place is better.
            earlier = self._last_over_by(options.pool[option], head)
            best = earlier
            least = INFINITY
            while True:
                later = sequences.after[earlier]
                length = max(head, sequences.ends[earlier]) + max(rest, sequences.tails[later])
                if length < least:
                    least = length
                    best = earlier
                sequences.work += 4
                if sequences.tails[later] <= rest:
                    break
                earlier = later
            estimate = max(left_behind, least + duration) + handicap
            if estimate <= self._estimate:
                move = self._record(estimate, self._left_until[option] <= self._clock)
                move.draw(self._random, source, source, option, best)

    def _last_over_by(self, machine: int, time: int) -> int:
        sequences = self.sequences
        activity = self._fingers[machine]
        if activity >= sequences.count or sequences.machine_of(activity) != machine:
            activity = sequences.count + machine
        while sequences.ends[activity] > time:
            activity = sequences.before[activity]
            sequences.work += 2
        later = sequences.after[activity]
        while later < sequences.count and sequences.ends[later] <= time:
            activity = later
            later = sequences.after[activity]
            sequences.work += 2
        self._fingers[machine] = activity
        sequences.work += 10
        return activity

    def _slot(self, source: int, place: int, swapped: bool) -> int:
        """Stands for the pair in the order that it has on the path, or in the other."""
        earlier = self._path[min(source, place)]
        later = self._path[max(source, place)]
        if swapped:
            earlier, later = later, earlier
        return (earlier * 1021 + later) & (_SLOTS - 1)

    def _is_forbidden(self, source: int, target: int) -> bool:
        for place in range(min(source, target), max(source, target) + 1):
            slot = self._slot(source, place, True)
            if place != source and self._forbidden_until[slot] > self._clock:
                return True
        return False

    def _make(self, move: _Move) -> None:
        moved = self._path[move.source]
        left = self.sequences.taken[moved]
        is_made = self.sequences.move(moved, move.option, move.earlier)
        if move.option != left:
            until = self._clock + _ABSENCE + self._random.below(_ABSENCE)
            self._left_until[left if is_made else move.option] = until
            return
        until = self._clock + self._tenure + self._random.below(self._tenure)
        for place in range(min(move.source, move.target), max(move.source, move.target) + 1):
            if place != move.source:
                self._forbidden_until[self._slot(move.source, place, not is_made)] = until
