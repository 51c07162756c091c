"""Lists solutions as they are found, in memory that does not grow with their number."""

from collections.abc import Iterable

from clp_cli.engine.arrays import Stack
from clp_cli.engine.core import Engine
from clp_cli.engine.search.branching import Brancher
from clp_cli.engine.search.depth_first import Search
from clp_cli.model import Model, Values
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.search.portfolio import SLICE, StrategyChoice, take_turns
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies import branchers

#: Slices in PROC CLP's order before conflicts are allowed to guide the branching.
_SAS_SLICES = 3
#: Slices with no solution after which the walk turns to stronger reasoning.
_PATIENCE = 10


class Enumeration:
    """One depth-first walk. Its engine, branching and learning may change, but its path stays.

    It starts as plain backtracking on a lean engine, which is quickest while solutions come easily.
    """

    def __init__(self, state: State, model: Model, choose: StrategyChoice) -> None:
        self.count = 0
        self._choose = choose
        self._state = state
        self._model = model
        self._standing = state.program.representatives()
        self._is_thorough = False
        engine = state.builder.engine(state.facts, is_lean=True)
        self._brancher = self._new_brancher(engine)
        is_named = state.control.has_named_branching
        self._search = Search(
            engine, self._brancher if is_named else branchers.sas_brancher(state, engine)
        )
        self._search.learns = False

    def run(self, most: int | None) -> bool:
        """Reports up to `most` solutions. Returns whether they ran out first."""
        control = self._state.control
        slices = barren = 0
        while not self._search.is_exhausted():
            control.poll()
            if slices == _PATIENCE and self.count == 0 and not self._has_solution():
                return True
            self._choose_manner(slices, barren)
            count = self._collect(SLICE if most is None else min(SLICE, most - self.count))
            self.count += count
            if self.count == most:
                return False
            slices += 1
            barren = 0 if count else barren + 1
        return True

    def _collect(self, most: int) -> int:
        control, search = self._state.control, self._search
        start = search.engine.trail.work
        found = Stack()
        variables = to_ints(member.variable for member in self._standing)
        count = search.collect(start + SLICE, variables, found, most)
        control.work += search.engine.trail.work - start
        control.max_depth = max(control.max_depth, search.max_depth)
        if count:
            control.monitor.solutions(self._decode(found.to_list(), count))
        return count

    def _has_solution(self) -> bool:
        """Asks all the strategies, one of which may refute the model long before this walk."""
        state = self._state
        if state.goal or state.control.has_named_branching:
            return True
        take_turns(state, self._choose(state, 0), lambda: None)
        return state.best is not None

    def _choose_manner(self, slices: int, barren: int) -> None:
        state, control = self._state, self._state.control
        is_hard = barren >= _PATIENCE or (state.goal is not None and slices >= _SAS_SLICES)
        is_hard = is_hard or not control.uses("backtracking")
        if is_hard and not self._is_thorough:
            self._turn_thorough()
        search = self._search
        if slices >= _SAS_SLICES:
            search.brancher = self._brancher
        # An occasional slice of learning keeps the measure of its worth up to date.
        pays = search.locality() < 0.85 or slices % 8 == 0
        search.learns = is_hard and pays and control.uses("learning")

    def _new_brancher(self, engine: Engine) -> Brancher:
        if self._state.control.has_named_branching:
            return branchers.named_brancher(self._state, engine, self._model)
        return branchers.weighted_brancher(self._state, engine)

    def _turn_thorough(self) -> None:
        """Moves the walk to an engine with every propagator, and the LP."""
        from clp_cli.engine.arithmetic import Random
        from clp_cli.engine.lp.branching import DivingBrancher
        from clp_cli.solver.search.branch_and_cut import attach_relaxation

        state = self._state
        engine = state.builder.engine(state.facts)
        self._brancher = self._new_brancher(engine)
        search = Search(engine, self._brancher)
        relaxation = attach_relaxation(state, search)
        # The LP would branch on auxiliaries before the variables that tell solutions apart.
        is_plain = len(state.program.lower) == state.program.model_size + 1
        has_sum = state.goal is not None and state.goal.is_auxiliary
        if relaxation and has_sum and is_plain and not state.control.has_named_branching:
            search.brancher = self._brancher = DivingBrancher(relaxation, self._brancher, Random(0))
        search.resume(self._search)
        self._search, self._is_thorough = search, True

    def _decode(self, flat: list[int], count: int) -> list[Values]:
        width = len(self._standing)
        columns: list[Iterable[int]] = []
        for place, (_, sign, offset) in enumerate(self._standing):
            column = flat[place::width]
            is_same = (sign, offset) == (1, 0)
            columns.append(column if is_same else [sign * value + offset for value in column])
        return list(zip(*columns, strict=True)) if width else [()] * count
