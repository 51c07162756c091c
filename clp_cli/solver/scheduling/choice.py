"""Chooses the strategies for a model that holds a schedule, and tells the log why."""

from typing import TYPE_CHECKING

from clp_cli.base.text import listed
from clp_cli.model import Model, Operand, Task
from clp_cli.solver.control import Infeasible
from clp_cli.solver.lowering.constraints.resources import Resource
from clp_cli.solver.scheduling.genetic import Genetic
from clp_cli.solver.scheduling.heuristic import Heuristic, Incumbent
from clp_cli.solver.scheduling.lowering import Schedule
from clp_cli.solver.scheduling.structure import find_structure
from clp_cli.solver.scheduling.tabu import Tabu, find_shop
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.base import Strategy

if TYPE_CHECKING:
    from clp_cli.solver.lowering.presolve.machines import Machines

_ANNEALING = "simulated annealing"


def specialists(incumbent: Incumbent, seed: int, genetic: Genetic | None = None) -> list[Heuristic]:
    """Those that suit the network. If there is no plan yet, one is built at once."""
    network, schedule, control = incumbent.network, incumbent.schedule, incumbent.state.control
    shop = None if network.counts_tardiness else find_shop(network, control.poll)
    is_plain = shop is not None and shop.is_plain
    skipped = {}
    if shop is None:
        skipped[Tabu.name] = (
            "it minimises only the makespan"
            if network.counts_tardiness
            else "an activity needs several resources, or shares one"
        )
    # Where machines can stand in for each other, packing them full may matter more than order.
    elif is_plain and max(map(len, shop.options)) == 1:
        skipped[Genetic.name] = "tabu search does better where there is no choice of machines"
    if is_plain:
        skipped[_ANNEALING] = "tabu search does better in a plain shop"
    elif network.is_classic and len(network.modes) == network.count:
        skipped[_ANNEALING] = "it pays only with modes, calendars, changeovers or due dates"
    chosen: list[Heuristic] = [Tabu(incumbent, seed, shop)] if shop else []
    if incumbent.best is None or Genetic.name not in skipped:
        genetic = genetic or Genetic(incumbent, seed)
        if incumbent.best is None:
            genetic.begin()
        if Genetic.name not in skipped:
            chosen.append(genetic)
    if _ANNEALING not in skipped:
        from clp_cli.solver.scheduling.annealing import SimulatedAnnealing

        chosen.append(SimulatedAnnealing(incumbent, seed))
    if not schedule.is_announced:
        schedule.is_announced = True
        names = [*(it.name for it in chosen), "neighbourhood search"]
        control.monitor.detail(f"Schedule heuristics: {listed(names)}")
        for name, reason in skipped.items():
            control.monitor.detail(f"No {name}: {reason}")
    return chosen


def schedule_strategies(state: State, schedule: Schedule, seed: int) -> list[Strategy]:
    """For a whole schedule, the portfolio. For any other, what is added to the general one."""
    from clp_cli.solver.scheduling.lns import ScheduleNeighbourhoods
    from clp_cli.solver.scheduling.tree_search import Limited, ScheduleLearning

    control, options = state.control, state.control.settings.schedule
    incumbent = Incumbent(state, schedule)
    strategies: list[Strategy] = []
    if schedule.is_whole and options.may_give_up:
        strategies.append(Limited(state, schedule, seed))
    elif schedule.is_whole:
        strategies.append(learning := ScheduleLearning(state, schedule, seed))
        if state.mailbox:
            from clp_cli.solver.search.shared_search import ClauseExchange

            learning.clause_sharing.append(ClauseExchange(state.mailbox, learning.name))
    if control.uses("schedule heuristics") and not options.places_activities:
        strategies += (chosen := specialists(incumbent, seed))
        # The general neighbourhoods already fix the 0/1 variables of big-M rows.
        if state.goal and state.program.structure and control.uses("neighbourhoods"):
            strategies.append(ScheduleNeighbourhoods(incumbent, seed, chosen))
    return strategies


def strategies_for_rows(model: Model, state: State, found: "Machines", seed: int) -> list[Strategy]:
    """For machines that presolve has found in big-M rows."""
    machines = [
        Resource(
            [
                Task(Operand(start), Operand(None, duration), None)
                for start, duration in durations.items()
                if start < len(model.variables)
            ]
        )
        for durations in found.machines
    ]
    try:
        structure = find_structure(model, state.control, machines)
    except Infeasible:
        # The search proves this too, and knows which limits the proof rests on.
        return []
    if structure is None or structure.network.excess():
        return []
    view = structure.network.within(structure.network.horizon(), state.control.poll)
    return schedule_strategies(state, Schedule(structure, view, is_whole=False), seed)
