"""Depth-first walks through all the solutions of a program, a slice of work at a time."""

from collections.abc import Iterable, Iterator, Sequence

from clp_cli.engine.arithmetic import Random
from clp_cli.engine.arrays import Stack
from clp_cli.engine.core import Engine
from clp_cli.engine.lp.diving import DivingBrancher
from clp_cli.engine.lp.occasional import OccasionalRelaxation
from clp_cli.engine.search.branching import Brancher
from clp_cli.engine.search.depth_first import Search
from clp_cli.engine.search.ordered import IN_ORDER
from clp_cli.model import Model, Values
from clp_cli.solver.control import Infeasible
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.lowering.reformulation import Reformulation, System
from clp_cli.solver.search.branch_and_cut import attach_relaxation, relax
from clp_cli.solver.search.building import Builder
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies import branchers

#: Slices in PROC CLP's order before conflicts are allowed to guide the branching.
_SAS_SLICES = 3
#: Slices with no solution after which a walk turns to stronger reasoning.
SLICES_BEFORE_ESCALATING = 10
_MOST_LOCALITY = 0.85
_SLICES_PER_TRIAL = 8


class Walk:
    """It meets each solution once, and keeps nothing of those that it has met."""

    def __init__(self, state: State) -> None:
        self.count = 0
        self.slices = 0
        self.is_exhausted = False
        self._state = state
        self._representatives = state.program.representatives()
        self._variables = to_ints(member.variable for member in self._representatives)

    def advance(self, work: int, most: int) -> list[Values]:
        """Up to `most` further solutions of the model."""
        raise NotImplementedError

    def _collect(self, search: Search, work: int, most: int) -> list[Values]:
        control, start = self._state.control, search.engine.trail.work
        found = Stack()
        count = search.collect(start + work, self._variables, found, most)
        control.work += search.engine.trail.work - start
        control.max_depth = max(control.max_depth, search.max_depth)
        self.count += count
        self.slices += 1
        self.is_exhausted = search.is_exhausted()
        return self._decode(found.to_list(), count)

    def _decode(self, flat: list[int], count: int) -> list[Values]:
        width = len(self._representatives)
        columns: list[Iterable[int]] = []
        for place, (_, sign, offset) in enumerate(self._representatives):
            column = flat[place::width]
            is_same = (sign, offset) == (1, 0)
            columns.append(column if is_same else [sign * value + offset for value in column])
        return list(zip(*columns, strict=True)) if width else [()] * count


class PlainWalk(Walk):
    """A walk that keeps its place in the tree while its engine, branching and learning change.

    It starts as plain backtracking on a lean engine, which is quickest while solutions come easily.
    """

    def __init__(self, state: State, model: Model) -> None:
        super().__init__(state)
        self._model = model
        self._slices_without_solution = 0
        self._has_full_engine = False
        engine = state.builder.engine(state.facts, is_lean=True)
        self._brancher = self._new_brancher(engine)
        is_named = state.control.has_named_branching
        self.search = Search(
            engine, self._brancher if is_named else branchers.sas_brancher(state, engine)
        )
        self.search.learns = False

    def advance(self, work: int, most: int) -> list[Values]:
        self._adapt()
        batch = self._collect(self.search, work, most)
        self._slices_without_solution = 0 if batch else self._slices_without_solution + 1
        return batch

    def _adapt(self) -> None:
        state, control, slices = self._state, self._state.control, self.slices
        is_hard = (
            self._slices_without_solution >= SLICES_BEFORE_ESCALATING
            or (state.goal is not None and slices >= _SAS_SLICES)
            or not control.uses("backtracking")
        )
        if is_hard and not self._has_full_engine:
            self._move_to_full_engine()
        search = self.search
        if slices >= _SAS_SLICES:
            search.brancher = self._brancher
        # Learning pays while its clauses leave out much of the path. A rare slice measures that.
        pays = search.locality() < _MOST_LOCALITY or slices % _SLICES_PER_TRIAL == 0
        search.learns = is_hard and pays and control.uses("learning")

    def _new_brancher(self, engine: Engine) -> Brancher:
        if self._state.control.has_named_branching:
            return branchers.named_brancher(self._state, engine, self._model)
        return branchers.weighted_brancher(self._state, engine)

    def _move_to_full_engine(self) -> None:
        """Moves the walk to an engine with every propagator, and the LP."""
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
        search.resume(self.search)
        self.search, self._has_full_engine = search, True


class NearWalk(Walk):
    """Tries a known solution's values first, so it soon meets those that differ little from it."""

    def __init__(self, state: State, known: Values) -> None:
        super().__init__(state)
        state.take_hint(known)
        engine = state.builder.engine(state.facts)
        brancher = branchers.ordered_brancher(state.program, engine, [*self._variables], IN_ORDER)
        brancher.set_phases(state.preferred_values())
        self._search = Search(engine, brancher)
        self._search.learns = False

    def advance(self, work: int, most: int) -> list[Values]:
        return self._collect(self._search, work, most)


class LatticeWalk(Walk):
    """Branches first on the multiples of a lattice reformulation, from the last to the first."""

    def __init__(self, state: State, systems: Sequence[System]) -> None:
        super().__init__(state)
        self._search: Search | None = None
        self._setting_up = _lattice_search(state, systems, self._variables)

    def advance(self, work: int, most: int) -> list[Values]:
        done = 0
        try:
            for step in self._setting_up:
                if isinstance(step, Search):
                    self._search = step
                elif (done := done + step) >= work:
                    break
        except Infeasible:
            self.is_exhausted = True
        self._state.control.work += done
        if self._search is None:
            self.slices += 1
            return []
        return self._collect(self._search, work, most)


def _lattice_search(
    state: State, systems: Sequence[System], variables: Sequence[int]
) -> Iterator[int | Search]:
    """Yields the work of setting up, and at last the search. Raises `Infeasible`."""
    reformulation = Reformulation(state.program, state.facts, state.given_row_count)
    yield from reformulation.build(systems, state.control)
    builder = Builder(reformulation.program, state.control)
    engine = builder.engine(state.facts)
    order = [*reversed(reformulation.multiples), *variables]
    brancher = branchers.ordered_brancher(reformulation.program, engine, order, IN_ORDER)
    brancher.widest_enumerated = 1
    search = Search(engine, brancher)
    search.learns = False
    if not engine.is_infeasible:
        rows = builder.relaxation_rows(reformulation.row_count)
        search.last_resort = OccasionalRelaxation(relax(state, engine, rows))
    yield search
