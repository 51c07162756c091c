"""Lists solutions as they are found, in memory that does not grow with their number."""

from collections.abc import Hashable, Sequence
from contextlib import closing

from clp_cli.model import Model, Values
from clp_cli.solver.lowering.reformulation import hard_systems
from clp_cli.solver.search import walks
from clp_cli.solver.search.portfolio import SLICE, StrategyChoice, take_turns
from clp_cli.solver.search.state import State
from clp_cli.solver.search.walks import LatticeWalk, NearWalk, PlainWalk, Walk

#: While the solutions so far take no more words of memory than this, they are remembered.
_MOST_REMEMBERED = 100_000


class Enumeration:
    """Lists by one depth-first walk, and calls on other searches if solutions come slowly.

    The solutions so far are remembered while those may help, so that none is written twice.
    """

    def __init__(
        self,
        state: State,
        model: Model,
        choose: StrategyChoice,
        known: Values | None,
        walk: Walk | None = None,
    ) -> None:
        """`known` is one of the solutions, if the caller has it. A given walk gets no help."""
        self.count = 0
        self._state = state
        self._model = model
        self._choose = choose
        self._known = known
        self._plain = walk or PlainWalk(state, model)
        self._walks = [self._plain]
        self._identity = state.control.settings.identity
        self._listed: set[Hashable] = set()
        self._remembers = walk is None and not state.control.has_named_branching
        self._most_remembered = _MOST_REMEMBERED // (state.program.model_size + 20)
        self._has_had_help = False

    def run(self, most: int | None) -> bool:
        """Reports up to `most` solutions. Returns whether they ran out first."""
        if self._known is not None and not isinstance(self._plain, PlainWalk):
            self._report([self._known])
            self._listed.add((self._identity or tuple)(self._known))
        while self.count != most:
            if any(walk.is_exhausted for walk in self._walks):
                return True
            self._state.control.poll()
            if (
                self._remembers
                and not self._has_had_help
                and self._plain.slices >= walks.SLICES_BEFORE_ESCALATING
            ):
                if not self._get_help():
                    return True
                continue
            if self._is_worth_dividing():
                return self._run_together(most)
            # The walk that has found more gets three slices in four.
            leader = max(reversed(self._walks), key=lambda walk: walk.count / (walk.slices + 1))
            walk = min(self._walks, key=lambda walk: walk.slices * (1 if walk is leader else 3))
            self._report(
                walk.advance(SLICE, SLICE if most is None else min(SLICE, most - self.count))
            )
            if self._remembers and self.count > self._most_remembered:
                self._remembers, self._walks = False, [walk if walk.is_exhausted else leader]
                if not self._has_had_help:
                    self._listed.clear()
        return False

    def _is_worth_dividing(self) -> bool:
        control = self._state.control
        is_under_way = isinstance(self._plain, PlainWalk) and (
            self._walks == [self._plain] and self._plain.slices >= walks.SLICES_BEFORE_ESCALATING
        )
        return is_under_way and control.settings.threads > 1 and not control.has_named_branching

    def _run_together(self, most: int | None) -> bool:
        from clp_cli.solver.search.parallel.listing import list_together

        assert isinstance(self._plain, PlainWalk)
        self._remembers = False
        with closing(list_together(self._plain, self._state, self._model)) as batches:
            for batch in batches:
                self._report(batch, most)
                if self.count == most:
                    return False
        return True

    def _get_help(self) -> bool:
        """Brings in the portfolio and the lattice. Returns False if they prove there is no
        solution.
        """
        state, self._has_had_help = self._state, True
        if self.count == 0:
            if self._known is None:
                take_turns(state, self._choose)
                if state.best is None:
                    return False
                self._known = state.program.model_values(state.best)
            self._report([self._known])
            if state.goal and state.control.settings.max_solutions:
                self._walks.append(NearWalk(state, self._known))
        systems = hard_systems(state.program, state.given_row_count, state.program.model_size)
        if systems and state.control.uses("lattice"):
            self._walks.append(LatticeWalk(state, systems))
        return True

    def _report(self, batch: Sequence[Values], most: int | None = None) -> None:
        if self._identity:
            fresh = dict(zip(map(self._identity, batch), batch, strict=True))
            batch = [values for key, values in fresh.items() if key not in self._listed]
            self._listed.update(fresh)
        elif self._listed:
            batch = [values for values in batch if tuple(values) not in self._listed]
        if most is not None and len(batch) > most - self.count:
            batch = batch[: most - self.count]
        if self._remembers:
            self._listed.update(map(tuple, batch))
        if batch:
            self.count += len(batch)
            self._state.control.monitor.solutions(batch)
