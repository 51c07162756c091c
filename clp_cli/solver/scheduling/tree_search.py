"""The engine's complete searches of a whole schedule: its own, and those of SAS's options."""

from fractions import Fraction
from math import ceil

from clp_cli.engine.arithmetic import Random
from clp_cli.engine.arrays import ints
from clp_cli.engine.core import Engine
from clp_cli.engine.scheduling import placement
from clp_cli.engine.scheduling.placement import PlacementBrancher
from clp_cli.engine.search.activity import ActivityBrancher
from clp_cli.engine.search.depth_first import EXHAUSTED, SOLVED, Search
from clp_cli.model import Values
from clp_cli.model.planning.search_options import DETERMINISTIC_SELECTIONS
from clp_cli.solver.control import GaveUp
from clp_cli.solver.lowering.constraints.cumulative import Pool
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.scheduling.genetic import priority_ranks
from clp_cli.solver.scheduling.lowering import Schedule
from clp_cli.solver.search.bisection import Bisection
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.base import Strategy
from clp_cli.solver.search.strategies.tree_search import TreeSearch
from clp_cli.solver.search.walks import Walk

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
#: The conflicts before the first restart.
_RESTART_UNIT = 100
#: What a conflict adds to the activity of a time, divided by the mean duration. An order gets 1.
_TIME_WEIGHT = 0.6
#: After this much work bisection starts afresh, each probe getting a part of the work so far.
_FIRST_ROUND = 100_000_000
_PROBES_PER_ROUND = 30
#: Beyond about this many activities a proof is unlikely. Calendars, changeovers and due dates
#: make it so sooner.
_PROVABLE = 300
_PROVABLE_TIMED = 80


def learning_search(state: State, schedule: Schedule, engine: Engine, seed: int) -> Search:
    """Branches on what conflicts involve."""
    structure, network, program = schedule.structure, schedule.view, state.program
    tiers = ints(len(program.lower), 0)
    # Where every resource is a machine, the times follow from the choices and the orders.
    if not any(isinstance(part, Pool) and not part.is_implied for part in program.extensions):
        for variable in (*structure.points, *structure.tardiness.values()):
            tiers[variable] = 1
    if state.goal:
        tiers[state.goal.variable] = 1
    brancher = ActivityBrancher(engine, tiers)
    # The more finely time is divided, the less a split of it teaches, compared with an order.
    brancher.wide_weight = _TIME_WEIGHT / max(4, sum(network.durations) / network.count)
    if seed:
        brancher.shuffle(Random(seed))
    search = Search(engine, brancher)
    search.restart_unit = _RESTART_UNIT
    return search


def _search_for(state: State, schedule: Schedule, seed: int) -> Search:
    """Branches as ACTSELECT= and ACTASSIGN= say, or else toward the best plan."""
    options, structure, network = state.control.settings.schedule, schedule.structure, schedule.view
    engine = state.builder.engine(state.facts)
    if not options.places_activities:
        search = learning_search(state, schedule, engine, seed)
        if plan := schedule.guide:
            values = schedule.program_values(state.program, structure.values(plan), plan)
            search.brancher.set_phases(values)
        return search
    side = int(options.selection == "RJRAND")
    brancher = PlacementBrancher(
        engine,
        schedule.instance.mirrored() if side else schedule.instance,
        side,
        structure.origin,
        to_ints(selector for demand in network.demands for selector in demand.selectors),
        to_ints(mode.selector for mode in network.modes),
        seed,
    )
    brancher.rule = _RULES[options.selection or "LJRAND"]
    brancher.prefers_long_windows = options.assignment == "MAXTW"
    brancher.priorities[:] = to_ints(priority_ranks(structure))
    search = Search(engine, brancher)
    search.restart_unit = _RESTART_UNIT if _is_random(state, schedule) else 0
    return search


def _is_random(state: State, schedule: Schedule) -> bool:
    is_drawn = state.control.settings.schedule.selection not in DETERMINISTIC_SELECTIONS
    return is_drawn or any(len(demand.uses) > 1 for demand in schedule.view.demands)


def _dead_end_limits(state: State, schedule: Schedule) -> tuple[int, int]:
    """The dead ends allowed between restarts, and the restarts allowed."""
    options = state.control.settings.schedule
    unplaced = sum(not state.program.is_fixed(it) for it, _ in schedule.structure.starts)
    dead_ends = options.dead_ends_per_restart or ceil(
        (options.dead_end_multiplier or _DEAD_END_MULTIPLIER) * unplaced
    )
    restarts = _RESTARTS if options.restarts is None else options.restarts
    return max(1, dead_ends), restarts if _is_random(state, schedule) else 0


def _note_depth(state: State, search: Search | None) -> None:
    if search and isinstance(search.brancher, PlacementBrancher):
        state.control.max_depth = search.brancher.most_placed


class ScheduleLearning(TreeSearch):
    """Bisects the objective, or finds a schedule within the limit, or proves that there is none."""

    name = "learning"
    probe_budget = 1_000_000

    def __init__(self, state: State, schedule: Schedule, seed: int) -> None:
        super().__init__(state, seed)
        self._schedule = schedule
        self._next_round = _FIRST_ROUND
        provable = _PROVABLE if schedule.view.is_classic else _PROVABLE_TIMED
        self._share = min(1.0, (provable / schedule.view.count) ** 2)

    def advance(self, work: int) -> int:
        if self.search is not None and self.state.goal and self.work >= self._next_round:
            # Probes that were too hard may be within reach now, and would raise the bound.
            self._next_round *= 3
            self._bisection = Bisection(self.state, self.work // _PROBES_PER_ROUND)
            self._probe(self.search)
        done = super().advance(work)
        _note_depth(self.state, self.search)
        return done

    def build(self) -> Search:
        return _search_for(self.state, self._schedule, self.seed)

    def share(self) -> float:
        return self._share


class Limited(Strategy):
    """Restarts after so many dead ends, and raises `GaveUp` after so many fruitless restarts."""

    def __init__(self, state: State, schedule: Schedule, seed: int) -> None:
        super().__init__(state)
        self._search = _search_for(state, schedule, seed)
        self._search.restart_unit = 0
        self._dead_ends, self._restarts = _dead_end_limits(state, schedule)
        self._restarts_left = self._restarts
        self._next_restart = self._dead_ends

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
            _note_depth(state, search)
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


class ScheduleWalk(Walk):
    """Lists schedules by the search that found the first, which suits them far better."""

    def __init__(self, schedule: Schedule, state: State) -> None:
        super().__init__(state)
        self._search = _search_for(state, schedule, state.control.settings.seed)
        dead_ends, restarts = _dead_end_limits(state, schedule)
        self._most_conflicts = dead_ends * (restarts + 1)
        self._conflicts_at_success = 0

    def advance(self, work: int, most: int) -> list[Values]:
        is_stuck = self._search.conflicts - self._conflicts_at_success > self._most_conflicts
        if is_stuck and self._state.control.settings.schedule.may_give_up:
            raise GaveUp
        if batch := self._collect(self._search, work, most):
            self._conflicts_at_success = self._search.conflicts
        return batch
