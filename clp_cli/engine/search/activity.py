"""Branches on the variables most involved in recent conflicts (Moskewicz et al., 2001)."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY, Random
from clp_cli.engine.arrays import Floats, Ints, Stack, floats, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.search.branching import Brancher

#: Variables of this tier and later ones do not tell solutions apart.
AUXILIARY_TIER: Final = 2
_RESCALE_ABOVE: Final = 1e100


@final
class ActivityBrancher(Brancher):
    decay: float
    #: What a conflict adds to a variable with more than two values, against 1 for the others.
    wide_weight: float
    #: Whether phases follow the values that variables last had, rather than staying as set.
    saves_phases: bool
    activities: Floats
    #: A variable is only chosen once all those of earlier tiers are fixed.
    _tiers: Ints
    #: By variable, where the latest conflict split its domain.
    _splits: Ints
    _increment: float
    _heap: Ints
    _heap_size: int
    _places: Ints
    #: Pairs of a variable that left the heap because it was fixed, and the level at the time.
    _removed: Stack

    def __init__(self, engine: Engine, tiers: Ints) -> None:
        Brancher.__init__(self, engine)
        count = engine.trail.variable_count
        self.decay = 0.97
        self.saves_phases = True
        self.wide_weight = 1.0
        self.activities = floats(count, 0.0)
        self._tiers = tiers
        self._splits = ints(count, INFINITY)
        self._increment = 1.0
        self._heap = ints(count, 0)
        self._heap_size = 0
        self._places = ints(count, -1)
        self._removed = Stack()
        self._fill()

    def _fill(self) -> None:
        for variable in range(self.trail.variable_count):
            self._insert(variable)

    def shuffle(self, random: Random) -> None:
        """Breaks ties at random, by less than one conflict's worth."""
        for variable in range(self.trail.variable_count):
            self.bump(variable, 1e-3 * random.fraction())

    def follow(self, solution: Ints) -> None:
        self.set_phases(solution)
        self.saves_phases = False

    def bump(self, variable: int, weight: float) -> None:
        self.activities[variable] += weight * self._increment
        if self._places[variable] >= 0:
            self._sift_up(variable, self._places[variable])

    def pick(self) -> bool:
        trail = self.trail
        while self._heap_size > 0:
            variable = self._heap[0]
            least = trail.lower[2 * variable]
            most = -trail.lower[2 * variable + 1]
            if least == most:
                self._remove_top()
                self._removed.push_pair(variable, trail.level)
                continue
            self.is_auxiliary = self._tiers[variable] >= AUXILIARY_TIER
            if least <= self._splits[variable] < most:
                self.split(variable, self._splits[variable], self.phases[variable])
            elif most - least > 16 and self._is_being_shaved(variable):
                self.halve(variable, self.phases[variable])
            else:
                self.aim(variable, self.phases[variable])
            return True
        return False

    def _is_being_shaved(self, variable: int) -> bool:
        """Whether the latest conflict on the variable removed just the value at one end."""
        point = self._splits[variable]
        return point == self.trail.lower[2 * variable] - 1 or point == self.trail.upper(
            2 * variable
        )

    def note_conflict(self, atoms: Stack) -> None:
        for index in range(0, atoms.size, 2):
            view = atoms.items[index]
            bound = atoms.items[index + 1]
            self._splits[view >> 1] = -bound if view & 1 else bound - 1
            is_wide = self.trail.root[view] + self.trail.root[view ^ 1] < -1
            self.bump(view >> 1, self.wide_weight if is_wide else 1.0)
        self.trail.work += 3 * atoms.size
        self._increment /= self.decay
        if self._increment > _RESCALE_ABOVE:
            self._increment /= _RESCALE_ABOVE
            for variable in range(len(self.activities)):
                self.activities[variable] /= _RESCALE_ABOVE

    def note_backtrack(self, level: int) -> None:
        trail = self.trail
        if self.saves_phases:
            for entry in range(trail.level_start(level + 1), trail.size):
                view = trail.views[entry] & -2
                if trail.lower[view] + trail.lower[view + 1] == 0:
                    self.phases[view >> 1] = trail.lower[view]
        removed = self._removed
        while removed.size > 0 and removed.items[removed.size - 1] > level:
            removed.size -= 2
            self._insert(removed.items[removed.size])

    def _precedes(self, first: int, second: int) -> bool:
        if self._tiers[first] != self._tiers[second]:
            return self._tiers[first] < self._tiers[second]
        if self.activities[first] != self.activities[second]:
            return self.activities[first] > self.activities[second]
        return first < second

    def _insert(self, variable: int) -> None:
        self._heap_size += 1
        self._sift_up(variable, self._heap_size - 1)

    def _sift_up(self, variable: int, place: int) -> None:
        while place > 0 and self._precedes(variable, self._heap[(place - 1) >> 1]):
            self._put(self._heap[(place - 1) >> 1], place)
            place = (place - 1) >> 1
        self._put(variable, place)

    def _remove_top(self) -> None:
        self._places[self._heap[0]] = -1
        self._heap_size -= 1
        self.trail.work += 30
        if self._heap_size == 0:
            return
        variable = self._heap[self._heap_size]
        place = 0
        while 2 * place + 1 < self._heap_size:
            child = 2 * place + 1
            if child + 1 < self._heap_size and self._precedes(
                self._heap[child + 1], self._heap[child]
            ):
                child += 1
            if not self._precedes(self._heap[child], variable):
                break
            self._put(self._heap[child], place)
            place = child
        self._put(variable, place)

    def _put(self, variable: int, place: int) -> None:
        self._heap[place] = variable
        self._places[variable] = place
