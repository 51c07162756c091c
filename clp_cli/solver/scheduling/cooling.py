"""Drives the annealing, for projects with modes, calendars, changeovers or due dates."""

import json
import os
from array import array
from statistics import fmean

from clp_cli.engine.scheduling.annealing import Annealing
from clp_cli.engine.scheduling.serial import SerialScheduler
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.scheduling.network import Plan
from clp_cli.solver.scheduling.search_state import Improver, SearchState

P = dict(
    hot=1.0, cold=0.05, first=100_000, grow=1.5, haste=0.01, look=60, span=60.0, most=1e9, power=0.0
)
P.update(json.loads(os.environ.get("AP", "{}")))


class Cooling(Improver):
    """Rounds from the best plan, each longer than the last, since the time limit is not known."""

    least_share = 1.0

    def __init__(self, shared: SearchState, seed: int) -> None:
        super().__init__(shared, seed)
        network = shared.network
        self._annealing = Annealing(shared.instance, to_ints(network.rests), seed)
        weight = fmean([weight for _, weight in network.dues.values()] or [1])
        self._annealing.haste = P["haste"] * weight
        self._annealing.look = P["look"]
        self._annealing.moves.span = P["span"]
        #: What it costs if one activity is later by the length of another.
        self._scale = weight * max(1.0, fmean(network.durations))
        self._length = P["first"] * network.count / P["grow"]
        self._left = 0.0
        self._known: Plan | None = None

    def improve(self, work: int) -> int:
        shared, annealing = self.shared, self._annealing
        before = annealing.bookings.work()
        # Telling of a better plan takes time for each activity, so a large project tells seldom.
        end = before + max(work, 10_000 * shared.network.count)
        if self._left <= 0 and not self._begin():
            return end - before
        while (now := annealing.bookings.work()) < end and self._left > 0:
            heat = self._left / self._length
            hot = P["hot"] * (self._length / shared.network.count / 1e6) ** P["power"]
            annealing.temperature = self._scale * P["cold"] * (hot / P["cold"]) ** heat
            annealing.run(min(work, int(self._length) // 50), shared.target)
            self._left -= annealing.bookings.work() - now
            if annealing.cost <= shared.target or shared.control.monitor.should_stop():
                break
        shared.offer_found(annealing)
        return annealing.bookings.work() - before + 1

    def _begin(self) -> bool:
        plan = self.shared.best or self._late_plan()
        if plan is not None:
            order = sorted(self.shared.network.order, key=plan.starts.__getitem__)
            self._annealing.restart(*map(to_ints, (order, plan.starts, plan.modes, plan.choices)))
            self._left = self._length = min(P["grow"] * self._length, P["most"] * len(order))
        return plan is not None

    def _late_plan(self) -> Plan | None:
        """One that may miss deadlines."""
        shared = self.shared
        scheduler = SerialScheduler(shared.instance, shared.control.monitor.should_stop)
        built = scheduler.bookings
        built.picks_modes = True
        if not scheduler.build(array("d", shared.network.latest), 0):
            return None
        return shared.network.plan(list(built.starts), list(built.modes), list(built.choices))
