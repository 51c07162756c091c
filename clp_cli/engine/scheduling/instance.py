"""A project in flat arrays, for the heuristics."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Ints, Lists, Stack, ints

#: An arc is listed as its other end, its gap, and whether it leads.
ARC: Final = 3


@final
class Instance:
    count: int
    durations: Ints
    #: The range of each start.
    earliest: Ints
    latest: Ints
    capacities: Ints
    #: By activity. The leading arcs form no cycle, and an activity is placed after their tails.
    entering: Lists
    leaving: Lists
    #: By activity, its needs. By need, its alternatives in `uses`, as resource and quantity.
    needs: Lists
    first_use: Stack
    uses: Stack
    #: By resource, how many alternatives name it.
    user_counts: Ints
    #: By activity, whether two of its needs could fall on one resource.
    is_entangled: Ints

    def __init__(self, durations: Ints, earliest: Ints, latest: Ints, capacities: Ints) -> None:
        self.count = len(durations)
        self.durations = durations
        self.earliest = earliest
        self.latest = latest
        self.capacities = capacities
        self.entering = Lists(self.count)
        self.leaving = Lists(self.count)
        self.needs = Lists(self.count)
        self.first_use = Stack()
        self.first_use.push(0)
        self.uses = Stack()
        self.user_counts = ints(len(capacities), 0)
        self.is_entangled = ints(self.count, 0)

    def need_count(self) -> int:
        return self.first_use.size - 1

    def add_arc(self, tail: int, head: int, gap: int, leads: int) -> None:
        """start[head] >= start[tail] + gap."""
        self.entering.add_pair(head, tail, gap)
        self.entering.add(head, leads)
        self.leaving.add_pair(tail, head, gap)
        self.leaving.add(tail, leads)

    def add_need(self, activity: int, alternatives: list[tuple[int, int]]) -> None:
        """Needs are numbered as they are added. An activity that takes no time holds nothing."""
        if self.durations[activity] > 0:
            self.needs.add(activity, self.need_count())
        for alternative in alternatives:
            resource: int = alternative[0]
            self.uses.push_pair(resource, alternative[1])
            self.user_counts[resource] += 1
        self.first_use.push(self.uses.size)

    def mirrored(self) -> Instance:
        """The project with time running backward: a start there is minus a finish here."""
        count = self.count
        mirror = Instance(self.durations, ints(count, 0), ints(count, 0), self.capacities)
        arcs = self.leaving
        for tail in range(count):
            mirror.earliest[tail] = -self.latest[tail] - self.durations[tail]
            mirror.latest[tail] = -self.earliest[tail] - self.durations[tail]
            for arc in range(arcs.start[tail], arcs.end[tail], ARC):
                head = arcs.pool[arc]
                gap = arcs.pool[arc + 1] + self.durations[head] - self.durations[tail]
                mirror.add_arc(head, tail, gap, arcs.pool[arc + 2])
        mirror.needs = self.needs
        mirror.first_use = self.first_use
        mirror.uses = self.uses
        mirror.user_counts = self.user_counts
        mirror.is_entangled = self.is_entangled
        return mirror
