"""The solved state that the simplex returns to after each trial of strong branching.

A trial makes few pivots, so the nonbasic variables that it moves are logged instead of copied.
"""

from __future__ import annotations

from typing import final

from clp_cli.engine.arrays import Floats, Ints, Stack, floats
from clp_cli.engine.lp.basic_values import BasicValues
from clp_cli.engine.lp.sparse import Vectors


@final
class Checkpoint:
    objective: float
    _basic: BasicValues
    _reduced_costs: Floats
    #: Each variable that a trial has moved, with its place; and beside it, its value and move.
    _moved: Stack
    _moved_states: Vectors

    def __init__(self) -> None:
        """It takes no room until it is used, which in many an LP is never."""
        self.objective = 0.0
        self._basic = BasicValues(0)
        self._reduced_costs = floats(0, 0.0)
        self._moved = Stack()
        self._moved_states = Vectors()

    def save(self, basic: BasicValues, reduced_costs: Floats, objective: float) -> None:
        if len(self._reduced_costs) == 0:
            self._basic = BasicValues(len(basic.values))
            self._reduced_costs = floats(len(reduced_costs), 0.0)
        self._basic.copy_from(basic)
        self._reduced_costs[:] = reduced_costs
        self.objective = objective

    def restore(self, basic: BasicValues, reduced_costs: Floats) -> None:
        basic.copy_from(self._basic)
        reduced_costs[:] = self._reduced_costs

    def note_move(self, variable: int, place: int, value: float, move: float) -> None:
        """Takes the variable's state from before the move."""
        self._moved.push_pair(variable, place)
        self._moved_states.add(0, value)
        self._moved_states.add(0, move)

    def undo_moves(self, basis: Ints, places: Ints, values: Floats, moves: Floats) -> None:
        moved = self._moved
        while moved.size > 0:
            place = moved.pop()
            variable = moved.pop()
            values[variable] = self._moved_states.values[moved.size]
            moves[variable] = self._moved_states.values[moved.size + 1]
            places[variable] = place
            if place >= 0:
                basis[place] = variable
        self._moved_states.truncate(0)
