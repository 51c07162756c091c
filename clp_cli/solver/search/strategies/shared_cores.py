"""Core-guided search on several workers. The leader chooses the cores, and all look for them.

They make the same sums in the same order, so clauses on the sums can be shared too.
"""

from collections.abc import Iterator

from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.search.mailbox import Mailbox
from clp_cli.solver.search.shared_search import ClauseExchange
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.base import STEP_WORK
from clp_cli.solver.search.strategies.cores import Assumption, Attempt, CoreGuidedSearch

_SUMS = "sums"
_TASKS = "assumptions"


class _SharingCores(CoreGuidedSearch):
    def __init__(self, state: State, seed: int, mailbox: Mailbox) -> None:
        super().__init__(state, seed)
        self._mailbox = mailbox
        self._clauses = ClauseExchange(mailbox, self.name)

    def advance(self, work: int) -> int:
        done = super().advance(work)
        self._clauses.exchange(self.search)
        return done


class CoreLeader(_SharingCores):
    def _find_core(self, assumptions: list[Assumption], conflicts: int | None) -> Attempt:
        self._mailbox.send(_TASKS, (assumptions, self.low))
        return super()._find_core(assumptions, conflicts)

    def _new_sum(self, core: list[Assumption]) -> int:
        self._mailbox.send(_SUMS, core)
        return super()._new_sum(core)


class CoreFollower(_SharingCores):
    def __init__(self, state: State, seed: int, mailbox: Mailbox) -> None:
        super().__init__(state, seed, mailbox)
        self._cores = mailbox.subscribe(_SUMS, None)
        self._tasks = mailbox.subscribe(_TASKS, 1)

    def steps(self) -> Iterator[int]:
        engine = self._build()
        assumptions: list[Assumption] | None = None
        while not engine.is_infeasible:
            self.search.start(to_ints(()))
            while self._cores and engine.propagate():
                engine.add_fact(self._new_sum(self._cores.popleft()), 1)
            if self._tasks:
                assumptions, self.low = self._tasks.pop()
                for view, least in assumptions:
                    engine.add_fact(view, least)
            self.state.exchange(engine)
            if assumptions is None:
                yield STEP_WORK
                continue
            for work in self._solve(assumptions, None):
                yield work
                if self._tasks:
                    break
            else:
                self._send_core(assumptions)
                assumptions = None
        self.state.is_settled = True

    def _send_core(self, assumptions: list[Assumption]) -> None:
        if self.search.is_exhausted():
            core = [assumptions[place] for place in self.search.failed_assumptions()]
            self._clauses.send_clause([item for view, most in core for item in (view, most + 1)])
