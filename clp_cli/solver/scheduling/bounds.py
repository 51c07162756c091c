"""Lower bounds on the makespan that need no search."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import chain
from typing import NamedTuple

from clp_cli.solver.scheduling.network import Network

_MOST_POOLS = 12
_MOST_PEELED = 500

#: The resources among which a need chooses.
_Pool = frozenset[int]


class Load(NamedTuple):
    """What activities surely take from a resource, or from a set of them counted as one."""

    capacity: int
    quantities: dict[int, int]


def pooled_loads(network: Network) -> Iterator[Load]:
    """For the commonest sets of alternatives, and for the busiest parts of those that overlap."""
    if all(len(demand.uses) == 1 for demand in network.demands):
        return
    counts, work = Counter[_Pool](), Counter[_Pool]()
    needs = [
        (frozenset(dict(uses)), activity, min(amount for _, amount in uses))
        for activity, uses, _ in network.demands
    ]
    for pool, activity, quantity in needs:
        counts[pool] += len(pool) > 1
        work[pool] += quantity * network.durations[activity]
    pools = [pool for pool, _ in (+counts).most_common()]
    families = _families(pools)[:_MOST_POOLS]
    busiest = [_busiest_part(family, work, network.capacities) for family in families]
    for pool in dict.fromkeys([*families, *busiest, *pools[:_MOST_POOLS]]):
        quantities = Counter[int]()
        for wanted, activity, quantity in needs:
            if wanted <= pool:
                quantities[activity] += quantity
        if len(pool) > 1:
            yield Load(sum(network.capacities[resource] for resource in pool), +quantities)


def _families(pools: Sequence[_Pool]) -> list[_Pool]:
    """The unions of the pools that are joined by shared members."""
    family_of: dict[int, _Pool] = {}
    for pool in pools:
        if not pool <= family_of.get(min(pool), frozenset()):
            family = pool.union(*{family_of.get(resource, pool) for resource in pool})
            family_of.update(dict.fromkeys(family, family))
    return list(dict.fromkeys(family_of.values()))


def _busiest_part(family: _Pool, work: Mapping[_Pool, int], capacities: Sequence[int]) -> _Pool:
    """Peels off the least wanted member in turn, and keeps the fullest rest (Charikar, 2000)."""
    inside = {pool for pool in work if pool <= family}
    pools_of: dict[int, list[_Pool]] = {resource: [] for resource in sorted(family)}
    for pool in inside:
        for resource in pool:
            pools_of[resource].append(pool)
    wanted = {resource: sum(map(work.__getitem__, pools)) for resource, pools in pools_of.items()}
    total, best, fullest = sum(map(work.__getitem__, inside)), family, 0.0
    while 1 < len(wanted) <= _MOST_PEELED:
        fullness = total / max(1, sum(capacities[resource] for resource in wanted))
        if fullness > fullest:
            best, fullest = frozenset(wanted), fullness
        idlest = min(wanted, key=lambda resource: wanted[resource] / max(1, capacities[resource]))
        for pool in inside.intersection(pools_of[idlest]):
            inside.remove(pool)
            total -= work[pool]
            for resource in pool:
                wanted[resource] -= work[pool]
        del wanted[idlest]
    return best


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


def least_makespan(network: Network, poll: Callable[[], None]) -> int:
    least = max(map(sum, zip(network.earliest, network.tails, strict=True)))
    for load in chain(_single_loads(network), pooled_loads(network)):
        poll()
        least = max(least, _elastic_bound(network, load) if load.capacity else 0)
    return least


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
