"""Lists further schedules, once one is known."""

from clp_cli.engine.arrays import Stack
from clp_cli.model.planning.compile import CompiledProject
from clp_cli.model.planning.schedule import Schedule, placements
from clp_cli.model.planning.search_options import SearchOptions
from clp_cli.solver.interface import Monitor
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.scheduling.exact_search import rules_of, search_for
from clp_cli.solver.scheduling.formulation import Formulation
from clp_cli.solver.scheduling.network import LONGEST, Network
from clp_cli.solver.scheduling.search_state import GaveUp, SearchState
from clp_cli.solver.scheduling.tree_search import dead_end_limits
from clp_cli.solver.search.portfolio import SLICE

#: About how many values go to the monitor at once.
_BATCH = 5000


def list_others(
    first: SearchState, strategy: SearchOptions, layout: CompiledProject, monitor: Monitor
) -> bool:
    """Reports distinct schedules up to the number asked for. Returns whether they ran out."""
    control, known = first.control, first.answer
    assert known is not None
    wanted = control.settings.max_solutions
    # Schedules that lie between the multiples of a coarser unit count too.
    network = Network(layout.project, 1, control.poll, first.network.counts_tardiness)
    shared = SearchState(network, control, 0, minimize=False)
    shared.best = network.plan_of(first.network.schedule(known))
    if strategy.criterion == "makespan":
        horizon = shared.best.makespan
    else:
        # A schedule that ends later can be closed up a unit at a time, which gives enough others.
        horizon = max(network.horizon, shared.best.makespan) + (wanted or LONGEST)
        horizon = min(horizon, 2 * LONGEST, horizon if network.finish is None else network.finish)
    formulation = Formulation(network, horizon, rules_of(strategy), control, most=shared.best.cost)
    search = search_for(formulation, shared, strategy, control.settings.seed)
    dead_ends, restarts = dead_end_limits(formulation, strategy)
    trail, width = search.engine.trail, formulation.program.model_size
    variables, found = to_ints(range(width)), Stack()
    seen = {_identity(layout, network.schedule(shared.best))}
    # Only where two needs may swap resources can two solutions be the same schedule.
    may_repeat = any(shared.instance.is_entangled) or any(
        len(dict(uses)) < len(uses) for _, uses, _ in network.demands
    )
    count, conflicts_at_success = 1, 0
    while count != wanted and not search.is_exhausted():
        control.poll()
        if strategy.may_give_up and search.conflicts - conflicts_at_success > dead_ends * (
            restarts + 1
        ):
            raise GaveUp
        found.size, before = 0, trail.work
        search.collect(
            before + SLICE, variables, found, min(_BATCH // width + 1, (wanted or LONGEST) - count)
        )
        control.work += trail.work - before
        flat, batch = found.to_list(), []
        for place in range(0, len(flat), width):
            schedule = network.schedule(formulation.plan(flat[place : place + width]))
            identity = _identity(layout, schedule)
            if identity not in seen:
                batch.append(layout.values(schedule))
                if may_repeat:
                    seen.add(identity)
        if batch:
            monitor.solutions(batch)
            count, conflicts_at_success = count + len(batch), search.conflicts
    return count != wanted


def _identity(layout: CompiledProject, schedule: Schedule) -> object:
    """Equal for two schedules that would be written alike."""
    held = (frozenset(placed.held.items()) for placed in placements(layout.project, schedule))
    return (*schedule.starts, *schedule.modes, *held)
