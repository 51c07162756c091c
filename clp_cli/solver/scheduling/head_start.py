"""What is done with a schedule before its model is lowered: a first plan, bounds and a horizon.

That often settles a project, and otherwise leaves the engine far less of time to cover.
"""

from clp_cli.base.errors import DataError
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.findings import Findings
from clp_cli.solver.lowering.objective import Goal, integer_objective
from clp_cli.solver.lowering.program import Program
from clp_cli.solver.scheduling.bounds import least_makespan, least_tardiness
from clp_cli.solver.scheduling.choice import specialists
from clp_cli.solver.scheduling.genetic import Genetic
from clp_cli.solver.scheduling.heuristic import Incumbent
from clp_cli.solver.scheduling.lowering import Schedule, ScheduleLowering, domains_within
from clp_cli.solver.scheduling.network import LONGEST, NEVER
from clp_cli.solver.scheduling.structure import Structure
from clp_cli.solver.search.portfolio import SLICE
from clp_cli.solver.search.state import State

#: The work that each heuristic does alone: for each pair of activities, and at most.
_WARM_UP_PER_PAIR = 400
_MOST_WARM_UP = 10_000_000
#: While the first plan runs past the stretch of the calendars that it was given, that grows so.
_GROWTH = 4


def bounded_schedule(
    structure: Structure, time: int, control: Control, *, is_whole: bool
) -> Schedule:
    """With the rules that can bind by the time, and their bound. Raises `Infeasible`."""
    view = structure.network.within(time, control.poll)
    schedule = Schedule(structure, view, is_whole=is_whole)
    shortest = least_makespan(view, control.poll)
    if shortest > view.finish:
        raise Infeasible(
            f"The resources cannot get through their work before {structure.when(shortest)}, which "
            "is after the schedule must finish."
        )
    schedule.least = least_tardiness(view) if view.counts_tardiness else shortest
    return schedule


class HeadStart:
    """For an exact structure. Its heuristics work on a program that has no constraints yet."""

    def __init__(self, structure: Structure, findings: Findings, control: Control) -> None:
        self._structure = structure
        self._findings = findings
        self._control = control
        network = structure.network
        if excess := network.excess():
            raise DataError(excess)
        self._horizon = network.horizon()
        # Latest starts guide the placing of activities, so they must be the user's own.
        is_placed = control.settings.schedule.places_activities
        if is_placed and network.finish < NEVER and not network.counts_tardiness:
            self._horizon = min(network.finish, LONGEST)
        program = Program(*domains_within(structure, self._horizon, None, control).boxed(None))
        goal = None
        if structure.model.objective:
            program.objective, scale = integer_objective(structure.model.objective)
            goal = Goal(program, scale, is_exact=True)
        self._state = State(program, goal, control)
        self._incumbent: Incumbent | None = None

    def run(self) -> ScheduleLowering | None:
        """None if the findings are final. Raises `Infeasible`."""
        structure, control, state = self._structure, self._control, self._state
        network, seed = structure.network, control.settings.seed
        builds = (
            control.uses("schedule heuristics") and not control.settings.schedule.places_activities
        )
        if control.settings.schedule.places_activities:
            control.monitor.detail("No schedule heuristics: the SCHEDULE options name the search")
        genetic = self._first_plan() if builds else None
        if state.is_settled:
            return None
        time, guide = self._horizon, self._incumbent.best if self._incumbent else None
        if self._findings.best is not None:
            guide = structure.plan(self._findings.best)
            time = min(time, guide.makespan * (2 if network.counts_tardiness else 1))
        schedule = bounded_schedule(structure, time, control, is_whole=True)
        if genetic and genetic.network is schedule.view:
            schedule.instance = genetic.incumbent.schedule.instance
        schedule.guide, schedule.known = guide, self._findings.best
        incumbent = self._incumbent = Incumbent(state, schedule)
        state.announce_bound()
        work = min(_MOST_WARM_UP, _WARM_UP_PER_PAIR * network.count**2)
        for heuristic in specialists(incumbent, seed) if builds and not state.is_settled else ():
            while not state.is_settled and heuristic.work < work:
                done = heuristic.advance(min(SLICE, work))
                heuristic.work += done
                self._publish()
                control.spend(done)
        if state.is_settled:
            return None
        schedule.guide, schedule.known = incumbent.best, self._findings.best
        cost = None if schedule.known is None else structure.plan(schedule.known).cost
        if cost is not None and not network.counts_tardiness:
            self._horizon = min(self._horizon, cost)
        domains = domains_within(structure, self._horizon, cost, control)
        return ScheduleLowering(structure.model, control, schedule, domains)

    def _first_plan(self) -> Genetic:
        structure, control, state = self._structure, self._control, self._state
        network, start = structure.network, control.settings.start
        time = min(network.last_release + network.serial_length, self._horizon)
        while True:
            schedule = Schedule(structure, network.within(time, control.poll), is_whole=True)
            self._incumbent = incumbent = Incumbent(state, schedule)
            genetic = Genetic(incumbent, control.settings.seed)
            if start is not None and self._findings.best is None:
                genetic.follow(start)
                self._publish()
            if not state.is_settled:
                genetic.begin()
                self._publish()
            control.poll()
            if state.best is not None or time == self._horizon or schedule.view is network:
                return genetic
            time = min(_GROWTH * time + 1, self._horizon)

    def _publish(self) -> None:
        state = self._state
        if self._incumbent:
            self._incumbent.push(NEVER)
        if state.best is not None and state.goal is None:
            self._findings.offer(state.program.model_values(state.best))
        state.announce_bound()

    def tidy(self) -> None:
        """Work that is in time costs nothing wherever it lies, so the search may leave it late."""
        structure, incumbent, best = self._structure, self._incumbent, self._findings.best
        is_placed = self._control.settings.schedule.places_activities
        if incumbent and best is not None and structure.network.counts_tardiness and not is_placed:
            plan = incumbent.retimed(structure.plan(best))
            if plan and incumbent.network.admits(plan):
                self._findings.prefer(structure.values(plan))


def listing_lowering(
    structure: Structure, findings: Findings, control: Control
) -> ScheduleLowering | None:
    """For a project's other schedules, as good as the one found. None if they are endless."""
    assert findings.best is not None
    network, plan = structure.network, structure.plan(findings.best)
    wanted, horizon = control.settings.max_solutions, plan.makespan
    if network.counts_tardiness or not structure.model.objective:
        if not wanted and network.finish == NEVER and NEVER in network.timely_starts(control.poll):
            return None
        # A schedule that ends later can be closed up a unit at a time, which gives enough others.
        horizon = max(network.horizon(skips_far_breaks=False), horizon) + (wanted or NEVER)
        horizon = min(horizon, network.finish, max(2 * LONGEST, plan.makespan))
    schedule = Schedule(structure, network.within(horizon, control.poll), is_whole=True)
    schedule.guide = plan
    domains = domains_within(structure, horizon, plan.cost, control)
    return ScheduleLowering(findings.tied_model(), control, schedule, domains)
