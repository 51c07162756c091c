"""A network in the flat arrays of the compiled heuristics."""

from clp_cli.engine.scheduling import instance as flat
from clp_cli.engine.scheduling.instance import FROM_FINISH, TO_FINISH, Instance
from clp_cli.solver.lowering.constraints.changeovers import SetupTable
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.scheduling.network import Network

_NO_SETUPS = SetupTable({}, to_ints([0]))
#: Any time or gap is cut down to this size, which is well beyond the engine's NEVER.
_FAR = 2 * flat.NEVER


def flattened(network: Network) -> Instance:
    instance = Instance(
        to_ints([*(modes.start for modes in network.modes_of), len(network.modes)]),
        to_ints(mode.duration for mode in network.modes),
        to_ints(network.capacities),
    )
    _add_dates(network, instance)
    leading = network.leading_arcs()
    for (tail, head, from_finish, to_finish), gap in network.arcs.items():
        ends = FROM_FINISH * from_finish + TO_FINISH * to_finish
        instance.add_arc(tail, head, max(gap, -_FAR), (tail, head) in leading, ends)
    for resource, breaks in enumerate(network.breaks):
        table = network.setups.get(resource, _NO_SETUPS)
        instance.add_setups(resource, table.size, table.durations)
        for start, finish, capacity in breaks:
            instance.add_break(resource, start, min(finish, _FAR), capacity)
    for number, mode in enumerate(network.modes):
        named: set[int] = set()
        for _, uses, _, families in map(network.demands.__getitem__, mode.demands):
            instance.add_demand(
                number, [(*use, it) for use, it in zip(uses, families, strict=True)]
            )
            instance.may_overlap[number] |= not named.isdisjoint(dict(uses))
            named.update(dict(uses))
    return instance


def _add_dates(network: Network, instance: Instance) -> None:
    instance.counts_tardiness = network.counts_tardiness
    # While the makespan is what falls, a plan that is over the limit is still of use.
    limit = min(network.finish, network.holds_until) if network.counts_tardiness else _FAR
    for activity, (early, late) in enumerate(zip(network.earliest, network.latest, strict=True)):
        instance.earliest[activity], instance.latest[activity] = early, min(late, _FAR)
        early, late = early + network.durations[activity], late + network.longest[activity]
        instance.earliest_finish[activity] = max(early, network.earliest_finish[activity])
        instance.latest_finish[activity] = min(late, network.latest_finish[activity], limit, _FAR)
    for activity, (date, weight) in network.dues.items():
        instance.dues[activity], instance.weights[activity] = min(date, _FAR), weight
