"""Shares out the workers' time among the strategies.

Two workers on one strategy repeat some of each other's work. So a strategy stays with one worker,
its *owner*, and the others take only the time that the owner cannot give it.
"""

from collections.abc import Mapping

from clp_cli.solver.search.mailbox import OWNERS

#: No strategy stops altogether, since it may hold a part of a tree.
_LEAST_TIME = 0.01
#: The most of a strategy's time that its owner hands to others.
_MOST_HANDED_OVER = 0.7


def time_shares(shares: Mapping[str, float], worker: int, workers: int) -> dict[str, float]:
    """The part of one worker's time for each strategy, given its share of all the time."""
    total = sum(shares.values())
    demands = {name: workers * share / total for name, share in shares.items()}
    loads = dict.fromkeys(OWNERS.values(), 0.0)
    for name in demands.keys() & OWNERS:
        loads[OWNERS[name]] += demands[name]
    times = {name: demands[name] for name in demands if OWNERS.get(name) == worker}
    unmet = {name: demands[name] for name in demands if name not in OWNERS}
    for owner, load in loads.items():
        if load > 1.0:
            largest = max(
                (it for it in demands if OWNERS.get(it) == owner), key=demands.__getitem__
            )
            excess = min(load - 1.0, _MOST_HANDED_OVER * demands[largest])
            if owner == worker:
                times[largest] -= excess
            else:
                unmet[largest] = excess
    spare = max(1.0 - loads.get(worker, 0.0), 0.0) / max(sum(unmet.values()), 1e-9)
    times |= {name: spare * demand for name, demand in unmet.items()}
    return {name: max(times.get(name, 0.0), _LEAST_TIME) for name in demands}
