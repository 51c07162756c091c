"""A network in the flat arrays of the compiled heuristics."""

from clp_cli.engine.scheduling.instance import FROM_FINISH, TO_FINISH, Instance
from clp_cli.solver.lowering.constraints.changeovers import SetupTable
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.scheduling.network import LONGEST, Network

_NO_SETUPS = SetupTable({}, to_ints([0]))


def flattened(network: Network) -> Instance:
    instance = Instance(
        to_ints([*(modes.start for modes in network.modes_of), len(network.modes)]),
        to_ints(mode.duration for mode in network.modes),
        to_ints(network.capacities),
    )
    _add_dates(network, instance)
    places = {activity: place for place, activity in enumerate(network.order)}
    for (tail, head, from_finish, to_finish), gap in network.arcs.items():
        # No cycle is positive, so one without a negative gap has only gaps of 0.
        least = network.gaps.get((tail, head), -1)
        is_forward = least > 0 or (least == 0 and places[tail] < places[head])
        leads = is_forward or network.components[tail] != network.components[head]
        instance.add_arc(tail, head, gap, leads, FROM_FINISH * from_finish + TO_FINISH * to_finish)
    tables = [network.setups.get(index, _NO_SETUPS) for index in range(len(network.capacities))]
    for resource, table in enumerate(tables):
        instance.add_setups(resource, table.size, table.durations)
        for shortfall in network.shortfalls[resource]:
            instance.add_shortfall(resource, *shortfall)
    for number, mode in enumerate(network.modes):
        named: set[int] = set()
        for activity, uses, _ in map(network.demands.__getitem__, mode.demands):
            family = network.project.activities[activity].family
            instance.add_need(number, [(r, q, tables[r].numbers.get(family, 0)) for r, q in uses])
            instance.is_entangled[number] |= not named.isdisjoint(dict(uses))
            named.update(dict(uses))
    return instance


def _add_dates(network: Network, instance: Instance) -> None:
    instance.counts_tardiness = network.counts_tardiness
    instance.earliest[:], instance.latest[:] = to_ints(network.earliest), to_ints(network.latest)
    for activity, (early, late) in enumerate(zip(network.earliest, network.latest, strict=True)):
        early, late = early + network.durations[activity], late + network.longest[activity]
        # While the makespan is what falls, a plan that is over the limit is still of use.
        if network.counts_tardiness and network.finish is not None:
            late = min(late, network.finish, 2 * LONGEST)
        instance.earliest_finish[activity] = max(early, network.earliest_finish[activity])
        instance.latest_finish[activity] = min(late, network.latest_finish[activity])
    for activity, (date, weight) in network.dues.items():
        instance.dues[activity], instance.weights[activity] = date, weight
