"""The engine's complete searches of a project, which take turns with the heuristics."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil

from clp_cli.engine.arithmetic import Random
from clp_cli.engine.arrays import ints
from clp_cli.engine.scheduling import placement
from clp_cli.engine.scheduling.placement import PlacementBrancher
from clp_cli.engine.search.activity import ActivityBrancher
from clp_cli.engine.search.depth_first import EXHAUSTED, SOLVED, Search
from clp_cli.model.planning import search_options
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.scheduling.formulation import Formulation
from clp_cli.solver.scheduling.heuristics import priority_ranks
from clp_cli.solver.scheduling.network import Plan
from clp_cli.solver.scheduling.search_state import GaveUp, SearchState
from clp_cli.solver.search.bisection import Bisection
from clp_cli.solver.search.strategies.base import Strategy
from clp_cli.solver.search.strategies.tree_search import TreeSearch

_RULES = {
    "LJRAND": placement.ANY,
    "RJRAND": placement.ANY,
    "MAXD": placement.LONGEST,
    "MINA": placement.FEWEST_ASSIGNMENTS,
    "MINLS": placement.LEAST_LATEST_START,
    "PRIORITY": placement.PRIORITY,
    "DET": placement.FIRST,
    "DMINLS": placement.FIRST_LEAST_LATEST_START,
}
#: PROC CLP's defaults for DM= and RESTARTS=.
_DEAD_END_MULTIPLIER = Fraction(15, 100)
_RESTARTS = 3
_RESTART_UNIT = 100
_TIME_WEIGHT = 0.6
#: After this much work bisection starts afresh, each probe getting a part of the work so far.
_FIRST_ROUND = 100_000_000
_PROBES_PER_ROUND = 30


def learning_search(formulation: Formulation, guide: Plan | None, seed: int) -> Search:
    """Branches on what conflicts involve, toward the guide."""
    state = formulation.state
    engine = state.builder.engine(state.facts)
    count = formulation.network.count
    tiers = ints(len(state.program.lower), 0)
    if formulation.is_ordered:
        for variable in formulation.times:
            tiers[variable] = 1
    if state.goal:
        tiers[state.goal.view >> 1] = 1
    brancher = ActivityBrancher(engine, tiers)
    # The more finely time is divided, the less a split of it teaches, compared with an order.
    brancher.wide_weight = _TIME_WEIGHT / max(4, sum(formulation.network.durations) / count)
    if guide:
        brancher.set_phases(to_ints(formulation.values(guide)))
    if seed:
        brancher.shuffle(Random(seed))
    search = Search(engine, brancher)
    search.restart_unit = _RESTART_UNIT
    return search


def placing_search(
    formulation: Formulation, shared: SearchState, strategy: search_options.SearchOptions, seed: int
) -> Search:
    """Branches as ACTSELECT= and ACTASSIGN= say."""
    state, selection = formulation.state, strategy.selection or "LJRAND"
    engine = state.builder.engine(state.facts)
    side = int(selection == "RJRAND")
    instance = shared.instance.mirrored() if side else shared.instance
    selectors = to_ints(formulation.selectors), to_ints(formulation.mode_selectors)
    brancher = PlacementBrancher(engine, instance, side, *selectors, seed)
    brancher.rule = _RULES[selection]
    brancher.prefers_long_windows = strategy.assignment == "MAXTW"
    brancher.priorities[:] = to_ints(priority_ranks(shared.network))
    search = Search(engine, brancher)
    search.restart_unit = _RESTART_UNIT if is_random(formulation, strategy) else 0
    return search


def is_random(formulation: Formulation, strategy: search_options.SearchOptions) -> bool:
    is_drawn = strategy.selection not in search_options.DETERMINISTIC_SELECTIONS
    return is_drawn or max(formulation.selectors, default=-1) >= 0


def dead_end_limits(
    formulation: Formulation, strategy: search_options.SearchOptions
) -> tuple[int, int]:
    """The dead ends allowed between restarts, and the restarts allowed."""
    program = formulation.program
    unplaced = sum(not program.is_fixed(activity) for activity in range(formulation.network.count))
    dead_ends = strategy.dead_ends_per_restart or ceil(
        (strategy.dead_end_multiplier or _DEAD_END_MULTIPLIER) * unplaced
    )
    restarts = _RESTARTS if strategy.restarts is None else strategy.restarts
    return max(1, dead_ends), restarts if is_random(formulation, strategy) else 0


class Complete(TreeSearch):
    """Bisects the makespan, or finds a plan within the limit, or proves that there is none."""

    name = "learning"
    probe_budget = 1_000_000

    def __init__(
        self, formulation: Formulation, build: Callable[[], Search], weight: float
    ) -> None:
        super().__init__(formulation.state)
        self._build = build
        self._weight = weight
        self._next_round = _FIRST_ROUND

    def advance(self, work: int) -> int:
        if self.search is not None and self.state.goal and self.work >= self._next_round:
            # Probes that were too hard may be within reach now, and would raise the bound.
            self._next_round *= 3
            self._bisection = Bisection(self.state, self.work // _PROBES_PER_ROUND)
            self._probe(self.search)
        return super().advance(work)

    def build(self) -> Search:
        return self._build()

    def share(self) -> float:
        return self._weight


class Limited(Strategy):
    """Restarts after so many dead ends, and raises `GaveUp` after so many fruitless restarts."""

    def __init__(
        self, formulation: Formulation, search: Search, dead_ends: int, restarts: int
    ) -> None:
        super().__init__(formulation.state)
        self._search = search
        self._dead_ends = dead_ends
        self._restarts = restarts
        self._restarts_left = restarts
        self._next_restart = dead_ends
        search.restart_unit = 0

    def advance(self, work: int) -> int:
        state, search = self.state, self._search
        trail = search.engine.trail
        start = trail.work
        state.exchange(search.engine)
        while not state.is_settled and trail.work < start + work:
            if search.conflicts >= self._next_restart:
                if self._restarts_left == 0:
                    raise GaveUp
                self._begin(self._restarts_left - 1)
            # A step at a time, so that the count of dead ends is exact.
            result = search.run(trail.work + 1)
            if result == SOLVED:
                state.offer(trail.values())
                state.exchange(search.engine)
                self._begin(self._restarts)
            elif result == EXHAUSTED:
                state.raise_low(state.high + 1)
        return trail.work - start

    def _begin(self, restarts_left: int) -> None:
        self._restarts_left = restarts_left
        self._next_restart = self._search.conflicts + self._dead_ends
        self._search.start(to_ints([]))
