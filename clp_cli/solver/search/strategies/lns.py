"""Large-neighbourhood search (Shaw, 1998): fixes most of the best solution, and solves the rest.

Several ways of choosing what to fix take turns, and those that improve the solution get more time.
"""

from collections.abc import Iterator
from typing import Protocol

from clp_cli.engine.arithmetic import Random
from clp_cli.engine.arrays import Floats, Ints, floats, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.search import neighbourhood
from clp_cli.engine.search.depth_first import EXHAUSTED, SOLVED, Search
from clp_cli.engine.search.neighbourhood import Neighbourhoods
from clp_cli.solver.control import Infeasible
from clp_cli.solver.search.gains import Gains
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies import branchers
from clp_cli.solver.search.strategies.base import STEP_WORK, Stepping
from clp_cli.solver.search.subproblem import Subproblem

_CUT_ROUNDS = 3
_SETUP_WORK = 100_000
#: A neighbourhood gets this many times the work of its root LP on top, up to so many budgets.
_LP_ALLOWANCE = 4
_MOST_LP_BUDGETS = 5
#: What is added to the share of the method that improves the objective fastest.
_REWARD = 8.0
#: The LP is taken for a good guide if its root closes this share of the gap.
_GOOD_LP_GAP_SHARE = 0.15
#: The work for one neighbourhood of a small model, and how far it grows while nothing improves.
_FIRST_BUDGET = 1_000_000
_MOST_EXTRA_BUDGET = 200_000_000


class LpGuide(Protocol):
    """What it needs to know of branch and bound."""

    @property
    def is_stalled(self) -> bool: ...

    def gap_closed(self) -> float | None: ...

    def share(self) -> float: ...

    def root_point(self) -> tuple[Floats, Floats]: ...


class _Method:
    """A way of choosing and solving neighbourhoods, with the size that suits it and its record."""

    def __init__(self, way: int, uses_lp: bool) -> None:
        self.way = way
        self.uses_lp = uses_lp
        self.size = 0.3 if way == neighbourhood.KEEP_SOME else 0.15
        self.tries = 0
        #: Its work so far, divided by its share at the time. The method with the least goes next.
        self.debt = 0.0

    def adapt(self, was_finished: bool) -> None:
        """Aims at a size whose neighbourhoods are finished about half of the time."""
        self.tries += 1
        factor = 1.0 + max(1.0 / (self.tries + 1) ** 0.5, 0.1)
        self.size = min(self.size * factor, 0.95) if was_finished else max(self.size / factor, 1e-3)


class LargeNeighbourhoodSearch(Stepping):
    """Each neighbourhood gets an engine of its own, since its facts hold only there."""

    name = "neighbourhoods"

    def __init__(self, state: State, seed: int, lp_search: LpGuide | None) -> None:
        super().__init__(state, seed)
        self._lp_search = lp_search
        self._random = Random(seed)
        self._work_at_success = 0
        self._budget = _FIRST_BUDGET + 60 * state.builder.matrix.variables.size
        #: Further work for the current neighbourhood, because its LP is slow.
        self._lp_allowance = 0
        ways = (neighbourhood.KEEP_SOME, neighbourhood.CONNECTED, neighbourhood.BY_ROWS)
        self._methods = [
            _Method(way, True)
            for way in (neighbourhood.ROUNDING, neighbourhood.NEAR_RELAXATION, *ways)
        ]
        self._methods += [_Method(way, False) for way in (*ways[1:], neighbourhood.AT_RANDOM)]

    def steps(self) -> Iterator[int]:
        state = self.state
        while state.best is None and not self._has_relaxation:
            yield STEP_WORK
        chooser, gains = self._chooser(), Gains()
        while True:
            method = min(filter(self._method_share, self._methods), key=lambda method: method.debt)
            seen, gain = state.solution_count, state.gain
            idle = self.work - self._work_at_success
            budget = self._budget + min(idle // 50, _MOST_EXTRA_BUDGET)
            done, was_finished, self._lp_allowance = 0, True, 0
            for work in self._solve(self._bounds(chooser, method), method):
                if state.solution_count != seen:
                    self._work_at_success = self.work
                yield work
                done += work
                if done > budget + min(self._lp_allowance, _MOST_LP_BUDGETS * budget):
                    was_finished = False
                    break
            gains.record(method, done, state.gain - gain, state.high - state.low)
            reward = gains.rewards().get(method, 0.0)
            for other in self._methods:
                other.debt = max(other.debt, method.debt)
            method.debt += done / (self._method_share(method) + _REWARD * reward)
            if was_finished or state.solution_count == seen:
                method.adapt(was_finished)
            if state.solution_count != seen:
                self._work_at_success = self.work

    @property
    def _has_relaxation(self) -> bool:
        return self._lp_search is not None and self._lp_search.gap_closed() is not None

    def _method_share(self, method: _Method) -> float:
        closed = self._lp_search.gap_closed() if self._lp_search else None
        if self.state.best is None:
            return float(method.way == neighbourhood.ROUNDING)
        if method.uses_lp and closed is None:
            return 0.0
        return (
            1.0 if method.uses_lp == (closed is not None and closed > _GOOD_LP_GAP_SHARE) else 0.15
        )

    def _chooser(self) -> Neighbourhoods:
        state = self.state
        engine = state.builder.engine(state.facts)
        is_decision = ints(len(state.program.lower), 1)
        times = branchers.time_variables(state.program, engine)
        followers = times if 2 * len(times) < len(is_decision) else []
        for variable in followers:
            is_decision[variable] = 0
        for encoding in state.program.encodings.values():
            is_decision[encoding.first : encoding.first + encoding.size] = ints(encoding.size, 0)
        assert state.goal is not None
        is_decision[state.goal.variable] = 0
        matrix = state.builder.matrix
        return Neighbourhoods(matrix, state.given_row_count, is_decision, self._random)

    def _bounds(self, chooser: Neighbourhoods, method: _Method) -> Ints:
        state = self.state
        bounds = state.facts[:]
        point = costs = floats(0, 0.0)
        if method.uses_lp and self._lp_search:
            point, costs = self._lp_search.root_point()
        chooser.fix(bounds, state.preferred_values(), method.way, method.size, point, costs)
        return bounds

    def _solve(self, bounds: Ints, method: _Method) -> Iterator[int]:
        """Yields its work, and ends once the neighbourhood has nothing better."""
        state, facts = self.state, bounds
        yield _SETUP_WORK + 20 * len(bounds)
        if state.program.is_linear:
            try:
                state = subproblem = Subproblem(state, bounds, None, is_thorough=False)
            except Infeasible:
                yield state.program.matrix.variables.size
                return
            subproblem.pull()
            facts = subproblem.facts
            yield subproblem.work
            if subproblem.is_settled:
                return
        engine = state.builder.engine(facts)
        told = 0
        for _ in self._search(state, engine, method):
            yield engine.trail.work - told
            told = engine.trail.work
        yield engine.trail.work - told

    def _search(self, state: State, engine: Engine, method: _Method) -> Iterator[None]:
        if engine.is_infeasible:
            return
        if method.uses_lp:
            from clp_cli.solver.search.branch_and_cut import BranchAndCut

            seed = self._random.below(1 << 20)
            search = BranchAndCut(state, engine, state.relaxation_rows(), seed)
            search.tree.branching.reliability = 1
            for _ in search.settle_root():
                self._lp_allowance = _LP_ALLOWANCE * engine.trail.work
                yield
            # Around a solution, a dive would use up the budget in which the tree is finished.
            dives = method.way == neighbourhood.ROUNDING
            if dives:
                yield from search.dive()
            yield from search.branch(lambda: search.tree_work > self._lp_allowance // 3)
            yield from search.cut_root(_CUT_ROUNDS)
            while not engine.is_infeasible:
                if dives:
                    yield from search.dive()
                yield from search.branch(lambda: dives and search.is_dive_due)
            return
        learning = Search(engine, branchers.activity_brancher(state, engine, 0))
        learning.brancher.follow(
            state.optimistic_values() if self._random.below(2) else state.preferred_values()
        )
        learning.restart_unit = 50
        while state.goal and not engine.is_infeasible:
            result = learning.run(engine.trail.work + STEP_WORK)
            if result == SOLVED:
                state.offer(engine.trail.values())
                engine.add_fact(state.goal.negated_view, -state.high)
                learning.start(ints(0, 0))
            engine.is_infeasible |= result == EXHAUSTED or state.is_settled
            yield

    def share(self) -> float:
        if self.state.best is None:
            return 1.0 / (1.0 + self.work / 2e8)
        lp_search = self._lp_search
        lead = max(lp_search.share() if lp_search else 1.0, 1.5)
        if (
            lp_search
            and lp_search.is_stalled
            and (lp_search.gap_closed() or 0.0) > _GOOD_LP_GAP_SHARE
        ):
            return 3.0 * lead
        idle = self.work - self._work_at_success
        half_life = 3e6 + 20 * (self._budget - _FIRST_BUDGET) + 0.5 * self._work_at_success
        return lead * max(0.05, 1.0 / (1.0 + idle / half_life))
