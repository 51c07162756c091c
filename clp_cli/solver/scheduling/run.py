"""One solve of a project: a first schedule, heuristics, then the engine beside them."""

from collections.abc import Sequence

from clp_cli.model.project_model import ProjectModel
from clp_cli.model.project_search import Strategy
from clp_cli.solver.control import Control, Infeasible, Stopped
from clp_cli.solver.interface import Monitor, Outcome, Settings, Verdict
from clp_cli.solver.scheduling.bounds import least_makespan
from clp_cli.solver.scheduling.heuristics import first_schedule
from clp_cli.solver.scheduling.network import NO_DEADLINE, Impossible, Network, Plan, coarsest_unit
from clp_cli.solver.scheduling.quest import GaveUp, Improver, Quest

#: The heuristics work alone for this long, which often saves setting up the engine.
_WARM_UP = 10_000_000
_WARM_UP_PER_PAIR = 400
_SLICE = 1_000_000


class ProjectSolve:
    def __init__(
        self, layout: ProjectModel, strategy: Strategy, settings: Settings, monitor: Monitor
    ) -> None:
        #: Whether DM=, DPR= or RESTARTS= is what stopped the run.
        self.has_given_up = False
        self._layout = layout
        self._strategy = strategy
        self._monitor = monitor
        self._control = Control(settings, monitor)
        self._quest: Quest | None = None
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
        quest, bound = self._quest, None
        if quest is not None:
            self._report(quest)
            if verdict is Verdict.STOPPED and quest.minimize:
                bound = quest.network.time(quest.least)
        return Outcome(verdict, bound, self._control.max_depth, self._control.work)

    def _values(self, network: Network, plan: Plan) -> Sequence[int]:
        return self._layout.values(network.schedule(plan))

    def _report(self, quest: Quest) -> None:
        if quest.answer is not None and not self._has_reported:
            self._has_reported = True
            self._monitor.solutions([self._values(quest.network, quest.answer)])

    def _decide(self) -> Verdict:
        strategy, control, project = self._strategy, self._control, self._layout.project
        unit = coarsest_unit(project, keeps_deadlines=strategy.selection == "RJRAND")
        network = control.unless_stopped(lambda: Network(project, unit, control.poll))
        self._quest = quest = Quest(network, control, 0, minimize=strategy.minimize)
        if strategy.minimize:
            quest.on_answer = lambda plan: self._monitor.improved(
                network.time(plan.makespan), self._values(network, plan)
            )
        improvers = (
            [] if strategy.places_activities else first_schedule(quest, control.settings.seed)
        )
        if not quest.is_over:
            self._bound(quest)
        _warm_up(quest, improvers)
        if not quest.is_over:
            from clp_cli.solver.scheduling.proving import Proof

            Proof(quest, improvers, strategy).run()
        if quest.answer is None:
            return Verdict.INFEASIBLE
        self._report(quest)
        if self._wants_more(network):
            from clp_cli.solver.scheduling.listing import list_others

            if list_others(quest, strategy, self._layout, self._monitor):
                return Verdict.EXHAUSTED
        return Verdict.OPTIMAL if strategy.minimize else Verdict.ENOUGH

    def _bound(self, quest: Quest) -> None:
        network = quest.network
        quest.least = self._control.unless_stopped(lambda: least_makespan(network))
        if network.finish is not None and quest.least > network.finish:
            raise Impossible(
                f"The resources cannot get through their work before {network.time(quest.least)}, "
                "which is after the schedule must finish."
            )
        if quest.minimize:
            self._monitor.bounded(network.time(quest.least))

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


def _warm_up(quest: Quest, improvers: Sequence[Improver]) -> None:
    work = min(_WARM_UP, _WARM_UP_PER_PAIR * quest.network.count**2)
    for improver in improvers:
        while not quest.is_over and improver.work < work:
            quest.control.spend(improver.advance(min(_SLICE, work)))
