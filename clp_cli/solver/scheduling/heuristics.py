"""Drives the compiled heuristics: breeding for any project, and tabu search for machine shops."""

from array import array
from collections.abc import Sequence

from clp_cli.engine.arithmetic import INFINITY, Random
from clp_cli.engine.scheduling.evolution import Evolution
from clp_cli.engine.scheduling.tabu import TabuSearch
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.scheduling.network import NO_DEADLINE, Network, Plan
from clp_cli.solver.scheduling.search_state import Improver, SearchState

_ELITE = 8
#: Moves without a gain after which a tabu run ends: at first, and at most.
_FIRST_PATIENCE = 2000
_MOST_PATIENCE = 100_000


def first_schedule(
    shared: SearchState, seed: int, times: Sequence[int | None] | None = None
) -> list[Improver]:
    """Builds one at once if it can, and returns the heuristics that suit the project."""
    if not shared.control.uses("schedule heuristics"):
        return []
    breeding = Breeding(shared, seed)
    if times is not None:
        breeding.follow(times)
    if not shared.is_over:
        breeding.begin()
    machines = machines_of(shared.network) if shared.best else None
    return [breeding if machines is None else Sequencing(shared, seed, machines)]


class Breeding(Improver):
    def __init__(self, shared: SearchState, seed: int) -> None:
        super().__init__(shared, seed)
        network = shared.network
        self._urgencies = array("d", _urgencies(network))
        stop = shared.control.monitor.should_stop
        bulks = array("d", _bulks(network))
        self._evolution = Evolution(shared.instance, self._urgencies, bulks, seed, stop)
        self._adopted: Plan | None = None

    def begin(self) -> None:
        """The first schedule: one pass, by the user's priorities and then by urgency."""
        ranks, urgencies = priority_ranks(self.shared.network), self._urgencies
        self._build(sorted(range(len(ranks)), key=lambda a: (ranks[a], urgencies[a])))

    def follow(self, times: Sequence[int | None]) -> None:
        """One pass in the order of some start times. An activity with none has its earliest."""
        network = self.shared.network
        pairs = zip(times, map(network.time, network.earliest), strict=True)
        known, urgencies = [least if it is None else it for it, least in pairs], self._urgencies
        self._build(sorted(range(len(known)), key=lambda a: (known[a], urgencies[a])))

    def _build(self, order: Sequence[int]) -> None:
        keys = array("d", self._urgencies)
        for place, activity in enumerate(order):
            keys[activity] = place
        self._evolution.build(keys)
        self._report()

    def improve(self, work: int) -> int:
        evolution, best = self._evolution, self.shared.best
        before = evolution.work()
        if best is not None and best.makespan < evolution.makespan and best is not self._adopted:
            self._adopted = best
            evolution.adopt(to_ints(best.starts), to_ints(best.choices))
        evolution.run(work, self.shared.target)
        self._report()
        return evolution.work() - before

    def _report(self) -> None:
        evolution, best = self._evolution, self.shared.best
        if evolution.makespan < (best.makespan if best else INFINITY):
            self.shared.offer(
                Plan(evolution.makespan, list(evolution.starts), list(evolution.choices))
            )


def _urgencies(network: Network) -> list[int]:
    """Latest starts, counted back from an end that is as late as any deadline."""
    pairs = list(zip(network.latest, network.tails, strict=True))
    ends = [latest + tail for latest, tail in pairs if latest != NO_DEADLINE]
    end = max(ends, default=0)
    return [min(latest - end, -tail) for latest, tail in pairs]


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
    largest = max(bulks) or 1.0
    return [bulk / largest for bulk in bulks]


def priority_ranks(network: Network) -> list[int]:
    priorities = [activity.priority for activity in network.project.activities]
    given = sorted({priority for priority in priorities if priority is not None})
    ranks: dict[int | None, int] = {priority: rank for rank, priority in enumerate(given)}
    return [ranks.get(priority, len(given)) for priority in priorities]


def machines_of(network: Network) -> list[int] | None:
    """Each activity's machine, or -1, if the project is a shop that tabu search can take."""
    has_cycle = len(set(network.components)) < network.count
    if has_cycle or min(network.gaps.values(), default=0) < 0 or min(network.latest) < NO_DEADLINE:
        return None
    machines = [-1] * network.count
    for activity, uses, _ in network.demands:
        resource, quantity = uses[0]
        if network.durations[activity] == 0:
            continue
        if len(uses) > 1 or machines[activity] >= 0 or 2 * quantity <= network.capacities[resource]:
            return None
        machines[activity] = resource
    return machines


class Sequencing(Improver):
    """Tabu runs, each from a point between two of the best results so far (Glover, 1998).

    A blend of two schedules' start times respects the precedences, so it gives a valid order.
    """

    def __init__(self, shared: SearchState, seed: int, machines: list[int]) -> None:
        super().__init__(shared, seed)
        self._machines = to_ints(machines)
        self._search = TabuSearch(shared.instance, seed)
        self._random = Random(seed + 1)
        self._elite: list[Plan] = []
        self._patience = _FIRST_PATIENCE + 10 * shared.network.count
        self._barren = 0
        self._known: Plan | None = None

    def improve(self, work: int) -> int:
        shared, search = self.shared, self._search
        before = search.sequences.work
        if shared.best is not None and shared.best is not self._known:
            self._known = shared.best
            self._restart(list(shared.best.starts))
        elif search.idle >= self._patience:
            self._retire(self._result())
            self._restart(self._blend())
        search.run(work, self._patience, shared.target)
        if shared.best is None or search.makespan < shared.best.makespan:
            self._known = self._result()
            shared.offer(self._known)
        return search.sequences.work - before

    def _result(self) -> Plan:
        choices = [0] * len(self.shared.network.demands)
        return Plan(self._search.makespan, list(self._search.starts), choices)

    def _restart(self, keys: list[int]) -> None:
        order = sorted(self.shared.network.order, key=keys.__getitem__)
        self._search.restart(to_ints(order), self._machines)
        self._search.sequences.work += 200 * len(keys)

    def _retire(self, plan: Plan) -> None:
        """Keeps a run's result, in place of one that is much like it or else of the worst."""
        elite = self._elite
        self._barren = (
            0 if all(plan.makespan < other.makespan for other in elite) else self._barren + 1
        )
        if self._barren > 6 * _ELITE:
            self._patience = min(2 * self._patience, _MOST_PATIENCE)
            self._barren = 0
            elite.clear()
        near = sum(self.shared.network.durations) // 3
        rivals = [other for other in elite if _distance(plan, other) < near]
        if not rivals and len(elite) == _ELITE:
            rivals = [max(elite, key=lambda other: other.makespan)]
        if all(plan.makespan <= rival.makespan for rival in rivals):
            elite[:] = [*(other for other in elite if other not in rivals), plan]

    def _blend(self) -> list[int]:
        elite, random = self._elite, self._random
        first = random.below(len(elite))
        other = self._random_starts()
        if len(elite) == _ELITE:
            other = list(elite[(first + 1 + random.below(_ELITE - 1)) % _ELITE].starts)
        weight = 3 + random.below(5)
        pairs = zip(elite[first].starts, other, strict=True)
        return [weight * one + (10 - weight) * two for one, two in pairs]

    def _random_starts(self) -> list[int]:
        """Times that respect the precedences and ignore the machines."""
        network = self.shared.network
        stretch = 2 * self._search.makespan / max(1, max(network.tails))
        starts = [0] * network.count
        for tail in network.order:
            starts[tail] += int(2 * stretch * network.durations[tail] * self._random.fraction())
            for head, _ in network.leaving[tail]:
                starts[head] = max(starts[head], starts[tail])
        return starts


def _distance(one: Plan, other: Plan) -> int:
    return sum(map(abs, map(int.__sub__, one.starts, other.starts)))
