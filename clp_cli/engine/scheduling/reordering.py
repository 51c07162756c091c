"""The moves of the annealing: each changes a stretch of a list of activities, or their modes."""

from __future__ import annotations

from typing import final

from clp_cli.engine.arithmetic import Random
from clp_cli.engine.arrays import Ints, Stack, ints
from clp_cli.engine.scheduling.bookings import Bookings
from clp_cli.engine.scheduling.instance import ARC, Instance


@final
class Reordering:
    #: The activity that is to take whichever mode finishes first, or -1.
    free: int
    #: Whether every activity is to take whichever alternatives are free first.
    picks_choices: bool
    span: float
    _instance: Instance
    _bookings: Bookings
    _order: Ints
    _random: Random
    #: The stretch as it was.
    _first: int
    _saved: Stack
    _is_carried: Ints
    _carried: Stack

    def __init__(self, instance: Instance, bookings: Bookings, order: Ints, random: Random) -> None:
        self.free = -1
        self.picks_choices = False
        self.span = 60.0
        self._instance = instance
        self._bookings = bookings
        self._order = order
        self._random = random
        self._first = 0
        self._saved = Stack()
        self._is_carried = ints(instance.count, 0)
        self._carried = Stack()

    def draw(self, first: int) -> int:
        """Makes a move on a stretch that begins at a place, and returns where the stretch ends.

        The first activity changes its mode; or a later one, which may use its resource, takes that
        and goes before it; or it goes after that one; or the two trade places and resources.
        """
        random = self._random
        one = self._order[first]
        resource = self._resource_of(one)
        kind = random.below(8)
        self.free = -1
        self.picks_choices = random.below(4) == 0
        last = first if kind == 0 else self._rival(first, resource)
        self._first = first
        self._saved.size = 0
        for place in range(first, last + 1):
            self._saved.push(self._order[place])
        self._bookings.profiles.work += 6 * (last - first)
        other = self._order[last]
        if last == first:
            self._change(one)
        elif kind <= 3:
            self._give(other, resource)
            self._carry(last, first, -1)
            self.free = one if kind == 3 else -1
        elif kind <= 5:
            self._carry(first, last, 1)
            if kind == 5:
                self._give(one, self._resource_of(other))
            elif random.below(2):
                self.free = one
        else:
            self._give(one, self._resource_of(other))
            self._give(other, resource)
            place = self._carry(last, first, -1)
            if place < last and self._order[place + 1] == one:
                self._carry(place + 1, last, 1)
        return last + 1

    def undo(self) -> None:
        """Of the list alone."""
        for index in range(self._saved.size):
            self._order[self._first + index] = self._saved.items[index]

    def _resource_of(self, activity: int) -> int:
        """One that it holds, or -1."""
        instance = self._instance
        needs = instance.needs
        mode = self._bookings.modes[activity]
        if needs.start[mode] == needs.end[mode]:
            return -1
        need = needs.pool[
            needs.start[mode] + self._random.below(needs.end[mode] - needs.start[mode])
        ]
        return instance.uses.items[
            instance.first_use.items[need] + 2 * self._bookings.choices[need]
        ]

    def _rival(self, first: int, resource: int) -> int:
        """A later place, most often a near one, whose activity could hold the resource."""
        count = len(self._order)
        distance: float = min(self.span, count - first) ** self._random.fraction()
        place: int = first + int(distance)
        if place >= count:
            return first
        is_strict = self._random.below(2) == 0
        for later in range(place, min(count, place + 100) if resource >= 0 else place):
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
        """Whether a need of the mode can be met by the resource."""
        instance = self._instance
        for place in range(instance.needs.start[mode], instance.needs.end[mode]):
            need = instance.needs.pool[place]
            for use in range(instance.first_use.items[need], instance.first_use.items[need + 1], 2):
                if instance.uses.items[use] == resource:
                    if chooses:
                        self._bookings.choices[need] = (use - instance.first_use.items[need]) >> 1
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
        for place in range(instance.needs.start[mode], instance.needs.end[mode]):
            need = instance.needs.pool[place]
            size = instance.first_use.items[need + 1] - instance.first_use.items[need]
            self._bookings.choices[need] = self._random.below(size >> 1)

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
                depends |= self._is_carried[arcs.pool[arc]] & arcs.pool[arc + 2]
            if depends:
                self._is_carried[activity] = 1
                carried.push(activity)
            else:
                self._order[free] = activity
                free += step
        for index in range(carried.size):
            self._is_carried[carried.items[index]] = 0
            self._order[free + index * step] = carried.items[index]
        return free
