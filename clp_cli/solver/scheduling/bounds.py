"""Lower bounds on the makespan and the tardiness that need no search."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import chain
from typing import NamedTuple

from clp_cli.solver.scheduling.network import NEVER, Network

_MOST_POOLS = 12
_MOST_PEELED = 500

#: The resources among which a demand chooses.
_Pool = frozenset[int]


class Load(NamedTuple):
    """What activities surely take from a resource, or from a set of them counted as one."""

    capacity: int
    quantities: dict[int, int]
    #: The least product of quantity and duration.
    work: dict[int, int]
    #: Those whose capacities add up to this one.
    resources: Collection[int] = ()


class _Claim(NamedTuple):
    """Whichever mode it takes, an activity holds so much of one of some resources."""

    pool: _Pool
    activity: int
    quantity: int
    work: int


def _claims(network: Network) -> Iterator[_Claim]:
    """The claims of one activity stand for different demands in every mode, so they add up."""
    for activity, modes in enumerate(network.modes_of):
        by_mode = []
        for duration, demands, _ in map(network.modes.__getitem__, modes):
            needs = [network.demands[demand].uses for demand in demands]
            least = [(frozenset(dict(uses)), min(amount for _, amount in uses)) for uses in needs]
            by_mode.append([_Claim(pool, activity, it, it * duration) for pool, it in least])
        if len(modes) == 1:
            yield from by_mode[0]
            continue
        # The demands that every mode has go first, so that they are paired with each other.
        pools = [{claim.pool for claim in claims} for claims in by_mode]
        common = pools[0].intersection(*pools)
        for claims in by_mode:
            claims.sort(key=lambda it: (0, *sorted(it.pool)) if it.pool in common else (1,))
        for alike in zip(*by_mode, strict=False):
            pool = frozenset[int]().union(*(claim.pool for claim in alike))
            yield _Claim(
                pool, activity, min(it.quantity for it in alike), min(it.work for it in alike)
            )


def _load(network: Network, resources: Collection[int], claims: Iterable[_Claim]) -> Load:
    capacity = sum(network.capacities[resource] for resource in resources)
    quantities, work = Counter[int](), Counter[int]()
    for claim in claims:
        quantities[claim.activity] += claim.quantity
        work[claim.activity] += claim.work
    return Load(capacity, +quantities, +work, resources)


def _by_resource(network: Network, claims: Sequence[_Claim]) -> list[list[_Claim]]:
    """The claims that leave no choice."""
    found: list[list[_Claim]] = [[] for _ in network.capacities]
    for claim in claims:
        if len(claim.pool) == 1:
            found[min(claim.pool)].append(claim)
    return found


def implied_loads(network: Network) -> Iterator[Load]:
    """Those that no single task shows: of pools, and of resources that several modes all need."""
    if len(network.modes) == network.count and all(len(it.uses) == 1 for it in network.demands):
        return
    claims = list(_claims(network))
    yield from _pooled_loads(network, claims)
    for resource, own in enumerate(_by_resource(network, claims)):
        if any(len(network.modes_of[claim.activity]) > 1 for claim in own):
            yield _load(network, [resource], own)


def _pooled_loads(network: Network, claims: Sequence[_Claim]) -> Iterator[Load]:
    """For the commonest sets of alternatives, and for the busiest parts of those that overlap."""
    counts, work = Counter[_Pool](), Counter[_Pool]()
    for claim in claims:
        counts[claim.pool] += len(claim.pool) > 1
        work[claim.pool] += claim.work
    pools = [pool for pool, _ in (+counts).most_common()]
    families = _families(pools)[:_MOST_POOLS]
    busiest = [_busiest_part(family, work, network.capacities) for family in families]
    for pool in dict.fromkeys([*families, *busiest, *pools[:_MOST_POOLS]]):
        if len(pool) > 1:
            yield _load(network, pool, (claim for claim in claims if claim.pool <= pool))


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


def _single_loads(network: Network, claims: Sequence[_Claim]) -> Iterator[Load]:
    """Each resource, and the machine that it is to those who take over half of it."""
    for resource, own in enumerate(_by_resource(network, claims)):
        load, capacity = _load(network, [resource], own), network.capacities[resource]
        large = [activity for activity, amount in load.quantities.items() if 2 * amount > capacity]
        yield Load(1, dict.fromkeys(large, 1), {it: network.durations[it] for it in large})
        if len(large) < len(load.quantities) or network.breaks[resource]:
            yield load


def least_makespan(network: Network, poll: Callable[[], None]) -> int:
    least = max(map(sum, zip(network.earliest, network.tails, strict=True)))
    claims = list(_claims(network))
    for load in chain(_single_loads(network, claims), _pooled_loads(network, claims)):
        poll()
        if load.work:
            least = max(least, _elastic_bound(network, load), _calendar_bound(network, load))
    return least


def least_tardiness(network: Network) -> int:
    return sum(
        weight * max(0, network.earliest[activity] + network.durations[activity] - date)
        for activity, (date, weight) in network.dues.items()
    )


def _calendar_bound(network: Network, load: Load) -> int:
    """When the calendars have let all of the work be done, and what must follow it."""
    time = min(map(network.earliest.__getitem__, load.work))
    changes = Counter[int]()
    for resource in load.resources:
        for start, finish, capacity in network.breaks[resource]:
            changes[max(start, time)] -= network.capacities[resource] - capacity
            changes[max(finish, time)] += network.capacities[resource] - capacity
    left, rate = sum(load.work.values()), load.capacity
    for change in sorted(changes):
        if rate * (change - time) >= left:
            break
        if change == NEVER:
            # The work is never done, which the search will prove.
            return time
        left -= rate * (change - time)
        time, rate = change, rate + changes[change]
    return time - (-left // rate) + min(map(network.rests.__getitem__, load.work))


def _elastic_bound(network: Network, load: Load) -> int:
    """Lets work be split at will, so that doing the most urgent first is best (Jackson, 1955)."""
    capacity = load.capacity
    arrivals = sorted(
        (
            (network.earliest[a] * capacity, -network.rests[a], work)
            for a, work in load.work.items()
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
