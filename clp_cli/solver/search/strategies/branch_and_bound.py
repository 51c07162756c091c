"""Branch and bound on the LP relaxation, as a strategy.

It gets much of the time on models whose LP closes most of the gap, and little on the rest.
"""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from clp_cli.engine.arrays import Floats
from clp_cli.engine.core import Engine
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.base import RESTART_SHARE, Stepping
from clp_cli.solver.search.strategies.cores import CoreGuidedSearch

if TYPE_CHECKING:
    from clp_cli.engine.search.branch_and_bound import BranchAndBound
    from clp_cli.solver.search.branch_and_cut import BranchAndCut
    from clp_cli.solver.search.shared_tree import SharedTree

#: The work of probing: so much, and so much more for each entry of the matrix.
_PROBING_WORK = 1_000_000
_PROBING_WORK_PER_ENTRY = 100
_FIRST_DIVES = 2
_CUT_ROUNDS = 100
#: Its share while an unfinished root LP still raises the bound, and during the first dive.
_RISING_ROOT_SHARE = 12.0


class LpBranchAndBound(Stepping):
    """Seeks any improvement on the best solution, and so needs no bisection."""

    name = "branch and bound"

    def __init__(self, state: State, seed: int, cores: CoreGuidedSearch | None) -> None:
        super().__init__(state, seed)
        self._cores = cores
        #: Set if workers divide the tree.
        self.shared: SharedTree | None = None
        self.search: BranchAndCut | None = None
        #: The goal's lower bound before the LP.
        self.plain_low = state.low
        self._has_root = False
        self._rising_bound, self._work_at_rise = float(state.low), 0
        self._is_diving_first = False
        self._engine: Engine | None = None
        self._forecast_tree: BranchAndBound | None = None

    def steps(self) -> Iterator[int]:
        state = self.state
        self._engine = engine = state.builder.engine(state.facts)
        told = 0
        for _ in self._work(engine):
            state.exchange_goal(engine)
            yield engine.trail.work - told
            told = engine.trail.work
            state.exchange_goal(engine)
        state.exchange(engine)

    def advance(self, work: int) -> int:
        if self._engine:
            self.state.exchange(self._engine)
        done = super().advance(work)
        if self._engine:
            self.state.exchange(self._engine)
        return done

    def may_restart(self, share_left: float) -> bool:
        """A restart costs the root's LP and the tree, so it waits for more as those grow."""
        if self.search is None or self.root_low is None:
            return share_left < RESTART_SHARE
        return share_left < 0.4 and self.search.progress < 0.3

    def _work(self, engine: Engine) -> Iterator[None]:
        # A model that the first strategies solve never loads the LP.
        from clp_cli.engine.search.probing import probe
        from clp_cli.solver.search.branch_and_cut import BranchAndCut

        state, control = self.state, self.state.control
        if control.settings.preprocess and control.uses("probing"):
            size = state.program.matrix.variables.size
            budget = _PROBING_WORK + _PROBING_WORK_PER_ENTRY * size
            probe(engine, engine.trail.work + budget, state.relations)
            yield
        if not engine.propagate():
            return
        search = BranchAndCut(state, engine, state.relaxation_rows(), self.seed)
        self.search, search.may_restart, search.shared = search, True, self.shared
        yield from search.settle_root()
        yield
        self._has_root = True
        dives = self._is_diving_first = control.uses("diving")
        for _ in range(_FIRST_DIVES if dives else 0):
            if not search.dives.have_been_long:
                yield from search.dive()
            self._is_diving_first = False
        yield from search.cut_root(_CUT_ROUNDS)
        if dives and search.dives.have_been_long:
            yield from search.dive()
        while not engine.is_infeasible:
            for step, _ in enumerate(search.branch(lambda: dives and search.is_dive_due)):
                self._update_forecast(search)
                if step % 8 == 0 and state.goal and not self.shared:
                    state.raise_low(min(search.tree.proven_floor(), state.high + 1))
                yield
            yield from search.dive()

    @property
    def root_low(self) -> int | None:
        """The bound from the root's LP. The state's may owe more to the other strategies."""
        if self.search is None or not self._has_root:
            return None
        bound = max(self.search.relaxation.root_bound - 1e-6, self.plain_low)
        return math.ceil(min(bound, self.state.low))

    def _update_forecast(self, search: "BranchAndCut") -> None:
        if search.tree is not self._forecast_tree:
            self._forecast_tree = search.tree
            self.forecast.reset(search.trail.work)
        self.forecast.observe(search.trail.work, search.progress)

    def root_point(self) -> tuple[Floats, Floats]:
        """Each variable's value and reduced cost, once the root is solved."""
        assert self.search is not None
        return self.search.relaxation.root_values, self.search.relaxation.root_costs

    def gap_closed(self) -> float | None:
        """The share of the gap that the root's LP closed, once it is solved."""
        state = self.state
        if self.root_low is None or state.goal is None:
            return None
        gain = self.root_low - self.plain_low
        if state.best is None:
            return 0.7 if gain > 0 else 0.0
        return gain / max(state.high + 1 - self.plain_low, 1)

    def share(self) -> float:
        """Smaller as core-guided search raises the bound above that of the root's LP."""
        bound = self._rising_bound if (low := self.root_low) is None else low
        is_cutting = self.search and self._has_root and self.search.tree_work == 0
        lead = self._cores.low - bound if self._cores and self.state.best and not is_cutting else 0
        left = 1.0 - max(lead, 0) / max(self.state.high + 1 - bound, 1)
        return self._own_share() * max(left, 0.4) ** 2

    def _own_share(self) -> float:
        """Large when the LP closes most of the gap, and refutes nodes that propagation cannot."""
        if self.search is None or self.root_low is None:
            return (
                0.3 if self.state.goal is None else _RISING_ROOT_SHARE if self._is_rising() else 1.5
            )
        if self._is_diving_first and self.root_low > self.plain_low:
            return _RISING_ROOT_SHARE
        tree = self.search.tree
        refuting = min(1.0, 4.0 * (tree.lp_refuted_count + 3) / (tree.refuted_count + 10))
        closed = self.gap_closed()
        share = 0.05 + refuting * (0.3 if closed is None else 0.05 + 20.0 * closed**3)
        if self.search.tree_work == 0 and closed:
            # Cuts may yet close much more of the gap.
            return max(share, 1.0)
        return 0.2 * share if self.is_stalled else share

    def _is_rising(self) -> bool:
        """Whether the unfinished root has raised the bound in the latter half of its work."""
        bound = self.search.relaxation.problem.bound() if self.search else -math.inf
        if bound > self._rising_bound + 0.5:
            self._rising_bound, self._work_at_rise = bound, self.work
        return self.work <= 2 * self._work_at_rise + _PROBING_WORK

    @property
    def is_stalled(self) -> bool:
        """Whether the tree has had a fair try, and closed next to nothing."""
        if self.search is None or self.state.best is None:
            return False
        return self.search.progress < min(1e-11 * (self.search.tree_work - 5e7), 0.01)
