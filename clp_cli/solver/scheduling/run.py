"""One solve of a project: a first schedule, heuristics, then the engine beside them."""

from collections.abc import Sequence
from typing import cast

from clp_cli.base.deadline import Stopped
from clp_cli.model import Values
from clp_cli.model.check import each_violation
from clp_cli.model.planning.compile import CompiledProject
from clp_cli.model.planning.search_options import SearchOptions
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.interface import Monitor, Outcome, Settings, Verdict
from clp_cli.solver.scheduling.bounds import least_makespan, least_tardiness
from clp_cli.solver.scheduling.demands import Impossible
from clp_cli.solver.scheduling.heuristics import Guide, first_schedule, tidied
from clp_cli.solver.scheduling.network import NO_DEADLINE, Network, Plan
from clp_cli.solver.scheduling.search_state import GaveUp, Improver, SearchState
from clp_cli.solver.scheduling.units import coarsest_unit

#: The heuristics work alone for this long, which often saves setting up the engine.
_WARM_UP = 10_000_000
_WARM_UP_PER_PAIR = 400
_SLICE = 1_000_000


class SchedulingSolve:
    def __init__(
        self, layout: CompiledProject, strategy: SearchOptions, settings: Settings, monitor: Monitor
    ) -> None:
        #: Whether DM=, DPR= or RESTARTS= is what stopped the run.
        self.has_given_up = False
        self._layout = layout
        self._strategy = strategy
        self._monitor = monitor
        self._control = Control(settings, monitor)
        self._shared: SearchState | None = None
        self._has_reported = False

    def run(self) -> Outcome:
        """Gives the monitor the schedules, as values of the layout's model."""
        try:
            verdict = self._decide()
        except Impossible as reason:
            self._monitor.note(str(reason))
            verdict = Verdict.INFEASIBLE
        except Infeasible:
            verdict = Verdict.INFEASIBLE
        except Stopped as stop:
            self.has_given_up = isinstance(stop, GaveUp)
            verdict = Verdict.STOPPED
        shared, bound = self._shared, None
        if shared is not None:
            self._report(shared)
            if verdict is Verdict.STOPPED and shared.minimize:
                bound = shared.network.value(shared.least)
        return Outcome(verdict, bound, self._control.max_depth, self._control.work)

    def _values(self, network: Network, plan: Plan) -> Sequence[int]:
        return self._layout.values(network.schedule(plan))

    def _report(self, shared: SearchState) -> None:
        if shared.answer is None or self._has_reported:
            return
        self._has_reported = True
        if shared.network.counts_tardiness and not self._strategy.places_activities:
            # Work that is in time costs nothing wherever it lies, so the search may leave it late.
            shared.best = tidied(shared, shared.answer)
        self._monitor.solutions([self._values(shared.network, shared.answer)])

    def _decide(self) -> Verdict:
        strategy, control, project = self._strategy, self._control, self._layout.project
        unit, minimize = coarsest_unit(project, strategy), strategy.criterion is not None
        network = Network(project, unit, control.poll, strategy.criterion == "tardiness")
        self._shared = shared = SearchState(network, control, 0, minimize=minimize)
        if minimize:
            shared.on_answer = lambda plan: self._monitor.improved(
                network.value(plan.cost), self._values(network, plan)
            )
        guide = self._offer_start(shared)
        seed = control.settings.seed
        improvers = [] if strategy.places_activities else first_schedule(shared, seed, guide)
        if not shared.is_over:
            self._bound(shared)
        _warm_up(shared, improvers)
        if not shared.is_over:
            from clp_cli.solver.scheduling.exact_search import ExactSearch

            ExactSearch(shared, improvers, strategy).run()
        if shared.answer is None:
            return Verdict.INFEASIBLE
        self._report(shared)
        if self._wants_more(network):
            from clp_cli.solver.scheduling.enumeration import list_others

            if list_others(shared, strategy, self._layout, self._monitor):
                return Verdict.EXHAUSTED
        return Verdict.OPTIMAL if minimize else Verdict.ENOUGH

    def _offer_start(self, shared: SearchState) -> Guide | None:
        """Offers the start as a plan if it is one. If not, returns it to be a guide."""
        start, network, layout = self._control.settings.start, shared.network, self._layout
        if start is None:
            return None
        values = cast(Values, start)
        if None not in start and next(each_violation(layout.model, values), None) is None:
            plan = network.plan_of(layout.schedule(values))
            # The search keeps within the horizon, where there is as good a plan anyway.
            if plan.makespan <= network.horizon:
                shared.offer(plan)
                return None
        modes = [
            next((position for position, variable in enumerate(own) if start[variable]), None)
            for own in layout.mode_selectors
        ]
        return Guide(start[: network.count], modes)

    def _bound(self, shared: SearchState) -> None:
        network = shared.network
        shortest = least_makespan(network, self._control.poll)
        if network.finish is not None and shortest > network.finish:
            raise Impossible(
                "The resources cannot get through their work before "
                f"{network.project.when(network.time(shortest))}, which is after the schedule must "
                "finish."
            )
        shared.least = least_tardiness(network) if network.counts_tardiness else shortest
        if shared.minimize:
            self._monitor.bounded(network.value(shared.least))

    def _wants_more(self, network: Network) -> bool:
        wanted = self._control.settings.max_solutions
        is_limited = self._strategy.criterion == "makespan" or network.finish is not None
        if wanted or is_limited or NO_DEADLINE not in network.timely_starts(self._control.poll):
            return wanted != 1
        self._monitor.warning(
            "FINDALLSOLNS is ignored: with no limit on the finish, there is no end to the "
            "schedules. Give FINISH=, or MAXSOLNS=."
        )
        return False


def _warm_up(shared: SearchState, improvers: Sequence[Improver]) -> None:
    work = min(_WARM_UP, _WARM_UP_PER_PAIR * shared.network.count**2)
    for improver in improvers:
        while not shared.is_over and improver.work < work:
            shared.control.spend(improver.advance(min(_SLICE, work)))
