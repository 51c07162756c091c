"""The moves of the annealing: each changes a stretch of a list of activities, or their modes."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import Random
from clp_cli.engine.arrays import Ints, Lists, Stack, ints
from clp_cli.engine.scheduling.bookings import Bookings
from clp_cli.engine.scheduling.instance import ARC, Instance

#: The most places between two activities that are to trade, and how far on a search then goes.
_SPAN: Final = 200.0
_SEARCH: Final = 100
_CHAIN_SHARE: Final = 0.35


@final
class Reordering:
    #: Whether every activity is to take whichever alternatives are free first.
    picks_choices: bool
    _instance: Instance
    _bookings: Bookings
    _order: Ints
    _random: Random
    #: The number of this move, and by activity that of the last move to free it.
    _number: int
    _freed: Ints
    #: The stretch as it was.
    _first: int
    _saved: Stack
    #: By activity, 1 or -1 while it is being taken down the list or up.
    _marks: Ints
    _carried: Stack
    _keys: Ints

    def __init__(self, instance: Instance, bookings: Bookings, order: Ints, random: Random) -> None:
        self.picks_choices = False
        self._instance = instance
        self._bookings = bookings
        self._order = order
        self._random = random
        self._number = 0
        self._freed = ints(instance.count, 0)
        self._first = 0
        self._saved = Stack()
        self._marks = ints(instance.count, 0)
        self._carried = Stack()
        self._keys = ints(instance.count, 0)

    def is_free(self, activity: int) -> bool:
        """Whether the move leaves it to take whichever mode finishes first."""
        return self._freed[activity] == self._number

    def draw(self, first: int) -> int:
        """Makes a move on a stretch that begins at a place, and returns where the stretch ends."""
        random = self._random
        self._number += 1
        self._first = first
        self._saved.size = 0
        self.picks_choices = random.below(4) == 0
        one = self._order[first]
        resource = self._resource_of(one)
        last = first if random.below(8) == 0 else self._rival(first, resource)
        if last == first:
            self._change(one)
        elif random.fraction() < _CHAIN_SHARE:
            last = self._shift_chains(first, last)
        else:
            self._trade(first, last, resource)
        return last + 1

    def _save(self, last: int) -> None:
        for place in range(self._first, last + 1):
            self._saved.push(self._order[place])
        self._bookings.profiles.work += 6 * self._saved.size

    def _trade(self, first: int, last: int, resource: int) -> None:
        """The last goes before the first, on its resource; or the first after the last; or both."""
        one = self._order[first]
        other = self._order[last]
        kind = self._random.below(7)
        self._save(last)
        if kind == 2 or kind == 3:
            self._freed[one] = self._number
        if kind >= 5 or (kind == 4 and self._random.below(2)):
            self._give(one, self._resource_of(other))
        if kind == 3 or kind == 4:
            self._carry(first, last, 1)
            return
        self._give(other, resource)
        place = self._carry(last, first, -1)
        if kind >= 5 and place < last and self._order[place + 1] == one:
            self._carry(place + 1, last, 1)

    def _shift_chains(self, first: int, place: int) -> int:
        """Moves whole chains by the time between two activities, and returns the last place.

        The first and all that follows it go later, or the other's chain earlier, or both. Orders
        could not trade their turns a step at a time, since both would be late on the way.
        """
        starts = self._bookings.starts
        order = self._order
        shift = 1 + starts[order[place]] - starts[order[first]]
        kind = self._random.below(4)
        self._marks[order[first]] = 1 if kind != 0 else 0
        self._marks[order[place]] = -1 if kind != 1 else 0
        last = place
        until = starts[order[first]] + shift
        for later in range(first, len(order)):
            activity = order[later]
            if later > last + _SEARCH and starts[activity] > until:
                break
            self._inherit(activity, self._instance.entering, True)
            if self._marks[activity] > 0:
                until = starts[activity] + shift
            if self._marks[activity] < 0 or starts[activity] <= until:
                last = max(last, later)
        self._save(last)
        for earlier in range(last, first - 1, -1):
            self._inherit(order[earlier], self._instance.leaving, False)
        frees = self._random.below(2)
        for index in range(first, last + 1):
            activity = order[index]
            key = starts[activity] + shift * self._marks[activity]
            if frees and self._marks[activity]:
                self._freed[activity] = self._number
            self._marks[activity] = 0
            self._keys[activity] = key
            place = index
            while place > first and self._keys[order[place - 1]] > key:
                order[place] = order[place - 1]
                place -= 1
            order[place] = activity
            self._bookings.profiles.work += 10 + index - place
        return last

    def _inherit(self, activity: int, arcs: Lists, takes_delay: bool) -> None:
        """Takes a mark from the other end of a leading arc. Going earlier wins over a delay."""
        for arc in range(arcs.start[activity], arcs.end[activity], ARC):
            mark = self._marks[arcs.pool[arc]] * arcs.pool[arc + 2]
            if mark < 0 or (mark > 0 and takes_delay and self._marks[activity] == 0):
                self._marks[activity] = mark

    def undo(self) -> None:
        """Of the list alone."""
        for index in range(self._saved.size):
            self._order[self._first + index] = self._saved.items[index]

    def _resource_of(self, activity: int) -> int:
        """One that it holds, or -1."""
        instance = self._instance
        demands = instance.demands
        mode = self._bookings.modes[activity]
        if demands.start[mode] == demands.end[mode]:
            return -1
        demand = demands.pool[
            demands.start[mode] + self._random.below(demands.end[mode] - demands.start[mode])
        ]
        return instance.uses.items[
            instance.first_use.items[demand] + 2 * self._bookings.choices[demand]
        ]

    def _rival(self, first: int, resource: int) -> int:
        """A later place, most often a near one, whose activity could hold the resource."""
        count = len(self._order)
        distance: float = min(_SPAN, 1.0 * (count - first)) ** self._random.fraction()
        place: int = int(distance)
        place += first
        if place >= count:
            return first
        is_strict = self._random.below(2) == 0
        for later in range(place, min(count, place + _SEARCH) if resource >= 0 else place):
            activity = self._order[later]
            self._bookings.profiles.work += 10
            for mode in range(
                self._instance.first_mode[activity], self._instance.first_mode[activity + 1]
            ):
                if (not is_strict or mode == self._bookings.modes[activity]) and self._use_of(
                    mode, resource, False
                ):
                    return later
        return place

    def _use_of(self, mode: int, resource: int, chooses: bool) -> bool:
        """Whether a demand of the mode can be met by the resource."""
        instance = self._instance
        for place in range(instance.demands.start[mode], instance.demands.end[mode]):
            demand = instance.demands.pool[place]
            for use in range(
                instance.first_use.items[demand], instance.first_use.items[demand + 1], 2
            ):
                if instance.uses.items[use] == resource:
                    if chooses:
                        self._bookings.choices[demand] = (
                            use - instance.first_use.items[demand]
                        ) >> 1
                    return True
        return False

    def _give(self, activity: int, resource: int) -> None:
        """Has the activity hold the resource, if it can, and in its own mode if it can."""
        if self._use_of(self._bookings.modes[activity], resource, True):
            return
        count = self._instance.mode_count(activity)
        offset = self._random.below(count)
        for step in range(count):
            mode = self._instance.first_mode[activity] + (offset + step) % count
            if self._use_of(mode, resource, True):
                self._bookings.modes[activity] = mode
                return

    def _change(self, activity: int) -> None:
        """To another mode, if there is one, and to any alternatives."""
        instance = self._instance
        count = instance.mode_count(activity)
        mode = self._bookings.modes[activity]
        if count > 1:
            step = mode - instance.first_mode[activity] + 1 + self._random.below(count - 1)
            mode = instance.first_mode[activity] + step % count
            self._bookings.modes[activity] = mode
        for place in range(instance.demands.start[mode], instance.demands.end[mode]):
            demand = instance.demands.pool[place]
            size = instance.first_use.items[demand + 1] - instance.first_use.items[demand]
            self._bookings.choices[demand] = self._random.below(size >> 1)

    def _carry(self, source: int, target: int, step: int) -> int:
        """Takes an activity to another place, with all on the way that must stay beyond it.

        Returns the place that it gets.
        """
        arcs = self._instance.entering if step > 0 else self._instance.leaving
        carried = self._carried
        carried.size = 0
        free = source
        for count in range((target - source) * step + 1):
            activity = self._order[source + count * step]
            depends = 1 if count == 0 else 0
            for arc in range(arcs.start[activity], arcs.end[activity], ARC):
                depends |= self._marks[arcs.pool[arc]] & arcs.pool[arc + 2]
            if depends:
                self._marks[activity] = 1
                carried.push(activity)
            else:
                self._order[free] = activity
                free += step
        for index in range(carried.size):
            self._marks[carried.items[index]] = 0
            self._order[free + index * step] = carried.items[index]
        return free
