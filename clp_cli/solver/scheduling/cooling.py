"""Drives the annealing, for projects with modes, calendars, changeovers or due dates."""

from array import array

from clp_cli.engine.arithmetic import INFINITY, Random
from clp_cli.engine.scheduling.annealing import Annealing
from clp_cli.engine.scheduling.serial import SerialScheduler
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.scheduling.network import Plan
from clp_cli.solver.scheduling.search_state import Improver, SearchState
from clp_cli.solver.search.portfolio import SLICE

#: A round's first and last temperature. The unit is a mean duration at the mean weight.
_HOT, _COLD = 0.7, 0.07
#: The first round's work for each activity, and what a round with a gain, and one without, adds.
_FIRST_ROUND = 100_000
_GROWTH, _IDLE_GROWTH = 1.1, 1.5
_MOST_IDLE = 3
_STEPS = 50
#: Telling of a better plan takes time for each activity, so a turn is at least this much for each.
_LEAST_TURN = 10_000


class Cooling(Improver):
    """Cools in rounds, each from the best plan of the rounds before, and longer if they were idle.

    Which orders are given up as late is settled early and seldom changes. So after a few idle
    rounds it begins afresh, from a plan that owes nothing to them.
    """

    least_share = 1.0
    stamina = 1_000_000_000

    def __init__(self, shared: SearchState, seed: int) -> None:
        super().__init__(shared, seed)
        network = shared.network
        weights = [weight for _, weight in network.dues.values()] or [1]
        weight = sum(weights) / len(weights)
        self._scale = weight * max(1.0, sum(network.durations) / network.count)
        self._annealing = Annealing(
            shared.instance, to_ints(network.rests), weight, self._scale, seed
        )
        self._random = Random(seed + 1)
        self._first_length = self._length = float(_FIRST_ROUND * network.count)
        self._left = 0.0
        self._idle_rounds = 0
        #: The cost as the last round began, and the least that this search has known.
        self._cost_before = self._least_known = INFINITY

    def improve(self, work: int) -> int:
        shared, annealing = self.shared, self._annealing
        before = annealing.bookings.work()
        work = max(work, _LEAST_TURN * shared.network.count)
        if self._left <= 0 and not self._begin_round():
            return work
        while (now := annealing.bookings.work()) < before + work and self._left > 0:
            heat = _COLD * (_HOT / _COLD) ** (self._left / self._length)
            annealing.temperature = heat * self._scale
            annealing.run(int(min(SLICE, self._length / _STEPS)), shared.target)
            self._left -= annealing.bookings.work() - now
            if annealing.cost <= shared.target or shared.control.monitor.should_stop():
                break
        self._least_known = min(self._least_known, annealing.cost)
        shared.offer_found(annealing)
        return annealing.bookings.work() - before

    def _begin_round(self) -> bool:
        annealing, best, network = self._annealing, self.shared.best, self.shared.network
        self._idle_rounds = 0 if annealing.cost < self._cost_before else self._idle_rounds + 1
        self._length *= _IDLE_GROWTH if self._idle_rounds else _GROWTH
        if best is not None and best.cost < self._least_known:
            plan: Plan | None = best
        elif self._idle_rounds < _MOST_IDLE and annealing.cost < INFINITY:
            plan = network.plan(*map(list, (annealing.starts, annealing.modes, annealing.choices)))
        else:
            self._length = self._first_length = _GROWTH * self._first_length
            plan = self._fresh_plan() or best
        if plan is None:
            return False
        order = sorted(network.order, key=plan.starts.__getitem__)
        annealing.restart(*map(to_ints, (order, plan.starts, plan.modes, plan.choices)))
        self._cost_before, self._left = annealing.cost, self._length
        return True

    def _fresh_plan(self) -> Plan | None:
        """By dates, blurred. It may miss deadlines."""
        shared, network = self.shared, self.shared.network
        scheduler = SerialScheduler(shared.instance, shared.control.monitor.should_stop)
        built = scheduler.bookings
        built.picks_modes, built.thrift = True, 2 * self._random.fraction()
        end = shared.best.makespan if shared.best else max(network.tails)
        pairs = zip(network.timely_starts(shared.control.poll), network.tails, strict=True)
        keys = [min(latest, end - tail) for latest, tail in pairs]
        blur = (max(keys) - min(keys)) * self._random.fraction()
        blurred = array("d", (key + blur * self._random.fraction() for key in keys))
        if not scheduler.build(blurred, 0):
            return None
        return network.plan(list(built.starts), list(built.modes), list(built.choices))
