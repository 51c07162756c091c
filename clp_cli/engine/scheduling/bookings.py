"""A schedule in the making: where each activity is, and what that leaves of the resources."""

from __future__ import annotations

from typing import final

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.scheduling.instance import NEVER, Instance
from clp_cli.engine.scheduling.machines import Machines
from clp_cli.engine.scheduling.profiles import Profiles


@final
class Bookings:
    """A start of NEVER or more means that there is no room."""

    # By activity, as it was last booked.
    starts: Ints
    durations: Ints
    #: By activity; and by demand, a position among its alternatives. A booking starts from these.
    modes: Ints
    choices: Ints
    #: Whether another alternative is taken if it allows an earlier start.
    picks_choices: bool
    #: Whether another mode is taken if it finishes sooner. Its duration counts that much more.
    picks_modes: bool
    length_penalty: float
    profiles: Profiles
    machines: Machines
    _instance: Instance

    def __init__(self, instance: Instance) -> None:
        self.starts = ints(instance.count, 0)
        self.durations = ints(instance.count, 0)
        self.modes = ints(instance.count, 0)
        self.modes[:] = instance.first_mode[: instance.count]
        self.choices = ints(instance.demand_count(), 0)
        self.picks_choices = True
        self.picks_modes = False
        self.length_penalty = 0.0
        self.profiles = Profiles(instance)
        self.machines = Machines(instance)
        self._instance = instance

    def share_choices(self, other: Bookings) -> None:
        self.modes = other.modes
        self.choices = other.choices

    def work(self) -> int:
        return self.profiles.work + self.machines.work

    def clear(self) -> None:
        self.profiles.clear()
        self.machines.clear()

    def finish(self, activity: int) -> int:
        return self.starts[activity] + self.durations[activity]

    def lateness(self, activity: int) -> int:
        """By how much it misses a deadline."""
        instance = self._instance
        late_start = self.starts[activity] - instance.latest[activity]
        return max(0, late_start, self.finish(activity) - instance.latest_finish[activity])

    def first_room(self, activity: int, time: int, finish: int) -> int:
        """The first start from `time` on with a finish from `finish` on. It makes the choices."""
        instance = self._instance
        kept = self.modes[activity]
        best = self._room(kept, time, finish)
        if not (self.picks_modes or best >= NEVER):
            return best
        for mode in range(instance.first_mode[activity], instance.first_mode[activity + 1]):
            longer = instance.mode_durations[mode] - instance.mode_durations[self.modes[activity]]
            handicap = (1.0 + self.length_penalty) * longer
            if mode != kept and (best >= NEVER or handicap < best - time):
                room = self._room(mode, time, finish)
                if room < NEVER and (best >= NEVER or handicap < best - room):
                    best = room
                    self.modes[activity] = mode
        return best

    def _room(self, mode: int, time: int, finish: int) -> int:
        """Goes round the demands until all of them agree on a time."""
        demands = self._instance.demands
        duration = self._instance.mode_durations[mode]
        time = max(time, finish - duration)
        count = demands.end[mode] - demands.start[mode]
        place = demands.start[mode]
        agreed = 0
        while agreed < count and time < NEVER:
            room = self._choose(demands.pool[place], time, duration)
            agreed = agreed + 1 if room == time else 1
            time = room
            place = place + 1 if place + 1 < demands.end[mode] else demands.start[mode]
        return time

    def _choose(self, demand: int, time: int, duration: int) -> int:
        """Picks the alternative that is free first, and returns when that is."""
        first = self._instance.first_use.items[demand]
        end = self._instance.first_use.items[demand + 1]
        use = first + 2 * self.choices[demand]
        best = INFINITY
        for _ in range(first, end, 2):
            room = self._earliest(use, time, duration)
            if room < best:
                best = room
                self.choices[demand] = (use - first) >> 1
                if room == time or not self.picks_choices:
                    break
            use = use + 2 if use + 2 < end else first
        return best

    def _earliest(self, use: int, time: int, duration: int) -> int:
        instance = self._instance
        resource = instance.uses.items[use]
        quantity = instance.uses.items[use + 1]
        if self.machines.is_machine[resource] and quantity > 0:
            return self.machines.earliest(
                resource, time, duration, instance.families.items[use >> 1]
            )
        return self.profiles.earliest(resource, time, duration, quantity)

    def book(self, activity: int, time: int, finish: int) -> bool:
        """Books the activity at its first room, if it has one."""
        time = self.first_room(activity, time, finish)
        mode = self.modes[activity]
        if self._instance.may_overlap[mode]:
            while time < NEVER and not self._hold_one_by_one(mode, time):
                time = self._next_change(mode, time)
        elif time < NEVER:
            self._hold(mode, time, self._instance.demands.end[mode], 1)
        self.starts[activity] = time
        self.durations[activity] = self._instance.mode_durations[mode]
        return time < NEVER

    def rebook(self, activity: int) -> None:
        """Books it just where `starts`, `modes` and `choices` say."""
        mode = self.modes[activity]
        self._hold(mode, self.starts[activity], self._instance.demands.end[mode], 1)

    def cancel(self, activity: int) -> None:
        mode = self.modes[activity]
        self._hold(mode, self.starts[activity], self._instance.demands.end[mode], -1)

    def _hold(self, mode: int, time: int, end: int, sign: int) -> None:
        """Takes, or gives back, what was chosen for the demands that are listed before `end`."""
        instance = self._instance
        for place in range(instance.demands.start[mode], end):
            self._hold_demand(
                instance.demands.pool[place], time, instance.mode_durations[mode], sign
            )

    def _hold_demand(self, demand: int, time: int, duration: int, sign: int) -> None:
        instance = self._instance
        use = instance.first_use.items[demand] + 2 * self.choices[demand]
        resource = instance.uses.items[use]
        quantity = instance.uses.items[use + 1]
        if not (self.machines.is_machine[resource] and quantity > 0):
            self.profiles.take(resource, time, duration, sign * quantity)
        elif sign > 0:
            self.machines.take(resource, time, duration, instance.families.items[use >> 1])
        else:
            self.machines.give_back(resource, time)

    def _hold_one_by_one(self, mode: int, time: int) -> bool:
        demands = self._instance.demands
        duration = self._instance.mode_durations[mode]
        for place in range(demands.start[mode], demands.end[mode]):
            if self._choose(demands.pool[place], time, duration) != time:
                self._hold(mode, time, place, -1)
                return False
            self._hold_demand(demands.pool[place], time, duration, 1)
        return True

    def _next_change(self, mode: int, time: int) -> int:
        instance = self._instance
        change = INFINITY
        for place in range(instance.demands.start[mode], instance.demands.end[mode]):
            demand = instance.demands.pool[place]
            for use in range(
                instance.first_use.items[demand], instance.first_use.items[demand + 1], 2
            ):
                resource = instance.uses.items[use]
                change = min(change, self.profiles.next_change(resource, time))
                if self.machines.is_machine[resource]:
                    room = self._earliest(use, time, instance.mode_durations[mode])
                    change = min(change, room) if room > time else change
        return change
