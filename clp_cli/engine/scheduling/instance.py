"""A project in flat arrays, for the heuristics."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Ints, Lists, Stack, ints

#: An arc is listed as its other end, its gap, whether it leads, and which ends it joins.
ARC: Final = 4
#: An arc joins two starts, but for these. They are set only where the duration varies.
FROM_FINISH: Final = 1
TO_FINISH: Final = 2
#: A break in the capacity is listed as its start, its finish, and the capacity that is left.
BREAK: Final = 3
#: A break that never ends lasts beyond this time, and nothing else comes near it.
NEVER: Final = 5 * 10**16


@final
class Instance:
    count: int
    #: By activity, in its shortest mode and in its longest.
    durations: Ints
    longest: Ints
    #: The range of each start, and of each finish.
    earliest: Ints
    latest: Ints
    earliest_finish: Ints
    latest_finish: Ints
    #: What is minimised: the weighted time past due, or else the makespan.
    counts_tardiness: bool
    dues: Ints
    weights: Ints
    #: By activity. The leading arcs form no cycle, and an activity is placed after their tails.
    entering: Lists
    leaving: Lists
    #: An activity's modes are those from its `first_mode` up to the next activity's.
    first_mode: Ints
    mode_durations: Ints
    #: By mode, its demands. By demand, its alternatives in `uses`, as resource and quantity.
    demands: Lists
    first_use: Stack
    uses: Stack
    #: By mode, whether two of its demands could fall on one resource.
    may_overlap: Ints
    capacities: Ints
    #: By resource, how many alternatives name it.
    user_counts: Ints
    #: By resource, in order of time.
    breaks: Lists
    #: By alternative, the activity's family as that resource numbers them. No family is 0.
    families: Stack
    #: By resource, how many families it tells apart, and a square table of its changeovers.
    family_counts: Ints
    setups: Lists

    def __init__(self, first_mode: Ints, mode_durations: Ints, capacities: Ints) -> None:
        count = len(first_mode) - 1
        self.count = count
        self.first_mode = first_mode
        self.mode_durations = mode_durations
        self.durations = ints(count, NEVER)
        self.longest = ints(count, 0)
        for activity in range(count):
            for mode in range(first_mode[activity], first_mode[activity + 1]):
                self.durations[activity] = min(self.durations[activity], mode_durations[mode])
                self.longest[activity] = max(self.longest[activity], mode_durations[mode])
        self.earliest = ints(count, 0)
        self.latest = ints(count, 0)
        self.earliest_finish = ints(count, 0)
        self.latest_finish = ints(count, 0)
        self.counts_tardiness = False
        self.dues = ints(count, 0)
        self.weights = ints(count, 0)
        self.entering = Lists(count)
        self.leaving = Lists(count)
        self.demands = Lists(len(mode_durations))
        self.first_use = Stack()
        self.first_use.push(0)
        self.uses = Stack()
        self.may_overlap = ints(len(mode_durations), 0)
        self.capacities = capacities
        self.user_counts = ints(len(capacities), 0)
        self.breaks = Lists(len(capacities))
        self.families = Stack()
        self.family_counts = ints(len(capacities), 1)
        self.setups = Lists(len(capacities))

    def demand_count(self) -> int:
        return self.first_use.size - 1

    def mode_count(self, activity: int) -> int:
        return self.first_mode[activity + 1] - self.first_mode[activity]

    def add_arc(self, tail: int, head: int, gap: int, leads: int, ends: int) -> None:
        """One end of the head comes at least `gap` after one end of the tail."""
        if ends & FROM_FINISH and self.durations[tail] == self.longest[tail]:
            gap += self.durations[tail]
            ends -= FROM_FINISH
        if ends & TO_FINISH and self.durations[head] == self.longest[head]:
            gap -= self.durations[head]
            ends -= TO_FINISH
        self.entering.add_pair(head, tail, gap)
        self.entering.add_pair(head, leads, ends)
        self.leaving.add_pair(tail, head, gap)
        self.leaving.add_pair(tail, leads, ends)

    def add_demand(self, mode: int, alternatives: list[tuple[int, int, int]]) -> None:
        """Each is a resource, a quantity and a family. A mode that takes no time holds nothing.

        Demands are numbered as they are added.
        """
        if self.mode_durations[mode] > 0:
            self.demands.add(mode, self.demand_count())
        for alternative in alternatives:
            resource: int = alternative[0]
            self.uses.push_pair(resource, alternative[1])
            self.families.push(alternative[2])
            self.user_counts[resource] += 1
        self.first_use.push(self.uses.size)

    def add_break(self, resource: int, start: int, finish: int, capacity: int) -> None:
        self.breaks.add_pair(resource, start, finish)
        self.breaks.add(resource, capacity)

    def add_setups(self, resource: int, family_count: int, durations: Ints) -> None:
        """Every resource gets a table. The earlier family picks the row."""
        self.family_counts[resource] = family_count
        place = self.setups.extend(resource, len(durations))
        self.setups.pool[place : place + len(durations)] = durations

    def mirrored(self) -> Instance:
        """The project with time running backward: a start there is minus a finish here."""
        mirror = Instance(self.first_mode, self.mode_durations, self.capacities)
        arcs = self.leaving
        for tail in range(self.count):
            mirror.earliest[tail] = -self.latest_finish[tail]
            mirror.latest[tail] = -self.earliest_finish[tail]
            mirror.earliest_finish[tail] = -self.latest[tail]
            mirror.latest_finish[tail] = -self.earliest[tail]
            for arc in range(arcs.start[tail], arcs.end[tail], ARC):
                ends = 0 if arcs.pool[arc + 3] & TO_FINISH else FROM_FINISH
                ends += 0 if arcs.pool[arc + 3] & FROM_FINISH else TO_FINISH
                mirror.add_arc(arcs.pool[arc], tail, arcs.pool[arc + 1], arcs.pool[arc + 2], ends)
        mirror.demands = self.demands
        mirror.first_use = self.first_use
        mirror.uses = self.uses
        mirror.may_overlap = self.may_overlap
        mirror.user_counts = self.user_counts
        mirror.families = self.families
        for resource in range(len(self.capacities)):
            self._mirror_resource(resource, mirror)
        return mirror

    def _mirror_resource(self, resource: int, mirror: Instance) -> None:
        spans = self.breaks
        for at in range(spans.end[resource] - BREAK, spans.start[resource] - 1, -BREAK):
            mirror.add_break(resource, -spans.pool[at + 1], -spans.pool[at], spans.pool[at + 2])
        size = self.family_counts[resource]
        table = self.setups.start[resource]
        durations = ints(size * size, 0)
        for earlier in range(size):
            for later in range(size):
                durations[size * later + earlier] = self.setups.pool[table + size * earlier + later]
        mirror.add_setups(resource, size, durations)
