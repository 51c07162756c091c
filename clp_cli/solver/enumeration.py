"""Lists solutions as they are found, in memory that does not grow with their number."""

from collections.abc import Iterable

from clp_cli.engine.arrays import Stack
from clp_cli.engine.search.branching import Brancher
from clp_cli.engine.search.depth_first import Search
from clp_cli.model import Model, Values
from clp_cli.solver.building import to_ints
from clp_cli.solver.portfolio import SLICE, default_recruiter, take_turns
from clp_cli.solver.state import State
from clp_cli.solver.strategies import branchers

#: Slices in PROC CLP's order before conflicts are allowed to guide the branching.
_SAS_SLICES = 3
#: Slices with no solution after which learning and the LP are tried.
_PATIENCE = 10


class Enumeration:
    """One depth-first walk. How it branches and learns may change, but its path stays."""

    def __init__(self, state: State, model: Model) -> None:
        self.count = 0
        self._state = state
        self._model = model
        self._standing = state.program.representatives()
        self._engine = state.builder.engine(state.facts)
        if state.control.has_named_branching:
            first = self._plain = branchers.named_brancher(state, self._engine, model)
        else:
            first = branchers.sas_brancher(state, self._engine)
            self._plain = branchers.weighted_brancher(state, self._engine)
        self._search = Search(self._engine, first)
        self._thorough: Brancher | None = None

    def run(self, most: int | None) -> bool:
        """Reports up to `most` solutions. Returns whether they ran out first."""
        control, search, trail = self._state.control, self._search, self._engine.trail
        variables = to_ints(member.variable for member in self._standing)
        found = Stack()
        slices = barren = 0
        while not search.is_exhausted():
            control.poll()
            if slices == _PATIENCE and self.count == 0 and not self._has_solution():
                return True
            self._choose_manner(slices, barren)
            start = trail.work
            found.size = 0
            wanted = SLICE if most is None else min(SLICE, most - self.count)
            count = search.collect(start + SLICE, variables, found, wanted)
            if count:
                control.monitor.solutions(self._decode(found.to_list(), count))
            self.count += count
            slices += 1
            barren = 0 if count else barren + 1
            control.work += trail.work - start
            control.max_depth = max(control.max_depth, search.max_depth)
            if self.count == most:
                return False
        return True

    def _has_solution(self) -> bool:
        """Asks all the strategies, one of which may refute the model long before this walk."""
        state = self._state
        if state.goal or state.control.has_named_branching:
            return True
        take_turns(state, default_recruiter(self._model)(state, 0), lambda: None)
        return state.best is not None

    def _choose_manner(self, slices: int, barren: int) -> None:
        """Plain backtracking while solutions come easily; else in turns with learning."""
        state, search = self._state, self._search
        control = state.control
        is_hard = barren >= _PATIENCE or (state.goal is not None and slices >= _SAS_SLICES)
        is_thorough = (is_hard and barren % 4 != 3) or not control.uses("backtracking")
        search.learns = is_thorough and control.uses("learning") and search.locality() < 0.9
        search.learns |= is_thorough and control.uses("learning") and slices % 8 == 0
        if is_thorough and self._thorough is None:
            self._thorough = self._add_relaxation()
        if slices >= _SAS_SLICES or is_thorough:
            search.brancher = self._thorough if is_thorough and self._thorough else self._plain

    def _add_relaxation(self) -> Brancher:
        """Returns the brancher to use with it."""
        from clp_cli.engine.arithmetic import Random
        from clp_cli.engine.lp.branching import DivingBrancher
        from clp_cli.solver.lp_search import attach_relaxation

        state = self._state
        relaxation = attach_relaxation(state, self._search)
        # The LP knows nothing of auxiliaries, and would branch on them too soon.
        has_auxiliaries = len(state.program.lower) > state.program.model_size + 1
        if (
            relaxation
            and state.goal
            and state.goal.is_auxiliary
            and not (has_auxiliaries or state.control.has_named_branching)
        ):
            return DivingBrancher(relaxation, self._plain, Random(0))
        return self._plain

    def _decode(self, flat: list[int], count: int) -> list[Values]:
        width = len(self._standing)
        columns: list[Iterable[int]] = []
        for place, (_, sign, offset) in enumerate(self._standing):
            column = flat[place::width]
            is_same = (sign, offset) == (1, 0)
            columns.append(column if is_same else [sign * value + offset for value in column])
        return list(zip(*columns, strict=True)) if width else [()] * count
