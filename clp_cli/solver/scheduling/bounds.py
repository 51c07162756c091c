"""Lower bounds on the makespan that need no search."""

from collections import Counter
from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from clp_cli.solver.scheduling.network import Network

_MOST_POOLS = 24


class Load(NamedTuple):
    """What activities surely take from a resource, or from a set of them counted as one."""

    capacity: int
    quantities: dict[int, int]


def pooled_loads(network: Network) -> Iterator[Load]:
    """One for each of the commonest sets of alternatives, and one for all of them together."""
    pools = Counter(
        frozenset(resource for resource, _ in demand.uses)
        for demand in network.demands
        if len(demand.uses) > 1
    )
    chosen = [pool for pool, _ in pools.most_common(_MOST_POOLS)]
    for pool in dict.fromkeys([*chosen, frozenset[int]().union(*pools)] if pools else []):
        quantities = Counter[int]()
        for activity, uses, _ in network.demands:
            if all(resource in pool for resource, _ in uses):
                quantities[activity] += min(quantity for _, quantity in uses)
        yield Load(sum(network.capacities[resource] for resource in pool), +quantities)


def _single_loads(network: Network) -> Iterator[Load]:
    """Each resource, and the machine that it is to those who take over half of it."""
    loads = [Load(capacity, Counter()) for capacity in network.capacities]
    for activity, uses, _ in network.demands:
        if len(uses) == 1 and uses[0][1]:
            loads[uses[0][0]].quantities[activity] += uses[0][1]
    for capacity, quantities in loads:
        large = [activity for activity, quantity in quantities.items() if 2 * quantity > capacity]
        yield Load(1, dict.fromkeys(large, 1))
        if len(large) < len(quantities):
            yield Load(capacity, quantities)


def least_makespan(network: Network) -> int:
    longest_path = max(map(sum, zip(network.earliest, network.tails, strict=True)))
    loads = [*_single_loads(network), *pooled_loads(network)]
    return max([longest_path, *(_elastic_bound(network, load) for load in loads if load.capacity)])


def _elastic_bound(network: Network, load: Load) -> int:
    """Lets work be split at will, so that doing the most urgent first is best (Jackson, 1955)."""
    capacity, durations = load.capacity, network.durations
    arrivals = sorted(
        (
            (network.earliest[a] * capacity, durations[a] - network.tails[a], durations[a] * amount)
            for a, amount in load.quantities.items()
        ),
        reverse=True,
    )
    waiting: list[tuple[int, int]] = []
    bound = clock = 0
    while arrivals or waiting:
        if not waiting:
            clock = max(clock, arrivals[-1][0])
        while arrivals and arrivals[-1][0] <= clock:
            heappush(waiting, arrivals.pop()[1:])
        minus_tail, work = heappop(waiting)
        done = min(work, arrivals[-1][0] - clock) if arrivals else work
        clock += done
        if done < work:
            heappush(waiting, (minus_tail, work - done))
        else:
            bound = max(bound, -(-clock // capacity) - minus_tail)
    return bound
