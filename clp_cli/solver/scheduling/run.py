"""One solve of a project: a first schedule, heuristics, then the engine beside them."""

from collections.abc import Sequence
from itertools import chain
from typing import cast

from clp_cli.base.deadline import Stopped
from clp_cli.model import Values
from clp_cli.model.check import each_violation
from clp_cli.model.scheduling.project_model import ProjectModel
from clp_cli.model.scheduling.search_options import Strategy
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.interface import Monitor, Outcome, Settings, Verdict
from clp_cli.solver.scheduling.bounds import least_makespan
from clp_cli.solver.scheduling.heuristics import first_schedule
from clp_cli.solver.scheduling.network import NO_DEADLINE, Impossible, Network, Plan, coarsest_unit
from clp_cli.solver.scheduling.search_state import GaveUp, Improver, SearchState

#: The heuristics work alone for this long, which often saves setting up the engine.
_WARM_UP = 10_000_000
_WARM_UP_PER_PAIR = 400
_SLICE = 1_000_000


class SchedulingSolve:
    def __init__(
        self, layout: ProjectModel, strategy: Strategy, settings: Settings, monitor: Monitor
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
                bound = shared.network.time(shared.least)
        return Outcome(verdict, bound, self._control.max_depth, self._control.work)

    def _values(self, network: Network, plan: Plan) -> Sequence[int]:
        return self._layout.values(network.schedule(plan))

    def _report(self, shared: SearchState) -> None:
        if shared.answer is not None and not self._has_reported:
            self._has_reported = True
            self._monitor.solutions([self._values(shared.network, shared.answer)])

    def _decide(self) -> Verdict:
        strategy, control, project = self._strategy, self._control, self._layout.project
        unit = coarsest_unit(project, keeps_deadlines=strategy.selection == "RJRAND")
        network = Network(project, unit, control.poll)
        self._shared = shared = SearchState(network, control, 0, minimize=strategy.minimize)
        if strategy.minimize:
            shared.on_answer = lambda plan: self._monitor.improved(
                network.time(plan.makespan), self._values(network, plan)
            )
        times = self._offer_start(shared)
        seed = control.settings.seed
        improvers = [] if strategy.places_activities else first_schedule(shared, seed, times)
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
        return Verdict.OPTIMAL if strategy.minimize else Verdict.ENOUGH

    def _offer_start(self, shared: SearchState) -> Sequence[int | None] | None:
        """Offers the start as a plan if it is one. If not, returns its times to be a guide."""
        start, network, layout = self._control.settings.start, shared.network, self._layout
        if start is None:
            return None
        times, values = start[: network.count], cast(Values, start)
        if None in start or next(each_violation(layout.model, values), None) is not None:
            return times
        chosen = chain.from_iterable(layout.schedule(values).choices)
        choices = [it.positions.index(at) for it, at in zip(network.demands, chosen, strict=True)]
        origin = network.time(0)
        starts = [(time - origin) // network.unit for time in values[: network.count]]
        plan = network.plan(starts, choices)
        # The search keeps within the horizon, where there is a shorter plan anyway.
        if plan.makespan > network.horizon:
            return times
        shared.offer(plan)
        return None

    def _bound(self, shared: SearchState) -> None:
        network = shared.network
        shared.least = least_makespan(network, self._control.poll)
        if network.finish is not None and shared.least > network.finish:
            raise Impossible(
                f"The resources cannot get through their work before {network.time(shared.least)}, "
                "which is after the schedule must finish."
            )
        if shared.minimize:
            self._monitor.bounded(network.time(shared.least))

    def _wants_more(self, network: Network) -> bool:
        wanted = self._control.settings.max_solutions
        is_endless = (
            not self._strategy.minimize and network.finish is None and NO_DEADLINE in network.latest
        )
        if wanted is None and is_endless:
            self._monitor.warning(
                "FINDALLSOLNS is ignored: with no limit on the finish, there is no end to the "
                "schedules. Give FINISH=, or MAXSOLNS=."
            )
            return False
        return wanted != 1


def _warm_up(shared: SearchState, improvers: Sequence[Improver]) -> None:
    work = min(_WARM_UP, _WARM_UP_PER_PAIR * shared.network.count**2)
    for improver in improvers:
        while not shared.is_over and improver.work < work:
            shared.control.spend(improver.advance(min(_SLICE, work)))
