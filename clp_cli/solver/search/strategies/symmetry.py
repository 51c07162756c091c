"""Breaks symmetry: a learning search among one solution of each symmetric set.

The orders that exclude the others would only hinder the heuristics, so they stay in this engine.
"""

from collections.abc import Iterator

from clp_cli.engine.core import Engine
from clp_cli.engine.loader import Loader
from clp_cli.engine.search.depth_first import Search
from clp_cli.solver.lowering.program import Extension
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.tree_search import Learning

#: It waits for this much work before it looks for symmetries, since most models end sooner.
_IDLE_WORK = 2_000_000
#: Symmetries that move a smaller share of the variables are not worth a search of their own.
_LEAST_MOVED_SHARE = 0.1


class SymmetricLearning(Learning):
    name = "symmetry"

    def __init__(self, state: State, seed: int, plain: Learning) -> None:
        super().__init__(state, seed)
        self._plain = plain
        self._orders: list[Extension] = []
        self._finding = self._find_orders()

    def _find_orders(self) -> Iterator[int]:
        yield _IDLE_WORK
        from clp_cli.solver.lowering.constraints.lexicographic import Order, deciding_pairs
        from clp_cli.solver.search.symmetry import SymmetrySearch

        symmetries = SymmetrySearch(self.state)
        yield from symmetries.steps()
        if symmetries.moved_share >= _LEAST_MOVED_SHARE:
            self._orders += [Order(deciding_pairs(order), False) for order in symmetries.orders]

    def advance(self, work: int) -> int:
        done = 0
        for step in self._finding:
            done += step
            if done >= work:
                return done
        self.is_retired = not self._orders
        return done if self.is_retired else done + super().advance(work)

    def close(self) -> None:
        self._finding = iter(())

    def build(self) -> Search:
        search = super().build()
        self._plain.has_symmetric_twin = True
        loader = Loader(search.engine)
        for order in self._orders:
            order.post(loader)
        return search

    def exchange(self, engine: Engine) -> None:
        """Of its facts, only the goal's bound holds for the solutions that it leaves out."""
        engine.import_facts(self.state.facts)
        self.state.exchange_goal(engine)

    def share(self) -> float:
        return super().share() if self.search else 1.0

    def may_restart(self, share_left: float) -> bool:
        return self.search is None or super().may_restart(share_left)
