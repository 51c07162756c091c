"""The strategies that run the engine's depth-first search, on the probes of a bisection.

They differ in how they branch, and in whether they learn clauses from their conflicts.
"""

from typing import TYPE_CHECKING

from clp_cli.engine.arithmetic import Random
from clp_cli.engine.arrays import Ints
from clp_cli.engine.core import Engine
from clp_cli.engine.search.depth_first import EXHAUSTED, SOLVED, Search
from clp_cli.engine.search.ordered import IN_ORDER
from clp_cli.model import Model
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.search.bisection import Bisection
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies import branchers
from clp_cli.solver.search.strategies.base import RESTART_SHARE, Strategy

if TYPE_CHECKING:
    from clp_cli.solver.search.shared_search import ClauseImport


class TreeSearch(Strategy):
    """A complete search. Probes are assumptions, so what it learns in one serves in all."""

    #: The work that a probe may take before bisection moves toward the best solution.
    probe_budget = 3_000_000
    #: Whether the search tries the best solution's values first.
    follows_best = True

    def __init__(self, state: State, seed: int = 0) -> None:
        super().__init__(state)
        self.seed = seed
        self.search: Search | None = None
        #: Where it gets clauses from other workers, and sends its own.
        self.clause_sharing: list[ClauseImport] = []
        self._bisection = Bisection(state, self.probe_budget)
        self._solutions_seen = 0

    def build(self) -> Search:
        raise NotImplementedError

    def advance(self, work: int) -> int:
        state = self.state
        start = self.search.engine.trail.work if self.search else 0
        if self.search is None:
            self.search = self.build()
            self._probe(self.search)
        search = self.search
        trail = search.engine.trail
        limit = trail.work + work
        self.exchange(search.engine)
        while not state.is_settled and trail.work < limit and not self.is_spent():
            if state.solution_count != self._solutions_seen:
                self._note_solution(search)
            before = trail.work
            result = search.run(limit)
            if result == SOLVED:
                state.offer_current(search.engine)
            elif result == EXHAUSTED:
                state.raise_low(self._bisection.target + 1)
            state.exchange_goal(search.engine)
            if self._bisection.spend(trail.work - before) and not state.is_settled:
                self._probe(search)
        self.exchange(search.engine)
        for sharing in self.clause_sharing:
            sharing.exchange(search)
        self.observe(search)
        state.control.max_depth = max(state.control.max_depth, search.max_depth)
        return trail.work - start

    def exchange(self, engine: Engine) -> None:
        self.state.exchange(engine)

    def observe(self, search: Search) -> None:
        self.forecast.observe(search.engine.trail.work, search.progress())

    def is_spent(self) -> bool:
        return False

    def phases(self) -> Ints:
        """The values to try first, once there is a solution."""
        return self.state.preferred_values()

    def may_restart(self, share_left: float) -> bool:
        return share_left < RESTART_SHARE

    def _note_solution(self, search: Search) -> None:
        self._solutions_seen = self.state.solution_count
        if self.follows_best:
            search.brancher.follow(self.phases())
        # Without learning, a new probe would throw away the part of the tree that is done.
        if self._bisection.is_last and (search.learns or self._bisection.has_little_work_to_lose):
            self._probe(search)

    def _probe(self, search: Search) -> None:
        target = self._bisection.next_probe()
        self.forecast.reset(search.engine.trail.work)
        goal = self.state.goal
        search.start(to_ints([goal.negated_view, -target] if goal else []))


class Learning(TreeSearch):
    """Lazy clause generation (Ohrimenko, Stuckey and Codish, 2009), branching on activity."""

    name = "learning"
    _LEAST_TURN_WORK = 20_000_000

    def __init__(self, state: State, seed: int = 0) -> None:
        super().__init__(state, seed)
        #: Whether the same search also runs with symmetry broken, which needs less of this one.
        self.has_symmetric_twin = False
        self._is_optimistic = True
        self._turn_start = 0

    def advance(self, work: int) -> int:
        """Tries the optimistic values or the best solution's, and switches when those stall."""
        seen = self.state.solution_count
        done = super().advance(work)
        if self.state.best is None or self.state.solution_count != seen:
            self._turn_start = self.work
        elif self.search and self.work > 1.2 * self._turn_start + self._LEAST_TURN_WORK:
            self._turn_start, self._is_optimistic = self.work, not self._is_optimistic
            self.search.brancher.follow(self.phases())
        return done

    def phases(self) -> Ints:
        return self.state.optimistic_values() if self._is_optimistic else super().phases()

    def build(self) -> Search:
        engine = self.state.builder.engine(self.state.facts)
        return branchers.learning_search(self.state, engine, self.seed)

    def clause_quality(self) -> float:
        """From 0, where clauses merely restate the path, to 1, where they leave much of it out."""
        locality = self.search.locality() if self.search else 0.8
        return min(max((0.97 - locality) / 0.3, 0.0), 1.0)

    def share(self) -> float:
        return (0.3 + 1.7 * self.clause_quality()) * (0.35 if self.has_symmetric_twin else 1.0)


class Backtracking(TreeSearch):
    """Plain backtracking, whose nodes are many times cheaper where learning finds nothing."""

    name = "backtracking"
    probe_budget = 300_000
    follows_best = False

    def __init__(self, state: State, seed: int, learning: Learning) -> None:
        super().__init__(state, seed)
        self._learning = learning

    def build(self) -> Search:
        engine = self.state.builder.engine(self.state.facts, is_lean=True)
        search = Search(engine, branchers.weighted_brancher(self.state, engine))
        search.learns = False
        return search

    def observe(self, search: Search) -> None:
        """Learning has no forecast, but where it pays it is likely to finish sooner."""
        self.forecast.observe(search.engine.trail.work, self.progress())
        self.forecast.work_left *= 1.0 + 50.0 * self._learning.clause_quality() ** 2

    def progress(self) -> float:
        return self.search.progress() if self.search else 0.0

    def share(self) -> float:
        """A search that has not closed a millionth of its tree will not finish."""
        if self.search is not None and self.progress() < 1e-6:
            return 0.1
        return (
            1.5 - (0.8 if self.state.program.distinct else 1.25) * self._learning.clause_quality()
        )


class Sampling(TreeSearch):
    """Backtracking on random values with frequent restarts, for problems rich in solutions."""

    name = "sampling"

    def build(self) -> Search:
        engine = self.state.builder.engine(self.state.facts, is_lean=True)
        brancher = branchers.weighted_brancher(self.state, engine)
        brancher.random = Random(self.seed)
        search = Search(engine, brancher)
        search.learns = False
        search.restart_unit = 100
        return search

    def share(self) -> float:
        return 0.2 + 1.0 / (1.0 + self.work / 5e6)


class SasOrder(TreeSearch):
    """PROC CLP's default branching for a short while, so that small models get its answer."""

    name = "sas order"
    _BUDGET = 3_000_000
    _FEW_CONFLICTS = 100

    def build(self) -> Search:
        engine = self.state.builder.engine(self.state.facts, is_lean=True)
        search = Search(engine, branchers.sas_brancher(self.state, engine))
        search.learns = False
        return search

    def advance(self, work: int) -> int:
        done = super().advance(work)
        # A large model gets the time for one descent, as long as that meets few dead ends.
        is_stuck = self.search is None or self.search.conflicts > self._FEW_CONFLICTS
        work = self.work + done
        self.is_retired = work >= self._BUDGET * (1 if is_stuck else 100)
        if self.is_retired:
            self.search = None
        return done

    def share(self) -> float:
        return 1e6


class FromStart(TreeSearch):
    """Follows the hint to a first solution, and learns from the conflicts where it is wrong."""

    name = "from start"
    _MOST_CONFLICTS = 3000

    def build(self) -> Search:
        state = self.state
        engine = state.builder.engine(state.facts)
        brancher = branchers.ordered_brancher(state.program, engine, state.hinted, IN_ORDER)
        brancher.set_phases(state.preferred_values())
        search = Search(engine, brancher)
        search.conflict_limit = self._MOST_CONFLICTS
        return search

    def advance(self, work: int) -> int:
        done = super().advance(work)
        self.is_retired = self.is_spent()
        return done

    def is_spent(self) -> bool:
        is_stuck = self.search is not None and self.search.conflicts >= self._MOST_CONFLICTS
        return is_stuck or self.state.best is not None

    def share(self) -> float:
        return 1e7


class Named(TreeSearch):
    """The branching that the user named, with no restarts. Learning and the LP only prune it."""

    name = "named"
    _LP_AFTER = 3_000_000
    follows_best = False

    def __init__(self, state: State, model: Model) -> None:
        super().__init__(state)
        self._model = model

    def build(self) -> Search:
        engine = self.state.builder.engine(self.state.facts)
        return Search(engine, branchers.named_brancher(self.state, engine, self._model))

    def advance(self, work: int) -> int:
        search = self.search
        if search and search.last_resort is None and self.work >= self._LP_AFTER:
            from clp_cli.solver.search.branch_and_cut import attach_relaxation

            attach_relaxation(self.state, search)
        return super().advance(work)
