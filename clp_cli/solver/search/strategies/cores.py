"""Core-guided search: raises the bound by finding sets of costs that cannot all be at their least.

This is OLL (Morgado, Dodaro and Marques-Silva, 2014) on integers, with stratification, hardening
and the postponing of new sums (Berg and Järvisalo, 2017).
"""

from collections.abc import Generator, Iterator

from clp_cli.engine.arrays import Stack
from clp_cli.engine.core import Engine
from clp_cli.engine.search.depth_first import EXHAUSTED, PAUSED, SOLVED, Search
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.lowering.views import negation, view_of
from clp_cli.solver.lowering.wide_rows import magnitude
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies import branchers
from clp_cli.solver.search.strategies.base import STEP_WORK, Stepping
from clp_cli.solver.search.strategies.forecast import BoundForecast

#: A view and the most that it is assumed to be.
Assumption = tuple[int, int]
#: Yields work, and returns how the engine's search ended.
Attempt = Generator[int, None, int]

_MOST_SUMS = 20_000
#: For about this much work it has a large share, whatever it achieves.
_TRIAL_WORK = 30_000_000
#: Its share falls once the gap is more than this many times what the bound has lately risen by.
_RISES_IN_REACH = 4
#: It retires at this `_bound_quality`, where its gap is over twice as wide as the narrowest.
_LEAST_BOUND_QUALITY = 0.01
_WIDEST_GOAL = 1 << 55
#: The least conflicts that may go into dropping one member of a core, or raising a sum further.
_TRIAL_CONFLICTS = 8
#: A core with more members than this is not minimised.
_LONGEST_MINIMISED = 300
#: The least conflicts for a search that assumes only some views. It needs a limit, since it must
#: still beat the best solution, which may take for ever.
_PARTIAL_CONFLICTS = 500


def suits_cores(state: State) -> bool:
    """Whether the goal is a sum, and small enough for rows on its parts to fit the engine."""
    terms = state.goal.terms if state.goal else {}
    return len(terms) > 1 and magnitude(state.program, terms) <= _WIDEST_GOAL


class CoreGuidedSearch(Stepping):
    """The goal is always `offset` plus the weighted views, if each sum is as small as it can be."""

    name = "cores"

    def __init__(self, state: State, seed: int) -> None:
        super().__init__(state, seed)
        assert state.goal is not None
        self._weights = {view_of(v, c): abs(c) for v, c in state.goal.terms.items()}
        self._mean_weight = sum(self._weights.values()) / len(self._weights)
        self._offset = 0
        #: The goal's bound before the first core, and now.
        self._plain_low = self.low = state.low
        self._unused = range(0)
        self._told = 0
        self._trial_conflicts = _TRIAL_CONFLICTS
        self.forecast = self._bound_forecast = BoundForecast(state.low)
        self.search: Search

    def _build(self) -> Engine:
        state, program = self.state, self.state.program
        count = len(program.lower)
        self._unused = range(count, count + min(4 * len(self._weights) + 100, _MOST_SUMS))
        # Each sum has a weight of 1 or more in the goal, so none can span more than that does.
        widest = 2 * magnitude(program, state.goal.terms if state.goal else {})
        engine = state.builder.engine(state.facts, spares=[widest] * len(self._unused))
        self.search = branchers.learning_search(state, engine, self.seed)
        return engine

    def steps(self) -> Iterator[int]:
        engine, weights = self._build(), self._weights
        stratum = max(weights.values())
        fresh: set[int] = set()
        while self._unused and self._update_bounds():
            root = engine.trail.root
            open_views = [view for view in weights if root[view] + root[negation(view)] < 0]
            views = [view for view in open_views if weights[view] >= stratum and view not in fresh]
            views.sort(key=weights.__getitem__, reverse=True)
            assumptions = [(view, root[view]) for view in views]
            engine.trail.work += 200 * len(weights)
            is_partial = len(views) < len(open_views)
            budget = _PARTIAL_CONFLICTS + self.search.conflicts // 20 if is_partial else None
            conflicts = self.search.conflicts
            if (yield from self._find_core(assumptions, budget)) == EXHAUSTED:
                self._trial_conflicts = _TRIAL_CONFLICTS + (self.search.conflicts - conflicts) // 20
                core = yield from self._minimised(assumptions)
                if core:
                    fresh.add((yield from self._relax(core)))
            elif fresh:
                fresh.clear()
            else:
                lighter = (weights[view] for view in open_views if weights[view] < stratum)
                stratum = (max(lighter, default=1) + 1) // 2
        yield self._work_done()

    def advance(self, work: int) -> int:
        """It retires once it is far behind another search's bound, which frees its clauses."""
        done = super().advance(work)
        is_tried = self.state.best is not None and self.work > 2 * _TRIAL_WORK
        self.is_retired |= is_tried and self._bound_quality() < _LEAST_BOUND_QUALITY
        return done

    def close(self) -> None:
        super().close()
        vars(self).pop("search", None)

    def _work_done(self) -> int:
        told, self._told = self._told, self.search.engine.trail.work
        self._bound_forecast.note(self._told, self.low, self.state.high)
        self._bound_forecast.work_left /= self._bound_quality()
        return self._told - told

    def _update_bounds(self) -> bool:
        """Tells the state the bound, and limits each view to what the gap leaves it."""
        state, engine = self.state, self.search.engine
        self.search.start(to_ints(()))
        state.exchange(engine)
        if state.is_settled or not engine.propagate():
            state.is_settled = True
            return False
        root = engine.trail.root
        self.low = self._offset + sum(w * root[view] for view, w in self._weights.items())
        state.raise_low(self.low)
        gap = state.high - self.low
        for view, weight in self._weights.items():
            engine.add_fact(negation(view), -root[view] - gap // weight)
        return not state.is_settled

    def _find_core(self, assumptions: list[Assumption], conflicts: int | None) -> Attempt:
        return self._solve(assumptions, conflicts)

    def _solve(self, assumptions: list[Assumption], conflicts: int | None) -> Attempt:
        state, search = self.state, self.search
        trail = search.engine.trail
        search.start(
            to_ints(item for view, most in assumptions for item in (negation(view), -most))
        )
        search.conflict_limit = search.conflicts + (1 << 60 if conflicts is None else conflicts)
        trail.work += 5000 + 50 * len(assumptions)
        while True:
            result = search.run(trail.work + STEP_WORK)
            if result == SOLVED:
                state.offer_current(search.engine)
            yield self._work_done()
            if result != PAUSED or search.conflicts >= search.conflict_limit:
                return result
            state.exchange_goal(search.engine)

    def _minimised(self, assumptions: list[Assumption]) -> Generator[int, None, list[Assumption]]:
        """The assumptions that have just failed, less those that a short search can do without."""
        core = [assumptions[place] for place in sorted(self.search.failed_assumptions())]
        for member in core[::-1] if len(core) <= _LONGEST_MINIMISED else ():
            rest = [other for other in core if other != member]
            is_trial = 0 < len(rest) < len(core)
            if is_trial and (yield from self._solve(rest, self._trial_conflicts)) == EXHAUSTED:
                core = [rest[place] for place in sorted(self.search.failed_assumptions())]
        return core

    def _relax(self, core: list[Assumption]) -> Generator[int, None, int]:
        """Moves the core's common weight to a sum that is at least 1 higher, and returns it."""
        engine = self.search.engine
        self.search.start(to_ints(()))
        view, least = core[0] if len(core) == 1 else (self._new_sum(core), 0)
        # Steps double, so that a wide view does not rise by one at a time.
        step = 1
        while True:
            engine.add_fact(view, least + 1)
            least = engine.trail.root[view] + step - 1
            if engine.is_infeasible or least >= -engine.trail.root[negation(view)]:
                return view
            if (yield from self._solve([(view, least)], self._trial_conflicts)) != EXHAUSTED:
                return view
            step *= 2

    def _new_sum(self, core: list[Assumption]) -> int:
        """A view that is at least the amount by which the core's views exceed their assumptions."""
        engine, weights = self.search.engine, self._weights
        total, self._unused = view_of(self._unused[0]), self._unused[1:]
        base = sum(most for _, most in core)
        weight = weights[total] = min(weights[view] for view, _ in core)
        self._offset += weight * base
        terms = Stack()
        terms.push_pair(negation(total), 1)
        for view, _ in core:
            terms.push_pair(view, 1)
            weights[view] -= weight
            if not weights[view]:
                del weights[view]
        engine.add_fact(
            negation(total), -sum(-engine.trail.root[negation(view)] - most for view, most in core)
        )
        engine.rows.add(terms, base, engine.head)
        return total

    def _bound_quality(self) -> float:
        """1 if its bound is the best, and much less as its gap is wider than the best one."""
        state = self.state
        top = state.high + 1 if state.best else 2 * state.low - self._plain_low + 1
        return max(min(max(top - state.low, 1) / max(top - self.low, 1), 1.0) ** 6, 1e-9)

    def _reach(self) -> float:
        """1 while a few more rises like the recent ones would close the gap, and then less."""
        gap = self.state.high + 1 - self.low if self.state.best else 0
        rise = self._bound_forecast.recent_rise + self._mean_weight
        return min(1.0, _RISES_IN_REACH * rise / max(gap, 1)) ** 2

    def share(self) -> float:
        """Large at first, and while its own bound is the best and has closed much of the gap."""
        state = self.state
        gain = max(self.low - self._plain_low, 0)
        closed = 0.5 if state.best is None else gain / max(state.high + 1 - self._plain_low, 1)
        quality = self._bound_quality() * self._reach() if gain else 0.0
        return (
            0.03 + 2.5 / (1.0 + (self.work / _TRIAL_WORK) ** 2) + quality * (0.3 + 6.0 * closed**2)
        )
