"""Diving heuristics: round some variables of the LP's point, solve the LP again, and repeat.

They reach a solution long before the tree does. Several rules of rounding take turns.
"""

from collections.abc import Iterator

from clp_cli.engine.arithmetic import Random
from clp_cli.engine.arrays import ints
from clp_cli.engine.lp import diving
from clp_cli.engine.lp.diving import DivingBrancher
from clp_cli.engine.lp.relaxation import Relaxation
from clp_cli.engine.search.depth_first import EXHAUSTED, PAUSED, SOLVED, Search
from clp_cli.engine.search.ordered import IN_ORDER, OrderedBrancher
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies import branchers
from clp_cli.solver.search.strategies.base import STEP_WORK

#: As a dive's work grows toward this, it rounds more variables at a time, up to the share below.
_FULL_STRIDE_WORK = 600_000_000
_LONGEST_STRIDE = 0.1
_LONG_DIVE_WORK = 30_000_000
#: The conflicts that end a dive. Until there is a solution, each dive gets this many more.
_MOST_CONFLICTS = 10
_NO_ASSUMPTIONS = ints(0, 0)
_RULES = (diving.UPWARD, diving.GUIDED, diving.CHEAPEST_PER_ROW, diving.NEAREST)
#: Where every cost is positive, the cost for each row served is the best guide.
_COVERING_RULES = (diving.CHEAPEST_PER_ROW, diving.GUIDED, diving.UPWARD, diving.NEAREST)


class Dives:
    def __init__(self, state: State, relaxation: Relaxation, seed: int) -> None:
        self._state = state
        self._relaxation = relaxation
        self._engine = relaxation.engine
        self._trail = relaxation.trail
        self._random = Random(seed)
        is_covering = state.goal is not None and min(state.goal.terms.values(), default=0) > 0
        self._rules = _COVERING_RULES if is_covering else _RULES
        self._diver: tuple[Search, DivingBrancher] | None = None
        self._count = 0
        self._fruitless_count = 0
        self._work = 0

    @property
    def have_been_long(self) -> bool:
        return self._work > _LONG_DIVE_WORK

    def are_due(self, tree_work: int) -> bool:
        share = 0.5 if self._state.best is None else 0.3 / (2 + self._fruitless_count)
        return self._work < share * tree_work

    def dive(self, tree_work: int) -> Iterator[None]:
        """From the root, follows the LP down one path, learning from a few dead ends."""
        state, trail = self._state, self._trail
        search, brancher = self._diver = self._diver or self._new_diver()
        brancher.rule = self._rules[self._count % len(self._rules)]
        if state.best is not None:
            brancher.set_phases(to_ints(state.best))
        elif brancher.rule == diving.GUIDED:
            brancher.rule = self._rules[2]
        # Once there is a solution, a rule that rounds little at a time must not take over.
        allowance = _LONG_DIVE_WORK + tree_work // 4 if self._count else 2 * _FULL_STRIDE_WORK
        self._count += 1
        self._fruitless_count += 1
        start = trail.work
        search.start(_NO_ASSUMPTIONS)
        search.conflict_limit = search.conflicts + _MOST_CONFLICTS * (
            self._count if state.best is None else 1
        )
        while search.conflicts < search.conflict_limit and self._goes_on(search):
            work = trail.work - start
            if state.best is not None and work > allowance:
                break
            brancher.stride = _LONGEST_STRIDE * min(work / _FULL_STRIDE_WORK, 1) ** 2
            yield
        search.start(_NO_ASSUMPTIONS)
        yield
        if state.best is None and not self._engine.is_infeasible:
            yield from self._repair(trail.work + (trail.work - start) // 2)
        self._work += trail.work - start

    def _goes_on(self, search: Search) -> bool:
        result = search.run(self._trail.work + STEP_WORK)
        if result == SOLVED:
            self._fruitless_count = 0
            self._state.offer_from(self._engine, self._trail.values())
        self._engine.is_infeasible |= result == EXHAUSTED
        return result == PAUSED

    def _repair(self, work_limit: int) -> Iterator[None]:
        """Runs a learning search from the point where a dive failed, without the costly LP."""
        brancher = branchers.activity_brancher(self._state, self._engine, 0)
        problem, lower = self._relaxation.problem, self._state.program.lower
        for column, variable in enumerate(problem.variables.to_list()):
            value = problem.value(column)
            brancher.phases[variable] = round(value)
            if value > lower[variable] + 0.01:
                brancher.bump(variable, min(value - lower[variable], 1.0))
        self._trail.work += 40 * len(lower)
        search = Search(self._engine, brancher)
        search.restart_unit = 100
        while self._trail.work < work_limit and self._goes_on(search):
            yield
        search.start(_NO_ASSUMPTIONS)

    def _new_diver(self) -> tuple[Search, DivingBrancher]:
        count = self._trail.variable_count
        rest = OrderedBrancher(self._engine, to_ints(range(count)), count, IN_ORDER)
        rest.set_phases(self._state.cheapest_values())
        brancher = DivingBrancher(self._relaxation, rest, self._random)
        search = Search(self._engine, brancher)
        search.last_resort = self._relaxation
        return search, brancher
