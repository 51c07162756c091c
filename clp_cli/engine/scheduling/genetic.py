"""Breeds schedules, for resources of any capacity.

A child takes a window of time from one parent and the order of the rest from another (Debels and
Vanhoucke, 2007). It is then packed to the right and back to the left, which never lengthens an
ordinary project and often shortens it (Valls, Ballestin and Quintanilla, 2005).
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY, Random
from clp_cli.engine.arrays import Floats, Ints, floats, ints
from clp_cli.engine.scheduling.bookings import Bookings
from clp_cli.engine.scheduling.instance import Instance
from clp_cli.engine.scheduling.serial import SerialScheduler

#: How many time units, at the greatest weight, one unit past a deadline counts for.
_LATENESS_WEIGHT: Final = 1000.0
_NO_SCHEDULE: Final = 1e300
_FIRST_POPULATION: Final = 12
_LARGEST_POPULATION: Final = 192


@final
class GeneticAlgorithm:
    # The best schedule that misses no deadline. Its cost is INFINITY while there is none.
    cost: int
    starts: Ints
    modes: Ints
    choices: Ints
    _instance: Instance
    _forward: SerialScheduler
    _backward: SerialScheduler
    #: The forward scheduler's. The backward one shares its modes and choices.
    _built: Bookings
    _has_modes: bool
    _penalty: float
    _random: Random
    #: By activity, minus the length of the longest path that it begins.
    _urgencies: Floats
    _keys: Floats
    #: By activity, its claim to go before its turn, from 0 to 1.
    _claims: Floats
    _favour: float
    _favour_cost: float
    # The members, one after the other.
    _member_starts: Ints
    _member_modes: Ints
    _member_choices: Ints
    _costs: Floats
    _size: int
    _capacity: int
    #: Children since one beat every member.
    _idle_children: int

    def __init__(
        self,
        instance: Instance,
        urgencies: Floats,
        claims: Floats,
        seed: int,
        should_stop: Callable[[], bool],
    ) -> None:
        self.cost = INFINITY
        self.starts = ints(instance.count, 0)
        self.modes = ints(instance.count, 0)
        self.choices = ints(instance.demand_count(), 0)
        self._instance = instance
        self._forward = SerialScheduler(instance, should_stop)
        self._backward = SerialScheduler(instance.mirrored(), should_stop)
        self._built = self._forward.bookings
        self._backward.bookings.share_choices(self._built)
        self._has_modes = len(instance.mode_durations) > instance.count
        self._penalty = _LATENESS_WEIGHT
        for activity in range(instance.count):
            self._penalty = max(self._penalty, _LATENESS_WEIGHT * instance.weights[activity])
        self._random = Random(seed)
        self._urgencies = urgencies
        self._claims = claims
        self._favour = 0.3
        self._favour_cost = _NO_SCHEDULE
        self._keys = floats(instance.count, 0.0)
        self._renew(_FIRST_POPULATION * (4 if instance.counts_tardiness else 1))

    def _renew(self, capacity: int) -> None:
        self._capacity = capacity
        self._size = 0
        self._idle_children = 0
        self._member_starts = ints(capacity * self._instance.count, 0)
        self._member_modes = ints(capacity * self._instance.count, 0)
        self._member_choices = ints(capacity * len(self.choices), 0)
        self._costs = floats(capacity, 0.0)

    def work(self) -> int:
        return self._built.work() + self._backward.bookings.work()

    def build(self, keys: Floats, modes: Ints) -> None:
        """One pass in the order of the keys, and no more. With no modes given, it picks them."""
        self._built.picks_modes = len(modes) == 0
        self._built.modes[: len(modes)] = modes
        self._build_forward(keys)

    def adopt(self, starts: Ints, modes: Ints, choices: Ints) -> None:
        """Takes in a schedule, after packing it both ways."""
        self._built.modes[:] = modes
        self._built.choices[:] = choices
        for activity in range(len(starts)):
            self._keys[activity] = starts[activity]
        self._admit(self._develop())

    def run(self, work: int, target: int) -> None:
        """Goes on for about so much work, or until the cost is down to the target."""
        limit = self.work() + work
        while self.work() < limit and self.cost > target:
            if self._size < self._capacity:
                self._sample()
            else:
                self._cross()
                self._admit(self._develop())
            self._idle_children += 1
            if self._idle_children > 40 * self._capacity:
                self._renew(min(2 * self._capacity, _LARGEST_POPULATION))

    def _sample(self) -> None:
        """The most urgent first, blurred. The parallel scheme also favours bulky activities.

        Where not all can be in time, those that cost least for their work wait instead. How much
        to favour either depends on the project, so it keeps near what has done best.
        """
        instance = self._instance
        random = self._random
        longest = 1.0
        for activity in range(instance.count):
            longest = max(longest, -self._urgencies[activity])
        self._forward.is_parallel = self._size % 3 != 1
        blur = longest * (random.fraction() * random.fraction()) ** 2 if self._size > 2 else 0.0
        favour = self._favour * (0.5 + 1.5 * random.fraction()) ** 2
        favour *= self._forward.is_parallel or instance.counts_tardiness
        for activity in range(instance.count):
            key = self._urgencies[activity] - favour * longest * self._claims[activity]
            if instance.counts_tardiness:
                turn = longest * (2.0 * favour * (1.0 - self._claims[activity]) - 1.0)
                key = max(self._urgencies[activity], turn)
            self._keys[activity] = key + blur * random.fraction()
        for demand in range(len(self.choices)):
            self._built.choices[demand] = self._any_choice(demand)
        if self._has_modes:
            self._built.picks_modes = True
            self._built.length_penalty = 4.0 * random.fraction() * random.fraction()
        cost = self._develop()
        if favour > 0 and cost < self._favour_cost:
            self._favour = favour
            self._favour_cost = cost
        self._admit(cost)

    def _any_choice(self, demand: int) -> int:
        first_use = self._instance.first_use
        return self._random.below((first_use.items[demand + 1] - first_use.items[demand]) >> 1)

    def _cross(self) -> None:
        instance = self._instance
        random = self._random
        count = instance.count
        mother = self._pick()
        father = random.below(self._size)
        one = self._member_starts[mother * count + random.below(count)]
        other = self._member_starts[mother * count + random.below(count)]
        span = 1.0
        for activity in range(count):
            span = max(span, 4.0 * self._member_starts[father * count + activity])
        span += 4.0 * max(one, other)
        for activity in range(count):
            start = self._member_starts[mother * count + activity]
            side = (start > max(one, other)) - (start < min(one, other))
            parent = mother if side == 0 else father
            start = self._member_starts[parent * count + activity]
            self._keys[activity] = side * span + start + random.fraction()
            mode = self._member_modes[parent * count + activity]
            self._built.modes[activity] = mode
            for place in range(instance.demands.start[mode], instance.demands.end[mode]):
                demand = instance.demands.pool[place]
                self._built.choices[demand] = self._member_choices[
                    parent * len(self.choices) + demand
                ]
        for _ in range(1 + random.below(4)):
            activity = random.below(count)
            reach = 8.0 * max(instance.durations[activity], instance.durations[random.below(count)])
            self._keys[activity] += reach * (random.fraction() - 0.5)
            mode = instance.first_mode[activity]
            if instance.mode_count(activity) > 1:
                mode += random.below(instance.mode_count(activity))
            self._built.modes[activity] = mode
            for place in range(instance.demands.start[mode], instance.demands.end[mode]):
                demand = instance.demands.pool[place]
                self._built.choices[demand] = self._any_choice(demand)

    def _pick(self) -> int:
        first = self._random.below(self._size)
        second = self._random.below(self._size)
        return first if self._costs[first] <= self._costs[second] else second

    def _develop(self) -> float:
        """Builds the schedule of `_keys` and packs it while that helps. Returns its cost."""
        instance = self._instance
        forward = self._forward
        cost = self._build_forward(self._keys)
        forward.is_parallel = False
        while cost < _NO_SCHEDULE and not instance.counts_tardiness:
            for activity in range(instance.count):
                self._keys[activity] = 0.5 * self._random.fraction() - self._built.finish(activity)
            if not self._backward.build(self._keys, -forward.finish):
                return self._rebuild()
            for activity in range(instance.count):
                start = -self._backward.bookings.finish(activity)
                self._keys[activity] = 0.5 * self._random.fraction() + start
            before = cost
            cost = self._build_forward(self._keys)
            if cost >= before or self._size == self._capacity:
                break
        return cost

    def _rebuild(self) -> float:
        """The failed backward pass has changed the choices that go with the forward starts."""
        for activity in range(self._instance.count):
            self._keys[activity] = self._built.starts[activity]
        return self._build_forward(self._keys)

    def _build_forward(self, keys: Floats) -> float:
        forward = self._forward
        instance = self._instance
        built = self._built
        is_built = forward.build(keys, 0)
        built.picks_modes = False
        if not is_built:
            return _NO_SCHEDULE
        cost = forward.finish
        if instance.counts_tardiness:
            cost = 0
            for activity in range(instance.count):
                late = max(0, built.finish(activity) - instance.dues[activity])
                cost += instance.weights[activity] * late
        if forward.lateness == 0 and cost < self.cost:
            self.cost = cost
            self.starts[:] = built.starts
            self.modes[:] = built.modes
            self.choices[:] = built.choices
        return cost + self._penalty * forward.lateness

    def _admit(self, cost: float) -> None:
        """The newcomer competes with a member that it resembles, or else with the worst."""
        if cost == _NO_SCHEDULE:
            return
        count = self._instance.count
        rival = self._size
        worst = 0
        best = _NO_SCHEDULE
        for member in range(self._size):
            best = min(best, self._costs[member])
            if self._costs[member] > self._costs[worst]:
                worst = member
        if self._size == self._capacity and cost > self._costs[worst]:
            return
        if self._size == self._capacity:
            rival = self._lookalike(worst)
            if cost > self._costs[rival]:
                return
        if cost < best:
            self._idle_children = 0
        self._size = max(self._size, rival + 1)
        self._costs[rival] = cost
        for activity in range(count):
            self._member_starts[rival * count + activity] = self._built.starts[activity]
        self._member_modes[rival * count : (rival + 1) * count] = self._built.modes
        for demand in range(len(self.choices)):
            self._member_choices[rival * len(self.choices) + demand] = self._built.choices[demand]

    def _lookalike(self, otherwise: int) -> int:
        """The nearest member, if its starts differ by a small part of a duration on average."""
        instance = self._instance
        nearest: float = 0.0
        for activity in range(instance.count):
            nearest += 0.3 * instance.durations[activity]
        for member in range(self._size):
            distance: float = 0.0
            activity = 0
            while activity < instance.count and distance < nearest:
                start = self._member_starts[member * instance.count + activity]
                distance += abs(start - self._built.starts[activity])
                activity += 1
            self._built.profiles.work += activity
            if distance < nearest:
                nearest = distance
                otherwise = member
        return otherwise
