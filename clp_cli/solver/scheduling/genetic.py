"""Builds the first schedule, and drives the genetic algorithm."""

from array import array
from collections.abc import Sequence

from clp_cli.engine.scheduling.genetic import GeneticAlgorithm
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.scheduling.heuristic import Incumbent, Specialist
from clp_cli.solver.scheduling.network import NEVER, Network, Plan
from clp_cli.solver.scheduling.structure import Structure

#: An activity's use of a resource counts by that resource's load to this power.
_BOTTLENECK_POWER = 6


class Genetic(Specialist):
    name = "genetic algorithm"

    def __init__(self, incumbent: Incumbent, seed: int) -> None:
        super().__init__(incumbent, seed)
        network, control = self.network, self.state.control
        self._urgencies = array("d", _urgencies(network, network.timely_starts(control.poll)))
        claims = array("d", _pressures(network) if network.dues else _bulks(network))
        self._algorithm = GeneticAlgorithm(
            incumbent.schedule.instance, self._urgencies, claims, seed, control.monitor.should_stop
        )
        self._adopted: Plan | None = None

    def begin(self) -> None:
        """The first schedule: one pass, by the user's priorities and then by urgency."""
        ranks, urgencies = priority_ranks(self.incumbent.schedule.structure), self._urgencies
        self._build(sorted(range(len(ranks)), key=lambda a: (ranks[a], urgencies[a])), ())

    def follow(self, values: Sequence[int | None]) -> None:
        """One pass in the order of some values of the model. A missing start is the earliest."""
        network, urgencies = self.network, self._urgencies
        starts = self.incumbent.schedule.structure.starts
        known = [
            least if (value := values[variable]) is None else value - lead
            for (variable, lead), least in zip(starts, network.earliest, strict=True)
        ]
        taken = [it.selector >= 0 and bool(values[it.selector]) for it in network.modes]
        modes = [
            min(own, key=lambda mode: (not taken[mode], network.modes[mode].duration))
            for own in network.modes_of
        ]
        order = sorted(range(len(known)), key=lambda a: (known[a], urgencies[a]))
        self._build(order, modes if any(taken) else ())

    def _build(self, order: Sequence[int], modes: Sequence[int]) -> None:
        keys = array("d", self._urgencies)
        for place, activity in enumerate(order):
            keys[activity] = place
        self._algorithm.build(keys, to_ints(modes))
        self.incumbent.offer_found(self._algorithm)

    def improve(self, work: int) -> int:
        algorithm, best = self._algorithm, self.incumbent.best
        before = algorithm.work()
        if best is not None and best.cost < algorithm.cost and best is not self._adopted:
            self._adopted = best
            algorithm.adopt(to_ints(best.starts), to_ints(best.modes), to_ints(best.choices))
        algorithm.run(work, self.incumbent.target)
        self.incumbent.offer_found(algorithm)
        return algorithm.work() - before or work


def _urgencies(network: Network, latest_starts: Sequence[int]) -> list[int]:
    """Latest starts, counted back from an end that is as late as any date."""
    pairs = list(zip(latest_starts, network.tails, strict=True))
    ends = [latest + tail for latest, tail in pairs if latest != NEVER]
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
    for activity, uses, *_ in network.demands:
        for resource, quantity in uses:
            work[resource] += (
                network.durations[activity] * quantity / len(uses) / max(1, capacities[resource])
            )
    bulks = [0.0] * network.count
    for activity, uses, *_ in network.demands:
        bulks[activity] += min(
            work[r] ** _BOTTLENECK_POWER * quantity / max(1, capacities[r]) for r, quantity in uses
        )
    bulks = [bulk / len(modes) for bulk, modes in zip(bulks, network.modes_of, strict=True)]
    largest = max(bulks) or 1.0
    return [bulk / largest for bulk in bulks]


def priority_ranks(structure: Structure) -> list[int]:
    priorities = [activity.priority for activity in structure.model.activities]
    priorities += [None] * (structure.network.count - len(priorities))
    given = sorted({priority for priority in priorities if priority is not None})
    ranks: dict[int | None, int] = {priority: rank for rank, priority in enumerate(given)}
    return [ranks.get(priority, len(given)) for priority in priorities]
