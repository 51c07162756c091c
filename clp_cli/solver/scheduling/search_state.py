"""What all the ways of working on one network share."""

from collections.abc import Callable
from functools import cached_property
from typing import Protocol

from clp_cli.base.deadline import Stopped
from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Ints
from clp_cli.engine.scheduling.instance import Instance
from clp_cli.solver.control import Control
from clp_cli.solver.scheduling.flattening import flattened
from clp_cli.solver.scheduling.network import Network, Plan


class GaveUp(Stopped):
    """DM=, DPR= or RESTARTS= ended the search."""


class Finder(Protocol):
    """A compiled heuristic, with the best plan that it has found."""

    cost: int
    starts: Ints
    modes: Ints
    choices: Ints


class SearchState:
    """The search for a plan within the limit, or for the best one."""

    def __init__(self, network: Network, control: Control, least: int, *, minimize: bool) -> None:
        self.network = network
        self.control = control
        self.minimize = minimize
        #: No plan costs less.
        self.least = least
        #: The best plan so far. One that is over the limit still guides the search.
        self.best: Plan | None = None
        self.on_answer: Callable[[Plan], None] | None = None

    def __getstate__(self) -> dict[str, object]:
        """Another worker makes its own instance, and does not speak to the user."""
        return {name: it for name, it in vars(self).items() if name != "instance"} | {
            "on_answer": None
        }

    @property
    def answer(self) -> Plan | None:
        finish = self.network.finish
        is_valid = self.best is not None and (finish is None or self.best.makespan <= finish)
        return self.best if is_valid else None

    @property
    def target(self) -> int:
        """The cost that would end the search."""
        finish = self.network.finish
        return self.least if self.minimize or finish is None else min(finish, self.network.horizon)

    @property
    def is_over(self) -> bool:
        answer = self.answer
        return answer is not None and (not self.minimize or answer.cost <= self.least)

    def offer(self, plan: Plan) -> bool:
        """Returns whether it is the best so far."""
        if self.best is not None and plan.cost >= self.best.cost:
            return False
        self.best = plan
        if self.answer is not None and self.on_answer:
            self.on_answer(plan)
        return True

    def offer_found(self, search: Finder) -> None:
        if search.cost < (self.best.cost if self.best else INFINITY):
            self.offer(self.network.plan(*map(list, (search.starts, search.modes, search.choices))))

    @cached_property
    def instance(self) -> Instance:
        return flattened(self.network)


class Improver:
    """Looks for better plans, and proves nothing."""

    #: Its claim on the time, however long it has found nothing.
    least_share = 0.0
    #: If it goes on finding better plans in a long run, about how much work may lie between two.
    stamina = 0
    #: The work that the other searches get before its stamina counts.
    head_start = 80_000_000

    def __init__(self, shared: SearchState, seed: int) -> None:
        self.shared = shared
        self.seed = seed
        self.work = 0
        self._work_at_success = 0

    def improve(self, work: int) -> int:
        """Does about that much work, and returns how much it did."""
        raise NotImplementedError

    def advance(self, work: int) -> int:
        before = self.shared.best
        done = self.improve(work)
        self.work += done
        if self.shared.best is not before:
            self._work_at_success = self.work
        return done

    def promise(self, patience: int) -> float:
        """From 1 down to 0, as it goes on for longer than its last success took."""
        idle = self.work - self._work_at_success
        return 1 / (1 + (idle / (patience + self._work_at_success)) ** 2)
