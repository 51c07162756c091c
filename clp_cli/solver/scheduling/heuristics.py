"""Builds the first schedule, picks the heuristics that suit a project, and drives the breeding."""

from array import array
from collections.abc import Sequence
from typing import NamedTuple

from clp_cli.engine.scheduling.evolution import Evolution
from clp_cli.engine.scheduling.serial import SerialScheduler
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.scheduling.network import NO_DEADLINE, Network, Plan
from clp_cli.solver.scheduling.search_state import Improver, SearchState
from clp_cli.solver.scheduling.sequencing import Sequencing, shop_options


class Guide(NamedTuple):
    """By activity, what is known of an earlier schedule, in the user's terms."""

    starts: Sequence[int | None]
    modes: Sequence[int | None]


def first_schedule(shared: SearchState, seed: int, guide: Guide | None = None) -> list[Improver]:
    """Builds one at once if it can, and returns the heuristics that suit the project."""
    if not shared.control.uses("schedule heuristics"):
        return []
    network, breeding = shared.network, Breeding(shared, seed)
    if guide is not None:
        breeding.follow(guide)
    if not shared.is_over:
        breeding.begin()
    if shared.is_over:
        return []
    if shared.best and (options := shop_options(network)):
        # Where machines can stand in for each other, packing them full may matter more than order.
        return [Sequencing(shared, seed, options), *[breeding] * (max(map(len, options)) > 1)]
    if network.is_timeless and len(network.modes) == network.count:
        return [breeding]
    from clp_cli.solver.scheduling.cooling import Cooling

    return [breeding, Cooling(shared, seed)]


def tidied(shared: SearchState, plan: Plan) -> Plan:
    """The plan with everything as early as its order allows, unless that costs more."""
    scheduler = SerialScheduler(shared.instance, lambda: False)
    built = scheduler.bookings
    built.modes[:], built.choices[:] = to_ints(plan.modes), to_ints(plan.choices)
    built.picks_choices = False
    if not scheduler.build(array("d", plan.starts), 0) or scheduler.lateness:
        return plan
    packed = shared.network.plan(list(built.starts), list(built.modes), list(built.choices))
    return packed if packed.cost <= plan.cost else plan


class Breeding(Improver):
    def __init__(self, shared: SearchState, seed: int) -> None:
        super().__init__(shared, seed)
        network = shared.network
        self._urgencies = array(
            "d", _urgencies(network, network.timely_starts(shared.control.poll))
        )
        stop = shared.control.monitor.should_stop
        claims = array("d", _pressures(network) if network.dues else _bulks(network))
        self._evolution = Evolution(shared.instance, self._urgencies, claims, seed, stop)
        self._adopted: Plan | None = None

    def begin(self) -> None:
        """The first schedule: one pass, by the user's priorities and then by urgency."""
        ranks, urgencies = priority_ranks(self.shared.network), self._urgencies
        self._build(sorted(range(len(ranks)), key=lambda a: (ranks[a], urgencies[a])), ())

    def follow(self, guide: Guide) -> None:
        """One pass in the order of its starts. An activity with none has its earliest."""
        network = self.shared.network
        pairs = zip(guide.starts, map(network.time, network.earliest), strict=True)
        known, urgencies = [least if it is None else it for it, least in pairs], self._urgencies
        modes = [
            min(own, key=lambda m: (network.modes[m].position != given, network.modes[m].duration))
            for own, given in zip(network.modes_of, guide.modes, strict=True)
        ]
        order = sorted(range(len(known)), key=lambda a: (known[a], urgencies[a]))
        self._build(order, modes if set(guide.modes) != {None} else ())

    def _build(self, order: Sequence[int], modes: Sequence[int]) -> None:
        keys = array("d", self._urgencies)
        for place, activity in enumerate(order):
            keys[activity] = place
        self._evolution.build(keys, to_ints(modes))
        self.shared.offer_found(self._evolution)

    def improve(self, work: int) -> int:
        evolution, best = self._evolution, self.shared.best
        before = evolution.work()
        if best is not None and best.cost < evolution.cost and best is not self._adopted:
            self._adopted = best
            evolution.adopt(to_ints(best.starts), to_ints(best.modes), to_ints(best.choices))
        evolution.run(work, self.shared.target)
        self.shared.offer_found(evolution)
        return evolution.work() - before


def _urgencies(network: Network, latest_starts: Sequence[int]) -> list[int]:
    """Latest starts, counted back from an end that is as late as any date."""
    pairs = list(zip(latest_starts, network.tails, strict=True))
    ends = [latest + tail for latest, tail in pairs if latest != NO_DEADLINE]
    end = max(ends, default=0)
    return [min(latest - end, -tail) for latest, tail in pairs]


def _pressures(network: Network) -> list[float]:
    """From 0 to 1, each activity's rank by the weight that waits for it over the work needed."""
    work = list(network.durations)
    for tail in network.order:
        for head, _ in network.leaving[tail]:
            work[head] = max(work[head], work[tail] + network.durations[head])
    pressures = [0.0] * network.count
    for activity in reversed(network.order):
        own = network.dues.get(activity, (0, 0))[1] / max(1, work[activity])
        pressures[activity] = max(
            [own, *(pressures[head] for head, _ in network.leaving[activity])]
        )
    ranks = {pressure: rank for rank, pressure in enumerate(sorted(pressures))}
    return [ranks[pressure] / network.count for pressure in pressures]


def _bulks(network: Network) -> list[float]:
    """How much of the resources each activity takes, from 0 to 1, the busiest counting most."""
    capacities, work = network.capacities, [0.0] * len(network.capacities)
    for activity, uses, _ in network.demands:
        for resource, quantity in uses:
            work[resource] += (
                network.durations[activity] * quantity / len(uses) / max(1, capacities[resource])
            )
    bulks = [0.0] * network.count
    for activity, uses, _ in network.demands:
        bulks[activity] += min(
            work[r] ** 6 * quantity / max(1, capacities[r]) for r, quantity in uses
        )
    bulks = [bulk / len(modes) for bulk, modes in zip(bulks, network.modes_of, strict=True)]
    largest = max(bulks) or 1.0
    return [bulk / largest for bulk in bulks]


def priority_ranks(network: Network) -> list[int]:
    priorities = [activity.priority for activity in network.project.activities]
    given = sorted({priority for priority in priorities if priority is not None})
    ranks: dict[int | None, int] = {priority: rank for rank, priority in enumerate(given)}
    return [ranks.get(priority, len(given)) for priority in priorities]
