"""Drives the simulated annealing, for projects with modes, calendars, changeovers or due dates."""

from array import array

from clp_cli.engine.arithmetic import INFINITY, Random
from clp_cli.engine.scheduling.annealing import Annealing
from clp_cli.engine.scheduling.serial import SerialScheduler
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.scheduling.heuristic import Incumbent, Specialist
from clp_cli.solver.scheduling.network import Plan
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


class SimulatedAnnealing(Specialist):
    """Cools in rounds, each from the best plan of the rounds before, and longer if they were idle.

    Which orders are given up as late is settled early and seldom changes. So after a few idle
    rounds it begins afresh, from a plan that owes nothing to them.
    """

    name = "simulated annealing"
    least_share = 1.0
    long_idle_work = 1_000_000_000

    def __init__(self, incumbent: Incumbent, seed: int) -> None:
        super().__init__(incumbent, seed)
        network = self.network
        weights = [weight for _, weight in network.dues.values()] or [1]
        weight = sum(weights) / len(weights)
        self._scale = weight * max(1.0, sum(network.durations) / network.count)
        self._annealing = Annealing(
            incumbent.schedule.instance, to_ints(network.rests), weight, self._scale, seed
        )
        self._random = Random(seed + 1)
        self._first_length = self._length = float(_FIRST_ROUND * network.count)
        self._left = 0.0
        self._idle_rounds = 0
        #: The cost as the last round began, and the least that this search has known.
        self._cost_before = self._least_known = INFINITY

    def improve(self, work: int) -> int:
        incumbent, annealing, target = self.incumbent, self._annealing, self.incumbent.target
        before = annealing.bookings.work()
        work = max(work, _LEAST_TURN * self.network.count)
        if self._left <= 0 and not self._begin_round():
            return work
        while (now := annealing.bookings.work()) < before + work and self._left > 0:
            heat = _COLD * (_HOT / _COLD) ** (self._left / self._length)
            annealing.temperature = heat * self._scale
            annealing.run(int(min(SLICE, self._length / _STEPS)), target)
            self._left -= annealing.bookings.work() - now
            if annealing.cost <= target or self.state.control.monitor.should_stop():
                break
        self._least_known = min(self._least_known, annealing.cost)
        incumbent.offer_found(annealing)
        return annealing.bookings.work() - before or work

    def share(self) -> float:
        return Specialist.least_share if self.incumbent.acts_as_shop else super().share()

    def _begin_round(self) -> bool:
        annealing, best, network = self._annealing, self.incumbent.best, self.network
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
        """One pass in the order of the due dates, with noise added. It may miss deadlines."""
        best, network, control = self.incumbent.best, self.network, self.state.control
        scheduler = SerialScheduler(self.incumbent.schedule.instance, control.monitor.should_stop)
        built = scheduler.bookings
        built.picks_modes, built.length_penalty = True, 2 * self._random.fraction()
        end = best.makespan if best else max(network.tails)
        pairs = zip(network.timely_starts(control.poll), network.tails, strict=True)
        keys = [min(latest, end - tail) for latest, tail in pairs]
        blur = (max(keys) - min(keys)) * self._random.fraction()
        blurred = array("d", (key + blur * self._random.fraction() for key in keys))
        if not scheduler.build(blurred, 0):
            return None
        return network.plan(list(built.starts), list(built.modes), list(built.choices))
