"""Branches by one of PROC CLP's variable selection rules. The earliest variable wins a tie."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY, Random
from clp_cli.engine.arrays import Floats, Ints, Lists, Stack, floats, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.search.branching import Brancher

IN_ORDER: Final = 0
MINR: Final = 1
MAXC: Final = 2
MINRMAXC: Final = 3
DOMDEG: Final = 4
DOMDDEG: Final = 5
DOMWDEG: Final = 6
WDEG: Final = 7

_RESCALE_ABOVE: Final = 1e100


@final
class OrderedBrancher(Brancher):
    rule: int
    #: Domains wider than this are halved; others are tried value by value.
    widest_enumerated: int
    #: Below 1, the weights of DOMWDEG and WDEG favour recent conflicts.
    decay: float
    #: By variable: its number of constraints, plus its conflicts under the weighted rules.
    weights: Floats
    #: If set, each value is chosen at random.
    random: Random | None
    #: The variables that tell solutions apart, and then the others.
    _variables: Ints
    _primary_count: int
    #: The variables of each constraint, for the rules that count active ones.
    _scopes: Lists
    _degrees: Ints
    _increment: float
    #: A cell: all the variables before this place are fixed.
    _first_unfixed: int

    def __init__(self, engine: Engine, variables: Ints, primary_count: int, rule: int) -> None:
        Brancher.__init__(self, engine)
        self.rule = rule
        self.widest_enumerated = INFINITY
        self.decay = 1.0
        self.weights = floats(engine.trail.variable_count, 1.0)
        self.random = None
        self._variables = variables
        self._primary_count = primary_count
        self._scopes = Lists(0)
        self._degrees = ints(engine.trail.variable_count, 0)
        self._increment = 1.0
        self._first_unfixed = engine.trail.new_cell(0)

    def set_scopes(self, scopes: list[list[int]]) -> None:
        variable: int
        self._scopes = Lists(len(scopes))
        for constraint in range(len(scopes)):
            for variable in scopes[constraint]:
                self._scopes.add(constraint, variable)
                self.weights[variable] += 1.0

    def pick(self) -> bool:
        trail = self.trail
        start = trail.cells.items[self._first_unfixed]
        first = start
        while first < len(self._variables) and trail.is_fixed(2 * self._variables[first]):
            first += 1
        trail.work += 20 + first - start
        if first == len(self._variables):
            return False
        if first > start:
            trail.set_cell(self._first_unfixed, first)
        self.is_auxiliary = first >= self._primary_count
        variable = self._variables[first]
        if self.rule != IN_ORDER and not self.is_auxiliary:
            variable = self._best_from(first)
        least = trail.lower[2 * variable]
        width = -trail.lower[2 * variable + 1] - least
        target = self.phases[variable]
        if self.random is not None:
            target = least + self.random.below(width + 1)
        if width > self.widest_enumerated:
            self.fraction = 0.5
            self.halve(variable, target)
        else:
            self.fraction = 1.0 / self.engine.values.domain_size(variable)
            self.aim(variable, target)
        return True

    def _best_from(self, first: int) -> int:
        trail = self.trail
        if self.rule == MAXC or self.rule == MINRMAXC or self.rule == DOMDDEG:
            self._count_active()
        best = -1
        best_cost = 0.0
        for place in range(first, self._primary_count):
            variable = self._variables[place]
            width = -trail.lower[2 * variable + 1] - trail.lower[2 * variable]
            if width > 0:
                cost = self._cost(variable, width)
                if best < 0 or cost < best_cost:
                    best = variable
                    best_cost = cost
        trail.work += 2 * (self._primary_count - first)
        return best

    def _cost(self, variable: int, width: int) -> float:
        if self.rule == MINR:
            return float(width)
        if self.rule == MAXC:
            return -float(self._degrees[variable])
        if self.rule == MINRMAXC:
            return width + 0.5 / (1.0 + self._degrees[variable])
        if self.rule == WDEG:
            return -self.weights[variable]
        size = 2 if width == 1 else self.engine.values.domain_size(variable)
        if self.rule == DOMDDEG:
            return size / (1.0 + self._degrees[variable])
        return size / self.weights[variable]

    def _count_active(self) -> None:
        """A constraint is active while two or more of its variables are unfixed."""
        scopes = self._scopes
        for variable in range(len(self._degrees)):
            self._degrees[variable] = 0
        for constraint in range(len(scopes.start)):
            unfixed = 0
            for place in range(scopes.start[constraint], scopes.end[constraint]):
                unfixed += not self.trail.is_fixed(2 * scopes.pool[place])
            for place in range(scopes.start[constraint], scopes.end[constraint]):
                self._degrees[scopes.pool[place]] += unfixed >= 2
            self.trail.work += 3 * (scopes.end[constraint] - scopes.start[constraint])

    def note_conflict(self, atoms: Stack) -> None:
        if self.rule != DOMWDEG and self.rule != WDEG:
            return
        for index in range(0, atoms.size, 2):
            self.weights[self.engine.values.owners[atoms.items[index] >> 1]] += self._increment
        self._increment /= self.decay
        if self._increment > _RESCALE_ABOVE:
            self._increment /= _RESCALE_ABOVE
            for variable in range(len(self.weights)):
                self.weights[variable] = max(self.weights[variable] / _RESCALE_ABOVE, 1e-100)
