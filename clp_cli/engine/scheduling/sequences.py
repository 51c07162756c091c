"""An order of activities on each machine, with the longest paths that follow from it.

Every activity has at most one machine, no gap is negative, and the arcs form no cycle.
"""

from __future__ import annotations

from typing import final

from clp_cli.engine.arrays import Ints, Stack, ints
from clp_cli.engine.scheduling.instance import ARC, Instance


@final
class Sequences:
    """Index `count` stands for "no activity", and has no duration, head or tail."""

    count: int
    work: int
    makespan: int
    durations: Ints
    before: Ints
    after: Ints
    #: The earliest start, and the longest way from that start to the end of the project.
    heads: Ints
    tails: Ints
    #: The same, not counting the activity's neighbours on its machine.
    link_heads: Ints
    link_tails: Ints
    _instance: Instance
    #: A topological order, and each activity's place in it.
    _order: Ints
    _places: Ints
    _is_marked: Ints
    _carried: Stack

    def __init__(self, instance: Instance) -> None:
        count = instance.count
        self.count = count
        self.work = 0
        self.makespan = 0
        self.durations = ints(count + 1, 0)
        self.durations[:count] = instance.durations
        self.before = ints(count + 1, count)
        self.after = ints(count + 1, count)
        self.heads = ints(count + 1, 0)
        self.tails = ints(count + 1, 0)
        self.link_heads = ints(count, 0)
        self.link_tails = ints(count, 0)
        self._instance = instance
        self._order = ints(count, 0)
        self._places = ints(count, 0)
        self._is_marked = ints(count + 1, 0)
        self._carried = Stack()

    def load(self, order: Ints, machines: Ints) -> None:
        """Sequences each machine by an order that respects the arcs. No machine is -1."""
        last = ints(len(self._instance.capacities), self.count)
        for place in range(self.count):
            activity = order[place]
            self._put(activity, place)
            self.before[activity] = self.count
            self.after[activity] = self.count
            if machines[activity] >= 0:
                self._link(last[machines[activity]], activity)
                last[machines[activity]] = activity
        self._measure(0, self.count - 1)

    def move_after(self, moved: int, anchor: int) -> bool:
        """Puts an activity just after a later one of its machine, unless that closes a cycle."""
        first = self._places[moved]
        last = self._places[anchor]
        if not self._carry(moved, anchor, 1):
            return False
        self._link(self.before[moved], self.after[moved])
        self._link(moved, self.after[anchor])
        self._link(anchor, moved)
        self._measure(first, last)
        return True

    def move_before(self, moved: int, anchor: int) -> bool:
        first = self._places[anchor]
        last = self._places[moved]
        if not self._carry(moved, anchor, -1):
            return False
        self._link(self.before[moved], self.after[moved])
        self._link(self.before[anchor], moved)
        self._link(moved, anchor)
        self._measure(first, last)
        return True

    def _carry(self, moved: int, anchor: int, step: int) -> bool:
        """Mends the order: what depends on the moved activity goes past the anchor with it."""
        arcs = self._instance.entering if step > 0 else self._instance.leaving
        carried = self._carried
        carried.size = 0
        carried.push(moved)
        self._is_marked[moved] = 1
        first = self._places[moved]
        last = self._places[anchor]
        place = first
        while place != last:
            place += step
            activity = self._order[place]
            neighbour = self.before[activity] if step > 0 else self.after[activity]
            depends = self._is_marked[neighbour] if neighbour != moved else 0
            for arc in range(arcs.start[activity], arcs.end[activity], ARC):
                depends |= self._is_marked[arcs.pool[arc]]
            if depends:
                self._is_marked[activity] = 1
                carried.push(activity)
        self.work += 2 * abs(last - first)
        is_possible = self._is_marked[anchor] == 0
        free = first
        place = first
        while is_possible and place != last:
            place += step
            if not self._is_marked[self._order[place]]:
                self._put(self._order[place], free)
                free += step
        for index in range(carried.size):
            self._is_marked[carried.items[index]] = 0
            if is_possible:
                self._put(carried.items[index], free + index * step)
        return is_possible

    def _put(self, activity: int, place: int) -> None:
        self._order[place] = activity
        self._places[activity] = place

    def _link(self, earlier: int, later: int) -> None:
        self.after[earlier] = later
        self.before[later] = earlier

    def _measure(self, first: int, last: int) -> None:
        """Heads can only have changed from place `first` on, and tails up to place `last`."""
        instance = self._instance
        arcs = instance.entering
        for place in range(first, self.count):
            activity = self._order[place]
            head = instance.earliest[activity]
            arc = arcs.start[activity]
            while arc < arcs.end[activity]:
                head = max(head, self.heads[arcs.pool[arc]] + arcs.pool[arc + 1])
                arc += ARC
            self.link_heads[activity] = head
            other = self.before[activity]
            self.heads[activity] = max(head, self.heads[other] + self.durations[other])
        arcs = instance.leaving
        for place in range(last, -1, -1):
            activity = self._order[place]
            tail = self.durations[activity]
            arc = arcs.start[activity]
            while arc < arcs.end[activity]:
                tail = max(tail, self.tails[arcs.pool[arc]] + arcs.pool[arc + 1])
                arc += ARC
            self.link_tails[activity] = tail
            other = self.after[activity]
            self.tails[activity] = max(tail, self.tails[other] + self.durations[activity])
        makespan = 0
        for activity in range(self.count):
            makespan = max(makespan, self.heads[activity] + self.durations[activity])
        self.makespan = makespan
        self.work += self.count + last - first
