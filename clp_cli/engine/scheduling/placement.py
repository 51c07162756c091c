"""PROC CLP's way of branching: pick an activity, start it when it first can, give it resources."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY, Random
from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.scheduling.instance import NEVER, Instance
from clp_cli.engine.scheduling.profiles import Profiles
from clp_cli.engine.search.branching import Brancher

# Which activity to pick. The first five choose among the candidates: those that can start before
# any can finish.
ANY: Final = 0
LONGEST: Final = 1
FEWEST_ASSIGNMENTS: Final = 2
LEAST_LATEST_START: Final = 3
FIRST: Final = 4
#: The most urgent of those that can start soonest.
PRIORITY: Final = 5
#: The first with the least latest start, candidate or not.
FIRST_LEAST_LATEST_START: Final = 6


@final
class PlacementBrancher(Brancher):
    """The starts are the first variables. On a mirrored instance it places from the right."""

    rule: int
    #: Whether to take the alternative that stays free longest, rather than any.
    prefers_long_windows: bool
    #: By activity; the smaller, the more urgent.
    priorities: Ints
    #: The most activities that were placed at once.
    most_placed: int
    _instance: Instance
    _side: int
    #: The value of a start variable at the instance's time 0, with its sign turned if mirrored.
    _origin: int
    #: By alternative, its variable, or -1 if it is its demand's only one.
    _selectors: Ints
    #: By mode, its variable, or -1 if it is the only one.
    _mode_selectors: Ints
    _has_choices: bool
    _random: Random
    _profiles: Profiles
    _rooms: Ints
    #: The activity whose start the last decision moved up to where there is room, or -1.
    _pending: int

    def __init__(
        self,
        engine: Engine,
        instance: Instance,
        side: int,
        origin: int,
        selectors: Ints,
        mode_selectors: Ints,
        seed: int,
    ) -> None:
        Brancher.__init__(self, engine)
        self.rule = ANY
        self.prefers_long_windows = False
        self.priorities = ints(instance.count, 0)
        self.most_placed = 0
        self._instance = instance
        self._side = side
        self._origin = -origin if side else origin
        self._selectors = selectors
        self._mode_selectors = mode_selectors
        self._has_choices = (
            instance.uses.size > 2 * instance.demand_count() or len(mode_selectors) > instance.count
        )
        self._random = Random(seed)
        self._profiles = Profiles(instance)
        self._rooms = ints(instance.count, 0)
        self._pending = -1

    def note_backtrack(self, level: int) -> None:
        self._pending = -1

    def _shift(self, activity: int) -> int:
        """What takes a start in the instance to the value of the activity's view."""
        return self._origin + self._side * self._instance.durations[activity]

    def _earliest(self, activity: int) -> int:
        return self.trail.lower[2 * activity + self._side] - self._shift(activity)

    def _latest(self, activity: int) -> int:
        return self.trail.upper(2 * activity + self._side) - self._shift(activity)

    def _first_use(self, demand: int) -> int:
        return self._instance.first_use.items[demand]

    def _is_open(self, use: int) -> bool:
        variable = self._selectors[use >> 1]
        return variable < 0 or self.trail.upper(2 * variable) == 1

    def _is_open_mode(self, mode: int) -> bool:
        variable = self._mode_selectors[mode]
        return variable < 0 or self.trail.upper(2 * variable) == 1

    def _mode_of(self, activity: int) -> int:
        """-1 while it is not settled."""
        first_mode = self._instance.first_mode
        for mode in range(first_mode[activity], first_mode[activity + 1]):
            if (
                self._mode_selectors[mode] < 0
                or self.trail.lower[2 * self._mode_selectors[mode]] == 1
            ):
                return mode
        return -1

    def _start_in(self, activity: int, mode: int) -> int:
        """The earliest, in a mode. Mirrored, a longer mode reaches back from the same finish."""
        longer = self._instance.mode_durations[mode] - self._instance.durations[activity]
        return self._earliest(activity) - self._side * longer

    def _open_count(self, demand: int) -> int:
        count = 0
        for use in range(self._first_use(demand), self._first_use(demand + 1), 2):
            count += self._is_open(use)
        return count

    def pick(self) -> bool:
        trail = self.trail
        trail.work += 12 * self._instance.count + self._profiles.work
        self._profiles.work = 0
        activity = self._pending
        self._pending = -1
        if activity >= 0 and not trail.is_fixed(2 * activity):
            return self._start_at(activity, self._earliest(activity))
        if self._has_choices and self._assign():
            return True
        activity = self._select()
        if activity >= 0:
            return self._start_at(activity, min(self._rooms[activity], self._latest(activity)))
        for variable in range(self._instance.count, trail.variable_count):
            if not trail.is_fixed(2 * variable):
                self.aim(variable, -INFINITY)
                return True
        return False

    def _start_at(self, activity: int, time: int) -> bool:
        view = 2 * activity + self._side
        bound = time + self._shift(activity)
        if bound > self.trail.lower[view]:
            self._pending = activity
            self.view = view
            self.bound = bound
        else:
            self.view = view ^ 1
            self.bound = -bound
        return True

    def _assign(self) -> bool:
        """Draws what the placed activities hold, and settles a mode or a demand of one of them."""
        instance = self._instance
        self._profiles.clear()
        unsettled = -1
        owner = -1
        for activity in range(instance.count):
            if not self.trail.is_fixed(2 * activity):
                continue
            mode = self._mode_of(activity)
            if mode < 0:
                owner = activity if owner < 0 else owner
                continue
            for place in range(instance.demands.start[mode], instance.demands.end[mode]):
                demand = instance.demands.pool[place]
                if self._open_count(demand) == 1:
                    self._hold(activity, mode, demand)
                elif owner < 0:
                    unsettled = demand
                    owner = activity
        if unsettled >= 0:
            self._choose_alternative(owner, unsettled)
        elif owner >= 0:
            self._choose_mode(owner)
        return owner >= 0

    def _hold(self, activity: int, mode: int, demand: int) -> None:
        instance = self._instance
        use = self._first_use(demand)
        while not self._is_open(use):
            use += 2
        self._profiles.take(
            instance.uses.items[use],
            self._start_in(activity, mode),
            instance.mode_durations[mode],
            instance.uses.items[use + 1],
        )

    def _choose_mode(self, activity: int) -> None:
        """The shortest of those that have room first."""
        instance = self._instance
        best = INFINITY
        shortest = INFINITY
        for mode in range(instance.first_mode[activity], instance.first_mode[activity + 1]):
            if self._is_open_mode(mode):
                wait = self._wait(activity, mode)
                if wait < best or (wait == best and instance.mode_durations[mode] < shortest):
                    best = wait
                    shortest = instance.mode_durations[mode]
                    self.view = 2 * self._mode_selectors[mode]
                    self.bound = 1

    def _choose_alternative(self, activity: int, demand: int) -> None:
        instance = self._instance
        mode = self._mode_of(activity)
        start = self._start_in(activity, mode)
        best = -INFINITY
        ties = 0
        for use in range(self._first_use(demand), self._first_use(demand + 1), 2):
            if not self._is_open(use):
                continue
            end = self._profiles.free_until(
                instance.uses.items[use], start, instance.uses.items[use + 1]
            )
            if not self.prefers_long_windows:
                end = min(end, start + instance.mode_durations[mode])
            if end >= best:
                ties = ties + 1 if end == best else 1
                best = end
                if self._random.below(ties) == 0:
                    self.view = 2 * self._selectors[use >> 1]
                    self.bound = 1

    def _first_room(self, activity: int) -> int:
        """The bounds already allow for resources that are certain, but not for alternatives."""
        first_mode = self._instance.first_mode
        wait = NEVER if self._has_choices else 0
        for mode in range(first_mode[activity], first_mode[activity + 1]):
            if wait > 0 and self._is_open_mode(mode):
                wait = min(wait, self._wait(activity, mode))
        return self._earliest(activity) + wait

    def _wait(self, activity: int, mode: int) -> int:
        """How long after its earliest start the activity has room in a mode."""
        instance = self._instance
        time = self._start_in(activity, mode)
        duration = instance.mode_durations[mode]
        before = time - 1
        while before < time < NEVER:
            before = time
            for place in range(instance.demands.start[mode], instance.demands.end[mode]):
                demand = instance.demands.pool[place]
                room = NEVER
                for use in range(self._first_use(demand), self._first_use(demand + 1), 2):
                    if self._is_open(use):
                        resource = instance.uses.items[use]
                        quantity = instance.uses.items[use + 1]
                        free = self._profiles.earliest(resource, time, duration, quantity)
                        room = min(room, free)
                time = room
        return time - self._start_in(activity, mode)

    def _select(self) -> int:
        instance = self._instance
        soonest = INFINITY
        cutoff = INFINITY
        placed = instance.count
        for activity in range(instance.count):
            self._rooms[activity] = INFINITY
            if not self.trail.is_fixed(2 * activity):
                placed -= 1
                self._rooms[activity] = self._first_room(activity)
                soonest = min(soonest, self._rooms[activity])
                cutoff = min(cutoff, self._rooms[activity] + max(1, instance.durations[activity]))
        self.most_placed = max(self.most_placed, placed)
        if self.rule == FIRST_LEAST_LATEST_START:
            cutoff = INFINITY
        elif self.rule == PRIORITY:
            cutoff = min(cutoff, soonest + 1)
        chosen = -1
        best = INFINITY
        ties = 0
        for activity in range(instance.count):
            if self._rooms[activity] >= cutoff:
                continue
            score = self._score(activity)
            if score < best:
                chosen = activity
                best = score
                ties = 1
            elif score == best and self.rule != FIRST and self.rule != FIRST_LEAST_LATEST_START:
                ties += 1
                if self._random.below(ties) == 0:
                    chosen = activity
        return chosen

    def _score(self, activity: int) -> int:
        instance = self._instance
        if self.rule == LONGEST:
            return -instance.durations[activity]
        if self.rule == PRIORITY:
            return self.priorities[activity]
        if self.rule == LEAST_LATEST_START or self.rule == FIRST_LEAST_LATEST_START:
            return self._latest(activity)
        if self.rule != FEWEST_ASSIGNMENTS:
            return 1
        total = 0
        for mode in range(instance.first_mode[activity], instance.first_mode[activity + 1]):
            assignments = 1 if self._is_open_mode(mode) else 0
            for place in range(instance.demands.start[mode], instance.demands.end[mode]):
                assignments = min(
                    assignments * self._open_count(instance.demands.pool[place]), 1 << 30
                )
            total += assignments
        return total
