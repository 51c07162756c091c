"""Local search on the model's own constraints, for a first solution."""

import math
from collections.abc import Iterator

from clp_cli.engine.arithmetic import Random
from clp_cli.model import Model
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.base import Stepping
from clp_cli.solver.search.strategies.tree_search import FromStart

_STEP = 300_000
#: It starts only after this much of its share of work, as most models are solved sooner.
_IDLE_WORK = 3_000_000
#: How readily weights rise, phase by phase: at once suits permutations, and slowly suits rosters.
_EAGERNESS = (1.0, 0.1, 1.0)
_PHASE = 30_000_000


class LocalSearch(Stepping):
    """What it finds becomes the hint, and the engine makes a solution of that."""

    name = "local search"

    def __init__(self, state: State, seed: int, model: Model) -> None:
        super().__init__(state, seed)
        self._model = model
        #: The fewest constraints that it has had violated.
        self._fewest = 6

    def steps(self) -> Iterator[int]:
        for work in self._search():
            if self.state.best is not None:
                return
            yield work

    def _search(self) -> Iterator[int]:
        yield _IDLE_WORK
        from clp_cli.solver.search.local_model import LocalModel, Unsuitable

        local = LocalModel(self._model, self.state.control.tick)
        try:
            yield from local.translate()
        except Unsuitable:
            return
        network, search = local.start(Random(self.seed))
        self._fewest = network.violated.size + 1
        while not search.run(network.work + _STEP):
            self._fewest = min(self._fewest, network.violated.size)
            search.eagerness = _EAGERNESS[network.work // _PHASE % len(_EAGERNESS)]
            yield _STEP
        self.state.take_hint(list(network.values)[: len(self._model.variables)])
        completion = FromStart(self.state)
        while not completion.is_retired:
            yield completion.advance(_STEP)

    def share(self) -> float:
        """Large while it is near a solution, and less as that comes to nothing."""
        return (2.0 if self._fewest <= 3 else 6.0 / self._fewest) / math.sqrt(1.0 + self.work / 3e8)
