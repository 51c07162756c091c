"""Lists solutions as they are found, in memory that does not grow with their number."""

from collections.abc import Iterable

from clp_cli.engine.arrays import Stack
from clp_cli.engine.search.depth_first import Search
from clp_cli.model import Model, Values
from clp_cli.solver.building import to_ints
from clp_cli.solver.portfolio import SLICE
from clp_cli.solver.state import State
from clp_cli.solver.strategies import branchers

#: Slices with no solution after which every other slice learns.
_PATIENCE = 20
#: Slices in PROC CLP's order before conflicts are allowed to guide the branching.
_SAS_SLICES = 3


class Enumeration:
    """One depth-first walk. How it branches and learns may change, but its path stays."""

    def __init__(self, state: State, model: Model) -> None:
        self.count = 0
        self._state = state
        self._model = model
        self._standing = state.program.representatives()

    def run(self, most: int | None) -> bool:
        """Reports up to `most` solutions. Returns whether they ran out first."""
        state, control = self._state, self._state.control
        engine = state.builder.engine(state.facts)
        if control.has_named_branching:
            plain = learning = first = branchers.named_brancher(state, engine, self._model)
        else:
            first = branchers.sas_brancher(state, engine)
            plain = learning = branchers.weighted_brancher(state, engine)
        search = Search(engine, first)
        variables = to_ints(member.variable for member in self._standing)
        found = Stack()
        slices = barren = 0
        while not search.is_exhausted():
            search.learns = control.uses("learning") and (
                not control.uses("backtracking") or (barren > _PATIENCE and barren % 2 == 1)
            )
            if slices >= _SAS_SLICES:
                search.brancher = learning if search.learns else plain
            start = engine.trail.work
            found.size = 0
            wanted = SLICE if most is None else min(SLICE, most - self.count)
            count = search.collect(start + SLICE, variables, found, wanted)
            if count:
                control.monitor.solutions(self._decode(found.to_list(), count))
            self.count += count
            slices += 1
            barren = 0 if count else barren + 1
            control.work += engine.trail.work - start
            control.max_depth = max(control.max_depth, search.max_depth)
            if self.count == most:
                return False
            if not search.is_exhausted():
                control.poll()
        return True

    def _decode(self, flat: list[int], count: int) -> list[Values]:
        width = len(self._standing)
        columns: list[Iterable[int]] = []
        for place, (_, sign, offset) in enumerate(self._standing):
            column = flat[place::width]
            columns.append(
                column if (sign, offset) == (1, 0) else [sign * v + offset for v in column]
            )
        return list(zip(*columns, strict=True)) if width else [()] * count
