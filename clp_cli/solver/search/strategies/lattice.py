"""Branch and bound on the lattice reformulation of a program's weighted equalities.

It solves knapsack equalities on which branching on the variables themselves makes no progress.
"""

from collections.abc import Iterator, Sequence

from clp_cli.solver.control import Infeasible
from clp_cli.solver.lowering.diophantine import variables_of
from clp_cli.solver.lowering.reformulation import Reformulation, System
from clp_cli.solver.lowering.views import view_of
from clp_cli.solver.search.building import Builder
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.base import Stepping

#: The basis is reduced for the shape of the domains, and again once they lose this many bits each.
_RESHAPING_BITS = 2


class LatticeSearch(Stepping):
    name = "lattice"

    def __init__(self, state: State, seed: int, systems: Sequence[System]) -> None:
        super().__init__(state, seed)
        self._systems = systems
        self._variables = variables_of([row for system in systems for row in system])
        program = state.program
        unfixed = sum(not program.is_fixed(variable) for variable in range(program.model_size))
        self._coverage = min(1.0, len(self._variables) / max(unfixed, 1))

    def steps(self) -> Iterator[int]:
        state = self.state
        while not state.is_settled:
            reformulation = Reformulation(state.program, state.facts, state.given_row_count)
            bits = self._domain_bits()
            try:
                yield from reformulation.build(self._systems, state.control)
            except Infeasible:
                state.is_settled = True
            if state.is_settled or not reformulation.multiples:
                return
            yield from self._search(reformulation, bits - _RESHAPING_BITS * len(self._variables))

    def _domain_bits(self) -> int:
        facts = self.state.facts
        return sum(
            (facts[view_of(v)] + facts[view_of(v, -1)]).bit_length() for v in self._variables
        )

    def _search(self, reformulation: Reformulation, fewest_bits: int) -> Iterator[int]:
        from clp_cli.solver.search.branch_and_cut import BranchAndCut

        state = self.state
        builder = Builder(reformulation.program, state.control)
        engine = builder.engine(state.facts)
        if not engine.is_infeasible:
            rows = builder.relaxation_rows(reformulation.row_count)
            search = BranchAndCut(state, engine, rows, self.seed)
            search.tree.branching.first_preferred = reformulation.multiples[0]
            search.cuts_nodes = False
            self.forecast.reset(0)
            told = 0
            for phase in (
                search.settle_root(),
                search.branch(lambda: self._domain_bits() < fewest_bits),
            ):
                for _ in phase:
                    state.exchange(engine)
                    self.forecast.observe(engine.trail.work, search.tree.progress)
                    yield engine.trail.work - told
                    told = engine.trail.work
                    state.exchange(engine)
        state.exchange(engine)

    def share(self) -> float:
        """Large when the equalities are most of the model."""
        return 0.05 + 6.0 * self._coverage**3
