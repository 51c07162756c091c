"""An order of activities on each machine, with the longest paths that follow from it.

Every activity has at most one machine, no gap is negative, and the arcs form no cycle. Where a
duration depends on the machine, the arcs leave from the finish and arrive at the start.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Ints, Lists, Stack, ints
from clp_cli.engine.scheduling.instance import ARC, FROM_FINISH, Instance

#: An option is listed as its machine, or -1 for none, and the activity's duration there.
OPTION: Final = 2


@final
class Links:
    """The arcs on one side of each activity, as the other end and the lag after the finish.

    Most activities have just one, so the first is kept where no loop is needed to reach it.
    """

    others: Ints
    lags: Ints
    has_more: Ints
    more: Lists
    _nothing: int

    def __init__(self, count: int, nothing: int) -> None:
        self.others = ints(count, nothing)
        self.lags = ints(count, 0)
        self.has_more = ints(count, 0)
        self.more = Lists(count)
        self._nothing = nothing

    def add(self, activity: int, other: int, lag: int) -> None:
        if self.others[activity] == self._nothing and self.lags[activity] == 0:
            self.others[activity] = other
            self.lags[activity] = lag
        else:
            self.has_more[activity] = 1
            self.more.add_pair(activity, other, lag)


@final
class Sequences:
    """Each machine is a ring through the index `count + machine`, whose end and tail are 0.

    The index after those stands for no activity at all.
    """

    count: int
    work: int
    makespan: int
    options: Lists
    #: By activity, the place in `options.pool` of the option that it has.
    taken: Ints
    durations: Ints
    before: Ints
    after: Ints
    #: The earliest finish, and the longest way from the start to the end of the project.
    ends: Ints
    tails: Ints
    #: The earliest start, and the longest way from the finish, by the links alone.
    link_heads: Ints
    link_rests: Ints
    entering: Links
    leaving: Links
    #: The activities that may be the last to finish.
    sinks: Stack
    _nothing: int
    #: A topological order, and each activity's place in it.
    _order: Ints
    _places: Ints
    _is_marked: Ints
    _carried: Stack

    def __init__(self, instance: Instance, options: Lists) -> None:
        count = instance.count
        nothing = count + len(instance.capacities)
        self.count = count
        self.work = 0
        self.makespan = 0
        self.options = options
        self.taken = ints(count, 0)
        self.durations = ints(nothing + 1, 0)
        self.before = ints(nothing + 1, nothing)
        self.after = ints(nothing + 1, nothing)
        self.ends = ints(nothing + 1, 0)
        self.tails = ints(nothing + 1, 0)
        self.link_heads = ints(nothing + 1, 0)
        self.link_rests = ints(nothing + 1, 0)
        self.entering = Links(count, nothing)
        self.leaving = Links(count, nothing)
        self.sinks = Stack()
        self._nothing = nothing
        self._order = ints(count, 0)
        self._places = ints(nothing + 1, 0)
        self._is_marked = ints(nothing + 1, 0)
        self._carried = Stack()
        self._add_links(instance)

    def _add_links(self, instance: Instance) -> None:
        is_followed = ints(self.count, 0)
        arcs = instance.entering
        for head in range(self.count):
            implied = 0
            for arc in range(arcs.start[head], arcs.end[head], ARC):
                tail = arcs.pool[arc]
                lag = arcs.pool[arc + 1]
                lag -= 0 if arcs.pool[arc + 3] & FROM_FINISH else instance.durations[tail]
                self.entering.add(head, tail, lag)
                self.leaving.add(tail, head, lag)
                implied = max(implied, instance.earliest[tail] + instance.durations[tail] + lag)
                is_followed[tail] |= lag >= 0
            if instance.earliest[head] > implied:
                self.entering.add(head, self._nothing, instance.earliest[head])
        for activity in range(self.count):
            if not is_followed[activity]:
                self.sinks.push(activity)

    def load(self, order: Ints, picks: Ints) -> None:
        """Sequences each machine by an order that respects the arcs. `picks` number the options."""
        for ring in range(self.count, self._nothing):
            self._link(ring, ring)
        for place in range(self.count):
            activity = order[place]
            self._put(activity, place)
            self._take(activity, self.options.start[activity] + OPTION * picks[activity])
            machine = self.machine_of(activity)
            if machine >= 0:
                self._link(self.before[self.count + machine], activity)
                self._link(activity, self.count + machine)
        self._measure(0, self.count - 1)

    def machine_of(self, activity: int) -> int:
        return self.options.pool[self.taken[activity]]

    def _take(self, activity: int, option: int) -> None:
        self.taken[activity] = option
        self.durations[activity] = self.options.pool[option + 1]

    def move(self, moved: int, option: int, earlier: int) -> bool:
        """Puts an activity just after another on the option's machine, unless that is a cycle."""
        old = self.before[moved]
        self._link(old, self.after[moved])
        later = self.after[earlier]
        first = self._places[moved]
        last = first
        is_possible = True
        if earlier < self.count and self._places[earlier] > first:
            last = self._places[earlier]
            is_possible = self._carry(first, last, 1)
        elif later < self.count and self._places[later] < first:
            first = self._places[later]
            is_possible = self._carry(last, first, -1)
        earlier = earlier if is_possible else old
        self._link(moved, self.after[earlier])
        self._link(earlier, moved)
        if is_possible:
            self._take(moved, option)
            self._measure(first, last)
        return is_possible

    def _carry(self, source: int, target: int, step: int) -> bool:
        """Mends the order: what depends on the activity at the source goes past the target too."""
        links = self.entering if step > 0 else self.leaving
        carried = self._carried
        carried.size = 0
        carried.push(self._order[source])
        self._is_marked[self._order[source]] = 1
        place = source
        while place != target:
            place += step
            activity = self._order[place]
            neighbour = self.before[activity] if step > 0 else self.after[activity]
            depends = self._is_marked[neighbour] | self._is_marked[links.others[activity]]
            if links.has_more[activity]:
                for at in range(links.more.start[activity], links.more.end[activity], 2):
                    depends |= self._is_marked[links.more.pool[at]]
            if depends:
                self._is_marked[activity] = 1
                carried.push(activity)
        self.work += 2 * abs(target - source)
        is_possible = self._is_marked[self._order[target]] == 0
        free = source
        place = source
        while is_possible and place != target:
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
        """Ends can only have changed from place `first` on, and tails up to place `last`."""
        links = self.entering
        for place in range(first, self.count):
            activity = self._order[place]
            head = self.ends[links.others[activity]] + links.lags[activity]
            if links.has_more[activity]:
                for at in range(links.more.start[activity], links.more.end[activity], 2):
                    head = max(head, self.ends[links.more.pool[at]] + links.more.pool[at + 1])
            self.link_heads[activity] = head
            head = max(head, self.ends[self.before[activity]])
            self.ends[activity] = head + self.durations[activity]
        links = self.leaving
        for place in range(last, -1, -1):
            activity = self._order[place]
            rest = max(0, self.tails[links.others[activity]] + links.lags[activity])
            if links.has_more[activity]:
                for at in range(links.more.start[activity], links.more.end[activity], 2):
                    rest = max(rest, self.tails[links.more.pool[at]] + links.more.pool[at + 1])
            self.link_rests[activity] = rest
            rest = max(rest, self.tails[self.after[activity]])
            self.tails[activity] = rest + self.durations[activity]
        makespan = 0
        for index in range(self.sinks.size):
            makespan = max(makespan, self.ends[self.sinks.items[index]])
        self.makespan = makespan
        self.work += (self.count + last - first) // 2 + self.sinks.size
