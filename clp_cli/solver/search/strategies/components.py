"""Solves apart the sets of variables that no row connects, as a strategy.

One tree over all of them would be the product of their trees, where this costs only the sum.
"""

from collections import defaultdict
from collections.abc import Iterator

from clp_cli.engine.arrays import ints
from clp_cli.engine.matrix import Matrix
from clp_cli.solver.control import Infeasible
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.lowering.views import view_of
from clp_cli.solver.search.portfolio import Portfolio, StrategyChoice
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.base import Stepping
from clp_cli.solver.search.subproblem import Subproblem

#: Setting up a part takes a pass over all variables. Further components share a part, and are
#: split again there.
_MOST_PARTS = 16
#: Nothing is split if one component has this share of the variables.
_LARGEST_SHARE = 0.9
#: Each part has all the other strategies, which leaves them little to do on the whole.
_SHARE = 200.0


class _Part(Subproblem):
    """Some components, with all other variables at their lower bounds and without their rows."""

    def announce_solution(self, values: list[int], cost: int) -> None:
        """Does nothing: it is a solution only together with those of the other parts."""


class Components(Stepping):
    name = "components"

    def __init__(self, state: State, seed: int, choose: StrategyChoice) -> None:
        super().__init__(state, seed)
        self._choose = choose
        self._parts: list[tuple[_Part, list[int]]] = []
        self._portfolios: list[Portfolio] = []
        self._base = state.program.lower

    def steps(self) -> Iterator[int]:
        state = self.state
        self._base = list(state.facts[0::2])
        portfolios = self._portfolios
        for variables, rows in self._split():
            bounds = to_ints(side for low in self._base for side in (low, -low))
            for variable in variables:
                upper = view_of(variable, -1)
                bounds[upper] = state.facts[upper]
            try:
                part = _Part(state, bounds, rows, is_thorough=False)
            except Infeasible:
                state.is_settled = True
                return
            self._parts.append((part, variables))
            portfolios.append(Portfolio(part, self._choose, self.seed))
            yield part.work + 30 * len(bounds)
        while portfolios:
            # A part that has no solution yet holds up all the others.
            lacking = [portfolio for portfolio in portfolios if portfolio.state.best is None]
            seen = self._solution_count()
            for portfolio in lacking or portfolios:
                yield portfolio.take_turn()
            portfolios = [portfolio for portfolio in portfolios if not portfolio.state.is_settled]
            self._report(has_improved=self._solution_count() != seen)

    def close(self) -> None:
        super().close()
        for portfolio in self._portfolios:
            portfolio.close()

    def _solution_count(self) -> int:
        return sum(part.solution_count for part, _ in self._parts)

    def _split(self) -> list[tuple[list[int], Matrix]]:
        """The variables and rows of each part. There is none if one component is nearly all."""
        from clp_cli.engine.presolve.components import label_components

        matrix, row_count = self.state.program.matrix, self.state.given_row_count
        leaders = ints(len(self._base), 0)
        label_components(matrix, row_count, leaders)
        members = defaultdict(list)
        for variable, leader in enumerate(leaders):
            members[leader].append(variable)
        sizes = [len(variables) for variables in members.values() if len(variables) > 1]
        if max(sizes, default=0) >= _LARGEST_SHARE * sum(sizes):
            return []
        parts: list[tuple[list[int], Matrix]] = [
            ([], Matrix()) for _ in range(min(len(sizes), _MOST_PARTS))
        ]
        rows_of = {}
        for variables in sorted(members.values(), key=len, reverse=True):
            own, rows_of[variables[0]] = min(parts, key=lambda part: len(part[0]))
            own += variables
        for row in range(row_count):
            first = matrix.variables.items[matrix.starts.items[row]] if matrix.length(row) else 0
            rows_of[leaders[first]].copy_row(matrix, row)
        return parts

    def _report(self, *, has_improved: bool) -> None:
        state, parts = self.state, [part for part, _ in self._parts]
        if any(part.is_settled and part.best is None for part in parts):
            state.is_settled = True
            return
        if has_improved and all(part.best is not None for part in parts):
            values = list(self._base)
            for part, variables in self._parts:
                own = part.postsolve.expand(to_ints(part.best or ()))
                for variable in variables:
                    values[variable] = own[variable]
            state.offer(values)
        if state.goal:
            base = state.goal.steps(self._base)
            least = base + sum(part.least_cost() - base for part in parts)
            state.raise_low(min(least, state.high + 1))

    def share(self) -> float:
        return _SHARE if self._parts else 1.0

    def may_restart(self, share_left: float) -> bool:
        return not self._parts
