"""Shares out the workers' time among the strategies.

Two workers on one strategy repeat some of each other's work. So a strategy stays with one worker,
its *home*, for as long as that has time for it, and the others help only with what is too much.
"""

from collections.abc import Mapping

from clp_cli.solver.search.crew import HOMES

#: No strategy stops altogether, since it may hold a part of a tree.
_LEAST_TIME = 0.01


def allotted(shares: Mapping[str, float], worker: int, workers: int) -> dict[str, float]:
    """The part of one worker's time for each strategy, given its share of all the time."""
    total = sum(shares.values())
    demands = {name: workers * share / total for name, share in shares.items()}
    loads = dict.fromkeys(HOMES.values(), 0.0)
    for name in demands.keys() & HOMES:
        loads[HOMES[name]] += demands[name]
    times = {name: demands[name] for name in demands if HOMES.get(name) == worker}
    unmet = {name: demands[name] for name in demands if name not in HOMES}
    for home, load in loads.items():
        if load > 1.0:
            largest = max((it for it in demands if HOMES.get(it) == home), key=demands.__getitem__)
            excess = min(load - 1.0, 0.7 * demands[largest])
            if home == worker:
                times[largest] -= excess
            else:
                unmet[largest] = excess
    spare = max(1.0 - loads.get(worker, 0.0), 0.0) / max(sum(unmet.values()), 1e-9)
    times |= {name: spare * demand for name, demand in unmet.items()}
    return {name: max(times.get(name, 0.0), _LEAST_TIME) for name in demands}
