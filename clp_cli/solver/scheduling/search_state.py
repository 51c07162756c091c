"""What all the ways of working on one network share."""

from collections.abc import Callable
from functools import cached_property

from clp_cli.base.deadline import Stopped
from clp_cli.engine.scheduling.instance import Instance
from clp_cli.solver.control import Control
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.scheduling.network import Network, Plan


class GaveUp(Stopped):
    """DM=, DPR= or RESTARTS= ended the search."""


class SearchState:
    """The search for a plan within the limit, or for the shortest one."""

    def __init__(self, network: Network, control: Control, least: int, *, minimize: bool) -> None:
        self.network = network
        self.control = control
        self.minimize = minimize
        #: No plan is shorter.
        self.least = least
        #: The shortest plan so far. One that is over the limit still guides the search.
        self.best: Plan | None = None
        self.on_answer: Callable[[Plan], None] = lambda plan: None

    @property
    def answer(self) -> Plan | None:
        finish = self.network.finish
        is_valid = self.best is not None and (finish is None or self.best.makespan <= finish)
        return self.best if is_valid else None

    @property
    def target(self) -> int:
        """The makespan that would end the search."""
        finish = self.network.finish
        return self.least if self.minimize or finish is None else min(finish, self.network.horizon)

    @property
    def is_over(self) -> bool:
        answer = self.answer
        return answer is not None and (not self.minimize or answer.makespan <= self.least)

    def offer(self, plan: Plan) -> bool:
        """Returns whether it is the shortest so far."""
        if self.best is not None and plan.makespan >= self.best.makespan:
            return False
        self.best = plan
        if self.answer is not None:
            self.on_answer(plan)
        return True

    @cached_property
    def instance(self) -> Instance:
        network = self.network
        columns = (network.durations, network.earliest, network.latest, network.capacities)
        instance = Instance(*map(to_ints, columns))
        places = {activity: place for place, activity in enumerate(network.order)}
        for (tail, head), gap in network.gaps.items():
            # No cycle is positive, so one without a negative gap has only gaps of 0.
            is_forward = gap > 0 or (gap == 0 and places[tail] < places[head])
            leads = is_forward or network.components[tail] != network.components[head]
            instance.add_arc(tail, head, gap, leads)
        named: set[tuple[int, int]] = set()
        for activity, uses, _ in network.demands:
            instance.add_need(activity, uses)
            own = {(activity, resource) for resource, _ in uses}
            instance.is_entangled[activity] |= not named.isdisjoint(own)
            named |= own
        return instance


class Improver:
    """Looks for shorter plans, and proves nothing."""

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
