"""Simulated annealing on the order of the activities and their modes (Bouleimen and Lecocq, 2003).

The activities are listed by start, and a sweep goes down the list with all that is above it booked.
A move reorders a stretch of the list from there on, and books activities again only until the
change has died away, or looks hopeless. So a move need not cost more in a longer schedule.

The schedule is valid whatever the list says: an activity waits for each predecessor as that now
stands, and a move that would push a successor which is already booked is dropped.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY, Random
from clp_cli.engine.arrays import Floats, Ints, floats, ints
from clp_cli.engine.scheduling.bookings import Bookings
from clp_cli.engine.scheduling.instance import ARC, FROM_FINISH, TO_FINISH, Instance
from clp_cli.engine.scheduling.reordering import Reordering

#: How many units of tardiness, at the greatest weight, one unit past a deadline counts for.
_LATENESS_WEIGHT: Final = 10.0
#: What it costs, against a mean weight, that any activity finishes a unit later. Room that is made
#: early on then counts for something before it reaches a due date.
_FINISH_WEIGHT: Final = 0.003
#: A makespan is felt only at the very end, so it needs more of that.
_MAKESPAN_FINISH_WEIGHT: Final = 0.2
#: How many places past its own stretch a move has to make good a rise of up to one `scale`.
_LOOK: Final = 30
_DROPPED: Final = 1e300


@final
class Annealing:
    # The best schedule since `restart` that misses no deadline, or a cost of INFINITY.
    cost: int
    starts: Ints
    modes: Ints
    choices: Ints
    temperature: float
    bookings: Bookings
    _moves: Reordering
    _finish_weight: float
    _slack_per_place: float
    _instance: Instance
    _random: Random
    #: The current schedule, while `bookings` holds a trial. Its list, and how much is booked.
    _kept: Bookings
    _order: Ints
    _position: int
    _is_booked: Ints
    #: By activity, the longest way from its finish to the end of the project.
    _rests: Ints
    #: To shorten the makespan, each activity is due just in time to beat the best.
    _dues: Ints
    _weights: Ints
    _penalty: float
    _costs: Floats
    #: Of the current schedule: the weighted tardiness or, for a makespan, how many are past due;
    #: and how many miss a deadline.
    _tardiness: int
    _lateness: int
    _longest_setup: int

    def __init__(
        self, instance: Instance, rests: Ints, weight: float, scale: float, seed: int
    ) -> None:
        """`weight` is the mean weight, and `scale` that times the mean duration."""
        count = instance.count
        self.cost = INFINITY
        self.starts = ints(count, 0)
        self.modes = ints(count, 0)
        self.choices = ints(instance.demand_count(), 0)
        self.temperature = 0.0
        self._finish_weight = (
            _FINISH_WEIGHT * weight if instance.counts_tardiness else _MAKESPAN_FINISH_WEIGHT
        )
        self._slack_per_place = scale / _LOOK
        self.bookings = Bookings(instance)
        self._instance = instance
        self._random = Random(seed)
        self._kept = Bookings(instance)
        self._order = ints(count, 0)
        self._moves = Reordering(instance, self.bookings, self._order, self._random)
        self._position = 0
        self._is_booked = ints(count, 0)
        self._rests = rests
        self._dues = instance.dues if instance.counts_tardiness else ints(count, 0)
        self._weights = instance.weights if instance.counts_tardiness else ints(count, 1)
        self._costs = floats(count, 0.0)
        self._penalty = _LATENESS_WEIGHT
        for activity in range(count):
            self._penalty = max(self._penalty, _LATENESS_WEIGHT * self._weights[activity])
        self._longest_setup = 0
        setups = instance.setups
        for resource in range(len(instance.capacities)):
            for place in range(setups.start[resource], setups.end[resource]):
                self._longest_setup = max(self._longest_setup, setups.pool[place])

    def restart(self, order: Ints, starts: Ints, modes: Ints, choices: Ints) -> None:
        """From a schedule that is valid but for its deadlines. The order is by start."""
        bookings = self.bookings
        self.cost = INFINITY
        self._order[:] = order
        bookings.starts[:] = starts
        bookings.modes[:] = modes
        bookings.choices[:] = choices
        for activity in range(len(order)):
            bookings.durations[activity] = self._instance.mode_durations[modes[activity]]
            self._copy(activity, bookings, self._kept)
        self._rewind()
        self._recount()
        self._note_best()

    def _rewind(self) -> None:
        self.bookings.clear()
        self._position = 0
        for activity in range(len(self._order)):
            self._is_booked[activity] = 0

    def _recount(self) -> None:
        self._tardiness = 0
        self._lateness = 0
        for activity in range(len(self._order)):
            self._tally(activity, self._kept, 1)
            self._costs[activity] = self._cost_of(activity)

    def _tally(self, activity: int, schedule: Bookings, sign: int) -> None:
        late = max(0, schedule.finish(activity) - self._dues[activity])
        if not self._instance.counts_tardiness:
            late = min(late, 1)
        self._tardiness += sign * self._weights[activity] * late
        self._lateness += sign * min(schedule.lateness(activity), 1)

    def _cost_of(self, activity: int) -> float:
        finish = self.bookings.finish(activity)
        cost: float = self._finish_weight * finish + self._penalty * self.bookings.lateness(
            activity
        )
        return cost + 1.0 * self._weights[activity] * max(0, finish - self._dues[activity])

    def _note_best(self) -> None:
        kept = self._kept
        cost = self._tardiness
        if self._lateness > 0:
            return
        if not self._instance.counts_tardiness:
            if cost > 0 and self.cost < INFINITY:
                return
            cost = 0
            for activity in range(len(self._order)):
                cost = max(cost, kept.finish(activity))
            for activity in range(len(self._order)):
                self._dues[activity] = cost - 1 - self._rests[activity]
            self._recount()
        if cost < self.cost:
            self.cost = cost
            self.starts[:] = kept.starts
            self.modes[:] = kept.modes
            self.choices[:] = kept.choices
            self.bookings.profiles.work += len(self._order)

    def run(self, work: int, target: int) -> None:
        """Goes on for about so much work, or until the cost is down to the target."""
        bookings = self.bookings
        limit = bookings.work() + work
        while bookings.work() < limit and self.cost > target:
            self._try_move()
            if self._random.below(2):
                activity = self._order[self._position]
                bookings.rebook(activity)
                self._is_booked[activity] = 1
                self._position += 1
                if self._position == len(self._order):
                    self._rewind()

    def _try_move(self) -> None:
        bookings = self.bookings
        first = self._position
        moved = self._moves.draw(first)
        allowance = self._allowance()
        rise = 0.0
        # No activity that starts after this time can be touched by what has changed so far.
        reach = -INFINITY
        place = first
        while place < len(self._order) and rise < _DROPPED:
            activity = self._order[place]
            if place >= moved:
                left = max(0, moved + _LOOK - place)
                if self._kept.starts[activity] > reach and (left == 0 or reach == -INFINITY):
                    break
                if rise > allowance + self._slack_per_place * left:
                    break
            if self._book(activity):
                rise += self._cost_of(activity) - self._costs[activity]
                reach = max(reach, self._reach_of(activity))
            else:
                rise = _DROPPED
            place += 1
        bookings.profiles.work += 100 + 25 * (place - first)
        if rise <= allowance:
            self._accept(first, place)
            return
        for index in range(max(place, moved) - 1, first - 1, -1):
            self._cancel(self._order[index])
            self._copy(self._order[index], self._kept, bookings)
        self._moves.undo()

    def _allowance(self) -> float:
        """The temperature times minus the logarithm of a uniform draw, near enough."""
        draw = self._random.fraction() + 1e-9
        root: float = draw**0.03125
        return self.temperature * 32.0 * (1.0 / root - 1.0)

    def _book(self, activity: int) -> bool:
        instance = self._instance
        bookings = self.bookings
        time = instance.earliest[activity]
        finish = instance.earliest_finish[activity]
        arcs = instance.entering
        for arc in range(arcs.start[activity], arcs.end[activity], ARC):
            bound = self._end(arcs.pool[arc], arcs.pool[arc + 3] & FROM_FINISH) + arcs.pool[arc + 1]
            if arcs.pool[arc + 3] & TO_FINISH:
                finish = max(finish, bound)
            else:
                time = max(time, bound)
        bookings.picks_modes = self._moves.is_free(activity)
        bookings.picks_choices = self._moves.picks_choices or bookings.picks_modes
        if not bookings.book(activity, time, finish):
            return False
        self._is_booked[activity] = 1
        arcs = instance.leaving
        for arc in range(arcs.start[activity], arcs.end[activity], ARC):
            if self._is_booked[arcs.pool[arc]]:
                bound = self._end(activity, arcs.pool[arc + 3] & FROM_FINISH) + arcs.pool[arc + 1]
                if self._end(arcs.pool[arc], arcs.pool[arc + 3] & TO_FINISH) < bound:
                    return False
        return True

    def _end(self, activity: int, is_finish: int) -> int:
        return self.bookings.finish(activity) if is_finish else self.bookings.starts[activity]

    def _reach_of(self, activity: int) -> int:
        """Up to when it matters that the activity has changed, if it has."""
        instance = self._instance
        bookings = self.bookings
        kept = self._kept
        mode = bookings.modes[activity]
        is_same = (
            bookings.starts[activity] == kept.starts[activity] and mode == kept.modes[activity]
        )
        for place in range(instance.demands.start[mode], instance.demands.end[mode]):
            demand = instance.demands.pool[place]
            is_same = is_same and bookings.choices[demand] == kept.choices[demand]
        if is_same:
            return -INFINITY
        finish = max(bookings.finish(activity), kept.finish(activity))
        reach = finish + self._longest_setup
        arcs = instance.leaving
        for arc in range(arcs.start[activity], arcs.end[activity], ARC):
            reach = max(reach, finish + arcs.pool[arc + 1])
        return reach

    def _cancel(self, activity: int) -> None:
        if self._is_booked[activity]:
            self._is_booked[activity] = 0
            self.bookings.cancel(activity)

    def _copy(self, activity: int, source: Bookings, target: Bookings) -> None:
        mode = source.modes[activity]
        target.starts[activity] = source.starts[activity]
        target.durations[activity] = source.durations[activity]
        target.modes[activity] = mode
        demands = self._instance.demands
        for place in range(demands.start[mode], demands.end[mode]):
            target.choices[demands.pool[place]] = source.choices[demands.pool[place]]

    def _accept(self, first: int, end: int) -> None:
        """Keeps the trial, sorts the list again, and takes the sweep back to where it was."""
        bookings = self.bookings
        for index in range(first, end):
            activity = self._order[index]
            self._tally(activity, self._kept, -1)
            self._tally(activity, bookings, 1)
            self._costs[activity] = self._cost_of(activity)
            self._copy(activity, bookings, self._kept)
            place = index
            while place > 0 and bookings.starts[self._order[place - 1]] > bookings.starts[activity]:
                self._order[place] = self._order[place - 1]
                place -= 1
            self._order[place] = activity
            bookings.profiles.work += 15 + index - place
        for index in range(end - 1, first - 1, -1):
            self._cancel(self._order[index])
        self._note_best()
